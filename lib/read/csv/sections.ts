// Recognises a header in the middle of CSV, as in files joined by `cat` or a report that is printed in pages.
import { hasTextOverTypedColumn, isTyped } from '../detect/header.js';

/** How many rows after a possible header are examined. */
export const FOLLOWING_ROWS = 3;

/**
 * What a record is. A `repeat` has the current names in the same order. A `header` starts a section with other columns.
 * A `likely header` does too, but on evidence weak enough to deserve a note.
 */
export type Verdict = 'row' | 'repeat' | 'header' | 'likely header';

/** Returns the trimmed cells, without the empty ones at the end. */
export function namesInRow(cells: readonly string[]): string[] {
  const names = cells.map((cell) => cell.trim());
  return names.slice(0, names.findLastIndex((name) => name !== '') + 1);
}

/** The headers seen so far in one input, against which later records are judged. */
export class Sections {
  /** Every name so far that is plain text. A name such as `2031` is left out, because it is as likely to be a value. */
  readonly known = new Set<string>();
  /** True if some header has a name such as `2031`, so that a number does not prove a record to be a row. */
  hasTypedNames = false;
  /** The number of fields in the current header, including empty ones. */
  width = 0;
  /** The first row under the current header, which shows the columns that hold numbers or dates. */
  firstRow: readonly string[] | undefined;
  private names: string[] = [];
  private isRagged = false;

  constructor(header: readonly string[]) {
    this.open(header);
  }

  open(header: readonly string[]): void {
    this.names = namesInRow(header);
    this.width = header.length;
    this.firstRow = undefined;
    this.isRagged = false;
    for (const name of this.names) {
      if (isTyped(name)) this.hasTypedNames = true;
      else if (name !== '') this.known.add(name);
    }
  }

  /** Records that a row did not have the header's width, after which a change of width is no sign of a header. */
  markRagged(): void {
    this.isRagged = true;
  }

  /** True if a record of this width could be a header even though it has none of the known names. */
  mayBeUnrelated(width: number): boolean {
    return width > 1 && width !== this.width && !this.isRagged && this.firstRow !== undefined;
  }

  /**
   * Judges a record. `following` returns up to `FOLLOWING_ROWS` later records, or undefined if they have not arrived,
   * and then the verdict is undefined too. It is called only where the record alone does not settle the matter.
   */
  judge(
    cells: readonly string[],
    afterBlank: boolean,
    following: () => readonly string[][] | undefined,
  ): Verdict | undefined {
    const names = namesInRow(cells);
    const shared = new Set(names.filter((name) => this.known.has(name))).size;
    if (shared > 0 && names.length === this.names.length && names.every((name, at) => name === this.names[at]))
      return 'repeat';
    if (!this.couldBeNames(names) || (shared === 0 && !this.mayBeUnrelated(cells.length))) return 'row';
    const hasOnlyKnown = shared === names.filter((name) => name !== '' && !isTyped(name)).length;
    const hasAllCurrent = this.names.every((name) => names.includes(name));
    if (shared > 1 && (hasAllCurrent || (hasOnlyKnown && names[0] !== '' && !names.some(isTyped)))) return 'header';
    if (!this.firstRow) return 'row';

    const later = following();
    if (!later) return undefined;
    // A name that the neighbouring rows have in the same place is also one of its column's values.
    const isValue = (name: string, at: number): boolean =>
      this.known.has(name) && [this.firstRow, later[0]].some((row) => row?.[at] === name);
    if (cells.length === this.width && names.filter(isValue).length === shared) return 'row';
    const next = later.findIndex((row) => row.some((cell) => this.known.has(cell) || names.includes(cell)));
    const body = later.slice(0, next > 0 ? next : undefined);
    if (body.length === 0 || body.some((row) => row.length !== cells.length)) return 'row';
    const isOverValues = hasTextOverTypedColumn(names, body);
    if (shared === 0) return isOverValues && (afterBlank || body.length > 1) ? 'likely header' : 'row';
    const isMisfit = isOverValues && hasTextOverTypedColumn(names, [this.firstRow]);
    if (cells.length !== this.width) return shared > 1 ? 'header' : 'likely header';
    const inPlace = names.filter((name, at) => name === this.names[at]).length;
    if (isMisfit && 2 * shared >= names.length) return inPlace > 1 ? 'header' : 'likely header';
    // In a survey, a ticked box may hold its column's name. Such names keep their places, and rarely come first.
    const hasMoved = names.some((name, at) => this.known.has(name) && (at === 0 || name !== this.names[at]));
    return shared > 1 && 2 * shared >= names.length && (hasMoved || isMisfit) ? 'likely header' : 'row';
  }

  /** True if the cells are distinct words. Only the first may be empty, as it is above a column of row labels. */
  private couldBeNames(names: readonly string[]): boolean {
    const isName = (name: string, at: number): boolean =>
      name === '' ? at === 0 : !isTyped(name) || (this.hasTypedNames && this.names.includes(name)) || this.isYear(name);
    return names.every(isName) && new Set(names).size === names.length;
  }

  private isYear(name: string): boolean {
    return this.hasTypedNames && /^(?:19|20)\d\d$/.test(name);
  }
}
