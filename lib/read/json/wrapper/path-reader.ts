import { countLineEnds, endOfLine, isOpener, LF, OPEN_BRACE } from '../../../base/ascii.js';
import { Batch, byRank, headerOf } from '../../../batch/batch.js';
import { TEXT } from '../../../batch/column.js';
import { ColumnBuilder } from '../../../batch/column-builder.js';
import { compactCopy } from '../../../batch/gather.js';
import type { PathSuffix } from '../../../value/nested/path.js';
import { pathOf, stepTo } from '../../../value/nested/path.js';
import type { ReadContext } from '../../contract.js';
import { atLine, BadRecord, ReadFailure, recordTooLarge } from '../../contract.js';
import { RecordReader } from '../../shared/record-reader.js';
import { describeFault } from '../bad-records.js';
import { RecordScanner } from '../record-scanner.js';
import { compacted } from '../rewrite.js';
import { rowsOfColumns } from './columns.js';
import type { RowsAt } from './find-rows.js';
import { columnNamesIn } from './names.js';
import { BETWEEN_VALUES, OtherValues } from './other-values.js';
import { PathsSeen } from './paths-seen.js';
import { Walker } from './walker.js';

/** The first column of rows that are the members of an object. */
const KEY_COLUMN = 'key';
/** A fault waits for this much of what follows it, or the end of its line, so that its message can quote that. */
const EXCERPT_BYTES = 48;

/**
 * The rows at a path of each JSON document: the items of an array there, or any other value as one row. After a fault
 * there is no telling where in the wrapper one is, so reading stops.
 */
export class PathReader extends RecordReader {
  done = false;
  private readonly scanner: RecordScanner;
  private readonly walker: Walker;
  private readonly others = new OtherValues();
  private readonly pathsSeen = new PathsSeen();
  /** The line on which the latest row starts. */
  private rowLine = 0;
  /** The key of each row in the batch being built, once any has one. */
  private keys: (string | undefined)[] = [];
  private names: readonly string[] | undefined;
  private hasBegun = false;

  constructor(
    context: ReadContext,
    private readonly rows: RowsAt,
  ) {
    super(context);
    this.scanner = new RecordScanner(context);
    this.walker = new Walker(this.scanner, rows, (steps, read) => this.watch(steps, read));
    this.walker.line = context.firstLine;
  }

  get line(): number {
    return this.walker.line;
  }

  private watch(steps: PathSuffix, read: (() => string) | undefined): void {
    if (!this.rows.wrapper && !this.walker.found) this.pathsSeen.add(steps);
    else if (this.rows.wrapper && read) this.others.add(pathOf(steps), read);
  }

  override *end(): Generator<Batch | BadRecord> {
    if (!this.done) yield* super.end();
    const untold = this.others.take();
    if (untold.length > 0) this.context.captions.passOver(untold.join(BETWEEN_VALUES));
    if (this.walker.found) yield headerOf([]);
    const { path = '' } = this.context.options;
    const suggestion = this.walker.found || this.done ? undefined : this.pathsSeen.nearest(path);
    if (suggestion) throw new ReadFailure(`nothing is at --path ${path}; did you mean ${suggestion}?`);
  }

  /** Gives the title, from as much of the first document as the look-ahead held, and the header if there are names. */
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
        scout.pass(end);
      }
      const where = `rows at ${pathOf(rows.rests[0])}`;
      const told = rows.rests[0] === '' ? this.others.take() : [where, ...this.others.take()];
      if (told.length > 0) this.context.captions.tell(told.join(BETWEEN_VALUES));
    }
    if (rows.names) yield this.useNames(rows.names.first);
  }

  private useNames(names: readonly string[]): Batch {
    this.names = names;
    this.scanner.itemFields = this.context.fields.declare(names);
    return headerOf(this.scanner.itemFields);
  }

  private columnsIn(bytes: Buffer, start: number, end: number): Generator<Batch> {
    const [steps] = this.rows.rests;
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
        scanner.drop();
        yield* this.flush();
        throw atLine(error, Math.max(walker.line, this.rowLine));
      }
      const damage = typeof outcome === 'number' ? this.damage(bytes, ~outcome) : undefined;
      yield* this.flush();
      if (damage) yield damage;
      if (typeof outcome === 'number') return damage ? bytes.length : walker.at;
      yield* outcome;
    }
  }

  /** Scans until the batch is full or something else is to follow it, which it returns; or returns a fault. */
  private scanRows(bytes: Buffer): Iterable<Batch> | number {
    const { scanner, walker } = this;
    while (!scanner.builder.full) {
      const stop = walker.next(bytes.length, this.final);
      if (typeof stop === 'number') return stop;
      const { at, what, rowKey, isItem } = stop;
      this.rowLine = scanner.lines;
      const runEnd = isItem && rowKey === undefined && bytes[at] === OPEN_BRACE && scanner.keepObjects(at, true);
      if (runEnd) {
        walker.pass(runEnd);
        continue;
      }
      if (rowKey !== undefined && this.keys.length === 0) this.context.fields.named(KEY_COLUMN);
      let end = what === 'row' ? scanner.record(at) : scanner.value(at);
      if (end === bytes.length && !this.final && !isOpener(bytes[at])) end = ~end;
      if (end < 0) {
        if (what === 'row') scanner.drop();
        return end;
      }
      if (end - at > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize);
      if (what !== 'row') {
        walker.pass(end);
        return what === 'names' ? this.renamed(columnNamesIn(bytes, at, end)) : this.columnsIn(bytes, at, end);
      }
      if (rowKey !== undefined) this.keys[scanner.builder.rows] = rowKey;
      scanner.keep();
      walker.pass(end);
    }
    return [];
  }

  private *renamed(names: readonly string[]): Generator<Batch> {
    if (names.length === this.names?.length && names.every((name, at) => name === this.names?.[at])) return;
    if (this.rows.names?.followRows)
      throw new ReadFailure(
        'the names of the columns change after the rows that they name; use --no-unwrap',
        this.line,
      );
    yield this.useNames(names);
  }

  private *flush(): Generator<Batch> {
    const { keys } = this;
    const { fields } = this.context;
    this.keys = [];
    for (const scanned of this.scanner.flush()) {
      // The look-ahead is measured in the text of these rows, without their keys.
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

  /** What a fault means. Nothing if it is only the end of what has come, or of the last document. */
  private damage(bytes: Buffer, fault: number): BadRecord | undefined {
    const { scanner, walker } = this;
    const expected = scanner.expected;
    const isCutOff = fault >= bytes.length;
    const isBetweenDocuments = !walker.isInsideDocument && scanner.spaceBetweenDocuments(walker.at) >= bytes.length;
    if (isCutOff && (!this.final || isBetweenDocuments)) return undefined;
    if (!this.final && endOfLine(bytes, fault) === bytes.length && bytes.length - fault < EXCERPT_BYTES)
      return undefined;
    this.done = true;
    const line = walker.line + countLineEnds(bytes, walker.at, Math.min(fault, bytes.length));
    const reason = isCutOff
      ? 'the input is cut off'
      : `${describeFault(bytes, fault, expected)}; the rest cannot be read`;
    if (!walker.found && !this.rows.rests.includes('')) throw new ReadFailure(reason, line);
    const start = Math.max(walker.at, bytes.lastIndexOf(LF, fault - 1) + 1);
    return new BadRecord(reason, line, isCutOff ? '' : bytes.toString('utf8', start, endOfLine(bytes, fault)).trim());
  }
}
