import { Failure, reasonOf } from '../../../base/failure.js';
import { lazyModule } from '../../../base/lazy.js';
import { ByteSource, CutOff } from './byte-source.js';
import { zlib } from './zlib.js';

/** The subset of a web `ReadableStream` that xz-decompress uses. */
interface Pieces {
  getReader(): { read(): Promise<{ done: false; value: Uint8Array }>; cancel(): void };
}

const xz = lazyModule<{ XzReadableStream: new (packed: Pieces) => AsyncIterable<Uint8Array> }>('xz-decompress');

const MAGIC = Buffer.from('\xfd7zXZ\0', 'latin1');
const PADDING_UNIT_BYTES = 4;
const END_MARK = 'YZ';
const FOOTER_BYTES = 12;
const WORKAROUND = 'pipe it through xz -dc first';
/** Keyed by the error codes of XZ Embedded, the decoder inside xz-decompress. */
const ERRORS_BY_CODE: Readonly<Record<string, () => Error>> = {
  3: () => new Failure(`the xz data needs more memory than is available; ${WORKAROUND}`),
  4: () => new Failure(`the xz data has a dictionary of more than 64 MiB; ${WORKAROUND}`),
  6: () => new Failure(`the xz data has a filter or a check that is not supported; ${WORKAROUND}`),
  7: () => new Error('it cannot be decoded, or a checksum does not match'),
  8: () => new CutOff(),
};

/** True for a stream's footer: a CRC-32, the six bytes that it covers, and the end mark. */
function isFooter(bytes: Buffer): boolean {
  return bytes.toString('latin1', 10) === END_MARK && bytes.readUInt32LE() === zlib().crc32(bytes.subarray(4, 10));
}

/**
 * Feeds the decoder one stream, and then empty pieces, which tell it that its input has ended. It does not say how much
 * it consumed, so it must not be given what follows the stream.
 */
function piecesOf(source: ByteSource): Pieces {
  const { queue } = source;
  let lastBytes = Buffer.alloc(0);
  const read = async (): Promise<{ done: false; value: Uint8Array }> => {
    if (isFooter(lastBytes)) return { done: false, value: Buffer.alloc(0) };
    if (queue.length === 0) await source.more();
    const bytes = queue.peek();
    const mark = bytes.indexOf(END_MARK);
    const mayEndAtOnce = bytes[0] === END_MARK.charCodeAt(1);
    const value = queue.take(mayEndAtOnce ? 1 : mark < 0 ? bytes.length : mark + END_MARK.length);
    lastBytes = Buffer.concat([lastBytes, value.subarray(-FOOTER_BYTES)]).subarray(-FOOTER_BYTES);
    return { done: false, value };
  };
  return { getReader: () => ({ read, cancel() {} }) };
}

export async function* unxzed(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const source = new ByteSource(chunks[Symbol.asyncIterator]());
  try {
    while (await source.hasMember(MAGIC, PADDING_UNIT_BYTES)) {
      for await (const { buffer, byteOffset, length } of new (xz().XzReadableStream)(piecesOf(source)))
        if (length > 0) yield Buffer.from(buffer, byteOffset, length);
    }
  } catch (error) {
    throw ERRORS_BY_CODE[/error code (\d+)$/.exec(reasonOf(error))?.[1] ?? '']?.() ?? error;
  }
}
