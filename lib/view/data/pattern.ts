import { mayBeSlow, withRegexLimit } from '../../base/regex-limit.js';

const SPECIAL = /[\\^$.*+?()[\]{}|]/g;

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
    this.isRisky = !this.isLiteral && mayBeSlow(text);
  }

  /** Runs `work`, which uses this pattern, and throws a `Failure` if it takes too long. */
  withTimeout<T>(work: () => T): T {
    return withRegexLimit(this.isRisky ? this.text : undefined, work);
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
