// Formats Arrow's fixed-size types as text: numbers, booleans, dates, times, durations and intervals.
import type { ByteWriter } from '../../batch/bytes.js';
import { BOOLEAN, NULL, NUMBER, NUMERAL, TEXT, viewOf } from '../../batch/column.js';
import {
  date64Text,
  dateText,
  durationText,
  intervalText,
  MILLISECONDS,
  NANOSECONDS,
  timestampText,
  timestampWriter,
  timeText,
} from '../../value/time/time-text.js';
import {
  type ArrowArray,
  type ArrowField,
  bit,
  bufferOf,
  DATE_UNIT,
  INTERVAL_UNIT,
  integersOf,
  Malformed,
  requireLength,
  TYPE,
  typed,
  valueSize,
} from './arrays.js';
import { decimalText, float16Text, float32Text, float64Text, readSigned } from './number-text.js';
import { periodFormatter } from './periods.js';

/**
 * Gives the kind and the exact text of each value in an array. Values come from the raw buffers, never from
 * apache-arrow's `.get()`.
 */
export interface Values {
  kind(index: number): number;
  text(index: number): string;
  /** Appends the text to `out`, faster than going through `text`. Returns true if it was all printable ASCII. */
  write?(index: number, out: ByteWriter): boolean;
}

export function ofKind(kind: number, text: Values['text']): Values {
  return { kind: () => kind, text };
}

function fixed(array: ArrowArray, kind: number, text: (view: DataView, at: number) => string): Values {
  const [view, size] = [viewOf(bufferOf(array.values)), valueSize(array.type)];
  if (size !== 4 && !(size > 0 && size % 8 === 0)) throw new Malformed(`a number or a time has ${8 * size} bits`);
  requireLength(view.byteLength, array.length * size);
  return ofKind(kind, (index) => text(view, index * size));
}

function signed(array: ArrowArray, kind: number, text: (value: bigint) => string): Values {
  const size = valueSize(array.type);
  return fixed(array, kind, (view, at) => text(readSigned(view, at, size)));
}

function integers(array: ArrowArray): Values {
  const { bitWidth, isSigned } = array.type;
  // Polars writes 128-bit integers, although the Arrow format does not define them.
  if (bitWidth === 128) return signed(array, NUMBER, (value) => `${isSigned ? value : BigInt.asUintN(128, value)}`);
  const values = integersOf(array);
  const text = (index: number): string => `${values[index]}`;
  return {
    ...ofKind(NUMBER, text),
    write(index, out) {
      const value = Number(values[index]);
      if (value < 0 || value >= 2 ** 31) return out.text(text(index));
      out.digits(value);
      return true;
    },
  };
}

function timestamps(array: ArrowArray, unit: number, zone: string): Values {
  const [view, size] = [viewOf(bufferOf(array.values)), valueSize(array.type)];
  const writeTimestamp = timestampWriter(unit, zone);
  return {
    ...signed(array, TEXT, (ticks) => timestampText(ticks, unit) + zone),
    write(index, out) {
      writeTimestamp(readSigned(view, index * size, size), out);
      return true;
    },
  };
}

function floats({ type: { precision = 0 }, values: buffer, length }: ArrowArray): Values {
  const format = [float16Text, float32Text, float64Text][precision];
  if (!format) throw new Malformed('a float has an unknown precision');
  const values = typed<ArrayLike<number>>([Uint16Array, Float32Array, Float64Array][precision], buffer);
  requireLength(values.length, length);
  const finiteAt = (index: number): boolean =>
    precision === 0 ? (values[index] & 0x7c00) !== 0x7c00 : Number.isFinite(values[index]);
  // JSON has no NaN or Infinity, so these get the kind NUMERAL: text that is aligned like a number.
  return { kind: (index) => (finiteAt(index) ? NUMBER : NUMERAL), text: (index) => format(values[index]) };
}

function intervals(array: ArrowArray): Values {
  const { unit } = array.type;
  return fixed(array, TEXT, (view, at) => {
    const first = view.getInt32(at, true);
    if (unit === INTERVAL_UNIT.months) return intervalText(first, 0, 0n, 0);
    if (unit === INTERVAL_UNIT.dayTime) return intervalText(0, first, readSigned(view, at + 4, 4), MILLISECONDS);
    return intervalText(first, view.getInt32(at + 4, true), readSigned(view, at + 8, 8), NANOSECONDS);
  });
}

function booleans({ values, offset = 0, length }: ArrowArray): Values {
  const bits = bufferOf(values);
  requireLength(bits.length * 8, offset + length);
  return ofKind(BOOLEAN, (index) => (bit(bits, offset + index) ? 'true' : 'false'));
}

/** Returns the values of 64-bit integers that `field` marks as periods or durations, or else undefined. */
export function markedScalars(array: ArrowArray, { frequency, durationUnit }: ArrowField): Values | undefined {
  const { typeId, bitWidth, unit } = array.type;
  if (bitWidth !== 64) return undefined;
  const periodText = typeId === TYPE.Int && frequency !== undefined && periodFormatter(frequency);
  if (periodText) return signed(array, TEXT, periodText);
  if (durationUnit === undefined || (typeId !== TYPE.Int && typeId !== TYPE.Time)) return undefined;
  // fastparquet stores a duration as a time of day, in that type's own unit.
  return signed(array, TEXT, (ticks) => durationText(ticks, unit ?? durationUnit));
}

/** Returns the values of a fixed-size type, or undefined for a string, binary, nested or encoded type. */
export function scalars(array: ArrowArray): Values | undefined {
  const { typeId, unit = 0, scale = 0, timezone } = array.type;
  switch (typeId) {
    case TYPE.Null:
      return ofKind(NULL, () => 'null');
    case TYPE.Bool:
      return booleans(array);
    case TYPE.Int:
      return integers(array);
    case TYPE.Float:
      return floats(array);
    case TYPE.Decimal:
      return signed(array, NUMBER, (unscaled) => decimalText(unscaled, scale));
    case TYPE.Date:
      return signed(array, TEXT, unit === DATE_UNIT.day ? (days) => dateText(Number(days)) : date64Text);
    case TYPE.Time:
      return signed(array, TEXT, (ticks) => timeText(ticks, unit));
    case TYPE.Timestamp:
      return timestamps(array, unit, timezone ? 'Z' : '');
    case TYPE.Duration:
      return signed(array, TEXT, (ticks) => durationText(ticks, unit));
    case TYPE.Interval:
      return intervals(array);
    default:
      return undefined;
  }
}
