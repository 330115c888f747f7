import { lazyModule } from '../../../base/lazy.js';

interface Lz4 {
  decompressBlock(source: Uint8Array, target: Uint8Array, from: number, length: number, to: number): number;
}

const lz4 = lazyModule<Lz4>('lz4js');
const xxh32 = lazyModule<{ hash(seed: number, bytes: Uint8Array, from: number, length: number): number }>(
  'lz4js/xxh32.js',
);

const LZ4_MAGIC = 0x184d2204;
const HAS_DICTIONARY = 0x01;
const HAS_CONTENT_CHECKSUM = 0x04;
const HAS_CONTENT_SIZE = 0x08;
const HAS_BLOCK_CHECKSUMS = 0x10;
const IS_STORED = 0x80000000;

/**
 * Decompresses LZ4 frames to exactly `size` bytes. The frames are parsed here because lz4js mistakes block checksums,
 * which Polars writes, for data.
 */
export function unpackLz4Frames(frames: Buffer, size: number): Uint8Array {
  const out = new Uint8Array(size);
  let to = 0;
  let at = 0;
  const word = (): number => {
    at += 4;
    return frames.readUInt32LE(at - 4);
  };
  const verify = (bytes: Uint8Array, from: number, length: number): void => {
    if (xxh32().hash(0, bytes, from, length) >>> 0 !== word()) throw new Error('an LZ4 checksum does not match');
  };
  while (at < frames.length && to < size) {
    if (word() !== LZ4_MAGIC) throw new Error('a buffer is not an LZ4 frame');
    const flags = frames[at];
    const frameStart = to;
    at += 3 + (flags & HAS_CONTENT_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY ? 4 : 0);
    for (let head = word(); head !== 0; head = word()) {
      const [from, length] = [at, head & ~IS_STORED];
      at += length;
      if (at > frames.length) throw new Error('an LZ4 block is cut off');
      to =
        head & IS_STORED ? to + frames.copy(out, to, from, at) : lz4().decompressBlock(frames, out, from, length, to);
      if (flags & HAS_BLOCK_CHECKSUMS) verify(frames, from, length);
    }
    if (flags & HAS_CONTENT_CHECKSUM) verify(out, frameStart, to - frameStart);
  }
  if (to !== size) throw new Error('LZ4 data does not match its stated size');
  return out;
}

export function unpackLz4Block(block: Buffer, size: number): Uint8Array {
  const out = new Uint8Array(size);
  if (lz4().decompressBlock(block, out, 0, block.length, 0) !== size)
    throw new Error('LZ4 data does not match its stated size');
  return out;
}

/**
 * Decompresses Hadoop's framing, in which each block follows its uncompressed and compressed sizes. Returns undefined
 * if the bytes are not in that format.
 */
function unpackHadoop(blocks: Buffer, size: number): Uint8Array | undefined {
  const out = new Uint8Array(size);
  let [at, to] = [0, 0];
  while (at + 8 <= blocks.length) {
    const [end, length] = [to + blocks.readUInt32BE(at), blocks.readUInt32BE(at + 4)];
    if (end > size || at + 8 + length > blocks.length) return undefined;
    if (lz4().decompressBlock(blocks, out, at + 8, length, to) !== end) return undefined;
    [at, to] = [at + 8 + length, end];
  }
  return at === blocks.length && to === size ? out : undefined;
}

/**
 * Decompresses Parquet's deprecated LZ4 codec. Depending on the writer, it holds LZ4 frames, Hadoop blocks or one raw
 * block.
 */
export function unpackAnyLz4(bytes: Buffer, size: number): Uint8Array {
  if (bytes.length >= 4 && bytes.readUInt32LE(0) === LZ4_MAGIC) return unpackLz4Frames(bytes, size);
  return unpackHadoop(bytes, size) ?? unpackLz4Block(bytes, size);
}
