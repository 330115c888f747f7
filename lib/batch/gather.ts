// Builds new batches and columns from selected rows of existing ones.
import { type CellList, packCells, pickCells } from '../kernel/jobs/cells.js';
import type { Kernel } from '../kernel/kernel.js';
import { Batch, byRank } from './batch.js';
import { ByteWriter } from './bytes.js';
import { Column, type Field, MISSING } from './column.js';
import { ColumnBuilder } from './column-builder.js';

export type RowNumbers = readonly number[] | Int32Array;

/**
 * Builds a column whose row `i` is a copy of row `rows[i]` of `origins[i]`. Sorted rows are scattered across memory, so
 * the work is split into two short loops, which lets the processor overlap many cache misses.
 */
function gatherColumn(field: Field, origins: readonly Column[], rows: RowNumbers): Column {
  const spans = new Int32Array(2 * rows.length);
  const tags = new Uint8Array(rows.length);
  let size = 0;
  for (let at = 0; at < rows.length; at++) {
    const origin = origins[at];
    tags[at] = origin.tags[rows[at]];
    spans[2 * at] = origin.spans[2 * rows[at]];
    spans[2 * at + 1] = origin.spans[2 * rows[at] + 1];
    size += spans[2 * at + 1] - spans[2 * at];
  }
  const out = new ByteWriter(size);
  for (let at = 0; at < rows.length; at++) {
    const start = out.length;
    out.copy(origins[at].bytes, spans[2 * at], spans[2 * at + 1]);
    spans[2 * at] = start;
    spans[2 * at + 1] = out.length;
  }
  const originals = origins.some((origin) => origin.originals)
    ? origins.map((origin, at) => origin.originals?.[rows[at]])
    : undefined;
  return new Column(field, out.written(), spans, tags, originals);
}

/** Collects rows from any number of batches, and copies them into one new batch. */
export class Gatherer {
  private readonly sources: Batch[] = [];
  private readonly sourceRows: number[] = [];

  get rows(): number {
    return this.sources.length;
  }

  add(batch: Batch, row: number): void {
    this.sources.push(batch);
    this.sourceRows.push(row);
  }

  finish(): Batch {
    const { rows, sources, sourceRows } = this;
    const { columns: first } = sources[0];
    const isAlike = ({ columns }: Batch): boolean =>
      columns.length === first.length && columns.every(({ field }, at) => field === first[at].field);
    const originsOf = (at: number): Column[] => sources.map(({ columns }) => columns[at]);
    const columns = [...new Set(sources)].every(isAlike)
      ? first.map(({ field }, at) => gatherColumn(field, originsOf(at), sourceRows))
      : this.gatherSparse();
    sources.length = sourceRows.length = 0;
    return new Batch(rows, columns);
  }

  /**
   * Gathers from batches whose columns differ. Creates a column only for the fields that the chosen rows use, which may
   * be few of those in their batches.
   */
  private gatherSparse(): Column[] {
    const builders = new Map<Field, ColumnBuilder>();
    for (const [at, { columns }] of this.sources.entries()) {
      const row = this.sourceRows[at];
      for (const column of columns) {
        if (column.tags[row] === MISSING && !column.originals) continue;
        const builder = builders.get(column.field) ?? new ColumnBuilder(column.field, this.rows, 0);
        builders.set(column.field, builder);
        builder.setFrom(at, column, row);
      }
    }
    return [...builders.values()].map((builder) => builder.finish()).sort(byRank);
  }
}

/** Returns a column of the given rows that shares the original's text buffer instead of copying it. */
export function viewOfRows(column: Column, rows: RowNumbers): Column {
  const spans = new Int32Array(2 * rows.length);
  const tags = new Uint8Array(rows.length);
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    spans[2 * at] = column.spans[2 * row];
    spans[2 * at + 1] = column.spans[2 * row + 1];
    tags[at] = column.tags[row];
  }
  const { originals } = column;
  return new Column(column.field, column.bytes, spans, tags, originals && Array.from(rows, (row) => originals[row]));
}

function copyOfRows(column: Column, rows: RowNumbers): Column {
  const origins = new Array<Column>(rows.length).fill(column);
  return gatherColumn(column.field, origins, rows);
}

/**
 * Returns a batch of the given rows, or `batch` itself if as many rows are given as it has. If they are less than a
 * quarter of the batch, their text is copied, so that the result does not keep the whole buffer alive.
 */
export function pickRows(batch: Batch, rows: RowNumbers, kernel?: Kernel): Batch {
  if (rows.length === batch.rows) return batch;
  const isFew = rows.length * 4 < batch.rows;
  const picked = kernel && !batch.columns.some(({ originals }) => originals) && pickCells(kernel, batch.columns, rows);
  if (picked) {
    const view = new Batch(
      rows.length,
      batch.columns.map(({ field }, at) => Column.of(field, picked[at])),
    );
    return isFew ? compactCopy(view, kernel) : view;
  }
  const pick = isFew ? copyOfRows : viewOfRows;
  const columns = batch.columns.map((column) => pick(column, rows));
  return new Batch(rows.length, columns);
}

/** Copies a batch's cells into one buffer that holds nothing else, so that the buffer is no larger than their text. */
export function compactCopy({ rows, columns }: Batch, kernel: Kernel): Batch {
  const packed = packCells(kernel, columns) ?? packCellsFallback(columns);
  const copies = columns.map(({ field }, at) => Column.of(field, packed[at]));
  return new Batch(rows, copies);
}

/** Returns the batch with copies in place of its views of kernel memory, so that it may be kept for any length of time. */
export function detachedFrom(kernel: Kernel, batch: Batch): Batch {
  const isView = ({ bytes, spans, tags }: Column): boolean => [bytes, spans, tags].some((array) => kernel.owns(array));
  if (!batch.columns.some(isView)) return batch;
  const texts = new Map(batch.columns.map(({ bytes }) => [bytes, bytes]));
  for (const bytes of texts.keys()) if (kernel.owns(bytes)) texts.set(bytes, Buffer.from(bytes));
  const columns = batch.columns.map(
    ({ field, bytes, spans, tags, originals }) =>
      new Column(field, texts.get(bytes) as Buffer, spans.slice(), new Uint8Array(tags), originals),
  );
  return new Batch(batch.rows, columns);
}

/** The fallback for the kernel's `packCells`. */
function packCellsFallback(columns: readonly Column[]): CellList[] {
  const out = new ByteWriter();
  const moved = columns.map(({ bytes, spans }) =>
    spans.map((edge, at) => {
      if (at % 2 === 1) out.copy(bytes, spans[at - 1], edge);
      return out.length;
    }),
  );
  const bytes = out.written();
  return columns.map(({ tags }, at) => ({ bytes, spans: moved[at], tags }));
}

export function rowsWhere(count: number, test: (row: number) => boolean): number[] {
  const rows: number[] = [];
  for (let row = 0; row < count; row++) if (test(row)) rows.push(row);
  return rows;
}
