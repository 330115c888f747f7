import { DEFAULT_MAX_RECORD_SIZE, ReadFailure, type ReadOptions, recordSizeLimit } from '../contract.js';

/**
 * Real data rarely grows by more than this factor when decompressed. Only growth beyond it counts against the budget.
 */
const USUAL_RATIO = 50;
/** The size of the budget, as a multiple of the maximum record size. */
const RECORDS = 16;

/** Stops a small input from exhausting memory in formats whose columns are decompressed whole (Arrow and Parquet). */
export class MemoryBudget {
  private readonly most: number;
  private held = 0;

  constructor(options: ReadOptions) {
    this.most = RECORDS * Math.max(recordSizeLimit(options), DEFAULT_MAX_RECORD_SIZE);
  }

  /**
   * Call this before expanding `stored` bytes to `size` bytes. Throws if that exceeds the budget. Returns the amount to
   * pass to `release` once the data is no longer held.
   */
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
