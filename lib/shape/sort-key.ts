import { COLON, DOT, isDigit, LOWER_CASE, ZERO } from '../base/ascii.js';
import type { ByteWriter } from '../batch/bytes.js';
import { BOOLEAN, type Column, isNumeric, NESTED, NULL, UNICODE } from '../batch/column.js';
import { withoutAccents } from '../text/fold.js';
import { mayBeDuration, nanosecondsOf } from '../value/duration.js';
import { numberAt, numberText, parseDecimal } from '../value/numbers.js';

/**
 * A sort key is bytes whose order is the order of the values, so sorting and merging compare only bytes. No key is the
 * start of another, which lets keys be joined, and be inverted for descending order. The first byte is the class.
 */
const FALSE = 1;
const TRUE = 2;
const NUMBER_CLASS = 3;
const DURATION_CLASS = 4;
const TEXT_CLASS = 5;
const NESTED_CLASS = 6;
const NULL_CLASS = 0xff;
const END = 0;
const EXPONENT_BIAS = 2 ** 31;
/** A double tells apart all decimals of up to this many characters. */
const EXACT_LENGTH = 15;
const SMALLEST_NORMAL = 2 ** -1022;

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
function writeNumber(out: ByteWriter, number: number, column: Column, row: number): void {
  out.reserve(10);
  out.bytes[out.length] = NUMBER_CLASS;
  out.view.setFloat64(out.length + 1, Math.abs(number));
  out.bytes[out.length + 1] |= 0x80;
  if (number < 0) invert(out, out.length + 1, out.length + 9);
  out.length += 10;
  const side = out.length - 1;
  out.bytes[side] = 1;
  const short = column.spans[2 * row + 1] - column.spans[2 * row] <= EXACT_LENGTH;
  const text =
    short && Number.isFinite(number) && Math.abs(number) >= SMALLEST_NORMAL ? undefined : numberText(column, row);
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

function writeText(out: ByteWriter, column: Column, row: number): void {
  const { bytes, spans } = column;
  const [start, end] = [spans[2 * row], spans[2 * row + 1]];
  const duration = mayBeDuration(bytes[start], bytes[start + 1]) ? nanosecondsOf(column.text(row)) : undefined;
  if (duration !== undefined) {
    out.byte(DURATION_CLASS);
    writeDigits(out, `${duration}`);
  }
  out.byte(column.kind(row) === NESTED ? NESTED_CLASS : TEXT_CLASS);
  const folded = column.tags[row] & UNICODE ? Buffer.from(withoutAccents(column.text(row)).toLowerCase()) : undefined;
  const lossy = folded ? writeNatural(out, folded, 0, folded.length) : writeNatural(out, bytes, start, end);
  // Texts that differ only in case, accents or leading zeros are still kept apart.
  if (lossy || folded) {
    out.reserve(end - start);
    for (let at = start; at < end; at++) out.bytes[out.length++] = bytes[at] || 1;
  }
  out.byte(END);
}

/** Booleans, numbers by value, durations by length, text in natural order, nested values; and nulls last in either direction. */
export function writeSortKey(out: ByteWriter, column: Column | undefined, row: number, descending = false): void {
  const kind = column?.kind(row) ?? NULL;
  const number = column && isNumeric(kind) ? numberAt(column, row) : 0;
  if (!column || kind <= NULL || Number.isNaN(number)) {
    out.byte(NULL_CLASS);
    return;
  }
  const start = out.length;
  if (kind === BOOLEAN) out.byte(column.bytes[column.spans[2 * row]] === 0x74 ? TRUE : FALSE);
  else if (isNumeric(kind)) writeNumber(out, number, column, row);
  else writeText(out, column, row);
  if (descending) invert(out, start, out.length);
}
