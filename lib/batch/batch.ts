import { Column, type Field } from './column.js';

export { BATCH_CELLS, BATCH_ROWS } from '../kernel/constants/tags.js';

const BYTES_PER_CELL = 9;
const BYTES_PER_COLUMN = 400;

/** Some rows, column by column. A field with no cell in these rows may be left out. Never changed once made. */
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
    return new Batch(
      to - from,
      this.columns.map((column) => column.slice(from, to)),
    );
  }

  /** The size of the text that the cells point into. */
  get textBytes(): number {
    let total = 0;
    for (const bytes of new Set(this.columns.map((column) => column.bytes))) total += bytes.length;
    return total;
  }

  /** Roughly what holding the batch costs. */
  get memory(): number {
    return this.textBytes + (this.columns.length + 1) * (this.rows * BYTES_PER_CELL + BYTES_PER_COLUMN);
  }
}

export function byRank(a: { field: Field }, b: { field: Field }): number {
  return a.field.rank - b.field.rank;
}

/** A batch of no rows, which announces its fields. */
export function headerOf(fields: readonly Field[]): Batch {
  return new Batch(0, fields.map((field) => Column.missing(field, 0)).sort(byRank));
}
