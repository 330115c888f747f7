// Lets a format that knows its row counts, as Arrow and Parquet do, avoid decoding rows that will not be shown.
import { Batch } from '../../batch/batch.js';

/** Says that only so many rows from the start and from the end of an input are used. The others need only be counted. */
export interface RowEnds {
  first: number;
  last: number;
}

/** The most rows in one batch of `skippedRows`. A later stage may allocate a few bytes for each. */
const MAX_SKIPPED_BATCH_ROWS = 1 << 17;

/**
 * Returns the range of a block's rows that need not be decoded, which may be empty. The block has `rows` rows. The input
 * has `before` rows before it, and at least `after` rows after it.
 */
export function unusedRange(
  ends: RowEnds | undefined,
  before: number,
  rows: number,
  after: number,
): [from: number, to: number] {
  const from = ends ? Math.min(rows, Math.max(0, ends.first - before)) : rows;
  const to = ends ? rows - Math.max(0, ends.last - after) : rows;
  return from < to ? [from, to] : [rows, rows];
}

/** Yields batches without columns, which stand for rows that were not decoded, so that later stages count them. */
export function* skippedRows(rows: number): Generator<Batch> {
  for (let left = rows; left > 0; left -= MAX_SKIPPED_BATCH_ROWS)
    yield new Batch(Math.min(left, MAX_SKIPPED_BATCH_ROWS), []);
}
