// Comparison and arithmetic for conditions. Values are ordered the same way as in sorting.
import { ByteWriter } from '../../batch/bytes.js';
import { Amount, type CellValue, doubleOf, isQuantity, plainOf, scaleOf } from '../../value/meaning/cell-value.js';
import { MEANINGS, type Meaning } from '../../value/meaning/meaning.js';
import { readBoolean, readDuration, readSize, readThousandths } from '../../value/number/amounts.js';
import { comparePlain, Exact } from '../../value/number/exact.js';
import { isClearSize, readMultiplied, remarksIn, unitOf } from '../../value/number/units.js';
import { readInstant } from '../../value/time/instants.js';
import { writeTextKey } from '../sort/sort-key.js';

const keys = [new ByteWriter(), new ByteWriter()];

/** Compares text in natural order, by its sort keys. Returns 0 only for identical strings. */
export function compareTexts(a: string, b: string): number {
  if (a === b) return 0;
  for (const [at, text] of [a, b].entries()) {
    keys[at].length = 0;
    writeTextKey(keys[at], text);
  }
  return keys[0].bytes.compare(keys[1].bytes, 0, keys[1].length, 0, keys[0].length) || (a < b ? -1 : 1);
}

/** Compares two quantities exactly. Returns NaN if their scales differ, as with a number and a duration. */
export function compareQuantities(a: number | Amount, b: number | Amount): number {
  // A plain 0 needs no unit, so it can be compared with a duration (`elapsed > 0`), though not with a time.
  const isZero = (value: number | Amount, other: number | Amount): boolean => value === 0 && scaleOf(other) !== 'time';
  if (scaleOf(a) !== scaleOf(b) && !isZero(a, b) && !isZero(b, a)) return Number.NaN;
  const [first, second] = [doubleOf(a), doubleOf(b)];
  if (first !== second) return first < second ? -1 : 1;
  return typeof a === 'number' && typeof b === 'number' ? 0 : comparePlain(plainOf(a), plainOf(b));
}

/**
 * Parses a time in a condition into epoch seconds, for comparison with the given cell value. `2031` and `2031-03` mean
 * the start of that year or month. A time without a zone takes the cell's zone, unless the column mixes zones.
 */
function parseTimeLike(text: string, { meaning, text: cellText = '' }: Amount): string | undefined {
  const whole = text.replace(/^\d{4}$/, '$&-01').replace(/^\d{4}-\d\d$/, '$&-01');
  const plain = meaning.read(whole);
  const offset =
    plain && meaning !== MEANINGS.zonedTime && /[-+]\d\d:?\d*\b(?!-)|[A-Z]{3}/.test(cellText.slice(10))
      ? readInstant(cellText, meaning === MEANINGS.dayFirst ? 'dmy' : 'mdy')?.offset
      : 0;
  if (!plain || !offset || (readInstant(whole, 'dmy') ?? readInstant(whole, 'mdy'))?.offset !== undefined) return plain;
  return `${Exact.of(plain)?.plus(new Exact(BigInt(-offset)))}`;
}

/**
 * Parses a string in a condition with the meaning of the value that it is compared with, or returns undefined. Against
 * a plain number, only a suffix is accepted, as in `bytes > "1G"`, `cpu > "250m"` or `views > "10k"`.
 */
export function parseLike(text: string, other: number | Amount): Amount | undefined {
  if (typeof other === 'number' || (other.text === undefined && other.meaning === MEANINGS.point)) {
    const isSize = isClearSize(text) || /^\d+B$|\d ?[KMGTPE]$/.test(text);
    const size = readThousandths(text) ?? (isSize ? readSize(text) : readMultiplied(text));
    return size === undefined ? undefined : new Amount(size, MEANINGS.size);
  }
  const plain = other.meaning.scale === 'time' ? parseTimeLike(text, other) : other.meaning.read(text);
  return plain === undefined ? undefined : new Amount(plain, other.meaning);
}

/**
 * True if two texts with the same `value` also agree in what parsing drops: `5 kg` and `5 lb` do not, nor do a date with
 * a remark and one without.
 */
export function saysTheSame(a: string, b: string, value: number | Amount): boolean {
  const isNumber = scaleOf(value) === 'number' && (typeof value === 'number' || value.meaning !== MEANINGS.size);
  const [unit, other] = isNumber ? [unitOf(a), unitOf(b)] : [];
  return (!unit || !other || unit === other) && remarksIn(a) === remarksIn(b);
}

/** Compares two texts as durations. Returns NaN if either is not one. */
export function compareAsDurations(a: string, b: string): number {
  return Number(readDuration(a)) - Number(readDuration(b));
}

/**
 * Returns a negative number if `a < b`, zero if they are equal, a positive one if `a > b`, or NaN if not comparable.
 */
export function compare(a: CellValue, b: CellValue): number {
  if (typeof a === 'number' && typeof b === 'number') return a < b ? -1 : a > b ? 1 : 0;
  if (a === null || b === null) return Number.NaN;
  if (isQuantity(a) && isQuantity(b)) return compareQuantities(a, b);
  if (typeof a === 'string' && typeof b === 'string') return compareTexts(a, b);
  if (isQuantity(a) || isQuantity(b)) return Number.NaN;
  const [first, second] = [a, b].map((value) => Number(typeof value === 'string' ? readBoolean(value) : value));
  return first - second;
}

/** True if two values are equal. Undefined if their types can never be equal, as with a number and a string. */
export function equals(a: CellValue, b: CellValue): boolean | undefined {
  if (a === null || b === null || (typeof a === 'string' && typeof b === 'string')) return a === b;
  const [first, second] = [a, b].map((value) =>
    value instanceof Amount && value.meaning.isQuoted ? value.text : undefined,
  );
  if (first !== undefined || second !== undefined)
    return first !== undefined && second !== undefined ? first === second : undefined;
  const order = compare(a, b);
  return Number.isNaN(order) ? undefined : order === 0;
}

const ON_DOUBLES: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
};

const DIVISION_DIGITS = 15;

/** Applies an operator without rounding, except for a quotient that is not whole. Division by zero gives undefined. */
function exactly(operator: string, a: Exact, b: Exact): Exact | undefined {
  if (operator === '*') return a.times(b);
  if (operator === '+' || operator === '-') return a.plus(operator === '+' ? b : b.negated());
  if (b.units === 0n) return undefined;
  const remainder = a.remainder(b);
  if (operator === '%') return remainder;
  // A whole quotient cannot have more digits than this.
  const allDigits = `${a.units}`.length + b.places;
  return a.dividedBy(b, remainder.units === 0n ? allDigits : DIVISION_DIGITS);
}

/**
 * Returns the meaning of an arithmetic result: for example, a time minus a time is a duration. Returns undefined if the
 * operation makes no sense, such as adding two times.
 */
function meaningOfResult(operator: string, a: number | Amount, b: number | Amount): Meaning | undefined {
  const { point, duration, zonedTime } = MEANINGS;
  const rules: [RegExp, Meaning][] = [
    [/^number . number|^duration \/ duration/, point],
    [/^duration [-+%] duration|^duration [*/] number|^number \* duration|^time - time/, duration],
    [/^time [-+] duration|^duration \+ time/, zonedTime],
  ];
  const operation = `${scaleOf(a)} ${operator} ${scaleOf(b)}`;
  return rules.find(([pattern]) => pattern.test(operation))?.[1];
}

/**
 * A fast path that avoids bigints, by computing in whole ten-thousandths. Returns undefined if an operand has more than
 * four decimal places, or if the numbers are too large to stay exact, or if a quotient has more than six places.
 */
function inTenThousandths(operator: string, a: number, b: number): number | undefined {
  const first = Math.round(a * 1e4);
  const second = Math.round(b * 1e4);
  if (operator === '/') {
    const millionths = Math.round((first * 1e6) / second);
    const isShort = first / 1e4 === a && second / 1e4 === b && Math.abs(first) < 1e9 && Math.abs(second) < 1e15;
    return isShort && millionths * second === first * 1e6 ? millionths / 1e6 : undefined;
  }
  const units = ON_DOUBLES[operator](first, second);
  const isExact =
    first / 1e4 === a && second / 1e4 === b && Math.max(Math.abs(first), Math.abs(second), Math.abs(units)) < 1e15;
  return isExact ? units / (operator === '*' ? 1e8 : 1e4) : undefined;
}

/**
 * Applies an arithmetic operator. The result is exact, except that division keeps 15 significant digits. Returns null if the result is not finite,
 * and undefined if the operator does not apply to these operands.
 */
export function calculate(operator: string, a: number | Amount, b: number | Amount): CellValue | undefined {
  const result = ON_DOUBLES[operator](doubleOf(a), doubleOf(b));
  if (Number.isSafeInteger(a) && Number.isSafeInteger(b) && Number.isSafeInteger(result)) return result;
  const short = typeof a === 'number' && typeof b === 'number' ? inTenThousandths(operator, a, b) : undefined;
  if (short !== undefined) return short;
  const meaning = typeof a === 'number' && typeof b === 'number' ? MEANINGS.point : meaningOfResult(operator, a, b);
  if (!meaning) return undefined;
  const [first, second] = [Exact.of(plainOf(a)), Exact.of(plainOf(b))];
  const exact = first && second && exactly(operator, first, second);
  if (exact) return new Amount(`${exact}`, meaning);
  return !Number.isFinite(result) ? null : meaning === MEANINGS.point ? result : new Amount(`${result}`, meaning);
}
