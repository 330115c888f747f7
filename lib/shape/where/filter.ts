import { calling } from '../../base/failure.js';
import type { Batch } from '../../batch/batch.js';
import { KIND_MASK, TEXT } from '../../batch/column.js';
import { pickRows, rowsWhere } from '../../batch/gather.js';
import type { Stage } from '../../batch/stage.js';
import { mapStage } from '../../batch/stage.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Reporter } from '../../read/contract.js';
import type { Row } from '../../value/js-values.js';
import { rowAt } from '../../value/js-values.js';
import { columnNamed } from '../../value/nested/nested.js';
import type { RowCounts } from '../slice.js';
import type { Condition } from './condition.js';
import { notesOf } from './misses.js';

/** A stage that tells, once it is over, of the cells that some conditions could do nothing with. */
function reporting(
  conditions: readonly Condition[],
  reporter: Reporter | undefined,
  convert: (batch: Batch) => Batch,
): Stage<Batch, Batch> {
  const abandon = (): void => {
    for (const note of notesOf(conditions.flatMap((condition) => condition.takeMisses()))) reporter?.note(note);
  };
  return {
    ...mapStage(convert),
    end() {
      abandon();
      return [];
    },
    abandon,
  };
}

/** A bad record that is kept has no values to judge, so it passes unless the condition is about it. */
export function filterRows(
  condition: Condition,
  kernel: Kernel,
  rawColumn: string | undefined,
  reporter: Reporter | undefined,
): Stage<Batch, Batch> {
  const isKeptRaw = ({ columns }: Batch): boolean =>
    columns.length === 1 && columns[0].field.name === rawColumn && !condition.names.includes(rawColumn);
  return reporting([condition], reporter, (batch) => {
    if (isKeptRaw(batch)) return batch;
    const test = condition.bind((name) => columnNamed(batch, name, kernel));
    return pickRows(batch, rowsWhere(batch.rows, test));
  });
}

/** Runs the conditions of styles for the sake of their notes alone. Batches pass through unchanged. */
export function countMisses(conditions: readonly Condition[], reporter: Reporter): Stage<Batch, Batch> {
  return reporting(conditions, reporter, (batch) => {
    for (const condition of conditions) {
      const columns = new Map(condition.namesWithMeaning.map((name) => [name, columnNamed(batch, name)]));
      const hasText = [...columns.values()].some((column) => column?.tags.some((tag) => (tag & KIND_MASK) === TEXT));
      if (hasText)
        rowsWhere(
          batch.rows,
          condition.bind((name) => columns.get(name) ?? columnNamed(batch, name)),
        );
    }
    return batch;
  });
}

export function filterByFunction(keep: (row: Row) => boolean, counts: RowCounts): Stage<Batch, Batch> {
  return mapStage((batch) => {
    const test = (row: number): boolean =>
      calling(
        () => `the filter, at row ${counts.read - batch.rows + row + 1},`,
        () => keep(rowAt(batch, row)),
      );
    return pickRows(batch, rowsWhere(batch.rows, test));
  });
}
