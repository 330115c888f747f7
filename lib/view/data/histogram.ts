// Builds the histogram of a column (the `H` key) with the stage of `--hist`, and the filter for each of its bins.

import { Failure } from '../../base/failure.js';
import { sum } from '../../base/sum.js';
import { Batch } from '../../batch/batch.js';
import type { Column } from '../../batch/column.js';
import { viewOfRows } from '../../batch/gather.js';
import { drain } from '../../batch/stage.js';
import { SILENT_REPORTER } from '../../read/contract.js';
import type { BinRange } from '../../shape/hist/axis.js';
import { BinGrouper } from '../../shape/hist/bin-grouper.js';
import { SECONDS_PER_DAY } from '../../shape/hist/bins.js';
import { type LogBounds, narrowest } from '../../shape/log/bounds.js';
import { VIRTUAL } from '../../shape/log/log-options.js';
import { isTextLog, textLinesOf } from '../../shape/log/recognise.js';
import { Condition } from '../../shape/where/condition.js';
import type { TableColumn } from '../../table/columns/table-column.js';
import { MEANINGS, withMeaning } from '../../value/meaning/meaning.js';
import type { Exact } from '../../value/number/exact.js';
import { numberAt } from '../../value/number/numbers.js';
import { isoText } from '../../value/time/epoch.js';
import type { Arrangement } from './arrangement.js';
import { type Filter, nameInCondition } from './filter.js';
import { logStageOf } from './log-stage.js';
import type { Sheet } from './sheet.js';
import { sheetLike } from './statistics.js';
import type { Coroutine } from './tasks.js';

export interface Histogram {
  /** A row for each bin, in ascending order. */
  sheet: Sheet;
  /** How many of the listed rows have no value that belongs in a bin. */
  leftOut: number;
  /** Returns `filter` narrowed to the rows of a bin. */
  filterFor(bin: number, filter: Filter): Coroutine<Filter>;
}

/** Returns the conditions that may select a bin's rows, simplest first. Which one does depends on how cells are written. */
function conditionsFor(name: string, { measure, start, end }: BinRange): string[] {
  const column = nameInCondition(name);
  const between = (write: (edge: Exact) => string): string =>
    `${column} >= ${write(start)} and ${column} < ${write(end)}`;
  if (measure === 'number' || measure === 'size') return [between((edge) => edge.shortest())];
  if (measure === 'time') return [between((edge) => `"${isoText(edge.shortest())}"`)];
  const asDuration = between((edge) => `"${edge.shortest()}s"`);
  const asClock = (edge: Exact): string => isoText(edge.shortest()).slice('1970-01-01T'.length, -1);
  // No time of day is as late as the end of the last bin, and a zero among durations may have no unit.
  const endsAtMidnight = Number(end.shortest()) >= SECONDS_PER_DAY;
  const ofDay = endsAtMidnight ? `${column} >= "${asClock(start)}"` : between((edge) => `"${asClock(edge)}"`);
  return measure === 'timeOfDay' ? [ofDay, asDuration] : [asDuration, `${asDuration} or ${column} == 0`, ofDay];
}

function holdsLogLines({ field }: TableColumn, { rows }: Arrangement): boolean {
  const lines = rows.count > 0 ? textLinesOf(rows.store.locate(0).batch) : undefined;
  return lines?.field === field && isTextLog(lines);
}

export function* histogramOf(sheet: Sheet, arrangement: Arrangement, column: TableColumn): Coroutine<Histogram> {
  const { settings, run } = sheet.view;
  const { role, memory } = settings.config;
  // The lines of a plain text log are binned by their time, as with `--hist _time`.
  const isVirtual = holdsLogLines(column, arrangement);
  const name = isVirtual ? VIRTUAL.time.name : sheet.nameOf(column);
  const times = isVirtual ? logStageOf(sheet, {}, [VIRTUAL.time]) : undefined;
  const meanings = yield* sheet.meaningsOf(isVirtual ? [] : [name], arrangement.rows);
  const cellsOf = (batch: Batch): Column | undefined => {
    if (!times) return meanings(name, sheet.columnIn(batch, name));
    const cells = times.push(batch)[0].column(VIRTUAL.time);
    return cells && withMeaning(cells, MEANINGS.zonedTime, false);
  };
  const options = { role: isVirtual ? undefined : role, memory };
  const grouper = new BinGrouper({ column: name }, options, { reporter: SILENT_REPORTER, kernel: run.kernel });
  const field = { name, rank: 0 };
  let [listedRows, scannedRows] = [0, 0];
  for (const { batch, firstRow, rows, progress } of arrangement.listed()) {
    const cells = cellsOf(batch);
    if (cells && rows.length > 0) Array.from(grouper.push(new Batch(rows.length, [viewOfRows(cells, rows).as(field)])));
    listedRows += rows.length;
    scannedRows = firstRow + batch.rows;
    yield progress;
  }
  const ranges = grouper.ranges();
  if (ranges.length === 0)
    throw new Failure(`"${column.label}" has no numbers, sizes, durations or times in view; f counts each value`);
  const result = sheetLike(sheet, { hist: name, columns: name === 'count' ? {} : { count: { bar: true } } });
  const counts: number[] = [];
  for (const batch of drain(grouper, [])) {
    result.add(batch);
    for (let row = 0; row < batch.rows; row++) counts.push(numberAt(batch.columns[1], row));
  }

  /** Counts the rows that the histogram was made from, and for which a condition holds. */
  function* countWhere(condition: Condition): Coroutine<number> {
    let count = 0;
    for (const { batch, firstRow, rows, progress } of arrangement.listed()) {
      const passing = new Set(condition.rowsIn((used) => meanings(used, sheet.columnIn(batch, used)), batch.rows));
      count += rows.filter((row) => firstRow + row < scannedRows && passing.has(row)).length;
      yield progress;
    }
    return count;
  }

  function* filterFor(bin: number, filter: Filter): Coroutine<Filter> {
    const range = ranges[bin];
    if (isVirtual) {
      const [since, until] = [range.start, range.end].map((edge) => isoText(edge.shortest()));
      return { ...filter, ...narrowest<Pick<Filter, keyof LogBounds>>(filter, { since, until }) };
    }
    // In a column of mixed types, a condition may match other rows than the bin holds. So its count must equal the bin's.
    for (const text of conditionsFor(name, range))
      if ((yield* countWhere(new Condition(text))) === counts[bin])
        return { ...filter, conditions: [...new Set([...filter.conditions, text])] };
    throw new Failure(`no condition selects just this bin, since "${column.label}" mixes types; set one with --type`);
  }

  return { sheet: result, leftOut: listedRows - sum(counts), filterFor };
}
