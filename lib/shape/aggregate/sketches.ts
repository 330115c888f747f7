// Summaries of a stream of values in bounded memory: a distinct counter and a histogram.

import { tallyBins } from '../../kernel/jobs/groups.js';
import type { Kernel } from '../../kernel/kernel.js';

const HASH_RANGE = 2 ** 52;

/** The 32-bit finaliser of MurmurHash3, which spreads each input bit over the whole result. */
function mixed(hash: number): number {
  const spread = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  const again = Math.imul(spread ^ (spread >>> 13), 0xc2b2ae35);
  return (again ^ (again >>> 16)) >>> 0;
}

/** Hashes the first `length` bytes to a 52-bit integer, which a double holds exactly. */
export function hashOf(bytes: Uint8Array, length: number): number {
  let high = 0x811c9dc5;
  let low = 0x9e3779b9;
  for (let at = 0; at < length; at++) {
    high = Math.imul(high ^ bytes[at], 0x01000193);
    low = Math.imul(low ^ bytes[at] ^ (low >>> 15), 0x5bd1e995);
  }
  return mixed(high) * 2 ** 20 + (mixed(low) >>> 12);
}

/** Marks an empty slot. It is not an integer, so that the engine stores the array as doubles from the start. */
const EMPTY_SLOT = 0.5;

function emptySlots(count: number): number[] {
  return new Array<number>(count).fill(EMPTY_SLOT);
}

/**
 * Counts distinct hashes, exactly up to a capacity. Above that it keeps only the hashes below a threshold, which is
 * halved as needed, and estimates the total from that sample.
 */
export class DistinctCounter {
  /** The number of hashes in the table. */
  held = 0;
  /** An open-addressing hash table, at most half full. A `Set` would allocate a heap object for each hash. */
  private slots = emptySlots(2);
  /** Hashes at or above this value are ignored. */
  threshold = HASH_RANGE;

  add(hash: number, capacity: number): void {
    if (hash >= this.threshold) return;
    this.insert(hash);
    if (this.held > capacity) {
      this.threshold /= 2;
      this.rebuild(this.slots.length);
    } else if (2 * this.held > this.slots.length) {
      this.rebuild(2 * this.slots.length);
    }
  }

  /** Like `add` for each hash. Most are in their first slot already, and a loop that does nothing else overlaps those lookups. */
  addAll(hashes: ArrayLike<number>, capacity: number): void {
    const { slots } = this;
    const mask = slots.length - 1;
    const unseen = new Int32Array(hashes.length);
    let count = 0;
    for (let at = 0; at < hashes.length; at++) {
      const hash = hashes[at];
      unseen[count] = at;
      count += Number(slots[hash & mask] !== hash);
    }
    for (let at = 0; at < count; at++) this.add(hashes[unseen[at]], capacity);
  }

  merge(other: DistinctCounter, capacity: number): void {
    if (other.threshold < this.threshold) {
      this.threshold = other.threshold;
      this.rebuild(this.slots.length);
    }
    for (const hash of other.slots) if (hash !== EMPTY_SLOT) this.add(hash, capacity);
  }

  private insert(hash: number): void {
    const { slots } = this;
    let at = hash & (slots.length - 1);
    while (slots[at] !== hash && slots[at] !== EMPTY_SLOT) at = (at + 1) & (slots.length - 1);
    if (slots[at] === EMPTY_SLOT) this.held++;
    slots[at] = hash;
  }

  private rebuild(size: number): void {
    const old = this.slots;
    this.slots = emptySlots(size);
    this.held = 0;
    for (const hash of old) if (hash !== EMPTY_SLOT && hash < this.threshold) this.insert(hash);
  }

  get isExact(): boolean {
    return this.threshold === HASH_RANGE;
  }

  get count(): number {
    return this.held * (HASH_RANGE / this.threshold);
  }
}

const MAX_BINS = 256;
/** The full block, `█`, is left out because it would touch the row above. */
const BARS = '▁▂▃▄▅▆▇';
const BAR_COUNT = 10;

interface Bin {
  bin: number;
  count: number;
}

/**
 * A histogram of a stream of numbers. It counts exact values until there are more than `MAX_BINS`, and then uses equal
 * bins, whose width at least doubles whenever there are too many.
 */
export class Histogram {
  private counts = new Map<number, Bin>();
  /** A cache of bins, indexed by the low bits of the bin number, which is faster than a lookup in `counts`. */
  private readonly recent: (Bin | undefined)[] = [];
  /** Zero while each distinct value still has a bin of its own. */
  private binWidth = 0;
  private min = Infinity;
  private max = -Infinity;

  add(value: number): void {
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    const bin = this.binOf(value);
    const recent = this.recent[bin & (MAX_BINS - 1)];
    if (recent?.bin === bin) recent.count++;
    else this.addUncached(bin);
  }

  /** Adds all the numbers but NaN. Returns false, having done nothing, if the kernel declines or the bins must widen. */
  addAll(numbers: Float64Array, kernel: Kernel): boolean {
    const tally = tallyBins(kernel, numbers, this.binWidth, MAX_BINS);
    let bins = this.counts.size;
    for (let at = 2; tally && at < tally.length; at += 2) if (!this.counts.has(tally[at])) bins++;
    if (!tally || bins > MAX_BINS) return false;
    this.min = Math.min(this.min, tally[0]);
    this.max = Math.max(this.max, tally[1]);
    for (let at = 2; at < tally.length; at += 2) this.count(tally[at], tally[at + 1]);
    return true;
  }

  private addUncached(bin: number): void {
    this.recent[bin & (MAX_BINS - 1)] = this.count(bin, 1);
    while (this.counts.size > MAX_BINS) {
      const old = [...this.counts].map(([bin, { count }]) => [this.middleOf(bin), count]);
      this.binWidth = Math.max(
        2 * this.binWidth,
        2 ** Math.floor(Math.log2(this.max / MAX_BINS - this.min / MAX_BINS)),
        Number.MIN_VALUE,
      );
      this.counts = new Map();
      this.recent.length = 0;
      for (const [middle, count] of old) this.count(this.binOf(middle), count);
    }
  }

  private binOf(value: number): number {
    return this.binWidth ? Math.floor(value / this.binWidth) : value;
  }

  private count(bin: number, count: number): Bin {
    const known = this.counts.get(bin) ?? { bin, count: 0 };
    known.count += count;
    this.counts.set(bin, known);
    return known;
  }

  private middleOf(bin: number): number {
    return this.binWidth ? (bin + 0.5) * this.binWidth : bin;
  }

  /** Draws the histogram as a sparkline. An empty range is a space, and a range with any value gets at least `▁`. */
  draw(): string {
    const { min, max } = this;
    if (!(min < max)) return min === max ? BARS[BARS.length - 1] : '';
    const heights = new Array<number>(BAR_COUNT).fill(0);
    for (const [bin, { count }] of this.counts) {
      const place = Math.floor(((this.middleOf(bin) / 2 - min / 2) / (max / 2 - min / 2)) * BAR_COUNT);
      heights[Math.max(0, Math.min(BAR_COUNT - 1, place))] += count;
    }
    const tallest = Math.max(...heights);
    return heights
      .map((height) => (height === 0 ? ' ' : BARS[Math.ceil((height / tallest) * BARS.length) - 1]))
      .join('');
  }
}
