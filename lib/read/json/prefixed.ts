// Reads log lines that have a text prefix before a JSON record, such as `web-1 | {"level":"info"}`. docker compose,
// kubectl and syslog write these.
import {
  BAR,
  CLOSE_BRACE,
  endOfLine,
  isBlank,
  isLineEnd,
  OPEN_BRACE,
  QUOTE,
  SPACE,
  startOfNextLine,
} from '../../base/ascii.js';
import type { Batch } from '../../batch/batch.js';
import { isPrintableAscii } from '../../batch/bytes.js';
import { type Field, TEXT, UNICODE } from '../../batch/column.js';
import { membersOf } from '../../value/nested/compact-json.js';
import { atLine, BadRecord, type ReadContext, recordTooLarge } from '../contract.js';
import { SCORE } from '../detect/detection.js';
import { defineFormat } from '../format.js';
import type { FastPathFormat } from '../shared/fast-path.js';
import { endOfPrefix, PREFIX_COLUMN, withoutColours } from '../shared/log-line.js';
import { RecordReader } from '../shared/record-reader.js';
import { describeSyntaxError } from './bad-records.js';
import { type PrefixedRecord, scoreOfFewRecords } from './collector.js';
import { countRecords } from './heuristics.js';
import { RecordScanner } from './record-scanner.js';
import { compacted } from './rewrite.js';
import { isOneValue } from './value-scanner.js';

/** The fraction of non-blank lines that must hold a JSON record, prefixed or not, for this format to be detected on that alone. */
const MIN_RECORD_LINE_SHARE = 0.4;

/**
 * Returns the position of the line's first `{"` or `{ "`, or of a `{}` that ends the line. Failing that, the line's
 * end.
 */
function startOfRecord(bytes: Uint8Array, start: number, limit: number): number {
  let at = start;
  for (; at < limit && !isLineEnd(bytes[at]); at++) {
    if (bytes[at] !== OPEN_BRACE) continue;
    const next = bytes[at + 1] === SPACE ? bytes[at + 2] : bytes[at + 1];
    if (next === QUOTE || (next === CLOSE_BRACE && (at + 2 === limit || isLineEnd(bytes[at + 2])))) break;
  }
  return at;
}

class PrefixedReader extends RecordReader {
  line: number;
  private readonly scanner: RecordScanner;
  private readonly prefix: Field;
  private readonly fastPath: FastPathFormat;
  private at = 0;

  constructor(context: ReadContext) {
    super(context);
    this.line = context.firstLine;
    this.scanner = new RecordScanner(context);
    this.prefix = context.fields.named(PREFIX_COLUMN);
    this.fastPath = { scan: (loops, ...range) => loops.scanPrefixed(...range), fieldsByPlace: [this.prefix] };
  }

  protected *readRecords(all: Buffer): Generator<Batch | BadRecord, number> {
    const { scanner } = this;
    const [start, end] = this.wholeLines(all);
    const bytes = withoutColours(all.subarray(start, end));
    scanner.bytes = bytes;
    for (this.at = 0; this.at < bytes.length; ) {
      let badRecord: BadRecord | undefined;
      try {
        while (!badRecord && this.at < bytes.length && !scanner.builder.full) badRecord = this.readLine(bytes);
      } catch (error) {
        scanner.discardRow();
        yield* scanner.flush();
        throw atLine(error, this.line);
      }
      yield* scanner.flush();
      if (badRecord) yield badRecord;
    }
    return end;
  }

  private readLine(bytes: Buffer): BadRecord | undefined {
    const { scanner } = this;
    const run = scanner.addRun(this.at, this.fastPath);
    if (run) {
      this.line += run.lineEnds;
      this.at = run.end;
      return undefined;
    }
    let start = this.at;
    while (isBlank(bytes[start])) start++;
    const record = startOfRecord(bytes, start, bytes.length);
    const hasRecord = bytes[record] === OPEN_BRACE;
    const prefixEnd = endOfPrefix(bytes, start, record);
    let end = record;
    if (hasRecord) {
      const tag = isPrintableAscii(bytes, start, prefixEnd) ? TEXT : TEXT | UNICODE;
      if (prefixEnd > start) scanner.builder.add(this.prefix.rank, tag, start, prefixEnd);
      scanner.lines = 0;
      end = scanner.recordToLineEnd(record, bytes.length);
      if (end - start > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize);
      if (end >= 0) scanner.commitRow();
      else scanner.discardRow();
    }
    const lineEnd = end < 0 ? endOfLine(bytes, record) : end;
    const line = this.line++;
    this.at = startOfNextLine(bytes, lineEnd);
    // A line with only a prefix, such as `web-1 |`, is a blank line of the program being logged, not a bad record.
    if (hasRecord ? end >= 0 : prefixEnd === start || bytes.subarray(prefixEnd, record).includes(BAR)) return undefined;
    const reason = !hasRecord
      ? 'this line has no JSON record'
      : describeSyntaxError(bytes.subarray(0, lineEnd + 1), Math.min(~end, lineEnd), scanner.expected);
    return new BadRecord(reason, line, bytes.toString('utf8', start, lineEnd));
  }
}

/** Returns a line's prefix and keys, or undefined unless a prefix or a colour code comes before a valid record. */
function recordOf(line: string): PrefixedRecord | undefined {
  if (!line.includes('{')) return undefined;
  const bytes = withoutColours(Buffer.from(line));
  const record = startOfRecord(bytes, 0, bytes.length);
  const prefix = bytes.toString('latin1', 0, record);
  // An object after a quote or a comma is part of larger JSON or CSV, and one after several tabs is a TSV field.
  const isPrefix = /[^\s\x1e,[]/.test(prefix) && !/["']\s*:?\s*$|,$|\t.*\t/.test(prefix);
  const wasColoured = record === 0 && line[0] !== '{';
  if (!(isPrefix || wasColoured) || bytes.length - record <= 2 || !isOneValue(bytes.subarray(record))) return undefined;
  return { prefix, keys: Array.from(membersOf(compacted(bytes, record, bytes.length), 0), ({ key }) => key) };
}

export const prefixedFormat = defineFormat({
  names: ['prefixed', 'ndjson', 'json'],
  isLog: true,
  guess({ nonBlank }, { isNamed, options }) {
    if (!isNamed && options.inputHeader !== undefined) return undefined;
    const lines = nonBlank.map(recordOf);
    const records = lines.filter((record) => record !== undefined);
    const count = records.length;
    const bare = countRecords(nonBlank);
    let score: number | undefined = lines[0] || bare > 0 ? SCORE.marked : SCORE.mostly;
    if (!isNamed && count <= bare) return undefined;
    if (!isNamed && count + bare < MIN_RECORD_LINE_SHARE * nonBlank.length)
      score = scoreOfFewRecords(records, nonBlank);
    if (score === undefined) return undefined;
    return { format: 'prefixed', score, isTyped: true, columns: records.flatMap(({ keys }) => keys) };
  },
  open: (_, context) => new PrefixedReader(context),
});
