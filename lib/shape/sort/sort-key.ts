// A sort key is bytes whose order is the order of the values, so sorting and merging compare only bytes. No key is the
// start of another, which lets keys be joined, and be inverted for descending order. The first byte is the class.
import { COLON, DOT, isDigit, LOWER_CASE, ZERO } from '../../base/ascii.js';
import type { ByteWriter } from '../../batch/bytes.js';
import { isPrintableAscii } from '../../batch/bytes.js';
import { type Column, KIND_MASK, MEANING_SHIFT, NESTED, NUMBER, TEXT, UNICODE } from '../../batch/column.js';
import {
  CODE,
  END,
  FALSE,
  NESTED_CLASS,
  NULL_CLASS,
  NUMBER_CLASS,
  SECONDS_CLASS,
  TEXT_CLASS,
  TRUE,
} from '../../kernel/constants/key-classes.js';
import type { Keys, Readings } from '../../kernel/jobs/keys.js';
import { withoutAccents } from '../../text/fold.js';
import type { Amount, CellValue } from '../../value/meaning/cell-value.js';
import { cellValueAt, doubleOf, isExactDouble, isQuantity, scaleOf } from '../../value/meaning/cell-value.js';
import { MEANINGS, type Meaning, meaningAt } from '../../value/meaning/meaning.js';
import { parseDecimal } from '../../value/number/numbers.js';

const EXPONENT_BIAS = 2 ** 31;

const bitsOf = (...meanings: (Meaning | undefined)[]): number =>
  meanings.reduce((bits, meaning) => bits | (1 << ((meaning?.mark ?? 0) >> MEANING_SHIFT)), 0);

/** The meanings under which the kernel may read a cell as a plain number, as mere text, and as an ISO time. */
export const READINGS: Readings = [
  bitsOf(undefined, MEANINGS.point, MEANINGS.quotedPoint),
  bitsOf(undefined, MEANINGS.text),
  bitsOf(MEANINGS.time, MEANINGS.zonedTime),
];

function invert({ bytes }: ByteWriter, from: number, to: number): void {
  for (let at = from; at < to; at++) bytes[at] ^= 0xff;
}

/** What orders decimals that round to the same double: the place of the first digit, then the digits. */
function writeDigits(out: ByteWriter, text: string): void {
  const { negative, digits, exponent } = parseDecimal(text);
  out.reserve(5);
  out.bytes[out.length++] = digits === '' ? 1 : negative ? 0 : 2;
  const start = out.length;
  out.view.setUint32(start, Math.max(0, Math.min(2 ** 32 - 1, EXPONENT_BIAS + exponent + digits.length)));
  out.length += 4;
  out.text(digits);
  out.byte(END);
  if (negative) invert(out, start, out.length);
}

/**
 * The nearest double, and a byte that says whether the decimal is below, at or above that double's shortest spelling.
 * Only one that is not at it, such as a 20-digit ID, needs its digits too.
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

/** Lower case, and each run of digits by its value: its length first. Returns whether that lost any difference. */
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
      key[to++] = isUpper ? byte | LOWER_CASE : byte || 1;
      at++;
      continue;
    }
    // The digits after `:59.` are a fraction of a second, where `5` is more than `25`.
    const isFraction = at - 4 >= start && bytes[at - 1] === DOT && bytes[at - 4] === COLON;
    let runEnd = at;
    while (runEnd < end && isDigit(bytes[runEnd])) runEnd++;
    for (; !isFraction && bytes[at] === ZERO && at + 1 < runEnd; at++) lossy = true;
    key[to++] = ZERO;
    if (!isFraction) key[to++] = Math.min(0xff, runEnd - at);
    while (at < runEnd) key[to++] = bytes[at++];
    if (isFraction) key[to++] = 1;
  }
  key[to++] = END;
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
  // Texts that differ only in case, accents or leading zeros are still kept apart.
  if (lossy || folded) {
    out.reserve(end - start);
    for (let at = start; at < end; at++) out.bytes[out.length++] = bytes[at] || 1;
  }
  out.byte(END);
}

export function writeTextKey(out: ByteWriter, text: string): void {
  const bytes = Buffer.from(text);
  writeText(out, bytes, 0, bytes.length, TEXT | UNICODE);
}

/** As `cellValueAt`, but any text with no meaning is `''`: its key is made from its bytes, and needs no string. */
export function orderedBy(column: Column, row: number): CellValue {
  return (column.tags[row] & ~UNICODE) === TEXT ? '' : cellValueAt(column, row);
}

/** The key of a cell, given what it stands for. */
export function writeKeyOf(out: ByteWriter, value: NonNullable<CellValue>, column: Column, row: number): void {
  if (typeof value === 'boolean') out.byte(value ? TRUE : FALSE);
  else if (typeof value !== 'string') writeNumber(out, value);
  else writeText(out, column.bytes, column.spans[2 * row], column.spans[2 * row + 1], column.tags[row]);
}

/** Booleans, numbers, durations, times, text in natural order, nested values; and nulls last in either direction. */
export function writeSortKey(
  out: ByteWriter,
  column: Column | undefined,
  row: number,
  descending = false,
  made?: Keys,
): void {
  const start = out.length;
  if (made) out.copy(made.bytes, made.edges[row], made.edges[row + 1]);
  if (out.length === start) {
    const value = column ? orderedBy(column, row) : null;
    if (!column || value === null) {
      out.byte(NULL_CLASS);
      return;
    }
    writeKeyOf(out, value, column, row);
  }
  if (descending) invert(out, start, out.length);
}

/** As a code does (`007`, `12E3`, or any numeral among text), and an amount with a currency or a remark. */
function saysMoreThanItsNumber(column: Column, row: number): boolean {
  const meaning = meaningAt(column, row);
  if (column.kind(row) === NUMBER || meaning === MEANINGS.size) return false;
  return !meaning || /^0\d|[^-+\d.,' ]/.test(column.text(row));
}

/** Bytes that are the same for two cells only if their values are. `0042` and `42` are two, though they sort as one. */
export function writeIdentity(out: ByteWriter, value: CellValue, column: Column | undefined, row: number): void {
  if (!column || value === null) {
    out.byte(NULL_CLASS);
    return;
  }
  const { bytes, spans } = column;
  const [start, end] = [spans[2 * row], spans[2 * row + 1]];
  const isCode = isQuantity(value) && scaleOf(value) === 'number' && saysMoreThanItsNumber(column, row);
  if (typeof value !== 'string' && !isCode) {
    writeKeyOf(out, value, column, row);
    return;
  }
  out.byte(isCode ? CODE : column.kind(row) === NESTED ? NESTED_CLASS : TEXT_CLASS);
  out.copy(bytes, start, end);
  // No byte of UTF-8.
  out.byte(NULL_CLASS);
}
