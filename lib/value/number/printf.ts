// printf-style number formatting. It works on decimal digits rather than doubles, so long numbers stay exact.
import { Failure } from '../../base/failure.js';
import { pad } from '../../text/cut.js';
import { type Decimal, parseDecimal } from './numbers.js';

/**
 * Formats a cell. `number` is the cell's value as plain decimal text, if it is a number. Returns undefined if the
 * format does not apply to the cell, as `%d` does not to `1.5`.
 */
export type NumberFormat = (text: string, number: string | undefined) => string | undefined;

/** A number with a larger exponent, positive or negative, is not formatted, as it would fill the screen with zeros. */
const MAX_EXPONENT = 400;
const RADIXES: Readonly<Record<string, number>> = { x: 16, X: 16, o: 8, b: 2 };

export function finiteDecimal(number: string | undefined): Decimal | undefined {
  const decimal = number === undefined || number.endsWith('Infinity') ? undefined : parseDecimal(number);
  return decimal && Math.abs(decimal.exponent + decimal.digits.length) <= MAX_EXPONENT ? decimal : undefined;
}

/**
 * Returns the digits of `|decimal| × 10^places`, rounded to an integer with halves away from zero. The rounding is done
 * on the decimal digits, never through a double.
 */
export function scaled({ digits, exponent }: Decimal, places: number): string {
  const digitCount = digits.length + exponent + places;
  if (digitCount >= digits.length) return digits === '' ? '0' : digits.padEnd(digitCount, '0');
  const head = digits.slice(0, Math.max(0, digitCount)) || '0';
  return digitCount >= 0 && digits[digitCount] >= '5' ? `${BigInt(head) + 1n}` : head;
}

/** Formats the absolute value with exactly `places` decimal places. */
export function fixed(decimal: Decimal, places: number): string {
  const digits = scaled(decimal, places).padStart(places + 1, '0');
  return places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

export function withoutTrailingZeros(text: string): string {
  return text.replace(
    /(\.\d*?)0*(e|$)/,
    (_, fraction: string, exponentMark: string) => (fraction === '.' ? '' : fraction) + exponentMark,
  );
}

function scientific(decimal: Decimal, places: number): [text: string, power: number] {
  let power = decimal.digits === '' ? 0 : decimal.digits.length + decimal.exponent - 1;
  if (scaled(decimal, places - power).length > places + 1) power++;
  const mantissa = fixed({ ...decimal, exponent: decimal.exponent - power }, places);
  return [`${mantissa}e${power < 0 ? '-' : '+'}${`${Math.abs(power)}`.padStart(2, '0')}`, power];
}

/** Formats the absolute value for a conversion letter. Returns undefined for a fraction under an integer conversion. */
function magnitude(decimal: Decimal, conversion: string, precision: number | undefined): string | undefined {
  if (conversion === 'f') return fixed(decimal, precision ?? 6);
  if (conversion === 'e') return scientific(decimal, precision ?? 6)[0];
  if (conversion === 'g') {
    const significant = (precision ?? 6) || 1;
    const [text, power] = scientific(decimal, significant - 1);
    return withoutTrailingZeros(power < -4 || power >= significant ? text : fixed(decimal, significant - 1 - power));
  }
  if (decimal.exponent < 0) return undefined;
  const whole = conversion in RADIXES ? BigInt(scaled(decimal, 0)).toString(RADIXES[conversion]) : scaled(decimal, 0);
  return (conversion === 'X' ? whole.toUpperCase() : whole).padStart(precision ?? 0, '0');
}

/** Compiles a printf pattern that has exactly one conversion, such as `$%,.2f`. */
export function printf(pattern: string): NumberFormat {
  const parts = /^((?:[^%]|%%)*)%([-+ 0,']*)(\d{0,3})(?:\.(\d{1,3}))?([difegsxXob])((?:[^%]|%%)*)$/.exec(pattern);
  if (!parts)
    throw new Failure(
      'expected bytes, percent, duration, datetime, or a printf pattern with one conversion, as in $%.2f, %05d or %,d',
    );
  const [, , flags, width, precision, conversion] = parts;
  const [prefix, suffix] = [parts[1], parts[6]].map((literal) => literal.replaceAll('%%', '%'));
  const places = precision === undefined ? undefined : Number(precision);
  const padded = (text: string): string =>
    prefix + (width ? pad(text, Number(width), flags.includes('-') ? 'left' : 'right') : text) + suffix;
  if (conversion === 's') return (text) => padded(text);

  const groups = /[,']/.test(flags) && !(conversion in RADIXES);
  const plus = /[+ ]/.exec(flags)?.[0] ?? '';
  return (_, number) => {
    const decimal = finiteDecimal(number);
    let digits = decimal && magnitude(decimal, conversion, places);
    if (!decimal || digits === undefined) return undefined;
    if (groups) digits = digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','));
    const sign = decimal.negative ? '-' : plus;
    return padded(
      sign + (flags.includes('0') && !flags.includes('-') ? digits.padStart(Number(width) - sign.length, '0') : digits),
    );
  };
}
