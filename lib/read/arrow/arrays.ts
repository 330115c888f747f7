// Arrow's memory layout, as plain data. apache-arrow's `Data` has this shape too, and Parquet is decoded into it.

/** Type ids, as numbered in Arrow's Schema.fbs. `Dictionary` is not in that file; its id comes from apache-arrow. */
// biome-ignore format: a table
export const TYPE = {
  Dictionary: -1, Null: 1, Int: 2, Float: 3, Binary: 4, Utf8: 5, Bool: 6, Decimal: 7, Date: 8, Time: 9, Timestamp: 10,
  Interval: 11, List: 12, Struct: 13, Union: 14, FixedSizeBinary: 15, FixedSizeList: 16, Map: 17, Duration: 18,
  LargeBinary: 19, LargeUtf8: 20, LargeList: 21, RunEndEncoded: 22, BinaryView: 23, Utf8View: 24, ListView: 25,
  LargeListView: 26,
} as const;

/** The names of the units of times, timestamps and durations, by number. */
export const TIME_UNITS = ['s', 'ms', 'us', 'ns'];
export const DATE_UNIT = { day: 0, millisecond: 1 } as const;
export const INTERVAL_UNIT = { months: 0, dayTime: 1, monthDayNano: 2 } as const;
export const EXTENSION_KEY = 'ARROW:extension:name';
export const EXTENSION_METADATA_KEY = 'ARROW:extension:metadata';
/** The size in bytes of one view in a Utf8View or BinaryView array. */
export const VIEW_SIZE = 16;
/** A string of up to this many bytes is stored inside its view. */
export const MAX_INLINE_BYTES = 12;

/** An Arrow data type. Which of the optional parameters are set depends on `typeId`. */
export interface ArrowType {
  readonly typeId: number;
  readonly children?: readonly ArrowField[] | null;
  readonly bitWidth?: number;
  readonly isSigned?: boolean;
  /** For a float: 0 for half, 1 for single, 2 for double precision. */
  readonly precision?: number;
  /** For a decimal: the most digits that it can have, and how many of them follow the point. */
  readonly digits?: number;
  readonly scale?: number;
  readonly unit?: number;
  readonly timezone?: string | null;
  readonly byteWidth?: number;
  readonly listSize?: number;
  /** For a union: 1 if it is dense, 0 if it is sparse. */
  readonly mode?: number;
  /** For a union: the type code of each member. */
  readonly typeIds?: ArrayLike<number>;
  /** For a dictionary: its id. */
  readonly id?: number;
  /** For a dictionary: the integer type of its keys. */
  readonly indices?: ArrowType;
}

export interface ArrowField {
  readonly name: string;
  readonly type: ArrowType;
  readonly metadata?: ReadonlyMap<string, string>;
  /** Set if the field's 64-bit integers are pandas periods of this frequency. */
  readonly frequency?: string;
  /** Set if the field's 64-bit integers are durations in this unit. */
  readonly durationUnit?: number;
  /** True if the field's binary values are to be decoded as UTF-8. */
  readonly isText?: boolean;
}

/** One Arrow array. Its buffers are little-endian, and need not be aligned. */
export interface ArrowArray {
  readonly type: ArrowType;
  readonly length: number;
  /** The index of the array's first bit in `nullBitmap` and, for booleans, in `values`. */
  readonly offset?: number;
  /** A 0 bit marks a null. It is empty or absent if there are no nulls. */
  readonly nullBitmap?: Uint8Array;
  readonly values?: ArrayBufferView;
  readonly valueOffsets?: ArrayBufferView;
  readonly valueSizes?: ArrayBufferView;
  readonly typeIds?: ArrayBufferView;
  readonly variadicBuffers?: readonly Uint8Array[];
  readonly children?: readonly ArrowArray[];
  /** The dictionary's values, in parts. A key is an index into the concatenation of the parts. */
  readonly dictionary?: { readonly data: readonly ArrowArray[] };
}

/** Thrown for bytes that break the rules of their format. The reader adds the format's name to the message. */
export class Malformed extends Error {}

/** Throws `Malformed` unless a buffer's length, `have`, is at least `wanted`. */
export function requireLength(have: number, wanted: number): void {
  if (!(have >= wanted)) throw new Malformed('a buffer is shorter than its array');
}

export function bit(bitmap: Uint8Array, index: number): boolean {
  return (bitmap[index >> 3] & (1 << (index & 7))) !== 0;
}

export function isNull({ nullBitmap, offset = 0 }: ArrowArray, index: number): boolean {
  return !!nullBitmap?.length && !bit(nullBitmap, offset + index);
}

export function bufferOf(view: ArrayBufferView | undefined): Buffer {
  return view ? Buffer.from(view.buffer, view.byteOffset, view.byteLength) : Buffer.alloc(0);
}

interface ArrayClass<T> {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike, offset: number, length: number): T;
}

/** Views a buffer as a typed array. The bytes are copied if they are not aligned. */
export function typed<T>(Class: ArrayClass<T>, view: ArrayBufferView | undefined): T {
  const size = Class.BYTES_PER_ELEMENT;
  const bytes = bufferOf(view);
  const { buffer, byteOffset } = bytes.byteOffset % size === 0 ? bytes : new Uint8Array(bytes);
  return new Class(buffer, byteOffset, Math.floor(bytes.length / size));
}

export type Integers = ArrayLike<number | bigint>;

const INTEGER_CLASSES: Readonly<Record<number, readonly ArrayClass<Integers>[]>> = {
  8: [Uint8Array, Int8Array],
  16: [Uint16Array, Int16Array],
  32: [Uint32Array, Int32Array],
  64: [BigUint64Array, BigInt64Array],
};

/** Returns the values of an integer array, or the keys of a dictionary-encoded array. */
export function integersOf({ type, values, length }: ArrowArray): Integers {
  const { bitWidth = 0, isSigned } = type.indices ?? type;
  const Class = INTEGER_CLASSES[bitWidth]?.[isSigned ? 1 : 0];
  if (!Class) throw new Malformed(`an integer has ${bitWidth} bits`);
  const integers = typed(Class, values);
  requireLength(integers.length, length);
  return integers;
}

const WITH_LARGE_OFFSETS: readonly number[] = [TYPE.LargeBinary, TYPE.LargeUtf8, TYPE.LargeList, TYPE.LargeListView];

export function offsetSize({ typeId }: ArrowType): number {
  return WITH_LARGE_OFFSETS.includes(typeId) ? 8 : 4;
}

export function offsetsOf({ type, valueOffsets }: ArrowArray, buffer = valueOffsets): Integers {
  return offsetSize(type) === 8 ? typed(BigInt64Array, buffer) : typed(Int32Array, buffer);
}

/** Returns the size in bytes of one value of a numeric or temporal type. */
export function valueSize({ typeId, bitWidth = 64, precision = 0, unit = 0 }: ArrowType): number {
  if (typeId === TYPE.Float) return 2 << precision;
  if (typeId === TYPE.Date || typeId === TYPE.Interval) return 4 << unit;
  return bitWidth / 8;
}
