// Parses the common form of ISO 8601 timestamp, such as `2024-05-01T12:30:00.25Z`, for the years 1971 to 2099 and with
// up to microsecond precision. The fallback is lib/value/time/instants.ts.
import { COLON, DOT, MINUS, PLUS, SPACE, ZERO } from '../../../base/ascii';
import { KIND_MASK, TEXT } from '../../constants/tags';
import { byteAt, intAt, isDigit } from '../vector';

const UPPER_T = 0x54;
const UPPER_Z = 0x5a;
/** The length of `2024-05-01T12:30:00`. */
const DATE_TIME_LENGTH = 19;
/** The length of `+02:00`. */
const ZONE_LENGTH = 6;
const MAX_FRACTION_DIGITS = 6;
/** The number of days from 1 March of the year 0 to 1 January 1970. */
const DAYS_BEFORE_EPOCH = 719468;

/**
 * Parses two digits. If they are not both digits, returns 10000, which is out of range for every part of a timestamp.
 */
function twoDigitsAt(at: i32): i32 {
  return isDigit(byteAt(at)) && isDigit(byteAt(at + 1)) ? 10 * byteAt(at) + byteAt(at + 1) - 11 * ZERO : 10000;
}

/** Returns the days since 1 January 1970. The formula starts each year in March, so that the leap day comes last. */
function daysSinceEpoch(year: i32, month: i32, day: i32): i32 {
  const years = month > 2 ? year : year - 1;
  const months = month > 2 ? month - 3 : month + 9;
  return 365 * years + years / 4 - years / 100 + years / 400 + (153 * months + 2) / 5 + day - 1 - DAYS_BEFORE_EPOCH;
}

/** Parses a time zone (empty, `Z` or like `+02:00`). Returns its seconds ahead of UTC, or NaN for any other text. */
function zoneOffsetOf(start: i32, end: i32): f64 {
  if (start === end || (start + 1 === end && byteAt(start) === UPPER_Z)) return 0;
  const sign = byteAt(start) === PLUS ? 1 : byteAt(start) === MINUS ? -1 : 0;
  const hours = twoDigitsAt(start + 1);
  const minutes = twoDigitsAt(start + 4);
  const isZone = start + ZONE_LENGTH === end && sign !== 0 && byteAt(start + 3) === COLON && hours < 24 && minutes < 60;
  return isZone ? <f64>(sign * 60 * (60 * hours + minutes)) : f64.NaN;
}

/** Returns a timestamp as seconds since 1970, or NaN if the text is not in the supported form. */
export function instantOf(start: i32, end: i32): f64 {
  const isDate = end - start >= DATE_TIME_LENGTH && byteAt(start + 4) === MINUS && byteAt(start + 7) === MINUS;
  const hasSeparator = byteAt(start + 10) === UPPER_T || byteAt(start + 10) === SPACE;
  if (!isDate || !hasSeparator || byteAt(start + 13) !== COLON || byteAt(start + 16) !== COLON) return f64.NaN;
  const year = 100 * twoDigitsAt(start) + twoDigitsAt(start + 2);
  const month = twoDigitsAt(start + 5);
  const day = twoDigitsAt(start + 8);
  const hours = twoDigitsAt(start + 11);
  const minutes = twoDigitsAt(start + 14);
  const seconds = twoDigitsAt(start + 17);
  if (year < 1971 || year > 2099 || month < 1 || month > 12 || day < 1) return f64.NaN;
  const days = daysSinceEpoch(year, month, day);
  if ((day > 28 && days >= daysSinceEpoch(year, month + 1, 1)) || hours > 23 || minutes > 59 || seconds > 59)
    return f64.NaN;

  let at = start + DATE_TIME_LENGTH;
  let fraction = 0;
  let scale = 1;
  if (at + 1 < end && byteAt(at) === DOT && isDigit(byteAt(at + 1))) {
    for (const last = min(end, ++at + MAX_FRACTION_DIGITS); at < last && isDigit(byteAt(at)); at++, scale *= 10)
      fraction = 10 * fraction + byteAt(at) - ZERO;
  }
  const whole = 86400 * <f64>days + <f64>(3600 * hours + 60 * minutes + seconds) - zoneOffsetOf(at, end);
  return (whole * scale + fraction) / scale;
}

/** Writes each row's time in seconds, or NaN unless it is text in the supported form and has a zone: if `onlyUtc`, `Z`. */
export function parseZonedTimes(text: i32, spans: i32, tags: i32, rows: i32, onlyUtc: bool, seconds: i32): void {
  for (let row = 0; row < rows; row++) {
    const start = text + intAt(spans, 2 * row);
    const end = text + intAt(spans, 2 * row + 1);
    const isLong = (byteAt(tags + row) & KIND_MASK) === TEXT && end - start > DATE_TIME_LENGTH;
    const hasZone = isLong && (byteAt(end - 1) === UPPER_Z || (!onlyUtc && byteAt(end - 3) === COLON));
    store<f64>(seconds + 8 * row, hasZone ? instantOf(start, end) : f64.NaN);
  }
}
