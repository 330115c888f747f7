// A sort key is a byte string that sorts in the same order as the value it encodes, so sorting and merging only compare
// bytes. No key is a prefix of another, so keys can be concatenated for several columns, and inverted for descending
// order. The first byte is the value's class: number, text, null and so on.
import { COLON, DOT, isDigit, LOWER_CASE_BIT, ZERO } from '../../base/ascii.js';
import { type ByteWriter, isPrintableAscii } from '../../batch/bytes.js';
import { type Column, KIND_MASK, MEANING_SHIFT, NESTED, NUMBER, TEXT, UNICODE } from '../../batch/column.js';
import {
  CODE_CLASS,
  FALSE_CLASS,
  NESTED_CLASS,
  NULL_CLASS,
  NUMBER_CLASS,
  SECONDS_CLASS,
  TERMINATOR,
  TEXT_CLASS,
  TRUE_CLASS,
} from '../../kernel/constants/key-classes.js';
import type { Keys, MeaningMasks } from '../../kernel/jobs/keys.js';
import { withoutAccents } from '../../text/accents.js';
import {
  Amount,
  type CellValue,
  cellValueAt,
  doubleOf,
  isExactDouble,
  isQuantity,
  scaleOf,
} from '../../value/meaning/cell-value.js';
import { MEANINGS, type Meaning, meaningAt } from '../../value/meaning/meaning.js';
import { withScalarsUnwrapped } from '../../value/meaning/wrapped-scalars.js';
import { parseDecimal } from '../../value/number/numbers.js';
import { remarksIn } from '../../value/number/units.js';

const EXPONENT_BIAS = 2 ** 31;

const bitsOf = (...meanings: (Meaning | undefined)[]): number =>
  meanings.reduce((bits, meaning) => bits | (1 << ((meaning?.mark ?? 0) >> MEANING_SHIFT)), 0);

/**
 * Three bit masks of meanings: those under which the kernel may read a cell as a plain number, as ordinary text, and as
 * an ISO time. `undefined` stands for a cell without a meaning.
 */
export const KERNEL_MEANING_MASKS: MeaningMasks = [
  bitsOf(undefined, MEANINGS.point, MEANINGS.quotedPoint, MEANINGS.thousandths),
  bitsOf(undefined, MEANINGS.text),
  bitsOf(MEANINGS.time, MEANINGS.zonedTime),
];

function invert({ bytes }: ByteWriter, from: number, to: number): void {
  for (let at = from; at < to; at++) bytes[at] ^= 0xff;
}

/** Writes the tie-breaker for decimals that round to the same double: the sign, the exponent, then all the digits. */
function writeDigits(out: ByteWriter, text: string): void {
  const { negative, digits, exponent } = parseDecimal(text);
  out.reserve(5);
  out.bytes[out.length++] = digits === '' ? 1 : negative ? 0 : 2;
  const start = out.length;
  out.view.setUint32(start, Math.max(0, Math.min(2 ** 32 - 1, EXPONENT_BIAS + exponent + digits.length)));
  out.length += 4;
  out.text(digits);
  out.byte(TERMINATOR);
  if (negative) invert(out, start, out.length);
}

/**
 * Writes a number's key: the nearest double, then a byte that says whether the exact decimal is below (0), equal to (1)
 * or above (2) that double's shortest decimal form. Only if it differs, as a 20-digit ID may, do its digits follow.
 */
function writeNumber(out: ByteWriter, value: number | Amount): void {
  const number = doubleOf(value);
  out.reserve(10);
  out.bytes[out.length] = scaleOf(value) === 'number' ? NUMBER_CLASS : SECONDS_CLASS;
  out.view.setFloat64(out.length + 1, Math.abs(number));
  out.bytes[out.length + 1] |= 0x80;
  if (number < 0) invert(out, out.length + 1, out.length + 9);
  out.length += 10;
  const side = out.length - 1;
  out.bytes[side] = 1;
  const text = typeof value === 'number' || isExactDouble(number, value.plain.length) ? undefined : value.plain;
  if (text === undefined || text === `${number}`) return;

  writeDigits(out, text);
  const end = out.length;
  if (Number.isFinite(number)) writeDigits(out, `${number}`);
  const order = Number.isFinite(number)
    ? out.bytes.compare(out.bytes, end, out.length, side + 1, end)
    : -Math.sign(number);
  out.bytes[side] = 1 + order;
  out.length = order === 0 ? side + 1 : end;
}

/**
 * Writes text in natural order: ASCII letters in lower case, and each run of digits prefixed with its length, so that
 * `a2` sorts before `a10`. Returns true if that discarded information, namely upper case or leading zeros.
 */
function writeNatural(out: ByteWriter, bytes: Uint8Array, start: number, end: number): boolean {
  out.reserve(3 * (end - start) + 1);
  const key = out.bytes;
  let to = out.length;
  let lossy = false;
  for (let at = start; at < end; ) {
    const byte = bytes[at];
    if (!isDigit(byte)) {
      const isUpper = byte >= 0x41 && byte <= 0x5a;
      lossy ||= isUpper;
      key[to++] = isUpper ? byte | LOWER_CASE_BIT : byte || 1;
      at++;
      continue;
    }
    // The digits after `:59.` are a fraction of a second, so `.5` must sort after `.25`. They get no length byte.
    const isFraction = at - 4 >= start && bytes[at - 1] === DOT && bytes[at - 4] === COLON;
    let runEnd = at;
    while (runEnd < end && isDigit(bytes[runEnd])) runEnd++;
    for (; !isFraction && bytes[at] === ZERO && at + 1 < runEnd; at++) lossy = true;
    key[to++] = ZERO;
    if (!isFraction) key[to++] = Math.min(0xff, runEnd - at);
    while (at < runEnd) key[to++] = bytes[at++];
    if (isFraction) key[to++] = 1;
  }
  key[to++] = TERMINATOR;
  out.length = to;
  return lossy;
}

function writeText(out: ByteWriter, bytes: Buffer, start: number, end: number, tag: number): void {
  out.byte((tag & KIND_MASK) === NESTED ? NESTED_CLASS : TEXT_CLASS);
  const folded =
    tag & UNICODE && !isPrintableAscii(bytes, start, end)
      ? Buffer.from(withoutAccents(bytes.toString('utf8', start, end)).toLowerCase())
      : undefined;
  const lossy = folded ? writeNatural(out, folded, 0, folded.length) : writeNatural(out, bytes, start, end);
  // Append the original bytes, so that texts that differ only in case, accents or leading zeros get different keys.
  if (lossy || folded) {
    out.reserve(end - start);
    for (let at = start; at < end; at++) out.bytes[out.length++] = bytes[at] || 1;
  }
  out.byte(TERMINATOR);
}

export function writeTextKey(out: ByteWriter, text: string): void {
  const bytes = Buffer.from(text);
  writeText(out, bytes, 0, bytes.length, TEXT | UNICODE);
}

/**
 * Like `cellValueAt`, but returns `''` for a nested cell, and for any text without a meaning. The key of such a cell is
 * built from its bytes, so decoding it to a string would be wasted.
 */
export function sortValueAt(column: Column, row: number): CellValue {
  return (column.tags[row] & ~UNICODE) === TEXT || column.kind(row) === NESTED ? '' : cellValueAt(column, row);
}

/** Writes the ascending sort key of a cell that is not null. `value` is from `sortValueAt` or `cellValueAt`. */
export function writeKeyOf(out: ByteWriter, value: NonNullable<CellValue>, column: Column, row: number): void {
  if (typeof value === 'boolean') out.byte(value ? TRUE_CLASS : FALSE_CLASS);
  else if (typeof value !== 'string') writeNumber(out, value);
  else writeText(out, column.bytes, column.spans[2 * row], column.spans[2 * row + 1], column.tags[row]);
}

/**
 * Writes a cell's sort key. The ascending order is: booleans, numbers, durations or times, text in natural order,
 * nested values. Nulls come last in both directions. `kernelKeys` holds the keys that the kernel has already built; a
 * row whose key there is empty is encoded here.
 */
export function writeSortKey(
  out: ByteWriter,
  column: Column | undefined,
  row: number,
  descending = false,
  kernelKeys?: Keys,
): void {
  const start = out.length;
  if (kernelKeys) out.copy(kernelKeys.bytes, kernelKeys.edges[row], kernelKeys.edges[row + 1]);
  if (out.length === start) {
    const cells = column?.kind(row) === NESTED ? withScalarsUnwrapped(column) : column;
    const value = cells ? sortValueAt(cells, row) : null;
    if (!cells || value === null) {
      out.byte(NULL_CLASS);
      return;
    }
    writeKeyOf(out, value, cells, row);
  }
  if (descending) invert(out, start, out.length);
}

/**
 * True if a numeric cell's text carries more than its value, so that it must be grouped by its text. That applies to
 * codes (`007`, `12E3`, or any numeral in a column without a meaning), and to amounts with a currency or a remark.
 */
function isGroupedByText(column: Column, row: number): boolean {
  const meaning = meaningAt(column, row);
  if (column.kind(row) === NUMBER || meaning === MEANINGS.size) return false;
  return !meaning || /^0\d|[^-+\d.,' ]/.test(column.text(row));
}

/**
 * Writes a key for grouping and distinct counts, which is equal for two cells only if they are the same value. Unlike
 * in a sort key, `0042` and `42` differ, as do `N/A` and `none`, and values with different remarks.
 */
export function writeIdentity(out: ByteWriter, value: CellValue, column: Column | undefined, row: number): void {
  if (!column || (value === null && (column.kind(row) !== TEXT || column.text(row).trim() === ''))) {
    out.byte(NULL_CLASS);
    return;
  }
  const { bytes, spans } = column;
  const [start, end] = [spans[2 * row], spans[2 * row + 1]];
  const isNested = column.kind(row) === NESTED;
  const isCode = !isNested && isQuantity(value) && scaleOf(value) === 'number' && isGroupedByText(column, row);
  if (value !== null && typeof value !== 'string' && !isCode && !isNested) {
    writeKeyOf(out, value, column, row);
    if (value instanceof Amount && value.text) out.text(remarksIn(value.text));
    out.byte(NULL_CLASS);
    return;
  }
  out.byte(isCode ? CODE_CLASS : isNested ? NESTED_CLASS : TEXT_CLASS);
  out.copy(bytes, start, end);
  // 0xff never occurs in UTF-8, so it safely terminates the text.
  out.byte(NULL_CLASS);
}
