// Guesses the meaning of a text column (number, size, duration, time and so on) from a sample of its values. This file
// picks the kind of value; guess-numbers.ts and guess-times.ts work out how it is written.

import { readBoolean, readDuration, readNumber, readSize, readThousandths, readTimeOfDay } from '../number/amounts.js';
import { plainNumeral } from '../number/numbers.js';
import { readMultiplied, splitMeasurement } from '../number/units.js';
import { guessDuration, guessMeasures, guessNumber, guessSize, guessThousandths } from './guess-numbers.js';
import { guessTime, guessTimeOfDay, isDate } from './guess-times.js';
import { MEANINGS } from './meaning.js';
import { type ColumnSample, type Guess, PLAIN_TEXT, withDoubt } from './sample.js';

/**
 * The fraction of the values with digits that a meaning must parse in order to be chosen. Words without digits, such as
 * `unlimited`, are not counted against it.
 */
const MIN_FIT_FRACTION = 0.75;
const VERSION_NAME = /version|release|(?:^|[\W_])(?:ver|rev|semver)$/i;
const VERSION = /^v?\d+(?:\.\d+)+(?:[-+.~]?[a-z][\w.+~-]*|-\d[\w.+~-]*)?$/i;

/**
 * Recognises a column of version numbers, such as `1.2.3`. Returns undefined if the values do not look like versions.
 */
function guessVersions({ name, values, areQuoted }: ColumnSample): Guess | undefined {
  const dotted = values.filter((value) => VERSION.test(value) && !/e[-+]?\d+$/i.test(value));
  const areAlike =
    dotted.length > 0 &&
    2 * values.filter((value) => VERSION.test(value) || /^\d+$/.test(value)).length > values.length;
  if (!areAlike) return undefined;
  const versions: Guess = { meaning: MEANINGS.text, label: 'text (versions)' };
  const nonNumeric = dotted.filter(
    (value) => (MEANINGS.point.read(value) ?? readSize(value) ?? readDuration(value)) === undefined,
  );
  if (VERSION_NAME.test(name) || nonNumeric.length >= Math.max(1, dotted.length / 10)) return versions;
  // A column with both 3.9 and 3.10 may hold versions, since as a number the second would be written 3.1.
  const majors = new Set(values.flatMap((value) => /^(\d+)\.\d$/.exec(value)?.[1] ?? []));
  const tenth = values.find((value) => /^\d+\.[12]0$/.test(value) && majors.has(value.slice(0, -3)));
  if (!tenth || !values.every((value) => /^\d+(?:\.(?:\d|[1-3]\d))?$/.test(value))) return undefined;
  const cause = `${tenth} could be a version or a number, and is read as a ${areQuoted ? 'version' : 'number'}`;
  return areQuoted
    ? withDoubt(versions, { topic: 'spelling', cause, type: 'number' })
    : withDoubt({ meaning: MEANINGS.point, label: 'number' }, { topic: 'spelling', cause, type: 'text' });
}

/** Returns the number that text starts with: 0.125 for `1/8"`, or 1001 for `1,001-5,000`. NaN if there is none. */
function leadingNumber(text: string): number {
  const [match, whole = '0', above, below] = /^(?:(\d+) )?(\d+)\/(\d+)(?=["″]| ?[a-z]+$)/.exec(text) ?? [];
  if (match) return Number(whole) + Number(above) / Number(below);
  return Number(plainNumeral(/^[$€£]?(-?\d(?:[\d.,]*\d)?)/.exec(text)?.[1] ?? ''));
}

/**
 * Guesses ordinary text. Text sorts each run of digits as an integer, which is wrong for values that start with a
 * fraction, a decimal, a sign or a thousands separator. Such a column gets a doubt if that changes its order.
 */
function guessText({ values }: ColumnSample): Guess {
  const parts = values
    .map((text) => ({ text, number: leadingNumber(text), runs: text.match(/\d+/g)?.map(Number) ?? [] }))
    .filter(({ number }) => !Number.isNaN(number))
    .sort((a, b) => a.runs[0] - b.runs[0] || (a.runs[1] ?? -1) - (b.runs[1] ?? -1));
  const at = parts.findIndex(({ number }, index) => number > parts[index + 1]?.number);
  if (at < 0 || parts.length < MIN_FIT_FRACTION * values.length) return PLAIN_TEXT;
  const cause = `the values are sorted as text, so that ${parts[at].text} comes before ${parts[at + 1].text}`;
  return withDoubt(PLAIN_TEXT, { topic: 'order', cause, type: 'text', onlyIf: 'sorted' });
}

/**
 * Each candidate is a test of one value, and a function that makes the guess. The candidate that accepts the most
 * values wins, and a tie goes to the earlier one.
 */
const CANDIDATES: [fits: (value: string, sample: ColumnSample) => unknown, guess: (sample: ColumnSample) => Guess][] = [
  [(value) => readNumber(value) ?? (!readSize(value) && readMultiplied(value)), guessNumber],
  [(value) => /^(?:[01]\d|2[0-3]):|[ap]\.?m\.?$/i.test(value) && readTimeOfDay(value), guessTimeOfDay],
  [readDuration, guessDuration],
  [(value) => readNumber(value) ?? readThousandths(value), guessThousandths],
  [(value) => readNumber(value) ?? readSize(value), guessSize],
  [(value) => readNumber(value) ?? readMultiplied(value), guessNumber],
  [isDate, guessTime],
  [(value) => readNumber(value) ?? splitMeasurement(value), guessMeasures],
];

function guessBoolean({ values, numbers }: ColumnSample): Guess | undefined {
  const booleans = values.map(readBoolean);
  // A single letter on its own, such as `F`, could be a grade or a sex. So require a whole word, or both truth values.
  const isConclusive = values.some((value) => value.trim().length > 1) || new Set(booleans).size > 1;
  const areAlike =
    new Set(values.map((value) => ('tf'.includes(value.trim()[0].toLowerCase()) && value.trim().length === 1 ? 0 : 1)))
      .size === 1;
  const fits = numbers === 0 && isConclusive && areAlike && !booleans.includes(undefined);
  return fits ? { meaning: MEANINGS.boolean, label: 'boolean', isBare: true } : undefined;
}

export function guessMeaning(sample: ColumnSample): Guess {
  const { values, numbers, weigh } = sample;
  const withDigits = values.filter(hasDigit);
  if (withDigits.length === 0)
    return numbers > 0 ? guessNumber(sample) : (values.length > 0 && guessBoolean(sample)) || PLAIN_TEXT;
  const numeric = weigh(withDigits) + numbers;
  if (3 * numeric < weigh(values)) return PLAIN_TEXT;
  let best: (typeof CANDIDATES)[number] | undefined;
  let leastMisfit = (1 - MIN_FIT_FRACTION) * numeric + 1e-9;
  for (const candidate of CANDIDATES) {
    let misfit = 0;
    for (let at = 0; at < withDigits.length && misfit < leastMisfit; at++)
      if (!candidate[0](withDigits[at], sample)) misfit += weigh([withDigits[at]]);
    if (misfit < leastMisfit) [best, leastMisfit] = [candidate, misfit];
  }
  const guess = best?.[1](sample) ?? PLAIN_TEXT;
  const { meaning } = guess;
  const mayBeVersions = numbers === 0 && (!meaning || meaning.name === 'number' || VERSION_NAME.test(sample.name));
  const versions = mayBeVersions && meaning?.scale !== 'time' && guessVersions(sample);
  if (versions || !meaning) return versions || guessText(sample);
  const misfit = leastMisfit > 0 ? withDigits.find((value) => !best?.[0](value, sample)) : undefined;
  return { ...guess, misfit };
}

export function hasDigit(text: string): boolean {
  return /[\d０-９]/.test(text);
}
