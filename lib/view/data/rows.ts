import type { Batch } from '../../batch/batch.js';
import { Gatherer } from '../../batch/gather.js';
import { RowStore } from '../../batch/row-store.js';
import { keyNumberAt } from '../../live/live-rows.js';

const ROWS_IN_MEMORY = 16 * 1024 * 1024;
const CACHED_ROWS = 512;
const ROWS_PER_STEP = 1024;

/** Some rows in a row, the number of the first, and the share of all that lies before their end. */
export interface Part {
  batch: Batch;
  firstRow: number;
  share: number;
}

/** Rows that are only ever added to, of which little more than those on screen are in memory. */
export class Rows {
  readonly store: RowStore;
  private readonly cache = new Map<number, Batch>();

  constructor(memory = ROWS_IN_MEMORY) {
    this.store = new RowStore(memory);
  }

  get count(): number {
    return this.store.rows;
  }

  /** One row, copied out of its batch: in a sorted view, each row on screen is from another one. */
  row(number: number): Batch {
    const cached = this.cache.get(number);
    if (cached) return cached;
    if (this.cache.size >= CACHED_ROWS) this.cache.clear();
    const { batch, firstRow } = this.store.locate(number);
    const gatherer = new Gatherer();
    gatherer.add(batch, number - firstRow);
    const row = gatherer.finish();
    this.cache.set(number, row);
    return row;
  }

  /** A number that stays with a row, even where a later record of its key replaces it. */
  identityOf(number: number): number {
    return keyNumberAt({ batch: this.row(number), row: 0 }) ?? number;
  }

  /** The rows in a range, by default up to those that there are now, in parts that are each little work. */
  *parts(from = 0, end = this.count): Generator<Part> {
    for (let at = from; at < end; ) {
      const { batch, firstRow } = this.store.locate(at);
      const part = batch.slice(at - firstRow, Math.min(batch.rows, Math.min(end, at + ROWS_PER_STEP) - firstRow));
      yield { batch: part, firstRow: at, share: (at + part.rows) / end };
      at += part.rows;
    }
  }
}
