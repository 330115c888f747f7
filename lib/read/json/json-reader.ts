import {
  CLOSE_BRACKET,
  COMMA,
  CR,
  countLineEnds,
  isBlank,
  isLineEnd,
  isOpener,
  LF,
  OPEN_BRACE,
  OPEN_BRACKET,
  RECORD_SEPARATOR,
  SLASH,
  SPACE,
  STAR,
} from '../../base/ascii.js';
import { Batch, headerOf } from '../../batch/batch.js';
import { Column, TEXT, UNICODE } from '../../batch/column.js';
import type { Needle } from '../../kernel/jobs/find.js';
import { SOURCE } from '../../value/js-values.js';
import { atLine, BadRecord, type ReadContext, recordTooLarge } from '../contract.js';
import { CODE_FENCE } from '../detect/sample.js';
import { RecordReader } from '../shared/record-reader.js';
import { describeSyntaxError, endOfBadRecord, UNKNOWN } from './bad-records.js';
import { RecordScanner } from './record-scanner.js';

/**
 * How the top-level values of the input map to records.
 * - `lines`: every line is one record.
 * - `records`: values may span lines. An array is a list of records, unless a scalar follows its `[` on the same line,
 *   as in `[1,2]`, which is one record.
 * - `documents`: every array is a list of records.
 */
export type JsonLayout = 'lines' | 'records' | 'documents';

/**
 * The reader's state in a top-level array: not in one (`outside`), after the `[` (`first`), after a comma (`item`),
 * after a record (`separator`), or after a bad record (`recovered`), where the comma is optional.
 */
type ArrayState = 'outside' | 'first' | 'item' | 'separator' | 'recovered';

/** Under `--grep`, at least this many lines are parsed whether or not they match, to learn the columns and their order. */
const PARSED_LINES = 10_000;

/** Reads NDJSON, top-level arrays and pretty-printed values. Cells are spans of the input buffer. */
export class JsonReader extends RecordReader {
  private readonly scanner: RecordScanner;
  private arrayState: ArrayState = 'outside';
  /** The number of blanks before the current token, or `UNKNOWN` if the token is not the first on its line. */
  private indent = 0;
  private at = 0;
  private limit = 0;

  private sawArray = false;
  /** The indent of the latest top-level object. Undefined if the latest record was some other value. */
  private objectIndent: number | undefined;
  /** True from a line of plain text, which may start a stack trace, until the next record. */
  private isAfterText = false;
  /** With `keepsLines`, the start and end of each row's source line in the batch being built. */
  private lineSpans: number[] = [];
  /** The values before this position have been validated by `checkWhatFollows`, which need not scan them again. */
  private validUntil = 0;

  constructor(
    context: ReadContext,
    private readonly layout: JsonLayout,
  ) {
    super(context);
    this.scanner = new RecordScanner(context);
    this.scanner.lines = context.firstLine;
    if (layout === 'records') this.objectIndent = 0;
  }

  get line(): number {
    return this.scanner.lines;
  }

  override *end(): Generator<Batch | BadRecord> {
    yield* super.end();
    // An explicit `[]` produces a table with no rows, whereas empty input produces no table.
    if (this.sawArray) yield headerOf([]);
    if (this.arrayState !== 'outside')
      yield new BadRecord('the input is cut off: its array is never closed', this.scanner.lines);
  }

  protected *readRecords(bytes: Buffer): Generator<Batch | BadRecord, number> {
    const { scanner } = this;
    scanner.bytes = bytes;
    this.limit = bytes.length;
    this.at = this.validUntil = 0;
    for (let stop: BadRecord | 'full' | 'starved' = 'full'; stop !== 'starved'; ) {
      try {
        stop = this.scanRecords();
      } catch (error) {
        scanner.discardRow();
        yield* this.flush(bytes);
        throw atLine(error, scanner.lines);
      }
      yield* this.flush(bytes);
      if (!(stop instanceof BadRecord)) continue;
      if (CODE_FENCE.test(stop.text)) this.context.captions.addSkipped(stop.text, stop.line);
      else yield stop;
    }
    return this.at;
  }

  private *flush(bytes: Buffer): Generator<Batch> {
    const { lineSpans } = this;
    this.lineSpans = [];
    for (const batch of this.scanner.flush()) {
      const lines = new Column(
        SOURCE,
        bytes,
        Int32Array.from(lineSpans),
        new Uint8Array(lineSpans.length / 2).fill(TEXT | UNICODE),
      );
      yield this.context.keepsLines ? new Batch(batch.rows, [...batch.columns, lines]) : batch;
    }
  }

  /**
   * Records the span of a row's source line. The span is empty if the record covers several lines or is in an array.
   */
  private keepLine(start: number, end: number, isOneLine: boolean): void {
    let lineEnd = end;
    while (isBlank(this.scanner.bytes[lineEnd])) lineEnd++;
    if (isOneLine && this.arrayState === 'outside')
      this.lineSpans.push(Math.max(0, start - Math.max(0, this.indent)), lineEnd);
    else this.lineSpans.push(0, 0);
  }

  /** Adds rows until it meets a bad record, the batch is `full`, or it needs more input (`starved`). */
  private scanRecords(): BadRecord | 'full' | 'starved' {
    const { scanner } = this;
    while (!scanner.builder.full) {
      if (!this.skipSpace()) return 'starved';
      const start = this.at;
      const line = scanner.lines;
      const isObject = scanner.bytes[start] === OPEN_BRACE;
      const isTopLevel = this.arrayState === 'outside';
      let end: number;
      if (this.isInTrace(start)) end = this.traceError(start);
      else end = isObject && this.arrayState !== 'separator' ? this.recordsByKernel(start) : this.punctuation(start);
      if (end === start) end = this.record(start, line);
      if (end >= 0) {
        if (isTopLevel && this.indent !== UNKNOWN) this.objectIndent = isObject ? this.indent : undefined;
        this.isAfterText = false;
        this.at = end;
        this.indent = UNKNOWN;
      } else {
        scanner.lines = line;
        return this.skipBadRecord(start, ~end) ?? 'starved';
      }
    }
    return 'full';
  }

  /**
   * True if the token at `start` continues plain text among objects, as the lines of a stack trace do: it is a scalar, or
   * is indented further than the records are.
   */
  private isInTrace(start: number): boolean {
    if (!this.isAfterText || this.objectIndent === undefined) return false;
    return this.indent > this.objectIndent || !isOpener(this.scanner.bytes[start]);
  }

  /** Returns `~position` for a line of a stack trace, whether or not it is valid JSON. */
  private traceError(start: number): number {
    const { scanner } = this;
    let end = scanner.value(start);
    if (end >= 0) end = this.checkWhatFollows(end);
    return end < 0 ? end : scanner.syntaxError(start, 'a record');
  }

  /**
   * Skips whitespace and comments, and returns true if a token follows. A CR at the end of the buffer is left unread,
   * because it may be the first half of a CRLF.
   */
  private skipSpace(): boolean {
    const { bytes } = this.scanner;
    for (; this.at < this.limit; this.at++) {
      const byte = bytes[this.at];
      if (isLineEnd(byte)) {
        if (byte === CR && this.at + 1 === this.limit && !this.final) return false;
        if (byte === LF || bytes[this.at + 1] !== LF) this.scanner.lines++;
        this.indent = 0;
      } else if (byte === 0xef && bytes[this.at + 1] === 0xbb && bytes[this.at + 2] === 0xbf) {
        // Skip a byte-order mark, which appears mid-stream when files are concatenated.
        this.at += 2;
      } else if (byte === SLASH && this.isComment(this.at)) {
        if (!this.skipComment()) return false;
      } else if (byte === RECORD_SEPARATOR && this.arrayState === 'outside') {
        this.indent = 0;
      } else if (!isBlank(byte)) {
        return true;
      } else if (this.indent !== UNKNOWN) {
        this.indent++;
      }
    }
    return false;
  }

  /**
   * True if the slash at `at` starts a comment, or may do so once more input arrives. Outside an array, `/*` counts
   * only before whitespace, `*` or `!`. Otherwise a stray line such as `/*.log: not found` would swallow the records
   * after it.
   */
  private isComment(at: number): boolean {
    const [second, third] = [this.scanner.bytes[at + 1], this.scanner.bytes[at + 2]];
    if (at + 1 === this.limit) return !this.final;
    if (second !== STAR) return second === SLASH;
    const isLikely = this.arrayState !== 'outside' || (third ?? 0) <= SPACE || third === STAR || third === 0x21;
    return isLikely && (!this.final || this.scanner.bytes.subarray(at + 2, this.limit).includes('*/'));
  }

  /** Moves to the last byte of the current comment. Returns false, without moving, if the comment may be incomplete. */
  private skipComment(): boolean {
    const { scanner } = this;
    const { lines } = scanner;
    const end = scanner.comment(this.at);
    const isWhole = end < this.limit || this.final;
    if (isWhole) this.at = end - 1;
    else scanner.lines = lines;
    return isWhole;
  }

  /**
   * Consumes a bracket or comma between records, and returns the position after it. Returns `at` unchanged if a record
   * starts there, or `~position` on a syntax error.
   */
  private punctuation(at: number): number {
    const { scanner, arrayState } = this;
    const byte = this.scanner.bytes[at];
    if (arrayState === 'outside' && byte === COMMA && this.indent === UNKNOWN) return this.trailingComma(at);
    if (arrayState === 'outside') return byte === OPEN_BRACKET && this.layout !== 'lines' ? this.openArray(at) : at;
    if (byte === CLOSE_BRACKET) this.arrayState = 'outside';
    else if (byte === COMMA && (arrayState === 'separator' || arrayState === 'recovered')) this.arrayState = 'item';
    else return arrayState === 'separator' ? scanner.syntaxError(at, '"," or "]"') : at;
    return at + 1;
  }

  /**
   * Consumes a comma that ends a line after a top-level record, as in lines copied out of an array. Returns `comma`
   * unchanged if more text follows on the line.
   */
  private trailingComma(comma: number): number {
    let at = comma + 1;
    while (isBlank(this.scanner.bytes[at])) at++;
    if (at === this.limit && !this.final) return this.scanner.syntaxError(at, 'a value');
    return at === this.limit || isLineEnd(this.scanner.bytes[at]) ? comma + 1 : comma;
  }

  /**
   * Enters the array at `bracket` as a list of records. Returns `bracket` unchanged if the array is itself one record.
   */
  private openArray(bracket: number): number {
    const { scanner } = this;
    const line = scanner.lines;
    const first = scanner.space(bracket + 1);
    const isList = isOpener(this.scanner.bytes[first]) || this.scanner.bytes[first] === CLOSE_BRACKET;
    const sameLine = scanner.lines === line;
    let next = first;
    if (!isList && sameLine && this.layout === 'documents') {
      // Require `,` or `]` after the first scalar, so that log lines like `[2031-04-05] started` do not open an array.
      next = scanner.scalar(first);
      if (next >= 0) next = scanner.space(next);
      if (next >= 0 && this.scanner.bytes[next] !== COMMA && this.scanner.bytes[next] !== CLOSE_BRACKET)
        next = scanner.syntaxError(next, '"," or "]"');
    }
    scanner.lines = line;
    if (next < 0) return next;
    if (first >= this.limit) return scanner.syntaxError(first, 'a value');
    if (!isList && sameLine && this.layout === 'records') return bracket;
    this.arrayState = 'first';
    this.sawArray = true;
    return bracket + 1;
  }

  /** The text without which a line need not be parsed, once the columns that the options name have been seen. */
  private get needle(): Needle | undefined {
    const { needle, wanted, fields } = this.context;
    if (!needle || this.line <= PARSED_LINES) return undefined;
    const isKnown = (name: string): boolean => fields.find(name) !== undefined;
    return wanted.every(isKnown) ? needle : undefined;
  }

  /** Reads consecutive objects in the kernel and returns where they end, or `start` if the kernel read none. */
  private recordsByKernel(start: number): number {
    const inArray = this.arrayState !== 'outside';
    const end = this.context.keepsLines
      ? undefined
      : this.scanner.addObjects(start, inArray, this.layout === 'lines', inArray ? undefined : this.needle);
    if (end !== undefined && inArray) this.arrayState = 'separator';
    return end ?? start;
  }

  /** Reads one record as a row. Returns its end, or `~position` on a syntax error. */
  private record(start: number, line: number): number {
    const { scanner } = this;
    let end = scanner.record(start);
    if (end >= 0 && this.scanner.bytes[start] !== OPEN_BRACE) end = this.checkWhatFollows(end);
    if (this.layout === 'lines' && scanner.lines !== line) end = scanner.syntaxError(end < 0 ? ~end : end - 1, '');
    if (end < 0) {
      scanner.discardRow();
      return end;
    }
    if (end - start > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize);
    scanner.commitRow();
    if (this.context.keepsLines) this.keepLine(start, end, scanner.lines === line);
    if (this.arrayState !== 'outside') this.arrayState = 'separator';
    return end;
  }

  /**
   * Checks that the scalar or array that ends at `end` is properly delimited. Returns `end` if so, or else `~position`.
   * This rejects a line like `404 not found`, and defers a number at the end of the buffer, which may have more digits.
   */
  private checkWhatFollows(end: number): number {
    const { scanner } = this;
    const { bytes } = this.scanner;
    const { lines } = scanner;
    if (this.arrayState !== 'outside') {
      const follower = bytes[end];
      const delimited =
        follower === COMMA ||
        follower === CLOSE_BRACKET ||
        follower === SLASH ||
        isBlank(follower) ||
        isLineEnd(follower);
      return delimited ? end : scanner.syntaxError(end, '"," or "]"');
    }
    let at = end;
    while (end >= this.validUntil) {
      const previousEnd = at;
      while (isBlank(bytes[at])) at++;
      if (isLineEnd(bytes[at]) || (at === this.limit && this.final)) break;
      const canFollow = this.layout === 'documents' && (at > previousEnd || isOpener(bytes[at]));
      at = canFollow ? scanner.value(at) : scanner.syntaxError(at, 'the end of the line');
      scanner.lines = lines;
      if (at < 0) return at;
    }
    this.validUntil = Math.max(this.validUntil, at);
    return end;
  }

  /**
   * Skips the bad record at `start`, whose syntax error is at `errorAt`, and returns it. Returns undefined, without
   * skipping, if more input is needed to tell whether the record is bad or where it ends.
   */
  private skipBadRecord(start: number, errorAt: number): BadRecord | undefined {
    const { scanner, limit } = this;
    const { bytes } = this.scanner;
    const oneLine = this.layout === 'lines';
    if (errorAt >= limit && !this.final && !oneLine) return undefined;
    const inArray = this.arrayState !== 'outside';
    const missingComma = this.arrayState === 'separator' && isOpener(bytes[start]);
    let end = missingComma ? start : endOfBadRecord(bytes, start, limit, { indent: this.indent, inArray, oneLine });
    if (end === UNKNOWN && !this.final) return undefined;
    if (inArray) this.arrayState = end === UNKNOWN ? 'outside' : 'recovered';

    let reason =
      errorAt > end
        ? 'broken JSON: the line ends in the middle of a record'
        : describeSyntaxError(bytes.subarray(0, limit), errorAt, scanner.expected);
    if (end === UNKNOWN) {
      end = limit;
      reason =
        errorAt >= limit
          ? 'the input is cut off in the middle of a record'
          : describeSyntaxError(bytes.subarray(0, limit), errorAt, scanner.expected);
      if (inArray && errorAt < limit) reason += ', and the rest of the array cannot be read';
    }
    const line = scanner.lines + (errorAt < end ? countLineEnds(bytes, start, errorAt) : 0);
    scanner.lines += countLineEnds(bytes, start, end);
    this.at = end;
    const text = bytes.toString('utf8', start, end).trimEnd();
    this.isAfterText ||= !inArray && this.indent !== UNKNOWN && bytes[start] !== OPEN_BRACE && !CODE_FENCE.test(text);
    return new BadRecord(reason, line, text, Math.max(0, this.indent));
  }
}
