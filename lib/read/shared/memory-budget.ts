import { DEFAULT_MAX_RECORD_SIZE, ReadFailure, type ReadOptions, recordSizeLimit } from '../contract.js';

/** Real data hardly swells more than this when it is unpacked. */
const USUAL_RATIO = 50;
/** What may be held at once beyond that, in records of the largest size. */
const RECORDS = 16;

/** Keeps a small input from claiming all memory, where a column's data must be unpacked whole. */
export class MemoryBudget {
  private readonly most: number;
  private held = 0;

  constructor(options: ReadOptions) {
    this.most = RECORDS * Math.max(recordSizeLimit(options), DEFAULT_MAX_RECORD_SIZE);
  }

  /** To be called before `stored` bytes become `size`. Returns what to `release` when they are let go. */
  claim(size: number, stored = 0): number {
    const excess = Math.max(0, size - USUAL_RATIO * stored);
    this.held += excess;
    if (this.held > this.most)
      throw new ReadFailure(
        `some rows unpack to more than ${this.most / 2 ** 20} MiB; raise the limit with --max-record-size, of which it is ${RECORDS} times`,
      );
    return excess;
  }

  release(claimed: number): void {
    this.held -= claimed;
  }
}
