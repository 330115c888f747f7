// Parses short decimals. The fallback is `numberAt`, in lib/value/number/numbers.ts.
import { DOT, MINUS, ZERO } from '../../../base/ascii';
import { KIND_MASK, MEANING_SHIFT, NUMBER, NUMERAL, UNICODE } from '../../constants/tags';
import { atMost, byteAt, equal, intAt, powerOfTen, splatByte, VECTOR } from '../vector';

/** Different decimals of up to this many characters always convert to different doubles. */
const MAX_EXACT_LENGTH = 15;

/** The number of digits after the point in the decimal that `decimalOf` last parsed. */
export let decimalPlaces = 0;

/** Returns the number that 16 digits spell, by adding neighbours in pairs, then in fours, then in eights. */
function valueOfDigits(digits: v128): f64 {
  const firsts = v128.and(digits, i16x8.splat(0xff));
  const pairs = i16x8.add(i16x8.mul(firsts, i16x8.splat(10)), i16x8.shr_u(digits, 8));
  const fours = i32x4.dot_i16x8_s(pairs, i16x8(100, 1, 100, 1, 100, 1, 100, 1));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), i16x8(10000, 1, 10000, 1, 0, 0, 0, 0));
  return <f64>i32x4.extract_lane(eights, 0) * 1e8 + <f64>i32x4.extract_lane(eights, 1);
}

/**
 * Parses a plain decimal such as `-12.5`. Returns NaN if the cell needs the fallback: it has another form, is too long
 * for a double to identify it, or is a zero written with five or more characters.
 */
export function decimalOf(start: i32, end: i32): f64 {
  const first = start + <i32>(byteAt(start) === MINUS);
  const length = end - first;
  if (end - start > MAX_EXACT_LENGTH || length <= 0) return f64.NaN;
  const bytes = v128.load(first);
  const digits = i8x16.sub(bytes, splatByte(ZERO));
  const inCell = (1 << length) - 1;
  const points = i8x16.bitmask(equal(bytes, DOT)) & inCell;
  const others = ~(i8x16.bitmask(atMost(digits, 9)) | points) & inCell;
  if (others | (points & (points - 1))) return f64.NaN;

  // Move the digits to the end of the vector, leaving out the point. A lane whose index is negative becomes zero.
  const point = ctz(points | (1 << length));
  const count = length - <i32>(points !== 0);
  const places = i8x16.add(i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15), splatByte(count - VECTOR));
  const value = valueOfDigits(i8x16.swizzle(digits, i8x16.sub(places, i8x16.ge_s(places, splatByte(point)))));
  decimalPlaces = count - point;
  if (value === 0 && end - start >= 5) return f64.NaN;
  return (first > start ? 0 - value : value) / powerOfTen(decimalPlaces);
}

/**
 * Writes each row's number, and its count of decimal places. The number is NaN for a cell that needs the fallback.
 * `meanings` has a bit for each meaning under which a cell is a plain number.
 */
export function parseNumbers(
  text: i32,
  spans: i32,
  tags: i32,
  rows: i32,
  meanings: i32,
  numbers: i32,
  placeCounts: i32,
): void {
  for (let row = 0; row < rows; row++) {
    const tag = byteAt(tags + row);
    const kind = tag & (KIND_MASK | UNICODE);
    const start = intAt(spans, 2 * row);
    const end = intAt(spans, 2 * row + 1);
    const isPlain = (kind === NUMBER || kind === NUMERAL) && (1 << (tag >> MEANING_SHIFT)) & meanings && start < end;
    store<f64>(numbers + 8 * row, isPlain ? decimalOf(text + start, text + end) : f64.NaN);
    store<u8>(placeCounts + row, decimalPlaces);
  }
}
