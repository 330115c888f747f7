// Builds the sheets of frequencies (the `f` key) and the summary (`S`) from the filtered rows of another sheet.
import { Batch } from '../../batch/batch.js';
import type { Field } from '../../batch/column.js';
import { viewOfRows } from '../../batch/gather.js';
import type { Stage } from '../../batch/stage.js';
import type { TableConfig } from '../../options/config.js';
import { RunState } from '../../pipeline/run-state.js';
import { Grouper } from '../../shape/aggregate/group.js';
import { Summary } from '../../shape/aggregate/summary.js';
import type { TableColumn } from '../../table/columns/table-column.js';
import type { Arrangement } from './arrangement.js';
import { Sheet } from './sheet.js';
import type { Coroutine } from './tasks.js';

/**
 * Returns an empty sheet that looks like the given one, but has `overrides` in place of the options about particular
 * rows and columns.
 */
export function sheetLike({ view: { settings, run }, isTyped }: Sheet, overrides: TableConfig): Sheet {
  const { maxWidth, nullText, ansi, formulaGuard } = settings.config;
  const config = { maxWidth, nullText, ansi, formulaGuard, ...overrides };
  return new Sheet({ ...settings, config }, new RunState(run.kernel), isTyped);
}

/**
 * Runs `stage` over the listed rows, and passes its output to `take`. `fields` maps the name of each column to include
 * to the field under which the stage sees it. The cells are tagged with their meanings first.
 */
function* runOver(
  sheet: Sheet,
  arrangement: Arrangement,
  fields: ReadonlyMap<string, Field>,
  stage: Stage<Batch, Batch>,
  take: (batch: Batch) => void,
): Coroutine {
  const meanings = yield* sheet.meaningsOf([...fields.keys()], arrangement.rows);
  for (const { batch, rows, progress } of arrangement.listed()) {
    const columns = [...fields].flatMap(([name, field]) => {
      const column = meanings(name, sheet.columnIn(batch, name));
      return column ? (rows.length < batch.rows ? viewOfRows(column, rows) : column).as(field) : [];
    });
    for (const result of stage.push(new Batch(rows.length, columns))) take(result);
    yield progress;
  }
  for (const result of stage.end()) {
    take(result);
    yield 1;
  }
}

/**
 * Returns a sheet with each distinct value of `column` (in its first column) and that value's count, most frequent
 * first.
 */
export function* frequenciesOf(sheet: Sheet, arrangement: Arrangement, column: TableColumn): Coroutine<Sheet> {
  const { settings } = sheet.view;
  const { format, formatter } = column.config;
  const result = sheetLike(sheet, {
    columns: { value: { header: column.label, format, formatter }, count: { bar: true } },
  });
  const needs = { reporter: settings.host.reporter, kernel: sheet.view.run.kernel };
  const fields = new Map([[sheet.nameOf(column), { name: 'value', rank: 0 }]]);
  const grouper = new Grouper(['value'], undefined, needs, settings.config.memory);
  yield* runOver(sheet, arrangement, fields, grouper, (batch) => result.add(batch));
  return result;
}

export function* summaryOf(sheet: Sheet, arrangement: Arrangement, columns: readonly TableColumn[]): Coroutine<Sheet> {
  const result = sheetLike(sheet, { summary: true });
  const fields = new Map(
    columns.map((column, rank) => [sheet.nameOf(column), { name: column.label, rank, declared: true }]),
  );
  yield* runOver(sheet, arrangement, fields, new Summary(sheet.view.run.kernel), (batch) => result.add(batch));
  return result;
}
