import type { Batch } from '../batch/batch.js';
import { ByteQueue } from '../batch/bytes.js';
import { type Damage, type FormatReader, type ReadContext, recordSizeLimit, recordTooLarge } from './contract.js';

/** An unfinished record past this size is read again only when it has doubled, which keeps the time linear. */
const REREAD_FREELY = 128 * 1024;
const REREAD_PATIENCE_MS = 20;

/** A reader that takes whole records, and leaves the start of an unfinished one until more of it has come. */
export abstract class PatientReader implements FormatReader {
  protected readonly maxRecordSize: number;
  /** No more bytes will come. */
  protected final = false;
  private readonly pending = new ByteQueue();
  private unfinished = 0;

  constructor(protected readonly context: ReadContext) {
    this.maxRecordSize = recordSizeLimit(context.options);
  }

  /** The line on which the first unread byte stands. */
  abstract get line(): number;

  /** Reads the whole records at the start of `bytes`, and returns how many bytes they took. */
  protected abstract readRecords(bytes: Buffer): Generator<Batch | Damage, number>;

  get patience(): number | undefined {
    return this.pending.length > this.unfinished ? REREAD_PATIENCE_MS : undefined;
  }

  push(chunk: Buffer): Iterable<Batch | Damage> {
    this.pending.add(chunk);
    const due = this.pending.length > Math.min(2 * this.unfinished, this.maxRecordSize);
    return due || this.unfinished < REREAD_FREELY ? this.hurry() : [];
  }

  *hurry(): Generator<Batch | Damage> {
    const bytes = this.pending.take();
    this.pending.add(bytes.subarray(yield* this.readRecords(bytes)));
    this.unfinished = this.pending.length;
    if (this.unfinished > this.maxRecordSize) throw recordTooLarge(this.maxRecordSize, this.line);
  }

  *end(): Generator<Batch | Damage> {
    this.final = true;
    yield* this.hurry();
  }
}
