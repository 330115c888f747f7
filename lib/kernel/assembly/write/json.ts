// Writes rows as JSON objects. The fallback is `JsonRows`, in lib/write/json.ts.
import {
  BACKSLASH,
  CLOSE_BRACE,
  COMMA,
  CR,
  LF,
  LOWER_U,
  OPEN_BRACE,
  QUOTE,
  SPACE,
  TAB,
  ZERO,
} from '../../../base/ascii';
import { KIND_MASK, NUMERAL, TEXT, UNICODE } from '../../constants/tags';
import { atMost, byteAt, copy, DECLINED, equal, firstSetLane, intAt, VECTOR } from '../vector';
import { setSpareBytes, sourceAt, takeSpare } from './sources';

const DELETE = 0x7f;
/** The first bytes, in UTF-8, of the C1 controls, and of the line separators and bidirectional controls. */
const C1_LEAD = 0xc2;
const PUNCTUATION_LEAD = 0xe2;
const UNIT_ESCAPE_BYTES = 6;

/** Returns the letter of a character's short escape, such as `n` for a line feed, or zero if it has none. */
function escapeLetterOf(code: i32): i32 {
  if (code === QUOTE || code === BACKSLASH) return code;
  if (code === LF) return 0x6e;
  if (code === TAB) return 0x74;
  if (code === CR) return 0x72;
  return code === 0x08 ? 0x62 : code === 0x0c ? 0x66 : 0;
}

/** True for the characters that `escapeUnsafe`, in lib/text/safe.ts, escapes. */
function isUnsafe(code: i32): bool {
  return (
    code < SPACE ||
    (code >= DELETE && code <= 0x9f) ||
    (code >= 0x2028 && code <= 0x202e) ||
    (code >= 0x2066 && code <= 0x2069)
  );
}

function writeUnitEscape(code: i32, to: i32): i32 {
  store<u16>(to, BACKSLASH | (LOWER_U << 8));
  for (let place = 0; place < 4; place++) {
    const digit = (code >> (12 - 4 * place)) & 0xf;
    store<u8>(to + 2 + place, digit < 10 ? ZERO + digit : 0x57 + digit);
  }
  return to + UNIT_ESCAPE_BYTES;
}

/** Returns a mask of the bytes that may start a character that needs an escape. */
function specialsIn(bytes: v128): v128 {
  const ascii = v128.or(v128.or(equal(bytes, QUOTE), equal(bytes, BACKSLASH)), atMost(bytes, SPACE - 1));
  return v128.or(v128.or(ascii, equal(bytes, DELETE)), v128.or(equal(bytes, C1_LEAD), equal(bytes, PUNCTUATION_LEAD)));
}

/** Copies text with escapes. Unless `isString`, the text is JSON already, and only unsafe characters are escaped. */
function writeEscaped(start: i32, end: i32, isString: bool, target: i32): i32 {
  let to = target;
  for (let at = start; at < end; ) {
    const bytes = v128.load(at);
    const plain = min(firstSetLane(specialsIn(bytes)), end - at);
    v128.store(to, bytes);
    to += plain;
    at += plain;
    if (plain === VECTOR || at === end) continue;

    const lead = byteAt(at);
    const length = lead === C1_LEAD ? 2 : lead === PUNCTUATION_LEAD ? 3 : 1;
    let code = lead;
    if (lead === C1_LEAD) code = byteAt(at + 1);
    if (lead === PUNCTUATION_LEAD) code = 0x2000 | ((byteAt(at + 1) & 0x3f) << 6) | (byteAt(at + 2) & 0x3f);
    const letter = isString ? escapeLetterOf(code) : 0;
    if (letter) {
      if (!takeSpare(1)) return DECLINED;
      store<u16>(to, BACKSLASH | (letter << 8));
      to += 2;
    } else if (isUnsafe(code)) {
      if (!takeSpare(UNIT_ESCAPE_BYTES)) return DECLINED;
      to = writeUnitEscape(code, to);
    } else {
      to = copy(at, length, to);
    }
    at += length;
  }
  return to;
}

/** Copies a string of printable ASCII, which needs escapes only if it has a quote or a backslash. */
function writeAscii(start: i32, end: i32, to: i32): i32 {
  const first = v128.load(start);
  const second = v128.load(start, VECTOR);
  const specials =
    i8x16.bitmask(v128.or(equal(first, QUOTE), equal(first, BACKSLASH))) |
    (i8x16.bitmask(v128.or(equal(second, QUOTE), equal(second, BACKSLASH))) << VECTOR);
  if (ctz(specials) < end - start) return writeEscaped(start, end, true, to);
  v128.store(to, first);
  v128.store(to, second, VECTOR);
  return to + end - start;
}

/**
 * Writes each row as an object and a line feed, or if `inArray`, as a comma, a line feed and an object. Returns the
 * address after the last, or `DECLINED` if escapes need more than `spare` bytes.
 */
export function writeJson(sources: i32, count: i32, rows: i32, inArray: bool, spare: i32, target: i32): i32 {
  setSpareBytes(spare);
  let to = target;
  for (let row = 0; row < rows; row++) {
    store<u16>(to, COMMA | (LF << 8));
    if (inArray) to += 2;
    const opening = to;
    for (let index = 0; index < count; index++) {
      const source = sourceAt(sources, index);
      const tag = byteAt(source.tags + row);
      if (tag === 0) continue;
      const length = intAt(source.spans, 2 * row + 1) - intAt(source.spans, 2 * row);
      // An empty cell's span may point outside the text that was copied in.
      const start = length ? source.text + intAt(source.spans, 2 * row) : sources;
      const end = start + length;
      const kind = tag & KIND_MASK;
      to = copy(source.label, source.labelLength, to);
      if (kind === TEXT || kind === NUMERAL) {
        store<u8>(to, QUOTE);
        to = tag & UNICODE ? writeEscaped(start, end, true, to + 1) : writeAscii(start, end, to + 1);
        if (to === DECLINED) return DECLINED;
        store<u8>(to++, QUOTE);
      } else {
        to = tag & UNICODE ? writeEscaped(start, end, false, to) : copy(start, length, to);
        if (to === DECLINED) return DECLINED;
      }
    }
    // The brace takes the place of the first label's comma.
    store<u8>(opening, OPEN_BRACE);
    to = max(to, opening + 1);
    store<u16>(to, CLOSE_BRACE | (LF << 8));
    to += inArray ? 1 : 2;
  }
  return to;
}
