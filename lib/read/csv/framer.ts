import type Papa from 'papaparse';
import { CR, isLineEnd, LF, QUOTE, SPACE } from '../../base/ascii.js';
import { lazyModule } from '../../base/lazy.js';

const papaparse = lazyModule<typeof Papa>('papaparse');

export interface Dialect {
  delimiter: string;
  /** A blank follows each delimiter, and is no part of the field. */
  padded?: boolean;
}

/** `unfinished`: it needs more input. The faults are those of a quoted field. */
export type Outcome = 'whole' | 'unfinished' | 'unclosed quote' | 'text after quote';

/** Finds where a record and its fields end. What quoted fields hold is papaparse's to say. */
export class Framer {
  /** The start and end of each field of the last record, quotes included, and whether it is all printable ASCII. */
  readonly bounds: number[] = [];
  readonly plain: boolean[] = [];
  count = 0;
  hasQuotes = false;
  /** Where the last record ends, before its line end. */
  end = 0;
  private readonly delimiter: Buffer;
  private parser: Papa.Parser | undefined;

  constructor(private readonly dialect: Dialect) {
    this.delimiter = Buffer.from(dialect.delimiter);
  }

  frame(bytes: Buffer, start: number, final: boolean, mostFields = Infinity): Outcome {
    const outcome = this.split(bytes, start, final, mostFields, true);
    // Many writers of TSV never quote, and then a field may start with a quote of its own.
    const isFault = outcome !== 'whole' && outcome !== 'unfinished';
    return isFault && this.dialect.delimiter === '\t' ? this.split(bytes, start, final, mostFields, false) : outcome;
  }

  private isDelimiterAt(bytes: Buffer, at: number): boolean {
    const { delimiter } = this;
    return (
      bytes[at] === delimiter[0] &&
      (delimiter.length === 1 || delimiter.equals(bytes.subarray(at, at + delimiter.length)))
    );
  }

  private split(bytes: Buffer, start: number, final: boolean, mostFields: number, quoting: boolean): Outcome {
    const { bounds, delimiter } = this;
    const limit = bytes.length;
    const lead = delimiter[0];
    this.count = 0;
    this.hasQuotes = false;
    for (let at = start; ; at += delimiter.length) {
      while (this.dialect.padded && at < limit && bytes[at] === SPACE) at++;
      const fieldStart = at;
      let plain = true;
      if (quoting && at < limit && bytes[at] === QUOTE) {
        this.hasQuotes = true;
        at = closingQuote(bytes, at) + 1;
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
      if (isLineEnd(bytes[at]) || this.count > mostFields) return 'whole';
    }
  }

  /** The fields of the last record, as text. */
  fields(bytes: Buffer): string[] {
    const raw = Array.from({ length: this.count }, (_, at) =>
      bytes.toString('utf8', this.bounds[2 * at], this.bounds[2 * at + 1]),
    );
    if (!this.hasQuotes) return raw;
    const { delimiter } = this.dialect;
    this.parser ??= new (papaparse().Parser)({ delimiter, newline: '\n' });
    return this.parser.parse(raw.join(delimiter), 0, false).data[0];
  }
}

function closingQuote(bytes: Buffer, opening: number): number {
  let at = bytes.indexOf(QUOTE, opening + 1);
  while (at >= 0 && bytes[at + 1] === QUOTE) at = bytes.indexOf(QUOTE, at + 2);
  return at;
}
