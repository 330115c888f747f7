import { BACKSLASH, isBlank, QUOTE, startOfNextLine } from '../../base/ascii.js';
import { Batch } from '../../batch/batch.js';
import { BatchBuilder } from '../../batch/batch-builder.js';
import { areSameBytes, isPrintableAscii } from '../../batch/bytes.js';
import { type Column, TEXT, UNICODE } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { kindOfBytes } from '../../value/number/numerals.js';
import { atLine, BadRecord, type ReadContext, recordTooLarge } from '../contract.js';
import { FastPath, type FastPathFormat } from '../shared/fast-path.js';
import { endOfPrefix, PREFIX_COLUMN, withoutColours } from '../shared/log-line.js';
import { RecordReader } from '../shared/record-reader.js';
import { KEY_BYTES, Pairs } from './pairs.js';
import { nameOfKey, unescaped } from './quoting.js';

/**
 * Temporary tag bits for cells that `rewriteColumn` must fix. `BARE` marks a key without a value, which becomes `true`.
 * `ESCAPED` marks a value that contains backslash escapes.
 */
const BARE = 16;
const ESCAPED = 32;

function rewriteColumn(column: Column): Column {
  const { tags, rows } = column;
  if (!(column.allTags & (BARE | ESCAPED))) return column;
  const builder = new ColumnBuilder(column.field, rows);
  for (let row = 0; row < rows; row++) {
    const text = tags[row] & BARE ? 'true' : tags[row] & ESCAPED ? unescaped(column.text(row)) : undefined;
    if (text === undefined) builder.setFrom(row, column, row);
    else builder.setText(row, TEXT, text);
  }
  return builder.finish();
}

/**
 * Reads logfmt. As in CSV, values are untyped: one that looks like a number stays text, but aligns and sorts as a
 * number.
 */
export class LogfmtReader extends RecordReader {
  line: number;
  private readonly builder: BatchBuilder;
  private readonly fastPath: FastPath;
  private readonly fastPathFormat: FastPathFormat;
  private readonly pairs = new Pairs();
  /** The last key seen at each position in a line. Most lines repeat the previous keys, which then need no decoding. */
  private readonly keys: { bytes: Buffer; rank: number }[] = [];
  private at = 0;

  constructor(context: ReadContext) {
    super(context);
    this.line = context.firstLine;
    this.builder = new BatchBuilder(context.fields);
    this.fastPath = new FastPath(context, this.builder);
    this.fastPathFormat = {
      scan: (loops, ...range) => loops.scanLogfmt(...range, context.kernel.addressOf(KEY_BYTES)),
      nameOf: (key) => key.slice(0, -1),
    };
  }

  protected *readRecords(all: Buffer): Generator<Batch | BadRecord, number> {
    const [from, to] = this.wholeLines(all);
    const bytes = withoutColours(all.subarray(from, to));
    for (this.at = 0; this.at < bytes.length; ) {
      let badRecord: BadRecord | undefined;
      try {
        while (!badRecord && this.at < bytes.length && !this.builder.full) badRecord = this.readLine(bytes);
      } catch (error) {
        this.builder.dropRow();
        yield* this.flush(bytes);
        throw atLine(error, this.line);
      }
      yield* this.flush(bytes);
      if (badRecord) yield badRecord;
    }
    return to;
  }

  private flush(bytes: Buffer): Batch[] {
    const { rows, columns } = this.builder.finish(bytes);
    return rows > 0 ? [new Batch(rows, columns.map(rewriteColumn))] : [];
  }

  private readLine(bytes: Buffer): BadRecord | undefined {
    const { pairs, builder, at: start } = this;
    const run = this.fastPath.tryRun(bytes, start, this.fastPathFormat);
    if (run) {
      this.line += run.lineEnds;
      this.at = run.end;
      return undefined;
    }
    const problem = pairs.split(bytes, start);
    const { end, bounds } = pairs;
    if (end - start > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize);
    if (!problem) {
      if (pairs.first > start) this.addPrefix(bytes, start, pairs.first);
      for (let pair = 0, at = 0; pair < pairs.count; pair++, at += 4) {
        const rank = this.rankAt(pair, bytes, bounds[at], bounds[at + 1]);
        if (pairs.isBare(pair)) builder.add(rank, TEXT | BARE, bounds[at], bounds[at + 1]);
        else this.addValue(rank, bytes, bounds[at + 2], bounds[at + 3]);
      }
      builder.endRow();
    }
    const line = this.line++;
    this.at = startOfNextLine(bytes, end);
    const text = problem && bytes.toString('utf8', start, end);
    return problem && text?.trim() ? new BadRecord(problem, line, text) : undefined;
  }

  private addPrefix(bytes: Buffer, lineStart: number, firstPair: number): void {
    let start = lineStart;
    while (isBlank(bytes[start])) start++;
    const end = endOfPrefix(bytes, start, firstPair);
    if (end > start) this.builder.add(this.context.fields.named(PREFIX_COLUMN).rank, TEXT | UNICODE, start, end);
  }

  private rankAt(place: number, bytes: Buffer, start: number, end: number): number {
    const known = this.keys[place];
    if (known && areSameBytes(known.bytes, bytes, start, end)) return known.rank;
    const key = bytes.toString('utf8', start, end);
    const { rank } = this.context.fields.named(nameOfKey(key));
    this.keys[place] = { bytes: Buffer.from(key), rank };
    return rank;
  }

  private addValue(rank: number, bytes: Buffer, from: number, to: number): void {
    const quote = bytes[from] === QUOTE && bytes[to - 1] === QUOTE && to - from > 1 ? 1 : 0;
    const start = from + quote;
    const end = to - quote;
    let tag = kindOfBytes(bytes, start, end);
    if (!this.pairs.isPlain) {
      if (!isPrintableAscii(bytes, start, end)) tag |= UNICODE;
      if (quote && bytes.subarray(start, end).includes(BACKSLASH)) tag |= ESCAPED;
    }
    this.builder.add(rank, tag, start, end);
  }
}
