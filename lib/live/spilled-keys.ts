// The latest row for each key, once there are too many keys for memory. Rows are appended to a temporary file, and
// sorted by key when they are needed, which brings the records of each key together.

import { Batch } from '../batch/batch.js';
import { Column, type Field } from '../batch/column.js';
import { columnOfTexts } from '../batch/column-builder.js';
import { Gatherer } from '../batch/gather.js';
import { RowStore } from '../batch/row-store.js';
import { TURN } from '../batch/stage.js';
import { NUMBER, TEXT, UNICODE } from '../kernel/constants/tags.js';
import type { Kernel } from '../kernel/kernel.js';
import { Sort } from '../shape/sort/sort.js';
import { columnNamed } from '../value/nested/nested.js';

/**
 * A hidden column that numbers each row's key in order of first appearance. It identifies the row after filtering and
 * sorting.
 */
export const KEY_NUMBER: Field = { name: '\0key', rank: Infinity, hidden: true, isDerived: true };
/** A hidden column with the key as plain text, so that keys sort together only if they are written alike. */
const KEY_TEXT: Field = { name: '\0text', rank: Number.MAX_VALUE, hidden: true, isDerived: true };
const ROWS_PER_BATCH = 1024;

export class SpilledKeys {
  private store = new RowStore(0);
  /** The number of rows in the store that are known to have distinct keys. */
  private compactRows = 0;
  private nextNumber = 0;

  /** `memory` is the most that sorting may hold, in bytes. */
  constructor(
    private readonly key: string,
    private readonly kernel: Kernel,
    private readonly memory: number,
  ) {}

  /** True if so many records have come since the last `compact` that the file may be mostly replaced rows. */
  get isDueForCompacting(): boolean {
    return this.store.rows > 4 * this.compactRows;
  }

  /** Adds records. With `areDistinct`, the caller knows that no key has come before. */
  add(batch: Batch, areDistinct = false): void {
    const keys = columnNamed(batch, this.key) ?? Column.missing(KEY_TEXT, batch.rows);
    const texts = new Column(
      KEY_TEXT,
      keys.bytes,
      keys.spans,
      keys.tags.map((tag) => tag && TEXT | (tag & UNICODE)),
    );
    const numbers = Array.from({ length: batch.rows }, () => `${this.nextNumber++}`);
    const columns = batch.columns.filter(({ field }) => field !== KEY_NUMBER);
    this.store.append(new Batch(batch.rows, [...columns, texts, columnOfTexts(KEY_NUMBER, NUMBER, numbers)]));
    if (areDistinct) this.compactRows += batch.rows;
  }

  /** Yields the stored rows in the order of a column, with `TURN` between the steps of the work. */
  private *sortedBy({ name }: Field): Generator<Batch> {
    const sort = new Sort([{ key: name }], this.kernel, Infinity, this.memory);
    try {
      for (const batch of this.store.batches()) for (const _ of [0, ...sort.push(batch)]) yield TURN;
      for (const batch of sort.end()) yield batch.rows > 0 ? batch : TURN;
    } finally {
      sort.dispose();
    }
  }

  /** Drops the rows that have been replaced. Each remaining row gets the number of its key's first record. */
  *compact(): Generator<never> {
    if (this.store.rows === this.compactRows) return;
    const compacted = new RowStore(0);
    const gatherer = new Gatherer();
    let numbers: string[] = [];
    let latest: { batch: Batch; row: number; key: string | undefined; number: string } | undefined;
    const keep = (isLast: boolean): void => {
      if (latest) gatherer.add(latest.batch, latest.row);
      if (latest) numbers.push(latest.number);
      if (gatherer.rows < (isLast ? 1 : ROWS_PER_BATCH)) return;
      const { rows, columns } = gatherer.finish();
      const others = columns.filter(({ field }) => field !== KEY_NUMBER);
      compacted.append(new Batch(rows, [...others, columnOfTexts(KEY_NUMBER, NUMBER, numbers)]));
      numbers = [];
    };
    for (const batch of this.sortedBy(KEY_TEXT)) {
      yield TURN;
      if (batch === TURN) continue;
      const [keys, own] = [batch.column(KEY_TEXT), batch.column(KEY_NUMBER) as Column];
      for (let row = 0; row < batch.rows; row++) {
        // A record that lacks the key replaces nothing.
        const key = keys?.kind(row) ? keys.text(row) : undefined;
        const earlier = key !== undefined && key === latest?.key ? latest : undefined;
        if (!earlier) keep(false);
        latest = { batch, row, key, number: earlier?.number ?? own.text(row) };
      }
    }
    keep(true);
    this.store.close();
    this.store = compacted;
    this.compactRows = compacted.rows;
  }

  /** Yields the latest row for each key, in order of first appearance, with `TURN` between the steps of the work. */
  *batches(): Generator<Batch> {
    yield* this.compact();
    yield* this.sortedBy(KEY_NUMBER);
  }
}
