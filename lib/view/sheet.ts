import { Batch } from '../batch/batch.js';
import { type Column, type Field, NUMBER } from '../batch/column.js';
import { ColumnBuilder } from '../batch/column-builder.js';
import { Gatherer, rowsWhere } from '../batch/gather.js';
import { IntList } from '../batch/int-list.js';
import { RowStore } from '../batch/row-store.js';
import type { Settings } from '../options/settings.js';
import type { Condition } from '../shape/expression.js';
import { Sort } from '../shape/sort.js';
import type { TableColumn } from '../table/paginate/table-column.js';
import { RowView } from '../table/row-view.js';
import { columnNamed } from '../value/nested.js';
import { numberAt } from '../value/numbers.js';

const ROWS_IN_MEMORY = 16 * 1024 * 1024;
const SORT_MEMORY = 32 * 1024 * 1024;
const CACHED_ROWS = 512;
const ROWS_PER_STEP = 1024;

const ROW_NUMBER = { name: 'row', rank: 1 };

export interface Ordering {
  column: TableColumn;
  descending: boolean;
}

/** Work that yields, now and then, the share of it that is done. */
export type Job<Result> = Generator<number, Result>;

/** Which rows are listed, and in what order. */
export interface Arrangement {
  readonly condition?: Condition;
  readonly ordering?: Ordering;
  /** The row numbers; absent where they are simply all the rows. */
  readonly rows?: IntList;
  /** How many of the sheet's rows it has taken into account. */
  covers: number;
}

/** All the rows that the viewer has read, of which only those on screen are in memory. */
export class Sheet {
  readonly view: RowView;
  readonly store = new RowStore(ROWS_IN_MEMORY);
  private readonly cache = new Map<number, Batch>();

  constructor(settings: Settings) {
    // Without colour, the cursor is still inverse.
    this.view = new RowView({ ...settings, depth: settings.depth || 1 });
  }

  add(batch: Batch): void {
    const firstIndex = this.view.settings.tally.skipped + this.store.rows;
    if (batch.rows > 0) this.store.append(batch);
    this.view.columns.observe(this.view.columns.show(batch, firstIndex));
  }

  /** One row, copied out of its batch: in a sorted view, each row on screen is from another one. */
  row(number: number): Batch {
    const cached = this.cache.get(number);
    if (cached) return cached;
    if (this.cache.size >= CACHED_ROWS) this.cache.clear();
    const { batch, firstRow } = this.store.locate(number);
    const gatherer = new Gatherer();
    gatherer.add(batch, number - firstRow);
    const row = gatherer.finish();
    this.cache.set(number, row);
    return row;
  }

  /** Visits the rows from `from` up to those that there are now, some at a time. */
  private *visit(from: number, take: (batch: Batch, firstRow: number) => Iterable<unknown>, share = 1): Job<number> {
    const end = this.store.rows;
    for (let at = from; at < end; ) {
      const { batch, firstRow } = this.store.locate(at);
      const part = batch.slice(at - firstRow, Math.min(batch.rows, at - firstRow + ROWS_PER_STEP));
      for (const _ of take(part, at)) yield (share * at) / end;
      at += part.rows;
      yield (share * at) / end;
    }
    return end;
  }

  /** Adds the rows that have come since an unsorted arrangement was made. */
  *extend(arrangement: Arrangement): Job<Arrangement> {
    yield* this.visit(arrangement.covers, (batch, firstRow) => {
      for (const row of passing(batch, arrangement.condition)) arrangement.rows?.push(firstRow + row);
      arrangement.covers = firstRow + batch.rows;
      return [];
    });
    return arrangement;
  }

  *arrange(condition: Condition | undefined, ordering: Ordering | undefined): Job<Arrangement> {
    if (!ordering)
      return condition ? yield* this.extend({ condition, rows: new IntList(), covers: 0 }) : { covers: Infinity };
    const { field } = ordering.column;
    const key: Field = { name: 'key', rank: 0 };
    const sort = new Sort([{ key: key.name, order: ordering.descending ? 'desc' : 'asc' }], Infinity, SORT_MEMORY);
    try {
      let count = 0;
      const keyed = (batch: Batch, firstRow: number): Iterable<Batch> => {
        const rows = passing(batch, condition);
        count += rows.length;
        return sort.push(keysOf(batch.column(field), key, rows, firstRow));
      };
      const covers = yield* this.visit(0, keyed, 0.7);
      const rows = new IntList(count);
      for (const batch of sort.end()) {
        const numbers = batch.column(ROW_NUMBER);
        for (let row = 0; numbers && row < batch.rows; row++) rows.push(numberAt(numbers, row));
        yield 0.7 + (0.3 * rows.length) / (count + 1);
      }
      return { condition, ordering, rows, covers };
    } finally {
      sort.abandon();
    }
  }
}

function passing(batch: Batch, condition: Condition | undefined): number[] {
  return rowsWhere(batch.rows, condition?.bind((name) => columnNamed(batch, name)) ?? (() => true));
}

/** Only what sorting needs: the cells of one column, and the numbers of their rows. */
function keysOf(source: Column | undefined, key: Field, rows: readonly number[], firstRow: number): Batch {
  const keys = new ColumnBuilder(key, rows.length);
  const numbers = new ColumnBuilder(ROW_NUMBER, rows.length);
  for (const [at, row] of rows.entries()) {
    if (source) keys.setFrom(at, source, row);
    numbers.setText(at, NUMBER, `${firstRow + row}`);
  }
  return new Batch(rows.length, [keys.finish(), numbers.finish()]);
}
