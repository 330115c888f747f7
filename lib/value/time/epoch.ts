// Times as a count from 1970, in seconds, milliseconds, microseconds or nanoseconds. The size of the count tells the unit.
import { Exact } from '../number/exact.js';
import type { Instant } from './instants.js';

/** Returns how many of the last digits of a count are a fraction of a second: 0, 3, 6 or 9. */
function fractionDigitsOf(integerDigits: number): number {
  return Math.max(0, 3 * Math.ceil((integerDigits - 11) / 3));
}

/**
 * Parses a count from 1970 to plain seconds, keeping every digit. Up to 11 digits are seconds, 14 milliseconds, 17
 * microseconds and 20 nanoseconds. Fewer than 9 digits would be before 1973, so they are not taken for a time.
 */
export function readEpoch(text: string): string | undefined {
  const plain = /e/i.test(text) && /^\d\.?\d*e\+?\d\d?$/i.test(text) ? `${Exact.of(text)}` : text;
  const [match, whole, fraction = ''] = /^([1-9]\d{8,19})(?:\.(\d+))?$/.exec(plain) ?? [];
  if (!match) return undefined;
  const point = whole.length - fractionDigitsOf(whole.length);
  const decimals = whole.slice(point) + fraction;
  return whole.slice(0, point) + (decimals && `.${decimals}`);
}

/** Like `readEpoch`, for a double. Returns NaN if the number is not such a count. */
export function epochSeconds(count: number): number {
  if (!(count >= 1e8 && count < 1e20)) return Number.NaN;
  return count < 1e11 ? count : count < 1e14 ? count / 1e3 : count < 1e17 ? count / 1e6 : count / 1e9;
}

/** Formats plain seconds from 1970 as ISO 8601 in UTC, with the fraction as it is. */
export function isoText(plain: string): string {
  if (plain[0] === '-') return new Date(Math.round(1000 * Number(plain))).toISOString();
  const [whole, fraction] = plain.split('.');
  return `${new Date(1000 * Number(whole)).toISOString().slice(0, -5)}${fraction ? `.${fraction}` : ''}Z`;
}

/** Returns an instant in plain seconds from 1970. If its text named no zone, it is taken as local time. */
export function inLocalZone({ plain, offset }: Instant): string {
  if (offset !== undefined || plain[0] === '-') return plain;
  const [whole, fraction] = plain.split('.');
  const clock = new Date(1000 * Number(whole));
  const local = new Date(
    clock.getUTCFullYear(),
    clock.getUTCMonth(),
    clock.getUTCDate(),
    clock.getUTCHours(),
    clock.getUTCMinutes(),
    clock.getUTCSeconds(),
  );
  return `${local.getTime() / 1000}${fraction ? `.${fraction}` : ''}`;
}
