// `Cells`, a column's display text together with its widths, and the functions that build and measure it.
import { Column, type Field, isNumeric, lengthAt, NULL, TEXT, UNICODE } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { UNSAFE } from '../../kernel/constants/width-steps.js';
import { findWidest, type Measures, measureCells } from '../../kernel/jobs/cells.js';
import type { Kernel } from '../../kernel/kernel.js';
import { isSafe } from '../../text/safe.js';
import { displayWidth, widestLine } from '../../text/width.js';

const NO_FIELD: Field = { name: '', rank: 0 };

/** A column ready for display: terminal-safe text, and the display width of each cell. */
export interface Cells {
  readonly column: Column;
  readonly widths: Int32Array;
  readonly widest: number;
  readonly widestNumber: number;
  /** True if some cell is not a number, null or empty. */
  readonly hasText: boolean;
  /** True if some cell may have several lines. Such a cell's width is that of its widest line. */
  readonly hasNewlines: boolean;
  /** True if every cell's display width is known to equal its length in bytes. */
  readonly isAscii: boolean;
}

/** `Cells` with known measurements. For ASCII text, the `widths` array is built only when it is first read. */
export class MeasuredCells implements Cells {
  readonly widest: number;
  readonly widestNumber: number;
  readonly hasText: boolean;
  readonly isAscii: boolean;
  private listed: Int32Array | undefined;

  constructor(
    readonly column: Column,
    { widths, widest, widestNumber, hasText }: Measures,
    readonly hasNewlines = false,
  ) {
    this.widest = widest;
    this.widestNumber = widestNumber;
    this.hasText = hasText;
    this.isAscii = !widths;
    this.listed = widths;
  }

  get widths(): Int32Array {
    this.listed ??= new Int32Array(this.column.rows).map((_, row) => lengthAt(this.column, row));
    return this.listed;
  }
}

function summarize(column: Column, widths?: Int32Array, hasNewlines = false): Cells {
  let widest = 0;
  let widestNumber = 0;
  let hasText = false;
  for (let row = 0; row < column.tags.length; row++) {
    const width = widths ? widths[row] : lengthAt(column, row);
    const kind = column.kind(row);
    widest = width === UNSAFE || widest === UNSAFE ? UNSAFE : Math.max(widest, width);
    if (isNumeric(kind)) widestNumber = Math.max(widestNumber, width);
    else hasText ||= kind > NULL && width > 0;
  }
  return new MeasuredCells(column, { widths, widest, widestNumber, hasText }, hasNewlines);
}

/** Returns the cells' widths, or undefined if each width is just the cell's length in bytes. */
export function listedWidths(cells: Cells): Int32Array | undefined {
  return cells.isAscii ? undefined : cells.widths;
}

export function blankCells(rows: number): Cells {
  return summarize(Column.missing(NO_FIELD, rows));
}

export function sliceRows(cells: Cells, from: number, to: number, kernel: Kernel): Cells {
  if (from === 0 && to === cells.column.rows) return cells;
  const [column, widths] = [cells.column.slice(from, to), listedWidths(cells)?.subarray(from, to)];
  const measures = findWidest(kernel, column, widths);
  if (measures) return new MeasuredCells(column, measures, cells.hasNewlines);
  return summarize(column, widths, cells.hasNewlines);
}

/** Builds `Cells` one cell at a time. Rows that are never set stay blank. */
export class CellsBuilder {
  readonly text: ColumnBuilder;
  readonly widths: Int32Array;
  private hasNewlines = false;

  constructor(rows: number, expectedBytes?: number) {
    this.text = new ColumnBuilder(NO_FIELD, rows, expectedBytes);
    this.widths = new Int32Array(rows);
  }

  /** Sets a cell's text, which must already have been through `makeSafe`. */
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

function widthAt(column: Column, row: number): number {
  if (!(column.tags[row] & UNICODE)) return lengthAt(column, row);
  const text = column.text(row);
  return isSafe(text) ? displayWidth(text) : UNSAFE;
}

/**
 * Measures a column without changing its text. A cell that is not safe for a terminal gets the width `UNSAFE`, and
 * `widest` is then `UNSAFE` too.
 */
export function measure(column: Column, kernel: Kernel): Cells {
  const measures = measureCells(kernel, column, (row) => widthAt(column, row));
  if (measures) return new MeasuredCells(column, measures);
  if (!(column.allTags & UNICODE)) return summarize(column);
  const widths = new Int32Array(column.rows).map((_, row) => widthAt(column, row));
  return summarize(column, widths);
}
