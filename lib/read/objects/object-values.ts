// Converts JavaScript values to cells.
import { BOOLEAN, MISSING, NESTED, NULL, NUMBER, NUMERAL, TEXT } from '../../batch/column.js';
import { bigintsAsStrings } from '../../value/js-values.js';
import { MAX_NESTING_DEPTH, nestedTooDeep } from '../contract.js';

/**
 * Returns the text of an object that is shown as a single value (a Date, bytes, an Error or a RegExp), or else
 * undefined.
 */
function scalarText(value: object): string | undefined {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? 'Invalid Date' : value.toISOString();
  if (value instanceof Uint8Array)
    return `0x${Buffer.from(value.buffer, value.byteOffset, value.length).toString('hex')}`;
  return value instanceof Error || value instanceof RegExp ? String(value) : undefined;
}

function entriesOf(value: object): [string, unknown][] {
  return value instanceof Map ? [...value].map(([key, member]) => [String(key), member]) : Object.entries(value);
}

export function isList(value: object): value is Iterable<unknown> {
  return Array.isArray(value) || value instanceof Set || (ArrayBuffer.isView(value) && Symbol.iterator in value);
}

function json(value: unknown, ancestors: readonly object[]): string {
  const [kind, text] = cellOf(value, ancestors);
  return kind === MISSING ? 'null' : kind === TEXT || kind === NUMERAL ? JSON.stringify(text) : text;
}

/** Returns the kind and text of any JavaScript value. `ancestors` are the objects that contain it, to detect cycles. */
export function cellOf(value: unknown, ancestors: readonly object[]): [kind: number, text: string] {
  if (typeof value === 'string') return [TEXT, value];
  if (typeof value === 'number') return [Number.isFinite(value) ? NUMBER : NUMERAL, `${value}`];
  if (typeof value === 'bigint') return [NUMBER, `${value}`];
  if (typeof value === 'boolean') return [BOOLEAN, `${value}`];
  if (value === undefined || value === null) return value === null ? [NULL, 'null'] : [MISSING, ''];
  if (typeof value !== 'object')
    return [TEXT, typeof value === 'function' ? `[Function ${value.name || 'anonymous'}]` : String(value)];

  const whole = ancestors.includes(value) ? '[Circular]' : scalarText(value);
  if (whole !== undefined) return [TEXT, whole];
  if (ancestors.length >= MAX_NESTING_DEPTH) throw nestedTooDeep();
  const inside = [...ancestors, value];
  const { toJSON } = value as { toJSON?: unknown };
  const stated: unknown = typeof toJSON === 'function' && toJSON !== bigintsAsStrings ? toJSON.call(value) : value;
  if (stated !== value) return cellOf(stated, inside);
  if (isList(value)) return [NESTED, `[${Array.from(value, (item) => json(item, inside))}]`];
  const members = entriesOf(value).filter(([, member]) => member !== undefined);
  return [NESTED, `{${members.map(([key, member]) => `${JSON.stringify(key)}:${json(member, inside)}`)}}`];
}

/**
 * Returns a row's column names and values. As for JSON records, an object's members are named by key, a list's items
 * `1`, `2`, …, and anything else `value`.
 */
export function membersOfRow(row: unknown): [string, unknown][] {
  if (typeof row !== 'object' || row === null || scalarText(row) !== undefined) return [['value', row]];
  return isList(row) ? Array.from(row, (item, at) => [`${at + 1}`, item]) : entriesOf(row);
}
