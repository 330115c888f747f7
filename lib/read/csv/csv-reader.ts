import { CR, countLineEnds, endOfLine, isBlank, LF, startOfNextLine } from '../../base/ascii.js';
import { type Batch, headerOf } from '../../batch/batch.js';
import { BatchBuilder } from '../../batch/batch-builder.js';
import { DECIMAL_COMMA, type Field, NUMERAL, UNICODE } from '../../batch/column.js';
import { DEFAULT_MAX_COLUMNS } from '../../batch/fields.js';
import { isPlainAscii } from '../../text/width.js';
import { kindOfBytes } from '../../value/number/numerals.js';
import { atLine, BadRecord, type ReadContext, recordTooLarge } from '../contract.js';
import type { Detection } from '../detect/detection.js';
import { numberedNames } from '../detect/header.js';
import { CODE_FENCE, isBlankLine } from '../detect/sample.js';
import { FastPath, type FastPathFormat } from '../shared/fast-path.js';
import { RecordReader } from '../shared/record-reader.js';
import { type Dialect, Framer } from './framer.js';
import { isCaptionLine } from './preamble.js';

const QUOTE_ERRORS = {
  'unclosed quote': 'a quoted field is never closed, as if the input were cut off',
  'text after quote': 'a quoted field goes on after its closing quote; a quote inside one is written ""',
};

export interface CsvDetection extends Detection {
  dialect: Dialect;
  header: boolean;
  /** The lines of text above the header. */
  title: readonly string[];
  /** The byte offset of the header, or of the first row if there is no header. */
  bodyStart: number;
  /** For each column, true if its numbers use a decimal comma, as in `1.234,50`. */
  decimalCommas: readonly boolean[];
}

/** A lookup table of the first bytes of possible caption lines: comments, code fences and counts such as `(3 rows)`. */
const CAPTION_STARTS = new Uint8Array(256);
for (const first of '#`~(') CAPTION_STARTS[first.charCodeAt(0)] = 1;

/** Reads CSV and TSV. Values are untyped: one that looks like a number stays text, but aligns and sorts as a number. */
export class CsvReader extends RecordReader {
  line: number;
  private readonly framer: Framer;
  private readonly builder: BatchBuilder;
  private readonly fastPath: FastPath;
  /** Set once the columns are known, provided that the kernel supports this dialect. */
  private fastPathFormat: FastPathFormat | undefined;
  private readonly maxColumns: number;
  /**
   * The buffer that cells point into: the input, or a copy of it in which quoted fields have been unquoted in place.
   */
  private text: Buffer = Buffer.alloc(0);
  private headerLength = 0;
  /** The field for each column position. A column beyond the header gets a field only at its first non-empty cell. */
  private columns: (Field | undefined)[] | undefined;
  private toSkip: number;
  /** True if the previous buffer ended in CR, so that a leading LF belongs to the same line break. */
  private skipsLeadingLf = false;
  private hasShortRows = false;
  private at = 0;
  /** True once the Markdown code fence around the data has closed. All later lines are captions. */
  private isPastFence = false;

  constructor(
    context: ReadContext,
    private readonly detection: CsvDetection,
  ) {
    super(context);
    this.line = context.firstLine;
    this.framer = new Framer(detection.dialect);
    this.builder = new BatchBuilder(context.fields);
    this.fastPath = new FastPath(context, this.builder);
    this.maxColumns = context.options.maxColumns ?? DEFAULT_MAX_COLUMNS;
    this.toSkip = detection.bodyStart;
    context.captions.title(detection.title, context.firstLine);
  }

  protected *readRecords(bytes: Buffer): Generator<Batch | BadRecord, number> {
    this.at = this.toSkip + Number(this.skipsLeadingLf && bytes[0] === LF);
    this.line += countLineEnds(bytes, 0, this.toSkip);
    this.toSkip = 0;
    this.text = bytes;
    for (let stop: Batch | BadRecord | 'full' | 'starved' = 'full'; stop !== 'starved'; ) {
      try {
        stop = this.readSome(bytes);
      } catch (error) {
        yield* this.flush();
        throw atLine(error, this.line);
      }
      yield* this.flush();
      if (typeof stop === 'object') yield stop;
    }
    if (bytes.length > 0) this.skipsLeadingLf = this.at === bytes.length && bytes[this.at - 1] === CR;
    return this.at;
  }

  private flush(): Batch[] {
    const batch = this.builder.finish(this.text);
    return batch.rows > 0 ? [batch] : [];
  }

  /**
   * Adds rows until it has a header or bad record to return, the batch is `full`, or it needs more input (`starved`).
   */
  private readSome(bytes: Buffer): Batch | BadRecord | 'full' | 'starved' {
    const { framer, builder } = this;
    while (!builder.full) {
      const { at: start, line } = this;
      if (start >= bytes.length) return 'starved';
      const run = this.fastPathFormat && !this.isPastFence && this.fastPath.tryRun(bytes, start, this.fastPathFormat);
      if (run) {
        this.line += run.lineEnds;
        this.at = run.end;
        continue;
      }
      if ((CAPTION_STARTS[bytes[start]] || this.isPastFence) && this.columns) {
        const lineEnd = endOfLine(bytes, start);
        if (lineEnd === bytes.length && !this.final) return 'starved';
        if (this.skipIfCaption(bytes.toString('utf8', start, lineEnd))) {
          this.line++;
          this.at = startOfNextLine(bytes, lineEnd);
          continue;
        }
      }
      const outcome = framer.frame(bytes, start, this.final, this.maxColumns);
      const end = outcome === 'whole' ? framer.end : endOfLine(bytes, start);
      if (outcome === 'unfinished' || (end === bytes.length && !this.final)) return 'starved';
      if (end - start > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize);
      const result =
        outcome === 'whole'
          ? this.takeRecord(bytes)
          : new BadRecord(QUOTE_ERRORS[outcome], line, bytes.toString('utf8', start, end));
      this.line += 1 + (framer.hasQuotes ? countLineEnds(bytes, start, end) : 0);
      this.at = startOfNextLine(bytes, end);
      if (result) return result;
    }
    return 'full';
  }

  /** If the line is a caption rather than a row, hands it to `captions` and returns true. */
  private skipIfCaption(text: string): boolean {
    const fields = text.split(this.detection.dialect.delimiter);
    const isRow =
      !isCaptionLine(fields[0], fields.length, this.headerLength) || (this.headerLength < 2 && !CODE_FENCE.test(text));
    if (isRow && !this.isPastFence) return false;
    if (!isBlankLine(text)) this.context.captions.addSkipped(text, this.line);
    this.isPastFence ||= CODE_FENCE.test(text) && this.detection.title.some((line) => CODE_FENCE.test(line));
    return true;
  }

  /**
   * True if the current record has only empty or blank fields, as in `,,,`, which spreadsheets write for an empty row.
   */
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

  private takeRecord(bytes: Buffer): Batch | BadRecord | undefined {
    const { framer, builder } = this;
    const { count, bounds } = framer;
    // The framer stops early in a record with too many columns. Declaring that many fields throws the column limit
    // error.
    if (count > this.maxColumns) this.context.fields.declare(new Array(count).fill(''));
    if (this.isBlank(bytes)) return undefined;
    if (!this.columns) {
      const hasHeader = this.detection.header;
      const header = this.declare(hasHeader ? framer.fields(bytes).map((name) => name.trim()) : numberedNames(count));
      if (hasHeader) return header;
    }

    if (framer.hasQuotes) this.unquote(bytes);
    const { decimalCommas } = this.detection;
    for (let at = 0; at < count; at++) {
      const start = bounds[2 * at];
      const end = bounds[2 * at + 1];
      const field = this.columns?.[at] ?? this.unnamed(at, start === end);
      const hasCommas = decimalCommas[at] === true;
      const kind = kindOfBytes(this.text, start, end, hasCommas);
      const flags = (framer.plain[at] ? 0 : UNICODE) | (hasCommas && kind === NUMERAL ? DECIMAL_COMMA : 0);
      if (field) builder.add(field.rank, kind | flags, start, end);
    }
    builder.endRow();

    const isShort = count < this.headerLength;
    const looksCutOff = isShort && !this.hasShortRows && framer.end === bytes.length;
    this.hasShortRows ||= isShort;
    return looksCutOff
      ? new BadRecord('the last row is short and has no line end, as if the input were cut off', this.line)
      : undefined;
  }

  /** Overwrites each quoted field with its unquoted text, which is never longer, and updates the framer's bounds. */
  private unquote(bytes: Buffer): void {
    const { bounds, plain } = this.framer;
    if (this.text === bytes) this.text = Buffer.from(bytes);
    for (const [at, text] of this.framer.fields(bytes).entries()) {
      if (bytes[bounds[2 * at]] !== this.framer.quote) continue;
      bounds[2 * at + 1] = bounds[2 * at] + this.text.write(text, bounds[2 * at]);
      plain[at] = isPlainAscii(text);
    }
  }

  /** Creates the field for a column beyond the header, named by its position. Returns undefined for an empty cell. */
  private unnamed(at: number, isEmpty: boolean): Field | undefined {
    if (isEmpty || !this.columns) return undefined;
    this.columns[at] = this.context.fields.named(`${at + 1}`);
    return this.columns[at];
  }

  private declare(names: readonly string[]): Batch {
    const named = names.slice(0, names.findLastIndex((name) => name !== '') + 1);
    const fields = this.context.fields.declare(named.map((name, at) => name || `${at + 1}`));
    this.columns = [...fields];
    this.headerLength = fields.length;
    this.fastPathFormat = this.fastPathFor(fields);
    return headerOf(fields);
  }

  private fastPathFor(fieldsByPlace: readonly Field[]): FastPathFormat | undefined {
    const { kernel } = this.context;
    const { dialect, decimalCommas } = this.detection;
    if (dialect.padded || Buffer.byteLength(dialect.delimiter) > 1) return undefined;
    const commas = Uint8Array.from(fieldsByPlace, (_, at) => Number(decimalCommas[at] === true));
    const facts = [dialect.delimiter.charCodeAt(0), this.framer.quote, fieldsByPlace.length];
    return {
      fieldsByPlace,
      scan: (loops, ...range) =>
        loops.scanCsv(...range, ...facts, kernel.addressOf(commas), kernel.addressOf(CAPTION_STARTS)),
    };
  }
}
