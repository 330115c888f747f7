// Parses numbers that have a suffix: a multiplier (`10k`, `$1.2M`) or a unit of the user's own (`0.25mm`, `12 sq ft`).
// ttable does not convert such units. It only needs to know whether two values have the same one.

import { lazy } from '../../base/lazy.js';
import { asAscii, REMARK, readNumber, readSize, scaledBy, splitAmount } from './amounts.js';
import { Exact } from './exact.js';

/** The power of ten that each multiplier stands for. */
// biome-ignore format: a table
const MULTIPLIERS: Readonly<Record<string, number>> = {
  k: 3, K: 3, thousand: 3, m: 6, M: 6, mn: 6, million: 6, B: 9, G: 9, bn: 9, billion: 9, T: 12, tn: 12, trillion: 12,
};
const MULTIPLIED = /^(.*\d)( ?)([kKmMBGT]|[mbt]n|thousand|(?:m|b|tr)illion)$/;

/**
 * Parses a number with a multiplier, such as `10k`, `1.1B`, `$1.2M` or `3 million`. Without a currency, `5m` and
 * `300 K` are not such numbers, because they are as likely to be metres and kelvins.
 */
export function readMultiplied(text: string, decimalComma = false): string | undefined {
  const [match, amount, space, suffix] = MULTIPLIED.exec(text.trim()) ?? [];
  const parts = match ? splitAmount(amount) : undefined;
  if (!parts || parts.unit === '%' || (!parts.unit && suffix.length === 1 && (space || suffix === 'm')))
    return undefined;
  return scaledBy(readNumber(amount, decimalComma), new Exact(10n ** BigInt(MULTIPLIERS[suffix])));
}

/** Common units of measure. Only these may follow a number without a space, since `12B` or `10a` is usually a code. */
const COMMON_UNIT =
  /^(?:(?:[nµμumcdk]|mc)?(?:[mgl]|mol)|[md]?L|[kKMG]?(?:Hz|Wh?|Pa|bps)|[mk]V|V|m?Ah|mA|mi|ft|in|yd|oz|lbs?|gal|ha|px|pt|em|dB|k?cal|psi|bar|rpm|mph|kph|ppm|bp|°[CF]?|[x×])[23²³]?(?:\/\p{L}+)?$/u;
const measurementPattern = lazy(() => /^([-+−]?[\d.,' ]*\d)( ?)([\p{L}°×][\p{L}/²³.]{0,11}[23]?(?: [a-z]{1,3})?)$/u);

export function isCommonUnit(unit: string): boolean {
  return COMMON_UNIT.test(unit);
}

/** Splits a measurement such as `1.5 kg`, `0.25mm`, `-5°C` or `2x` into its number and its unit. */
export function splitMeasurement(text: string): [number: string, unit: string] | undefined {
  const [match, number, space, unit] = measurementPattern().exec(text.trim().replace(REMARK, '')) ?? [];
  return match && (space || isCommonUnit(unit)) ? [number, unit] : undefined;
}

/**
 * Returns the currency, `%` or unit of measure that parsing a number drops, or `''` if there is none. A plural counts
 * as its singular, so `1 cup` and `2 cups` have the same unit.
 */
export function unitOf(text: string): string {
  const amount = splitAmount(readMultiplied(text) ? text.trim().replace(MULTIPLIED, '$1') : text);
  if (amount) return amount.unit ?? '';
  const unit = isClearSize(text) ? '' : (splitMeasurement(text)?.[1] ?? '');
  return unit.replace(/(?<=\p{L}{2})(?<!bp)s$/u, '');
}

/** True for a size whose suffix can mean nothing else, such as `3kB`, `1.5GiB`, `512Mi` or `10 bytes`. */
export function isClearSize(text: string): boolean {
  return /\d ?(?:[kKmMgGtTpPE]i?[bB]|[KMGTPE]i|Bi|[bB]ytes?)\b/.test(text) && readSize(text) !== undefined;
}

/**
 * Returns the words around a value that parsing drops: a remark after it, as in `2031-03-01 (late)`, and a qualifier,
 * as in `~5`, `about an hour` or `3 days ago`. Values that differ in these are not the same value.
 */
export function remarksIn(written: string): string {
  if (!/[~)\]*†/]|about|than|ago/i.test(written)) return '';
  const text = asAscii(written);
  const qualifiers = text.match(/^~|^about |^less than | ago$|\/s$/gi) ?? [];
  // In `$(5.00)` the brackets are a minus sign, and in `10:00+01:00[Europe/Paris]` they only name the zone.
  const remark = /^[^([]*\d/.test(text) && !/\[\w+\/[\w/+-]+\]$/.test(text) ? REMARK.exec(text)?.[0].trim() : '';
  return qualifiers.join('').toLowerCase() + (remark ?? '');
}
