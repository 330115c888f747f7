const HASH_RANGE = 2 ** 52;

function mixed(hash: number): number {
  const spread = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  const again = Math.imul(spread ^ (spread >>> 13), 0xc2b2ae35);
  return (again ^ (again >>> 16)) >>> 0;
}

/** Counts distinct values exactly up to a capacity, and then estimates from the share of hashes below a threshold. */
export class DistinctCounter {
  private hashes = new Set<number>();
  private threshold = HASH_RANGE;

  add(bytes: Uint8Array, start: number, end: number, capacity: number): void {
    let high = 0x811c9dc5;
    let low = 0x9e3779b9;
    for (let at = start; at < end; at++) {
      high = Math.imul(high ^ bytes[at], 0x01000193);
      low = Math.imul(low ^ bytes[at] ^ (low >>> 15), 0x5bd1e995);
    }
    const hash = mixed(high) * 2 ** 20 + (mixed(low) >>> 12);
    if (hash >= this.threshold || this.hashes.add(hash).size <= capacity) return;
    this.threshold /= 2;
    this.hashes = new Set([...this.hashes].filter((kept) => kept < this.threshold));
  }

  get held(): number {
    return this.hashes.size;
  }

  get isExact(): boolean {
    return this.threshold === HASH_RANGE;
  }

  get count(): number {
    return this.hashes.size * (HASH_RANGE / this.threshold);
  }
}

const MOST_BINS = 256;
/** Without the full block, which would touch the row above. */
const BARS = '▁▂▃▄▅▆▇';
const BAR_COUNT = 10;

/** The spread of some numbers: the values themselves while they are few, then bins that double in width as needed. */
export class Histogram {
  private counts = new Map<number, number>();
  private binWidth = 0;
  private min = Infinity;
  private max = -Infinity;

  add(value: number): void {
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
    this.count(value, 1);
    while (this.counts.size > MOST_BINS) {
      const old = [...this.counts].map(([bin, count]) => [this.middleOf(bin), count]);
      this.binWidth = Math.max(
        2 * this.binWidth,
        2 ** Math.floor(Math.log2(this.max / MOST_BINS - this.min / MOST_BINS)),
        Number.MIN_VALUE,
      );
      this.counts = new Map();
      for (const [middle, count] of old) this.count(middle, count);
    }
  }

  private count(value: number, count: number): void {
    const bin = this.binWidth ? Math.floor(value / this.binWidth) : value;
    this.counts.set(bin, (this.counts.get(bin) ?? 0) + count);
  }

  private middleOf(bin: number): number {
    return this.binWidth ? (bin + 0.5) * this.binWidth : bin;
  }

  /** A blank is an empty range, and the lowest bar is one with any value at all. */
  draw(): string {
    const { min, max } = this;
    if (!(min < max)) return min === max ? BARS[BARS.length - 1] : '';
    const heights = new Array<number>(BAR_COUNT).fill(0);
    for (const [bin, count] of this.counts) {
      const place = Math.floor(((this.middleOf(bin) / 2 - min / 2) / (max / 2 - min / 2)) * BAR_COUNT);
      heights[Math.max(0, Math.min(BAR_COUNT - 1, place))] += count;
    }
    const tallest = Math.max(...heights);
    return heights
      .map((height) => (height === 0 ? ' ' : BARS[Math.ceil((height / tallest) * BARS.length) - 1]))
      .join('');
  }
}
