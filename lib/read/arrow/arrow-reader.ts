// Reads Arrow IPC streams and files.
//
// This file splits the input into messages. metadata.ts and schema.ts decode their flatbuffers, and decoder.ts turns
// their bodies into the arrays of arrays.ts, using compression.ts and load.ts. columns.ts converts those arrays to
// batches, with the text of each value from values.ts and its helpers. The Parquet reader shares that last step.
import type { Batch } from '../../batch/batch.js';
import { ByteQueue } from '../../batch/bytes.js';
import { TURN } from '../../batch/stage.js';
import { BadRecord, type FormatReader, type ReadContext } from '../contract.js';
import { Spool } from '../source/random-access.js';
import { Malformed } from './arrays.js';
import { withFormatErrors } from './columns.js';
import { MessageDecoder } from './decoder.js';
import { type Block, decodeFooter, decodeMessage, type Message } from './metadata.js';

const MAGIC = 'ARROW1';
/** The marker, 0xFFFFFFFF, that comes before each message's length. Old streams do not have it. */
const CONTINUATION = -1;
const WORD = 4;
const FILE_HEAD_BYTES = 8;
const FILE_TAIL_BYTES = WORD + MAGIC.length;
const MAX_METADATA_BYTES = 64 * 1024 * 1024;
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
 * spooled, and are read at the end through the footer's index.
 */
export class ArrowReader implements FormatReader {
  private readonly queue = new ByteQueue();
  private readonly decoder: MessageDecoder;
  private isFile: boolean | undefined;
  /** True if this stream's messages start with `CONTINUATION`. Undefined until its first message. */
  private hasMarkers: boolean | undefined;
  /** A message whose body is still arriving, and the number of bytes (prefix and metadata) before that body. */
  private awaited: { message: Message; headLength: number } | undefined;
  /** The input offset of the first byte in `queue`. */
  private position = 0;
  private isSpooling = false;
  private readonly spool = new Spool();

  constructor(private readonly context: ReadContext) {
    this.decoder = new MessageDecoder(context);
  }

  push(chunk: Buffer): Iterable<Batch | BadRecord> {
    this.queue.add(chunk);
    return withFormatErrors('Arrow', this.readMessages());
  }

  *end(): Generator<Batch | BadRecord> {
    try {
      if (this.isFile) yield* withFormatErrors('Arrow', this.readByFooter());
      else if (this.queue.length > 0) yield new BadRecord(`${CUT_OFF} in the middle of a message`);
    } finally {
      this.dispose();
    }
  }

  dispose(): void {
    this.spool.close();
  }

  private *readMessages(): Generator<Batch | BadRecord> {
    const { queue } = this;
    if (this.isFile === undefined) {
      if (queue.length < FILE_HEAD_BYTES) return;
      this.isFile = queue.peek(FILE_HEAD_BYTES).toString('latin1').startsWith(MAGIC);
      if (this.isFile) this.skip(FILE_HEAD_BYTES);
      else this.context.findings.mayHaveMoreSchemas = true;
    }
    while (!this.isSpooling) {
      this.awaited ??= this.nextMessage();
      if (!this.awaited) break;
      const { message, headLength } = this.awaited;
      if (queue.length < headLength + message.bodyLength) break;
      this.awaited = undefined;
      const body = queue.peek(headLength + message.bodyLength).subarray(headLength);
      // In a file, unlike a stream, the schema or a dictionary may come after the batches that use it.
      const lacksSchema = this.isFile && !this.decoder.hasSchema && message.type !== 'schema';
      const items = lacksSchema ? undefined : this.decoder.decode(message, body, this.isFile);
      if (items) this.skip(headLength + message.bodyLength);
      else this.isSpooling = true;
      yield* items ?? [];
    }
    if (this.isSpooling) this.spool.add(queue.take());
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

  private *readByFooter(): Generator<Batch | BadRecord> {
    this.spool.add(this.queue.take());
    const end = this.position + this.spool.size;
    const read = (offset: number, length: number): Buffer => {
      if (length < 0 || offset < this.position || offset + length > end)
        throw new Malformed('its footer points outside the file');
      return this.spool.read(offset - this.position, length);
    };
    const tail = this.spool.size >= FILE_TAIL_BYTES ? read(end - FILE_TAIL_BYTES, FILE_TAIL_BYTES) : undefined;
    if (tail?.toString('latin1', WORD) !== MAGIC) return yield this.cutOff();
    const footerLength = tail.readInt32LE(0);
    const footer = decodeFooter(read(end - FILE_TAIL_BYTES - footerLength, footerLength));
    if (!this.decoder.hasSchema) yield this.decoder.begin(footer.schema);
    const unread = ({ offset }: Block): boolean => offset >= this.position;
    for (const { offset, metadataLength } of [...footer.dictionaries, ...footer.batches].filter(unread)) {
      const head = read(offset, metadataLength);
      const message = decodeMessage(head.subarray(head.readInt32LE(0) === CONTINUATION ? 2 * WORD : WORD));
      yield* this.decoder.decode(message, read(offset + metadataLength, message.bodyLength)) ?? [];
      yield TURN;
    }
  }
}
