// The axis of a histogram: the range of its values so far, and the bins that cover it.
import { Failure } from '../../base/failure.js';
import { type Amount, doubleOf, plainOf } from '../../value/meaning/cell-value.js';
import { comparePlain, type Exact } from '../../value/number/exact.js';
import type { Cell } from '../aggregate/accumulators.js';
import { type BinIndex, type Bins, countBins, divide, exactOf, toIndex } from './bins.js';
import type { HistOption } from './hist-option.js';
import { labeller, type Measure, statedBins, widthText } from './measures.js';
import { type RoundWidth, resolutionOf, roundWidths } from './round-widths.js';

const MAX_BINS = 100_000;
/** Round widths are up to 2.5 times apart, so the narrowest that needs no more bins than this gives about 20. */
const MAX_CHOSEN_BINS = 30;

type Quantity = number | Amount;

/** The values of one bin: from `start` up to, but not including, `end`. */
export interface BinRange {
  measure: Measure;
  start: Exact;
  end: Exact;
}

function isBelow(a: Quantity, b: Quantity): boolean {
  if (typeof a === 'number' && typeof b === 'number') return a < b;
  if (doubleOf(a) !== doubleOf(b)) return doubleOf(a) < doubleOf(b);
  return plainOf(a) !== plainOf(b) && comparePlain(plainOf(a), plainOf(b)) < 0;
}

export class Axis {
  /** The bins to show. */
  bins: Bins;
  /** The bins to count rows in. Each lies within one bin of any width that the axis may still choose. */
  grain: Bins;
  private min: Quantity;
  private max: Quantity;
  /**
   * The narrowest width to choose, so that integers get whole widths. While it is the chosen width, every value is at
   * the start of its bin, so the bins can still be narrowed exactly.
   */
  private resolution: Exact;

  constructor(
    readonly measure: Measure,
    private readonly option: HistOption,
    first: Quantity,
  ) {
    this.min = this.max = first;
    this.resolution = resolutionOf(measure, exactOf(first));
    const { column, width } = option;
    this.bins = this.grain = width === undefined ? this.roundWidth().grain : statedBins(measure, column, width);
  }

  /** Extends the axis to the values, ignoring NaN. That may replace `grain`, if the user gave no width. */
  cover(values: readonly Quantity[]): void {
    let { min, max } = this;
    let low = doubleOf(min);
    let high = doubleOf(max);
    for (let at = 0; at < values.length; at++) {
      const number = doubleOf(values[at]);
      if (number > low && number < high) continue;
      if (isBelow(values[at], min)) [min, low] = [values[at], number];
      else if (isBelow(max, values[at])) [max, high] = [values[at], number];
    }
    const hasGrown = min !== this.min || max !== this.max;
    [this.min, this.max] = [min, max];
    if (this.option.width !== undefined) {
      if (countBins(this.bins, min, max) > MAX_BINS) throw this.tooManyBins();
      return;
    }
    if (hasGrown) this.choose();
    if (this.isAtResolution() && this.refine(values)) this.choose();
  }

  /** Yields the bins from the lowest value to the highest, each with its label. */
  *labelled(): Generator<[BinIndex, Cell]> {
    const { bins } = this;
    const label = labeller(this.measure, bins);
    const last = BigInt(bins.indexOf(this.max));
    for (let index = BigInt(bins.indexOf(this.min)); index <= last; index++)
      yield [toIndex(index), label(bins.startOf(index))];
  }

  private isAtResolution(): boolean {
    return !this.bins.isMonths && `${this.bins.width}` === `${this.resolution}`;
  }

  /** Lowers the resolution to that of the values, and returns true if it changed. */
  private refine(values: readonly Quantity[]): boolean {
    const before = this.resolution;
    const seen = new Set<number | string>();
    for (const value of values) {
      if (Number.isNaN(value)) continue;
      const key = typeof value === 'number' ? value : value.plain;
      if (seen.has(key)) continue;
      seen.add(key);
      const exact = exactOf(value);
      if (!divide(exact, this.resolution).isWhole) this.resolution = resolutionOf(this.measure, exact);
    }
    return this.resolution !== before;
  }

  private choose(): void {
    const { bins, grain } = this.roundWidth();
    this.bins = bins;
    if (grain.isMonths !== this.grain.isMonths || `${grain.width}` !== `${this.grain.width}`) this.grain = grain;
  }

  private roundWidth(): RoundWidth {
    const widths = roundWidths(this.measure, this.resolution);
    for (;;) {
      const round: RoundWidth = widths.next().value;
      if (countBins(round.bins, this.min, this.max) <= MAX_CHOSEN_BINS) return round;
    }
  }

  private tooManyBins(): Failure {
    const { measure, bins } = this;
    const { column, width } = this.option;
    const [from, to] = [this.min, this.max].map((end) => labeller(measure, bins)(bins.startOf(bins.indexOf(end)))[1]);
    const wider = widthText(measure, this.roundWidth().bins);
    return new Failure(
      `--hist ${column}=${width} makes more than 100,000 bins, from ${from} to ${to}; try ${column}=${wider}, or leave the width out`,
    );
  }
}
