import { BACKSLASH, CR, endOfLine, LF, QUOTE, SPACE, startOfNextLine } from '../../base/ascii.js';
import type { Batch } from '../../batch/batch.js';
import { TextBatchBuilder } from '../../batch/batch-builder.js';
import type { Field } from '../../batch/column.js';
import { TEXT, UNICODE } from '../../batch/column.js';
import { kindOfBytes, kindOfText } from '../../value/numerals.js';
import type { ReadContext } from '../contract.js';
import { atLine, Damage, recordTooLarge } from '../contract.js';
import { endOfPrefix, PREFIX_COLUMN, withoutColours } from '../log-line.js';
import { PatientReader } from '../patient-reader.js';
import { isBlankLine } from '../sample.js';
import { Pairs } from './pairs.js';

const ESCAPE = /\\(?:u[\da-fA-F]{4}|["\\nrt])/g;

/** An escape that logfmt does not have, as in `C:\dir`, is text. */
function unescaped(text: string): string {
  return text.replace(ESCAPE, (found) => JSON.parse(`"${found}"`));
}

/** logfmt. Like CSV it has no types: a value that reads as a number only aligns and sorts as one. */
export class LogfmtReader extends PatientReader {
  line: number;
  private readonly builder: TextBatchBuilder;
  private readonly pairs = new Pairs();
  /** The key last seen at each place in a line. Most lines repeat the one before, and their keys are never decoded. */
  private readonly keys: { bytes: Buffer; field: Field }[] = [];

  constructor(context: ReadContext) {
    super(context);
    this.line = context.firstLine;
    this.builder = new TextBatchBuilder(context.fields);
  }

  protected *readRecords(all: Buffer): Generator<Batch | Damage, number> {
    const [from, to] = this.wholeLines(all);
    const bytes = withoutColours(all.subarray(from, to));
    const hasReturns = bytes.includes(CR);
    for (let start = 0; start < bytes.length; this.line++) {
      const feed = hasReturns ? -1 : bytes.indexOf(LF, start);
      const end = feed < 0 ? endOfLine(bytes, start) : feed;
      let damage: Damage | undefined;
      try {
        damage = this.readLine(bytes, start, end);
      } catch (error) {
        this.builder.dropRow();
        yield* this.builder.flush();
        throw atLine(error, this.line);
      }
      if (damage || this.builder.full) yield* this.builder.flush();
      if (damage) yield damage;
      start = startOfNextLine(bytes, end);
    }
    yield* this.builder.flush();
    return to;
  }

  private readLine(bytes: Buffer, start: number, end: number): Damage | undefined {
    const { pairs, builder } = this;
    if (end - start > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize);
    const fault = pairs.split(bytes, start, end);
    if (fault) {
      const text = bytes.toString('utf8', start, end);
      return isBlankLine(text) ? undefined : new Damage(fault, this.line, text);
    }
    const prefix = pairs.first > start && bytes.toString('utf8', start, endOfPrefix(bytes, start, pairs.first)).trim();
    if (prefix) builder.addText(this.context.fields.named(PREFIX_COLUMN), TEXT, prefix);
    builder.out.reserve(end - start);
    const { bounds } = pairs;
    for (let pair = 0; pair < pairs.count; pair++) {
      const field = this.fieldAt(pair, bytes, bounds[4 * pair], bounds[4 * pair + 1]);
      if (pairs.isBare(pair)) builder.addText(field, TEXT, 'true');
      else this.addValue(field, bytes, bounds[4 * pair + 2], bounds[4 * pair + 3]);
    }
    builder.endRow();
    return undefined;
  }

  private fieldAt(place: number, bytes: Buffer, start: number, end: number): Field {
    const known = this.keys[place];
    let at = start;
    if (known?.bytes.length === end - start) while (at < end && bytes[at] === known.bytes[at - start]) at++;
    if (at === end) return known.field;
    const field = this.context.fields.named(bytes.toString('utf8', start, end));
    this.keys[place] = { bytes: Buffer.from(field.name), field };
    return field;
  }

  private addValue(field: Field, bytes: Buffer, from: number, to: number): void {
    const { builder } = this;
    const quote = Number(bytes[from] === QUOTE && bytes[to - 1] === QUOTE && to - from > 1);
    const [start, end] = [from + quote, to - quote];
    const { out } = builder;
    out.reserve(end - start);
    const target = out.bytes;
    let length = out.length;
    let flags = 0;
    for (let at = start; at < end; at++) {
      const byte = bytes[at];
      if (byte === BACKSLASH && quote) {
        const text = unescaped(bytes.toString('utf8', start, end));
        builder.addText(field, kindOfText(text), text);
        return;
      }
      if (byte < SPACE || byte > 0x7e) flags = UNICODE;
      target[length++] = byte;
    }
    out.length = length;
    builder.close(field, kindOfBytes(bytes, start, end) | flags);
  }
}
