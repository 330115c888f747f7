import { endOfLine, isLineEnd, OPEN_BRACE, QUOTE, startOfNextLine } from '../../base/ascii.js';
import { Batch } from '../../batch/batch.js';
import type { Field } from '../../batch/column.js';
import type { BadRecord, FormatReader, ReadContext } from '../contract.js';
import { WAIT } from '../format.js';
import { JsonReader } from '../json/json-reader.js';
import { chooseText } from './choose.js';
import { type Detection, SCORE } from './detection.js';

const RECORD_START = '{"';
/**
 * A switch to a log format such as logfmt is allowed only up to this line number, because a later line of a plain log
 * could look like such a record by chance. A switch to JSON is allowed at any line.
 */
const MAX_BANNER_LINES = 9;

/** An unfinished line up to this size is held back, so that a record is recognised even if a pause splits it. */
const MAX_HELD_BYTES = 4096;

/**
 * Wraps a reader that was chosen on weak evidence. The text may be only a banner, such as a server prints before its
 * JSON log begins. If a record appears, the rest of the input goes to a reader for that record's format.
 */
export class Provisional implements FormatReader {
  /** The reader that has taken over, once a record has been found. */
  private records: FormatReader | undefined;
  private readonly fields = new Set<Field>();
  private atLineStart = true;
  private linesSeen: number;
  private unfinished: Buffer = Buffer.alloc(0);

  /**
   * `isShort` is true if plain lines were chosen from a sample that a pause cut short. Only then is a switch to a log
   * format other than plain JSON considered.
   */
  constructor(
    private readonly context: ReadContext,
    private readonly text: FormatReader,
    private readonly isShort: boolean,
  ) {
    this.linesSeen = context.firstLine;
    context.findings.isProvisional = true;
  }

  get line(): number | undefined {
    return (this.records ?? this.text).line;
  }

  get keepsNothing(): boolean {
    return (this.records ?? this.text).keepsNothing === true;
  }

  get maxWaitMs(): number | undefined {
    return (this.records ?? this.text).maxWaitMs;
  }

  *push(chunk: Buffer): Generator<Batch | BadRecord> {
    if (this.records) return yield* this.records.push(chunk);
    const bytes = this.unfinished.length > 0 ? Buffer.concat([this.unfinished, chunk]) : chunk;
    const last = bytes.findLastIndex(isLineEnd) + 1;
    const mayBeRecord = this.mayStartLog || (bytes[last] === OPEN_BRACE && last + RECORD_START.length >= bytes.length);
    const end = mayBeRecord && bytes.length - last <= MAX_HELD_BYTES ? last : bytes.length;
    this.unfinished = Buffer.from(bytes.subarray(end));
    if (end > 0) yield* this.read(bytes.subarray(0, end));
    if (this.records) yield* this.releaseUnfinished();
  }

  private get mayStartLog(): boolean {
    return this.isShort && this.linesSeen <= MAX_BANNER_LINES;
  }

  private releaseUnfinished(): Iterable<Batch | BadRecord> {
    const { unfinished } = this;
    this.unfinished = Buffer.alloc(0);
    return unfinished.length > 0 ? this.read(unfinished) : [];
  }

  private *read(chunk: Buffer): Generator<Batch | BadRecord> {
    if (this.records) return yield* this.records.push(chunk);
    const found = this.firstLogRecordIn(chunk) ?? this.firstJsonIn(chunk);
    this.atLineStart = isLineEnd(chunk[chunk.length - 1]);
    yield* this.recordingFields(this.text.push(chunk.subarray(0, found?.at)));
    if (!found) return;
    yield* this.recordingFields(this.text.end());
    for (const field of this.fields) this.context.findings.bannerFields.add(field);
    const { findings } = this.context;
    findings.detection = { ...found.detection, by: 'content' };
    this.records = found.open({ ...this.context, firstLine: this.text.line ?? 1 });
    yield* this.records.push(chunk.subarray(found.at));
  }

  flushEarly(): Iterable<Batch | BadRecord> {
    return this.records ? (this.records.flushEarly?.() ?? []) : this.recordingFields(this.text.flushEarly?.() ?? []);
  }

  *end(): Generator<Batch | BadRecord> {
    yield* this.releaseUnfinished();
    yield* (this.records ?? this.text).end();
  }

  /** Passes items through while recording their fields, which become `bannerFields` if the reader is switched. */
  private *recordingFields(items: Iterable<Batch | BadRecord>): Generator<Batch | BadRecord> {
    for (const item of items) {
      for (const { field } of item instanceof Batch ? item.columns : []) this.fields.add(field);
      yield item;
    }
  }

  private firstJsonIn(chunk: Buffer): ReaderSwitch | undefined {
    // `{""` is not a JSON record, but an escaped quote inside a quoted CSV field.
    const startsRecord = (at: number): boolean =>
      (at === 0 ? this.atLineStart : isLineEnd(chunk[at - 1])) && chunk[at + RECORD_START.length] !== QUOTE;
    let at = chunk.indexOf(RECORD_START);
    while (at >= 0 && !startsRecord(at)) at = chunk.indexOf(RECORD_START, at + 1);
    return at < 0
      ? undefined
      : {
          at,
          detection: { format: 'json', score: SCORE.mixed, isTyped: true },
          open: (context) => new JsonReader(context, 'records'),
        };
  }

  /** Finds the first line that, taken alone, is confidently detected as a log format such as logfmt. */
  private firstLogRecordIn(chunk: Buffer): ReaderSwitch | undefined {
    const { options, wanted } = this.context;
    for (let at = 0; this.mayStartLog && at < chunk.length; this.linesSeen++) {
      const end = endOfLine(chunk, at);
      if (end === chunk.length) break;
      const head = { bytes: chunk.subarray(at, end), urgency: 'ended' } as const;
      const choice = (at > 0 || this.atLineStart) && chooseText(head, { name: '', options, wanted, wrappers: 'keep' });
      if (choice && choice !== WAIT && choice.format.isLog && choice.detection.score === SCORE.marked)
        return { at, detection: choice.detection, open: (context) => choice.format.open(choice.detection, context) };
      if (chunk[at] === OPEN_BRACE) break;
      at = startOfNextLine(chunk, end);
    }
    return undefined;
  }
}

/** A change of reader: the offset in the chunk at which the records start, and how to read them. */
interface ReaderSwitch {
  at: number;
  detection: Detection;
  open(context: ReadContext): FormatReader;
}
