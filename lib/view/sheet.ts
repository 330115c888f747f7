import { Batch } from '../batch/batch.js';
import { type Column, type Field, NUMBER } from '../batch/column.js';
import { ColumnBuilder } from '../batch/column-builder.js';
import { Gatherer, rowsWhere } from '../batch/gather.js';
import { IntList } from '../batch/int-list.js';
import { RowStore } from '../batch/row-store.js';
import { typeOf } from '../options/column-options.js';
import type { Settings } from '../options/settings.js';
import type { Condition } from '../shape/expression.js';
import { doubtText } from '../shape/interpret.js';
import { Sort } from '../shape/sort.js';
import type { TableColumn } from '../table/paginate/table-column.js';
import { RowView } from '../table/row-view.js';
import { Evidence } from '../value/evidence.js';
import type { Meaning } from '../value/meaning.js';
import { withMeaning } from '../value/meaning.js';
import { columnNamed, itemsOf } from '../value/nested.js';
import { numberAt } from '../value/numbers.js';
import { fansOut } from '../value/path.js';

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

/** Finds a column by its name, with its meaning on it. */
type MeantColumns = (batch: Batch, name: string) => Column | undefined;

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

  /** A function that gives these columns of a batch their meanings, as the first rows show them. */
  private *interpreter(names: readonly string[]): Job<MeantColumns> {
    const { config, findings, surroundings } = this.view.settings;
    const meanings = new Map<string, Meaning | undefined>();
    for (const name of names.filter((own) => (typeOf(config, own) ?? 'auto') === 'auto')) {
      const evidence = new Evidence(name, findings.reading?.isTyped ?? !findings.reading);
      for (const batch of this.store.batches()) {
        const column = columnNamed(batch, name);
        if (column) evidence.add(fansOut(name) ? itemsOf(column).items : column);
        if (evidence.isComplete || !evidence.hasText) break;
        yield 0;
      }
      const { meaning, doubt } = evidence.guess(true);
      if (doubt && !findings.meanings.has(name)) surroundings.reporter.note(doubtText(name, doubt));
      if (doubt) findings.meanings.set(name, evidence.guess());
      meanings.set(name, meaning);
    }
    return (batch, name) => {
      const [column, meaning] = [columnNamed(batch, name), meanings.get(name)];
      return column && meaning ? withMeaning(column, meaning, false) : column;
    };
  }

  /** Adds the rows that have come since an unsorted arrangement was made. */
  *extend(arrangement: Arrangement): Job<Arrangement> {
    const columnOf = yield* this.interpreter(arrangement.condition?.namesWithMeaning ?? []);
    yield* this.visit(arrangement.covers, (batch, firstRow) => {
      for (const row of passing(batch, arrangement.condition, columnOf)) arrangement.rows?.push(firstRow + row);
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
    const columnOf = yield* this.interpreter([field.name, ...(condition?.namesWithMeaning ?? [])]);
    const sort = new Sort(
      [{ key: key.name, order: ordering.descending ? 'desc' : 'asc' }],
      this.view.settings.kernel,
      Infinity,
      SORT_MEMORY,
    );
    try {
      let count = 0;
      const keyed = (batch: Batch, firstRow: number): Iterable<Batch> => {
        const rows = passing(batch, condition, columnOf);
        count += rows.length;
        return sort.push(
          keysOf(columnOf(new Batch(batch.rows, [batch.column(field) ?? []].flat()), field.name), key, rows, firstRow),
        );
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

function passing(batch: Batch, condition: Condition | undefined, columnOf: MeantColumns): number[] {
  return rowsWhere(batch.rows, condition?.bind((name) => columnOf(batch, name)) ?? (() => true));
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
