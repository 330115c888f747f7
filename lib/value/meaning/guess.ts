// Guesses the meaning of a text column (number, size, duration, time and so on) from a sample of its values.

import {
  readBoolean,
  readDuration,
  readLargeMoney,
  readNumber,
  readSize,
  readThousandths,
  readTimeOfDay,
  splitAmount,
  splitMeasurement,
} from '../number/amounts.js';
import { plainNumeral, readsAsNumeral } from '../number/numbers.js';
import { readInstant } from '../time/instants.js';
import { MEANINGS, type Meaning, type TypeName } from './meaning.js';

export interface Guess {
  /** Undefined for ordinary text. */
  meaning?: Meaning;
  /** A short description for the user, such as `money` or `time of day`. */
  label: string;
  /** Set if the values are ambiguous. `cause` explains why, and `type` is the `--type` that selects the alternative. */
  doubt?: { cause: string; type: TypeName };
  /** An example of a value that contains digits but does not parse under the meaning. */
  misfit?: string;
  /**
   * Set while more values could change the guess. It matches those that could, such as `13/01/2031` for a date order.
   */
  settledBy?: RegExp;
  /** True if every value can be written as an unquoted JSON number or boolean without losing anything. */
  isBare?: boolean;
}

/** The sample of one column that a guess is made from. */
export interface ColumnSample {
  name: string;
  /** The distinct text values, without placeholders such as `N/A`. */
  values: readonly string[];
  /** The number of cells that are real numbers rather than text. */
  numbers: number;
  /** True if the values are strings in a format that also has real numbers, such as JSON. */
  areQuoted: boolean;
  /** True if the CSV reader marked some cell as having a decimal comma, for example because the delimiter is `;`. */
  hintsComma: boolean;
}

const PLAIN_TEXT: Guess = { label: 'text' };
/**
 * The fraction of the values with digits that a meaning must parse in order to be chosen. Words without digits, such as
 * `unlimited`, are not counted against it.
 */
const MIN_FIT_FRACTION = 0.75;
/**
 * If there are at least this many values, and all look like `1.250`, the dot is a decimal point beyond doubt. Also the
 * number of values that `isDate` searches for a leading zero.
 */
const CONCLUSIVE_VALUE_COUNT = 20;
const VERSION_NAME = /version|release|(?:^|[\W_])(?:ver|rev|semver)$/i;
const VERSION = /^v?\d+(?:\.\d+)+(?:[-+.~]?[a-z][\w.+~-]*|-\d[\w.+~-]*)?$/i;

/** True if text can become a number without loss. Codes such as `01234` and `+77` cannot. */
export function isBareNumber(text: string): boolean {
  return /^-?(?!0[\d ])\d[\d.,' \u00a0\u202f]*(?:[eE][-+]?\d+)?$/.test(text.trim());
}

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
    (value) => plainNumeral(value) === undefined && readSize(value) === undefined && readDuration(value) === undefined,
  );
  if (VERSION_NAME.test(name) || nonNumeric.length >= Math.max(1, dotted.length / 10)) return versions;
  // A column with both 3.9 and 3.10 may hold versions, since as a number the second would be written 3.1.
  const majors = new Set(values.flatMap((value) => /^(\d+)\.\d$/.exec(value)?.[1] ?? []));
  const tenth = values.find((value) => /^\d+\.[12]0$/.test(value) && majors.has(value.slice(0, -3)));
  if (!tenth || !values.every((value) => /^\d+(?:\.(?:\d|[1-3]\d))?$/.test(value))) return undefined;
  const cause = `${tenth} could be a version or a number, and is read as a ${areQuoted ? 'version' : 'number'}`;
  return areQuoted
    ? { ...versions, doubt: { cause, type: 'number' } }
    : { meaning: MEANINGS.point, label: 'number', doubt: { cause, type: 'text' } };
}

function guessNumber({ values, areQuoted, hintsComma }: ColumnSample): Guess {
  const parts = values.flatMap((value) => splitAmount(value) ?? []);
  const parses = parts.map(({ numeral }) => ({ numeral, ...readsAsNumeral(numeral) }));
  const [points, commas] = [
    parses.filter(({ point, comma }) => point && !comma),
    parses.filter(({ point, comma }) => comma && !point),
  ];
  const ambiguous =
    points.length + commas.length > 0 ? [] : parses.filter(({ numeral, point }) => point && /[.,]/.test(numeral));
  const isComma = commas.length > points.length || (ambiguous.length > 0 && hintsComma);
  const areDecimals =
    ambiguous.length >= CONCLUSIVE_VALUE_COUNT &&
    ambiguous.length === parses.length &&
    ambiguous.every(({ numeral }) => numeral.includes('.'));
  const units = [...new Set(parts.flatMap(({ unit }) => unit ?? []))];
  const example = ambiguous[0]?.numeral;
  let doubt: Guess['doubt'];
  const usesPoint =
    units.some((unit) => /[$£¥₹]/.test(unit)) && ambiguous.every(({ numeral }) => numeral.includes(','));
  if (example && !areDecimals && !usesPoint) {
    const cause = `the mark in ${example} could be for thousands or for decimals, and it is read as ${Number(plainNumeral(example, isComma))}`;
    doubt = { cause, type: isComma ? 'number' : 'number-comma' };
  } else if (units.length > 1) {
    doubt = { cause: `amounts in ${units[0]} and in ${units[1]} are compared by their numbers alone`, type: 'text' };
  }
  const { point, comma, quotedPoint, quotedComma } = MEANINGS;
  return {
    meaning: areQuoted ? (isComma ? quotedComma : quotedPoint) : isComma ? comma : point,
    label:
      (units.length === 0 ? 'number' : units[0] === '%' ? 'percent' : 'money') +
      (isComma ? ', with a decimal comma' : ''),
    doubt,
    settledBy: points.length + commas.length === 0 ? /[.,]/ : undefined,
    isBare: !doubt && values.every((value) => isBareNumber(value) && plainNumeral(value.trim()) !== undefined),
  };
}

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
    return { meaning: MEANINGS.text, label: 'text (dates with the year first)', doubt: { cause, type: 'date-dmy' } };
  }
  // Dates written with dots conventionally have the day first.
  const hasDots = /^\d+\./.test(ambiguous ?? '');
  const isDayFirst = days.length === months.length ? hasDots : days.length > months.length;
  const isAmbiguous = days.length + months.length === 0;
  const read = `read with the ${isDayFirst ? 'day' : 'month'} first`;
  const cause = isAmbiguous
    ? `${ambiguous} could have its day or its month first, and is ${read}`
    : `there are both ${days[0]?.value} and ${months[0]?.value}, and dates are ${read}`;
  const isDoubtful = isAmbiguous ? !hasDots : days.length > 0 && months.length > 0;
  return {
    meaning: isDayFirst ? MEANINGS.dayFirst : MEANINGS.monthFirst,
    label: `time, with the ${isDayFirst ? 'day' : 'month'} first`,
    doubt: isDoubtful ? { cause, type: isDayFirst ? 'date-mdy' : 'date-dmy' } : undefined,
    settledBy: isAmbiguous ? /^(?:\d\d?[-/.])?(?:1[3-9]|[23]\d)[-/.]/ : undefined,
  };
}

function guessThousandths(clues: ColumnSample): Guess {
  const example = clues.values.find(readThousandths);
  const cause = `${example} could be thousandths or a size, and is read as ${readThousandths(example ?? '')}`;
  const hasLargeNumbers = clues.values.some((value) => /^\d{4,}$/.test(value));
  return { ...guessNumber(clues), isBare: false, doubt: hasLargeNumbers ? { cause, type: 'size' } : undefined };
}

/**
 * True if a value looks like a date. Digits alone, as in `20310102`, are more likely a number. `20.10.17` is more
 * likely a version, unless some value in the column has a part with a leading zero, as `20.01.17` has.
 */
function isDate(value: string, { values }: ColumnSample): boolean {
  if (/^\d+$/.test(value) || (readInstant(value, 'dmy') ?? readInstant(value, 'mdy')) === undefined) return false;
  return (
    !/^\d\d?\.\d\d?\.\d\d$/.test(value) ||
    values.slice(0, CONCLUSIVE_VALUE_COUNT).some((other) => /(?:^|\.)0\d/.test(other))
  );
}

function guessTimeOfDay({ values }: ColumnSample): Guess {
  const short = values.find((value) => /^\d\d:\d\d$/.test(value));
  const isMixed = short && values.some((value) => /^\d+:\d\d:/.test(value));
  const cause = `${short} could be hours and minutes or minutes and seconds, and is read as the first`;
  return {
    meaning: MEANINGS.timeOfDay,
    label: 'time of day',
    doubt: isMixed ? { cause, type: 'duration' } : undefined,
  };
}

function guessDuration({ values }: ColumnSample): Guess {
  const large = values.every(readThousandths) && values.find((value) => value.length > 3);
  const cause = `${large} could be minutes or thousandths, and is read as minutes`;
  return { meaning: MEANINGS.duration, label: 'duration', doubt: large ? { cause, type: 'number' } : undefined };
}

/** Guesses sizes, unless values such as `1A` or `3C` show that `12B` is a seat number rather than 12 bytes. */
function guessSize({ values }: ColumnSample): Guess {
  const areSeats = values.some((value) => /^\d+[ACDF]$/.test(value));
  return areSeats ? PLAIN_TEXT : { meaning: MEANINGS.size, label: 'size' };
}

function guessMeasures(clues: ColumnSample): Guess {
  const measures = clues.values.map(splitMeasurement).filter((measure) => measure !== undefined);
  const isOneUnit = new Set(measures.map(([, unit]) => unit.replace(/s$/, ''))).size === 1;
  return isOneUnit
    ? { ...guessNumber({ ...clues, values: measures.map(([number]) => number) }), isBare: false }
    : PLAIN_TEXT;
}

/**
 * Each candidate is a test of one value, and a function that makes the guess. The candidate that accepts the most
 * values wins, and a tie goes to the earlier one.
 */
const CANDIDATES: [fits: (value: string, clues: ColumnSample) => unknown, guess: (clues: ColumnSample) => Guess][] = [
  [(value) => readNumber(value) ?? readLargeMoney(value), guessNumber],
  [(value) => /^(?:[01]\d|2[0-3]):|[ap]\.?m\.?$/i.test(value) && readTimeOfDay(value), guessTimeOfDay],
  [readDuration, guessDuration],
  [(value) => readNumber(value) ?? readThousandths(value), guessThousandths],
  [(value) => readNumber(value) ?? readSize(value), guessSize],
  [isDate, guessTime],
  [splitMeasurement, guessMeasures],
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

export function guessMeaning(clues: ColumnSample): Guess {
  const { values, numbers } = clues;
  const withDigits = values.filter((value) => /[\d０-９]/.test(value));
  if (withDigits.length === 0)
    return numbers > 0 ? guessNumber(clues) : (values.length > 0 && guessBoolean(clues)) || PLAIN_TEXT;
  if (3 * (withDigits.length + numbers) < values.length) return PLAIN_TEXT;
  let best: (typeof CANDIDATES)[number] | undefined;
  let fewestMisfits = Math.floor((1 - MIN_FIT_FRACTION) * (withDigits.length + numbers)) + 1;
  for (const candidate of CANDIDATES) {
    let misfits = 0;
    for (let at = 0; at < withDigits.length && misfits < fewestMisfits; at++)
      if (!candidate[0](withDigits[at], clues)) misfits++;
    if (misfits < fewestMisfits) [best, fewestMisfits] = [candidate, misfits];
  }
  const misfit = fewestMisfits > 0 ? withDigits.find((value) => !best?.[0](value, clues)) : undefined;
  const guess = { ...(best?.[1](clues) ?? PLAIN_TEXT), misfit };
  const mayBeVersions =
    numbers === 0 && (!guess.meaning || guess.meaning.name === 'number' || VERSION_NAME.test(clues.name));
  return (mayBeVersions && guess.meaning?.scale !== 'time' && guessVersions(clues)) || guess;
}
