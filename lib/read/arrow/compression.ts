import { ReadFailure } from '../contract.js';
import type { MemoryBudget } from '../shared/memory-budget.js';
import { unpackLz4Frames } from '../source/compression/lz4.js';
import { unpackZstd } from '../source/compression/zstd.js';
import { bufferOf, Malformed } from './arrays.js';

/** In the order in which the format's Message.fbs numbers them. */
const CODECS = [unpackLz4Frames, unpackZstd];
const LENGTH_PREFIX = 8;
const NOT_COMPRESSED = -1;
const LARGEST_BUFFER = 2 ** 31 - 1;

/** One buffer of a compressed batch: its size, then its bytes. */
export function decompress(buffer: Buffer, codec: number, allowance: MemoryBudget): Buffer {
  if (buffer.length === 0) return buffer;
  const size = Number(buffer.readBigInt64LE(0));
  const packed = buffer.subarray(LENGTH_PREFIX);
  if (size === NOT_COMPRESSED) return packed;
  if (size === 0) return Buffer.alloc(0);
  if (size < 0 || size > LARGEST_BUFFER) throw new Malformed('a compressed buffer states an impossible size');
  if (!CODECS[codec]) throw new ReadFailure(`Arrow compression codec ${codec} is not supported; use LZ4 or ZSTD`);
  allowance.claim(size, packed.length);
  return bufferOf(CODECS[codec](packed, size));
}
