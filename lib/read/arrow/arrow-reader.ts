// Reads Arrow IPC streams and files.
//
// This file splits the input into messages. metadata.ts and schema.ts decode their flatbuffers, and decoder.ts turns
// their bodies into the arrays of arrays.ts, using compression.ts and load.ts. columns.ts converts those arrays to
// batches, with the text of each value from values.ts and its helpers. The Parquet reader shares that last step.
// indexed-file.ts takes this file's place when most of the rows of a regular file can be skipped.
import type { Batch } from '../../batch/batch.js';
import { ByteQueue } from '../../batch/bytes.js';
import { TURN } from '../../batch/stage.js';
import { BadRecord, type FormatReader, type ReadContext } from '../contract.js';
import { Spool } from '../source/random-access.js';
import { Malformed } from './arrays.js';
import { withFormatErrors } from './columns.js';
import { MessageDecoder } from './decoder.js';
import {
  CONTINUATION,
  decodeBlock,
  FILE_HEAD_BYTES,
  FILE_TAIL_BYTES,
  followsItsBlocks,
  MAGIC,
  MAX_METADATA_BYTES,
  WORD,
} from './framing.js';
import { readByIndex } from './indexed-file.js';
import { type Block, decodeFooter, decodeMessage, type Footer, type Message } from './metadata.js';

const CUT_OFF = 'the Arrow input is cut off';

/** The number of bytes that `looksLikeArrow` needs. */
export const ARROW_HEAD_BYTES = 8;

/**
 * True if `head` starts an Arrow file or stream. An old stream without continuation markers is recognised by a padded
 * metadata length followed by a small flatbuffer offset.
 */
export function looksLikeArrow(head: Buffer): boolean {
  if (head.length >= WORD && head.readInt32LE(0) === CONTINUATION) return true;
  if (head.length < ARROW_HEAD_BYTES) return false;
  if (head.toString('latin1', 0, FILE_HEAD_BYTES) === `${MAGIC}\0\0`) return true;
  const [length, root] = [head.readInt32LE(0), head.readInt32LE(WORD)];
  const isPaddedLength = length > root && length < MAX_METADATA_BYTES && length % WORD === 0;
  const isSmallOffset = root >= WORD && root <= 28 && root % WORD === 0;
  return isPaddedLength && isSmallOffset;
}

/**
 * Decodes each Arrow IPC message as soon as its last byte arrives, so that a live stream is shown without delay.
 *
 * An Arrow file is a stream plus a footer, and is read as a stream for as long as possible. The remaining bytes are
 * spooled, and are read through the footer's index when that arrives. Files and streams may follow one another.
 */
export class ArrowReader implements FormatReader {
  private readonly queue = new ByteQueue();
  private readonly decoder: MessageDecoder;
  /** True if indexed-file.ts has taken over the input. Undefined until the first chunk. */
  private isReadByIndex: boolean | undefined;
  private isFile: boolean | undefined;
  /** True if this stream's messages start with `CONTINUATION`. Undefined until its first message. */
  private hasMarkers: boolean | undefined;
  /** A message whose body is still arriving, and the number of bytes (prefix and metadata) before that body. */
  private awaited: { message: Message; headLength: number } | undefined;
  /** The offset, within the current file, of the first byte that has not been read as a stream. */
  private position = 0;
  private isSpooling = false;
  private spool = new Spool();
  /** How many times `MAGIC` occurs in the spooled bytes. */
  private spooledMagics = 0;

  constructor(private readonly context: ReadContext) {
    this.decoder = new MessageDecoder(context);
  }

  push(chunk: Buffer): Iterable<Batch | BadRecord> {
    if (this.isReadByIndex) return [];
    const indexed = this.isReadByIndex === undefined ? readByIndex(chunk, this.decoder, this.context) : undefined;
    this.isReadByIndex = indexed !== undefined;
    if (!indexed) this.queue.add(chunk);
    return withFormatErrors('Arrow', indexed ?? this.readAvailable());
  }

  *end(): Generator<Batch | BadRecord> {
    try {
      if (this.isFile) yield* withFormatErrors('Arrow', this.readLastFile());
      else if (this.queue.length > 0) yield new BadRecord(`${CUT_OFF} in the middle of a message`);
      this.decoder.end();
    } finally {
      this.dispose();
    }
  }

  dispose(): void {
    this.spool.close();
  }

  private *readAvailable(): Generator<Batch | BadRecord> {
    for (;;) {
      yield* this.readMessages();
      const footer = this.isSpooling ? this.spoolToFooter() : undefined;
      if (!footer) return;
      yield* this.readByFooter(footer);
      this.spool.close();
      this.spool = new Spool();
      this.spooledMagics = 0;
      this.isSpooling = false;
      this.isFile = undefined;
    }
  }

  /** Starts a file or a stream. Returns false if too few bytes have arrived to tell which it is. */
  private start(): boolean {
    const { queue } = this;
    if (queue.length < FILE_HEAD_BYTES) return false;
    this.decoder.end();
    this.position = 0;
    this.isFile = queue.peek(FILE_HEAD_BYTES).toString('latin1').startsWith(MAGIC);
    if (this.isFile) this.skip(FILE_HEAD_BYTES);
    // A lone file has one schema, so a wrong column name can be refused before any row is shown.
    this.context.findings.mayHaveMoreSchemas ||= !this.isFile || queue.peek().includes(`${MAGIC}\0\0`);
    return true;
  }

  private *readMessages(): Generator<Batch | BadRecord> {
    const { queue } = this;
    while (!this.isSpooling) {
      this.awaited ??= this.nextMessage();
      if (!this.awaited) break;
      const { message, headLength } = this.awaited;
      if (queue.length < headLength + message.bodyLength) break;
      this.awaited = undefined;
      const body = queue.peek(headLength + message.bodyLength).subarray(headLength);
      // In a file, unlike a stream, the schema or a dictionary may come after the batches that use it.
      const lacksSchema = this.isFile && !this.decoder.hasSchema && message.type !== 'schema';
      const items = lacksSchema ? undefined : this.decoder.decode(message, () => body, { mayWait: this.isFile });
      if (items) this.skip(headLength + message.bodyLength);
      else this.isSpooling = true;
      yield* items ?? [];
    }
  }

  /** Spools the queued bytes up to the end of the current file, and returns its footer if that end has arrived. */
  private spoolToFooter(): Footer | undefined {
    const { queue, spool } = this;
    for (let at = queue.peek().indexOf(MAGIC); at >= 0; at = queue.peek().indexOf(MAGIC)) {
      spool.add(queue.take(at + MAGIC.length));
      this.spooledMagics++;
      const footer = this.ownFooter();
      if (footer) return footer;
    }
    // The last few bytes may be the start of the magic.
    if (queue.length > MAGIC.length) spool.add(queue.take(queue.length - MAGIC.length));
    return undefined;
  }

  /**
   * Returns the footer at the end of the spool, if it directly follows the batches that it lists. The magic, or even a
   * whole Arrow file, can also be part of a value.
   */
  private ownFooter(): Footer | undefined {
    try {
      const { footer, offset } = this.lastFooter();
      return followsItsBlocks(footer, offset) ? footer : undefined;
    } catch {
      // If this was the footer, its fault is reported when the input ends.
      return undefined;
    }
  }

  private skip(count: number): Buffer {
    this.position += count;
    return this.queue.take(count);
  }

  /**
   * Decodes the metadata of the next message. Returns undefined if it is incomplete, or if a file's messages have
   * ended.
   */
  private nextMessage(): ArrowReader['awaited'] {
    const { queue } = this;
    while (queue.length >= WORD) {
      const startsFile = !this.isFile && queue.peek(WORD).toString('latin1', 0, WORD) === MAGIC.slice(0, WORD);
      if (this.isFile === undefined || startsFile) {
        if (!this.start()) break;
        this.hasMarkers = undefined;
        if (this.isFile) continue;
      }
      const marked = queue.peek(WORD).readInt32LE(0) === CONTINUATION;
      const prefix = marked ? 2 * WORD : WORD;
      if (queue.length < prefix) break;
      const length = queue.peek(prefix).readInt32LE(prefix - WORD);
      if (this.isFile && length === 0 && !this.decoder.hasSchema && !marked) {
        this.skip(prefix);
      } else if (this.isFile && (!marked || length === 0)) {
        this.isSpooling = true;
        break;
      } else if (length === 0) {
        this.hasMarkers = undefined;
        this.skip(prefix);
      } else {
        this.hasMarkers ??= marked;
        if (length < 0 || length > MAX_METADATA_BYTES || marked !== this.hasMarkers)
          throw new Malformed('no message starts where one should');
        if (queue.length < prefix + length) break;
        return { message: decodeMessage(queue.peek(prefix + length).subarray(prefix)), headLength: prefix + length };
      }
    }
    return undefined;
  }

  /** True if the spooled bytes end partway through a message. */
  private endsInBatch(): boolean {
    const { spool } = this;
    for (let at = 0; at + 2 * WORD <= spool.size; ) {
      const prefix = spool.read(at, 2 * WORD);
      const length = prefix.readInt32LE(WORD);
      if (prefix.readInt32LE(0) !== CONTINUATION || length <= 0) return false;
      at += 2 * WORD + length;
      if (at > spool.size) return this.decoder.hasSchema;
      at += decodeMessage(spool.read(at - length, length)).bodyLength;
      if (at > spool.size) return true;
    }
    return false;
  }

  private cutOff(): BadRecord {
    const lost = this.decoder.hasSchema ? '' : ', without which none of it can be read';
    if (!this.endsInBatch()) return new BadRecord(`${CUT_OFF}: the file has no footer${lost}`);
    return new BadRecord(`${CUT_OFF} in the middle of a batch${lost && `; the file has no footer${lost}`}`);
  }

  /** Reads spooled bytes by their offset in the current file. */
  private read(offset: number, length: number): Buffer {
    if (length < 0 || offset < this.position || offset + length > this.position + this.spool.size)
      throw new Malformed('its footer points outside the file');
    return this.spool.read(offset - this.position, length);
  }

  /** Decodes the footer with which the spooled bytes end. */
  private lastFooter(): { footer: Footer; offset: number } {
    const end = this.position + this.spool.size - FILE_TAIL_BYTES;
    const length = this.read(end, WORD).readInt32LE(0);
    if (length > MAX_METADATA_BYTES) throw new Malformed('its footer points outside the file');
    return { footer: decodeFooter(this.read(end - length, length)), offset: end - length };
  }

  /** Reads a file whose end was not recognised before the input ended. */
  private *readLastFile(): Generator<Batch | BadRecord> {
    const { spool } = this;
    spool.add(this.queue.take());
    const hasTail =
      spool.size >= FILE_TAIL_BYTES && spool.read(spool.size - MAGIC.length, MAGIC.length).toString('latin1') === MAGIC;
    if (!hasTail) return yield this.cutOff();
    if (this.spooledMagics > 1) throw new Malformed('one of several concatenated files has no valid footer');
    yield* this.readByFooter(this.lastFooter().footer);
  }

  private *readByFooter(footer: Footer): Generator<Batch | BadRecord> {
    if (!this.decoder.hasSchema) yield this.decoder.begin(footer.schema);
    const unread = ({ offset }: Block): boolean => offset >= this.position;
    for (const { offset, metadataLength } of [...footer.dictionaries, ...footer.batches].filter(unread)) {
      const message = decodeBlock(this.read(offset, metadataLength));
      yield* this.decoder.decode(message, () => this.read(offset + metadataLength, message.bodyLength)) ?? [];
      yield TURN;
    }
  }
}
