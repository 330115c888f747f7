import type { KeyList } from './key-list.js';

const ROWS_PER_STEP = 1 << 16;
/** A range of at most this many keys is sorted by insertion. */
const MAX_INSERTION_SORT_KEYS = 24;
const RADIX = 256;

/**
 * A range of `order` whose keys share their first `depth` bytes, and still have to be sorted by the byte at `depth`.
 */
interface Range {
  start: number;
  end: number;
  depth: number;
  /** The position in `order` up to which the bytes at `depth` have been copied into `digits`. */
  readUpTo: number;
}

/** A stable most-significant-digit radix sort of byte keys. It runs in short steps, so that the caller can pause. */
export class RadixSort {
  /** The indexes of the keys. They are in sorted order once `step` has returned false. */
  readonly order: Int32Array;
  private readonly scattered: Int32Array;
  private readonly digits: Uint8Array;
  private readonly counts = new Int32Array(RADIX);
  private readonly ranges: Range[] = [];

  constructor(private readonly keys: KeyList) {
    this.order = new Int32Array(keys.count);
    this.scattered = new Int32Array(keys.count);
    this.digits = new Uint8Array(keys.count);
    for (let index = 0; index < keys.count; index++) this.order[index] = index;
    this.schedule(0, keys.count, 0);
  }

  /** Does a limited amount of sorting. Returns true if there is more to do. */
  step(): boolean {
    const { ranges } = this;
    for (let left = ROWS_PER_STEP; left > 0 && ranges.length > 0; ) {
      const range = ranges[ranges.length - 1];
      const from = range.readUpTo;
      range.readUpTo = Math.min(range.end, from + left);
      left -= range.readUpTo - from;
      this.readDigits(from, range.readUpTo, range.depth);
      if (range.readUpTo === range.end) this.split(ranges.pop() as Range);
    }
    return ranges.length > 0;
  }

  /**
   * Sorts a small range at once, or queues a large one. If the range's first key ends before `depth`, all its keys are
   * equal and need no sorting, because no key is a prefix of another.
   */
  private schedule(start: number, end: number, depth: number): void {
    if (end - start <= MAX_INSERTION_SORT_KEYS) this.sortByInsertion(start, end);
    else if (this.keys.byteAt(this.order[start], depth) >= 0) this.ranges.push({ start, end, depth, readUpTo: start });
  }

  private readDigits(start: number, end: number, depth: number): void {
    const { keys, order, digits } = this;
    for (let at = start; at < end; at++) digits[at] = keys.byteAt(order[at], depth);
  }

  private split({ start, end, depth }: Range): void {
    const { counts } = this;
    counts.fill(0);
    this.countDigits(start, end);
    if (counts[this.digits[start]] === end - start) {
      this.schedule(start, end, depth + 1);
      return;
    }
    for (let digit = 0, place = start; digit < RADIX; digit++) {
      const count = counts[digit];
      counts[digit] = place;
      place += count;
    }
    this.scatter(start, end);
    this.order.set(this.scattered.subarray(start, end), start);
    for (let digit = 0, place = start; digit < RADIX; place = counts[digit++]) {
      if (counts[digit] > place + 1) this.schedule(place, counts[digit], depth + 1);
    }
  }

  private countDigits(start: number, end: number): void {
    const { counts, digits } = this;
    for (let at = start; at < end; at++) counts[digits[at]]++;
  }

  /**
   * Distributes a range into `scattered` by digit. `counts` holds each bucket's start on entry, and its end on return.
   */
  private scatter(start: number, end: number): void {
    const { counts, digits, order, scattered } = this;
    for (let at = start; at < end; at++) scattered[counts[digits[at]]++] = order[at];
  }

  private sortByInsertion(start: number, end: number): void {
    const { keys, order } = this;
    for (let next = start + 1; next < end; next++) {
      const index = order[next];
      let at = next;
      for (; at > start && keys.compare(order[at - 1], keys, index) > 0; at--) order[at] = order[at - 1];
      order[at] = index;
    }
  }
}
