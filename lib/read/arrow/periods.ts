// Formats pandas periods as pandas prints them. A period is stored as an ordinal: a count of its unit since 1970.
import { dateText, timestampText } from '../../value/time/time-text.js';

type PeriodText = (ordinal: bigint) => string;

const WEEKDAYS = ['SUN', 'MON', 'TUE', 'WED', 'THU', 'FRI', 'SAT'];
/** The day number of the first Sunday of 1970. */
const FIRST_SUNDAY = 3;
/** The Arrow time unit of each frequency of a second or less. The capitals are the names from before pandas 2.2. */
const TIME_UNITS: Readonly<Record<string, number>> = { s: 0, S: 0, ms: 1, L: 1, us: 2, U: 2, ns: 3, N: 3 };

/** Divides, rounding down, so that the remainder is never negative. */
function divide(value: bigint, divisor: bigint): [quotient: number, remainder: number] {
  const remainder = ((value % divisor) + divisor) % divisor;
  return [Number((value - remainder) / divisor), Number(remainder)];
}

function withinYear(count: bigint, suffix: (number: number) => string): PeriodText {
  return (ordinal) => {
    const [years, index] = divide(ordinal, count);
    return `${1970 + years}${suffix(index + 1)}`;
  };
}

function weeks(lastWeekday: number): PeriodText {
  return (ordinal) => {
    const last = FIRST_SUNDAY + lastWeekday + 7 * (Number(ordinal) - 1);
    return `${dateText(last - 6)}/${dateText(last)}`;
  };
}

function businessDay(ordinal: bigint): string {
  // 1970 began on a Thursday, three days after a Monday.
  const [week, weekday] = divide(ordinal + 3n, 5n);
  return dateText(7 * week + weekday - 3);
}

const clock = (ticks: bigint, unit: number): string => timestampText(ticks, unit).replace('T', ' ');

/**
 * Returns the formatter for a frequency such as `M`, `Q-MAR` or `15min`, or undefined for an unknown one. A multiple
 * does not change the ordinals, and years and quarters are numbered by their fiscal year.
 */
export function periodFormatter(frequency: string): PeriodText | undefined {
  const [, unit = '', anchor = 'SUN'] = /^\d*([A-Za-z]+)(?:-([A-Z]{3}))?$/.exec(frequency) ?? [];
  switch (unit) {
    case 'A':
    case 'Y':
    case 'YE':
      return withinYear(1n, () => '');
    case 'Q':
    case 'QE':
      return withinYear(4n, (quarter) => `Q${quarter}`);
    case 'M':
    case 'ME':
      return withinYear(12n, (month) => `-${`${month}`.padStart(2, '0')}`);
    case 'W':
      return WEEKDAYS.includes(anchor) ? weeks(WEEKDAYS.indexOf(anchor)) : undefined;
    case 'B':
      return businessDay;
    case 'D':
      return (days) => dateText(Number(days));
    case 'h':
    case 'H':
      return (hours) => clock(hours * 3600n, 0).slice(0, -3);
    case 'min':
    case 'T':
      return (minutes) => clock(minutes * 60n, 0).slice(0, -3);
    default:
      return Object.hasOwn(TIME_UNITS, unit) ? (ticks) => clock(ticks, TIME_UNITS[unit]) : undefined;
  }
}
