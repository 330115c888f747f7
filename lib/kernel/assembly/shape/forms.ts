// Counts a column's cells by their form. The fallback is `Evidence.add`, in lib/value/meaning/evidence.ts, whose
// `formOf` this one must equal.
import { OPEN_PARENTHESIS, ZERO } from '../../../base/ascii';
import { DECIMAL_COMMA, KIND_MASK, MEANING_MASK, NUMBER, NUMERAL, TEXT } from '../../constants/tags';
import { atMost, byteAt, DECLINED, intAt, isDigit, setInt, setResult, splatByte, VECTOR } from '../vector';

const HASH_PRIME = 0x01000193;
const LONG_FORM = 0;
const SLOT_BITS = 12;
const MAX_TALLIES = 1 << (SLOT_BITS - 1);
/** A hash table of the addresses of the tallies. */
const slots = <i32>memory.data(4 << SLOT_BITS, 4);

/** The length of the last cell given to `formOf`, up to the end of its second run of digits. */
let valuedLength = 0;

function formOf(start: i32, end: i32): i32 {
  let hash = 0;
  valuedLength = 0;
  for (let at = start, runs = 0; at < end; ) {
    let token = byteAt(at++);
    if (isDigit(token)) {
      const first = at - 1;
      while (at < end && isDigit(byteAt(at))) at++;
      const length = at - first;
      if (runs < 2) valuedLength = at - start;
      const value = runs < 2 && length === 2 ? 10 * (token - ZERO) + byteAt(first + 1) - ZERO : 0;
      const flags = (value > 23 ? 2 : value > 12 ? 1 : 0) + (runs++ === 0 && token === ZERO ? 3 : 0);
      token = 256 + 8 * min(length, 5) + flags;
    } else if (token === OPEN_PARENTHESIS && runs > 0) at = end;
    hash = (hash + token) * HASH_PRIME;
  }
  return hash >> 1;
}

function digitsIn(bytes: v128): v128 {
  return atMost(i8x16.sub(bytes, splatByte(ZERO)), 9);
}

/**
 * True if a cell of at most two vectors differs from the last one given to `formOf` only in digits whose values do not
 * count, as timestamps usually do.
 */
function hasSameForm(start: i32, other: i32, length: i32): bool {
  let equals = 0;
  let digits = 0;
  for (let offset = 0; offset < 2 * VECTOR; offset += VECTOR) {
    const own = v128.load(start + offset);
    const others = v128.load(other + offset);
    equals |= i8x16.bitmask(i8x16.eq(own, others)) << offset;
    digits |= i8x16.bitmask(v128.and(digitsIn(own), digitsIn(others))) << offset;
  }
  return ctz(~equals) >= valuedLength && ctz(~(equals | digits)) >= length;
}

/**
 * Writes at `tallies` a hash and a count for each form among the text cells. Those longer than `maxBytes` share
 * one form. Returns the address after the last, or `DECLINED` if there are too many. The extra results
 * are the count of numbers, and whether a cell has a decimal comma.
 */
export function tallyForms(
  text: i32,
  spans: i32,
  tags: i32,
  rows: i32,

  maxBytes: i32,
  tallies: i32,
): i32 {
  memory.fill(slots, 0, 4 << SLOT_BITS);
  let to = tallies;
  let numbers = 0;
  let hasComma = false;
  let hash = 0;
  let previous = 0;
  let previousLength = -1;
  for (let row = 0; row < rows; row++) {
    const tag = byteAt(tags + row);
    const kind = tag & KIND_MASK;
    numbers += <i32>(kind === NUMBER);
    const length = intAt(spans, 2 * row + 1) - intAt(spans, 2 * row);
    if (kind !== TEXT && (kind !== NUMERAL || length === 0)) continue;
    const start = length ? text + intAt(spans, 2 * row) : tags;
    if ((tag & MEANING_MASK) === DECIMAL_COMMA) hasComma = true;
    if (length !== previousLength || !hasSameForm(start, previous, length)) {
      hash = length > maxBytes ? LONG_FORM : formOf(start, start + length);
      previous = start;
      previousLength = length > 2 * VECTOR ? -1 : length;
    }
    let slot = (hash * 0x61c88647) >>> (32 - SLOT_BITS);
    while (intAt(slots, slot) && intAt(intAt(slots, slot), 0) !== hash) slot = (slot + 1) & ((1 << SLOT_BITS) - 1);
    if (!intAt(slots, slot)) {
      if (to - tallies === 8 * MAX_TALLIES) return DECLINED;
      setInt(slots, slot, to);
      setInt(to, 0, hash);
      setInt(to, 1, 0);
      to += 8;
    }
    const tally = intAt(slots, slot);
    setInt(tally, 1, intAt(tally, 1) + 1);
  }
  setResult(0, numbers);
  setResult(1, <i32>hasComma);
  return to;
}
