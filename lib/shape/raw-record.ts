import type { Batch } from '../batch/batch.js';

/**
 * True if the batch is a bad record that `--on-error keep` has kept as text. Such a record comes in a batch of its own,
 * whose only column is `rawColumn`. That is undefined if bad records are not kept.
 */
export function isRawRecord({ columns }: Batch, rawColumn: string | undefined): boolean {
  return columns.length === 1 && columns[0].field.name === rawColumn;
}
