import { Column, type Field, isNumeric, KIND_MASK, NULL, TEXT, UNICODE } from '../batch/column.js';
import { ColumnBuilder } from '../batch/column-builder.js';
import { displayWidth, utf8Width, widestLine } from '../text/width.js';

const NO_FIELD: Field = { name: '', rank: 0 };

/** A column as it will be seen: safe text, and the display width of each cell. */
export interface Cells {
  readonly column: Column;
  readonly widths: Int32Array;
  readonly widest: number;
  readonly widestNumber: number;
  /** Some cell is neither a number, null nor empty. */
  readonly hasText: boolean;
  /** Some cell has several lines. Its width is that of the widest. */
  readonly hasNewlines: boolean;
}

export function summarize(column: Column, widths: Int32Array, hasNewlines = false): Cells {
  const { tags } = column;
  let widest = 0;
  let widestNumber = 0;
  let hasText = false;
  for (let row = 0; row < tags.length; row++) {
    const width = widths[row];
    const kind = tags[row] & KIND_MASK;
    if (width > widest) widest = width;
    if (!isNumeric(kind)) hasText ||= kind > NULL && width > 0;
    else if (width > widestNumber) widestNumber = width;
  }
  return { column, widths, widest, widestNumber, hasText, hasNewlines };
}

export function blankCells(rows: number): Cells {
  return summarize(Column.missing(NO_FIELD, rows), new Int32Array(rows));
}

export function sliceRows(cells: Cells, from: number, to: number): Cells {
  if (from === 0 && to === cells.widths.length) return cells;
  return summarize(cells.column.slice(from, to), cells.widths.subarray(from, to), cells.hasNewlines);
}

/** Builds cells one by one. Rows that are skipped stay blank. */
export class CellsBuilder {
  readonly text: ColumnBuilder;
  readonly widths: Int32Array;
  private hasNewlines = false;

  constructor(rows: number, expectedBytes?: number) {
    this.text = new ColumnBuilder(NO_FIELD, rows, expectedBytes);
    this.widths = new Int32Array(rows);
  }

  /** `safe` has been through `makeSafe`. */
  set(row: number, safe: string, kind = TEXT): void {
    const hasNewlines = safe.includes('\n');
    this.hasNewlines ||= hasNewlines;
    this.text.setText(row, kind, safe);
    this.widths[row] = hasNewlines ? widestLine(safe) : displayWidth(safe);
  }

  setFrom(row: number, source: Pick<Cells, 'column' | 'widths' | 'hasNewlines'>, sourceRow: number): void {
    this.hasNewlines ||= source.hasNewlines;
    this.text.setFrom(row, source.column, sourceRow);
    this.widths[row] = source.widths[sourceRow];
  }

  finish(): Cells {
    return summarize(this.text.finish(), this.widths, this.hasNewlines);
  }
}

export function cellsOfTexts(safeTexts: readonly string[]): Cells {
  const builder = new CellsBuilder(safeTexts.length);
  for (const [row, text] of safeTexts.entries()) builder.set(row, text);
  return builder.finish();
}

export const UNSAFE = -1;

/** The cells of a column as it stands. The width of a cell that is not safe is `UNSAFE`, and so is then `widest`. */
export function measure(column: Column): Cells {
  const { bytes, spans, tags } = column;
  const widths = new Int32Array(tags.length);
  let signs = 0;
  for (let row = 0; row < tags.length; row++) {
    const start = spans[2 * row];
    const end = spans[2 * row + 1];
    const width = tags[row] & UNICODE ? utf8Width(bytes, start, end) : end - start;
    widths[row] = width;
    signs |= width;
  }
  return signs < 0
    ? { column, widths, widest: UNSAFE, widestNumber: 0, hasText: true, hasNewlines: false }
    : summarize(column, widths);
}
