// Divides the number line, or the calendar, into numbered bins with exact edges. Bin 0 starts at zero, or in 1970.
import { type Amount, doubleOf, isExactDouble, plainOf } from '../../value/meaning/cell-value.js';
import { Exact } from '../../value/number/exact.js';
import { POWERS_OF_TEN } from '../../value/number/numbers.js';

export const SECONDS_PER_DAY = 86_400;
const MS_PER_DAY = 1000 * SECONDS_PER_DAY;
/** Two different decimals whose digits make integers below this never round to the same double. */
const MAX_SHORT_UNITS = 1e15;

/** The number of a bin. It is a bigint only if it is not a safe integer, so that each bin has one key in a `Map`. */
export type BinIndex = number | bigint;

export interface Bins {
  /** The width, in the unit of the values or else in months. */
  readonly width: Exact;
  readonly isMonths: boolean;
  /** Returns the bin of a value, which must be one that `Exact` can hold. */
  indexOf(value: number | Amount): BinIndex;
  startOf(index: BinIndex): Exact;
}

export function toIndex(index: bigint): BinIndex {
  return Number.isSafeInteger(Number(index)) ? Number(index) : index;
}

/** Divides by a positive number. Returns the quotient rounded down, and whether nothing was left over. */
export function divide(value: Exact, by: Exact): { quotient: bigint; isWhole: boolean } {
  const [top, bottom] = [value.units * 10n ** BigInt(by.places), by.units * 10n ** BigInt(value.places)];
  const rest = top % bottom;
  return { quotient: top / bottom - (rest < 0n ? 1n : 0n), isWhole: rest === 0n };
}

export function exactOf(value: number | Amount): Exact {
  return Exact.of(plainOf(value)) as Exact;
}

export class EqualBins implements Bins {
  readonly isMonths = false;
  /** The width is `units / divisor`. The divisor is NaN if it is too large, which leaves every value to `Exact`. */
  private readonly units: number;
  private readonly divisor: number;

  constructor(readonly width: Exact) {
    this.units = Number(width.units);
    this.divisor = POWERS_OF_TEN[width.places] ?? Number.NaN;
  }

  /**
   * Compares the value with the nearest edge. Both are correctly rounded doubles, and rounding keeps order, so all the
   * digits are needed only if a long value rounds to the edge itself.
   */
  indexOf(value: number | Amount): BinIndex {
    const number = doubleOf(value);
    const nearest = Math.floor((number * this.divisor) / this.units + 0.5);
    const edgeUnits = nearest * this.units;
    if (Math.abs(edgeUnits) < MAX_SHORT_UNITS) {
      const edge = edgeUnits / this.divisor;
      if (typeof value === 'number' || number !== edge || isExactDouble(number, value.plain.length))
        return nearest - Number(number < edge);
    }
    return toIndex(divide(exactOf(value), this.width).quotient);
  }

  startOf(index: BinIndex): Exact {
    return this.width.times(new Exact(BigInt(index)));
  }
}

/** Bins of whole calendar months in UTC, for values in seconds from 1970. */
export class MonthBins implements Bins {
  readonly isMonths = true;
  readonly width: Exact;
  private readonly days = new EqualBins(new Exact(BigInt(SECONDS_PER_DAY)));

  constructor(private readonly months: number) {
    this.width = new Exact(BigInt(months));
  }

  indexOf(value: number | Amount): BinIndex {
    const date = new Date(Number(this.days.indexOf(value)) * MS_PER_DAY);
    return Math.floor((12 * (date.getUTCFullYear() - 1970) + date.getUTCMonth()) / this.months);
  }

  startOf(index: BinIndex): Exact {
    return new Exact(BigInt(Date.UTC(1970, Number(index) * this.months) / 1000));
  }
}

/** Returns how many bins it takes to cover the values from `min` to `max`. */
export function countBins(bins: Bins, min: number | Amount, max: number | Amount): number {
  return Number(BigInt(bins.indexOf(max)) - BigInt(bins.indexOf(min))) + 1;
}
