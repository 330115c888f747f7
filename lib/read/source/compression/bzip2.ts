import { lazyModule } from '../../../base/lazy.js';
import { ByteWriter } from '../../../batch/bytes.js';
import { ByteSource, CutOff } from './byte-source.js';

/** Reads `count` bits as a number. With `null`, it skips to the next byte boundary. */
type Bits = (count: number | null) => number;

interface Bzip2 {
  /** Reads a stream header, and returns its block size in units of `BLOCK_UNIT` bytes. */
  header(bits: Bits): number;
  /** Decodes one block. Returns the running checksum, or `null` at the end of a bzip2 stream. */
  decompress(
    bits: Bits,
    write: (byte: number) => void,
    workspace: Int32Array,
    size: number,
    crc: number,
  ): number | null;
}

// Only the package's decoder is used. Its stream ignores back-pressure, and loses the blocks before a truncation.
const bzip2 = lazyModule<Bzip2>('unbzip2-stream/lib/bzip2.js');

const MAGIC = Buffer.from('BZh');
const BLOCK_UNIT = 100_000;
/** An upper bound on the compressed size of a block. */
const MAX_BLOCK_BYTES = 4 * 1024 * 1024;
const OUTPUT_CHUNK = 1024 * 1024;
const GATHER_MS = 5;

/** Reads the input bit by bit, since bzip2 blocks do not end on byte boundaries. */
class BitReader {
  /** How many bits of the first byte in the queue have been read. */
  private used = 0;

  constructor(private readonly source: ByteSource) {}

  /**
   * Runs `read` on the buffered bytes. Each time that it runs out, this waits for more input and runs it again from the
   * start.
   */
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
        if (error instanceof CutOff && bytes.length > MAX_BLOCK_BYTES) throw new Error('a block has no end');
        if (!(error instanceof CutOff))
          throw new Error(/crc/.test(`${error}`) ? 'a checksum does not match' : 'a block cannot be decoded');
        if (!(await source.more())) throw error;
      }
      // Each attempt decodes the block from its start, so first gather all the input that arrives within `GATHER_MS`.
      const timeout = new Promise<undefined>((resolve) => setTimeout(resolve, GATHER_MS, undefined));
      while (source.queue.length < MAX_BLOCK_BYTES && (await source.more(timeout)));
    }
  }
}

export async function* bunzipped(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const source = new ByteSource(chunks[Symbol.asyncIterator]());
  const reader = new BitReader(source);
  let workspace = new Int32Array(0);
  while (await source.hasMember(MAGIC)) {
    const size = BLOCK_UNIT * (await reader.attempt((bits) => bzip2().header(bits)));
    if (workspace.length < size) workspace = new Int32Array(size);
    for (let crc: number | null = 0; crc !== null; ) {
      const [before, out]: [number, ByteWriter] = [crc, new ByteWriter()];
      crc = await reader.attempt((bits) => bzip2().decompress(bits, (byte) => out.byte(byte), workspace, size, before));
      for (let at = 0; at < out.length; at += OUTPUT_CHUNK) yield out.written().subarray(at, at + OUTPUT_CHUNK);
    }
  }
}
