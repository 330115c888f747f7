import type Papa from 'papaparse';
import { BACKSLASH, CR, endOfLine, isLineEnd, LF, QUOTE, SPACE, startOfNextLine, TAB } from '../../base/ascii.js';
import { lazyModule } from '../../base/lazy.js';

const papaparse = lazyModule<typeof Papa>('papaparse');

/** A record is read with backslash escapes only if it ends within this many bytes. */
const MAX_ESCAPED_RECORD_BYTES = 1024 * 1024;

export interface Dialect {
  delimiter: string;
  /** True if spaces follow each delimiter, as in `a, b, c`. They are not part of the field. */
  padded?: boolean;
  /** The quote character. Default: `"`. */
  quote?: string;
  /** For TSV only, the expected number of fields per line. Used to recognise quotes that are literal text. */
  width?: number;
}

/** The result of framing a record: complete (`whole`), in need of more input (`unfinished`), or a quoting error. */
export type Outcome = 'whole' | 'unfinished' | 'unclosed quote' | 'text after quote';

/** Finds the boundaries of a CSV record and its fields. Unquoting the fields is left to papaparse. */
export class Framer {
  /** The start and end of each field of the last record, including any quotes. */
  readonly bounds: number[] = [];
  /**
   * For each unquoted field, true if it is all printable ASCII. Always true for a quoted field, which is not checked.
   */
  readonly plain: boolean[] = [];
  count = 0;
  hasQuotes = false;
  /** The end of the last record, excluding its line break. */
  end = 0;
  /** The number of fields in a whole row, or 0 if it is not known yet. */
  expectedFields = 0;
  /** True if the last record was read with `\"` as a quote inside a field. */
  private isEscaped = false;
  /** True if a backslash came before a quote inside a quoted field of the last record. */
  private hasBackslashedQuote = false;
  private readonly delimiter: Buffer;
  readonly quote: number;
  private parser: Papa.Parser | undefined;

  constructor(private readonly dialect: Dialect) {
    this.delimiter = Buffer.from(dialect.delimiter);
    this.quote = dialect.quote?.charCodeAt(0) ?? QUOTE;
  }

  /**
   * Frames the record at `start`, stopping early once it exceeds `maxFields`. `final` is true if no more input will
   * come.
   */
  frame(bytes: Buffer, start: number, final: boolean, maxFields = Infinity): Outcome {
    this.isEscaped = false;
    const outcome = this.split(bytes, start, final, maxFields, true);
    if (!this.hasQuotes) return outcome;
    if (this.dialect.delimiter !== '\t') {
      const isSettled = !this.hasBackslashedQuote || outcome === 'unfinished' || this.isWholeRow(outcome);
      return isSettled ? outcome : this.splitEscaped(bytes, start, final, maxFields);
    }
    // Many TSV writers never quote, so a quote at the start of a field may be literal text.
    const isStray =
      outcome === 'whole' || outcome === 'unfinished' ? this.hasStrayQuote(bytes, start, final, outcome) : true;
    if (isStray === undefined) return 'unfinished';
    return isStray ? this.split(bytes, start, final, maxFields, false) : outcome;
  }

  private isWholeRow(outcome: Outcome): boolean {
    return outcome === 'whole' && (this.count === this.expectedFields || this.expectedFields === 0);
  }

  /**
   * Frames a record that is not a whole row by the standard reading, taking `\"` for an escaped quote. If that gives no
   * whole row either, the standard reading stands, as it must for a Windows path such as `"C:\temp\"`.
   */
  private splitEscaped(bytes: Buffer, start: number, final: boolean, maxFields: number): Outcome {
    const window = bytes.subarray(0, start + MAX_ESCAPED_RECORD_BYTES);
    const isCut = window.length < bytes.length;
    this.isEscaped = true;
    const outcome = this.split(window, start, final && !isCut, maxFields, true);
    if (this.isWholeRow(outcome) || (outcome === 'unfinished' && !isCut)) return outcome;
    this.isEscaped = false;
    return this.split(bytes, start, final, maxFields, true);
  }

  /** Returns the offset of the quote that closes the field opened at `opening`, or -1 if there is none. */
  private closingQuote(bytes: Buffer, opening: number): number {
    const { quote } = this;
    for (let at = bytes.indexOf(quote, opening + 1); at >= 0; at = bytes.indexOf(quote, at + 1)) {
      let backslashes = 0;
      while (bytes[at - 1 - backslashes] === BACKSLASH) backslashes++;
      if (backslashes > 0) this.hasBackslashedQuote = true;
      if (this.isEscaped && backslashes % 2 === 1) continue;
      if (bytes[at + 1] !== quote) return at;
      at++;
    }
    return -1;
  }

  /**
   * True if a TSV line's quotes seem to be literal text. That is so if the line has the right number of fields when
   * quotes are ignored, while honouring them would lose fields or swallow the next row. Undefined if more input is
   * needed.
   */
  private hasStrayQuote(bytes: Buffer, start: number, final: boolean, outcome: Outcome): boolean | undefined {
    const { width = 0 } = this.dialect;
    const lineEnd = endOfLine(bytes, start);
    const isOneLine = outcome === 'whole' && this.end === lineEnd;
    if ((isOneLine && this.count === width) || width < 2 || countTabs(bytes, start, lineEnd) + 1 !== width)
      return false;
    if (isOneLine) return true;
    const next = startOfNextLine(bytes, lineEnd);
    const nextEnd = endOfLine(bytes, next);
    if (nextEnd === bytes.length && !final) return undefined;
    const [own, following] = [bytes.toString('latin1', start, lineEnd), bytes.toString('latin1', next, nextEnd)].map(
      (line) => line.split('\t'),
    );
    const sharesNumbers = own.some((field, at) => /^\d/.test(field) && /^\d/.test(following[at] ?? ''));
    return following.length === width && (sharesNumbers || !following.some((field) => field.includes('"')));
  }

  private isDelimiterAt(bytes: Buffer, at: number): boolean {
    const { delimiter } = this;
    return (
      bytes[at] === delimiter[0] &&
      (delimiter.length === 1 || delimiter.equals(bytes.subarray(at, at + delimiter.length)))
    );
  }

  private split(bytes: Buffer, start: number, final: boolean, maxFields: number, quoting: boolean): Outcome {
    const { bounds, delimiter } = this;
    const limit = bytes.length;
    const lead = delimiter[0];
    this.count = 0;
    this.hasQuotes = false;
    this.hasBackslashedQuote = false;
    for (let at = start; ; at += delimiter.length) {
      while (this.dialect.padded && at < limit && bytes[at] === SPACE) at++;
      const fieldStart = at;
      let plain = true;
      if (quoting && at < limit && bytes[at] === this.quote) {
        this.hasQuotes = true;
        at = this.closingQuote(bytes, at) + 1;
        if (at === 0) return final ? 'unclosed quote' : 'unfinished';
        bounds[2 * this.count + 1] = at;
        while (bytes[at] === SPACE && lead !== SPACE) at++;
        if (at < limit && !isLineEnd(bytes[at]) && !this.isDelimiterAt(bytes, at)) return 'text after quote';
      } else {
        for (; at < limit; at++) {
          const byte = bytes[at];
          if (byte === lead && this.isDelimiterAt(bytes, at)) break;
          if (byte >= SPACE && byte < 0x7f) continue;
          if (byte === LF || byte === CR) break;
          plain = false;
        }
        bounds[2 * this.count + 1] = at;
      }
      bounds[2 * this.count] = fieldStart;
      this.plain[this.count++] = plain;
      this.end = at;
      if (at === limit) return final ? 'whole' : 'unfinished';
      if (isLineEnd(bytes[at]) || this.count > maxFields) return 'whole';
    }
  }

  /** Returns the fields of the last record as unquoted text. */
  fields(bytes: Buffer): string[] {
    const raw = Array.from({ length: this.count }, (_, at) =>
      bytes.toString('utf8', this.bounds[2 * at], this.bounds[2 * at + 1]),
    );
    if (!this.hasQuotes) return raw;
    const { delimiter, quote = '"' } = this.dialect;
    if (this.isEscaped) return raw.map((field) => (field[0] === quote ? unescaped(field, quote) : field));
    this.parser ??= new (papaparse().Parser)({ delimiter, quoteChar: quote, newline: '\n' });
    return this.parser.parse(raw.join(delimiter), 0, false).data[0];
  }
}

/** Returns the text of a quoted field in which a backslash escapes a quote or another backslash. */
function unescaped(field: string, quote: string): string {
  return field.slice(1, -1).replace(new RegExp(`\\\\([\\\\${quote}])|${quote}(${quote})`, 'g'), '$1$2');
}

/** Returns the offset after the UTF-8 byte-order mark at `at`, if there is one. `cat` leaves one before each file. */
export function afterByteOrderMark(bytes: Buffer, at: number): number {
  return bytes[at] === 0xef && bytes[at + 1] === 0xbb && bytes[at + 2] === 0xbf ? at + 3 : at;
}

function countTabs(bytes: Buffer, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) if (bytes[at] === TAB) count++;
  return count;
}
