// Turns the dates and times that were read from Arrow or Parquet back into ticks. It is the inverse of time-text.ts.

import { type ArrowType, TYPE } from '../../read/arrow/arrays.js';
import { dateText } from '../../value/time/time-text.js';
import type { TimeType } from './types.js';

const SECONDS_PER_DAY = 86_400;

export function timeTypeOf(stored: ArrowType | undefined): TimeType | undefined {
  const unit = stored?.unit ?? 0;
  if (stored?.typeId === TYPE.Date) return { name: 'date' };
  if (stored?.typeId === TYPE.Time) return { name: 'time', unit };
  return stored?.typeId === TYPE.Timestamp ? { name: 'timestamp', unit, timezone: stored.timezone } : undefined;
}

/** Returns a function that gives a date's days since 1970. Consecutive dates are often equal, so it keeps the last. */
function dayParser(): (date: string) => number | undefined {
  let latest = '';
  let days: number | undefined;
  return (date) => {
    if (date !== latest) {
      const parsed = Date.parse(`${date}T00:00:00Z`) / (1000 * SECONDS_PER_DAY);
      days = Number.isInteger(parsed) && dateText(parsed) === date ? parsed : undefined;
      latest = date;
    }
    return days;
  };
}

/** Returns a function that gives the integer that `type` stores for a text, or undefined unless it prints as that text. */
export function tickParser(type: TimeType): (text: string) => number | bigint | undefined {
  const daysOf = dayParser();
  if (type.name === 'date') return daysOf;
  const digits = 3 * type.unit;
  const clock = `([01]\\d|2[0-3]):([0-5]\\d):([0-5]\\d)${digits > 0 ? `\\.(\\d{${digits}})` : ''}`;
  const pattern = new RegExp(type.name === 'time' ? `^()${clock}$` : `^([^T]+)T${clock}${type.timezone ? 'Z' : ''}$`);
  const perSecond = 10n ** BigInt(digits);
  return (text) => {
    const match = pattern.exec(text);
    const days = match?.[1] ? daysOf(match[1]) : 0;
    if (!match || days === undefined) return undefined;
    const seconds = days * SECONDS_PER_DAY + Number(match[2]) * 3600 + Number(match[3]) * 60 + Number(match[4]);
    const ticks = BigInt(seconds) * perSecond + BigInt(match[5] ?? 0);
    return ticks === BigInt.asIntN(64, ticks) ? ticks : undefined;
  };
}
