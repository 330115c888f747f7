// Finds the end and the kind of a field in formats without types, such as CSV and logfmt.
import { COMMA, CR, DOT, LF, LOWER_CASE_BIT, LOWER_E, MINUS, PLUS, SPACE } from '../../../base/ascii';
import { NUMERAL, TEXT, UNICODE } from '../../constants/tags';
import { ask } from '../host';
import { byteAt, endOfDigits, equal, isDigit, unprintable, VECTOR } from '../vector';

const APOSTROPHE = 0x27;
const MAX_PLAIN_NUMERAL_BYTES = 64;

/** `UNICODE` if the field that `endOfField` last scanned had bytes other than printable ASCII, otherwise zero. */
export let fieldUnicodeFlag = 0;

/** Returns the address of the first `closer`, CR, LF or zero byte from `start` on. Also sets `fieldUnicodeFlag`. */
export function endOfField(start: i32, closer: i32): i32 {
  let unprintableBits = 0;
  let at = start - VECTOR;
  while (true) {
    at += VECTOR;
    const bytes = v128.load(at);
    const lineEnds = v128.or(v128.or(equal(bytes, LF), equal(bytes, CR)), equal(bytes, 0));
    const stops = i8x16.bitmask(v128.or(equal(bytes, closer), lineEnds));
    unprintableBits |= i8x16.bitmask(unprintable(bytes)) & ~stops & (stops - 1);
    if (!stops) continue;
    fieldUnicodeFlag = unprintableBits ? UNICODE : 0;
    return at + ctz(stops);
  }
}

function mayBeInNumeral(byte: i32): bool {
  const isMark = byte === DOT || byte === COMMA || byte === SPACE || byte === APOSTROPHE;
  return isDigit(byte) || isMark || (byte | LOWER_CASE_BIT) === LOWER_E || byte >= 0x80;
}

/** Returns `TEXT` if a byte from `from` on rules out a numeral. Otherwise asks the TypeScript side for the kind. */
function kindOfUnusual(start: i32, from: i32, end: i32, hasDecimalComma: bool): i32 {
  for (let at = from; at < end; at++) {
    const byte = byteAt(at);
    const isExponentSign = (byte === MINUS || byte === PLUS) && (byteAt(at - 1) | LOWER_CASE_BIT) === LOWER_E;
    if (!mayBeInNumeral(byte) && !isExponentSign) return TEXT;
  }
  return ask(start, end, <i32>hasDecimalComma);
}

/**
 * Returns a field's kind, `NUMERAL` or `TEXT`. Plain numbers such as `-12.5` and obvious text are decided here.
 * Anything else, such as `1,234.5`, is passed to `kindOfText` in lib/value/number/numerals.ts.
 */
export function kindOf(start: i32, end: i32, hasDecimalComma: bool): i32 {
  if (start === end) return NUMERAL;
  const first = start + <i32>(byteAt(start) === MINUS || byteAt(start) === PLUS);
  if (!isDigit(byteAt(first))) return byteAt(first) === DOT ? kindOfUnusual(start, first, end, hasDecimalComma) : TEXT;
  let at = endOfDigits(first);
  if (at < end && byteAt(at) === DOT && isDigit(byteAt(at + 1))) at = endOfDigits(at + 1);
  if (at === end && end - start <= MAX_PLAIN_NUMERAL_BYTES) return NUMERAL;
  return kindOfUnusual(start, at, end, hasDecimalComma);
}
