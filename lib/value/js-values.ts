import type { Batch } from '../batch/batch.js';
import { BOOLEAN, type Column, type Field, MISSING, NESTED, NULL, NUMBER } from '../batch/column.js';
import { numberAt } from './number/numbers.js';
import { asGiven } from './row-snapshot.js';

/** A hidden column that carries each record as it came: a program's object in `originals`, or a line as its text. */
export const SOURCE: Field = { name: '', rank: Number.MAX_SAFE_INTEGER, hidden: true };

/** A row as callbacks see it. */
export type Row = Record<string, unknown>;

/** A double, or a bigint for an integer that a double cannot hold. */
function exactNumber(text: string): number | bigint {
  const number = Number(text);
  return Number.isSafeInteger(number) || !/^-?\d+$/.test(text) ? number : BigInt(text);
}

/** The key of an object that stands for a long integer while JSON is parsed. */
const DIGITS = '\0digits';

function parseExactly(json: string): unknown {
  if (!/\d{16}/.test(json)) return JSON.parse(json);
  const marked = json.replace(/"(?:[^"\\]+|\\.)*"|-?\d[\d.eE+-]*/g, (token) =>
    /^-?\d{16,}$/.test(token) ? JSON.stringify({ [DIGITS]: token }) : token,
  );
  return JSON.parse(marked, (_, value: Record<string, string> | null) =>
    value?.[DIGITS] ? exactNumber(value[DIGITS]) : value,
  );
}

/** A cell as a JavaScript value, for a callback. */
export function valueAt(column: Column, row: number): unknown {
  if (column.originals) return asGiven(column.originals[row]);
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
  if (original) return asGiven(original) as Row;
  const present = batch.columns.filter(
    (column) => column.field !== SOURCE && !column.field.isDerived && column.kind(row) !== MISSING,
  );
  return Object.fromEntries(present.map((column) => [column.field.name, valueAt(column, row)]));
}
