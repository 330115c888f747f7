// The cells of formats without types.
import { COMMA, CR, DOT, LF, LOWER_CASE, LOWER_E, MINUS, PLUS, SPACE } from '../../../base/ascii';
import { NUMERAL, TEXT, UNICODE } from '../../constants/tags';
import { ask } from '../host';
import { byteAt, endOfDigits, equal, isDigit, unprintable, VECTOR } from '../vector';

const APOSTROPHE = 0x27;
const LONGEST_PLAIN_NUMERAL = 64;

/** `UNICODE` if the last field was more than printable ASCII, else zero. */
export let fieldFlag = 0;

/** The first `closer`, line end or zero from `start` on. */
export function endOfField(start: i32, closer: i32): i32 {
  let odd = 0;
  let at = start - VECTOR;
  while (true) {
    at += VECTOR;
    const bytes = v128.load(at);
    const lineEnds = v128.or(v128.or(equal(bytes, LF), equal(bytes, CR)), equal(bytes, 0));
    const stops = i8x16.bitmask(v128.or(equal(bytes, closer), lineEnds));
    odd |= i8x16.bitmask(unprintable(bytes)) & ~stops & (stops - 1);
    if (!stops) continue;
    fieldFlag = odd ? UNICODE : 0;
    return at + ctz(stops);
  }
}

function mayBeInNumeral(byte: i32): bool {
  const isMark = byte === DOT || byte === COMMA || byte === SPACE || byte === APOSTROPHE;
  return isDigit(byte) || isMark || (byte | LOWER_CASE) === LOWER_E || byte >= 0x80;
}

function kindOfUnusual(start: i32, from: i32, end: i32, hasDecimalComma: bool): i32 {
  for (let at = from; at < end; at++) {
    const byte = byteAt(at);
    const isSignOfPower = (byte === MINUS || byte === PLUS) && (byteAt(at - 1) | LOWER_CASE) === LOWER_E;
    if (!mayBeInNumeral(byte) && !isSignOfPower) return TEXT;
  }
  return ask(start, end, <i32>hasDecimalComma);
}

/** Knows `-12.5` and plain text, and asks `kindOfText` in lib/value/number/numerals.ts about what lies between. */
export function kindOf(start: i32, end: i32, hasDecimalComma: bool): i32 {
  if (start === end) return NUMERAL;
  const first = start + <i32>(byteAt(start) === MINUS || byteAt(start) === PLUS);
  if (!isDigit(byteAt(first))) return byteAt(first) === DOT ? kindOfUnusual(start, first, end, hasDecimalComma) : TEXT;
  let at = endOfDigits(first);
  if (at < end && byteAt(at) === DOT && isDigit(byteAt(at + 1))) at = endOfDigits(at + 1);
  if (at === end && end - start <= LONGEST_PLAIN_NUMERAL) return NUMERAL;
  return kindOfUnusual(start, at, end, hasDecimalComma);
}
