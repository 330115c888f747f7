// Decodes the values in a Parquet page into Arrow buffers.
import type { DataReader, Encoding, SchemaElement } from 'hyparquet';
import { lazyModule } from '../../base/lazy.js';
import { ByteWriter } from '../../batch/bytes.js';
import { viewOf } from '../../batch/column.js';
import { joinStrings } from '../../kernel/jobs/pages.js';
import type { Kernel } from '../../kernel/kernel.js';
import { type ArrowArray, Malformed, requireLength, TYPE, valueSize } from '../arrow/arrays.js';
import { ReadFailure } from '../contract.js';
import { storedType } from './leaf-types.js';
import { readRuns } from './runs.js';

const delta = lazyModule<typeof import('hyparquet/src/delta.js')>('hyparquet/src/delta.js');
const alp = lazyModule<typeof import('hyparquet/src/alp.js')>('hyparquet/src/alp.js');

type Buffers = Pick<ArrowArray, 'values' | 'valueOffsets'>;

/** Decodes PLAIN byte arrays, each preceded by its 4-byte length, into one buffer and its offsets. */
function plainByteArrays(bytes: Buffer, count: number): Buffers {
  requireLength(bytes.length, 4 * count);
  const out = new ByteWriter(bytes.length - 4 * count);
  const [view, valueOffsets] = [viewOf(bytes), new Int32Array(count + 1)];
  for (let index = 0, at = 0; index < count; index++) {
    const end = at + 4 + view.getUint32(at, true);
    requireLength(bytes.length, end);
    out.copy(bytes, at + 4, end);
    valueOffsets[index + 1] = out.length;
    at = end;
  }
  return { values: out.written(), valueOffsets };
}

/**
 * Decodes DELTA_LENGTH_BYTE_ARRAY, in which all the lengths come before all the bytes. With `sharesPrefixes` it decodes
 * DELTA_BYTE_ARRAY, in which each value also reuses a prefix of the previous one.
 */
function deltaByteArrays(
  bytes: Buffer,
  count: number,
  sharesPrefixes: boolean,
  claim: (size: number) => void,
): Buffers {
  const reader = { view: viewOf(bytes), offset: 0 };
  const [prefixes, suffixes, valueOffsets] = [count, count, count + 1].map((length) => new Int32Array(length));
  if (sharesPrefixes) delta().deltaBinaryUnpack(reader, count, prefixes);
  delta().deltaBinaryUnpack(reader, count, suffixes);
  const size = suffixes.reduce((sum, suffix, index) => sum + suffix + prefixes[index], 0);
  claim(size);
  const out = new ByteWriter(size);
  for (let index = 0, at = reader.offset, before = 0; index < count; before = valueOffsets[index++]) {
    const [prefix, suffix] = [prefixes[index], suffixes[index]];
    if (prefix < 0 || suffix < 0 || before + prefix > out.length)
      throw new Malformed('a string has an impossible length');
    requireLength(bytes.length, at + suffix);
    out.copy(out.bytes, before, before + prefix);
    out.copy(bytes, at, at + suffix);
    at += suffix;
    valueOffsets[index + 1] = out.length;
  }
  return { values: out.written(), valueOffsets };
}

function deltaIntegers(bytes: Buffer, count: number, bitWidth?: number): Int32Array | BigInt64Array {
  const reader = (): DataReader => ({ view: viewOf(bytes), offset: 0 });
  const values = bitWidth === 32 ? new Int32Array(count) : new BigInt64Array(count);
  delta().deltaBinaryUnpack(reader(), count, values);
  if (values instanceof BigInt64Array) return values;
  // For unsigned 32-bit columns, DuckDB writes a first value that can take 33 bits, and hyparquet drops the top bit.
  // Decode that value again in 64 bits, and add the difference to every value.
  const first = new BigInt64Array(1);
  delta().deltaBinaryUnpack(reader(), 1, first);
  const lost = (Number(BigInt.asIntN(32, first[0])) - values[0]) | 0;
  return lost === 0 ? values : values.map((value) => value + lost);
}

/**
 * Decodes BYTE_STREAM_SPLIT, which stores the first byte of every value, then the second byte of every value, and so
 * on.
 */
function joinedStreams(bytes: Buffer, count: number, size: number): Uint8Array {
  const values = new Uint8Array(count * size);
  for (let at = 0, byte = 0; byte < size; byte++) {
    for (let to = byte; to < values.length; to += size) values[to] = bytes[at++];
  }
  return values;
}

function packedBooleans(bytes: Buffer, count: number): Uint8Array {
  const bits = new Uint8Array((count + 7) >> 3);
  for (const [at, value] of readRuns(bytes.subarray(4), 1, new Uint16Array(count)).entries())
    bits[at >> 3] |= (value & 1) << (at & 7);
  return bits;
}

/**
 * Decodes `length` values of a page as their physical type. `claim` is called with a size in bytes before an allocation
 * that may be far larger than the input.
 */
export function decodeValues(
  bytes: Buffer,
  length: number,
  encoding: Encoding | undefined,
  element: SchemaElement,
  claim: (size: number) => void,
  kernel: Kernel,
): ArrowArray {
  const type = storedType(element);
  const { typeId, byteWidth, bitWidth } = type;
  const size = typeId === TYPE.Bool ? 1 / 8 : typeId === TYPE.Binary ? undefined : (byteWidth ?? valueSize(type));
  const reader = { view: viewOf(bytes), offset: 0 };
  const buffers = (): Buffers | undefined => {
    if (length === 0) return {};
    if (encoding === 'PLAIN' && size !== undefined) return { values: bytes };
    if (encoding === 'PLAIN') return joinStrings(kernel, bytes, length) ?? plainByteArrays(bytes, length);
    if (encoding === 'RLE' && typeId === TYPE.Bool) return { values: packedBooleans(bytes, length) };
    if (encoding === 'ALP')
      return { values: alp().alpDecode(reader, length, element.type ?? 'DOUBLE') as Float64Array };
    if (encoding === 'BYTE_STREAM_SPLIT' && size !== undefined) {
      requireLength(bytes.length, length * size);
      return { values: joinedStreams(bytes, length, size) };
    }
    if (encoding === 'DELTA_BINARY_PACKED' && typeId === TYPE.Int)
      return { values: deltaIntegers(bytes, length, bitWidth) };
    const isOfBytes = typeId === TYPE.Binary || typeId === TYPE.FixedSizeBinary;
    if (isOfBytes && (encoding === 'DELTA_BYTE_ARRAY' || encoding === 'DELTA_LENGTH_BYTE_ARRAY'))
      return deltaByteArrays(bytes, length, encoding === 'DELTA_BYTE_ARRAY', claim);
    return undefined;
  };
  const decoded = buffers();
  if (!decoded)
    throw new ReadFailure(`its Parquet encoding, ${encoding ?? 'an unknown one'}, is not supported for its type`);
  requireLength(decoded.values?.byteLength ?? 0, length * (size ?? 0));
  return { type, length, ...decoded };
}
