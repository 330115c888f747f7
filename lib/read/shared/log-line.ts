// What log collectors add to a line: text before the record, and colour.
import { BAR, COLON, isBlank, OPEN_BRACKET, ZERO } from '../../base/ascii.js';

export const PREFIX_COLUMN = 'prefix';
const ESCAPE = 0x1b;
const SEMICOLON = 0x3b;
/** The last bytes of a colour code, and of the "erase" that grep puts after one. */
const CODE_ENDS = Buffer.from('mK');

/** A record escapes any colour codes of its own, so those that are raw can all go. */
export function withoutColours(bytes: Buffer): Buffer {
  if (!bytes.includes(ESCAPE)) return bytes;
  const plain = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    let end = at + 2;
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

/** Where a prefix ends, without the blanks and the mark that set it off. */
export function endOfPrefix(bytes: Uint8Array, start: number, record: number): number {
  let end = record;
  while (end > start && isBlank(bytes[end - 1])) end--;
  if (end > start && (bytes[end - 1] === BAR || bytes[end - 1] === COLON)) end--;
  while (end > start && isBlank(bytes[end - 1])) end--;
  return end;
}
