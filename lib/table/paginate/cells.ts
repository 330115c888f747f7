import {
  BOOLEAN,
  Column,
  type Field,
  isNumeric,
  KIND_MASK,
  NESTED,
  NULL,
  NUMBER,
  NUMERAL,
  TEXT,
  UNICODE,
} from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { displayWidth, utf8Width, widestLine } from '../../text/width.js';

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
  /** Every cell is known to be as many bytes long as it is wide. */
  readonly isAscii: boolean;
}

function summarize(column: Column, widths: Int32Array, hasNewlines = false): Cells {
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
  return { column, widths, widest, widestNumber, hasText, hasNewlines, isAscii: false };
}

export function blankCells(rows: number): Cells {
  return measure(Column.missing(NO_FIELD, rows));
}

export function sliceRows(cells: Cells, from: number, to: number): Cells {
  if (from === 0 && to === cells.column.rows) return cells;
  if (cells.isAscii) return measure(cells.column.slice(from, to));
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

function byteLengths({ spans, rows }: Column): Int32Array {
  const lengths = new Int32Array(rows);
  for (let row = 0; row < rows; row++) lengths[row] = spans[2 * row + 1] - spans[2 * row];
  return lengths;
}

/** Cells of printable ASCII. Their widths are their lengths, and are listed only if someone asks. */
class AsciiCells implements Cells {
  readonly isAscii = true;
  readonly hasNewlines = false;
  private lengths: Int32Array | undefined;

  constructor(
    readonly column: Column,
    readonly widest: number,
    readonly widestNumber: number,
    readonly hasText: boolean,
  ) {}

  get widths(): Int32Array {
    this.lengths ??= byteLengths(this.column);
    return this.lengths;
  }
}

const widestOfKind = new Int32Array(KIND_MASK + 1);

function measureAscii(column: Column): Cells | undefined {
  const { spans, tags } = column;
  widestOfKind.fill(0);
  for (let row = 0; row < tags.length; row++) {
    const tag = tags[row];
    if (tag & UNICODE) return undefined;
    const length = (spans[(row << 1) | 1] - spans[row << 1]) | 0;
    if (length > widestOfKind[tag & KIND_MASK]) widestOfKind[tag & KIND_MASK] = length;
  }
  const widestText = Math.max(widestOfKind[BOOLEAN], widestOfKind[TEXT], widestOfKind[NESTED]);
  const widestNumber = Math.max(widestOfKind[NUMBER], widestOfKind[NUMERAL]);
  return new AsciiCells(column, Math.max(widestText, widestNumber, widestOfKind[NULL]), widestNumber, widestText > 0);
}

function measureUnicode(column: Column): Cells {
  const { bytes, spans, tags } = column;
  const widths = byteLengths(column);
  for (let row = 0; row < tags.length; row++) {
    if (tags[row] & UNICODE) widths[row] = utf8Width(bytes, spans[2 * row], spans[2 * row + 1]);
  }
  const cells = summarize(column, widths);
  return widths.includes(UNSAFE) ? { ...cells, widest: UNSAFE } : cells;
}

/** The cells of a column as it stands. The width of a cell that is not safe is `UNSAFE`, and so is then `widest`. */
export function measure(column: Column): Cells {
  return measureAscii(column) ?? measureUnicode(column);
}
