import { DEFAULT_MAX_RECORD_BYTES, ReadFailure, type ReadOptions, recordSizeLimit } from '../contract.js';

/**
 * Real data rarely grows by more than this factor when decompressed. Only growth beyond it counts against the budget.
 */
const FREE_EXPANSION_RATIO = 50;
/** The size of the budget, as a multiple of the maximum record size. */
const BUDGET_IN_RECORDS = 16;

/** Stops a small input from exhausting memory in formats whose columns are decompressed whole (Arrow and Parquet). */
export class MemoryBudget {
  private readonly maxBytes: number;
  private heldBytes = 0;

  constructor(options: ReadOptions) {
    this.maxBytes = BUDGET_IN_RECORDS * Math.max(recordSizeLimit(options), DEFAULT_MAX_RECORD_BYTES);
  }

  /**
   * Call this before expanding `stored` bytes to `size` bytes. Throws if that exceeds the budget. Returns the amount to
   * pass to `release` once the data is no longer held.
   */
  claim(size: number, stored = 0): number {
    const excess = Math.max(0, size - FREE_EXPANSION_RATIO * stored);
    this.heldBytes += excess;
    if (this.heldBytes > this.maxBytes)
      throw new ReadFailure(
        `some rows decompress to more than ${this.maxBytes / 2 ** 20} MiB; raise the limit with --max-record-size (the limit is ${BUDGET_IN_RECORDS} times that size)`,
      );
    return excess;
  }

  release(claimed: number): void {
    this.heldBytes -= claimed;
  }
}
