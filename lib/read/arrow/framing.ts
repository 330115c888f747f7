// The bytes that surround the messages of Arrow streams and files.
import { decodeMessage, type Footer, type Message } from './metadata.js';

export const MAGIC = 'ARROW1';
/** The marker, 0xFFFFFFFF, that comes before each message's length. Old streams do not have it. */
export const CONTINUATION = -1;
export const WORD = 4;
export const FILE_HEAD_BYTES = 8;
export const FILE_TAIL_BYTES = WORD + MAGIC.length;
export const MAX_METADATA_BYTES = 64 * 1024 * 1024;
/** The most that lies between a file's last batch and its footer: an end-of-stream marker, and padding. */
const MAX_FOOTER_GAP_BYTES = 72;

/**
 * True if a footer at `offset` directly follows the batches that it lists. One that does not belongs to a later file in
 * a concatenation, or is part of a value.
 */
export function followsItsBlocks(footer: Footer, offset: number): boolean {
  const ends = [...footer.dictionaries, ...footer.batches].map(
    (block) => block.offset + block.metadataLength + block.bodyLength,
  );
  const gap = offset - ends.reduce((a, b) => Math.max(a, b), 0);
  return ends.length === 0 || (gap >= 0 && gap <= MAX_FOOTER_GAP_BYTES);
}

/** Decodes the metadata of a block that a footer lists, which starts with its length. */
export function decodeBlock(head: Buffer): Message {
  return decodeMessage(head.subarray(head.readInt32LE(0) === CONTINUATION ? 2 * WORD : WORD));
}
