import { ByteQueue } from '../../../batch/bytes.js';
import { CutOff, TrailingBytes } from './byte-source.js';

const MAGIC = 0xfd2fb528;
/** Matches the magic number of a frame or of a skippable frame, or the start of one, in hex. */
const FRAME_START = /^(?:28(?:b5(?:2f(?:fd)?)?)?|5.(?:2a(?:4d(?:18)?)?)?)?$/;
const IS_SINGLE_SEGMENT = 0x20;
const HAS_CHECKSUM = 0x04;
const RUN_BLOCK = 1;
export const MAX_BLOCK_BYTES = 128 * 1024;

/**
 * One part of a zstd frame: the head, a block, or the tail. The tail holds the checksum, and is empty if there is none.
 */
export type FramePart = { bytes: Buffer } & (
  | { type: 'head'; window: number; size: number | undefined; hasChecksum: boolean; needsDictionary: boolean }
  | { type: 'block'; isLast: boolean }
  | { type: 'tail' }
);

/** Splits zstd data into frame parts, as laid out in RFC 8878. No block decompresses to more than `MAX_BLOCK_BYTES`. */
export class FrameSplitter {
  private readonly queue = new ByteQueue();
  private next: FramePart['type'] = 'head';
  private tailSize = 0;
  private toSkip = 0;

  *push(chunk: Buffer): Generator<FramePart> {
    this.queue.add(chunk);
    for (let part = this[this.next](); part; part = this[this.next]()) yield part;
  }

  end(): void {
    if (this.next !== 'head' || this.queue.length + this.toSkip > 0) throw new CutOff();
  }

  private head(): FramePart | undefined {
    const { queue } = this;
    for (;;) {
      this.toSkip -= queue.take(Math.min(this.toSkip, queue.length)).length;
      if (!FRAME_START.test(queue.peek(Math.min(4, queue.length)).toString('hex')))
        throw new TrailingBytes(queue.peek());
      if (queue.length < 4) return undefined;
      if (queue.peek(4).readUInt32LE() === MAGIC) break;
      if (queue.length < 8) return undefined;
      this.toSkip = 8 + queue.peek(8).readUInt32LE(4);
    }
    if (queue.length < 5) return undefined;
    const flags = queue.peek(5)[4];
    const isSingle = (flags & IS_SINGLE_SEGMENT) !== 0;
    const [idLength, sizeLength] = [[0, 1, 2, 4][flags & 3], [isSingle ? 1 : 0, 2, 4, 8][flags >> 6]];
    const sizeAt = (isSingle ? 5 : 6) + idLength;
    if (queue.length < sizeAt + sizeLength) return undefined;
    const bytes = queue.take(sizeAt + sizeLength);
    const size =
      sizeLength === 0 ? undefined : bytes.readUIntLE(sizeAt, Math.min(6, sizeLength)) + (sizeLength === 2 ? 256 : 0);
    const window = isSingle ? (size ?? 0) : 2 ** (10 + (bytes[5] >> 3)) * (1 + (bytes[5] & 7) / 8);
    const needsDictionary = bytes.subarray(sizeAt - idLength, sizeAt).some((byte) => byte !== 0);
    this.tailSize = flags & HAS_CHECKSUM ? 4 : 0;
    this.next = 'block';
    return { type: 'head', bytes, window, size, hasChecksum: this.tailSize > 0, needsDictionary };
  }

  private block(): FramePart | undefined {
    const { queue } = this;
    if (queue.length < 3) return undefined;
    const head = queue.peek(3).readUIntLE(0, 3);
    if (head >> 3 > MAX_BLOCK_BYTES) throw new Error('a block is larger than the format allows');
    const length = 3 + (((head >> 1) & 3) === RUN_BLOCK ? 1 : head >> 3);
    if (queue.length < length) return undefined;
    const isLast = (head & 1) === 1;
    if (isLast) this.next = 'tail';
    return { type: 'block', bytes: queue.take(length), isLast };
  }

  private tail(): FramePart | undefined {
    if (this.queue.length < this.tailSize) return undefined;
    this.next = 'head';
    return { type: 'tail', bytes: this.queue.take(this.tailSize) };
  }
}
