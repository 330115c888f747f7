// Formats dates, times and durations in ISO 8601. Times are given as a count of `ticks`, and `unit` says how long a
// tick is: 0 for seconds, 1 for milliseconds, 2 for microseconds and 3 for nanoseconds.
import { DOT } from '../../base/ascii.js';
import { ByteWriter } from '../../batch/bytes.js';

/** Indexed by Arrow's time unit: seconds, milliseconds, microseconds, nanoseconds. */
const TICKS_PER_SECOND = [1n, 1000n, 1_000_000n, 1_000_000_000n];
export const MILLISECONDS = 1;
export const NANOSECONDS = 3;

const SECONDS_PER_DAY = 86_400n;
/** The Gregorian calendar repeats every 400 years. Removing whole cycles lets `Date` handle years outside its range. */
const DAYS_PER_CYCLE = 146_097;

export function twoDigits(value: number): string {
  return value < 10 ? `0${value}` : `${value}`;
}

export function dateText(daysSinceEpoch: number): string {
  const cycles = Math.floor(daysSinceEpoch / DAYS_PER_CYCLE);
  const date = new Date((daysSinceEpoch - cycles * DAYS_PER_CYCLE) * 86_400_000);
  const year = date.getUTCFullYear() + cycles * 400;
  const expanded = year < 0 || year > 9999;
  const yearText = expanded
    ? (year < 0 ? '-' : '+') + `${Math.abs(year)}`.padStart(6, '0')
    : `${year}`.padStart(4, '0');
  return `${yearText}-${twoDigits(date.getUTCMonth() + 1)}-${twoDigits(date.getUTCDate())}`;
}

function fractionText(ticks: bigint, unit: number): string {
  return unit === 0 ? '' : `.${`${ticks % TICKS_PER_SECOND[unit]}`.padStart(3 * unit, '0')}`;
}

export function timeText(ticks: bigint, unit: number): string {
  if (ticks < 0n) return `-${timeText(-ticks, unit)}`;
  const seconds = Number(ticks / TICKS_PER_SECOND[unit]);
  const clock = `${twoDigits(Math.floor(seconds / 3600))}:${twoDigits(Math.floor(seconds / 60) % 60)}:${twoDigits(seconds % 60)}`;
  return clock + fractionText(ticks, unit);
}

export function timestampText(ticks: bigint, unit: number): string {
  const ticksPerDay = TICKS_PER_SECOND[unit] * SECONDS_PER_DAY;
  const withinDay = ((ticks % ticksPerDay) + ticksPerDay) % ticksPerDay;
  return `${dateText(Number((ticks - withinDay) / ticksPerDay))}T${timeText(withinDay, unit)}`;
}

/**
 * Returns a function that writes the same text as `timestampText`, followed by `zone`, but faster. Consecutive
 * timestamps usually fall in the same minute, so the text up to the seconds is cached.
 */
export function timestampWriter(unit: number, zone: string): (ticks: bigint, out: ByteWriter) => void {
  const perSecond = Number(TICKS_PER_SECOND[unit]);
  const perMinute = 60n * TICKS_PER_SECOND[unit];
  let [start, end] = [0n, 0n];
  const minute = new ByteWriter();
  return (ticks, out) => {
    if (ticks < start || ticks >= end) {
      start = ticks - (((ticks % perMinute) + perMinute) % perMinute);
      end = start + perMinute;
      minute.length = 0;
      minute.text(timestampText(start / TICKS_PER_SECOND[unit], 0));
    }
    const inMinute = Number(ticks - start);
    const seconds = Math.floor(inMinute / perSecond);
    out.copy(minute.bytes, 0, minute.length - 2);
    out.digits(seconds, 2);
    if (unit > 0) {
      out.byte(DOT);
      out.digits(inMinute - seconds * perSecond, 3 * unit);
    }
    if (zone) out.text(zone);
  };
}

/** Formats an Arrow Date64. The value should be a whole number of days; if it is not, the time of day is shown too. */
export function date64Text(milliseconds: bigint): string {
  return timestampText(milliseconds, MILLISECONDS).replace('T00:00:00.000', '');
}

function part(count: bigint | number, letter: string): string {
  return Number(count) === 0 ? '' : `${count}${letter}`;
}

/** Formats the time part of an ISO 8601 duration, such as `1H2M3.5S`, or `-1H-2M` if negative. Zero gives `''`. */
function clockParts(ticks: bigint, unit: number): string {
  const perSecond = TICKS_PER_SECOND[unit];
  const withinMinute = (ticks < 0n ? -ticks : ticks) % (60n * perSecond);
  const seconds = `${withinMinute / perSecond}${fractionText(withinMinute, unit).replace(/\.?0+$/, '')}S`;
  const minutes = ticks / (60n * perSecond);
  return (
    part(minutes / 60n, 'H') + part(minutes % 60n, 'M') + (withinMinute === 0n ? '' : (ticks < 0n ? '-' : '') + seconds)
  );
}

export function durationText(ticks: bigint, unit: number): string {
  return ticks < 0n ? `-${durationText(-ticks, unit)}` : `PT${clockParts(ticks, unit) || '0S'}`;
}

/** Formats an interval as an ISO 8601 duration. Months, days and ticks are independent, and each has its own sign. */
export function intervalText(months: number, days: number, ticks: bigint, unit: number): string {
  const calendar = part(Math.trunc(months / 12), 'Y') + part(months % 12, 'M') + part(days, 'D');
  const clock = clockParts(ticks, unit);
  return calendar || clock ? `P${calendar}${clock && `T${clock}`}` : 'PT0S';
}
