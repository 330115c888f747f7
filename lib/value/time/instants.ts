// Dates and times as people and programs write them.
import { asAscii, secondsOfDay } from '../number/amounts.js';
import { Exact } from '../number/exact.js';

/** Which comes first in `01/02/2031`. Without it, such a date is read only if just one way makes sense. */
export type DateOrder = 'dmy' | 'mdy';

export interface Instant {
  /** Seconds since 1970, as plain decimal text. A time with no zone counts as UTC. */
  plain: string;
  /** The seconds by which its zone is ahead of UTC, if it names one. */
  offset?: number;
}

type CalendarDate = [year: number, month: number, day: number];

const LONGEST_TIME = 80;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*$/;
/** Hours ahead of UTC: the zones of RFC 5322, and others whose short names have one meaning. */
// biome-ignore format: a table
const ZONES: Readonly<Record<string, number>> = {
  Z: 0, UT: 0, UTC: 0, GMT: 0, EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7, WET: 0, WEST: 1,
  BST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, MSK: 3, HKT: 8, SGT: 8, JST: 9, KST: 9, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13,
};

const ZONE = String.raw`(?: ?(?:GMT|UTC)?([-+]\d\d?)(?::?(\d\d))?(?: [A-Z]{2,5})?| ?([A-Z]{1,5}))?`;
/** Both have the groups: hours, minutes, seconds, fraction, half of the day, and the three of a zone. */
const ISO = new RegExp(
  String.raw`^([-+]\d{6}|\d{4})-?(\d\d)-?(\d\d)(?:[Tt ](\d\d)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)?()${ZONE.replace('[A-Z]{1,5}', 'Z|z|[A-Z]{3,5}')})?$`,
);
const CLOCK = new RegExp(
  String.raw`(?:[T:_]|,? (?:at |- )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?: ?([AaPp])\.?[Mm]\.?)?${ZONE}(?= |$)`,
);

/** Rows come in runs of one day, so the last is remembered. */
const latest: { date: number; days: number | undefined } = { date: Number.NaN, days: undefined };

function daysSinceEpoch([year, month, day]: CalendarDate): number | undefined {
  const key = (year * 1e4 + month) * 1e4 + day;
  if (latest.date !== key) {
    const date = new Date(0);
    date.setUTCFullYear(year, month - 1, day);
    latest.date = key;
    latest.days =
      date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 86_400_000 : undefined;
  }
  return latest.days;
}

function instantOf(date: CalendarDate, clock: readonly (string | undefined)[]): Instant | undefined {
  const [hours, minutes, seconds, fraction, half, zoneHours, zoneMinutes = '0', zone] = clock;
  const days = daysSinceEpoch(date);
  const named = zone === undefined ? undefined : ZONES[zone.toUpperCase()];
  const isClock = Number(hours ?? 0) <= 24 && Number(minutes ?? 0) < 60 && Number(seconds ?? 0) <= 60;
  if (days === undefined || !isClock || (zone !== undefined && named === undefined)) return undefined;
  const ahead = zoneHours ? Number(zoneHours) * 60 + Number(zoneHours[0] + zoneMinutes) : named && named * 60;
  const offset = ahead && ahead * 60;
  const whole = days * 86_400 + secondsOfDay(hours, minutes, seconds, half) - (offset ?? 0);
  if (!fraction) return { plain: `${whole}`, offset };
  const plain =
    whole >= 0
      ? `${whole}.${fraction}`
      : `${new Exact(BigInt(whole)).plus(new Exact(BigInt(fraction), fraction.length))}`;
  return { plain, offset };
}

/** Two digits are a year from 1969 to 2068, as POSIX has it. */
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

/** syslog and `ls` leave out the year when it is this one. */
function yearOfUndated(month: number, day: number): number {
  const year = new Date().getUTCFullYear();
  return month === 2 && day === 29 ? year - (year % 4) : year;
}

function namedDate(text: string): CalendarDate | undefined {
  const tokens = text
    .toLowerCase()
    .replace(/(?<=\d)(?:st|nd|rd|th)\b/, '')
    .split(/[\s,./-]+|(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)/)
    .filter(Boolean);
  const words = tokens.filter((token) => !/^\d+$/.test(token) && !WEEKDAY.test(token));
  const month =
    words.length === 1 && words[0].length >= 3 ? MONTHS.findIndex((name) => name.startsWith(words[0])) + 1 : 0;
  const numbers = tokens.filter((token) => /^\d+$/.test(token));
  if (month === 0 || numbers.length === 0 || numbers.length > 2) return undefined;
  const [first, second] = numbers;
  if (first.length === 4) return [Number(first), month, Number(second ?? 1)];
  return [second === undefined ? yearOfUndated(month, Number(first)) : yearOf(second), month, Number(first)];
}

export function readInstant(written: string, order?: DateOrder): Instant | undefined {
  if (written.length > LONGEST_TIME) return undefined;
  const iso = ISO.exec(written);
  if (iso) return instantOf([Number(iso[1]), Number(iso[2]), Number(iso[3])], iso.slice(4));
  const text = asAscii(written).replace(/^~| ?(?:\([^()]*\)|\[[\w/+-]+\])$/g, '');
  const clock = CLOCK.exec(text);
  const rest = clock ? text.slice(0, clock.index) + text.slice(clock.index + clock[0].length) : text;
  const date = numericDate(rest, order) ?? namedDate(rest);
  return date && instantOf(date, clock?.slice(1) ?? []);
}
