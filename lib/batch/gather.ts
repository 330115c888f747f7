import { Batch, byRank } from './batch.js';
import { Column, type Field } from './column.js';
import { ColumnBuilder } from './column-builder.js';

/** Collects rows from anywhere into a batch with bytes of its own. */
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
    const builders = new Map<Field, ColumnBuilder>();
    // Batches nearly always have the same columns in the same order, which saves looking each one up.
    const recent: ColumnBuilder[] = [];
    for (let row = 0; row < rows; row++) {
      const { columns } = sources[row];
      for (let at = 0; at < columns.length; at++) {
        const { field } = columns[at];
        if (recent[at]?.field !== field) {
          recent[at] = builders.get(field) ?? new ColumnBuilder(field, rows);
          builders.set(field, recent[at]);
        }
        recent[at].setFrom(row, columns[at], sourceRows[row]);
      }
    }
    sources.length = sourceRows.length = 0;
    return new Batch(rows, [...builders.values()].map((builder) => builder.finish()).sort(byRank));
  }
}

function pointAt(column: Column, rows: readonly number[]): Column {
  const spans = new Int32Array(2 * rows.length);
  const tags = new Uint8Array(rows.length);
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    spans[2 * at] = column.spans[2 * row];
    spans[2 * at + 1] = column.spans[2 * row + 1];
    tags[at] = column.tags[row];
  }
  const { originals } = column;
  return new Column(column.field, column.bytes, spans, tags, originals && rows.map((row) => originals[row]));
}

function copyOf(column: Column, rows: readonly number[]): Column {
  const builder = new ColumnBuilder(column.field, rows.length);
  for (let at = 0; at < rows.length; at++) builder.setFrom(at, column, rows[at]);
  return builder.finish();
}

/** Some rows of a batch. A small share is copied, so that holding it does not hold all the text. */
export function pickRows(batch: Batch, rows: readonly number[]): Batch {
  if (rows.length === batch.rows) return batch;
  const pick = rows.length * 4 < batch.rows ? copyOf : pointAt;
  return new Batch(
    rows.length,
    batch.columns.map((column) => pick(column, rows)),
  );
}

export function rowsWhere(count: number, test: (row: number) => boolean): number[] {
  const rows: number[] = [];
  for (let row = 0; row < count; row++) if (test(row)) rows.push(row);
  return rows;
}
