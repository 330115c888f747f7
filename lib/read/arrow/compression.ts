import { lazyModule } from '../../base/lazy.js';
import { ReadFailure } from '../contract.js';
import { bufferOf, damaged } from './values.js';

interface Lz4 {
  decompressBlock(source: Uint8Array, target: Uint8Array, from: number, length: number, to: number): number;
}

const lz4 = lazyModule<Lz4>('lz4js');
const xxh32 = lazyModule<{ hash(seed: number, bytes: Uint8Array, from: number, length: number): number }>(
  'lz4js/xxh32.js',
);
const fzstd = lazyModule<typeof import('fzstd')>('fzstd');

/** Codecs, as the format's Message.fbs numbers them. */
const LZ4_FRAME = 0;
const ZSTD = 1;
const LENGTH_PREFIX = 8;
const NOT_COMPRESSED = -1;
const LARGEST_BUFFER = 2 ** 31 - 1;

const LZ4_MAGIC = 0x184d2204;
const HAS_DICTIONARY = 0x01;
const HAS_CONTENT_CHECKSUM = 0x04;
const HAS_CONTENT_SIZE = 0x08;
const HAS_BLOCK_CHECKSUMS = 0x10;
const IS_STORED = 0x80000000;

/** Walks the frame here, because lz4js takes the block checksums that Polars writes for data. */
function inflateLz4(frames: Buffer, size: number): Uint8Array {
  const out = new Uint8Array(size);
  let to = 0;
  let at = 0;
  const word = (): number => {
    at += 4;
    return frames.readUInt32LE(at - 4);
  };
  const verify = (bytes: Uint8Array, from: number, length: number): void => {
    if (xxh32().hash(0, bytes, from, length) >>> 0 !== word()) throw damaged('an LZ4 checksum does not match');
  };
  while (at < frames.length && to < size) {
    if (word() !== LZ4_MAGIC) throw damaged('a buffer is not an LZ4 frame');
    const flags = frames[at];
    const frameStart = to;
    at += 3 + (flags & HAS_CONTENT_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY ? 4 : 0);
    for (let head = word(); head !== 0; head = word()) {
      const [from, length] = [at, head & ~IS_STORED];
      at += length;
      if (at > frames.length) throw damaged('an LZ4 block is cut off');
      to =
        head & IS_STORED ? to + frames.copy(out, to, from, at) : lz4().decompressBlock(frames, out, from, length, to);
      if (flags & HAS_BLOCK_CHECKSUMS) verify(frames, from, length);
    }
    if (flags & HAS_CONTENT_CHECKSUM) verify(out, frameStart, to - frameStart);
  }
  if (to !== size) throw damaged('a compressed buffer is not of its stated size');
  return out;
}

/** One buffer of a compressed batch: its size, then its bytes. */
export function decompress(buffer: Buffer, codec: number): Buffer {
  if (buffer.length === 0) return buffer;
  const size = Number(buffer.readBigInt64LE(0));
  const packed = buffer.subarray(LENGTH_PREFIX);
  if (size === NOT_COMPRESSED) return packed;
  if (size < 0 || size > LARGEST_BUFFER) throw damaged('a compressed buffer states an impossible size');
  if (codec === LZ4_FRAME || size === 0) return bufferOf(inflateLz4(packed, size));
  if (codec !== ZSTD) throw new ReadFailure(`Arrow compression codec ${codec} is not supported; use LZ4 or ZSTD`);
  const bytes = fzstd().decompress(packed);
  if (bytes.length !== size) throw damaged('a compressed buffer is not of its stated size');
  return bufferOf(bytes);
}
