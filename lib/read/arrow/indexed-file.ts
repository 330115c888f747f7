// Reads only the first and last rows of an Arrow file, by the index in its footer.

import type { Batch } from '../../batch/batch.js';
import { TURN } from '../../batch/stage.js';
import type { BadRecord, ReadContext } from '../contract.js';
import type { RandomAccess } from '../source/random-access.js';
import { Malformed } from './arrays.js';
import type { MessageDecoder } from './decoder.js';
import {
  decodeBlock,
  FILE_HEAD_BYTES,
  FILE_TAIL_BYTES,
  followsItsBlocks,
  MAGIC,
  MAX_METADATA_BYTES,
} from './framing.js';
import { decodeFooter, type Footer } from './metadata.js';

/** Returns the footer of a lone, whole Arrow file, or undefined if the input must be read as a stream. */
function footerOf(file: RandomAccess): Footer | undefined {
  const end = file.size - FILE_TAIL_BYTES;
  if (end < FILE_HEAD_BYTES) return undefined;
  const tail = file.read(end, FILE_TAIL_BYTES);
  const length = tail.readInt32LE(0);
  if (!tail.toString('latin1').endsWith(MAGIC) || length < 0 || length > Math.min(end, MAX_METADATA_BYTES))
    return undefined;
  try {
    const footer = decodeFooter(file.read(end - length, length));
    return footer.batches.length > 0 && followsItsBlocks(footer, end - length) ? footer : undefined;
  } catch {
    // Reading it as a stream shows the rows, and then reports the fault.
    return undefined;
  }
}

function* batchesOf(file: RandomAccess, footer: Footer, decoder: MessageDecoder): Generator<Batch | BadRecord> {
  const read = (offset: number, length: number): Buffer => {
    if (offset < 0 || length < 0 || offset + length > file.size)
      throw new Malformed('its footer points outside the file');
    return file.read(offset, length);
  };
  try {
    yield decoder.begin(footer.schema);
    const messages = [...footer.dictionaries, ...footer.batches].map(({ offset, metadataLength }) => {
      const message = decodeBlock(read(offset, metadataLength));
      return { message, start: offset + metadataLength, rows: message.type === 'records' ? message.header.length : 0 };
    });
    let rowsAfter = messages.reduce((total, { rows }) => total + rows, 0);
    for (const { message, start, rows } of messages) {
      rowsAfter -= rows;
      yield* decoder.decode(message, () => read(start, message.bodyLength), { rowsAfter }) ?? [];
      yield TURN;
    }
  } finally {
    file.close();
  }
}

/**
 * Takes over the input, if only its first and last rows are wanted and it is a regular file with an index. `head` is
 * its first chunk. Returns all its batches, or undefined if it must be read as a stream.
 */
export function readByIndex(
  head: Buffer,
  decoder: MessageDecoder,
  context: ReadContext,
): Iterable<Batch | BadRecord> | undefined {
  const isFile = head.toString('latin1', 0, MAGIC.length) === MAGIC;
  const file = context.ends && isFile ? context.file()?.take(head, (bytes) => !!footerOf(bytes)) : undefined;
  return file && batchesOf(file, footerOf(file) as Footer, decoder);
}
