// Turns a cell into the value that it stands for under its meaning: in a column of sizes, `1K` is 1024.
import { BOOLEAN, type Column, isNumeric, NESTED, NULL, NUMERAL } from '../../batch/column.js';
import { Exact } from '../number/exact.js';
import { numberAt, numberText } from '../number/numbers.js';
import { isoText } from '../time/epoch.js';
import { isNullPlaceholder, MEANINGS, type Meaning, meaningAt, type Scale } from './meaning.js';
import { withScalarsUnwrapped } from './wrapped-scalars.js';

/**
 * A quantity that a bare double cannot describe: one parsed from text (a size, a time, money), or a very long number.
 */
export class Amount {
  /** The double nearest to `plain`. */
  readonly number: number;

  /**
   * `plain` is the exact value as decimal text. `text` is the cell's original text, if the value was parsed from text.
   */
  constructor(
    readonly plain: string,
    readonly meaning: Meaning,
    readonly text?: string,
  ) {
    this.number = Number(plain);
  }
}

/** The value of a cell. A number is a bare `number` if `isExactDouble` accepts it, and otherwise an `Amount`. */
export type CellValue = null | boolean | number | Amount | string;

/** Different decimals of up to this many characters always parse to different doubles, unless they underflow. */
const MAX_EXACT_CHARS = 15;
const SMALLEST_NORMAL = 2 ** -1022;
/** The range of a JavaScript `Date`, on either side of 1970. */
const MAX_DATE_SECONDS = 8.64e12;
const LOWER_T = 0x74;

/**
 * True if `number`, parsed from text of `length` characters, identifies that decimal exactly. A zero from five or more
 * characters does not, since it could be an underflow such as `1e-999`.
 */
export function isExactDouble(number: number, length: number): boolean {
  return (
    length <= MAX_EXACT_CHARS &&
    Number.isFinite(number) &&
    (Math.abs(number) >= SMALLEST_NORMAL || (number === 0 && length < 5))
  );
}

function numberIn(column: Column, row: number): CellValue {
  const number = numberAt(column, row);
  if (Number.isNaN(number)) return null;
  if (isExactDouble(number, column.spans[2 * row + 1] - column.spans[2 * row])) return number;
  return new Amount(numberText(column, row) as string, MEANINGS.point);
}

/**
 * Returns a cell's value. Sorting, conditions, aggregates and bars all use this function, so that they agree. Text that
 * does not parse under the cell's meaning is returned as a string, or as null if it is a placeholder such as `N/A`.
 * An object that wraps one scalar has that scalar's value, and any other nested cell is its JSON text.
 */
export function cellValueAt(column: Column, row: number): CellValue {
  const kind = column.kind(row);
  if (kind <= NULL) return null;
  const meaning = meaningAt(column, row);
  if (isNumeric(kind) && (!meaning || meaning.scale === 'number')) return numberIn(column, row);
  if (kind === BOOLEAN && meaning !== MEANINGS.text) return column.bytes[column.spans[2 * row]] === LOWER_T;
  if (kind === NESTED) {
    const scalars = withScalarsUnwrapped(column);
    return (scalars.kind(row) === NESTED ? null : cellValueAt(scalars, row)) ?? scalars.text(row);
  }
  const text = column.text(row);
  if (!meaning) return text;
  if (meaning === MEANINGS.text) return kind === NUMERAL && text === '' ? null : text;
  const plain = meaning.read(text);
  if (plain !== undefined) return meaning.scale === 'boolean' ? plain === '1' : new Amount(plain, meaning, text);
  return isNumeric(kind) ? numberIn(column, row) : isNullPlaceholder(text) ? null : text;
}

export function isQuantity(value: CellValue): value is number | Amount {
  return typeof value === 'number' || value instanceof Amount;
}

export function isTrue(value: CellValue): boolean {
  return value !== null && value !== false;
}

/** Returns a value's text. A computed duration is written in seconds, as in `90s`, and a computed time in ISO form. */
export function writtenText(value: CellValue): string {
  if (!(value instanceof Amount)) {
    const text = `${value}`;
    return typeof value === 'number' && text.includes('e') ? `${Exact.of(text)}` : text;
  }
  if (value.text !== undefined) return value.text;
  const plain = Exact.of(value.plain)?.shortest() ?? value.plain;
  const { scale } = value.meaning;
  if (scale === 'time' && Math.abs(value.number) < MAX_DATE_SECONDS) return isoText(plain);
  return scale === 'number' ? plain : `${plain}s`;
}

export function scaleOf(value: number | Amount): Scale {
  return typeof value === 'number' ? 'number' : value.meaning.scale;
}

export function doubleOf(value: number | Amount): number {
  return typeof value === 'number' ? value : value.number;
}

export function plainOf(value: number | Amount): string {
  return typeof value === 'number' ? `${value}` : value.plain;
}

/** Returns the number that sets the length of a cell's bar: a plain number, bytes or seconds. NaN for other cells. */
export function magnitudeAt(column: Column, row: number): number {
  const value = cellValueAt(column, row);
  return isQuantity(value) && scaleOf(value) !== 'time' ? doubleOf(value) : Number.NaN;
}
