// Finds rows of a log by their level or time, which are read as for `--level` and `--since`.

import { Failure } from '../../base/failure.js';
import { lastIndexAtMost } from '../../base/search.js';
import type { Batch } from '../../batch/batch.js';
import { IntList } from '../../batch/int-list.js';
import { parseBound, parseLevel } from '../../shape/log/bounds.js';
import type { Role } from '../../shape/log/known-fields.js';
import { RoleReader } from '../../shape/log/roles.js';
import { typeOf } from '../../table/columns/column-options.js';
import { readTimeOfDay } from '../../value/number/amounts.js';
import type { Arrangement } from './arrangement.js';
import type { Rows } from './rows.js';
import type { Sheet } from './sheet.js';
import type { Coroutine } from './tasks.js';

const POSITIONS_PER_STEP = 100_000;

/** Returns a reader of the sheet's roles. It must be given the rows in input order, from the first. */
function roleReaderOf({ view: { settings, run } }: Sheet): RoleReader {
  const { config } = settings;
  return new RoleReader({ paths: config.role, typeOf: (name) => typeOf(config, name), kernel: run.kernel });
}

export function lackOf(role: Role, sheet: Sheet): Failure {
  const stated = sheet.view.settings.config.role?.[role];
  const where = stated === undefined ? '' : ` in "${stated}"`;
  return new Failure(`no row has a ${role}${where}; name its column with --role ${role}=PATH`);
}

/** Finds the entries of level error and above. It reads each row once, and only as far as a search needs. */
export class ErrorFinder {
  private readonly reader: RoleReader;
  /** The numbers of the errors among the first `scannedRows` rows, in ascending order. */
  private readonly errors = new IntList();
  private scannedRows = 0;

  constructor(
    private readonly sheet: Sheet,
    readonly rows: Rows,
  ) {
    this.reader = roleReaderOf(sheet);
  }

  private *scanPast(number: number): Coroutine {
    const least = parseLevel('error');
    for (const { batch, firstRow, progress } of this.rows.parts(this.scannedRows)) {
      const roles = this.reader.read(batch);
      for (const [row, severity] of roles.severities().entries())
        if (severity >= least && !roles.lines?.[row]?.isContinuation) this.errors.push(firstRow + row);
      this.scannedRows = firstRow + batch.rows;
      yield progress;
      if (number < this.scannedRows) return;
    }
  }

  private isError(number: number): boolean {
    const { length, items } = this.errors;
    return length > 0 && items[lastIndexAtMost(length, (at) => items[at], number)] === number;
  }

  /** Returns the position of the next (1) or previous (-1) error from the position `from`, wrapping around once. */
  *find(from: number, direction: 1 | -1, arrangement: Arrangement): Coroutine<number | undefined> {
    const { count } = arrangement;
    for (let step = 1; step <= count; step++) {
      const position = (from + direction * step + count) % count;
      const number = arrangement.rowAt(position);
      if (number >= this.scannedRows) yield* this.scanPast(number);
      if (this.isError(number)) return position;
      if (step % POSITIONS_PER_STEP === 0) yield step / count;
    }
    if (count > 0 && this.reader.sources.level.size === 0) throw lackOf('level', this.sheet);
    return undefined;
  }
}

/**
 * Returns the position of the earliest listed row at or after the time `text`, however the rows are ordered. A time of
 * day alone is on the day of the `current` row, or else on that of the first row that has a time.
 */
export function* positionOfTime(
  text: string,
  sheet: Sheet,
  arrangement: Arrangement,
  current: Batch | undefined,
): Coroutine<number | undefined> {
  const boundOnDayOf = (seconds: number): number => Number(parseBound(text, new Date(1000 * seconds)));
  const [currentTime = Number.NaN] = current ? roleReaderOf(sheet).read(current).times().seconds : [];
  let bound = Number(parseBound(text));
  if (readTimeOfDay(text) !== undefined) bound = Number.isNaN(currentTime) ? Number.NaN : boundOnDayOf(currentTime);
  const reader = roleReaderOf(sheet);
  let [earliest, found] = [Infinity, -1];
  for (const { batch, firstRow, rows, progress } of arrangement.listed()) {
    const { seconds } = reader.read(batch).times();
    for (const row of rows) {
      if (Number.isNaN(bound) && !Number.isNaN(seconds[row])) bound = boundOnDayOf(seconds[row]);
      if (seconds[row] >= bound && seconds[row] < earliest) [earliest, found] = [seconds[row], firstRow + row];
    }
    yield progress;
  }
  if (arrangement.count > 0 && reader.sources.time.size === 0) throw lackOf('time', sheet);
  return found < 0 ? undefined : arrangement.positionOf(found);
}
