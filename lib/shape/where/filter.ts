import { callUserCode } from '../../base/failure.js';
import type { Batch } from '../../batch/batch.js';
import { KIND_MASK, TEXT } from '../../batch/column.js';
import { pickRows, rowsWhere } from '../../batch/gather.js';
import { mapStage, type Stage } from '../../batch/stage.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Reporter } from '../../read/contract.js';
import { type Row, rowAt } from '../../value/js-values.js';
import { columnNamed } from '../../value/nested/nested.js';
import { isRawRecord } from '../raw-record.js';
import type { RowCounts } from '../slice.js';
import type { Condition } from './condition.js';
import type { Formula } from './formula.js';
import { notesOf } from './misses.js';
import { matchingRows } from './whole-columns.js';

/**
 * Returns a stage that gives each batch to `push`. When it finishes, it writes notes about the cells that
 * `formulas` could not compare or use in arithmetic.
 */
export function reportingMisses(
  formulas: readonly Formula[],
  reporter: Reporter | undefined,
  push: (batch: Batch) => Iterable<Batch>,
): Stage<Batch, Batch> {
  const abandon = (): void => {
    for (const note of notesOf(formulas.flatMap((formula) => formula.takeMisses()))) reporter?.note(note);
  };
  return {
    push,
    keepsNothing: true,
    end() {
      abandon();
      return [];
    },
    abandon,
  };
}

/**
 * Returns a stage that keeps the rows that satisfy `condition`. A bad record that is kept as raw text, in the column
 * `rawColumn`, has no values to test, so it passes unless the condition names that column.
 */
export function filterRows(
  condition: Condition,
  kernel: Kernel,
  rawColumn: string | undefined,
  reporter: Reporter | undefined,
): Stage<Batch, Batch> {
  const namesRawColumn = condition.names.some((name) => name === rawColumn);
  return reportingMisses([condition], reporter, function* (batch) {
    if (!namesRawColumn && isRawRecord(batch, rawColumn)) return yield batch;
    yield pickRows(batch, yield* matchingRows(condition, batch, kernel), kernel);
  });
}

/**
 * Returns a stage that evaluates the conditions of style rules, only in order to write notes about cells that they
 * cannot compare. Batches pass through unchanged.
 */
export function countMisses(conditions: readonly Condition[], reporter: Reporter): Stage<Batch, Batch> {
  return reportingMisses(conditions, reporter, (batch) => {
    for (const condition of conditions) {
      const columns = new Map(condition.namesWithMeaning.map((name) => [name, columnNamed(batch, name)]));
      const hasText = [...columns.values()].some((column) => column?.tags.some((tag) => (tag & KIND_MASK) === TEXT));
      if (hasText) condition.rowsIn((name) => columns.get(name) ?? columnNamed(batch, name), batch.rows);
    }
    return [batch];
  });
}

export function filterByFunction(keep: (row: Row) => boolean, counts: RowCounts): Stage<Batch, Batch> {
  return mapStage((batch) => {
    const test = (row: number): boolean =>
      callUserCode(
        () => `the filter, at row ${counts.read - batch.rows + row + 1},`,
        () => keep(rowAt(batch, row)),
      );
    return pickRows(batch, rowsWhere(batch.rows, test));
  });
}
