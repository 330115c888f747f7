import { CR, countLineEnds, endOfLine, isBlank, LF, startOfNextLine } from '../../base/ascii.js';
import { type Batch, headerOf } from '../../batch/batch.js';
import { BatchBuilder } from '../../batch/batch-builder.js';
import { areSameBytes } from '../../batch/bytes.js';
import { DECIMAL_COMMA, type Field, NUMERAL, UNICODE } from '../../batch/column.js';
import { DEFAULT_MAX_COLUMNS } from '../../batch/fields.js';
import { isPlainAscii } from '../../text/width.js';
import { findDecimalCommas, kindOfBytes } from '../../value/number/numerals.js';
import { atLine, BadRecord, type ReadContext, recordTooLarge } from '../contract.js';
import type { Detection } from '../detect/detection.js';
import { numberedNames } from '../detect/header.js';
import { CODE_FENCE, isBlankLine } from '../detect/sample.js';
import { FastPath, type FastPathFormat } from '../shared/fast-path.js';
import { RecordReader } from '../shared/record-reader.js';
import { afterByteOrderMark, type Dialect, Framer } from './framer.js';
import { HeaderWatch } from './header-watch.js';
import { LoneCells } from './lone-cells.js';
import { NameSet } from './name-set.js';
import { isCaptionLine } from './preamble.js';
import { namesInRow } from './sections.js';

const QUOTE_ERRORS = {
  'unclosed quote': 'a quoted field is never closed, as if the input were cut off',
  'text after quote': 'a quoted field has text after its closing quote; write a quote inside a field as ""',
};

export interface CsvDetection extends Detection {
  dialect: Dialect;
  header: boolean;
  /** The lines of text above the header. */
  title: readonly string[];
  /** The byte offset of the header, or of the first row if there is no header. */
  bodyStart: number;
  /** The other headers in the sample. Their columns are declared with the first, so that a flag can name them. */
  laterHeaders: readonly (readonly string[])[];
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
  /** Set once a section has had its first row, provided that the kernel supports this dialect. */
  private fastPathFormat: FastPathFormat | undefined;
  private readonly maxColumns: number;
  /**
   * The buffer that cells point into: the input, or a copy of it in which quoted fields have been unquoted in place.
   */
  private text: Buffer = Buffer.alloc(0);
  private headerFields: readonly Field[] = [];
  /** The field for each column position. A column beyond the header gets a field only at its first non-empty cell. */
  private columns: (Field | undefined)[] | undefined;
  private toSkip: number;
  /** True if the previous buffer ended in CR, so that a leading LF belongs to the same line break. */
  private skipsLeadingLf = false;
  private hasShortRows = false;
  private at = 0;
  /** True once the Markdown code fence around the data has closed. All later lines are captions. */
  private isPastFence = false;
  /** Looks for further headers. Undefined if the input has no header. */
  private watch: HeaderWatch | undefined;
  /** The current header as it is written in the input. */
  private headerBytes: Buffer = Buffer.alloc(0);
  /** For each column of the current section, true if its numbers use a decimal comma. */
  private decimalCommas: readonly boolean[];
  private readonly commasByField = new Map<Field, boolean>();
  private needsFirstRow = true;
  private readonly loneCells: LoneCells;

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
    this.decimalCommas = detection.decimalCommas;
    this.loneCells = new LoneCells(context, detection.title);
    if (detection.laterHeaders.length > 0) context.findings.mayHaveMoreSchemas = true;
    context.captions.title(detection.title, context.firstLine);
  }

  protected *readRecords(bytes: Buffer): Generator<Batch | BadRecord, number> {
    if (bytes.length < this.toSkip) return 0;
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
      const { line } = this;
      if (this.at >= bytes.length) return 'starved';
      const format = this.isPastFence || this.loneCells.followsBreak ? undefined : this.fastPathFormat;
      const run = format && this.fastPath.tryRun(bytes, this.at, format);
      if (run) {
        this.loneCells.sawRow();
        this.line += run.lineEnds;
        this.at = run.end;
        continue;
      }
      const start = afterByteOrderMark(bytes, this.at);
      if ((CAPTION_STARTS[bytes[start]] || this.isPastFence) && this.columns) {
        const lineEnd = endOfLine(bytes, start);
        if (lineEnd === bytes.length && !this.final) return 'starved';
        const text = bytes.toString('utf8', start, lineEnd);
        const fields = this.countFields(text, bytes, start);
        if (fields === undefined) return 'starved';
        if (this.skipIfCaption(text, fields)) {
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
          ? this.takeRecord(bytes, start)
          : new BadRecord(QUOTE_ERRORS[outcome], line, bytes.toString('utf8', start, end));
      if (result === 'starved') return result;
      const isGlued = outcome === 'whole' && framer.end < end;
      this.line += Number(!isGlued) + (framer.hasQuotes ? countLineEnds(bytes, start, end) : 0);
      this.at = isGlued ? framer.end : startOfNextLine(bytes, end);
      if (result) return result;
    }
    return 'full';
  }

  /**
   * Ends the current record early if the header is attached to its last cell, as `cat` leaves it after a file with no
   * final line end.
   */
  private cutAtGluedHeader(bytes: Buffer, start: number): void {
    const { framer, headerBytes } = this;
    const cut = framer.end - headerBytes.length;
    if (!this.watch || framer.count < 3 || framer.count !== 2 * framer.expectedFields - 1 || cut <= start) return;
    if (!areSameBytes(headerBytes, bytes, cut, framer.end)) return;
    if (framer.frame(bytes.subarray(0, cut), start, true) !== 'whole') framer.frame(bytes, start, this.final);
  }

  /** Counts the fields of a line that may be a comment. Returns undefined if it has a quoted field that is unfinished. */
  private countFields(text: string, bytes: Buffer, start: number): number | undefined {
    const { framer } = this;
    const plainCount = text.split(this.detection.dialect.delimiter).length;
    if (!text.includes(String.fromCharCode(framer.quote))) return plainCount;
    const outcome = framer.frame(bytes, start, this.final, this.maxColumns);
    if (outcome === 'unfinished') return undefined;
    return outcome === 'whole' && framer.count === this.headerFields.length ? framer.count : plainCount;
  }

  /** If the line is a caption rather than a row, hands it to `captions` and returns true. */
  private skipIfCaption(text: string, fields: number): boolean {
    const [first] = text.split(this.detection.dialect.delimiter, 1);
    const isRow =
      !isCaptionLine(first, fields, this.headerFields.length) ||
      (this.headerFields.length < 2 && !CODE_FENCE.test(text));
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

  /** Handles the record that has just been framed, whatever it proves to be. */
  private takeRecord(bytes: Buffer, start: number): Batch | BadRecord | 'starved' | undefined {
    const { framer, loneCells } = this;
    const { count } = framer;
    // The framer stops early in a record with too many columns. Declaring that many fields throws the column limit
    // error.
    if (count > this.maxColumns) this.context.fields.declare(new Array(count).fill(''));
    if (this.isBlank(bytes)) {
      loneCells.sawBlank();
      return undefined;
    }
    if (!this.columns && this.detection.header) return this.takeHeader(bytes, start);
    if (!this.columns) this.declare(numberedNames(count));

    const verdict = this.watch ? this.watch.judge(framer, bytes, this.final, loneCells.followsBreak) : 'row';
    if (verdict === undefined) return 'starved';
    if (verdict === 'repeat') {
      // In a single column, the name could also be a value.
      if (count === 1) this.context.captions.addSkipped(framer.fields(bytes)[0], this.line);
      loneCells.sawRow();
      return undefined;
    }
    if (verdict !== 'row') return this.takeHeader(bytes, start, verdict === 'likely header');
    this.cutAtGluedHeader(bytes, start);
    const mayBeLone = this.headerFields.length > 1 && !this.hasShortRows && (count === 1 || loneCells.followsBreak);
    if (mayBeLone && loneCells.skipIfCaption(framer.fields(bytes), this.line, this.watch?.sections.known))
      return undefined;
    loneCells.sawRow();
    return this.takeRow(bytes);
  }

  /** Starts a section. Returns its columns as a batch with no rows. */
  private takeHeader(bytes: Buffer, start: number, isDoubtful = false): Batch | 'starved' {
    const { framer, context, detection, commasByField } = this;
    const cells = framer.fields(bytes);
    const hasNewNames = this.watch && !namesInRow(cells).every((name) => this.watch?.sections.known.has(name));
    const below = hasNewNames ? this.watch?.rowsAfter(framer, bytes, this.final) : [];
    if (!below) return 'starved';
    if (isDoubtful)
      context.note(
        `line ${this.line} is read as a new header, but could be data; use --no-input-header to keep every row`,
      );

    const fields = this.declare(cells);
    const isFirst = !this.watch;
    const commas = isFirst ? detection.decimalCommas : findDecimalCommas(below, detection.dialect.delimiter === ';');
    for (const [at, field] of fields.entries())
      if (!commasByField.has(field)) commasByField.set(field, commas[at] === true);
    this.decimalCommas = isFirst ? commas : fields.map((field) => commasByField.get(field) === true);
    this.headerBytes = Buffer.from(bytes.subarray(start, framer.end));
    this.watch?.open(cells);
    this.watch ??= new HeaderWatch(cells, detection.dialect);
    this.loneCells.sawRow();
    const later = isFirst ? detection.laterHeaders.flatMap((header) => this.fieldsOf(header)) : [];
    return headerOf([...new Set([...fields, ...later])]);
  }

  private takeRow(bytes: Buffer): BadRecord | undefined {
    const { framer, builder, decimalCommas } = this;
    const { count, bounds } = framer;
    const sections = this.watch?.sections;
    if (this.needsFirstRow) {
      this.needsFirstRow = false;
      if (sections) sections.firstRow = framer.fields(bytes);
      this.fastPathFormat = this.fastPathFor(this.headerFields);
    }
    if (count > 1 && count !== sections?.width) sections?.markRagged();
    if (framer.hasQuotes) this.unquote(bytes);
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

    const isShort = count < this.headerFields.length;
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

  private fieldsOf(header: readonly string[]): Field[] {
    return this.context.fields.declare(namesInRow(header).map((name, at) => name || `${at + 1}`));
  }

  private declare(header: readonly string[]): Field[] {
    const fields = this.fieldsOf(header);
    this.columns = [...fields];
    this.headerFields = fields;
    this.framer.expectedFields = header.length;
    this.fastPathFormat = undefined;
    this.needsFirstRow = true;
    return fields;
  }

  private fastPathFor(fieldsByPlace: readonly Field[]): FastPathFormat | undefined {
    const { kernel } = this.context;
    const { dialect } = this.detection;
    const { decimalCommas, watch } = this;
    const { lengths, hashes } = watch?.names ?? new NameSet([]);
    const hasTypedNames = Number(watch?.sections.hasTypedNames ?? false);
    if (dialect.padded || Buffer.byteLength(dialect.delimiter) > 1) return undefined;
    const commas = Uint8Array.from(fieldsByPlace, (_, at) => Number(decimalCommas[at] === true));
    const facts = [dialect.delimiter.charCodeAt(0), this.framer.quote, fieldsByPlace.length];
    return {
      fieldsByPlace,
      scan: (loops, ...range) =>
        loops.scanCsv(
          ...range,
          ...facts,
          kernel.addressOf(commas),
          kernel.addressOf(CAPTION_STARTS),
          kernel.addressOf(lengths),
          kernel.addressOf(hashes),
          hashes.length,
          hasTypedNames,
        ),
    };
  }
}
