// Strict JSON values. Each function returns the address after what it scanned, or DECLINED.
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  CR,
  DOT,
  LF,
  LOWER_CASE,
  LOWER_E,
  LOWER_U,
  MINUS,
  OPEN_BRACE,
  OPEN_BRACKET,
  PLUS,
  QUOTE,
  SLASH,
  SPACE,
  ZERO,
} from '../../../base/ascii';
import { BOOLEAN, NESTED, NULL, NUMBER, RESPELL, REWRITE, TEXT, UNICODE } from '../../constants/tags';
import { atMost, byteAt, DECLINED, endOfDigits, equal, isBlank, isDigit, repeated, VECTOR } from '../vector';

/** The open levels of a nested value are the bits of one word. */
const DEEPEST = 62;
const TRUE_WORD = 0x65757274;
const FALS_WORD = 0x736c6166;
const NULL_WORD = 0x6c6c756e;

/** The kind and flags of the last value. */
export let tag = 0;
/** Counts the line ends passed. */
export let lineEnds = 0;

export function setLineEnds(count: i32): void {
  lineEnds = count;
}

export function endOfSpace(start: i32): i32 {
  let at = start;
  for (let byte = byteAt(at); byte <= SPACE; byte = byteAt(++at)) {
    if (byte === LF) lineEnds++;
    else if (!isBlank(byte) && (byte !== CR || byteAt(at + 1) !== LF)) break;
  }
  return at;
}

/** What the letter of an escape such as `\n` stands for, or zero. */
export function escapedBy(letter: i32): i32 {
  if (letter === QUOTE || letter === BACKSLASH || letter === SLASH) return letter;
  if (letter === 0x6e) return LF;
  if (letter === 0x74) return 0x09;
  if (letter === 0x72) return CR;
  return letter === 0x62 ? 0x08 : letter === 0x66 ? 0x0c : 0;
}

/** Four hex digits, or a negative number. */
export function hexUnit(start: i32): i32 {
  let unit = 0;
  for (let at = start; at < start + 4; at++) {
    const letter = (byteAt(at) | LOWER_CASE) - 0x61;
    if (isDigit(byteAt(at))) unit = 16 * unit + byteAt(at) - ZERO;
    else if (<u32>letter < 6) unit = 16 * unit + 10 + letter;
    else return -1;
  }
  return unit;
}

/** A bit for each quote, backslash and control character. With one bit flipped, a quote is next to the controls. */
function stopsOf(bytes: v128): i32 {
  return i8x16.bitmask(v128.or(atMost(v128.xor(bytes, repeated(QUOTE ^ SPACE)), SPACE), equal(bytes, BACKSLASH)));
}

/** A bit for each byte from DEL up. */
function highsOf(bytes: v128): i32 {
  return i8x16.bitmask(i8x16.add_sat_u(bytes, repeated(1)));
}

export function endOfString(quote: i32): i32 {
  let flags = TEXT;
  let at = quote + 1;
  while (true) {
    const first = v128.load(at);
    const second = v128.load(at, VECTOR);
    const stops = stopsOf(first) | (stopsOf(second) << VECTOR);
    if ((highsOf(first) | (highsOf(second) << VECTOR)) & ~stops & (stops - 1)) flags |= UNICODE;
    at += ctz(stops);
    if (!stops) continue;
    if (byteAt(at) === QUOTE) break;
    const letter = byteAt(at + 1);
    if (byteAt(at) !== BACKSLASH || (letter === LOWER_U ? hexUnit(at + 2) < 0 : !escapedBy(letter))) return DECLINED;
    flags |= letter === LOWER_U || letter === SLASH ? REWRITE | RESPELL : REWRITE;
    at += 2;
  }
  tag = flags;
  return at + 1;
}

function endOfAnyNumber(start: i32): i32 {
  const first = start + <i32>(byteAt(start) === MINUS);
  let at = endOfDigits(first);
  if (at === first || (byteAt(first) === ZERO && at > first + 1)) return DECLINED;
  if (byteAt(at) === DOT && isDigit(byteAt(at + 1))) at = endOfDigits(at + 1);
  if ((byteAt(at) | LOWER_CASE) !== LOWER_E) return at;
  const power = at + 1 + <i32>(byteAt(at + 1) === PLUS || byteAt(at + 1) === MINUS);
  at = endOfDigits(power);
  return at === power ? DECLINED : at;
}

/** Most numbers are a few digits with at most one point among them, and the masks of one vector tell that. */
function endOfNumber(start: i32): i32 {
  const bytes = v128.load(start);
  const digits = i8x16.bitmask(atMost(i8x16.sub(bytes, repeated(ZERO)), 9));
  const firstOther = ~digits & (digits + 1);
  const point = i8x16.bitmask(equal(bytes, DOT)) & firstOther & (digits >> 1);
  const length = ctz(~(digits | point));
  const startsWell = digits & 1 & ~((digits >> 1) & <i32>(byteAt(start) === ZERO));
  if (startsWell && length < VECTOR - 1 && (byteAt(start + length) | LOWER_CASE) !== LOWER_E) return start + length;
  return endOfAnyNumber(start);
}

/** A number, a boolean or null. What follows is for the caller to check: `1.` and `truest` end early, where no comma is. */
export function endOfLiteral(at: i32): i32 {
  if (byteAt(at) < COLON) {
    tag = NUMBER;
    return endOfNumber(at);
  }
  const word = load<i32>(at);
  const isFalse = <i32>(word === FALS_WORD) & <i32>(byteAt(at + 4) === LOWER_E);
  tag = word === NULL_WORD ? NULL : BOOLEAN;
  return isFalse | <i32>(word === TRUE_WORD) | <i32>(word === NULL_WORD) ? at + 4 + isFalse : DECLINED;
}

export function isOpener(byte: i32): bool {
  return (byte | LOWER_CASE) === (OPEN_BRACKET | LOWER_CASE);
}

let nestedFlags = 0;

function nextToken(at: i32): i32 {
  if (byteAt(at) > SPACE) return at;
  nestedFlags |= RESPELL;
  return endOfSpace(at);
}

/** The start of the value that has the key at `at`. */
function afterKey(at: i32): i32 {
  const end = byteAt(at) === QUOTE ? endOfString(at) : DECLINED;
  if (end === DECLINED) return DECLINED;
  nestedFlags |= tag;
  const colon = nextToken(end);
  return byteAt(colon) === COLON ? nextToken(colon + 1) : DECLINED;
}

function closerOf(levels: u64): i32 {
  return levels & 1 ? CLOSE_BRACE : CLOSE_BRACKET;
}

export function endOfNested(start: i32): i32 {
  // After a leading one, a bit for each open level, which is set for an object.
  let levels: u64 = 1;
  nestedFlags = 0;
  for (let at = start; at !== DECLINED; at = levels & 1 ? afterKey(at) : at) {
    if (isOpener(byteAt(at))) {
      if (levels >> DEEPEST) break;
      levels = (levels << 1) | <u64>(byteAt(at) === OPEN_BRACE);
      at = nextToken(at + 1);
      if (byteAt(at) !== closerOf(levels)) continue;
    } else {
      at = byteAt(at) === QUOTE ? endOfString(at) : endOfLiteral(at);
      if (at === DECLINED) break;
      nestedFlags |= tag;
      at = nextToken(at);
    }
    for (; byteAt(at) === closerOf(levels); at = nextToken(at + 1)) {
      levels >>= 1;
      if (levels > 1) continue;
      tag = NESTED | (nestedFlags & UNICODE) | (nestedFlags & RESPELL ? REWRITE : 0);
      return at + 1;
    }
    if (byteAt(at) !== COMMA) break;
    at = nextToken(at + 1);
  }
  return DECLINED;
}
