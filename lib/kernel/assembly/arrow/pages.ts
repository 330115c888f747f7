// Decodes the pages of a Parquet file. Each loop returns false if the bytes are not valid, and the fallback then says why.
import { byteAt, copy, setInt, VECTOR } from '../vector';

/** The low two bits of a Snappy element's first byte: literal bytes, or a copy with an offset of one or two bytes. */
const LITERAL = 0;
const NEAR_COPY = 1;
const COPY = 2;
/** A literal longer than this has its length in the following bytes. */
const MAX_SHORT_LITERAL = 60;

function lowBytes(at: i32, count: i32): i32 {
  return <i32>(load<u64>(at) & (((<u64>1) << (8 * count)) - 1));
}

/** Decompresses a Snappy block, which must come to exactly `size` bytes. The fallback is hyparquet's. */
export function unpackSnappy(start: i32, end: i32, target: i32, size: i32): bool {
  const limit = target + size;
  let at = start;
  let to = target;
  // The block starts with its size.
  while (at < end && byteAt(at++) & 0x80);
  while (at < end) {
    const head = byteAt(at++);
    const kind = head & 3;
    let length = (head >> 2) + 1;
    if (kind === LITERAL) {
      if (length > MAX_SHORT_LITERAL) {
        const count = length - MAX_SHORT_LITERAL;
        length = lowBytes(at, count) + 1;
        at += count;
      }
      if (length <= 0 || length > end - at || length > limit - to) return false;
      to = copy(at, length, to);
      at += length;
      continue;
    }
    const count = kind > COPY ? 4 : kind;
    const offset = lowBytes(at, count) | select((head >> 5) << 8, 0, kind === NEAR_COPY);
    length = select(((head >> 2) & 7) + 4, length, kind === NEAR_COPY);
    at += count;
    if (offset <= 0 || offset > to - target || length > limit - to) return false;
    if (offset >= min(length, VECTOR)) {
      for (let done = 0; done < length; done += VECTOR) v128.store(to + done, v128.load(to + done - offset));
    } else {
      // The copy overlaps itself, and so repeats a short pattern.
      for (let done = 0; done < length; done++) store<u8>(to + done, byteAt(to + done - offset));
    }
    to += length;
  }
  return at === end && to === limit;
}

/**
 * Decodes `count` dictionary keys of `width` bits, which must all be below `keyLimit`. The fallback is `readRuns`, in
 * lib/read/parquet/runs.ts.
 */
export function readKeys(start: i32, end: i32, width: i32, count: i32, keyLimit: i32, keys: i32): bool {
  const mask = ((<u64>1) << width) - 1;
  let highest: u32 = 0;
  for (let at = start, filled = 0; filled < count; ) {
    let head = 0;
    for (let shift = 0, byte = 0x80; byte & 0x80; shift += 7) {
      if (at >= end || shift > 21) return false;
      byte = byteAt(at++);
      head |= (byte & 0x7f) << shift;
    }
    const isPacked = head & 1;
    const length = min(isPacked ? 8 * (head >> 1) : head >> 1, count - filled);
    const used = (<i64>(isPacked ? length : 1) * width + 7) >> 3;
    if (used > <i64>(end - at)) return false;
    const step = isPacked ? width : 0;
    const valueMask = isPacked ? mask : ((<u64>1) << (8 * used)) - 1;
    for (let index = 0, bit = 0; index < length; index++, bit += step) {
      const key = <u32>((load<u64>(at + (bit >> 3)) >> (bit & 7)) & valueMask);
      highest = max(highest, key);
      setInt(keys, filled + index, key);
    }
    at += <i32>used;
    filled += length;
  }
  return highest < <u32>keyLimit;
}

/**
 * Joins `count` strings, each preceded by its length, at `target`, and writes their offsets. The fallback is
 * `plainByteArrays`, in lib/read/parquet/encodings.ts.
 */
export function joinStrings(start: i32, end: i32, count: i32, target: i32, offsets: i32): bool {
  let to = target;
  setInt(offsets, 0, 0);
  for (let index = 0, at = start; index < count; index++) {
    const length = load<i32>(at);
    at += 4;
    if (length < 0 || length > end - at) return false;
    to = copy(at, length, to);
    at += length;
    setInt(offsets, index + 1, to - target);
  }
  return true;
}
