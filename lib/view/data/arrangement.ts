import { Batch } from '../../batch/batch.js';
import { type Column, type Field, NUMBER } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { rowsWhere, viewOfRows } from '../../batch/gather.js';
import { IntList } from '../../batch/int-list.js';
import type { Role } from '../../shape/log/known-fields.js';
import { hasLogFilter, inSortOrder } from '../../shape/log/log-options.js';
import type { LogStage } from '../../shape/log/log-stage.js';
import { Sort } from '../../shape/sort/sort.js';
import { Condition } from '../../shape/where/condition.js';
import type { TableColumn } from '../../table/columns/table-column.js';
import { numberAt } from '../../value/number/numbers.js';
import { conditionOf, type Filter, NO_FILTER } from './filter.js';
import { logStageOf } from './log-stage.js';
import type { Part, Rows } from './rows.js';
import type { Sheet } from './sheet.js';
import type { Coroutine } from './tasks.js';

const SORT_MEMORY_BYTES = 32 * 1024 * 1024;
/** Reading the rows takes about this fraction of a sort's time. It is used only to report progress. */
const READING_TIME_FRACTION = 0.7;

const SORT_KEY: Field = { name: '\0order', rank: -Infinity, hidden: true };
const ROW_NUMBER: Field = { name: 'row', rank: 0 };

export interface Ordering {
  column: TableColumn;
  descending: boolean;
}

/** A subset of the rows of one batch. */
export interface RowSelection extends Part {
  /** The indices of the selected rows within the batch. */
  rows: number[];
}

function numbersOf({ firstRow, rows }: RowSelection): Column[] {
  const numbers = new ColumnBuilder(ROW_NUMBER, rows.length);
  for (const [at, row] of rows.entries()) numbers.setText(at, NUMBER, `${firstRow + row}`);
  return [numbers.finish()];
}

/** The result of filtering and sorting a sheet: which rows are listed, and in what order. */
export class Arrangement {
  /**
   * The numbers of the listed rows, in display order. Undefined if there is no filter or ordering, so that every row is
   * listed.
   */
  private list: IntList | undefined;
  /** How many of the sheet's rows `list` is up to date with. */
  private scannedRows = 0;
  /** Applies the filter's level and period. It lasts between scans, since a line of text may continue an earlier one. */
  private logStage: LogStage | undefined;

  /** With a filter or an ordering, the new arrangement is empty until `catchUp` has run. */
  constructor(
    private readonly sheet: Sheet,
    readonly rows: Rows,
    readonly filter: Filter = NO_FILTER,
    readonly ordering?: Ordering,
  ) {
    if (ordering || hasLogFilter(filter) || filter.words.length + filter.conditions.length > 0)
      this.list = new IntList();
  }

  get count(): number {
    return this.list?.length ?? this.rows.count;
  }

  get isBehind(): boolean {
    return this.list !== undefined && this.scannedRows < this.rows.count;
  }

  /** Returns the number, in the sheet, of the row that is listed at `position`. */
  rowAt(position: number): number {
    return this.list ? this.list.items[position] : position;
  }

  /** Returns the position at which the row with this number is listed, or -1. */
  positionOf(number: number): number {
    return this.list ? this.list.items.subarray(0, this.list.length).indexOf(number) : number;
  }

  /** The role that the filter needs, if no row has it. */
  get absentRole(): Role | undefined {
    return this.logStage?.absentRole;
  }

  /** Prepares the filter, and returns a lazy sequence of the rows from `from` up to `end` that pass it. */
  private *passing(from: number, end: number): Coroutine<Iterable<RowSelection>> {
    const { sheet, rows } = this;
    const text = conditionOf(this.filter, sheet.names);
    const condition = text ? new Condition(text) : undefined;
    const meanings = yield* sheet.meaningsOf(condition?.namesWithMeaning ?? [], rows);
    if (from === 0 && hasLogFilter(this.filter)) this.logStage = logStageOf(sheet, this.filter);
    const { logStage } = this;
    function* each(): Generator<RowSelection> {
      for (const part of rows.parts(from, end)) {
        const { batch } = part;
        const passing = condition?.rowsIn((name) => meanings(name, sheet.columnIn(batch, name)), batch.rows);
        logStage?.push(batch);
        const kept = logStage && new Set(logStage.keptRows);
        const all = passing ?? rowsWhere(batch.rows, () => true);
        yield { ...part, rows: kept ? all.filter((row) => kept.has(row)) : all };
      }
    }
    return each();
  }

  /** Updates the list with the rows added since the last call. With an ordering, this sorts all the rows again. */
  *catchUp(): Coroutine {
    const end = this.rows.count;
    if (!this.list) return;
    if (this.ordering) {
      const list = new IntList(this.list.length);
      yield* this.inOrder(yield* this.passing(0, end), numbersOf, (batch) => {
        const numbers = batch.column(ROW_NUMBER);
        for (let row = 0; numbers && row < batch.rows; row++) list.push(numberAt(numbers, row));
      });
      [this.list, this.scannedRows] = [list, end];
      return;
    }
    for (const { batch, firstRow, rows, progress } of yield* this.passing(this.scannedRows, end)) {
      for (const row of rows) this.list.push(firstRow + row);
      this.scannedRows = firstRow + batch.rows;
      yield progress;
    }
  }

  /** Yields the rows that are currently listed, in input order. */
  *listed(): Generator<RowSelection> {
    const { list } = this;
    const end = list ? this.scannedRows : this.rows.count;
    const isListed = new Uint8Array(list ? end : 0);
    for (let at = 0; list && at < list.length; at++) isListed[list.items[at]] = 1;
    for (const part of this.rows.parts(0, end))
      yield { ...part, rows: rowsWhere(part.batch.rows, (row) => !list || isListed[part.firstRow + row] === 1) };
  }

  /**
   * Builds batches from the selected rows with `columnsOf`, and passes them to `take` in this arrangement's order. A
   * batch may also have the hidden sort key column.
   */
  *inOrder(
    all: Iterable<RowSelection>,
    columnsOf: (chosen: RowSelection) => Column[],
    take: (batch: Batch) => void,
  ): Coroutine {
    const { sheet, ordering } = this;
    if (!ordering) {
      for (const selection of all) {
        if (selection.rows.length > 0) take(new Batch(selection.rows.length, columnsOf(selection)));
        yield selection.progress;
      }
      return;
    }
    const name = sheet.nameOf(ordering.column);
    const meanings = yield* sheet.meaningsOf([name], this.rows);
    const order = ordering.descending ? 'desc' : 'asc';
    const sort = new Sort([{ key: SORT_KEY.name, order }], sheet.view.run.kernel, Infinity, SORT_MEMORY_BYTES);
    try {
      let [count, taken] = [0, 0];
      for (const selection of all) {
        const { batch, rows, progress } = selection;
        const keys = inSortOrder(name, meanings(name, sheet.columnIn(batch, name)));
        const keyed = [...(keys ? [viewOfRows(keys, rows).as(SORT_KEY)] : []), ...columnsOf(selection)];
        count += rows.length;
        for (const _ of sort.push(new Batch(rows.length, keyed))) yield READING_TIME_FRACTION * progress;
        yield READING_TIME_FRACTION * progress;
      }
      for (const batch of sort.end()) {
        if (batch.rows > 0) take(batch);
        taken += batch.rows;
        yield READING_TIME_FRACTION + ((1 - READING_TIME_FRACTION) * taken) / (count + 1);
      }
    } finally {
      sort.dispose();
    }
  }
}
