// Turns raw JSON into cell text: unescapes strings and compacts nested values. The fallback is
// lib/read/json/rewrite.ts.
import {
  BACKSLASH,
  CLOSE_BRACE,
  COMMA,
  LOWER_CASE_BIT,
  LOWER_U,
  QUOTE,
  SLASH,
  SPACE,
  UPPER_I,
  UPPER_N,
} from '../../../base/ascii';
import { KIND_MASK, NESTED, NON_CANONICAL, REWRITE, TEXT, UNICODE } from '../../constants/tags';
import { byteAt, copy, DECLINED, endOfPrintable, equal, firstSetLane, intAt, setInt, VECTOR } from '../vector';
import { endOfString, escapedBy, hexUnit, tag as stringTag } from './json-values';

const REPLACEMENT = 0xfffd;

function writeUtf8(codePoint: i32, to: i32): i32 {
  const tail = <i32>(codePoint >= 0x80) + <i32>(codePoint >= 0x800) + <i32>(codePoint >= 0x10000);
  store<u8>(to, tail === 0 ? codePoint : (0xff80 >> tail) | (codePoint >> (6 * tail)));
  for (let index = 1; index <= tail; index++)
    store<u8>(to + index, 0x80 | ((codePoint >> (6 * (tail - index))) & 0x3f));
  return to + tail + 1;
}

function writeUnescaped(start: i32, end: i32, target: i32): i32 {
  let to = target;
  for (let at = start; at < end; ) {
    const bytes = v128.load(at);
    const plain = min(firstSetLane(equal(bytes, BACKSLASH)), end - at);
    v128.store(to, bytes);
    to += plain;
    at += plain;
    if (plain === VECTOR || at === end) continue;
    if (byteAt(at + 1) !== LOWER_U) {
      store<u8>(to++, escapedBy(byteAt(at + 1)));
      at += 2;
      continue;
    }
    let code = hexUnit(at + 2);
    at += 6;
    if (code >> 11 === 0xd800 >> 11) {
      const low = at < end && byteAt(at) === BACKSLASH && byteAt(at + 1) === LOWER_U ? hexUnit(at + 2) : 0;
      const isPair = code < 0xdc00 && low >> 10 === 0xdc00 >> 10;
      code = isPair ? 0x10000 + ((code - 0xd800) << 10) + low - 0xdc00 : REPLACEMENT;
      if (isPair) at += 6;
    }
    to = writeUtf8(code, to);
  }
  return to;
}

/**
 * Copies nested JSON without its whitespace, and returns the address after the copy. Returns `DECLINED` if more is
 * needed: for a comment, a trailing comma, NaN, Infinity or a string with a non-canonical escape.
 */
function writeCompact(start: i32, end: i32, target: i32): i32 {
  let to = target;
  for (let at = start; at < end; ) {
    const byte = byteAt(at);
    if (byte === QUOTE) {
      const length = endOfString(at) - at;
      if (stringTag & NON_CANONICAL) return DECLINED;
      to = copy(at, length, to);
      at += length;
      continue;
    }
    const closesAfterComma = (byte | LOWER_CASE_BIT) === CLOSE_BRACE && byteAt(to - 1) === COMMA;
    if (byte === SLASH || byte === UPPER_N || byte === UPPER_I || closesAfterComma) return DECLINED;
    store<u8>(to, byte);
    to += <i32>(byte > SPACE);
    at++;
  }
  return to;
}

/**
 * Copies a column, rewriting the cells tagged `REWRITE`. Returns the address after the new text, or `DECLINED`. No cell
 * gets longer, so `newText` needs no more room than the old cells take.
 */
export function rewriteJson(
  text: i32,
  spans: i32,
  tags: i32,
  rows: i32,
  newText: i32,
  newSpans: i32,
  newTags: i32,
): i32 {
  let to = newText;
  for (let row = 0; row < rows; row++) {
    const start = text + intAt(spans, 2 * row);
    const end = text + intAt(spans, 2 * row + 1);
    const cell = to;
    let tag = byteAt(tags + row);
    if (tag & REWRITE) {
      const isText = (tag & KIND_MASK) === TEXT;
      to = isText ? writeUnescaped(start, end, cell) : writeCompact(start, end, cell);
      if (to === DECLINED) return DECLINED;
      tag = (isText ? TEXT : NESTED) | (endOfPrintable(cell, to) < to ? UNICODE : 0);
    } else {
      to = copy(start, end - start, cell);
    }
    setInt(newSpans, 2 * row, cell - newText);
    setInt(newSpans, 2 * row + 1, to - newText);
    store<u8>(newTags + row, tag);
  }
  return to;
}
