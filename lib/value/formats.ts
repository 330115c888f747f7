// The formats that a column's numbers can be shown in: `bytes`, `percent`, `duration`, `datetime`, or a printf pattern.
import type { Decimal } from './number/numbers.js';
import { finiteDecimal, fixed, type NumberFormat, printf, scaled, withoutTrailingZeros } from './number/printf.js';
import { timestampText } from './time/time-text.js';

const BYTE_UNITS = ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB', 'EiB'];
const DURATION_UNITS = [
  ['d', 86_400],
  ['h', 3600],
  ['m', 60],
  ['s', 1],
] as const;
/**
 * A Unix timestamp of up to this many digits is taken as seconds, which covers dates up to the year 5138. Every three
 * further digits mean the next finer unit: milliseconds, microseconds, then nanoseconds.
 */
const EPOCH_SECONDS_DIGITS = 11;

function absoluteValueOf({ digits, exponent }: Decimal): number {
  return Number(`${digits || 0}e${exponent}`);
}

function bytes(decimal: Decimal): string {
  let size = absoluteValueOf(decimal);
  let unit = 0;
  for (; size >= 1023.95 && unit < BYTE_UNITS.length - 1; unit++) size /= 1024;
  return `${unit === 0 ? size : size.toFixed(1)} ${BYTE_UNITS[unit]}`;
}

function percent(decimal: Decimal): string {
  return `${withoutTrailingZeros(fixed({ ...decimal, exponent: decimal.exponent + 2 }, 2))}%`;
}

function duration(decimal: Decimal): string {
  const milliseconds = absoluteValueOf(decimal);
  if (milliseconds < 1000) return `${withoutTrailingZeros(fixed(decimal, 3))}ms`;
  if (milliseconds < 59_995) return `${Number((milliseconds / 1000).toFixed(2))}s`;
  let secondsLeft = Math.round(milliseconds / 1000);
  const parts = DURATION_UNITS.flatMap(([letter, seconds]) => {
    const count = Math.floor(secondsLeft / seconds);
    secondsLeft %= seconds;
    return count > 0 ? count + letter : [];
  });
  return parts.join(' ');
}

/** Formats a Unix timestamp as an ISO 8601 time in UTC. The unit is inferred from the number of digits. */
const datetime: NumberFormat = (_, number) => {
  const decimal = finiteDecimal(number);
  if (!decimal) return undefined;
  const inputUnit = Math.max(0, Math.ceil((decimal.digits.length + decimal.exponent - EPOCH_SECONDS_DIGITS) / 3));
  if (inputUnit > 3) return undefined;
  const unit = Math.min(3, inputUnit + Math.ceil(Math.max(0, -decimal.exponent) / 3));
  return `${timestampText(BigInt((decimal.negative ? '-' : '') + scaled(decimal, 3 * (unit - inputUnit))), unit)}Z`;
};

/** Makes a `NumberFormat` from a function that formats only the magnitude, by adding any minus sign. */
function signed(formatMagnitude: (decimal: Decimal) => string): NumberFormat {
  return (_, number) => {
    const decimal = finiteDecimal(number);
    return decimal && (decimal.negative ? '-' : '') + formatMagnitude(decimal);
  };
}

export function compileFormat(format: string): NumberFormat {
  const named = new Map([
    ['bytes', signed(bytes)],
    ['percent', signed(percent)],
    ['duration', signed(duration)],
    ['datetime', datetime],
  ]);
  return named.get(format) ?? printf(format);
}
