// Chooses the Arrow type that holds a column's numbers without changing any, and converts numbers to it.

import { type Column, lengthAt } from '../../batch/column.js';
import { type ArrowType, TYPE } from '../../read/arrow/arrays.js';
import { isExactDouble } from '../../value/meaning/cell-value.js';
import { comparePlain, Exact } from '../../value/number/exact.js';
import { numberAt } from '../../value/number/numbers.js';
import { type IntegerType, MAX_DECIMAL_DIGITS, type OutputType } from './types.js';

/** A double holds any integer of this many digits exactly. */
const SAFE_DIGITS = 15;
/** Longer numbers are not converted to a bigint, which would be slow. */
const MAX_NUMBER_CHARS = 200;

export function isNonFinite(text: string): boolean {
  return text === 'NaN' || text === 'Infinity' || text === '-Infinity';
}

/** Returns a number cell as a double, or undefined unless that double prints as the same value. */
export function doubleAt(column: Column, row: number): number | undefined {
  const number = numberAt(column, row);
  if (isExactDouble(number, lengthAt(column, row))) return number;
  const [text, printed] = [column.text(row), `${number}`];
  return text === printed || comparePlain(text, printed) === 0 ? number : undefined;
}

function exactOf(text: string): Exact | undefined {
  return text.length > MAX_NUMBER_CHARS ? undefined : Exact.of(text);
}

function isInRange(units: bigint, { name }: IntegerType): boolean {
  if (name === 'decimal') return (units < 0n ? -units : units) < 10n ** BigInt(MAX_DECIMAL_DIGITS);
  return units === (name === 'int64' ? BigInt.asIntN(64, units) : BigInt.asUintN(64, units));
}

/** Returns the integer that `type` stores for a number cell, or undefined if the type cannot hold the number. */
export function unitsAt(column: Column, row: number, type: IntegerType): number | bigint | undefined {
  const scale = type.name === 'decimal' ? type.scale : 0;
  const length = lengthAt(column, row);
  if (length <= SAFE_DIGITS && scale <= SAFE_DIGITS) {
    const [number, factor] = [numberAt(column, row), 10 ** scale];
    const units = Math.round(number * factor);
    const isSafe = Math.abs(units) < 10 ** SAFE_DIGITS && (units >= 0 || type.name !== 'uint64');
    if (isSafe && units / factor === number && isExactDouble(number, length)) return units;
  }
  const exact = exactOf(column.text(row));
  if (!exact) return undefined;
  const step = 10n ** BigInt(Math.abs(scale - exact.places));
  if (exact.places > scale && exact.units % step !== 0n) return undefined;
  const units = exact.places > scale ? exact.units / step : exact.units * step;
  return isInRange(units, type) ? units : undefined;
}

/** Records what a type must hold, and how the numbers were written, which hints at the numbers still to come. */
export class NumberSurvey {
  /** True if there is a NaN or an infinity, which only a float holds. */
  hasNonFinite = false;
  private areDoubles = true;
  private areInt64 = true;
  private areUint64 = true;
  private wholeDigits = 0;
  private minScale = Infinity;
  private maxScale = 0;
  private hasExponent = false;
  /** True if a fraction ends in a zero. It is also padded if that is not its only digit: floats print as `1.0` too. */
  private hasTrailingZero = false;
  private isPadded = false;

  add(column: Column, row: number): void {
    const text = column.text(row);
    const hasExponent = text.includes('e') || text.includes('E');
    const plain = hasExponent ? exactOf(text)?.toString() : text;
    this.hasExponent ||= hasExponent;
    this.areDoubles &&= doubleAt(column, row) !== undefined;
    if (plain === undefined) {
      this.wholeDigits = this.maxScale = Infinity;
      return;
    }
    const point = plain.indexOf('.');
    const [sign, scale] = [Number(plain[0] === '-'), point < 0 ? 0 : plain.length - point - 1];
    const wholeDigits = plain[sign] === '0' ? 0 : (point < 0 ? plain.length : point) - sign;
    this.wholeDigits = Math.max(this.wholeDigits, wholeDigits);
    this.minScale = Math.min(this.minScale, scale);
    this.maxScale = Math.max(this.maxScale, scale);
    if (scale > 0 && !hasExponent && plain.endsWith('0')) {
      this.hasTrailingZero = true;
      this.isPadded ||= scale > 1;
    }
    const isLong = wholeDigits > SAFE_DIGITS;
    this.areInt64 &&= !isLong || unitsAt(column, row, { name: 'int64' }) !== undefined;
    this.areUint64 &&= !sign && (!isLong || unitsAt(column, row, { name: 'uint64' }) !== undefined);
  }

  /** Returns the type. `stored` is the type that the input gave the numbers, and `isComplete` is true if none follow. */
  type(stored: ArrowType | undefined, isComplete: boolean): OutputType {
    const wasFloat = stored?.typeId === TYPE.Float;
    const wasDecimal = stored?.typeId === TYPE.Decimal;
    const inexact: OutputType = this.areDoubles ? { name: 'float64', readsStrings: wasFloat } : { name: 'json' };
    const scale = Math.max(this.maxScale, (wasDecimal && stored.scale) || 0);
    if (this.hasNonFinite || this.wholeDigits + scale > MAX_DECIMAL_DIGITS) return inexact;
    if (this.areDoubles && (wasFloat || this.hasExponent)) return inexact;
    const decimal: OutputType = { name: 'decimal', scale };
    if (wasDecimal || (stored?.typeId === TYPE.Int && stored.bitWidth === 128)) return decimal;
    if (scale === 0) {
      if (stored?.bitWidth === 64 && stored.isSigned === false && this.areUint64) return { name: 'uint64' };
      return this.areInt64 ? { name: 'int64' } : decimal;
    }
    // Floats have no fixed number of places, so later ones would not fit a decimal.
    const isFixedPoint = this.isPadded || (this.minScale === scale && (isComplete || this.hasTrailingZero));
    return isFixedPoint || !this.areDoubles || this.wholeDigits > SAFE_DIGITS ? decimal : inexact;
  }
}
