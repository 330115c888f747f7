// Parses dates and timestamps, in ISO 8601 and in the other forms that people and programs commonly write.
import { asAscii, secondsOfDay } from '../number/amounts.js';
import { Exact } from '../number/exact.js';

/**
 * Whether the day or the month comes first in `01/02/2031`. If no order is given, only unambiguous dates are parsed.
 */
export type DateOrder = 'dmy' | 'mdy';

export interface Instant {
  /** Seconds since 1970, as plain decimal text. A time without a zone is taken as UTC. */
  plain: string;
  /** The zone's offset from UTC in seconds, positive to the east. Undefined if the text names no zone. */
  offset?: number;
}

type CalendarDate = [year: number, month: number, day: number];

const MAX_TIME_CHARS = 80;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*$/;
/** Offsets from UTC in hours, for the zones of RFC 5322 and some others whose abbreviations are unambiguous. */
// biome-ignore format: a table
const ZONES: Readonly<Record<string, number>> = {
  Z: 0, UT: 0, UTC: 0, GMT: 0, EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7, WET: 0, WEST: 1,
  BST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, MSK: 3, HKT: 8, SGT: 8, JST: 9, KST: 9, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13,
};

const ZONE = String.raw`(?: ?(?:GMT|UTC)?([-+]\d\d?)(?::?(\d\d))?(?: [A-Z]{2,5})?| ?([A-Z]{1,5}))?`;
/**
 * `ISO` (after its year, month and day) and `CLOCK` capture the same groups, in the order that `instantOf` expects:
 * hours, minutes, seconds, fraction, AM or PM, offset hours, offset minutes, and zone name.
 */
const ISO = new RegExp(
  String.raw`^([-+]\d{6}|\d{4})-?(\d\d)-?(\d\d)(?:[Tt ](\d\d)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)?()${ZONE.replace('[A-Z]{1,5}', 'Z|z|[A-Z]{3,5}')})?$`,
);
const CLOCK = new RegExp(
  String.raw`(?:[T:_]|,? (?:at |- )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?: ?([AaPp])\.?[Mm]\.?)?${ZONE}(?= |$)`,
);

/** Caches the last result of `daysSinceEpoch`, because consecutive rows usually have the same date. */
const dayCache: { date: number; days: number | undefined } = { date: Number.NaN, days: undefined };

/** Returns the days since 1970-01-01, or undefined for a date that does not exist, such as 31 February. */
function daysSinceEpoch([year, month, day]: CalendarDate): number | undefined {
  const key = (year * 1e4 + month) * 1e4 + day;
  if (dayCache.date !== key) {
    const date = new Date(0);
    date.setUTCFullYear(year, month - 1, day);
    dayCache.date = key;
    dayCache.days =
      date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 86_400_000 : undefined;
  }
  return dayCache.days;
}

function instantOf(date: CalendarDate, clock: readonly (string | undefined)[]): Instant | undefined {
  const [hours, minutes, seconds, fraction, meridiem, zoneHours, zoneMinutes = '0', zone] = clock;
  const days = daysSinceEpoch(date);
  const named = zone === undefined ? undefined : ZONES[zone.toUpperCase()];
  const isClock = Number(hours ?? 0) <= 24 && Number(minutes ?? 0) < 60 && Number(seconds ?? 0) <= 60;
  if (days === undefined || !isClock || (zone !== undefined && named === undefined)) return undefined;
  const offsetMinutes = zoneHours ? Number(zoneHours) * 60 + Number(zoneHours[0] + zoneMinutes) : named && named * 60;
  const offset = offsetMinutes && offsetMinutes * 60;
  const whole = days * 86_400 + secondsOfDay(hours, minutes, seconds, meridiem) - (offset ?? 0);
  if (!fraction) return { plain: `${whole}`, offset };
  const plain =
    whole >= 0
      ? `${whole}.${fraction}`
      : `${new Exact(BigInt(whole)).plus(new Exact(BigInt(fraction), fraction.length))}`;
  return { plain, offset };
}

/** Parses a year of two or four digits, or returns NaN. Two digits mean 1969 to 2068, as in POSIX. */
function yearOf(digits: string): number {
  if (digits.length === 2) return Number(digits) + (Number(digits) < 69 ? 2000 : 1900);
  return digits.length === 4 ? Number(digits) : Number.NaN;
}

function numericDate(text: string, order: DateOrder | undefined): CalendarDate | undefined {
  const [match, first, , second, third] =
    /^(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})$/.exec(text) ?? /^(\d{4})(年)(\d\d?)月(\d\d?)日$/.exec(text) ?? [];
  const [, month, year] = /^(0[1-9]|1[0-2])\/(\d{4})$/.exec(text) ?? [];
  if (!match) return year ? [Number(year), Number(month), 1] : undefined;
  const [a, b] = [Number(first), Number(second)];
  if (first.length === 4) return [a, b, Number(third)];
  const known = order ?? (a > 12 || a === b ? 'dmy' : b > 12 ? 'mdy' : undefined);
  return known && (known === 'dmy' ? [yearOf(third), b, a] : [yearOf(third), a, b]);
}

/**
 * Returns the year to assume for a date without one, as syslog and `ls` print them: the current year, or for 29
 * February the latest leap year.
 */
function assumedYear(month: number, day: number): number {
  const year = new Date().getUTCFullYear();
  return month === 2 && day === 29 ? year - (year % 4) : year;
}

/** Parses a quarter, such as `Q3 2031`, to its first day. */
function quarterDate(text: string): CalendarDate | undefined {
  const [match, quarter, year] = /^Q([1-4])[ /-]?(\d{4})$/.exec(text) ?? [];
  return match ? [Number(year), 3 * Number(quarter) - 2, 1] : undefined;
}

/**
 * Parses a date that names its month, such as `Tue, 4 Mar 2031` or `March 4th`. `Jan-24` is January 2024, as spreadsheets
 * write it. `MARCH1` and `SEPT2` are codes.
 */
function namedDate(text: string): CalendarDate | undefined {
  if (/^[a-z]+\d\d?$/i.test(text)) return undefined;
  const tokens = text
    .toLowerCase()
    .replace(/(?<=\d)(?:st|nd|rd|th)\b/, '')
    .split(/[\s,./'-]+|(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)/)
    .filter(Boolean);
  const words = tokens.filter((token) => !/^\d+$/.test(token) && !WEEKDAY.test(token));
  const month =
    words.length === 1
      ? MONTHS.findIndex((name) => [name, name.slice(0, 3)].includes(words[0].replace(/^sept$/, 'sep'))) + 1
      : 0;
  const numbers = tokens.filter((token) => /^\d+$/.test(token));
  if (month === 0 || numbers.length === 0 || numbers.length > 2) return undefined;
  const [first, second] = numbers;
  if (first.length === 4) return [Number(first), month, Number(second ?? 1)];
  if (/^[a-z]+(?:[-/]| ?')\d\d$/i.test(text)) return [yearOf(first), month, 1];
  return [second === undefined ? assumedYear(month, Number(first)) : yearOf(second), month, Number(first)];
}

export function readInstant(written: string, order?: DateOrder): Instant | undefined {
  if (written.length > MAX_TIME_CHARS) return undefined;
  const iso = ISO.exec(written);
  if (iso) return instantOf([Number(iso[1]), Number(iso[2]), Number(iso[3])], iso.slice(4));
  const text = asAscii(written).replace(/^~| ?(?:\([^()]*\)|\[[\w/+-]+\])$/g, '');
  const clock = CLOCK.exec(text);
  const datePart = clock ? text.slice(0, clock.index) + text.slice(clock.index + clock[0].length) : text;
  const date = numericDate(datePart, order) ?? quarterDate(datePart) ?? namedDate(datePart);
  return date && instantOf(date, clock?.slice(1) ?? []);
}
