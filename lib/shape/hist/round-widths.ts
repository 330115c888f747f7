// The round widths that a histogram chooses from when the user gives none.
import { Exact } from '../../value/number/exact.js';
import { type Bins, divide, EqualBins, MonthBins, SECONDS_PER_DAY } from './bins.js';
import type { Measure } from './measures.js';

/**
 * A width, with its grain: bins whose edges include those of this width and of every wider one. Rows that are counted
 * by the grain can therefore be regrouped exactly, whichever width the rest of the input calls for.
 */
export interface RoundWidth {
  bins: Bins;
  grain: Bins;
}

/** Each unit of the clock in seconds, with its round multiples. */
const CLOCK_STEPS: [unit: number, multiples: number[]][] = [
  [1, [1, 2, 5, 10, 15, 30]],
  [60, [1, 2, 5, 10, 15, 30]],
  [3600, [1, 2, 3, 6, 12]],
];

function equal(width: number | bigint, places = 0): Bins {
  return new EqualBins(new Exact(BigInt(width), places));
}

function* multiplesOf(unit: number, multiples: number[], make: (width: number) => Bins = equal): Generator<RoundWidth> {
  for (const multiple of multiples) yield { bins: make(multiple * unit), grain: make(unit) };
}

/** Yields 1, 2, 5, 10, 20, 50... times `unit`, without end. */
function* decades(unit: bigint, make: (width: bigint) => Bins = equal): Generator<RoundWidth> {
  for (let power = unit; ; power *= 10n)
    for (const multiple of [1n, 2n, 5n]) yield { bins: make(multiple * power), grain: make(power) };
}

function* wholeWidths(measure: Measure): Generator<RoundWidth> {
  if (measure === 'number') return yield* decades(1n);
  if (measure === 'size') for (let width = 1n; ; width *= 2n) yield { bins: equal(width), grain: equal(width) };
  for (const [unit, multiples] of CLOCK_STEPS) yield* multiplesOf(unit, multiples);
  if (measure !== 'time') return yield* decades(BigInt(SECONDS_PER_DAY));
  const months = (count: number | bigint): Bins => new MonthBins(Number(count));
  yield* multiplesOf(SECONDS_PER_DAY, [1, 2, 7, 14]);
  yield* multiplesOf(1, [1, 2, 3, 6], months);
  yield* decades(12n, months);
}

/** Yields the round widths in ascending order, without end, starting at a result of `resolutionOf`. */
export function* roundWidths(measure: Measure, resolution: Exact): Generator<RoundWidth> {
  for (let places = resolution.places; places > 0; places--)
    yield* multiplesOf(1, [1, 2, 5], (width) => equal(width, places));
  for (const round of wholeWidths(measure))
    if (round.bins.isMonths || divide(round.bins.width, resolution).quotient > 0n) yield round;
}

/** Returns the largest unit that a value is a whole number of: a day, an hour, a minute, 1, 0.1, 0.01 and so on. */
export function resolutionOf(measure: Measure, value: Exact): Exact {
  const units = measure === 'number' || measure === 'size' ? [] : [SECONDS_PER_DAY, 3600, 60];
  const whole = units.map((unit) => new Exact(BigInt(unit))).find((unit) => divide(value, unit).isWhole);
  return whole ?? new Exact(1n, value.shortest().split('.')[1]?.length ?? 0);
}
