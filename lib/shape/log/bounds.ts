// Parses the values of `--since` and `--until`.

import { Failure } from '../../base/failure.js';
import { LEVEL_NAMES, NO_SEVERITY, severityOfWord } from '../../value/levels.js';
import { readDuration, readTimeOfDay } from '../../value/number/amounts.js';
import { comparePlain } from '../../value/number/exact.js';
import { inLocalZone, readEpoch } from '../../value/time/epoch.js';
import { readInstant } from '../../value/time/instants.js';
import type { LogOptions } from './log-options.js';

const DAYS_AGO: Readonly<Record<string, number>> = { today: 0, yesterday: 1 };

/**
 * Returns a bound as plain seconds from 1970. It may be a date or time (local unless it has a zone), `today`, `yesterday`
 * or a time of day on either, an age such as `10m`, or a count from 1970.
 */
export function parseBound(given: string | Date, now = new Date()): string {
  if (given instanceof Date) return `${given.getTime() / 1000}`;
  const text = given.trim();
  const [, day = 'today', clock] = /^(?:(today|yesterday)\b ?)?(.*)$/is.exec(text) as RegExpExecArray;
  const seconds = text !== '' && clock === '' ? '0' : readTimeOfDay(clock);
  if (seconds !== undefined) {
    const date = now.getDate() - DAYS_AGO[day.toLowerCase()];
    return `${new Date(now.getFullYear(), now.getMonth(), date, 0, 0, 0, 1000 * Number(seconds)).getTime() / 1000}`;
  }
  const age = text === 'now' ? '0' : readDuration(text.replace(/^-/, ''));
  if (age !== undefined) return `${Math.round(now.getTime() - 1000 * Number(age)) / 1000}`;
  const epoch = readEpoch(text.replace(/^@/, ''));
  if (epoch) return epoch;
  const instant = readInstant(text.replace(/^\d{4}$/, '$&-01').replace(/^\d{4}-\d\d$/, '$&-01'));
  if (instant) return inLocalZone(instant);
  throw new Failure(
    'expected a date or time such as 2031-03-04 or "2031-03-04 09:00", today, yesterday, or an age such as 10m',
  );
}

/** Returns the severity for `--level`. */
export function parseLevel(name: string): number {
  const severity = severityOfWord(name);
  if (severity === NO_SEVERITY) throw new Failure(`expected one of ${LEVEL_NAMES.join(', ')}`);
  return severity;
}

export type LogBounds = Pick<LogOptions, 'level' | 'since' | 'until'>;

/** Returns the bounds that keep the rows which both `a` and `b` keep. */
export function narrowest<Bounds extends LogBounds>(a: Bounds, b: Bounds): Pick<Bounds, keyof LogBounds> {
  const isLater = (one?: string | Date, other?: string | Date): boolean =>
    one !== undefined && other !== undefined && comparePlain(parseBound(one), parseBound(other)) > 0;
  const isHigher = a.level !== undefined && b.level !== undefined && parseLevel(a.level) > parseLevel(b.level);
  return {
    level: isHigher ? a.level : (b.level ?? a.level),
    since: isLater(a.since, b.since) ? a.since : (b.since ?? a.since),
    until: isLater(b.until, a.until) ? a.until : (b.until ?? a.until),
  };
}
