// The grammar of logfmt: `key=value` pairs separated by blanks, with values quoted where necessary.
import { BACKSLASH, COMMA, EQUALS, isLineEnd, QUOTE, SPACE } from '../../base/ascii.js';

/** A lookup table of the bytes allowed in a key without quotes: all but blanks, control characters, `=` and `"`. */
export const KEY_BYTES = new Uint8Array(256).fill(1, SPACE + 1);
KEY_BYTES[EQUALS] = KEY_BYTES[QUOTE] = 0;

/** Matches the keys that most loggers keep to. Other signs are as likely to be the punctuation of a sentence. */
export const PLAIN_KEY = /^[\w.\-/@:#$[\]\x80-\uffff]+$/;
/** Matches what comes before an `=` that is inside a URL's query or inside brackets: `/find?q=1`, `(pid=7)`. */
const ENCLOSING = /^(?:\w+:\/)?\/[^?]*\?|[({<'][^(){}<>']*$/;

/** Splits one line into pairs. Each call of `split` overwrites the previous results. */
export class Pairs {
  count = 0;
  /**
   * Four offsets per pair: the start and end of the key, then of the value, including any quotes. A bare key (one
   * without `=`) has an empty value.
   */
  readonly bounds: number[] = [];
  /** The position of the first pair. Any text before it is the line's prefix. */
  first = 0;
  /** The number of words after the first pair that are not `key=value`. */
  bareWords = 0;

  /** The position at which the line ends. */
  end = 0;
  /** True if the values are known to be printable ASCII without escapes. */
  isPlain = true;

  /** Splits the line at `start`. Returns an error message if the line is not logfmt, or undefined on success. */
  split(bytes: Buffer, start: number): string | undefined {
    const { bounds } = this;
    const limit = bytes.length;
    this.count = this.bareWords = 0;
    this.isPlain = true;
    /** The number of consecutive words without `=` just seen. */
    let run = 0;
    let at = start;
    while (at < limit && !isLineEnd(bytes[at])) {
      if (bytes[at] <= SPACE) {
        if (bytes[at++] !== SPACE) this.isPlain = false;
        continue;
      }
      const word = at;
      if (bytes[at] === QUOTE) at = this.endOfQuotedKey(bytes, at);
      else while (at < limit && KEY_BYTES[bytes[at]]) at++;
      const keyEnd = at;
      let isPair = at > word && at < limit && bytes[at] === EQUALS;
      // In running text, not every `=` makes a pair.
      if (isPair && run > 0 && bytes[word] !== QUOTE) isPair = !ENCLOSING.test(bytes.toString('latin1', word, at));
      if (isPair && ++at < limit && bytes[at] === QUOTE) {
        at = this.closingQuote(bytes, at);
        this.end = at;
        if (at === limit || bytes[at] !== QUOTE) return 'a quoted value is never closed';
      }
      for (; at < limit && bytes[at] > SPACE; at++) if (bytes[at] > 0x7e) this.isPlain = false;
      if (isPair) {
        if (this.count === 0) this.first = word;
        this.add(word, keyEnd, keyEnd + 1, at);
      } else if (this.count > 0) {
        this.bareWords++;
        this.isPlain = false;
        // One bare word is a flag (`debug`). Several continue an unquoted value (`msg=disk is full`).
        if (run === 0 && at === keyEnd && PLAIN_KEY.test(bytes.toString('latin1', word, at))) {
          this.add(word, keyEnd, at, at);
        } else {
          if (run === 1 && this.isBare(this.count - 1)) this.count--;
          bounds[4 * this.count - 1] = at;
        }
      }
      run = isPair ? 0 : run + 1;
    }
    this.end = at;
    this.dropCommas(bytes);
    return this.count === 0 ? 'this line has no key=value' : undefined;
  }

  /** Strips separator commas, as in `a=1, b=2`, but only if every value except the last ends in one. */
  private dropCommas(bytes: Uint8Array): void {
    const { bounds, count } = this;
    for (let pair = 1; pair < count; pair++) if (bytes[bounds[4 * pair - 1] - 1] !== COMMA) return;
    for (let pair = 1; pair < count; pair++) bounds[4 * pair - 1]--;
  }

  /** Returns the position of the `=` after a quoted key, or `opening` if the quote does not start a key. */
  private endOfQuotedKey(bytes: Uint8Array, opening: number): number {
    const closing = this.closingQuote(bytes, opening);
    return bytes[closing] === QUOTE && bytes[closing + 1] === EQUALS ? closing + 1 : opening;
  }

  /** Returns the position of the closing quote, or of the end of the line if there is none. */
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
