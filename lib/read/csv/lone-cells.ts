import type { ReadContext } from '../contract.js';
import { namesInRow } from './sections.js';

/** Matches a sentence of at least three words, or a label with its value. */
const PROSE = /^\S+(?:\s+\S+){2}|:\s/;

/**
 * Judges a line that has text only in its first cell, in a table of several columns whose rows have been whole so far.
 * It may be a short row, a footer, or the title of the next of several joined files.
 */
export class LoneCells {
  /** True if a blank line or a caption has come since the last row. */
  followsBreak = false;
  /** True if the last row also came after a blank line, as every row does in a file with doubled line ends. */
  private isDoubleSpaced = false;
  private hasNoted = false;

  constructor(
    private readonly context: ReadContext,
    private readonly title: readonly string[],
  ) {}

  sawBlank(): void {
    this.followsBreak = true;
  }

  sawRow(): void {
    this.isDoubleSpaced = this.followsBreak;
    this.followsBreak = false;
  }

  /**
   * If the record is a caption, hands it to `captions` and returns true. If it is a doubtful row, prints a note, once.
   * `names` are the column names so far.
   */
  skipIfCaption(cells: readonly string[], line: number, names?: ReadonlySet<string>): boolean {
    const [text, second] = namesInRow(cells);
    if (text === undefined || second !== undefined) return false;
    const isSetOff = this.followsBreak && !this.isDoubleSpaced;
    const isShort = cells.length === 1;
    if (this.title.includes(text) || /^sep=.?$/i.test(text) || (isShort && isSetOff && PROSE.test(text))) {
      this.context.captions.addSkipped(text, line);
      return true;
    }
    const hasOtherDelimiter = text.split(/[,;\t|]/).filter((part) => names?.has(part)).length > 1;
    const isDoubtful = hasOtherDelimiter || (PROSE.test(text) ? isShort || isSetOff : isShort && isSetOff);
    if (isDoubtful && !this.hasNoted)
      this.context.note(`line ${line} has only one cell, and is read as a row: ${text.slice(0, 80)}`);
    this.hasNoted ||= isDoubtful;
    return false;
  }
}
