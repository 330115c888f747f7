import { startOfNextLine } from '../../base/ascii.js';
import { NUMERAL } from '../../batch/column.js';
import { kindOfBytes } from '../../value/number/numerals.js';
import { afterByteOrderMark, type Dialect, Framer } from './framer.js';
import { NameSet } from './name-set.js';
import { FOLLOWING_ROWS, Sections, type Verdict } from './sections.js';

/** The rows after a possible header are looked for within this many bytes. */
const MAX_LOOKAHEAD_BYTES = 256 * 1024;

/** Applies `Sections` to a stream of framed records, and decodes only those few that could be a header. */
export class HeaderWatch {
  readonly sections: Sections;
  /** The known names as they are spelt in the input. */
  names: NameSet;
  private readonly spellings = new Set<string>();
  private readonly ahead: Framer;

  constructor(header: readonly string[], dialect: Dialect) {
    this.sections = new Sections(header);
    this.ahead = new Framer(dialect);
    this.names = this.withSpellings(header);
  }

  /** Starts a section. */
  open(header: readonly string[]): void {
    this.sections.open(header);
    this.names = this.withSpellings(header);
  }

  private withSpellings(header: readonly string[]): NameSet {
    const added = header
      .filter((cell) => this.sections.known.has(cell.trim()))
      .flatMap((cell) => [cell, cell.trim(), cell.replaceAll('"', '""')])
      .filter((spelling) => !this.spellings.has(spelling));
    for (const spelling of added) this.spellings.add(spelling);
    return added.length === 0 && this.names ? this.names : new NameSet(this.spellings);
  }

  /** Judges the record that `framer` has just framed. Returns undefined if that needs more input. */
  judge(framer: Framer, bytes: Buffer, final: boolean, afterBlank: boolean): Verdict | undefined {
    if (!this.sections.mayBeUnrelated(framer.count) && !this.hasNameAndNoNumber(framer, bytes)) return 'row';
    return this.sections.judge(framer.fields(bytes), afterBlank, () => this.rowsAfter(framer, bytes, final));
  }

  /** The kernel makes the same test, and leaves the records that pass it to the fallback. */
  private hasNameAndNoNumber({ bounds, count, quote }: Framer, bytes: Buffer): boolean {
    let hasName = false;
    for (let at = 0; at < count; at++) {
      const quotes = Number(bytes[bounds[2 * at]] === quote && bounds[2 * at + 1] - bounds[2 * at] > 1);
      const start = bounds[2 * at] + quotes;
      const end = bounds[2 * at + 1] - quotes;
      if (start === end) continue;
      if (!this.sections.hasTypedNames && kindOfBytes(bytes, start, end, false) === NUMERAL) return false;
      hasName ||= this.names.mayHave(bytes, start, end);
    }
    return hasName;
  }

  /** Returns the few records after the one that `framer` has just framed, or undefined if they have not all arrived. */
  rowsAfter(framer: Framer, bytes: Buffer, final: boolean): string[][] | undefined {
    const { ahead } = this;
    const window = bytes.subarray(0, framer.end + MAX_LOOKAHEAD_BYTES);
    const isCut = window.length < bytes.length;
    const rows: string[][] = [];
    ahead.expectedFields = framer.count;
    for (let end = framer.end; rows.length < FOLLOWING_ROWS; end = ahead.end) {
      const start = afterByteOrderMark(window, startOfNextLine(window, end));
      const outcome = start < window.length ? ahead.frame(window, start, final && !isCut) : 'unfinished';
      if (outcome === 'unfinished' && !final && !isCut) return undefined;
      if (outcome !== 'whole') break;
      if (ahead.end > start) rows.push(ahead.fields(window));
    }
    return rows;
  }
}
