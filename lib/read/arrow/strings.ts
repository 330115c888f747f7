import { isUtf8 } from 'node:buffer';
import { TEXT } from '../../batch/column.js';
import { recordTooLarge } from '../contract.js';
import {
  type ArrowArray,
  bufferOf,
  MAX_INLINE_BYTES,
  Malformed,
  offsetsOf,
  requireLength,
  TYPE,
  VIEW_SIZE,
} from './arrays.js';
import { ofKind, type Values } from './scalars.js';

/** A cursor over an array of strings or binary values. `seek` locates a value's bytes without allocating. */
export class StringCursor {
  bytes: Buffer;
  start = 0;
  end = 0;
  private readonly locate: (index: number) => void;

  constructor(
    array: ArrowArray,
    private readonly maxBytes: number,
  ) {
    this.bytes = bufferOf(array.values);
    const { typeId } = array.type;
    if (typeId === TYPE.FixedSizeBinary) this.locate = this.bySize(array);
    else if (typeId === TYPE.Utf8View || typeId === TYPE.BinaryView) this.locate = this.byViews(array);
    else this.locate = this.byOffsets(array);
  }

  /** Points `bytes`, `start` and `end` at the value at `index`. Throws if it is out of bounds or too large. */
  seek(index: number): void {
    this.locate(index);
    const { start, end } = this;
    if (!(start >= 0 && start <= end && end <= this.bytes.length))
      throw new Malformed('an offset points outside its buffer');
    if (end - start > this.maxBytes) throw recordTooLarge(this.maxBytes);
  }

  at(index: number): Buffer {
    this.seek(index);
    return this.bytes.subarray(this.start, this.end);
  }

  private bySize({ type: { byteWidth = 0 } }: ArrowArray): StringCursor['locate'] {
    return (index) => {
      this.start = index * byteWidth;
      this.end = this.start + byteWidth;
    };
  }

  private byOffsets(array: ArrowArray): StringCursor['locate'] {
    const offsets = offsetsOf(array);
    return (index) => {
      this.start = Number(offsets[index]);
      this.end = Number(offsets[index + 1]);
    };
  }

  private byViews({ length, variadicBuffers = [] }: ArrowArray): StringCursor['locate'] {
    const [views, buffers] = [this.bytes, variadicBuffers.map(bufferOf)];
    requireLength(views.length, length * VIEW_SIZE);
    return (index) => {
      const at = index * VIEW_SIZE;
      const size = views.readUInt32LE(at);
      const isInline = size <= MAX_INLINE_BYTES;
      this.bytes = isInline ? views : (buffers[views.readUInt32LE(at + 8)] ?? Buffer.alloc(0));
      this.start = isInline ? at + 4 : views.readUInt32LE(at + 12);
      this.end = this.start + size;
    };
  }
}

export function binaries(strings: StringCursor): Values {
  return ofKind(TEXT, (index) => `0x${strings.at(index).toString('hex')}`);
}

/**
 * Returns the values of a string array. `onInvalid` is called for each string that is not valid UTF-8, whose bad bytes
 * are shown as U+FFFD.
 */
export function texts(strings: StringCursor, onInvalid: () => void): Values {
  const text = (index: number): string => {
    strings.seek(index);
    const decoded = strings.bytes.toString('utf8', strings.start, strings.end);
    if (decoded.includes('\ufffd') && !isUtf8(strings.at(index))) onInvalid();
    return decoded;
  };
  return {
    kind: () => TEXT,
    text,
    write(index, out) {
      strings.seek(index);
      const { bytes, start, end } = strings;
      if (out.checkedCopy(bytes, start, end)) return true;
      if (isUtf8(bytes.subarray(start, end))) return false;
      out.length -= end - start;
      return out.text(text(index));
    },
  };
}
