// Helpers for removing what log collectors add to a line: a prefix before the record, and ANSI colour codes.
import { BAR, COLON, isBlank, OPEN_BRACKET, ZERO } from '../../base/ascii.js';

export const PREFIX_COLUMN = 'prefix';
const ESCAPE = 0x1b;
const SEMICOLON = 0x3b;
/** The final bytes of a colour code (`ESC[31m`) and of the erase-line code (`ESC[K`) that grep writes after one. */
const CODE_ENDS = Buffer.from('mK');
/** What follows the escape in the code that `tput sgr0` writes before its reset. */
const ASCII_CHARSET = Buffer.from('(B');

/**
 * Removes ANSI colour codes. No data is lost, because codes inside a record's values are escaped (`\u001b`), not raw.
 */
export function withoutColours(bytes: Buffer): Buffer {
  if (!bytes.includes(ESCAPE)) return bytes;
  const plain = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    let end = at + 2;
    if (bytes[at] === ESCAPE && bytes[at + 1] === ASCII_CHARSET[0] && bytes[end] === ASCII_CHARSET[1]) {
      at = end;
      continue;
    }
    if (bytes[at] === ESCAPE && bytes[at + 1] === OPEN_BRACKET) {
      while (bytes[end] >= ZERO && bytes[end] <= SEMICOLON) end++;
      if (bytes[end] === CODE_ENDS[0] || bytes[end] === CODE_ENDS[1]) {
        at = end;
        continue;
      }
    }
    plain[length++] = bytes[at];
  }
  return plain.subarray(0, length);
}

/** Returns the end of the prefix between `start` and `record`, excluding trailing blanks and a `|` or `:` separator. */
export function endOfPrefix(bytes: Uint8Array, start: number, record: number): number {
  let end = record;
  while (end > start && isBlank(bytes[end - 1])) end--;
  if (end > start && (bytes[end - 1] === BAR || bytes[end - 1] === COLON)) end--;
  while (end > start && isBlank(bytes[end - 1])) end--;
  return end;
}
