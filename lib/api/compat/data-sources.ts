// The data source classes of the terminal-table-printer package, which supply the rows for a `TableFormatter`.
import type { Table } from 'apache-arrow';
import { Failure } from '../../base/failure.js';
import { drain } from '../../batch/stage.js';
import { type ArrowTable, ObjectReader } from '../../read/objects/object-reader.js';
import { membersOfRow } from '../../read/objects/object-values.js';
import { type Row, valueAt } from '../../value/js-values.js';
import { LENIENT_REPORTER, type Rows } from '../run.js';

export type CellTypeObject = Record<string, string | number | boolean | null>;
export type CellTypes = string | number | boolean | null | CellTypeObject;
export type JSONObject = Record<string, CellTypes>;

/** A source of rows. Row indexes start at 0. `getArrayRow` returns cells in the order of `getColumnNames`. */
export interface ITableDataSource {
  getColumnNames(): string[];
  getRowCount(): number;
  getArrayRow(rowIndex: number): CellTypes[];
  getObjectRow(rowIndex: number): JSONObject;
}

export interface DataSource<T = Row> {
  readonly rows: Rows<T>;
}

function checkIndex(index: number, count: number): void {
  if (!(index >= 0 && index < count)) throw new Failure(`Row index out of bounds: ${index}`);
}

/** A data source over an iterable of objects. The columns are the keys of all of them, in order of appearance. */
export class JSONDataSource<T = Row> implements DataSource<T>, ITableDataSource {
  readonly rows: Iterable<T>;
  /** The keys of the first `count` rows, kept so that fetching each row in turn does not read them all each time. */
  #seen = { names: new Set<string>(), count: 0 };

  constructor(rows: Iterable<T>) {
    // An iterator, such as a generator, can be read only once, so its rows are copied to an array.
    const isIterator = typeof (rows as Partial<Iterator<T>> | undefined)?.next === 'function';
    this.rows = isIterator ? [...rows] : (rows ?? []);
  }

  private get list(): T[] {
    return Array.isArray(this.rows) ? this.rows : [...this.rows];
  }

  getColumnNames(): string[] {
    const { list } = this;
    const names = new Set<string>();
    for (const row of list) for (const [name] of membersOfRow(row)) names.add(name);
    this.#seen = { names, count: list.length };
    return [...names];
  }

  getRowCount(): number {
    return this.list.length;
  }

  getArrayRow(rowIndex: number): CellTypes[] {
    const members = new Map(membersOfRow(this.getObjectRow(rowIndex)));
    const { names, count } = this.#seen;
    const isCurrent = this.getColumnNames === JSONDataSource.prototype.getColumnNames && count === this.getRowCount();
    return (isCurrent ? [...names] : this.getColumnNames()).map((name) => (members.get(name) ?? null) as CellTypes);
  }

  getObjectRow(rowIndex: number): JSONObject {
    checkIndex(rowIndex, this.getRowCount());
    return this.list[rowIndex] as JSONObject;
  }
}

export class ArrowDataSource implements DataSource, ITableDataSource {
  constructor(readonly rows: ArrowTable) {}

  getColumnNames(): string[] {
    return this.rows.schema.fields.map(({ name }) => name);
  }

  getRowCount(): number {
    return this.rows.numRows;
  }

  /**
   * Returns a row's cells, or all nulls if the index is out of range. A 64-bit integer is returned as a string of
   * digits, and a timestamp as an ISO 8601 string.
   */
  getArrayRow(rowIndex: number): CellTypes[] {
    const table = this.rows as Table;
    if (!(rowIndex >= 0 && rowIndex < table.numRows)) return this.getColumnNames().map(() => null);
    const [{ columns }] = [
      ...drain(new ObjectReader({}, LENIENT_REPORTER, false), [table.slice(rowIndex, rowIndex + 1)]),
    ].filter(({ rows }) => rows > 0);
    return columns.map((column, at) => {
      const [value, arrowValue] = [valueAt(column, 0), table.getChildAt(at)?.get(rowIndex)];
      if (value !== null && /^Timestamp<(?:MILLI)?SECOND/.test(`${table.schema.fields[at].type}`))
        return new Date(arrowValue).toISOString();
      return typeof arrowValue === 'bigint' || typeof value === 'bigint' ? column.text(0) : (value as CellTypes);
    });
  }

  /** Returns a row as apache-arrow's `toJSON` gives it, without the conversions that `getArrayRow` makes. */
  getObjectRow(rowIndex: number): JSONObject {
    checkIndex(rowIndex, this.getRowCount());
    return (this.rows as Table).get(rowIndex)?.toJSON() as JSONObject;
  }
}
