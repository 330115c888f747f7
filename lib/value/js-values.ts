// Converts cells and rows to ordinary JavaScript values, for the callbacks of a program that uses the library.
import type { Batch } from '../batch/batch.js';
import { BOOLEAN, Column, type Field, MISSING, NESTED, NULL, NUMBER } from '../batch/column.js';
import { numberAt } from './number/numbers.js';
import { unwrapSnapshot } from './row-snapshot.js';

/**
 * A hidden column that carries each record unchanged: a program's object in `originals`, or an input line as its text.
 */
export const SOURCE: Field = { name: '', rank: Number.MAX_SAFE_INTEGER, hidden: true };

/** Returns the `SOURCE` column for a program's objects. */
export function sourceOf(rows: readonly unknown[]): Column {
  const { bytes, spans, tags } = Column.missing(SOURCE, rows.length);
  return new Column(SOURCE, bytes, spans, tags, rows);
}

/** A row in the form that callbacks receive, keyed by column name. */
export type Row = Record<string, unknown>;

/** Parses a number as a double, or as a bigint if it is an integer too large for a double to hold exactly. */
function exactNumber(text: string): number | bigint {
  const number = Number(text);
  return Number.isSafeInteger(number) || !/^-?\d+$/.test(text) ? number : BigInt(text);
}

/** The `toJSON` of a value that holds a bigint. ttable itself skips it, because it can write a bigint as a number. */
export function bigintsAsStrings(this: object): unknown {
  // A program that has given bigints a `toJSON` has chosen how they are written.
  const spell = (value: unknown): unknown =>
    typeof value === 'bigint' && !('toJSON' in BigInt.prototype) ? `${value}` : value;
  if (Array.isArray(this)) return this.map(spell);
  return Object.fromEntries(Object.entries(this).map(([key, value]) => [key, spell(value)]));
}

/**
 * Lets `JSON.stringify`, which throws on a bigint, write those in an object or array as strings of their digits. The
 * method that does it is not enumerable.
 */
function stringifiable<T>(value: T): T {
  if (typeof value !== 'object' || value === null || Object.hasOwn(value, 'toJSON')) return value;
  if (!Object.values(value).some((member) => typeof member === 'bigint')) return value;
  return Object.defineProperty(value, 'toJSON', { value: bigintsAsStrings, writable: true, configurable: true });
}

/** While JSON is parsed, each long integer is wrapped as a string in an object with this key, to avoid rounding it. */
const LONG_INTEGER_KEY = '\0digits';

/** Like `JSON.parse`, but an integer too large for a double becomes a bigint. */
export function parseExactly(json: string): unknown {
  if (!/\d{16}/.test(json)) return JSON.parse(json);
  const marked = json.replace(/"(?:[^"\\]+|\\.)*"|-?\d[\d.eE+-]*/g, (token) =>
    /^-?\d{16,}$/.test(token) ? JSON.stringify({ [LONG_INTEGER_KEY]: token }) : token,
  );
  return JSON.parse(marked, (_, value: Record<string, string> | null) =>
    value?.[LONG_INTEGER_KEY] ? exactNumber(value[LONG_INTEGER_KEY]) : stringifiable(value),
  );
}

/** Returns a cell as a JavaScript value, for a callback. A missing cell is undefined. */
export function valueAt(column: Column, row: number): unknown {
  if (column.originals) return unwrapSnapshot(column.originals[row]);
  switch (column.kind(row)) {
    case MISSING:
      return undefined;
    case NULL:
      return null;
    case NUMBER: {
      const number = numberAt(column, row);
      return Math.abs(number) <= Number.MAX_SAFE_INTEGER ? number : exactNumber(column.text(row));
    }
    case BOOLEAN:
    case NESTED:
      return parseExactly(column.text(row));
    default:
      return column.text(row);
  }
}

export function rowAt(batch: Batch, row: number): Row {
  const original = batch.column(SOURCE)?.originals?.[row];
  if (original) return unwrapSnapshot(original) as Row;
  const present = batch.columns.filter(
    (column) => column.field !== SOURCE && !column.field.isDerived && column.kind(row) !== MISSING,
  );
  return stringifiable(Object.fromEntries(present.map((column) => [column.field.name, valueAt(column, row)])));
}
