// Splits gzip data into members, as laid out in RFC 1952. Node's own gunzip cannot be left to do that: when other bytes
// follow a member, it drops the last of the output, or ignores them without a word.
import type { InflateRaw } from 'node:zlib';
import { ByteQueue } from '../../../batch/bytes.js';
import { ByteSource } from './byte-source.js';
import { inflated, OUTPUT_CHUNK, zlib } from './zlib.js';

const MAGIC = Buffer.of(0x1f, 0x8b);
const DEFLATE = 8;
const FLAG = { headerChecksum: 2, extra: 4, name: 8, comment: 16, reserved: 0xe0 };
const HEADER_BYTES = 10;
const TRAILER_BYTES = 8;
/** The most input that is inflated at once. Deflate can expand a thousandfold, so this bounds the output in memory. */
const PIECE_BYTES = 32 * 1024;

/** With this much input queued, a trailer and any usual header after it can be read without waiting. */
const LOOK_AHEAD_BYTES = 300;
/** Small enough to come from Node's pool of buffers. */
const SMALL_CHUNK_BYTES = 2048;

async function skipHeader(source: ByteSource): Promise<void> {
  let checksum = 0;
  const take = async (count: number): Promise<Buffer> => {
    const bytes = await source.take(count);
    if (count > 0) checksum = zlib().crc32(bytes, checksum);
    return bytes;
  };
  const [, , method, flags] = await take(HEADER_BYTES);
  if (method !== DEFLATE) throw new Error('unknown compression method');
  if (flags & FLAG.reserved) throw new Error('unknown header flags set');
  if (flags & FLAG.extra) await take((await take(2)).readUInt16LE());
  for (const flag of [FLAG.name, FLAG.comment]) {
    for (let isOpen = (flags & flag) !== 0; isOpen; ) {
      const { queue } = source;
      isOpen = (await take(queue.peek().indexOf(0) + 1 || queue.length || 1)).at(-1) !== 0;
    }
  }
  if (flags & FLAG.headerChecksum && (await source.take(2)).readUInt16LE() !== (checksum & 0xffff))
    throw new Error('header crc mismatch');
}

/**
 * Inflates a small member that is all in the queue, or returns undefined. A log can have a member for each line, and a
 * stream for each would be slow.
 */
function inflatedAtOnce({ queue }: ByteSource): Buffer[] | undefined {
  try {
    const result = zlib().inflateRawSync(queue.peek(), {
      info: true,
      chunkSize: SMALL_CHUNK_BYTES,
      maxOutputLength: OUTPUT_CHUNK,
    });
    const { buffer, engine } = result as unknown as { buffer: Buffer; engine: InflateRaw };
    queue.take(engine.bytesWritten);
    return buffer.length > 0 ? [buffer] : [];
  } catch {
    return undefined;
  }
}

/** Inflates one member as a stream, and leaves what follows it in the queue. */
function inflatedInPieces(source: ByteSource): AsyncGenerator<Buffer> {
  const { queue } = source;
  const stream = zlib().createInflateRaw({ chunkSize: OUTPUT_CHUNK });
  async function* pieces(): AsyncGenerator<Buffer> {
    while (queue.length > 0 || (await source.more())) {
      const [piece, before] = [queue.peek().subarray(0, PIECE_BYTES), stream.bytesWritten];
      yield piece;
      if (queue.take(stream.bytesWritten - before).length < piece.length) return;
    }
  }
  return inflated(stream, pieces());
}

export async function* gunzipped(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const source = new ByteSource(chunks[Symbol.asyncIterator]());
  // The output of small members is joined, because each chunk becomes a batch.
  const held = new ByteQueue();
  const release = (): Buffer[] => (held.length > 0 ? [held.take()] : []);
  try {
    while (await source.hasMember(MAGIC)) {
      await skipHeader(source);
      let [checksum, size] = [0, 0];
      const whole = inflatedAtOnce(source);
      if (!whole) yield* release();
      for await (const chunk of whole ?? inflatedInPieces(source)) {
        checksum = zlib().crc32(chunk, checksum);
        size += chunk.length;
        if (whole) held.add(chunk);
        else yield chunk;
      }
      const { queue } = source;
      const mayWait = queue.length < LOOK_AHEAD_BYTES || queue.peek()[TRAILER_BYTES] === 0;
      if (mayWait || held.length >= OUTPUT_CHUNK) yield* release();
      const trailer = await source.take(TRAILER_BYTES);
      if (trailer.readUInt32LE() !== checksum) throw new Error('incorrect data check');
      if (trailer.readUInt32LE(4) !== size % 2 ** 32) throw new Error('incorrect length check');
    }
  } catch (error) {
    yield* release();
    throw error;
  }
  yield* release();
}
