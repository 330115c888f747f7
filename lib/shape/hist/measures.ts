// What the column of a histogram measures, and so how its values and its width are read and its bins are labelled.
import { Failure } from '../../base/failure.js';
import { NUMBER, TEXT } from '../../batch/column.js';
import { Amount, type CellValue, doubleOf, isQuantity, plainOf, scaleOf } from '../../value/meaning/cell-value.js';
import { MEANINGS } from '../../value/meaning/meaning.js';
import { readDuration, readNumber, readSize } from '../../value/number/amounts.js';
import { Exact } from '../../value/number/exact.js';
import { epochSeconds, readEpoch } from '../../value/time/epoch.js';
import { timestampText, timeText } from '../../value/time/time-text.js';
import type { Cell } from '../aggregate/accumulators.js';
import { type Bins, divide, EqualBins, MonthBins } from './bins.js';
import { type HistOption, readWidth } from './hist-option.js';

export type Measure = 'number' | 'size' | 'duration' | 'timeOfDay' | 'time';

/** For each measure, what its values are called in a message, and a width that suits them. */
const DESCRIPTIONS: Record<Measure, [values: string, width: string]> = {
  number: ['plain numbers', '100'],
  size: ['sizes', '1M'],
  duration: ['durations', '10s'],
  timeOfDay: ['times of day', '1h'],
  time: ['times', '1m'],
};
/** The units of labels, in order of preference. The last is used with a fraction if none divides the width. */
const SIZE_UNITS = ['E', 'EB', 'P', 'PB', 'T', 'TB', 'G', 'GB', 'M', 'MB', 'K', 'kB', 'B'];
const DURATION_UNITS = ['d', 'h', 'm', 's', 'ms', 'us', 'ns'];
const CALENDAR_WIDTH = /^(\d+) ?(?:(mo|mons?|months?)|y|yrs?|years?)$/;
/** Wider bins could start outside the range of a `Date`. */
const MAX_MONTHS = 1_200_000;

function measureOfValue(value: number | Amount): Measure {
  if (typeof value === 'number') return 'number';
  if (value.meaning === MEANINGS.size) return 'size';
  if (value.meaning === MEANINGS.timeOfDay) return 'timeOfDay';
  const { scale } = value.meaning;
  return scale === 'time' || scale === 'duration' ? scale : 'number';
}

/**
 * Returns the measure of a column from its first values, or undefined if none is a quantity. Numbers that could count
 * from 1970 are times if the width is a duration, or if there is no width and the column has the time role.
 */
export function measureOf(
  values: readonly CellValue[],
  { width }: HistOption,
  isTimeRole: boolean,
): Measure | undefined {
  const quantities = values.filter(isQuantity);
  if (quantities.length === 0) return undefined;
  const own = quantities.map(measureOfValue).find((measure) => measure !== 'number');
  if (own) return own;
  const mayBeTimes = width === undefined ? isTimeRole : readDuration(width) !== undefined;
  const epochs = mayBeTimes ? quantities.filter((value) => epochSeconds(doubleOf(value)) > 0).length : 0;
  return 2 * epochs >= quantities.length ? 'time' : 'number';
}

function epochTime(count: number | Amount): number | Amount | undefined {
  if (typeof count === 'number' && Number.isInteger(count)) return epochSeconds(count) || undefined;
  const plain = readEpoch(plainOf(count));
  return plain === undefined ? undefined : new Amount(plain, MEANINGS.time);
}

/** Returns a value in the unit of the measure (bytes or seconds), or undefined if it belongs in no bin. */
export function quantityIn(measure: Measure, value: CellValue): number | Amount | undefined {
  if (!isQuantity(value)) return undefined;
  if (typeof value !== 'number' && /[ey]/i.test(value.plain) && !Exact.of(value.plain)) return undefined;
  const scale = scaleOf(value);
  if (measure === 'number' || measure === 'size') return scale === 'number' ? value : undefined;
  if (measure !== 'time') return scale === 'duration' || value === 0 ? value : undefined;
  return scale === 'time' ? value : scale === 'number' ? epochTime(value) : undefined;
}

/** Returns the bins of the width that the user gave. Throws if the width does not suit the measure. */
export function statedBins(measure: Measure, column: string, width: string): Bins {
  const [, count, isMonths] = (measure === 'time' && CALENDAR_WIDTH.exec(width)) || [];
  const months = Number(count) * (isMonths ? 1 : 12);
  if (months <= MAX_MONTHS) return new MonthBins(months);
  const readAmount = (text: string): string | undefined => {
    if (readDuration(text) !== undefined) return undefined;
    return measure === 'size' ? (readSize(text) ?? readNumber(text)) : (MEANINGS.point.read(text) ?? readSize(text));
  };
  const exact = readWidth(width, measure === 'number' || measure === 'size' ? readAmount : readDuration);
  if (exact) return new EqualBins(exact);
  const [values, example] = DESCRIPTIONS[measure];
  throw new Failure(`"${column}" holds ${values}, so --hist needs a width such as ${example}, not ${width}`);
}

/** Returns a function that writes multiples of `width` in the first unit that the width is a whole number of. */
function unitWriter(measure: Measure, width: Exact): (value: Exact) => string {
  if (measure === 'number') return (value) => value.shortest();
  const [names, read] = measure === 'size' ? [SIZE_UNITS, readSize] : [DURATION_UNITS, readDuration];
  const sizeOf = (name: string): Exact => readWidth(`1${name}`, read) as Exact;
  const name = names.find((each) => divide(width, sizeOf(each)).isWhole) ?? names[names.length - 1];
  const [unit, shift] = [sizeOf(name), new Exact(10n ** BigInt(width.places))];
  return (value) => new Exact(divide(value.times(shift), unit).quotient, width.places).shortest() + name;
}

/** Returns a width as the user would write it. */
export function widthText(measure: Measure, { width, isMonths }: Bins): string {
  if (isMonths) return width.units % 12n === 0n ? `${width.units / 12n}y` : `${width}mo`;
  return unitWriter(measure, width)(width);
}

/** Returns a function that labels a bin by its start. The cell is tagged so that it sorts by value. */
export function labeller(measure: Measure, { width }: Bins): (start: Exact) => Cell {
  if (measure === 'time' || measure === 'timeOfDay') {
    const digits = 3 * Math.ceil(width.places / 3);
    return (start) => {
      const seconds = divide(start, new Exact(1n)).quotient;
      const ticks = divide(start.plus(new Exact(-seconds)), new Exact(1n, digits)).quotient;
      const fraction = digits > 0 ? `.${`${ticks}`.padStart(digits, '0')}` : '';
      const text = measure === 'time' ? `${timestampText(seconds, 0)}${fraction}Z` : timeText(seconds, 0) + fraction;
      return [TEXT | MEANINGS[measure].mark, text];
    };
  }
  const write = unitWriter(measure, width);
  const tag = measure === 'number' ? NUMBER : TEXT | MEANINGS[measure].mark;
  return (start) => [tag, write(start)];
}
