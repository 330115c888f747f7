// Scans strict JSON values. Each `endOf` function returns the address after what it scanned, or `DECLINED` if the text
// is invalid or needs the fallback.
import {
  BACKSLASH,
  CLOSE_BRACE,
  CLOSE_BRACKET,
  COLON,
  COMMA,
  CR,
  DOT,
  LF,
  LOWER_CASE_BIT,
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
import { BOOLEAN, NESTED, NON_CANONICAL, NULL, NUMBER, REWRITE, TEXT, UNICODE } from '../../constants/tags';
import {
  atMost,
  byteAt,
  DECLINED,
  endOfDigits,
  equal,
  FALS_WORD,
  isBlank,
  isDigit,
  NULL_WORD,
  splatByte,
  TRUE_WORD,
  VECTOR,
} from '../vector';

/** `endOfNested` keeps its stack of open brackets in one 64-bit integer, so deeper values are declined. */
const MAX_DEPTH = 62;

/** The tag (kind and flags) of the value that was scanned last. */
export let tag = 0;
/** The number of line ends that `endOfSpace` has skipped. */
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

/** Returns the byte that a one-letter escape stands for, such as LF for the `n` of `\n`, or zero if there is none. */
export function escapedBy(letter: i32): i32 {
  if (letter === QUOTE || letter === BACKSLASH || letter === SLASH) return letter;
  if (letter === 0x6e) return LF;
  if (letter === 0x74) return 0x09;
  if (letter === 0x72) return CR;
  return letter === 0x62 ? 0x08 : letter === 0x66 ? 0x0c : 0;
}

/** Parses the four hex digits of a `\u` escape. Returns -1 if they are not all hex digits. */
export function hexUnit(start: i32): i32 {
  let unit = 0;
  for (let at = start; at < start + 4; at++) {
    const letter = (byteAt(at) | LOWER_CASE_BIT) - 0x61;
    if (isDigit(byteAt(at))) unit = 16 * unit + byteAt(at) - ZERO;
    else if (<u32>letter < 6) unit = 16 * unit + 10 + letter;
    else return -1;
  }
  return unit;
}

/**
 * Returns a bit for each quote, backslash and control character. The XOR turns a quote into 0x20, just above the
 * control characters, so that one comparison finds both.
 */
function stopsOf(bytes: v128): i32 {
  return i8x16.bitmask(v128.or(atMost(v128.xor(bytes, splatByte(QUOTE ^ SPACE)), SPACE), equal(bytes, BACKSLASH)));
}

/** Returns a bit for each byte that is DEL (0x7f) or higher. */
function highsOf(bytes: v128): i32 {
  return i8x16.bitmask(i8x16.add_sat_u(bytes, splatByte(1)));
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
    flags |= letter === LOWER_U || letter === SLASH ? REWRITE | NON_CANONICAL : REWRITE;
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
  if ((byteAt(at) | LOWER_CASE_BIT) !== LOWER_E) return at;
  const exponent = at + 1 + <i32>(byteAt(at + 1) === PLUS || byteAt(at + 1) === MINUS);
  at = endOfDigits(exponent);
  return at === exponent ? DECLINED : at;
}

/**
 * A fast path for the most common numbers: a few digits with at most one point, which one vector is enough to check.
 */
function endOfNumber(start: i32): i32 {
  const bytes = v128.load(start);
  const digits = i8x16.bitmask(atMost(i8x16.sub(bytes, splatByte(ZERO)), 9));
  const firstOther = ~digits & (digits + 1);
  const point = i8x16.bitmask(equal(bytes, DOT)) & firstOther & (digits >> 1);
  const length = ctz(~(digits | point));
  const hasValidStart = digits & 1 & ~((digits >> 1) & <i32>(byteAt(start) === ZERO));
  if (hasValidStart && length < VECTOR - 1 && (byteAt(start + length) | LOWER_CASE_BIT) !== LOWER_E)
    return start + length;
  return endOfAnyNumber(start);
}

/**
 * Scans a number, a boolean or null. The caller must check what follows: `1.` and `truest` are scanned as `1` and
 * `true`, and are rejected only because no comma or closing bracket comes next.
 */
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
  return (byte | LOWER_CASE_BIT) === (OPEN_BRACKET | LOWER_CASE_BIT);
}

/** The bitwise OR of the tags inside the nested value being scanned, plus `NON_CANONICAL` if it contains whitespace. */
let nestedFlags = 0;

function nextToken(at: i32): i32 {
  if (byteAt(at) > SPACE) return at;
  nestedFlags |= NON_CANONICAL;
  return endOfSpace(at);
}

/** Skips the key at `at` and its colon. Returns the address of the value, or `DECLINED`. */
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
  // A stack of bits under a leading 1, with one bit for each open level: 1 for an object and 0 for an array.
  let levels: u64 = 1;
  nestedFlags = 0;
  for (let at = start; at !== DECLINED; at = levels & 1 ? afterKey(at) : at) {
    if (isOpener(byteAt(at))) {
      if (levels >> MAX_DEPTH) break;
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
      tag = NESTED | (nestedFlags & UNICODE) | (nestedFlags & NON_CANONICAL ? REWRITE : 0);
      return at + 1;
    }
    if (byteAt(at) !== COMMA) break;
    at = nextToken(at + 1);
  }
  return DECLINED;
}
