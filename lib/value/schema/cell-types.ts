import { OPEN_BRACE } from '../../base/ascii.js';
import { type Column, lengthAt } from '../../batch/column.js';
import { BOOLEAN, MISSING, NESTED, NULL, TEXT } from '../../kernel/constants/tags.js';

/** Returns the name that `--schema` and `--peek` give to the type of a cell, or undefined if the cell is missing. */
export function typeNameAt(column: Column, row: number): string | undefined {
  const kind = column.kind(row);
  if (kind === NESTED) return column.bytes[column.spans[2 * row]] === OPEN_BRACE ? 'object' : 'array';
  if (kind === TEXT) return 'string';
  if (kind === MISSING) return undefined;
  if (kind === BOOLEAN) return 'boolean';
  // An empty cell of CSV or text is stored as a numeral with no digits. In a condition it equals null.
  return kind === NULL || lengthAt(column, row) === 0 ? 'null' : 'number';
}

/** Lists the types of a path or column, with `null` last. */
export function typeList(types: ReadonlySet<string>): string {
  return [...types].sort((a, b) => Number(a === 'null') - Number(b === 'null')).join(', ') || 'null';
}
