import { OPEN_BRACE } from '../base/ascii.js';
import { Batch, byRank } from '../batch/batch.js';
import { ByteWriter } from '../batch/bytes.js';
import {
  BOOLEAN,
  type Column,
  type Field,
  isNumeric,
  MISSING,
  NESTED,
  NULL,
  NUMBER,
  NUMERAL,
  TEXT,
} from '../batch/column.js';
import { ColumnBuilder } from '../batch/column-builder.js';
import type { Stage } from '../batch/stage.js';
import { numberAt } from '../value/numbers.js';
import { DistinctCounter, Histogram } from './sketches.js';
import { writeSortKey } from './sort-key.js';

export const SUMMARY_COLUMNS = ['column', 'type', 'count', 'nulls', 'min', 'max', 'mean', 'distinct', 'histogram'];

/** Hashes kept for counting distinct values: for one column at most, and shared among all of them. */
const MOST_HASHES = 1 << 15;
const HASH_BUDGET = 1 << 20;
const LEAST_HASHES = 128;

type Cell = [kind: number, text: string];

/** The least or the greatest value so far, as written. */
class Extreme {
  cell: Cell = [MISSING, ''];
  private key: Buffer | undefined;

  constructor(private readonly direction: 1 | -1) {}

  offer({ bytes, length }: ByteWriter, column: Column, row: number): void {
    const { key } = this;
    let at = 0;
    while (key && at < length && bytes[at] === key[at]) at++;
    if (key && (at === length || (bytes[at] - key[at]) * this.direction < 0)) return;
    this.key = Buffer.from(bytes.subarray(0, length));
    this.cell = [column.kind(row), column.text(row)];
  }
}

function typeOf(column: Column, row: number): string {
  const kind = column.kind(row);
  if (kind === NESTED) return column.bytes[column.spans[2 * row]] === OPEN_BRACE ? 'object' : 'array';
  return kind === BOOLEAN ? 'boolean' : kind === TEXT ? 'text' : 'number';
}

/** Six significant digits, or two decimals where that is more; never more digits than a double has. */
function meanText(mean: number): string {
  if (Math.abs(mean) >= 1e15) return mean.toExponential(5);
  return `${Number(Math.abs(mean) >= 1e4 ? mean.toFixed(2) : mean.toPrecision(6))}`;
}

class ColumnSummary {
  private count = 0;
  private numbers = 0;
  private mean = 0;
  private readonly types = new Set<string>();
  private readonly min = new Extreme(-1);
  private readonly max = new Extreme(1);
  private readonly distinct = new DistinctCounter();
  private readonly histogram = new Histogram();

  constructor(readonly field: Field) {}

  add(column: Column, key: ByteWriter, capacity: number): void {
    for (let row = 0; row < column.rows; row++) {
      const kind = column.kind(row);
      const number = isNumeric(kind) ? numberAt(column, row) : undefined;
      if (kind <= NULL || Number.isNaN(number)) continue;
      this.count++;
      this.types.add(typeOf(column, row));
      key.length = 0;
      writeSortKey(key, column, row);
      // `0042` and `42` in CSV are two values, though they sort as one.
      if (kind === NUMERAL) this.distinct.add(column.bytes, column.spans[2 * row], column.spans[2 * row + 1], capacity);
      else this.distinct.add(key.bytes, 0, key.length, capacity);
      if (kind === NESTED) continue;
      this.min.offer(key, column, row);
      this.max.offer(key, column, row);
      if (number === undefined) continue;
      if (!Number.isFinite(number)) {
        // Past the range of a double there is no mean to give.
        this.mean = Number.NaN;
        continue;
      }
      this.numbers++;
      this.mean += number / this.numbers - this.mean / this.numbers;
      this.histogram.add(number);
    }
  }

  cells(rows: number): Cell[] {
    const { count, distinct } = this;
    return [
      [TEXT, this.field.name],
      [TEXT, [...this.types].join(', ') || 'null'],
      [NUMBER, `${count}`],
      [NUMBER, `${rows - count}`],
      this.min.cell,
      this.max.cell,
      this.numbers > 0 && !Number.isNaN(this.mean) ? [NUMBER, meanText(this.mean)] : [MISSING, ''],
      distinct.isExact
        ? [NUMBER, `${distinct.count}`]
        : [NUMERAL, `~${Math.min(count, Number(distinct.count.toPrecision(3)))}`],
      this.numbers > 0 ? [TEXT, this.histogram.draw()] : [MISSING, ''],
    ];
  }
}

/** One row for each column, in one pass and bounded memory. */
export class Summary implements Stage<Batch, Batch> {
  private readonly summaries = new Map<Field, ColumnSummary>();
  private readonly key = new ByteWriter();
  private rows = 0;

  push(batch: Batch): Batch[] {
    this.rows += batch.rows;
    const capacity = Math.max(
      LEAST_HASHES,
      Math.min(MOST_HASHES, HASH_BUDGET / Math.max(this.summaries.size, batch.columns.length)),
    );
    for (const column of batch.columns) {
      const { field } = column;
      if (field.hidden || (!field.declared && column.firstPresent() < 0)) continue;
      const summary = this.summaries.get(field) ?? new ColumnSummary(field);
      this.summaries.set(field, summary);
      summary.add(column, this.key, capacity);
    }
    return [];
  }

  end(): Batch[] {
    const rows = [...this.summaries.values()].sort(byRank).map((summary) => summary.cells(this.rows));
    const columns = SUMMARY_COLUMNS.map((name, rank) => {
      const builder = new ColumnBuilder({ name, rank, declared: true }, rows.length);
      for (const [row, cells] of rows.entries()) builder.setText(row, ...cells[rank]);
      return builder.finish();
    });
    return rows.length > 0 ? [new Batch(rows.length, columns)] : [];
  }
}
