// Byte buffers: a growable writer, a queue of chunks, and tests on byte ranges.
import { ZERO } from '../base/ascii.js';
import { viewOf } from './column.js';

/** For this many bytes or more, a native copy is faster than a JavaScript loop, despite the overhead of the call. */
const MIN_NATIVE_COPY_BYTES = 64;

export function isPrintableAscii(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] < 0x20 || bytes[at] > 0x7e) return false;
  return true;
}

/** True if `bytes`, from `start` up to `end`, equals the whole of `expected`. */
export function areSameBytes(expected: Uint8Array, bytes: Uint8Array, start: number, end: number): boolean {
  if (expected.length !== end - start) return false;
  for (let at = start; at < end; at++) if (bytes[at] !== expected[at - start]) return false;
  return true;
}

/** Strings up to this length are first tried as ASCII in a JavaScript loop, instead of calling `Buffer.write`. */
const MAX_SHORT_TEXT_CHARS = 48;

/** An append-only buffer that grows as needed. */
export class ByteWriter {
  bytes: Buffer;
  view: DataView;
  length = 0;

  /** `space` is the initial capacity, or a buffer to write into until it is full. */
  constructor(space: number | Buffer = 256) {
    this.bytes = typeof space === 'number' ? Buffer.allocUnsafe(space) : space;
    this.view = viewOf(this.bytes);
  }

  /**
   * Ensures capacity for `count` more bytes. This may replace `bytes` and `view`, so do not use earlier references to
   * them.
   */
  reserve(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe(Math.max(this.length + count, this.bytes.length * 2));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    this.view = viewOf(larger);
  }

  byte(value: number): void {
    this.reserve(1);
    this.bytes[this.length++] = value;
  }

  repeat(byte: number, count: number): void {
    this.reserve(count);
    for (let left = count; left > 0; left--) this.bytes[this.length++] = byte;
  }

  copy(source: Uint8Array, start = 0, end = source.length): void {
    this.reserve(end - start);
    const { bytes, length } = this;
    if (end - start >= MIN_NATIVE_COPY_BYTES)
      bytes.set(new Uint8Array(source.buffer, source.byteOffset + start, end - start), length);
    else for (let at = start, to = length; at < end; at++, to++) bytes[to] = source[at];
    this.length += end - start;
  }

  /** Appends text as UTF-8. Returns true if it was all printable ASCII. */
  text(text: string): boolean {
    const short = text.length <= MAX_SHORT_TEXT_CHARS;
    this.reserve(short ? text.length * 3 : Buffer.byteLength(text));
    const { bytes, length: start } = this;
    if (short) {
      let i = 0;
      for (; i < text.length; i++) {
        const code = text.charCodeAt(i);
        if (code < 0x20 || code > 0x7e) break;
        bytes[start + i] = code;
      }
      if (i === text.length) {
        this.length += i;
        return true;
      }
    }
    this.length += bytes.write(text, start);
    return isPrintableAscii(bytes, start, this.length);
  }

  /** Appends bytes, like `copy`. Returns true if they were all printable ASCII. */
  checkedCopy(source: Uint8Array, start: number, end: number): boolean {
    this.reserve(end - start);
    const { bytes } = this;
    let to = this.length;
    let outOfRange = 0;
    for (let at = start; at < end; at++) {
      const byte = source[at];
      bytes[to++] = byte;
      // One of the differences is negative for a byte outside 0x20 to 0x7e, which sets the sign bit.
      outOfRange |= (byte - 0x20) | (0x7e - byte);
    }
    this.length = to;
    return outOfRange >= 0;
  }

  /** Appends an integer from 0 to 2^31 - 1 in decimal, padded with leading zeros to `width` digits. */
  digits(value: number, width = 1): void {
    let count = 1;
    for (let remaining = value; remaining >= 10; remaining = (remaining / 10) | 0) count++;
    count = Math.max(count, width);
    this.reserve(count);
    const { bytes, length } = this;
    for (let at = length + count - 1, remaining = value; at >= length; at--, remaining = (remaining / 10) | 0)
      bytes[at] = ZERO + (remaining % 10);
    this.length += count;
  }

  written(): Buffer {
    return this.bytes.subarray(0, this.length);
  }
}

/** A first-in, first-out queue of bytes. Chunks are concatenated only when a read spans more than one. */
export class ByteQueue {
  private chunks: Buffer[] = [];
  length = 0;

  constructor(private readonly join: (chunks: Buffer[], size: number) => Buffer = Buffer.concat) {}

  add(chunk: Buffer): void {
    if (chunk.length === 0) return;
    this.chunks.push(chunk);
    this.length += chunk.length;
  }

  /** Returns the first `count` bytes as one buffer, without removing them from the queue. */
  peek(count = this.length): Buffer {
    if (count === 0 || this.length === 0) return Buffer.alloc(0);
    if (this.chunks[0].length < count) this.chunks = [this.join(this.chunks, this.length)];
    return this.chunks[0].subarray(0, count);
  }

  take(count = this.length): Buffer {
    const taken = this.peek(count);
    if (taken.length === 0) return taken;
    if (taken.length === this.chunks[0].length) this.chunks.shift();
    else this.chunks[0] = this.chunks[0].subarray(count);
    this.length -= taken.length;
    return taken;
  }
}
