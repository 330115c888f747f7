import { ReadFailure } from '../contract.js';
import type { MemoryBudget } from '../shared/memory-budget.js';
import { unpackLz4Frames } from '../source/compression/lz4.js';
import { unpackZstd } from '../source/compression/zstd.js';
import { bufferOf, Malformed } from './arrays.js';

/** Indexed by the codec's number in Arrow's Message.fbs. */
const CODECS = [unpackLz4Frames, unpackZstd];
const LENGTH_PREFIX = 8;
const NOT_COMPRESSED = -1;
const MAX_BUFFER_BYTES = 2 ** 31 - 1;

/** Decompresses one buffer of a record batch. The buffer starts with its uncompressed size, as a 64-bit integer. */
export function decompress(buffer: Buffer, codec: number, budget: MemoryBudget): Buffer {
  if (buffer.length === 0) return buffer;
  const size = Number(buffer.readBigInt64LE(0));
  const packed = buffer.subarray(LENGTH_PREFIX);
  if (size === NOT_COMPRESSED) return packed;
  if (size === 0) return Buffer.alloc(0);
  if (size < 0 || size > MAX_BUFFER_BYTES) throw new Malformed('a compressed buffer states an impossible size');
  if (!CODECS[codec]) throw new ReadFailure(`Arrow compression codec ${codec} is not supported; use LZ4 or ZSTD`);
  budget.claim(size, packed.length);
  return bufferOf(CODECS[codec](packed, size));
}
