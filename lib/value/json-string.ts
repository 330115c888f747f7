// Decodes the escapes in a JSON string, from bytes to bytes.
import { BACKSLASH, LOWER_CASE_BIT, LOWER_U, NINE, SPACE, ZERO } from '../base/ascii.js';
import type { ByteWriter } from '../batch/bytes.js';
import { TEXT, UNICODE } from '../batch/column.js';

/** Maps the byte after a backslash to the byte that the escape stands for, such as `n` to a line feed. */
const ESCAPED = new Uint8Array(128).map((_, byte) => byte);
for (const [letter, value] of ['b\b', 'f\f', 'n\n', 'r\r', 't\t']) ESCAPED[letter.charCodeAt(0)] = value.charCodeAt(0);

const REPLACEMENT = 0xfffd;

function hexUnit(bytes: Uint8Array, start: number): number {
  let unit = 0;
  for (let at = start; at < start + 4; at++) {
    unit = unit * 16 + (bytes[at] <= NINE ? bytes[at] - ZERO : (bytes[at] | LOWER_CASE_BIT) - 0x57);
  }
  return unit;
}

function writeUtf8(target: Uint8Array, start: number, codePoint: number): number {
  const tail = codePoint < 0x80 ? 0 : codePoint < 0x800 ? 1 : codePoint < 0x10000 ? 2 : 3;
  target[start] = tail === 0 ? codePoint : (0xff80 >> tail) | (codePoint >> (6 * tail));
  for (let i = 1; i <= tail; i++) target[start + i] = 0x80 | ((codePoint >> (6 * (tail - i))) & 0x3f);
  return start + tail + 1;
}

/**
 * Unescapes the contents of a valid JSON string (`start` to `end`, without the quotes) into `out`, and returns the
 * cell's tag. An unpaired surrogate becomes U+FFFD.
 */
export function writeUnescaped(out: ByteWriter, bytes: Uint8Array, start: number, end: number): number {
  out.reserve(end - start);
  const target = out.bytes;
  let to = out.length;
  let tag = TEXT;
  for (let at = start; at < end; ) {
    let code = bytes[at++];
    if (code !== BACKSLASH) {
      target[to++] = code;
    } else if (bytes[at] !== LOWER_U) {
      target[to++] = code = ESCAPED[bytes[at++]];
    } else {
      code = hexUnit(bytes, at + 1);
      at += 5;
      if (code >= 0xd800 && code <= 0xdfff) {
        const low = at < end && bytes[at] === BACKSLASH && bytes[at + 1] === LOWER_U ? hexUnit(bytes, at + 2) : 0;
        const paired = code < 0xdc00 && low >= 0xdc00 && low <= 0xdfff;
        code = paired ? 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00) : REPLACEMENT;
        if (paired) at += 6;
      }
      to = writeUtf8(target, to, code);
    }
    if (code < SPACE || code > 0x7e) tag = TEXT | UNICODE;
  }
  out.length = to;
  return tag;
}
