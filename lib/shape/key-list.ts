import { ByteWriter } from '../batch/bytes.js';
import { IntList } from '../batch/int-list.js';

const WORD = 4;
const STEPS_PER_SPELL = 1 << 16;
const MOST_INSERTED = 24;

/** A part of the order whose keys are alike in their first `depth` bytes, and are next to be sorted by the byte there. */
interface Range {
  start: number;
  end: number;
  depth: number;
}

/** Sort keys, one after another in one buffer, each padded to whole words so that they compare a word at a time. */
export class KeyList {
  readonly out = new ByteWriter();
  private readonly ends = new IntList();

  get count(): number {
    return this.ends.length;
  }

  private startOf(index: number): number {
    return index === 0 ? 0 : this.ends.items[index - 1];
  }

  /** What was written to `out` since the last key becomes the next key. */
  close(): void {
    while (this.out.length % WORD !== 0) this.out.byte(0);
    this.ends.push(this.out.length);
  }

  clear(): void {
    this.ends.length = this.out.length = 0;
  }

  compare(index: number, other: KeyList, otherIndex: number): number {
    const { view } = this.out;
    const otherView = other.out.view;
    const end = this.ends.items[index];
    for (let at = this.startOf(index), otherAt = other.startOf(otherIndex); at < end; at += WORD, otherAt += WORD) {
      const difference = view.getUint32(at) - otherView.getUint32(otherAt);
      if (difference !== 0) return difference < 0 ? -1 : 1;
    }
    return 0;
  }

  /** The indexes in the order of their keys, equal keys staying in their order. Yields between short spells of work. */
  *order(): Generator<undefined, Int32Array> {
    const order = new Int32Array(this.count);
    for (let index = 0; index < order.length; index++) order[index] = index;
    const [dealt, digits, places] = [new Int32Array(order.length), new Uint8Array(order.length), new Int32Array(256)];
    const ranges: Range[] = [{ start: 0, end: order.length, depth: 0 }];
    let sincePause = 0;
    for (let range = ranges.pop(); range; range = ranges.pop()) {
      const { start, end, depth } = range;
      sincePause += end - start;
      if (sincePause >= STEPS_PER_SPELL) {
        sincePause = 0;
        yield;
      }
      if (end - start <= MOST_INSERTED) this.sortByInsertion(order, start, end);
      // No key is the start of another, so where one has ended, all have.
      if (end - start <= MOST_INSERTED || this.startOf(order[start]) + depth === this.ends.items[order[start]])
        continue;

      places.fill(0);
      for (let from = start; from < end; from += STEPS_PER_SPELL) {
        if (from > start) yield;
        this.countDigits(order, from, Math.min(end, from + STEPS_PER_SPELL), depth, digits, places);
      }
      const isAlike = places[digits[start]] === end - start;
      splitRange(range, places, ranges);
      if (!isAlike) dealOut(order, range, digits, places, dealt);
    }
    return order;
  }

  private countDigits(
    order: Int32Array,
    start: number,
    end: number,
    depth: number,
    digits: Uint8Array,
    counts: Int32Array,
  ): void {
    const { bytes } = this.out;
    for (let at = start; at < end; at++) digits[at] = bytes[this.startOf(order[at]) + depth];
    for (let at = start; at < end; at++) counts[digits[at]]++;
  }

  private sortByInsertion(order: Int32Array, start: number, end: number): void {
    for (let next = start + 1; next < end; next++) {
      const index = order[next];
      let at = next;
      for (; at > start && this.compare(order[at - 1], this, index) > 0; at--) order[at] = order[at - 1];
      order[at] = index;
    }
  }
}

/** Adds a range for each digit that several keys have, and turns the counts of the digits into the places where they start. */
function splitRange({ start, depth }: Range, counts: Int32Array, ranges: Range[]): void {
  for (let digit = 0, place = start; digit < counts.length; digit++) {
    const count = counts[digit];
    if (count > 1) ranges.push({ start: place, end: place + count, depth: depth + 1 });
    counts[digit] = place;
    place += count;
  }
}

function dealOut(
  order: Int32Array,
  { start, end }: Range,
  digits: Uint8Array,
  places: Int32Array,
  dealt: Int32Array,
): void {
  for (let at = start; at < end; at++) dealt[places[digits[at]]++] = order[at];
  order.set(dealt.subarray(start, end), start);
}
