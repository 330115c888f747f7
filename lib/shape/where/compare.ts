// How conditions compare and combine values. The order is that of sorting.
import { ByteWriter } from '../../batch/bytes.js';
import type { CellValue } from '../../value/meaning/cell-value.js';
import { Amount, doubleOf, isQuantity, plainOf, scaleOf } from '../../value/meaning/cell-value.js';
import type { Meaning } from '../../value/meaning/meaning.js';
import { MEANINGS } from '../../value/meaning/meaning.js';
import { readBoolean, readSize, readThousandths } from '../../value/number/amounts.js';
import { comparePlain, Exact } from '../../value/number/exact.js';
import { readInstant } from '../../value/time/instants.js';
import { writeTextKey } from '../sort/sort-key.js';

const keys = [new ByteWriter(), new ByteWriter()];

export function compareTexts(a: string, b: string): number {
  if (a === b) return 0;
  for (const [at, text] of [a, b].entries()) {
    keys[at].length = 0;
    writeTextKey(keys[at], text);
  }
  return keys[0].bytes.compare(keys[1].bytes, 0, keys[1].length, 0, keys[0].length) || (a < b ? -1 : 1);
}

export function compareQuantities(a: number | Amount, b: number | Amount): number {
  // Zero is the same on every scale of amounts.
  const isZero = (value: number | Amount, other: number | Amount): boolean => value === 0 && scaleOf(other) !== 'time';
  if (scaleOf(a) !== scaleOf(b) && !isZero(a, b) && !isZero(b, a)) return Number.NaN;
  const [first, second] = [doubleOf(a), doubleOf(b)];
  if (first !== second) return first < second ? -1 : 1;
  return typeof a === 'number' && typeof b === 'number' ? 0 : comparePlain(plainOf(a), plainOf(b));
}

/** A time in a condition may stop at the year or the month, and without a zone it is in that of a column which has one. */
function timeLike(text: string, { meaning, text: own = '' }: Amount): string | undefined {
  const whole = text.replace(/^\d{4}$/, '$&-01').replace(/^\d{4}-\d\d$/, '$&-01');
  const plain = meaning.read(whole);
  const offset =
    plain && meaning !== MEANINGS.zonedTime && /[-+]\d\d:?\d*\b(?!-)|[A-Z]{3}/.test(own.slice(10))
      ? readInstant(own, meaning === MEANINGS.dayFirst ? 'dmy' : 'mdy')?.offset
      : 0;
  if (!plain || !offset || (readInstant(whole, 'dmy') ?? readInstant(whole, 'mdy'))?.offset !== undefined) return plain;
  return `${Exact.of(plain)?.plus(new Exact(BigInt(-offset)))}`;
}

/** Text in a condition, read as the value that it is compared with. A plain number takes only a size, as in `bytes > "1G"`. */
export function readLike(text: string, other: number | Amount): Amount | undefined {
  if (typeof other === 'number' || (other.text === undefined && other.meaning === MEANINGS.point)) {
    const size = readThousandths(text) ?? readSize(text);
    return size === undefined ? undefined : new Amount(size, MEANINGS.size);
  }
  const plain = other.meaning.scale === 'time' ? timeLike(text, other) : other.meaning.read(text);
  return plain === undefined ? undefined : new Amount(plain, other.meaning);
}

/** Negative, zero or positive; NaN for values that have no order between them. */
export function compare(a: CellValue, b: CellValue): number {
  if (typeof a === 'number' && typeof b === 'number') return a < b ? -1 : a > b ? 1 : 0;
  if (a === null || b === null) return Number.NaN;
  if (isQuantity(a) && isQuantity(b)) return compareQuantities(a, b);
  if (typeof a === 'string' && typeof b === 'string') return compareTexts(a, b);
  if (isQuantity(a) || isQuantity(b)) return Number.NaN;
  const [first, second] = [a, b].map((value) => Number(typeof value === 'string' ? readBoolean(value) : value));
  return first - second;
}

/** Whether two values are equal; nothing if they are of kinds that never are. */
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

function exactly(operator: string, a: Exact, b: Exact): Exact | undefined {
  if (operator === '*') return a.times(b);
  if (operator === '+' || operator === '-') return a.plus(operator === '+' ? b : b.negated());
  if (a.places + b.places > 0 || b.units === 0n) return undefined;
  if (operator === '%') return new Exact(a.units % b.units);
  return a.units % b.units === 0n ? new Exact(a.units / b.units) : undefined;
}

/** What a result is, given its operands: the time between two times is a duration. Nothing where there is no sense in it. */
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

/** The exact result where both numbers are whole ten-thousandths, and it is short enough for a double. */
function inTenThousandths(operator: string, a: number, b: number): number | undefined {
  if (operator === '/') return Number.isFinite(a / b) ? a / b : undefined;
  const [first, second] = [Math.round(a * 1e4), Math.round(b * 1e4)];
  const units = ON_DOUBLES[operator](first, second);
  const isExact =
    first / 1e4 === a && second / 1e4 === b && Math.max(Math.abs(first), Math.abs(second), Math.abs(units)) < 1e15;
  return isExact ? units / (operator === '*' ? 1e8 : 1e4) : undefined;
}

/** Arithmetic, exact but for division. Null where the result is not finite; nothing for operands that it does not fit. */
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
