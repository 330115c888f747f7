// The grammar of logfmt: `key=value` pairs between blanks, with a value in quotes where it needs them.
import { BACKSLASH, QUOTE, SPACE } from '../../base/ascii.js';

export const EQUALS = 0x3d;

/** Letters of any script, digits and `_ . - / @ : # $ [ ]`. */
const KEY_BYTES = new Uint8Array(256).fill(1, 0x80);
for (let byte = 0; byte < 0x80; byte++) KEY_BYTES[byte] = Number(/[\w.\-/@:#$[\]]/.test(String.fromCharCode(byte)));

export function endOfKey(bytes: Uint8Array, start: number, limit: number): number {
  let at = start;
  while (at < limit && KEY_BYTES[bytes[at]]) at++;
  return at;
}

/** What is on one line. Its lists are used again for the next. */
export class Pairs {
  count = 0;
  /** For each pair, the start and end of its key and of its value, quotes included. A bare key has an empty value. */
  readonly bounds: number[] = [];
  /** Where the first pair starts. Any text before it is a prefix. */
  first = 0;
  /** How many words after that are no `key=value`. */
  bareWords = 0;

  /** Splits the line between `start` and `end`, and tells what is wrong with it, if anything. */
  split(bytes: Uint8Array, start: number, end: number): string | undefined {
    const { bounds } = this;
    this.count = this.bareWords = 0;
    /** How many words in a row have been bare. */
    let run = 0;
    for (let at = start; at < end; ) {
      if (bytes[at] <= SPACE) {
        at++;
        continue;
      }
      const word = at;
      const keyEnd = endOfKey(bytes, at, end);
      const isPair = keyEnd > word && keyEnd < end && bytes[keyEnd] === EQUALS;
      at = isPair ? keyEnd + 1 : keyEnd;
      if (isPair && bytes[at] === QUOTE) {
        for (at++; at < end && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
        if (at >= end) return 'a quoted value is never closed';
      }
      while (at < end && bytes[at] > SPACE) at++;
      if (isPair) {
        if (this.count === 0) this.first = word;
        this.add(word, keyEnd, keyEnd + 1, at);
        run = 0;
      } else if (this.count > 0) {
        this.bareWords++;
        // One word is a key that is simply set. Several are the rest of a value that lacks its quotes.
        if (run === 0 && at === keyEnd) {
          this.add(word, keyEnd, at, at);
        } else {
          if (run === 1 && this.isBare(this.count - 1)) this.count--;
          bounds[4 * this.count - 1] = at;
        }
        run++;
      }
    }
    return this.count === 0 ? 'this line has no key=value' : undefined;
  }

  isBare(pair: number): boolean {
    return this.bounds[4 * pair + 1] === this.bounds[4 * pair + 2];
  }

  private add(keyStart: number, keyEnd: number, start: number, end: number): void {
    const at = 4 * this.count++;
    this.bounds[at] = keyStart;
    this.bounds[at + 1] = keyEnd;
    this.bounds[at + 2] = start;
    this.bounds[at + 3] = end;
  }
}
