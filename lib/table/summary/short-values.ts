// Shortens the values of a summary for a narrow terminal. Only text is cut. A number is rounded where its size is what
// matters, and any other value goes on in a further line.
import { cut } from '../../text/cut.js';
import { displayWidth } from '../../text/width.js';
import { wrap } from '../../text/wrap.js';
import { isoText, readEpoch } from '../../value/time/epoch.js';
import { wordsOfLabel, wrappedHeader } from '../fit/headers.js';

const PREFIXES = ['', 'k', 'M', 'G', 'T', 'P', 'E'];
const MIN_ABBREVIATED = 1e6;
const PLAIN_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d+)?$/i;
const TIME_NAME = /^(?:time|timestamp|ts|date|datetime|epoch|at|created|updated|modified|generated|expires)$/i;
const LABEL_NAME = /^(?:id|key|code|zip|phone|number|no|serial|isbn|ean|account|version)$/i;
const ISO_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d(?::\d\d)?)(\.\d+)? ?(.*)$/;
/** Counts from 1970 are taken for times only between these seconds, in 1990 and 2100. */
const EPOCH_SECONDS = { min: 631_152_000, max: 4_102_444_800 };

/** Writes a number of a million or more with three digits and an SI prefix, as in `760M`. */
export function abbreviated(text: string): string {
  const size = Math.abs(Number(text));
  if (!PLAIN_NUMBER.test(text) || size < MIN_ABBREVIATED || size === Infinity) return text;
  const [digits, exponent] = Number(text).toExponential(2).split('e').map(Number);
  const prefix = PREFIXES[Math.floor(exponent / 3)];
  return prefix ? `${Number(`${digits}e${exponent % 3}`)}${prefix}` : `${digits}e${exponent}`;
}

/** Rounds off decimals that do not fit, and marks the result with `~`. */
function rounded(text: string, width: number): string {
  const number = Number(text);
  if (text.length <= width || !PLAIN_NUMBER.test(text) || !/[.e]/i.test(text) || !(number && Number.isFinite(number)))
    return text;
  for (let digits = Math.min(width, 15); digits > 1; digits--) {
    const near = Number(number.toPrecision(digits));
    const short = `~${Math.abs(near) < 1e-3 ? near.toExponential() : near}`;
    if (short.length <= width) return short;
  }
  return text;
}

/** Puts the date, the clock and, if need be, the zone of an ISO time on lines of their own. Other values are wrapped. */
function folded(text: string, width: number): string {
  const [, date, clock, fraction = '', zone] = ISO_TIME.exec(text) ?? [];
  if (!date || text.length <= width) return wrap(text, width).join('\n');
  const exact = clock + fraction.replace(/\.?0*$/, '');
  const time = exact.length <= width ? exact : `${clock}…`;
  return wrap([date, (time + zone).length <= width ? time + zone : `${time}\n${zone}`].join('\n'), width).join('\n');
}

/**
 * Returns a column's minimum and maximum in their short forms, whatever the width. `words` are those of its name.
 * Numbers that lie close together, as serial numbers and dates such as 20310304 do, keep all their digits.
 */
export function shortRange(range: readonly string[], words: readonly string[]): readonly string[] {
  if (words.some((word) => TIME_NAME.test(word))) {
    const seconds = range.map((text) => readEpoch(text) ?? '');
    const areTimes = seconds.every((plain) => Number(plain) >= EPOCH_SECONDS.min && Number(plain) < EPOCH_SECONDS.max);
    return areTimes ? seconds.map(isoText) : range;
  }
  const [min, max] = range.map(Number);
  const isWide = Math.abs(max - min) >= Math.max(Math.abs(min), Math.abs(max)) / 2;
  return isWide && !LABEL_NAME.test(words.at(-1) ?? '') ? range.map(abbreviated) : range;
}

/** Fits a minimum and a maximum into `widths`. Numbers that differ are never rounded to look the same. */
export function fittedRange(range: readonly string[], widths: readonly number[], isText: boolean): string[] {
  const near = range.map((text, at) => rounded(text, widths[at]));
  const [min, max] = near.map((text) => Number(text.replace('~', '')));
  return (min === max && range[0] !== range[1] ? range : near).map((text, at) =>
    isText && !PLAIN_NUMBER.test(text) ? cut(text, widths[at]) : folded(text, widths[at]),
  );
}

/** Returns the ways to show a name in `width` cells, the best first. The last loses nothing. */
function shortNames(name: string, width: number): string[] {
  if (displayWidth(name) <= width) return [name];
  const tails = [...name.matchAll(/\.(?=\p{L}\S*$)/gu)].map(({ index }) => `…${name.slice(index + 1)}`);
  const byWords = wordsOfLabel(name).length > 1 ? wrappedHeader(name, width) : cut(name, width);
  return [tails.find((tail) => displayWidth(tail) <= width) ?? byWords, byWords, wrap(name, width).join('\n')];
}

/** Fits the names of columns into `width`, so that they can still be told apart. A path loses its first steps. */
export function fittedNames(names: readonly string[], width: number): string[] {
  const choices = names.map((name) => shortNames(name, width));
  const counts = new Map<string, number>();
  for (const text of choices.flatMap((own) => [...new Set(own)])) counts.set(text, (counts.get(text) ?? 0) + 1);
  return choices.map((own) => own.find((text) => counts.get(text) === 1) ?? own[own.length - 1]);
}
