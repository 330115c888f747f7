// The data sources of terminal-table-printer.
import type { Table } from 'apache-arrow';
import { Failure } from '../../base/failure.js';
import { drain } from '../../batch/stage.js';
import { type ArrowTable, ObjectReader } from '../../read/objects/object-reader.js';
import { membersOfRow } from '../../read/objects/object-values.js';
import { type Row, valueAt } from '../../value/js-values.js';
import { LENIENT, type Rows } from '../run.js';

export type CellTypeObject = Record<string, string | number | boolean | null>;
export type CellTypes = string | number | boolean | null | CellTypeObject;
export type JSONObject = Record<string, CellTypes>;

/** Rows count from 0, and the cells of `getArrayRow` are in the order of the names. */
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

/** Its columns are the keys of the first object. */
export class JSONDataSource<T = Row> implements DataSource<T>, ITableDataSource {
  readonly rows: Iterable<T>;

  constructor(rows: Iterable<T>) {
    const isOnce = typeof (rows as Partial<Iterator<T>> | undefined)?.next === 'function';
    this.rows = isOnce ? [...rows] : (rows ?? []);
  }

  private get list(): T[] {
    return Array.isArray(this.rows) ? this.rows : [...this.rows];
  }

  getColumnNames(): string[] {
    return this.list.slice(0, 1).flatMap((row) => membersOfRow(row).map(([name]) => name));
  }

  getRowCount(): number {
    return this.list.length;
  }

  getArrayRow(rowIndex: number): CellTypes[] {
    const members = new Map(membersOfRow(this.getObjectRow(rowIndex)));
    return this.getColumnNames().map((name) => (members.get(name) ?? null) as CellTypes);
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

  /** A 64-bit integer is its digits, and a time is ISO 8601. */
  getArrayRow(rowIndex: number): CellTypes[] {
    const table = this.rows as Table;
    if (!(rowIndex >= 0 && rowIndex < table.numRows)) return this.getColumnNames().map(() => null);
    const [{ columns }] = [
      ...drain(new ObjectReader({}, LENIENT, false), [table.slice(rowIndex, rowIndex + 1)]),
    ].filter(({ rows }) => rows > 0);
    return columns.map((column, at) => {
      const [value, own] = [valueAt(column, 0), table.getChildAt(at)?.get(rowIndex)];
      if (value !== null && /^Timestamp<(?:MILLI)?SECOND/.test(`${table.schema.fields[at].type}`))
        return new Date(own).toISOString();
      return typeof own === 'bigint' || typeof value === 'bigint' ? column.text(0) : (value as CellTypes);
    });
  }

  /** As apache-arrow gives it. */
  getObjectRow(rowIndex: number): JSONObject {
    checkIndex(rowIndex, this.getRowCount());
    return (this.rows as Table).get(rowIndex)?.toJSON() as JSONObject;
  }
}
