import { CLOSE_BRACE, CLOSE_BRACKET, COMMA, isBlank, isLineEnd, OPEN_BRACE, OPEN_BRACKET } from '../../base/ascii.js';
import { Batch } from '../../batch/batch.js';
import { BatchBuilder } from '../../batch/batch-builder.js';
import { areSameBytes } from '../../batch/bytes.js';
import { type Field, KIND_MASK, REWRITE, TEXT } from '../../batch/column.js';
import type { Fields } from '../../batch/fields.js';
import type { Needle } from '../../kernel/jobs/find.js';
import { useNeedle } from '../../kernel/jobs/find.js';
import type { Run, Scan } from '../../kernel/jobs/runs.js';
import { type ReadContext, VALUE_COLUMN } from '../contract.js';
import { FastPath, type FastPathFormat } from '../shared/fast-path.js';
import { rewriteColumn } from './rewrite.js';
import { ValueScanner } from './value-scanner.js';

/**
 * Scans JSON records into the rows of a batch. Follow each call of `record` with `commitRow` or `discardRow`. As in
 * `ValueScanner`, methods return the end position, or `~position` on a syntax error.
 */
export class RecordScanner extends ValueScanner {
  readonly builder: BatchBuilder;
  /** The fields for the items of a record that is an array, if their names are known. Further items are numbered. */
  itemFields: readonly Field[] = [];
  /** The number of fields before the current record, so that `discardRow` can remove those that the record added. */
  private committedFieldCount: number;
  private readonly fields: Fields;
  private readonly fastPath: FastPath;
  private mayNeedRewriting = false;
  /**
   * The last key seen at each position in a record. Most records repeat the previous keys, which then need no decoding.
   */
  private keys: { bytes: Buffer; rank: number }[] = [];

  constructor(context: ReadContext) {
    super();
    this.fields = context.fields;
    this.builder = new BatchBuilder(this.fields);
    this.fastPath = new FastPath(context, this.builder);
    this.committedFieldCount = this.fields.list.length;
  }

  /**
   * Scans one record. An object's members go to the columns named by their keys, an array's items to columns `1`, `2`,
   * …, and a scalar to the column `value`.
   */
  record(at: number): number {
    this.committedFieldCount = this.fields.list.length;
    if (this.bytes[at] === OPEN_BRACE) return this.members(at);
    return this.bytes[at] === OPEN_BRACKET ? this.items(at) : this.cell(this.fields.named(VALUE_COLUMN).rank, at);
  }

  /** Scans a record that must fit on one line and be the last thing on it. Returns the end of that line. */
  recordToLineEnd(start: number, limit: number): number {
    const { lines } = this;
    let end = this.record(start);
    if (end < 0) return end;
    if (this.lines !== lines) return this.syntaxError(end, 'the end of the record');
    while (isBlank(this.bytes[end])) end++;
    return end === limit || isLineEnd(this.bytes[end]) ? end : this.syntaxError(end, 'the end of the line');
  }

  /** Has the kernel add as many rows as it can, starting at `at`. Returns undefined if it added none. */
  addRun(at: number, format: Omit<FastPathFormat, 'nameOf'>): Run | undefined {
    const run = this.fastPath.tryRun(this.bytes, at, { ...format, nameOf: (key) => JSON.parse(key) });
    this.committedFieldCount = this.fields.list.length;
    if (run) this.lines += run.lineEnds;
    if (run?.allTags.some((tags) => tags & REWRITE)) this.mayNeedRewriting = true;
    return run;
  }

  /**
   * Has the kernel add consecutive objects as rows, and returns where they end, or undefined if it added none. With
   * `inArray` the objects are separated by commas. With `oneLineEach` an object may not span lines.
   * A line that cannot have `needle` may give a row with no cells.
   */
  addObjects(at: number, inArray: boolean, oneLineEach = false, needle?: Needle): number | undefined {
    const scan: Scan = (loops, ...range) => {
      if (needle) useNeedle(this.fastPath.kernel, loops, needle);
      return loops.scanJson(...range, inArray, oneLineEach, needle !== undefined);
    };
    return this.addRun(at, { scan })?.end;
  }

  commitRow(): void {
    this.builder.endRow();
  }

  discardRow(): void {
    this.builder.dropRow();
    if (this.fields.list.length === this.committedFieldCount) return;
    this.fields.truncate(this.committedFieldCount);
    this.keys = [];
  }

  /** Yields the committed rows as one batch, if there are any. */
  *flush(): Generator<Batch> {
    const batch = this.builder.finish(this.bytes);
    const columns = this.mayNeedRewriting && batch.columns.map((column) => rewriteColumn(column, this.fastPath.kernel));
    this.mayNeedRewriting = false;
    if (batch.rows > 0) yield columns ? new Batch(batch.rows, columns) : batch;
  }

  private cell(rank: number, start: number): number {
    const end = this.value(start);
    if (end < 0) return end;
    const { tag } = this;
    const quote = (tag & KIND_MASK) === TEXT ? 1 : 0;
    if (tag & REWRITE) this.mayNeedRewriting = true;
    this.builder.add(rank, tag, start + quote, end - quote);
    return end;
  }

  /**
   * Returns the column rank for the key between `start` and `end`, which is already validated and includes its colon.
   * `place` is the key's index in its record.
   */
  private rankOfKey(place: number, start: number, end: number): number {
    const { bytes } = this;
    const known = this.keys[place];
    if (known && areSameBytes(known.bytes, bytes, start, end)) return known.rank;
    const { rank } = this.fields.named(this.keyText(start));
    this.keys[place] = { bytes: Buffer.from(bytes.subarray(start, end)), rank };
    return rank;
  }

  private members(opening: number): number {
    const { bytes } = this;
    for (let at = this.space(opening + 1), place = 0; ; place++) {
      if (bytes[at] === CLOSE_BRACE) return at + 1;
      const keyEnd = this.key(at);
      if (keyEnd < 0) return keyEnd;
      at = this.cell(this.rankOfKey(place, at, keyEnd), this.space(keyEnd));
      if (at < 0) return at;
      at = this.space(at);
      if (bytes[at] !== COMMA) return bytes[at] === CLOSE_BRACE ? at + 1 : this.syntaxError(at, '"," or "}"');
      at = this.space(at + 1);
    }
  }

  private items(opening: number): number {
    for (let at = this.space(opening + 1), position = 1; ; position++) {
      if (this.bytes[at] === CLOSE_BRACKET) return at + 1;
      at = this.cell((this.itemFields[position - 1] ?? this.fields.named(`${position}`)).rank, at);
      if (at < 0) return at;
      at = this.space(at);
      if (this.bytes[at] !== COMMA)
        return this.bytes[at] === CLOSE_BRACKET ? at + 1 : this.syntaxError(at, '"," or "]"');
      at = this.space(at + 1);
    }
  }
}
