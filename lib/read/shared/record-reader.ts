// The base class of the readers that take their input record by record. The other files in this folder are independent
// helpers that several formats use.
import { CR, LF } from '../../base/ascii.js';
import type { Batch } from '../../batch/batch.js';
import { ByteQueue } from '../../batch/bytes.js';
import { type BadRecord, type FormatReader, type ReadContext, recordSizeLimit, recordTooLarge } from '../contract.js';

/**
 * An incomplete record is normally rescanned after every chunk. From this size on, it is rescanned only when the
 * buffered input has doubled, which keeps the total time linear.
 */
const MAX_EAGER_REREAD_BYTES = 128 * 1024;
/** How long a postponed rescan may wait for more input. */
const REREAD_MAX_WAIT_MS = 20;
/** How long a complete line may be held back to see what follows it. */
export const HELD_LINE_MAX_WAIT_MS = 20;

/** Splits text at LF, CRLF or CR. A line break at the very end does not produce an extra empty line. */
export function splitLines(text: string): string[] {
  const lines = text.split(text.includes('\r') ? /\r\n?|\n/ : '\n');
  if (lines.at(-1) === '') lines.pop();
  return lines;
}

/** A reader that consumes complete records, and buffers an incomplete one until more input arrives. */
export abstract class RecordReader implements FormatReader {
  protected readonly maxRecordSize: number;
  /** True once the input has ended. */
  protected final = false;
  private readonly pending: ByteQueue;
  /** The number of bytes that the last read left unconsumed. */
  private unfinishedBytes = 0;
  private endedInCr = false;

  constructor(protected readonly context: ReadContext) {
    this.maxRecordSize = recordSizeLimit(context.options);
    this.pending = new ByteQueue((chunks, size) => context.kernel.concat(chunks, size));
  }

  /** The line number of the first unread byte. */
  abstract get line(): number;

  /** Reads the complete records at the start of `bytes`, and returns the number of bytes consumed. */
  protected abstract readRecords(bytes: Buffer): Generator<Batch | BadRecord, number>;

  /**
   * Returns the range of `bytes` that holds complete lines, all of which the caller must consume. A leading LF is
   * excluded if it completes a CRLF that was split between chunks.
   */
  protected wholeLines(bytes: Buffer): [start: number, end: number] {
    const start = Number(this.endedInCr && bytes[0] === LF);
    let end = bytes.length;
    if (!this.final) {
      const afterFeed = bytes.lastIndexOf(LF) + 1;
      end = afterFeed + bytes.subarray(afterFeed).lastIndexOf(CR) + 1;
    }
    if (end > 0) this.endedInCr = bytes[end - 1] === CR;
    return [start, end];
  }

  get keepsNothing(): boolean {
    return this.pending.length < MAX_EAGER_REREAD_BYTES;
  }

  get maxWaitMs(): number | undefined {
    return this.pending.length > this.unfinishedBytes ? REREAD_MAX_WAIT_MS : undefined;
  }

  push(chunk: Buffer): Iterable<Batch | BadRecord> {
    this.pending.add(chunk);
    const due = this.pending.length > Math.min(2 * this.unfinishedBytes, this.maxRecordSize);
    return due || this.unfinishedBytes < MAX_EAGER_REREAD_BYTES ? this.read() : [];
  }

  flushEarly(): Iterable<Batch | BadRecord> {
    return this.read();
  }

  private *read(): Generator<Batch | BadRecord> {
    const bytes = this.pending.take();
    const unread = bytes.subarray(yield* this.readRecords(bytes));
    this.pending.add(unread.length < MAX_EAGER_REREAD_BYTES ? Buffer.from(unread) : unread);
    this.unfinishedBytes = this.pending.length;
    if (this.unfinishedBytes > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize, this.line);
  }

  *end(): Generator<Batch | BadRecord> {
    this.final = true;
    yield* this.read();
  }
}
