import { Failure } from '../../base/failure.js';
import { lazy, lazyModule } from '../../base/lazy.js';

const vm = lazyModule<typeof import('node:vm')>('node:vm');
const context = lazy(() => vm().createContext());

const SPECIAL = /[\\^$.*+?()[\]{}|]/g;
/** A repeated group, or several open-ended repeats, can take all but forever on text that nearly matches. */
const RISKY = /\)[*+{]|[*+].*[*+]/;
const MAX_MS = 1000;
/** No screen shows more of a text than this. */
const MAX_MARKS = 100_000;

function compiled(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

/** What a search looks for: the text as it is, or as a regular expression. Case matters only if it has a capital. */
export class Pattern {
  /** Whatever has it also has it in any longer text. */
  readonly isLiteral: boolean;
  private readonly regex: RegExp;
  private readonly isRisky: boolean;

  constructor(readonly text: string) {
    const literal = text.replace(SPECIAL, '\\$&');
    const letters = text.replace(/\\[pP]\{.*?\}|\\./g, '');
    const flags = letters === letters.toLowerCase() ? 'gi' : 'g';
    const either = compiled(text, flags) ? `${literal}|${text}` : literal;
    this.isLiteral = literal === text || either === literal;
    this.regex = compiled(either, `${flags}u`) ?? new RegExp(either, flags);
    this.isRisky = !this.isLiteral && RISKY.test(text);
  }

  /** Runs work that uses the pattern, and gives up on it before the keys would seem dead. */
  guarded<T>(work: () => T): T {
    if (!this.isRisky) return work();
    try {
      return vm().runInContext('work()', Object.assign(context(), { work }), { timeout: MAX_MS });
    } catch (error) {
      if ((error as { code?: string }).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      throw new Failure(`the search takes too long; simplify ${this.text}`);
    }
  }

  isIn(text: string): boolean {
    return text.search(this.regex) >= 0;
  }

  /** The offsets to highlight in a text, in rising order. */
  marks(text: string): Set<number> {
    const marks = new Set<number>();
    for (const { 0: found, index } of text.matchAll(this.regex)) {
      for (let at = 0; at < found.length && marks.size < MAX_MARKS; at++) marks.add(index + at);
      if (marks.size === MAX_MARKS) break;
    }
    return marks;
  }
}
