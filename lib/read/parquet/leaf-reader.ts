import type { ColumnChunk } from 'hyparquet';
import { Failure } from '../../base/failure.js';
import type { Kernel } from '../../kernel/kernel.js';
import { type ArrowArray, Malformed } from '../arrow/arrays.js';
import { ReadFailure, recordTooLarge } from '../contract.js';
import type { MemoryBudget } from '../shared/memory-budget.js';
import type { RandomAccess } from '../source/random-access.js';
import { type Page, PageReader } from './pages.js';
import type { Leaf } from './schema.js';

/**
 * The entries of one leaf column for some whole rows. An entry is a value, a null or an empty list, with its levels.
 */
export interface Entries {
  count: number;
  definitions: Uint16Array;
  repetitions: Uint16Array;
  /** For each entry, the index of its value in the concatenation of `pages`. Meaningless for a null. */
  keys: Int32Array;
  pages: ArrowArray[];
  /** True if every entry has a value. */
  isAllPresent: boolean;
}

/** The memory used per entry, by `Entries` and by the arrays that are built from it. */
const BYTES_PER_ENTRY = 16;

/** The rows of a list column are skipped this many at a time, so that few pages are held at once. */
const SKIPPED_LIST_ROWS = 8192;

let counting = new Int32Array(0);

/** Returns a shared array that starts with the numbers from 0 up to `count`. */
function countingTo(count: number): Int32Array {
  if (counting.length < count) {
    counting = new Int32Array(count);
    for (let at = 0; at < count; at++) counting[at] = at;
  }
  return counting;
}

/** The entries of a page from index `from` up to, but not including, `to`. */
interface PageRange {
  page: Page;
  from: number;
  to: number;
}

/** Reads one leaf column of one row group, some rows at a time. It holds only the pages that contain those rows. */
export class LeafReader {
  private readonly pages: PageReader;
  private page: Page | undefined;
  /** The index of the next entry in the current page. */
  private entry = 0;
  /** The index of the next non-null value in the current page. */
  private value = 0;
  private unreadEntries: number;
  /** The definition and repetition levels of entries that all have values. */
  private fullLevels: Uint16Array[] = [];

  constructor(
    file: RandomAccess,
    private readonly leaf: Leaf,
    chunk: ColumnChunk | undefined,
    private readonly budget: MemoryBudget,
    private readonly maxRecordSize: number,
    kernel: Kernel,
  ) {
    const column = `column "${leaf.name}"`;
    if (chunk?.crypto_metadata)
      throw new ReadFailure(`${column} of the Parquet file is encrypted; leave it out with --exclude`);
    if (chunk?.file_path) throw new ReadFailure(`${column} is kept in another file, ${chunk.file_path}; read that one`);
    if (!chunk?.meta_data) throw new Malformed(`a row group lacks ${column}`);
    this.pages = new PageReader(file, leaf, chunk.meta_data, budget, kernel);
    this.unreadEntries = Number(chunk.meta_data.num_values);
  }

  get hasMore(): boolean {
    return this.unreadEntries > 0 || this.entry < (this.page?.count ?? 0);
  }

  /** Returns the entries of the next `rows` rows. */
  take(rows: number): Entries {
    return this.reading(() => this.gather(this.rangesOf(rows)));
  }

  /** Passes over the next `rows` rows. A page is decoded only if its header does not say how many rows it has. */
  skip(rows: number): void {
    const isFlat = this.leaf.repetition === 0;
    for (let left = rows; left > 0; ) {
      const inPage = (this.page?.count ?? 0) - this.entry;
      if (isFlat && inPage === 0) {
        const skipped = this.reading(() => this.pages.skipEntries(left));
        this.unreadEntries -= skipped;
        left -= skipped;
      }
      const step = Math.min(left, isFlat ? Math.max(1, inPage) : SKIPPED_LIST_ROWS);
      for (const { page, from, to } of this.reading(() => this.rangesOf(step))) {
        const { definitions } = page;
        if (from === 0) this.value = 0;
        if (!definitions || page.isAllPresent) this.value += to - from;
        else for (let at = from; at < to; at++) if (definitions[at] === this.leaf.definition) this.value++;
      }
      left -= step;
    }
  }

  /** Calls `read`, and adds the column's name to any fault that it finds. */
  private reading<T>(read: () => T): T {
    this.pages.releaseEarlierPages();
    try {
      return read();
    } catch (error) {
      if (error instanceof Malformed || error instanceof Failure)
        error.message = `in column "${this.leaf.name}", ${error.message}`;
      throw error;
    }
  }

  /**
   * Returns the page ranges that hold the next `rows` rows. A row of a list column may continue in the next page, so
   * its end is known only once the following row starts.
   */
  private rangesOf(rows: number): PageRange[] {
    const ranges: PageRange[] = [];
    const repeats = this.leaf.repetition > 0;
    let [left, inRow] = [rows, 0];
    while (left > 0 || repeats) {
      if (!this.page || this.entry === this.page.count) {
        if (left === 0 && !(this.unreadEntries > 0)) break;
        if (this.unreadEntries <= 0) throw new Malformed('there are fewer values than rows');
        this.page = this.pages.next();
        this.unreadEntries -= this.page.count;
        this.entry = 0;
      }
      const { page, entry: from } = this;
      const { count, repetitions } = page;
      let to = repetitions ? from : Math.min(count, from + left);
      left -= to - from;
      for (; repetitions && to < count && (repetitions[to] > 0 || left > 0); to++) {
        if (repetitions[to] === 0) left--;
        inRow = repetitions[to] === 0 ? 1 : inRow + 1;
        if (2 * inRow > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize);
      }
      if (to > from) ranges.push({ page, from, to });
      this.entry = to;
      if (to < count) break;
    }
    return ranges;
  }

  private entriesOfFullPage({ page, from, to }: PageRange): Entries {
    const count = to - from;
    if (!(this.fullLevels[0]?.length >= count))
      this.fullLevels = [this.leaf.definition, 0].map((level) => new Uint16Array(count).fill(level));
    const [definitions, repetitions] = this.fullLevels.map((levels) => levels.subarray(0, count));
    return {
      count,
      definitions,
      repetitions,
      keys: (page.keys ?? countingTo(page.count)).subarray(from, to),
      pages: [page.values],
      isAllPresent: true,
    };
  }

  private gather(ranges: readonly PageRange[]): Entries {
    const count = ranges.reduce((sum, { from, to }) => sum + to - from, 0);
    this.budget.release(this.budget.claim(count * BYTES_PER_ENTRY));
    const [only] = ranges;
    // Fast path: most rows come from one page that has neither nulls nor lists, and whose keys can be used as they are.
    if (ranges.length === 1 && only.page.isAllPresent && !only.page.repetitions) {
      this.value = only.to;
      return this.entriesOfFullPage(only);
    }
    const [definitions, repetitions, keys] = [new Uint16Array(count), new Uint16Array(count), new Int32Array(count)];
    const pages: ArrowArray[] = [];
    const { definition } = this.leaf;
    let at = 0;
    let firstKey = 0;
    let isAllPresent = true;
    for (const { page, from, to } of ranges) {
      if (page.values !== pages.at(-1)) {
        firstKey += pages.at(-1)?.length ?? 0;
        pages.push(page.values);
      }
      if (page.definitions) definitions.set(page.definitions.subarray(from, to), at);
      else definitions.fill(definition, at, at + to - from);
      if (page.repetitions) repetitions.set(page.repetitions.subarray(from, to), at);
      let value = from === 0 ? 0 : this.value;
      for (const end = at + to - from; at < end; at++) {
        if (definitions[at] === definition) keys[at] = firstKey + (page.keys ? page.keys[value++] : value++);
      }
      isAllPresent &&= value - (from === 0 ? 0 : this.value) === to - from;
      this.value = value;
    }
    return { count, definitions, repetitions, keys, pages, isAllPresent };
  }
}
