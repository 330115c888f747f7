import type { Batch } from '../../batch/batch.js';
import { Gatherer } from '../../batch/gather.js';
import { RowStore } from '../../batch/row-store.js';
import { keyNumberAt } from '../../live/live-rows.js';
import type { ComputedColumns } from './computed.js';

const MAX_MEMORY_BYTES = 16 * 1024 * 1024;
const MAX_CACHED_ROWS = 512;
const ROWS_PER_STEP = 1024;

/**
 * A run of consecutive rows. `firstRow` is the number of the first, and `progress` is the fraction of the scan that is
 * complete after the last.
 */
export interface Part {
  batch: Batch;
  firstRow: number;
  progress: number;
}

/**
 * An append-only list of rows. Beyond a memory limit they go to a temporary file, and recently used ones are cached.
 */
export class Rows {
  readonly store: RowStore;
  /** The columns that are added to the stored ones as rows are read. */
  computed: ComputedColumns | undefined;
  private readonly cache = new Map<number, Batch>();
  private cachedWith: ComputedColumns['list'] | undefined;

  constructor(memory = MAX_MEMORY_BYTES) {
    this.store = new RowStore(memory);
  }

  get count(): number {
    return this.store.rows;
  }

  /** Returns rows of the store with their computed columns. */
  complete(stored: Batch): Batch {
    return this.computed?.addTo(stored) ?? stored;
  }

  /**
   * Returns one row as a batch. The row is copied and cached because, in a sorted view, each row on screen may come
   * from a different stored batch.
   */
  row(number: number): Batch {
    if (this.cachedWith !== this.computed?.list) this.cache.clear();
    this.cachedWith = this.computed?.list;
    const cached = this.cache.get(number);
    if (cached) return cached;
    if (this.cache.size >= MAX_CACHED_ROWS) this.cache.clear();
    const { batch, firstRow } = this.store.locate(number);
    const gatherer = new Gatherer();
    gatherer.add(batch, number - firstRow);
    const row = this.complete(gatherer.finish());
    this.cache.set(number, row);
    return row;
  }

  /**
   * Returns a stable ID for a row. Under `--key` it is the number of the row's key, which stays the same when a later
   * record replaces the row. Otherwise it is the row number.
   */
  idOf(number: number): number {
    return keyNumberAt({ batch: this.row(number), row: 0 }) ?? number;
  }

  /**
   * Yields the rows from `from` up to `end` (by default, the count when the call is made), in slices small enough to
   * process between keys.
   */
  *parts(from = 0, end = this.count): Generator<Part> {
    for (let at = from; at < end; ) {
      const { batch, firstRow } = this.store.locate(at);
      const part = batch.slice(at - firstRow, Math.min(batch.rows, Math.min(end, at + ROWS_PER_STEP) - firstRow));
      yield { batch: this.complete(part), firstRow: at, progress: (at + part.rows) / end };
      at += part.rows;
    }
  }
}
