// Guesses how a column of dates or times is written, such as whether the day or the month comes first.

import { readTimeOfDay } from '../number/amounts.js';
import { readInstant } from '../time/instants.js';
import { MEANINGS } from './meaning.js';
import { type ColumnSample, type Doubt, type Guess, withDoubt } from './sample.js';

/**
 * True if dates such as `24-01-15` seem to have the year first. Either end could be the year, and the end that varies
 * less is the likelier.
 */
function looksYearFirst(values: readonly string[]): boolean {
  const parts = values.map((value) => /^(\d\d)[-/](?:0[1-9]|1[0-2])[-/](0[1-9]|[12]\d|3[01])(?!\d)/.exec(value));
  const spread = (at: number): number => {
    const numbers = parts.map((own) => Number(own?.[at]));
    return Math.max(...numbers) - Math.min(...numbers);
  };
  return !parts.includes(null) && spread(1) < spread(2);
}

export function guessTime({ values }: Pick<ColumnSample, 'values'>): Guess {
  const parses = values.map((value) => ({ value, dmy: readInstant(value, 'dmy'), mdy: readInstant(value, 'mdy') }));
  const [days, months] = [parses.filter(({ dmy, mdy }) => dmy && !mdy), parses.filter(({ dmy, mdy }) => mdy && !dmy)];
  const ambiguous = parses.find(({ dmy, mdy }) => dmy && mdy && dmy.plain !== mdy.plain)?.value;
  if (days.length + months.length === 0 && ambiguous === undefined) {
    if (parses.every(({ dmy }) => !dmy) && values.some(readTimeOfDay))
      return { meaning: MEANINGS.timeOfDay, label: 'time of day' };
    const zones = [...new Set(parses.map(({ dmy }) => dmy?.offset ?? 0))];
    const isSummerTime = zones.length === 2 && !zones.includes(0) && Math.abs(zones[0] - zones[1]) === 3600;
    return { meaning: zones.length > 1 && !isSummerTime ? MEANINGS.zonedTime : MEANINGS.time, label: 'time' };
  }
  if (looksYearFirst(values)) {
    const cause = `${values[0]} could have its year first or last, and is read with the year first`;
    const guess = { meaning: MEANINGS.text, label: 'text (dates with the year first)' };
    return withDoubt(guess, { topic: 'spelling', cause, type: 'date-dmy' });
  }
  // Dates written with dots conventionally have the day first.
  const hasDots = /^\d+\./.test(ambiguous ?? '');
  const isDayFirst = days.length === months.length ? hasDots : days.length > months.length;
  const isAmbiguous = days.length + months.length === 0;
  const read = `read with the ${isDayFirst ? 'day' : 'month'} first`;
  const cause = isAmbiguous
    ? `${ambiguous} could have its day or its month first, and is ${read}`
    : `there are both ${days[0]?.value} and ${months[0]?.value}, and dates are ${read}`;
  const hasMixedSpelling = days.length > 0 && months.length > 0;
  const value = hasMixedSpelling ? (isDayFirst ? months : days)[0].value : undefined;
  const doubt: Doubt = {
    topic: isAmbiguous ? 'spelling' : 'mixed',
    cause,
    type: isDayFirst ? 'date-mdy' : 'date-dmy',
    value,
  };
  return {
    meaning: isDayFirst ? MEANINGS.dayFirst : MEANINGS.monthFirst,
    label: `time, with the ${isDayFirst ? 'day' : 'month'} first`,
    doubts: hasMixedSpelling || (isAmbiguous && !hasDots) ? [doubt] : [],
    isAmbiguous,
    hasMixedSpelling,
  };
}

/**
 * True if a value looks like a date. Digits alone, as in `20310102`, are more likely a number. `20.10.17` is more
 * likely a version, unless some value in the column has a part with a leading zero, as `20.01.17` has.
 */
export function isDate(value: string, { values }: ColumnSample): boolean {
  if (/^\d+$/.test(value) || (readInstant(value, 'dmy') ?? readInstant(value, 'mdy')) === undefined) return false;
  return !/^\d\d?\.\d\d?\.\d\d$/.test(value) || values.some((other) => /(?:^|\.)0\d/.test(other));
}

export function guessTimeOfDay({ values }: ColumnSample): Guess {
  const short = values.find((value) => /^\d\d:\d\d$/.test(value));
  const isMixed = short && values.some((value) => /^\d+:\d\d:/.test(value));
  const cause = `${short} could be hours:minutes or minutes:seconds, and is read as hours:minutes`;
  return {
    meaning: MEANINGS.timeOfDay,
    label: 'time of day',
    doubts: isMixed ? [{ topic: 'spelling', cause, type: 'duration' }] : [],
  };
}
