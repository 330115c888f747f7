// Decompresses zstd with Node's own decoder where there is one, and otherwise with the fzstd package.
import type { Transform } from 'node:stream';
import { Failure } from '../../../base/failure.js';
import { lazyModule } from '../../../base/lazy.js';
import { Xxh64 } from './xxh64.js';
import { inflated, OUTPUT_CHUNK, zlib } from './zlib.js';
import { type FramePart, FrameSplitter, MAX_BLOCK_BYTES } from './zstd-frames.js';

const fzstd = lazyModule<typeof import('fzstd')>('fzstd');

/** The zstd functions that `node:zlib` has from Node 22.15 on. */
interface NativeZstd {
  createZstdDecompress(options: object): Transform;
  zstdDecompressSync(bytes: Buffer, options: object): Buffer;
}

/**
 * Sets ZSTD_d_windowLogMax (parameter 100) to 31, as `zstd --long=31` needs. Memory is used only as the window fills.
 */
const NATIVE_OPTIONS = { params: { 100: 31 } };
/** According to its documentation, fzstd may give wrong output for back-references longer than this. */
const FZSTD_MAX_WINDOW_BYTES = 2 ** 25;

function native(): NativeZstd | undefined {
  return 'createZstdDecompress' in zlib() ? (zlib() as unknown as NativeZstd) : undefined;
}

function* partsOf(splitter: FrameSplitter, chunk: Buffer): Generator<FramePart> {
  for (const part of splitter.push(chunk)) {
    if (part.type === 'head' && part.needsDictionary)
      throw new Failure('the zstd data needs a dictionary; unpack it first with zstd -d -D DICTIONARY');
    yield part;
  }
}

/** Decodes one frame with fzstd, and adds the size and checksum checks that fzstd omits. */
class CheckedFrame {
  private readonly ready: Uint8Array[] = [];
  private readonly decoder = new (fzstd().Decompress)((bytes) => this.ready.push(bytes));
  private readonly hash: Xxh64 | undefined;
  private size = 0;

  /** `maxBytes` is a known upper bound on the decompressed size. */
  constructor(
    private readonly head: Extract<FramePart, { type: 'head' }>,
    maxBytes = Infinity,
  ) {
    this.hash = head.hasChecksum ? new Xxh64() : undefined;
    // fzstd allocates the whole window and shifts it for each block, so give it a frame head with the smallest usable
    // window.
    const window = Math.max(
      MAX_BLOCK_BYTES,
      Math.min(head.window, head.size ?? Infinity, maxBytes, FZSTD_MAX_WINDOW_BYTES),
    );
    this.decoder.push(Buffer.of(...head.bytes.subarray(0, 4), 0, (Math.ceil(Math.log2(window)) - 10) << 3));
  }

  *push(part: FramePart): Generator<Buffer> {
    if (part.type === 'block') this.decoder.push(part.bytes, part.isLast);
    for (const bytes of this.ready.splice(0)) {
      this.size += bytes.length;
      if (Math.min(this.size, this.head.window) > FZSTD_MAX_WINDOW_BYTES)
        throw new Failure(
          'the zstd data has a window larger than 32 MiB (from --long or --ultra); use Node 22.15 or later, or decompress it first with zstd -dc --long=31',
        );
      this.hash?.add(bytes);
      if (bytes.length > 0) yield Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    }
    if (part.type !== 'tail') return;
    if (this.size !== (this.head.size ?? this.size)) throw new Error('a frame does not match its stated size');
    if (this.hash && this.hash.low() !== part.bytes.readUInt32LE()) throw new Error('a checksum does not match');
  }
}

/** Decompresses whole frames, and yields the output in pieces. Node's decoder throws if a frame exceeds `maxBytes`. */
function* piecesOf(bytes: Buffer, maxBytes: number): Generator<Buffer> {
  const [splitter, zstd] = [new FrameSplitter(), native()];
  const frame: Buffer[] = [];
  let checked: CheckedFrame | undefined;
  for (const part of partsOf(splitter, bytes)) {
    if (zstd) {
      frame.push(part.bytes);
      if (part.type === 'tail')
        yield zstd.zstdDecompressSync(Buffer.concat(frame.splice(0)), { ...NATIVE_OPTIONS, maxOutputLength: maxBytes });
    } else {
      if (part.type === 'head') checked = new CheckedFrame(part, maxBytes);
      yield* checked?.push(part) ?? [];
    }
  }
  splitter.end();
}

/** Decompresses one or more whole frames, which must come to exactly `size` bytes. */
export function unpackZstd(bytes: Buffer, size: number): Buffer {
  const out = Buffer.allocUnsafeSlow(size);
  let length = 0;
  for (const piece of piecesOf(bytes, size)) {
    piece.copy(out, length);
    length += piece.length;
    if (length > size) break;
  }
  if (length !== size) throw new Error('zstd data does not match its stated size');
  return out;
}

/**
 * Decompresses a zstd input as a stream. Each frame gets its own decoder, because Node's stops after one frame. Blocks
 * are fed one at a time, so that memory use stays flat.
 */
export async function* unzstded(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  async function* allParts(): AsyncGenerator<FramePart> {
    const splitter = new FrameSplitter();
    for await (const chunk of chunks) yield* partsOf(splitter, chunk);
    splitter.end();
  }
  const parts = allParts();
  async function* frameFrom(head: FramePart): AsyncGenerator<FramePart> {
    for (let part = head; ; part = (await parts.next()).value) {
      yield part;
      if (part.type === 'tail') return;
    }
  }
  async function* bytesOf(frame: AsyncIterable<FramePart>): AsyncGenerator<Buffer> {
    for await (const { bytes } of frame) if (bytes.length > 0) yield bytes;
  }
  const zstd = native();
  for await (const head of parts) {
    if (zstd) {
      yield* inflated(
        zstd.createZstdDecompress({ ...NATIVE_OPTIONS, chunkSize: OUTPUT_CHUNK }),
        bytesOf(frameFrom(head)),
      );
    } else if (head.type === 'head') {
      const checked = new CheckedFrame(head);
      for await (const part of frameFrom(head)) yield* checked.push(part);
    }
  }
}
