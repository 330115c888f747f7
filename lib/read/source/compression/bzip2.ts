import { lazyModule } from '../../../base/lazy.js';
import { ByteWriter } from '../../../batch/bytes.js';
import { ByteSource, CutOff } from './byte-source.js';

/** Gives so many bits; for `null` it moves on to the next whole byte. */
type Bits = (count: number | null) => number;

interface Bzip2 {
  /** Gives the size of a block, in units of `BLOCK_UNIT`. */
  header(bits: Bits): number;
  /** Reads one block. Gives the checksum so far, or `null` at the end of a member. */
  decompress(bits: Bits, write: (byte: number) => void, room: Int32Array, size: number, crc: number): number | null;
}

// The package's own stream neither waits for its reader nor gives the blocks before a cut, so this takes only its decoder.
const bzip2 = lazyModule<Bzip2>('unbzip2-stream/lib/bzip2.js');

const BLOCK_UNIT = 100_000;
/** No block is larger than this when it is packed. */
const LARGEST_BLOCK = 4 * 1024 * 1024;
const OUTPUT_CHUNK = 1024 * 1024;
const LULL_MS = 5;

/** Reads bits, which blocks do not end on a whole byte of. */
class BitReader {
  /** Of the first byte in the queue, the bits that have been read. */
  private used = 0;

  constructor(private readonly source: ByteSource) {}

  /** Runs `read` on the bytes at hand; and again, with more of them, for as long as it runs out. */
  async attempt<T>(read: (bits: Bits) => T): Promise<T> {
    const { source } = this;
    for (;;) {
      const bytes = source.queue.peek();
      let at = this.used;
      const bits: Bits = (count) => {
        let value = 0;
        const end = count === null ? (at + 7) & ~7 : at + count;
        if (end > 8 * bytes.length) throw new CutOff();
        for (; at < end; at++) value = (value << 1) | ((bytes[at >> 3] >> (7 - (at & 7))) & 1);
        return value;
      };
      try {
        const result = read(bits);
        source.queue.take(at >> 3);
        this.used = at & 7;
        return result;
      } catch (error) {
        if (error instanceof CutOff && bytes.length > LARGEST_BLOCK) throw new Error('a block has no end');
        if (!(error instanceof CutOff))
          throw new Error(/crc/.test(`${error}`) ? 'a checksum does not match' : 'a block cannot be decoded');
        if (!(await source.more())) throw error;
      }
      // Each attempt starts the block afresh, so it takes in all that comes without a pause.
      const lull = new Promise<undefined>((resolve) => setTimeout(resolve, LULL_MS, undefined));
      while (source.queue.length < LARGEST_BLOCK && (await source.more(lull)));
    }
  }
}

export async function* bunzipped(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const source = new ByteSource(chunks[Symbol.asyncIterator]());
  const reader = new BitReader(source);
  let room = new Int32Array(0);
  while (await source.hasMember()) {
    const size = BLOCK_UNIT * (await reader.attempt((bits) => bzip2().header(bits)));
    if (room.length < size) room = new Int32Array(size);
    for (let crc: number | null = 0; crc !== null; ) {
      const [before, out]: [number, ByteWriter] = [crc, new ByteWriter()];
      crc = await reader.attempt((bits) => bzip2().decompress(bits, (byte) => out.byte(byte), room, size, before));
      for (let at = 0; at < out.length; at += OUTPUT_CHUNK) yield out.written().subarray(at, at + OUTPUT_CHUNK);
    }
  }
}
