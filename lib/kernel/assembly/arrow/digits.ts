// Writes numbers and times as text. The fallbacks are lib/read/arrow/number-text.ts and lib/value/time/time-text.ts.
// Each function returns the address after its text, or `DECLINED`, and may overwrite eight bytes beyond that.
import { COLON, DOT, MINUS, ZERO } from '../../../base/ascii';
import { byteAt, DECLINED, powerOfTen } from '../vector';

const EIGHT_DIGITS: u64 = 100_000_000;
const ZEROS: u64 = ((<u64>0x30303030) << 32) | 0x30303030;
const UPPER_T = 0x54;
const SECONDS_PER_DAY = 86400;
/** The days from 1 January 1970 back to 1 March of the year 0, and on to the end of the year 9999. */
const DAYS_BEFORE_EPOCH = 719468;
const LAST_DAY = 2932896;
/** JavaScript writes a smaller number with an exponent. */
const MIN_PLAIN_NUMBER = 1e-6;
/** Different decimals with fewer digits than this has always convert to different doubles. */
const MAX_EXACT_DIGITS = 1e15;
const MAX_FLOAT32_PLACES = 12;

/** Returns the eight digits of a number below 100,000,000, one to a byte, by halving it into fours, pairs and ones. */
function digitsOf(value: u32): u64 {
  const fours = <u64>(value / 10000) | ((<u64>(value % 10000)) << 32);
  const hundreds = ((fours * 10486) >> 20) & (((<u64>0x7f) << 32) | 0x7f);
  const pairs = hundreds | ((fours - 100 * hundreds) << 16);
  const tens = ((pairs * 103) >> 10) & (((<u64>0x000f000f) << 32) | 0x000f000f);
  return tens | ((pairs - 10 * tens) << 8);
}

/** Writes a number below 100,000,000, padded with zeros to `width` digits, which must be from 1 to 8. */
function writeShort(value: u32, width: i32, to: i32): i32 {
  const digits = digitsOf(value);
  const skipped = min(<i32>ctz(digits) >> 3, 8 - width);
  store<u64>(to, (digits | ZEROS) >> (8 * skipped));
  return to + 8 - skipped;
}

/** Writes a number, padded with zeros to `width` digits. */
export function writeUnsigned(value: u64, width: i32, to: i32): i32 {
  if (value < EIGHT_DIGITS && width <= 8) return writeShort(<u32>value, width, to);
  return writeShort(<u32>(value % EIGHT_DIGITS), 8, writeUnsigned(value / EIGHT_DIGITS, max(1, width - 8), to));
}

/** Writes `units` divided by ten to the power of `places`, which must be at most 16, with that many decimal places. */
export function writeDecimal(units: i64, places: i32, target: i32): i32 {
  store<u8>(target, MINUS);
  const end = writeUnsigned(<u64>abs(units), places + 1, target + <i32>(units < 0));
  if (places === 0) return end;
  v128.store(end - places + 1, v128.load(end - places));
  store<u8>(end - places, DOT);
  return end + 1;
}

function writeTrimmed(units: f64, places: i32, to: i32): i32 {
  let end = writeDecimal(<i64>units, places, to);
  if (places === 0) return end;
  while (byteAt(end - 1) === ZERO) end--;
  return end - <i32>(byteAt(end - 1) === DOT);
}

/** The decimal places that sufficed for the last double. Those of one column tend to need the same. */
let usualPlaces = 0;

/** Writes a double if a decimal of at most 15 digits converts to it, since that is then its shortest text. */
export function writeFloat64(value: f64, to: i32): i32 {
  if (reinterpret<u64>(value) === 0) return writeShort(0, 1, to);
  if (!(abs(value) >= MIN_PLAIN_NUMBER)) return DECLINED;
  let places = abs(value) * powerOfTen(usualPlaces) < MAX_EXACT_DIGITS ? usualPlaces : 0;
  for (; places <= 15; places++) {
    const units = nearest(value * powerOfTen(places));
    if (abs(units) >= MAX_EXACT_DIGITS) break;
    if (units / powerOfTen(places) !== value) continue;
    usualPlaces = min(places, 6);
    return writeTrimmed(units, places, to);
  }
  return DECLINED;
}

/** Writes a float32 of everyday size, rounded to the fewest places that convert back to it. */
export function writeFloat32(value: f32, to: i32): i32 {
  if (reinterpret<u32>(value) === 0) return writeShort(0, 1, to);
  const magnitude = <f64>abs(value);
  if (!(magnitude >= 10 * MIN_PLAIN_NUMBER && magnitude < 1e6)) return DECLINED;
  for (let places = 0; places <= MAX_FLOAT32_PLACES; places++) {
    const units = Math.round(magnitude * powerOfTen(places));
    if (<f32>(units / powerOfTen(places)) === abs(value)) return writeTrimmed(copysign(units, <f64>value), places, to);
  }
  return DECLINED;
}

/** Writes a day counted from 1970, as `2031-03-04`. The formula starts each year in March, so that a leap day comes last. */
export function writeDate(day: i64, to: i32): i32 {
  if (day < -DAYS_BEFORE_EPOCH || day > LAST_DAY) return DECLINED;
  const days = <u32>(day + DAYS_BEFORE_EPOCH);
  const inCycle = days % 146097;
  const years = (inCycle - inCycle / 1460 + inCycle / 36524 - inCycle / 146096) / 365;
  const inYear = inCycle - (365 * years + years / 4 - years / 100);
  const months = (5 * inYear + 2) / 153;
  const year = 400 * (days / 146097) + years + <u32>(months >= 10);
  const month = months < 10 ? months + 3 : months - 9;
  const digits = digitsOf(10000 * year + 100 * month + inYear - (153 * months + 2) / 5 + 1) | ZEROS;
  store<u32>(to, <u32>digits);
  store<u32>(to + 4, MINUS | ((<u32>((digits >> 32) & 0xffff)) << 8) | (MINUS << 24));
  store<u16>(to + 8, <u16>(digits >> 48));
  return to + 10;
}

/** Writes a time counted from 1970, with 0, 3, 6 or 9 decimal places in its seconds. */
export function writeTimestamp(ticks: i64, places: i32, target: i32): i32 {
  const perSecond = <i64>powerOfTen(places);
  let fraction = ticks % perSecond;
  const seconds = ticks / perSecond - <i64>(fraction < 0);
  if (fraction < 0) fraction += perSecond;
  const day = seconds / SECONDS_PER_DAY - <i64>(seconds % SECONDS_PER_DAY < 0);
  const to = writeDate(day, target);
  if (to === DECLINED) return DECLINED;
  const inDay = <u32>(seconds - SECONDS_PER_DAY * day);
  // Zeros stand in for the colons, as in 09030005 for 09:30:05.
  const clock = digitsOf(1_000_000 * (inDay / 3600) + 1000 * ((inDay / 60) % 60) + (inDay % 60)) | ZEROS;
  store<u8>(to, UPPER_T);
  store<u64>(to + 1, clock | ((<u64>COLON) << 16) | ((<u64>COLON) << 40));
  store<u8>(to + 9, DOT);
  return places > 0 ? writeUnsigned(<u64>fraction, places, to + 10) : to + 9;
}
