import { CR, LF } from '../../base/ascii.js';
import type { Batch } from '../../batch/batch.js';
import { ByteQueue } from '../../batch/bytes.js';
import { type BadRecord, type FormatReader, type ReadContext, recordSizeLimit, recordTooLarge } from '../contract.js';

/** An unfinished record past this size is read again only when it has doubled, which keeps the time linear. */
const REREAD_FREELY = 128 * 1024;
const REREAD_MAX_WAIT_MS = 20;
/** How long a whole line may be held to see what follows it. */
export const HELD_LINE_MAX_WAIT_MS = 20;

/** The lines of a text that is whole lines, the last with or without its end. */
export function splitLines(text: string): string[] {
  const lines = text.split(text.includes('\r') ? /\r\n?|\n/ : '\n');
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

/** A reader that takes whole records, and leaves the start of an unfinished one until more of it has come. */
export abstract class RecordReader implements FormatReader {
  protected readonly maxRecordSize: number;
  /** No more bytes will come. */
  protected final = false;
  private readonly pending: ByteQueue;
  private unfinished = 0;
  private endedInReturn = false;

  constructor(protected readonly context: ReadContext) {
    this.maxRecordSize = recordSizeLimit(context.options);
    this.pending = new ByteQueue((chunks, size) => context.kernel.joined(chunks, size));
  }

  /** The line on which the first unread byte stands. */
  abstract get line(): number;

  /** Reads the whole records at the start of `bytes`, and returns how many bytes they took. */
  protected abstract readRecords(bytes: Buffer): Generator<Batch | BadRecord, number>;

  /** Where the whole lines in `bytes` start and end, for a reader that takes all of them. */
  protected wholeLines(bytes: Buffer): [start: number, end: number] {
    const start = Number(this.endedInReturn && bytes[0] === LF);
    let end = bytes.length;
    if (!this.final) {
      const afterFeed = bytes.lastIndexOf(LF) + 1;
      end = afterFeed + bytes.subarray(afterFeed).lastIndexOf(CR) + 1;
    }
    if (end > 0) this.endedInReturn = bytes[end - 1] === CR;
    return [start, end];
  }

  get keepsNothing(): boolean {
    return this.pending.length < REREAD_FREELY;
  }

  get maxWaitMs(): number | undefined {
    return this.pending.length > this.unfinished ? REREAD_MAX_WAIT_MS : undefined;
  }

  push(chunk: Buffer): Iterable<Batch | BadRecord> {
    this.pending.add(chunk);
    const due = this.pending.length > Math.min(2 * this.unfinished, this.maxRecordSize);
    return due || this.unfinished < REREAD_FREELY ? this.read() : [];
  }

  flushEarly(): Iterable<Batch | BadRecord> {
    return this.read();
  }

  private *read(): Generator<Batch | BadRecord> {
    const bytes = this.pending.take();
    const rest = bytes.subarray(yield* this.readRecords(bytes));
    this.pending.add(rest.length < REREAD_FREELY ? Buffer.from(rest) : rest);
    this.unfinished = this.pending.length;
    if (this.unfinished > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize, this.line);
  }

  *end(): Generator<Batch | BadRecord> {
    this.final = true;
    yield* this.read();
  }
}
