import { ZERO } from '../base/ascii.js';
import { viewOf } from './column.js';

/** From here on, the call into native code costs less than the loop. */
const NATIVE_COPY_LENGTH = 64;

export function isPrintableAscii(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] < 0x20 || bytes[at] > 0x7e) return false;
  return true;
}

/** Whether `known` is what lies between `start` and `end`. */
export function areSameBytes(known: Uint8Array, bytes: Uint8Array, start: number, end: number): boolean {
  if (known.length !== end - start) return false;
  for (let at = start; at < end; at++) if (bytes[at] !== known[at - start]) return false;
  return true;
}

const SHORT_TEXT = 48;

/** A buffer that grows as it is written. */
export class ByteWriter {
  bytes: Buffer;
  view: DataView;
  length = 0;

  constructor(capacity = 256) {
    this.bytes = Buffer.allocUnsafe(capacity);
    this.view = viewOf(this.bytes);
  }

  /** Makes room for `count` more bytes. `bytes` and `view` may be new afterwards. */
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
    if (end - start >= NATIVE_COPY_LENGTH)
      bytes.set(new Uint8Array(source.buffer, source.byteOffset + start, end - start), length);
    else for (let at = start, to = length; at < end; at++, to++) bytes[to] = source[at];
    this.length += end - start;
  }

  /** Appends text as UTF-8, and tells whether it was all printable ASCII. */
  text(text: string): boolean {
    const short = text.length <= SHORT_TEXT;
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

  /** Appends bytes as `copy` does, and tells whether they were all printable ASCII. */
  checkedCopy(source: Uint8Array, start: number, end: number): boolean {
    this.reserve(end - start);
    const { bytes } = this;
    let to = this.length;
    let strays = 0;
    for (let at = start; at < end; at++) {
      const byte = source[at];
      bytes[to++] = byte;
      strays |= (byte - 0x20) | (0x7e - byte);
    }
    this.length = to;
    return strays >= 0;
  }

  /** Appends a whole number from 0 to 2^31 - 1, with zeros in front of it up to `width`. */
  digits(value: number, width = 1): void {
    let count = 1;
    for (let rest = value; rest >= 10; rest = (rest / 10) | 0) count++;
    count = Math.max(count, width);
    this.reserve(count);
    const { bytes, length } = this;
    for (let at = length + count - 1, rest = value; at >= length; at--, rest = (rest / 10) | 0)
      bytes[at] = ZERO + (rest % 10);
    this.length += count;
  }

  written(): Buffer {
    return this.bytes.subarray(0, this.length);
  }
}

/** Chunks that wait to be read together. */
export class ByteQueue {
  private chunks: Buffer[] = [];
  length = 0;

  constructor(private readonly join: (chunks: Buffer[], size: number) => Buffer = Buffer.concat) {}

  add(chunk: Buffer): void {
    if (chunk.length === 0) return;
    this.chunks.push(chunk);
    this.length += chunk.length;
  }

  /** The first `count` bytes in one piece, left in the queue. */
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
