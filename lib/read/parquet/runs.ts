// Decodes the run-length and bit-packed integers in which Parquet stores levels, dictionary keys and booleans.
import { Malformed } from '../arrow/arrays.js';

const tooShort = (): Malformed => new Malformed('a page has fewer values than it states');

/** Reads `count` integers of `width` bits, lowest bit first, from byte offset `start` into `out` at index `from`. */
function unpack(
  bytes: Buffer,
  start: number,
  width: number,
  out: Int32Array | Uint16Array,
  from: number,
  count: number,
): void {
  const mask = 2 ** width - 1;
  for (let to = from, at = start, shift = 0; to < from + count; to++) {
    const low = bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
    out[to] = ((low >>> shift) | (shift + width > 32 ? bytes[at + 4] << (32 - shift) : 0)) & mask;
    at += (shift + width) >> 3;
    shift = (shift + width) & 7;
  }
}

/**
 * Fills `out` from Parquet's RLE/bit-packing hybrid encoding, with values of `width` bits. hyparquet's decoder is not
 * used because it trusts run lengths, and loses bits beyond the 24th.
 */
export function readRuns<Out extends Int32Array | Uint16Array>(bytes: Buffer, width: number, out: Out): Out {
  if (width > 32) throw new Malformed('a page has values of more than 32 bits');
  for (let at = 0, filled = 0; filled < out.length && width > 0; ) {
    let head = 0;
    for (let scale = 1, byte = 0x80; byte & 0x80; scale *= 128) {
      if (at >= bytes.length) throw tooShort();
      byte = bytes[at++];
      head += (byte & 0x7f) * scale;
    }
    const [isPacked, size] = [head % 2 === 1, Math.floor(head / 2)];
    const count = Math.min(isPacked ? 8 * size : size, out.length - filled);
    const used = Math.ceil((isPacked ? count * width : width) / 8);
    if (!(at + used <= bytes.length)) throw tooShort();
    if (isPacked) unpack(bytes, at, width, out, filled, count);
    else out.fill(bytes.readUIntLE(at, used), filled, filled + count);
    at += used;
    filled += count;
  }
  return out;
}

/** True if the bytes are one run of at least `count` times `value`, as the levels of a column without nulls usually are. */
export function isOneRun(bytes: Buffer, count: number, value: number): boolean {
  const last = bytes.length - 1;
  if (last < 1 || last > 5 || bytes[last] !== value || bytes.findIndex((byte) => byte < 0x80) !== last - 1)
    return false;
  const head = bytes.subarray(0, last).reduceRight((total, byte) => 128 * total + (byte & 0x7f), 0);
  return head % 2 === 0 && head / 2 >= count;
}

/** Fills `out` from the deprecated BIT_PACKED encoding of levels, which has no runs and puts the highest bit first. */
export function readPackedLevels(bytes: Buffer, width: number, out: Uint16Array): Uint16Array {
  if (bytes.length * 8 < width * out.length) throw tooShort();
  for (let at = 0; at < width * out.length; at++) {
    const to = Math.floor(at / width);
    out[to] = (out[to] << 1) | ((bytes[at >> 3] >> (7 - (at & 7))) & 1);
  }
  return out;
}
