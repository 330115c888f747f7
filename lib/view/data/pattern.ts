import { Failure } from '../../base/failure.js';
import { lazy, lazyModule } from '../../base/lazy.js';

const vm = lazyModule<typeof import('node:vm')>('node:vm');
const context = lazy(() => vm().createContext());

const SPECIAL = /[\\^$.*+?()[\]{}|]/g;
/**
 * Detects a regular expression that may backtrack catastrophically: one with a repeated group, such as `(a+)+`, or with
 * several `*` or `+`.
 */
const RISKY = /\)[*+{]|[*+].*[*+]/;
const TIMEOUT_MS = 1000;
/** The limit on highlighted characters in one text. No screen shows more than this. */
const MAX_HIGHLIGHTED_CHARS = 100_000;

function compiled(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

/**
 * A search pattern. It matches its text both literally and, if that is valid, as a regular expression. It ignores case
 * unless the text has a capital letter.
 */
export class Pattern {
  /**
   * True if the pattern matches only literally. A match in a cell is then also a match in the whole buffer that
   * contains the cell.
   */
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

  /**
   * Runs `work`, which uses this pattern. If the pattern may backtrack badly, `work` is aborted with a `Failure` after
   * `TIMEOUT_MS`, so that the viewer does not hang.
   */
  withTimeout<T>(work: () => T): T {
    if (!this.isRisky) return work();
    try {
      return vm().runInContext('work()', Object.assign(context(), { work }), { timeout: TIMEOUT_MS });
    } catch (error) {
      if ((error as { code?: string }).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      throw new Failure(`the search takes too long; simplify ${this.text}`);
    }
  }

  isIn(text: string): boolean {
    return text.search(this.regex) >= 0;
  }

  /** Returns the offset of every matched character in `text`, in ascending order, for highlighting. */
  matchOffsets(text: string): Set<number> {
    const marks = new Set<number>();
    for (const { 0: found, index } of text.matchAll(this.regex)) {
      for (let at = 0; at < found.length && marks.size < MAX_HIGHLIGHTED_CHARS; at++) marks.add(index + at);
      if (marks.size === MAX_HIGHLIGHTED_CHARS) break;
    }
    return marks;
  }
}
