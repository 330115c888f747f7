// The grammar of logfmt: `key=value` pairs between blanks, with a value in quotes where it needs them.
import { BACKSLASH, COMMA, EQUALS, isLineEnd, QUOTE, SPACE } from '../../base/ascii.js';

/** Letters of any script, digits and `_ . - / @ : # $ [ ]`. */
export const KEY_BYTES = new Uint8Array(256).fill(1, 0x80);
for (let byte = 0; byte < 0x80; byte++) KEY_BYTES[byte] = Number(/[\w.\-/@:#$[\]]/.test(String.fromCharCode(byte)));

/** What is on one line. Its lists are used again for the next. */
export class Pairs {
  count = 0;
  /** For each pair, the start and end of its key and of its value, quotes included. A bare key has an empty value. */
  readonly bounds: number[] = [];
  /** Where the first pair starts. Any text before it is a prefix. */
  first = 0;
  /** How many words after that are no `key=value`. */
  bareWords = 0;

  /** Where the line ends, and whether it is all printable ASCII with no escape. */
  end = 0;
  isPlain = true;

  /** Splits the line at `start`, and tells what is wrong with it, if anything. */
  split(bytes: Uint8Array, start: number): string | undefined {
    const { bounds } = this;
    const limit = bytes.length;
    this.count = this.bareWords = 0;
    this.isPlain = true;
    /** How many words in a row have been bare. */
    let run = 0;
    let at = start;
    while (at < limit && !isLineEnd(bytes[at])) {
      if (bytes[at] <= SPACE) {
        if (bytes[at++] !== SPACE) this.isPlain = false;
        continue;
      }
      const word = at;
      while (at < limit && KEY_BYTES[bytes[at]]) at++;
      const keyEnd = at;
      const isPair = at > word && at < limit && bytes[at] === EQUALS;
      if (isPair && ++at < limit && bytes[at] === QUOTE) {
        at = this.closingQuote(bytes, at);
        this.end = at;
        if (at === limit || bytes[at] !== QUOTE) return 'a quoted value is never closed';
      }
      for (; at < limit && bytes[at] > SPACE; at++) if (bytes[at] > 0x7e) this.isPlain = false;
      if (isPair) {
        if (this.count === 0) this.first = word;
        this.add(word, keyEnd, keyEnd + 1, at);
        run = 0;
      } else if (this.count > 0) {
        this.bareWords++;
        this.isPlain = false;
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
    this.end = at;
    this.dropCommas(bytes);
    return this.count === 0 ? 'this line has no key=value' : undefined;
  }

  /** `a=1, b=2`: a comma after every value but the last is no part of them. */
  private dropCommas(bytes: Uint8Array): void {
    const { bounds, count } = this;
    for (let pair = 1; pair < count; pair++) if (bytes[bounds[4 * pair - 1] - 1] !== COMMA) return;
    for (let pair = 1; pair < count; pair++) bounds[4 * pair - 1]--;
  }

  /** Or else the end of the line. */
  private closingQuote(bytes: Uint8Array, opening: number): number {
    let at = opening + 1;
    for (; at < bytes.length && bytes[at] !== QUOTE; at++) {
      const byte = bytes[at];
      if (byte >= SPACE && byte <= 0x7e && byte !== BACKSLASH) continue;
      if (isLineEnd(byte)) break;
      this.isPlain = false;
      if (byte === BACKSLASH && at + 1 < bytes.length && !isLineEnd(bytes[at + 1])) at++;
    }
    return at;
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
