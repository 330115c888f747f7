// Parses numbers, money, sizes, durations and booleans as people write them. Each `read…` function returns the value as
// plain decimal text, such as `1234.5`, or undefined if the text is not of that form.
import { lazy } from '../../base/lazy.js';
import { Exact } from './exact.js';
import { plainNumeral } from './numbers.js';

const CURRENCY = String.raw`(?:[A-Z]{0,2}[$€£¥₹₩₽₺₪₫฿₴₦₱¢]|USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|INR|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|KRW|RUB|ZAR|HKD|SGD|kr\.?|Rs\.?|Rp|zł|Kč|円|元)`;
/**
 * Matches a number with an optional sign and unit, such as `-$1,200` or `5%`. The groups are: a sign, a leading
 * currency, a sign after that currency, the digits, a trailing currency or `%`, and a trailing minus.
 */
const AMOUNT_PATTERN = lazy(
  () =>
    new RegExp(
      String.raw`^~?([-+]?) ?(${CURRENCY} ?)?([-+]?)([\d.,][\d.,' ]*?(?:[eE][-+]?\d+)?)(?: ?(${CURRENCY}|%))?(-?)$`,
    ),
);
/** Matches a trailing remark or footnote mark, such as ` (est.)`, `[1]` or `*`. */
export const REMARK = /(?<=[^\s(])(?: *\([^()]*\)| *\[[^[\]]*\]| ?[*†]+)$/;
/** Matches Indian digit grouping, such as `12,34,567`. */
const LAKHS = /^\d\d?(?:,\d\d)+,\d{3}(?:\.\d+)?$/;
const MAX_AMOUNT_CHARS = 400;

export interface AmountParts {
  /** The digits as written, including any thousands separators and decimal mark. */
  numeral: string;
  isNegative: boolean;
  /** The currency symbol or code, or `%`. */
  unit?: string;
}

/** Trims text, and converts full-width characters and typographic spaces, minus signs and apostrophes to ASCII. */
export function asAscii(text: string): string {
  const trimmed = text.trim();
  return /^[ -~]*$/.test(trimmed)
    ? trimmed
    : trimmed
        .replace(/[\uff01-\uffe6\u00a0\u2009\u202f]/g, (form) => form.normalize('NFKC'))
        .replace(/[−–]/g, '-')
        .replaceAll('’', "'");
}

/**
 * Splits text such as `-$1,200` or `5%` into its digits, sign and unit, or returns undefined if it is no such amount.
 * Parentheses around the number mean negative, as in accounting.
 */
export function splitAmount(written: string): AmountParts | undefined {
  if (written.length > MAX_AMOUNT_CHARS) return undefined;
  const text = asAscii(written).replace(REMARK, '');
  const bracketed = /^([^\d(]*)\((.*)\)$/.exec(text);
  const [match, sign, before, signAfter, numeral, after, minus] =
    AMOUNT_PATTERN().exec(bracketed ? bracketed[1] + bracketed[2] : text) ?? [];
  const signs = match && [sign, signAfter, minus, bracketed && '-'].filter(Boolean);
  if (!signs || signs.length > 1 || (before && after)) return undefined;
  return {
    numeral: LAKHS.test(numeral) ? numeral.replaceAll(',', '') : numeral,
    isNegative: signs[0] === '-',
    unit: before?.trim() ?? after,
  };
}

/**
 * Parses a number, ignoring any currency or `%`. An ambiguous `1,234` is 1.234 if `decimalComma` is true, else 1234.
 */
export function readNumber(text: string, decimalComma = false): string | undefined {
  const parts = splitAmount(text);
  const plain = parts && plainNumeral(parts.numeral, decimalComma);
  return plain && (parts.isNegative ? `-${plain}` : plain);
}

/** Parses `inf`, `-Infinity` or `∞`, as R, pandas and others write them, to `Infinity` or `-Infinity`. */
export function readInfinity(text: string): string | undefined {
  const [match, sign] = /^([-+−]?)(?:inf|infinity|∞)$/i.exec(text.trim()) ?? [];
  return match && (sign === '' || sign === '+' ? 'Infinity' : '-Infinity');
}

export function scaledBy(plain: string | undefined, factor: Exact): string | undefined {
  return plain && Exact.of(plain)?.times(factor).shortest();
}

/** Parses `250m` as 0.25, as in Kubernetes CPU limits. */
export function readThousandths(text: string): string | undefined {
  return /^\d+m$/.test(text) ? scaledBy(text.slice(0, -1), new Exact(1n, 3)) : undefined;
}

const SIZE = /^([-+]?[\d.,]+) ?(?:([kKmMgGtTpPE])(i?)([bB]?)|Bi?|[bB]ytes?)(?:\/s)?$/;

/** Parses a size into bytes. `K` and `KiB` are 1024, as in `du` and `ls`; `kB` and `KB` are 1000. */
export function readSize(text: string): string | undefined {
  const [match, numeral, prefix = '', binary, bytes] = SIZE.exec(asAscii(text).replace(REMARK, '')) ?? [];
  const power = BigInt(prefix ? 'KMGTPE'.indexOf(prefix.toUpperCase()) + 1 : 0);
  return match && scaledBy(plainNumeral(numeral), new Exact((bytes && !binary ? 1000n : 1024n) ** power));
}

const DAY = 86_400n;
/** The seconds in each unit. A month counts as 30 days and a year as 365, which is accurate enough for sorting ages. */
const SECONDS_IN: [names: RegExp, seconds: Exact][] = [
  [/^(?:ns|nanoseconds?)$/, new Exact(1n, 9)],
  [/^(?:[uµμ]s|microseconds?)$/, new Exact(1n, 6)],
  [/^(?:ms|msecs?|milliseconds?)$/, new Exact(1n, 3)],
  [/^(?:s|secs?|seconds?)$/, new Exact(1n)],
  [/^(?:m|mins?|minutes?)$/, new Exact(60n)],
  [/^(?:h|hrs?|hours?)$/, new Exact(3600n)],
  [/^(?:d|days?)$/, new Exact(DAY)],
  [/^(?:w|wks?|weeks?)$/, new Exact(7n * DAY)],
  [/^(?:mo|mons?|months?)$/, new Exact(30n * DAY)],
  [/^(?:y|yrs?|years?)$/, new Exact(365n * DAY)],
];
const PART = /(\d+(?:[.,]\d+)?) ?([a-zµμ]+),? ?(?:and )?/y;
const ISO_DURATION = /^P(?=\d|T\d)([\d.,YMWD]*)(?:T([\d.,HMS]+))?$/;
/** Matches a duration in clock form: `1-02:03:04` (with days), `02:03:04`, or `03:04.5` (minutes and seconds). */
const CLOCK = /^(?:(?:(\d+)[-.])?(\d+):)?(\d+):([0-5]\d(?:[.,]\d+)?)$/;

/**
 * Rewrites an ISO 8601, clock or spoken duration (`PT1H`, `1:30:00`, `an hour ago`) as counts with units, like `1h30m`.
 */
function inUnits(text: string): string {
  const iso = ISO_DURATION.exec(text);
  if (iso) return (iso[1].replace('M', 'mo') + (iso[2] ?? '')).toLowerCase();
  const spoken = text
    .replace(/^(?:about )?an? /i, '1 ')
    .replace(/^less than a /i, '0 ')
    .replace(/ ago$/, '');
  return spoken.replace(/(?<=^|[a-z],? )[\d:.,-]+$/, (clock) => {
    const [match, days = '0', hours = '0', minutes, seconds] = CLOCK.exec(clock) ?? [];
    return match ? `${days}d${hours}h${minutes}m${seconds}s` : clock;
  });
}

/** Parses a duration into seconds: `250ms`, `2d3h`, `PT1H`, `3 days ago`, `1:02:03`. Only `0` may lack a unit. */
export function readDuration(written: string): string | undefined {
  if (written.length > MAX_AMOUNT_CHARS) return undefined;
  const signed = asAscii(written).replace(REMARK, '');
  if (signed === '0') return signed;
  const text = inUnits(signed.replace(/^~?[-+]?/, ''));
  let total: Exact | undefined;
  for (let at = 0; at < text.length; at = PART.lastIndex) {
    PART.lastIndex = at;
    const [, count, unit] = PART.exec(text) ?? [];
    const seconds = unit && SECONDS_IN.find(([names]) => names.test(unit))?.[1];
    const part = seconds && Exact.of(plainNumeral(count) ?? 'none')?.times(seconds);
    if (!part) return undefined;
    total = total?.plus(part) ?? part;
  }
  return (/^~?-/.test(signed) ? total?.negated() : total)?.shortest();
}

/** Parses a time of day into seconds since midnight: `09:41`, `09:41:03.5`, `9:41 PM`. */
export function readTimeOfDay(text: string): string | undefined {
  const [match, hours, minutes, seconds = '0', fraction, meridiem] =
    /^(\d\d?)(?=:| ?[ap])(?::([0-5]\d))?(?::([0-5]\d)(?:[.,](\d+))?)?(?: ?([ap])\.?m\.?)?$/i.exec(text.trim()) ?? [];
  return match && `${secondsOfDay(hours, minutes, seconds, meridiem)}${fraction ? `.${fraction}` : ''}`;
}

/** Returns the seconds since midnight. `meridiem` is the `a` or `p` of AM or PM, and is absent on a 24-hour clock. */
export function secondsOfDay(hours = '0', minutes = '0', seconds = '0', meridiem?: string): number {
  const hour = meridiem ? (Number(hours) % 12) + (meridiem.toLowerCase() === 'p' ? 12 : 0) : Number(hours);
  return 3600 * hour + 60 * Number(minutes) + Number(seconds);
}

const BOOLEAN_WORDS = new Map([
  ...['true', 'yes', 'on', 't', 'y'].map((word) => [word, '1'] as const),
  ...['false', 'no', 'off', 'f', 'n'].map((word) => [word, '0'] as const),
]);

export function readBoolean(text: string): string | undefined {
  return text.length > 8 ? undefined : BOOLEAN_WORDS.get(text.trim().toLowerCase());
}
