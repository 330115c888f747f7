// The Batch is the unit of data that flows through the pipeline: a few thousand rows, stored as Columns (column.ts).
// In this folder, batch-builder.ts and column-builder.ts create batches, and gather.ts selects rows from them. stage.ts
// defines a pipeline step, and stage-stream.ts runs one as a Node stream. row-store.ts holds rows in their original
// order and can spill to disk; records.ts holds rows in memory for fetching in any order.
import { Column, type Field } from './column.js';

export { BATCH_CELLS, BATCH_ROWS } from '../kernel/constants/tags.js';

const BYTES_PER_CELL = 9;
const BYTES_PER_COLUMN = 400;

/** An immutable group of rows, stored column by column. A field that has no cells in these rows may have no column. */
export class Batch {
  private byField: Map<Field, Column> | undefined;

  constructor(
    readonly rows: number,
    readonly columns: readonly Column[],
  ) {}

  column(field: Field): Column | undefined {
    this.byField ??= new Map(this.columns.map((column) => [column.field, column]));
    return this.byField.get(field);
  }

  slice(from: number, to = this.rows): Batch {
    if (from === 0 && to === this.rows) return this;
    const columns = this.columns.map((column) => column.slice(from, to));
    return new Batch(to - from, columns);
  }

  /** The total size of the buffers that hold the cells' text. A buffer shared by several columns counts once. */
  get textBytes(): number {
    let total = 0;
    for (const bytes of new Set(this.columns.map((column) => column.bytes))) total += bytes.length;
    return total;
  }

  /** An estimate of the memory that the batch occupies, in bytes. */
  get memory(): number {
    return this.textBytes + (this.columns.length + 1) * (this.rows * BYTES_PER_CELL + BYTES_PER_COLUMN);
  }
}

/** An empty batch that tells the table of something new to show besides rows. */
export const WAKE_UP = new Batch(0, []);

export function byRank(a: { field: Field }, b: { field: Field }): number {
  return a.field.rank - b.field.rank;
}

/** Returns a batch with columns but no rows, which tells later stages that these fields exist. */
export function headerOf(fields: readonly Field[]): Batch {
  return new Batch(0, fields.map((field) => Column.missing(field, 0)).sort(byRank));
}
