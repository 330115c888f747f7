// The sort stage. Each row's values are encoded as a byte key (sort-key.ts), the keys are stored together
// (key-list.ts), and a radix sort orders them (radix-sort.ts). Input too large for memory is sorted in runs, then
// merged.
import { callUserCode, Failure } from '../../base/failure.js';
import { BATCH_CELLS, Batch } from '../../batch/batch.js';
import { type Column, NUMBER } from '../../batch/column.js';
import { columnOfTexts } from '../../batch/column-builder.js';
import { pickRows, rowsWhere } from '../../batch/gather.js';
import { RecordStore } from '../../batch/records.js';
import { RowStore } from '../../batch/row-store.js';
import type { Stage } from '../../batch/stage.js';
import { sortKeys } from '../../kernel/jobs/keys.js';
import type { Kernel } from '../../kernel/kernel.js';
import { valueAt } from '../../value/js-values.js';
import { columnNamed } from '../../value/nested/nested.js';
import { inSortOrder } from '../log/log-options.js';
import { KeyList } from './key-list.js';
import { RadixSort } from './radix-sort.js';
import { KERNEL_MEANING_MASKS, writeSortKey } from './sort-key.js';

export interface SortKey {
  /** A column's name or dotted path. */
  key: string;
  /** Default: `asc`. With a function, all the rows are held in memory. */
  order?: 'asc' | 'desc' | { compare(a: unknown, b: unknown): number }['compare'];
}

export const DEFAULT_MEMORY_BYTES = 256 * 1024 * 1024;
/**
 * The fraction of the memory budget for rows and keys. The rest is for the sort's arrays and for uncollected garbage.
 */
const ROW_MEMORY_FRACTION = 0.75;
/** The bookkeeping for each row: the end offset of its key, and its entries in the radix sort's arrays. */
const BYTES_PER_ROW = 36;
const ROWS_PER_BATCH = 1024;
const BYTES_PER_BATCH = 256 * 1024;
/** Under a limit, the held rows are pruned to the best `limit` once there are twice that many plus this margin. */
const PRUNE_MARGIN_ROWS = 4096;

/** An empty batch, yielded during long work so that a caller that must stay responsive gets a chance to pause. */
const PAUSE = new Batch(0, []);

export function parseSortKey(text: string): SortKey {
  const [, key, order] = /^(.*?)(?::(asc|desc))?$/s.exec(text) as RegExpExecArray;
  if (key === '' || /:(up|down|asce\w*|des\w*|dsc|rev\w*)$/i.test(key))
    throw new Failure('expected columns, each with an optional :asc or :desc, as in a,b:desc');
  return { key, order: order as SortKey['order'] };
}

/** The current position in one sorted run, during the merge. */
interface Cursor {
  batches: Iterator<Batch>;
  batch: Batch;
  keys: KeyList;
  row: number;
  /** The run's number. Earlier runs win ties, which keeps the sort stable. */
  index: number;
}

function precedes(a: Cursor, b: Cursor): boolean {
  return (a.keys.compare(a.row, b.keys, b.row) || a.index - b.index) < 0;
}

/**
 * A stable sort. Under a limit it keeps only the best rows, and when memory is full it spills sorted runs to a file.
 */
export class Sort implements Stage<Batch, Batch> {
  private held: RecordStore;
  /** Batches held without keys. With a comparison function, keys can be built only once all the rows have arrived. */
  private readonly unkeyed: Batch[] = [];
  private readonly heldKeys = new KeyList();
  /** The key of the last of the best `limit` rows so far. A new row that does not sort before it can be dropped. */
  private cutoff: KeyList | undefined;
  private readonly spilled = new RowStore(0);
  /** For each spilled run, the index in `spilled` just after its last batch. */
  private readonly runEnds: number[] = [];
  private readonly usesFunctions: boolean;
  private maxColumnsSeen = 1;
  private maxRowBytesSeen = 1;

  constructor(
    private readonly keys: readonly SortKey[],
    private readonly kernel: Kernel,
    private readonly limit = Infinity,
    private readonly memory = DEFAULT_MEMORY_BYTES,
  ) {
    this.usesFunctions = keys.some(({ order }) => typeof order === 'function');
    this.held = new RecordStore(kernel);
  }

  get keepsNothing(): boolean {
    return !this.usesFunctions;
  }

  *push(batch: Batch): Generator<Batch> {
    if (batch.rows === 0) {
      yield batch;
    } else if (this.usesFunctions) {
      this.unkeyed.push(batch);
    } else {
      this.hold(this.belowCutoff(batch));
      if (this.heldKeys.count >= 2 * this.limit + PRUNE_MARGIN_ROWS) yield* this.pruneToLimit();
      if (this.spareBytes < 0) yield* this.spill();
    }
  }

  *end(): Generator<Batch> {
    if (this.usesFunctions) this.writeKeysByFunctions();
    if (this.runEnds.length === 0) return yield* this.kernel.reusingRegions(this.sortHeld());
    try {
      yield* this.spill();
      yield* this.merge();
    } finally {
      this.dispose();
    }
  }

  dispose(): void {
    this.spilled.close();
  }

  /** How much more memory the held rows may take. */
  private get spareBytes(): number {
    const used = this.held.memory + BYTES_PER_ROW * this.held.rows + 2 * this.heldKeys.out.length;
    return this.memory * ROW_MEMORY_FRACTION - used;
  }

  private writeKeys(
    list: KeyList,
    batch: Batch,
    columns = this.keys.map(({ key }) => inSortOrder(key, columnNamed(batch, key, this.kernel))),
  ): KeyList {
    const kernelKeys = columns.map((column) => column && sortKeys(this.kernel, column, KERNEL_MEANING_MASKS));
    const only = columns.length === 1 ? kernelKeys[0] : undefined;
    for (let row = 0; row < batch.rows; row++) {
      if (only) row = list.append(only, row, this.keys[0].order === 'desc');
      if (row === batch.rows) break;
      for (let at = 0; at < columns.length; at++)
        writeSortKey(list.out, columns[at], row, this.keys[at].order === 'desc', kernelKeys[at]);
      list.close();
    }
    return list;
  }

  private belowCutoff(batch: Batch): Batch {
    const { cutoff } = this;
    if (!cutoff) return batch;
    const keys = this.writeKeys(new KeyList(), batch);
    return pickRows(
      batch,
      rowsWhere(batch.rows, (row) => keys.compare(row, cutoff, 0) < 0),
    );
  }

  private hold(batch: Batch): void {
    if (batch.rows === 0) return;
    this.writeKeys(this.heldKeys, batch);
    this.held.append(batch);
    this.maxColumnsSeen = Math.max(this.maxColumnsSeen, batch.columns.length);
    this.maxRowBytesSeen = Math.max(this.maxRowBytesSeen, batch.textBytes / batch.rows);
  }

  /**
   * Builds the keys when some column has a comparison function. That column's values are sorted with the function, and
   * each value's rank in the result is used as its key.
   */
  private writeKeysByFunctions(): void {
    const columnsByKey = this.keys.map(({ key, order }): (Column | undefined)[] => {
      const columns = this.unkeyed.map((batch) => columnNamed(batch, key));
      if (typeof order !== 'function') return columns;
      const cells = this.unkeyed.map(({ rows }, at) =>
        Array.from({ length: rows }, (_, row) => ({ value: columns[at] && valueAt(columns[at], row), place: 0 })),
      );
      callUserCode(
        () => `the sort function of column "${key}"`,
        () => {
          const sorted = cells.flat().sort((a, b) => order(a.value, b.value));
          for (let at = 1; at < sorted.length; at++) {
            sorted[at].place = sorted[at - 1].place + (order(sorted[at - 1].value, sorted[at].value) ? 1 : 0);
          }
        },
      );
      return cells.map((own) =>
        columnOfTexts(
          { name: key, rank: 0 },
          NUMBER,
          own.map(({ place }) => `${place}`),
        ),
      );
    });
    for (const [at, batch] of this.unkeyed.splice(0).entries()) {
      this.held.append(batch);
      this.writeKeys(
        this.heldKeys,
        batch,
        columnsByKey.map((columns) => columns[at]),
      );
    }
  }

  private get rowsPerBatch(): number {
    return Math.ceil(
      Math.min(ROWS_PER_BATCH, BATCH_CELLS / this.maxColumnsSeen, BYTES_PER_BATCH / this.maxRowBytesSeen),
    );
  }

  /** Yields the held rows in order, up to the limit, and then holds none. `PAUSE` is yielded while the sort runs. */
  private *sortHeld(): Generator<Batch> {
    const { held, rowsPerBatch, spareBytes } = this;
    const sorting = new RadixSort(this.heldKeys);
    while (sorting.step()) yield PAUSE;
    this.held = new RecordStore(this.kernel);
    this.heldKeys.clear();
    yield* held.batchesOf(sorting.order().subarray(0, Math.min(this.limit, held.rows)), rowsPerBatch, spareBytes);
  }

  private *pruneToLimit(): Generator<Batch> {
    for (const batch of this.sortHeld()) {
      this.hold(batch);
      if (this.held.rows === this.limit) this.cutoff = this.writeKeys(new KeyList(), batch.slice(batch.rows - 1));
      yield PAUSE;
    }
  }

  private *spill(): Generator<Batch> {
    for (const batch of this.sortHeld()) {
      if (batch.rows > 0) this.spilled.append(batch);
      yield PAUSE;
    }
    this.runEnds.push(this.spilled.batchCount);
  }

  /** Moves a cursor to its next row. Returns false if its run is exhausted. */
  private advance(cursor: Cursor): boolean {
    if (++cursor.row < cursor.batch.rows) return true;
    const next = cursor.batches.next();
    if (next.done) return false;
    cursor.keys.clear();
    this.writeKeys(cursor.keys, next.value);
    cursor.batch = next.value;
    cursor.row = 0;
    return true;
  }

  private *merge(): Generator<Batch> {
    // The cursors in descending order, so that `pop` gives the one whose row comes next.
    const queue: Cursor[] = [];
    const enqueue = (cursor: Cursor): void => {
      if (!this.advance(cursor)) return;
      let at = queue.length;
      for (; at > 0 && precedes(queue[at - 1], cursor); at--) queue[at] = queue[at - 1];
      queue[at] = cursor;
    };
    for (const [index, end] of this.runEnds.entries()) {
      enqueue({
        batches: this.spilled.batches(this.runEnds[index - 1], end),
        batch: PAUSE,
        keys: new KeyList(),
        row: 0,
        index,
      });
    }
    const { rowsPerBatch } = this;
    let [batches, rows]: [Batch[], number[]] = [[], []];
    for (let cursor = queue.pop(); cursor; cursor = queue.pop()) {
      batches.push(cursor.batch);
      rows.push(cursor.row);
      enqueue(cursor);
      if (rows.length < rowsPerBatch && queue.length > 0) continue;
      yield* this.interleaved(batches, rows);
      [batches, rows] = [[], []];
    }
  }

  /** Yields one batch that has row `rows[i]` of `batches[i]` for each `i`. The rows from any one batch must be consecutive. */
  private interleaved(batches: readonly Batch[], rows: readonly number[]): Iterable<Batch> {
    const ranges = new Map<Batch, { from: number; to: number; offset: number }>();
    const rowRanges = batches.map((batch, at) => {
      const range = ranges.get(batch) ?? { from: rows[at], to: 0, offset: 0 };
      if (range.to === 0) ranges.set(batch, range);
      range.to = rows[at] + 1;
      return range;
    });
    const store = new RecordStore(this.kernel);
    for (const [batch, range] of ranges) {
      range.offset = store.rows - range.from;
      store.append(batch.slice(range.from, range.to));
    }
    return store.batchesOf(new Int32Array(rowRanges.map(({ offset }, at) => offset + rows[at])), rows.length, Infinity);
  }
}
