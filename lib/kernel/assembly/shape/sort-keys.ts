// Makes the sort keys of simple cells: short decimals, ISO times, booleans and ASCII text. The fallback,
// lib/shape/sort/sort-key.ts, describes the key format and makes the keys of all other cells.
import { COLON, DOT, LOWER_CASE_BIT, ZERO } from '../../../base/ascii';
import {
  FALSE_CLASS,
  NUMBER_CLASS,
  SECONDS_CLASS,
  TERMINATOR,
  TEXT_CLASS,
  TRUE_CLASS,
} from '../../constants/key-classes';
import { BOOLEAN, KIND_MASK, MEANING_SHIFT, NUMBER, NUMERAL, TEXT, UNICODE } from '../../constants/tags';
import { atMost, byteAt, copy, endOfDigits, firstSetLane, intAt, setInt, splatByte, VECTOR } from '../vector';
import { decimalOf, decimalPlaces } from './decimals';
import { instantOf } from './instants';

const UPPER_A = 0x41;
const LOWER_T = 0x74;

/** Writes the 10-byte key of a number and returns the address after it. Writes nothing for NaN. */
function writeNumber(keyClass: i32, number: f64, to: i32): i32 {
  if (F64.isNaN(number)) return to;
  const bits = reinterpret<u64>(abs(number)) | ((<u64>1) << 63);
  store<u8>(to, keyClass);
  store<u64>(to + 1, bswap<u64>(number < 0 ? ~bits : bits));
  store<u8>(to + 9, 1);
  return to + 10;
}

/**
 * Writes the natural-order key of ASCII text, and returns the address after it. Letters are lower-cased, and runs of
 * digits sort by value. If that loses case or leading zeros, the original text is appended as a tie-breaker.
 */
function writeText(start: i32, end: i32, target: i32): i32 {
  let to = target;
  let isLossy = false;
  store<u8>(to++, TEXT_CLASS);
  for (let at = start; at < end; ) {
    const bytes = v128.load(at);
    const capitals = atMost(i8x16.sub(bytes, splatByte(UPPER_A)), 25);
    const letters = min(firstSetLane(atMost(i8x16.sub(bytes, splatByte(ZERO)), 9)), end - at);
    v128.store(to, v128.or(bytes, v128.and(capitals, splatByte(LOWER_CASE_BIT))));
    if (firstSetLane(capitals) < letters) isLossy = true;
    to += letters;
    at += letters;
    if (letters === VECTOR || at === end) continue;

    const isFraction = at - 4 >= start && byteAt(at - 1) === DOT && byteAt(at - 4) === COLON;
    const runEnd = min(endOfDigits(at), end);
    for (; !isFraction && byteAt(at) === ZERO && at + 1 < runEnd; at++) isLossy = true;
    store<u8>(to++, ZERO);
    if (!isFraction) store<u8>(to++, min(0xff, runEnd - at));
    to = copy(at, runEnd - at, to);
    if (isFraction) store<u8>(to++, 1);
    at = runEnd;
  }
  store<u8>(to++, TERMINATOR);
  if (isLossy) to = copy(start, end - start, to);
  store<u8>(to++, TERMINATOR);
  return to;
}

/**
 * Writes a column's keys consecutively at `keys`, and returns the address after the last. A cell that needs the
 * fallback gets an empty key. `edges`, `numbers` and `placeCounts` receive each row's key offset, numeric value and
 * decimal places.
 * `asNumbers`, `asText` and `asTimes` have a bit for each meaning under which a cell may be read as a plain number, as
 * text and as an ISO time.
 */
export function writeKeys(
  text: i32,
  spans: i32,
  tags: i32,
  rows: i32,
  asNumbers: i32,
  asText: i32,
  asTimes: i32,
  keys: i32,
  edges: i32,
  numbers: i32,
  placeCounts: i32,
): i32 {
  let to = keys;
  setInt(edges, 0, 0);
  for (let row = 0; row < rows; row++) {
    const start = text + intAt(spans, 2 * row);
    const end = text + intAt(spans, 2 * row + 1);
    const tag = byteAt(tags + row);
    const kind = tag & (KIND_MASK | UNICODE);
    const meaning = 1 << (tag >> MEANING_SHIFT);
    let number = f64.NaN;
    if (kind === TEXT && meaning & asText) {
      to = writeText(start, end, to);
    } else if (tag === BOOLEAN) {
      store<u8>(to++, byteAt(start) === LOWER_T ? TRUE_CLASS : FALSE_CLASS);
    } else if ((kind === NUMBER || kind === NUMERAL) && meaning & asNumbers && start < end) {
      number = decimalOf(start, end);
      to = writeNumber(NUMBER_CLASS, number, to);
    } else if (kind === TEXT && meaning & asTimes && start < end) {
      number = instantOf(start, end);
      to = writeNumber(SECONDS_CLASS, number, to);
    }
    store<f64>(numbers + 8 * row, number);
    store<u8>(placeCounts + row, decimalPlaces);
    setInt(edges, row + 1, to - keys);
  }
  return to;
}
