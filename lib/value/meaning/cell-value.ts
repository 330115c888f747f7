import type { Column } from '../../batch/column.js';
import { BOOLEAN, isNumeric, NESTED, NULL, NUMERAL } from '../../batch/column.js';
import { numberAt, numberText } from '../number/numbers.js';
import type { Meaning, Scale } from './meaning.js';
import { isNoValue, MEANINGS, meaningAt } from './meaning.js';

/** A value on a scale, with all its digits. */
export class Amount {
  /** The nearest double. */
  readonly number: number;

  /** `text` is how a cell spelt it, if that is text. */
  constructor(
    readonly plain: string,
    readonly meaning: Meaning,
    readonly text?: string,
  ) {
    this.number = Number(plain);
  }
}

/** What a cell stands for. A number that a double tells from all others of its length is that double. */
export type CellValue = null | boolean | number | Amount | string;

/** A double tells apart all decimals of up to this many characters, unless they are tiny. */
const EXACT_LENGTH = 15;
const SMALLEST_NORMAL = 2 ** -1022;
const LOWER_T = 0x74;

export function isExactDouble(number: number, length: number): boolean {
  return (
    length <= EXACT_LENGTH &&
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

/** The one reading of a cell that sorting, conditions, figures and bars all go by. Text that its meaning does not fit stays text. */
export function cellValueAt(column: Column, row: number): CellValue {
  const kind = column.kind(row);
  if (kind <= NULL) return null;
  const meaning = meaningAt(column, row);
  if (isNumeric(kind) && (!meaning || meaning.scale === 'number')) return numberIn(column, row);
  if (kind === BOOLEAN && meaning !== MEANINGS.text) return column.bytes[column.spans[2 * row]] === LOWER_T;
  const text = column.text(row);
  if (!meaning || kind === NESTED) return text;
  if (meaning === MEANINGS.text) return kind === NUMERAL && text === '' ? null : text;
  const plain = meaning.read(text);
  if (plain !== undefined) return meaning.scale === 'boolean' ? plain === '1' : new Amount(plain, meaning, text);
  return isNumeric(kind) ? numberIn(column, row) : isNoValue(text) ? null : text;
}

export function isQuantity(value: CellValue): value is number | Amount {
  return typeof value === 'number' || value instanceof Amount;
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

/** The length of a cell's bar: its number, bytes or seconds. NaN for any other cell. */
export function magnitudeAt(column: Column, row: number): number {
  const value = cellValueAt(column, row);
  return isQuantity(value) && scaleOf(value) !== 'time' ? doubleOf(value) : Number.NaN;
}
