// Reads the number in a cell. Throughout this folder, "plain" text is a number with a decimal point and no thousands
// separators, such as `-1234.5` or `1e21`. Numbers are passed around in that form so that no digit is lost.
// numerals.ts recognises numbers in untyped formats such as CSV, amounts.ts parses money, sizes and durations, exact.ts
// does arithmetic, and printf.ts formats.
import { type Column, DECIMAL_COMMA, KIND_MASK, MEANING_MASK, NUMBER, NUMERAL } from '../../batch/column.js';

const POINT_NUMERAL = /^[+-]?(?:(?:\d{1,3}(?:[, '\u00a0\u202f]\d{3})+|\d+)(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?$/;
const COMMA_NUMERAL = /^[+-]?(?:\d{1,3}(?:[. '\u00a0\u202f]\d{3})+|\d+)(?:,\d+)?(?:[eE][+-]?\d+)?$/;
const EXACT_DIGITS = 15;
export const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => 10 ** power);

/**
 * Tests whether text is a valid number if its decimal mark is a point, and if it is a comma. `1.234` is valid both
 * ways.
 */
export function readsAsNumeral(text: string): { point: boolean; comma: boolean } {
  const [point, comma] = [POINT_NUMERAL.test(text), COMMA_NUMERAL.test(text)];
  // In `0.123` or `0,123` the mark must be a decimal mark, because a thousands separator never follows a lone zero.
  const mark = point && comma ? /^[+-]?0([.,])/.exec(text)?.[1] : undefined;
  return { point: point && mark !== ',', comma: comma && mark !== '.' };
}

/**
 * Converts a numeral to plain decimal text (`1.234,5` becomes `1234.5`), or returns undefined if it is not one. An
 * ambiguous `1,234` is 1.234 if `decimalComma` is true, and otherwise 1234.
 */
export function plainNumeral(text: string, decimalComma = false): string | undefined {
  const { point, comma } = readsAsNumeral(text);
  if (comma && (decimalComma || !point)) return text.replace(/[^\d,eE-]/g, '').replace(',', '.');
  return point ? text.replace(/[^\d.eE-]/g, '') : undefined;
}

function hasDecimalComma(column: Column, row: number): boolean {
  return (column.tags[row] & (MEANING_MASK | KIND_MASK)) === (DECIMAL_COMMA | NUMERAL);
}

/**
 * Returns the number in a cell as plain decimal text, `Infinity` or `-Infinity`. Returns undefined for NaN and for a
 * cell that is not a number. A leading `~`, which marks an estimate, is dropped.
 */
export function numberText(column: Column, row: number): string | undefined {
  const kind = column.kind(row);
  if (kind !== NUMBER && kind !== NUMERAL) return undefined;
  const text = column.text(row);
  return kind === NUMBER || text.endsWith('Infinity')
    ? text
    : plainNumeral(text[0] === '~' ? text.slice(1) : text, hasDecimalComma(column, row));
}

/**
 * Returns the number in a cell as the nearest double, or NaN if it has none. Short decimals are parsed from the bytes.
 */
export function numberAt(column: Column, row: number): number {
  const kind = column.kind(row);
  if (kind !== NUMBER && kind !== NUMERAL) return Number.NaN;
  const { bytes, spans } = column;
  const end = spans[2 * row + 1];
  const negative = bytes[spans[2 * row]] === 0x2d;
  const start = spans[2 * row] + (negative ? 1 : 0);
  let digits = 0;
  let point = -1;
  let at = start;
  for (; at < end && at - start < EXACT_DIGITS; at++) {
    const digit = bytes[at] - 0x30;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (bytes[at] === 0x2e && point < 0 && !hasDecimalComma(column, row)) point = at;
    else break;
  }
  if (at < end || start >= end) return Number(numberText(column, row));
  return (negative ? -digits : digits) / POWERS_OF_TEN[point < 0 ? 0 : end - point - 1];
}

/** A finite decimal, `digits × 10^exponent`. `digits` has no leading or trailing zeros, and is empty for zero. */
export interface Decimal {
  negative: boolean;
  digits: string;
  exponent: number;
}

export function parseDecimal(plain: string): Decimal {
  const [, sign, whole, fraction = '', power = '0'] = /^(-?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/.exec(
    plain,
  ) as RegExpExecArray;
  const all = (whole + fraction).replace(/^0+/, '');
  let length = all.length;
  while (all[length - 1] === '0') length--;
  const exponent = length === 0 ? 0 : Number(power) - fraction.length + all.length - length;
  return { negative: sign === '-' && length > 0, digits: all.slice(0, length), exponent };
}
