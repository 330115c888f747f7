// Maps Parquet's physical and logical types to Arrow types.
import type { SchemaElement } from 'hyparquet';
import {
  type ArrowArray,
  type ArrowField,
  type ArrowType,
  bufferOf,
  DATE_UNIT,
  EXTENSION_KEY,
  INTERVAL_UNIT,
  Malformed,
  TYPE,
} from '../arrow/arrays.js';
import { JSON_TEXT, UUID } from '../arrow/extensions.js';
import { StringCursor } from '../arrow/strings.js';

const UNITS = { MILLIS: 1, MICROS: 2, NANOS: 3 } as const;
const NANOSECONDS_PER_DAY = 86_400_000_000_000n;
const JULIAN_DAY_OF_EPOCH = 2_440_588n;
/** The largest decimal accepted, which has room for more than a thousand digits. */
const MAX_DECIMAL_BYTES = 512;

/** The Arrow type of a leaf column. */
export interface LeafType extends Omit<ArrowField, 'name'> {
  /** Converts stored values to Arrow's layout. Absent if the layouts are the same, so that only the type changes. */
  toArrowLayout?(stored: ArrowArray): ArrowArray;
  /** The type of the converted values, if that is not `type`. */
  valueType?: ArrowType;
}

/** Returns the Arrow type for a column's physical type, ignoring any logical type. */
export function storedType({ type, type_length }: SchemaElement): ArrowType {
  if (type === 'BOOLEAN') return { typeId: TYPE.Bool };
  if (type === 'INT32' || type === 'INT64')
    return { typeId: TYPE.Int, bitWidth: type === 'INT32' ? 32 : 64, isSigned: true };
  if (type === 'FLOAT' || type === 'DOUBLE') return { typeId: TYPE.Float, precision: type === 'FLOAT' ? 1 : 2 };
  if (type === 'BYTE_ARRAY') return { typeId: TYPE.Binary };
  const byteWidth = type === 'INT96' ? 12 : type_length;
  if (!type || !(Number(byteWidth) >= 0)) throw new Malformed('a column has no known type');
  return { typeId: TYPE.FixedSizeBinary, byteWidth };
}

/** Returns a leaf type that converts each stored 12-byte value to a 16-byte Arrow value, by calling `write`. */
function widening(type: ArrowType, write: (from: Buffer, at: number, to: Buffer, start: number) => void): LeafType {
  const relay = ({ length, values }: ArrowArray): ArrowArray => {
    const [from, to] = [bufferOf(values), Buffer.alloc(16 * length)];
    for (let index = 0; index < length; index++) write(from, 12 * index, to, 16 * index);
    return { type, length, values: to };
  };
  return { type, toArrowLayout: relay };
}

/**
 * An INT96 timestamp is a Julian day and the nanoseconds within it. It is converted to 128 bits, because 64 bits of
 * nanoseconds do not reach the year 9999, which such data often contains.
 */
const INT96 = widening({ typeId: TYPE.Timestamp, unit: UNITS.NANOS, bitWidth: 128 }, (from, at, to, start) => {
  const ticks =
    (BigInt(from.readInt32LE(at + 8)) - JULIAN_DAY_OF_EPOCH) * NANOSECONDS_PER_DAY + from.readBigInt64LE(at);
  to.writeBigUInt64LE(BigInt.asUintN(64, ticks), start);
  to.writeBigInt64LE(ticks >> 64n, start + 8);
});

const INTERVAL = widening({ typeId: TYPE.Interval, unit: INTERVAL_UNIT.monthDayNano }, (from, at, to, start) => {
  from.copy(to, start, at, at + 8);
  to.writeBigInt64LE(BigInt(from.readUInt32LE(at + 8)) * 1_000_000n, start + 8);
});

/** Converts big-endian decimals of varying length to little-endian decimals of one fixed length. */
function convertDecimals(stored: ArrowArray, scale: number): ArrowArray {
  const { length } = stored;
  const digits = new StringCursor(stored, Infinity);
  let size = 8;
  for (let index = 0; index < length; index++) {
    digits.seek(index);
    size = Math.max(size, (digits.end - digits.start + 7) & ~7);
  }
  if (size > MAX_DECIMAL_BYTES) throw new Malformed('a decimal has too many digits');
  const values = Buffer.alloc(size * length);
  for (let index = 0, to = 0; index < length; index++) {
    digits.seek(index);
    const { bytes, start, end } = digits;
    const sign = end > start && bytes[start] & 0x80 ? 0xff : 0;
    for (let at = end - 1; at >= end - size; at--) values[to++] = at >= start ? bytes[at] : sign;
  }
  return { type: { typeId: TYPE.Decimal, bitWidth: 8 * size, scale }, length, values };
}

/** Returns a column's type annotation, from its `logical_type` or else from the older `converted_type`. */
function annotationOf({ logical_type, converted_type = 'BSON', scale }: SchemaElement): {
  name: string;
  unit?: number;
  scale?: number;
  isUtc?: boolean;
  isSigned?: boolean;
} {
  if (logical_type?.type) {
    return {
      name: logical_type.type,
      ...('unit' in logical_type && { unit: UNITS[logical_type.unit], isUtc: logical_type.isAdjustedToUTC }),
      ...('scale' in logical_type && { scale: logical_type.scale }),
      ...('isSigned' in logical_type && { isSigned: logical_type.isSigned }),
    };
  }
  const [name, detail] = converted_type.split('_');
  if (name === 'UINT') return { name: 'INTEGER', isSigned: false };
  return { name: name === 'UTF8' ? 'STRING' : name, unit: UNITS[detail as keyof typeof UNITS], isUtc: true, scale };
}

/**
 * Returns a column's Arrow type. If its annotation is unknown or does not suit its physical type, the physical type is
 * used.
 */
export function leafTypeOf(element: SchemaElement): LeafType {
  const stored = storedType(element);
  const { typeId, bitWidth, byteWidth } = stored;
  const { name, unit, scale = 0, isUtc, isSigned } = annotationOf(element);
  const extension = (type: ArrowType, known: string): LeafType => ({
    type,
    metadata: new Map([[EXTENSION_KEY, known]]),
  });
  if (element.type === 'INT96') return INT96;
  if (typeId === TYPE.Int) {
    if (name === 'INTEGER') return { type: { ...stored, isSigned } };
    if (name === 'DECIMAL') return { type: { typeId: TYPE.Decimal, bitWidth, scale } };
    if (name === 'DATE' && bitWidth === 32) return { type: { typeId: TYPE.Date, unit: DATE_UNIT.day } };
    if (name === 'TIME') return { type: { typeId: TYPE.Time, bitWidth, unit } };
    if (name === 'TIMESTAMP')
      return { type: { typeId: TYPE.Timestamp, bitWidth, unit, timezone: isUtc ? 'UTC' : null } };
  }
  if (typeId === TYPE.Binary && (name === 'STRING' || name === 'ENUM')) return { type: { typeId: TYPE.Utf8 } };
  if (typeId === TYPE.Binary && name === 'JSON') return extension({ typeId: TYPE.Utf8 }, JSON_TEXT);
  if (name === 'UUID') return extension(stored, UUID);
  if (name === 'FLOAT16' && byteWidth === 2) return { type: { typeId: TYPE.Float, precision: 0 } };
  if (element.converted_type === 'INTERVAL' && byteWidth === 12) return INTERVAL;
  if (name === 'DECIMAL' && (typeId === TYPE.Binary || typeId === TYPE.FixedSizeBinary))
    return {
      type: stored,
      valueType: { typeId: TYPE.Decimal, scale },
      toArrowLayout: (array) => convertDecimals(array, scale),
    };
  return { type: stored };
}
