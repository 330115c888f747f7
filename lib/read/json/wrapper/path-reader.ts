import { countLineEnds, endOfLine, isOpener, LF, OPEN_BRACE } from '../../../base/ascii.js';
import { Batch, byRank, headerOf } from '../../../batch/batch.js';
import { TEXT } from '../../../batch/column.js';
import { ColumnBuilder } from '../../../batch/column-builder.js';
import { compactCopy } from '../../../batch/gather.js';
import { type PathSuffix, pathOf, stepTo } from '../../../value/nested/path.js';
import { atLine, BadRecord, type ReadContext, ReadFailure, recordTooLarge } from '../../contract.js';
import { VALUE_SEPARATOR } from '../../findings.js';
import { RecordReader } from '../../shared/record-reader.js';
import { describeSyntaxError } from '../bad-records.js';
import { RecordScanner } from '../record-scanner.js';
import { compacted } from '../rewrite.js';
import { rowsOfColumns } from './columns.js';
import type { RowLocation } from './find-rows.js';
import { columnNamesIn } from './names.js';
import { OtherValues } from './other-values.js';
import { rowsOfResource } from './otlp.js';
import { PathsSeen } from './paths-seen.js';
import { Walker } from './walker.js';

/** If the rows are the members of an object, their keys go in a first column of this name. */
const KEY_COLUMN = 'key';
/**
 * A syntax error is reported only once this many bytes, or the end of the line, follow it, so that the message can
 * quote them.
 */
const EXCERPT_BYTES = 48;

/**
 * Reads the rows at a path in each JSON document. An array there gives one row per item, and any other value gives one
 * row. Reading stops at the first syntax error, because the position within the document is then unknown.
 */
export class PathReader extends RecordReader {
  done = false;
  private readonly scanner: RecordScanner;
  private readonly walker: Walker;
  private readonly others = new OtherValues();
  private readonly pathsSeen = new PathsSeen();
  /** The line on which the latest row starts. */
  private rowLine = 0;
  /** The `KEY_COLUMN` value of each row in the batch being built. Empty if no row has one. */
  private keys: (string | undefined)[] = [];
  private names: readonly string[] | undefined;
  private hasBegun = false;

  constructor(
    context: ReadContext,
    private readonly rows: RowLocation,
  ) {
    super(context);
    this.scanner = new RecordScanner(context);
    this.walker = new Walker(this.scanner, rows, (steps, read) => this.watch(steps, read));
    this.walker.line = context.firstLine;
  }

  get line(): number {
    return this.walker.line;
  }

  /**
   * Records a value outside the rows: for the caption if the path was detected, or else to suggest a better `--path`.
   */
  private watch(steps: PathSuffix, read: (() => string) | undefined): void {
    if (!this.rows.wrapper && !this.walker.found) this.pathsSeen.add(steps);
    else if (this.rows.wrapper && read) this.others.add(pathOf(steps), read);
  }

  override *end(): Generator<Batch | BadRecord> {
    if (!this.done) yield* super.end();
    const unreported = this.others.take();
    if (unreported.length > 0) this.context.captions.addSkipped(unreported.join(VALUE_SEPARATOR));
    if (this.walker.found) yield headerOf([]);
    const { path = '' } = this.context.options;
    const advice = this.walker.found || this.done ? undefined : this.pathsSeen.adviceFor(path);
    if (advice) throw new ReadFailure(`nothing is at --path ${path}; ${advice}`);
  }

  /**
   * Sets the title from the part of the wrapper that detection saw, and yields the header if column names were found.
   */
  private *begin(): Generator<Batch> {
    const { scanner, rows } = this;
    this.hasBegun = true;
    if (rows.wrapper) {
      const scout = new Walker(scanner, rows, (steps, read) => this.watch(steps, read));
      scanner.bytes = rows.wrapper;
      for (
        let stop = scout.next(rows.wrapper.length, false);
        typeof stop === 'object';
        stop = scout.next(rows.wrapper.length, false)
      ) {
        const end = scanner.value(stop.at);
        if (end < 0) break;
        if (stop.what === 'columns') this.columnsIn(rows.wrapper, stop.at, end).next();
        scout.advance(end);
      }
      const where = `${rows.form === 'otlp' ? 'log records in' : 'rows at'} ${pathOf(rows.suffixes[0])}`;
      const parts = rows.suffixes[0] === '' ? this.others.take() : [where, ...this.others.take()];
      if (parts.length > 0) this.context.captions.describe(parts);
    }
    if (rows.names) yield this.useNames(rows.names.first);
  }

  private useNames(names: readonly string[]): Batch {
    this.names = names;
    this.scanner.itemFields = this.context.fields.declare(names);
    return headerOf(this.scanner.itemFields);
  }

  private columnsIn(bytes: Buffer, start: number, end: number): Generator<Batch> {
    const [steps] = this.rows.suffixes;
    return rowsOfColumns(compacted(bytes, start, end), this.context.fields, (key, text) =>
      this.watch(steps + stepTo(key), () => text),
    );
  }

  protected *readRecords(bytes: Buffer): Generator<Batch | BadRecord, number> {
    const { scanner, walker } = this;
    if (this.done) return bytes.length;
    if (!this.hasBegun) yield* this.begin();
    scanner.bytes = bytes;
    for (walker.at = 0; ; ) {
      let outcome: Iterable<Batch> | number;
      try {
        outcome = this.scanRows(bytes);
      } catch (error) {
        scanner.discardRow();
        yield* this.flush();
        throw atLine(error, Math.max(walker.line, this.rowLine));
      }
      const badRecord = typeof outcome === 'number' ? this.badRecordAt(bytes, ~outcome) : undefined;
      yield* this.flush();
      if (badRecord) yield badRecord;
      if (typeof outcome === 'number') return badRecord ? bytes.length : walker.at;
      yield* outcome;
    }
  }

  /**
   * Adds rows until the batch is full or the walker reaches column names or an object of columns. Returns the batches
   * to emit after the current one, or `~position` at a syntax error or the end of the buffer.
   */
  private scanRows(bytes: Buffer): Iterable<Batch> | number {
    const { scanner, walker } = this;
    while (!scanner.builder.full) {
      const stop = walker.next(bytes.length, this.final);
      if (typeof stop === 'number') return stop;
      const { at, what, rowKey, isItem } = stop;
      this.rowLine = scanner.lines;
      const runEnd = isItem && rowKey === undefined && bytes[at] === OPEN_BRACE && scanner.addObjects(at, true);
      if (runEnd) {
        walker.advance(runEnd);
        continue;
      }
      if (rowKey !== undefined && this.keys.length === 0) this.context.fields.named(KEY_COLUMN);
      let end = what === 'row' ? scanner.record(at) : scanner.value(at);
      if (end === bytes.length && !this.final && !isOpener(bytes[at])) end = ~end;
      if (end < 0) {
        if (what === 'row') scanner.discardRow();
        return end;
      }
      if (end - at > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize);
      if (what !== 'row') {
        walker.advance(end);
        if (what === 'resource') return rowsOfResource(compacted(bytes, at, end), this.context.fields);
        return what === 'names' ? this.renamed(columnNamesIn(bytes, at, end)) : this.columnsIn(bytes, at, end);
      }
      if (rowKey !== undefined) this.keys[scanner.builder.rows] = rowKey;
      scanner.commitRow();
      walker.advance(end);
    }
    return [];
  }

  private *renamed(names: readonly string[]): Generator<Batch> {
    if (names.length === this.names?.length && names.every((name, at) => name === this.names?.[at])) return;
    if (this.rows.names?.followRows)
      throw new ReadFailure(
        'the column names come after their rows, and differ from the earlier ones; use --no-unwrap to read the documents as they are',
        this.line,
      );
    yield this.useNames(names);
  }

  private *flush(): Generator<Batch> {
    const { keys } = this;
    const { fields } = this.context;
    this.keys = [];
    for (const scanned of this.scanner.flush()) {
      // Copy the cells out of the input, so that the look-ahead counts only the text of these rows and not their keys.
      const batch = compactCopy(scanned, this.context.kernel);
      if (keys.length === 0) return yield batch;
      const builder = new ColumnBuilder(fields.named(KEY_COLUMN), batch.rows);
      for (const [row, key] of keys.entries()) if (key !== undefined) builder.setText(row, TEXT, key);
      const own = batch.columns.map((column) =>
        column.field === builder.field ? column.as(fields.named(KEY_COLUMN, 1)) : column,
      );
      yield new Batch(batch.rows, [builder.finish(), ...own].sort(byRank));
    }
  }

  /**
   * Returns the bad record for a syntax error at `errorAt`, or throws if the path has not been reached yet. Returns
   * undefined if more input is needed, or if the input simply ended after its last document.
   */
  private badRecordAt(bytes: Buffer, errorAt: number): BadRecord | undefined {
    const { scanner, walker } = this;
    const expected = scanner.expected;
    const isCutOff = errorAt >= bytes.length;
    const isBetweenDocuments = !walker.isInsideDocument && scanner.spaceBetweenDocuments(walker.at) >= bytes.length;
    if (isCutOff && (!this.final || isBetweenDocuments)) return undefined;
    if (!this.final && endOfLine(bytes, errorAt) === bytes.length && bytes.length - errorAt < EXCERPT_BYTES)
      return undefined;
    this.done = true;
    const line = walker.line + countLineEnds(bytes, walker.at, Math.min(errorAt, bytes.length));
    const reason = isCutOff
      ? 'the input is cut off'
      : `${describeSyntaxError(bytes, errorAt, expected)}; the rest cannot be read`;
    if (!walker.found && !this.rows.suffixes.includes('')) throw new ReadFailure(reason, line);
    const start = Math.max(walker.at, bytes.lastIndexOf(LF, errorAt - 1) + 1);
    return new BadRecord(reason, line, isCutOff ? '' : bytes.toString('utf8', start, endOfLine(bytes, errorAt)).trim());
  }
}
