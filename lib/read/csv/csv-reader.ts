import { type Batch, headerOf } from '../../batch/batch.js';
import { TextBatchBuilder } from '../../batch/batch-builder.js';
import { type Field, UNICODE } from '../../batch/column.js';
import { DEFAULT_MAX_COLUMNS } from '../../batch/fields.js';
import { CR, countLineEnds, endOfLine, isBlank, LF, startOfNextLine } from '../ascii.js';
import { atLine, Damage, type ReadContext, recordTooLarge } from '../contract.js';
import { kindOfBytes, kindOfText, learnDecimalCommas } from '../numerals.js';
import { PatientReader } from '../patient-reader.js';
import { Framer } from './framer.js';
import type { Reading } from './sniff.js';

const FAULTS = {
  'unclosed quote': 'a quoted field is never closed, as if the input were cut off',
  'text after quote': 'a quoted field goes on after its closing quote; a quote inside one is written ""',
};

/** CSV and TSV. Text is never retyped; a cell that reads as a number only aligns and sorts as one. */
export class CsvReader extends PatientReader {
  protected line: number;
  private readonly framer: Framer;
  private readonly builder: TextBatchBuilder;
  /** By position. A column without a name has a field only once it has had a cell. */
  private columns: (Field | undefined)[] | undefined;
  private toSkip: number;
  private afterReturn = false;
  private hasShortRows = false;
  private at = 0;

  constructor(
    context: ReadContext,
    private readonly reading: Reading,
    firstLine: number,
  ) {
    super(context);
    this.line = firstLine;
    this.framer = new Framer(reading);
    this.builder = new TextBatchBuilder(context.fields);
    this.toSkip = reading.bodyStart;
    if (reading.title.length > 0) context.setTitle(reading.title.join('\n'));
  }

  protected *readRecords(bytes: Buffer): Generator<Batch | Damage, number> {
    this.at = this.toSkip + Number(this.afterReturn && bytes[0] === LF);
    this.line += countLineEnds(bytes, 0, this.toSkip);
    this.toSkip = 0;
    for (let stop: Batch | Damage | 'full' | 'starved' = 'full'; stop !== 'starved'; ) {
      try {
        stop = this.readSome(bytes);
      } catch (error) {
        yield* this.builder.flush();
        throw atLine(error, this.line);
      }
      yield* this.builder.flush();
      if (typeof stop === 'object') yield stop;
    }
    if (bytes.length > 0) this.afterReturn = this.at === bytes.length && bytes[this.at - 1] === CR;
    return this.at;
  }

  private readSome(bytes: Buffer): Batch | Damage | 'full' | 'starved' {
    const { framer, builder } = this;
    while (!builder.full) {
      const { at: start, line } = this;
      if (start >= bytes.length) return 'starved';
      const outcome = framer.frame(bytes, start, this.final, this.context.options.maxColumns ?? DEFAULT_MAX_COLUMNS);
      const end = outcome === 'whole' ? framer.end : endOfLine(bytes, start);
      if (outcome === 'unfinished' || (end === bytes.length && !this.final)) return 'starved';
      if (end - start > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize);
      const result =
        outcome === 'whole'
          ? this.takeRecord(bytes)
          : new Damage(FAULTS[outcome], line, bytes.toString('utf8', start, end));
      this.line += 1 + (framer.hasQuotes ? countLineEnds(bytes, start, end) : 0);
      this.at = startOfNextLine(bytes, end);
      if (result) return result;
    }
    return 'full';
  }

  /** Nothing but delimiters and blanks, as spreadsheets write an empty row. */
  private isBlank(bytes: Buffer): boolean {
    const { bounds, count } = this.framer;
    for (let field = 0; field < count; field++) {
      const isEmptyQuotes =
        count > 1 &&
        this.framer.hasQuotes &&
        bytes.toString('latin1', bounds[2 * field], Math.min(bounds[2 * field] + 3, bounds[2 * field + 1])) === '""';
      for (let at = bounds[2 * field]; !isEmptyQuotes && at < bounds[2 * field + 1]; at++)
        if (!isBlank(bytes[at])) return false;
    }
    return true;
  }

  private takeRecord(bytes: Buffer): Batch | Damage | undefined {
    const { framer, builder } = this;
    const { count, bounds } = framer;
    // A record past the column limit was not framed to its end; naming its last column raises the refusal.
    if (count > (this.context.options.maxColumns ?? DEFAULT_MAX_COLUMNS))
      this.context.fields.declare(new Array(count).fill(''));
    if (this.isBlank(bytes)) return undefined;
    if (!this.columns) {
      const hasHeader = this.context.options.inputHeader !== false;
      const header = this.declare(
        hasHeader
          ? framer.fields(bytes).map((name) => name.trim())
          : Array.from({ length: count }, (_, at) => `${at + 1}`),
      );
      if (hasHeader) return header;
    }

    const texts = framer.hasQuotes ? framer.fields(bytes) : undefined;
    for (let at = 0; at < count; at++) {
      const [start, end] = [bounds[2 * at], bounds[2 * at + 1]];
      const field = this.columns?.[at] ?? this.unnamed(at, texts ? texts[at] === '' : start === end);
      if (!field) continue;
      if (texts) {
        builder.addText(field, kindOfText(texts[at], field), texts[at]);
      } else {
        builder.out.copy(bytes, start, end);
        builder.close(field, kindOfBytes(bytes, start, end, field) | (framer.plain[at] ? 0 : UNICODE));
      }
    }
    builder.endRow();

    const isShort = count <= (this.columns?.findLastIndex((field) => field?.declared) ?? 0);
    const looksCutOff = isShort && !this.hasShortRows && framer.end === bytes.length;
    this.hasShortRows ||= isShort;
    return looksCutOff
      ? new Damage('the last row is short and has no line end, as if the input were cut off', this.line)
      : undefined;
  }

  /** A column without a name is called by its position. */
  private unnamed(at: number, isEmpty: boolean): Field | undefined {
    if (isEmpty || !this.columns) return undefined;
    this.columns[at] = this.context.fields.named(`${at + 1}`);
    return this.columns[at];
  }

  private declare(names: readonly string[]): Batch {
    const { rows, delimiter } = this.reading;
    const named = names.slice(0, names.findLastIndex((name) => name !== '') + 1);
    const fields = this.context.fields.declare(named.map((name, at) => name || `${at + 1}`));
    learnDecimalCommas(fields, rows, delimiter === ';');
    this.columns = [...fields];
    return headerOf(fields);
  }
}
