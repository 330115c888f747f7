// The meaning of a text column, from its own values.

import {
  readBoolean,
  readDuration,
  readLargeMoney,
  readNumber,
  readSize,
  readThousandths,
  readTimeOfDay,
  undecorated,
  withUnit,
} from '../number/amounts.js';
import { plainNumeral, readsAsNumeral } from '../number/numbers.js';
import { readInstant } from '../time/instants.js';
import type { Meaning, TypeName } from './meaning.js';
import { MEANINGS } from './meaning.js';

export interface Guess {
  /** Nothing for plain text. */
  meaning?: Meaning;
  /** What it is, in a word or two. */
  label: string;
  /** What the values leave open, and the type that would settle it the other way. */
  doubt?: { cause: string; type: TypeName };
  /** A value with digits in it that the meaning does not fit. */
  misfit?: string;
  /** Tells a further value that could change the guess, while one could. */
  settledBy?: RegExp;
  /** Every value can be written as a JSON number or boolean with nothing lost. */
  isBare?: boolean;
}

export interface Clues {
  name: string;
  /** Distinct, and without those that say that there is no value. */
  values: readonly string[];
  /** How many cells are numbers already. */
  numbers: number;
  /** The values are strings in a format that has numbers too. */
  areQuoted: boolean;
  /** The file's delimiter speaks for a decimal comma. */
  hintsComma: boolean;
}

const PLAIN_TEXT: Guess = { label: 'text' };
/** Of the values that have digits, this share must fit. Words such as `unlimited` speak against no meaning. */
const LEAST_FIT = 0.75;
/** So many numbers with three decimals, and none without, are no thousands. */
const MANY = 20;
const VERSION_NAME = /version|release|(?:^|[\W_])(?:ver|rev|semver)$/i;
const VERSION = /^v?\d+(?:\.\d+)+(?:[-+.~]?[a-z][\w.+~-]*|-\d[\w.+~-]*)?$/i;

/** `01234` and `+77` are codes, which would not survive as numbers. */
export function isBareNumber(text: string): boolean {
  return /^-?(?!0[\d ])\d[\d.,' \u00a0\u202f]*(?:[eE][-+]?\d+)?$/.test(text.trim());
}

function guessVersions({ name, values, areQuoted }: Clues): Guess | undefined {
  const dotted = values.filter((value) => VERSION.test(value) && !/e[-+]?\d+$/i.test(value));
  const areAlike =
    dotted.length > 0 &&
    2 * values.filter((value) => VERSION.test(value) || /^\d+$/.test(value)).length > values.length;
  if (!areAlike) return undefined;
  const versions: Guess = { meaning: MEANINGS.text, label: 'text (versions)' };
  const areNoNumbers = dotted.filter(
    (value) => plainNumeral(value) === undefined && readSize(value) === undefined && readDuration(value) === undefined,
  );
  if (VERSION_NAME.test(name) || areNoNumbers.length >= Math.max(1, dotted.length / 10)) return versions;
  // Whoever writes 3.9 for a number does not write 3.10.
  const majors = new Set(values.flatMap((value) => /^(\d+)\.\d$/.exec(value)?.[1] ?? []));
  const tenth = values.find((value) => /^\d+\.[12]0$/.test(value) && majors.has(value.slice(0, -3)));
  if (!tenth || !values.every((value) => /^\d+(?:\.(?:\d|[1-3]\d))?$/.test(value))) return undefined;
  const cause = `${tenth} could be a version or a number, and is read as a ${areQuoted ? 'version' : 'number'}`;
  return areQuoted
    ? { ...versions, doubt: { cause, type: 'number' } }
    : { meaning: MEANINGS.point, label: 'number', doubt: { cause, type: 'text' } };
}

function guessNumber({ values, areQuoted, hintsComma }: Clues): Guess {
  const parts = values.flatMap((value) => undecorated(value) ?? []);
  const readings = parts.map(({ numeral }) => ({ numeral, ...readsAsNumeral(numeral) }));
  const [points, commas] = [
    readings.filter(({ point, comma }) => point && !comma),
    readings.filter(({ point, comma }) => comma && !point),
  ];
  const open =
    points.length + commas.length > 0 ? [] : readings.filter(({ numeral, point }) => point && /[.,]/.test(numeral));
  const isComma = commas.length > points.length || (open.length > 0 && hintsComma);
  const areDecimals =
    open.length >= MANY && open.length === readings.length && open.every(({ numeral }) => numeral.includes('.'));
  const units = [...new Set(parts.flatMap(({ unit }) => unit ?? []))];
  const example = open[0]?.numeral;
  let doubt: Guess['doubt'];
  const usesPoint = units.some((unit) => /[$£¥₹]/.test(unit)) && open.every(({ numeral }) => numeral.includes(','));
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

/** In `24-01-15` any part could be the year. It is likelier to be the one that varies less. */
function looksYearFirst(values: readonly string[]): boolean {
  const parts = values.map((value) => /^(\d\d)[-/](?:0[1-9]|1[0-2])[-/](0[1-9]|[12]\d|3[01])(?!\d)/.exec(value));
  const spread = (at: number): number => {
    const numbers = parts.map((own) => Number(own?.[at]));
    return Math.max(...numbers) - Math.min(...numbers);
  };
  return !parts.includes(null) && spread(1) < spread(2);
}

export function guessTime({ values }: Pick<Clues, 'values'>): Guess {
  const readings = values.map((value) => ({ value, dmy: readInstant(value, 'dmy'), mdy: readInstant(value, 'mdy') }));
  const [days, months] = [
    readings.filter(({ dmy, mdy }) => dmy && !mdy),
    readings.filter(({ dmy, mdy }) => mdy && !dmy),
  ];
  const open = readings.find(({ dmy, mdy }) => dmy && mdy && dmy.plain !== mdy.plain)?.value;
  if (days.length + months.length === 0 && open === undefined) {
    if (readings.every(({ dmy }) => !dmy) && values.some(readTimeOfDay))
      return { meaning: MEANINGS.timeOfDay, label: 'time of day' };
    const zones = [...new Set(readings.map(({ dmy }) => dmy?.offset ?? 0))];
    const isSummerTime = zones.length === 2 && !zones.includes(0) && Math.abs(zones[0] - zones[1]) === 3600;
    return { meaning: zones.length > 1 && !isSummerTime ? MEANINGS.zonedTime : MEANINGS.time, label: 'time' };
  }
  if (looksYearFirst(values)) {
    const cause = `${values[0]} could have its year first or last, and is read with the year first`;
    return { meaning: MEANINGS.text, label: 'text (dates with the year first)', doubt: { cause, type: 'date-dmy' } };
  }
  // Those who write a date with dots put the day first.
  const hasDots = /^\d+\./.test(open ?? '');
  const isDayFirst = days.length === months.length ? hasDots : days.length > months.length;
  const isOpen = days.length + months.length === 0;
  const read = `read with the ${isDayFirst ? 'day' : 'month'} first`;
  const cause = isOpen
    ? `${open} could have its day or its month first, and is ${read}`
    : `there are both ${days[0]?.value} and ${months[0]?.value}, and dates are ${read}`;
  const isDoubtful = isOpen ? !hasDots : days.length > 0 && months.length > 0;
  return {
    meaning: isDayFirst ? MEANINGS.dayFirst : MEANINGS.monthFirst,
    label: `time, with the ${isDayFirst ? 'day' : 'month'} first`,
    doubt: isDoubtful ? { cause, type: isDayFirst ? 'date-mdy' : 'date-dmy' } : undefined,
    settledBy: isOpen ? /^(?:\d\d?[-/.])?(?:1[3-9]|[23]\d)[-/.]/ : undefined,
  };
}

function guessThousandths(clues: Clues): Guess {
  const example = clues.values.find(readThousandths);
  const cause = `${example} could be thousandths or a size, and is read as ${readThousandths(example ?? '')}`;
  const hasLargeNumbers = clues.values.some((value) => /^\d{4,}$/.test(value));
  return { ...guessNumber(clues), isBare: false, doubt: hasLargeNumbers ? { cause, type: 'size' } : undefined };
}

/** `20310102` is likelier a number than a date; and `20.10.17` a version, unless some part of another has a zero before it. */
function isDate(value: string, { values }: Clues): boolean {
  if (/^\d+$/.test(value) || (readInstant(value, 'dmy') ?? readInstant(value, 'mdy')) === undefined) return false;
  return !/^\d\d?\.\d\d?\.\d\d$/.test(value) || values.slice(0, MANY).some((other) => /(?:^|\.)0\d/.test(other));
}

function guessTimeOfDay({ values }: Clues): Guess {
  const short = values.find((value) => /^\d\d:\d\d$/.test(value));
  const isMixed = short && values.some((value) => /^\d+:\d\d:/.test(value));
  const cause = `${short} could be hours and minutes or minutes and seconds, and is read as the first`;
  return {
    meaning: MEANINGS.timeOfDay,
    label: 'time of day',
    doubt: isMixed ? { cause, type: 'duration' } : undefined,
  };
}

function guessDuration({ values }: Clues): Guess {
  const large = values.every(readThousandths) && values.find((value) => value.length > 3);
  const cause = `${large} could be minutes or thousandths, and is read as minutes`;
  return { meaning: MEANINGS.duration, label: 'duration', doubt: large ? { cause, type: 'number' } : undefined };
}

/** `12B` among `1A` and `3C` is a seat. */
function guessSize({ values }: Clues): Guess {
  const areSeats = values.some((value) => /^\d+[ACDF]$/.test(value));
  return areSeats ? PLAIN_TEXT : { meaning: MEANINGS.size, label: 'size' };
}

function guessMeasures(clues: Clues): Guess {
  const measures = clues.values.map(withUnit).filter((measure) => measure !== undefined);
  const isOneUnit = new Set(measures.map(([, unit]) => unit.replace(/s$/, ''))).size === 1;
  return isOneUnit
    ? { ...guessNumber({ ...clues, values: measures.map(([number]) => number) }), isBare: false }
    : PLAIN_TEXT;
}

/** The meaning that fits the most values is taken; of two that fit as many, the earlier. */
const CANDIDATES: [fits: (value: string, clues: Clues) => unknown, guess: (clues: Clues) => Guess][] = [
  [(value) => readNumber(value) ?? readLargeMoney(value), guessNumber],
  [(value) => /^(?:[01]\d|2[0-3]):|[ap]\.?m\.?$/i.test(value) && readTimeOfDay(value), guessTimeOfDay],
  [readDuration, guessDuration],
  [(value) => readNumber(value) ?? readThousandths(value), guessThousandths],
  [(value) => readNumber(value) ?? readSize(value), guessSize],
  [isDate, guessTime],
  [withUnit, guessMeasures],
];

function guessBoolean({ values, numbers }: Clues): Guess | undefined {
  const truths = values.map(readBoolean);
  // A lone letter may be a grade, or a sex.
  const isTelling = values.some((value) => value.trim().length > 1) || new Set(truths).size > 1;
  const areAlike =
    new Set(values.map((value) => ('tf'.includes(value.trim()[0].toLowerCase()) && value.trim().length === 1 ? 0 : 1)))
      .size === 1;
  const fits = numbers === 0 && isTelling && areAlike && !truths.includes(undefined);
  return fits ? { meaning: MEANINGS.boolean, label: 'boolean', isBare: true } : undefined;
}

export function guessMeaning(clues: Clues): Guess {
  const { values, numbers } = clues;
  const figures = values.filter((value) => /[\d０-９]/.test(value));
  if (figures.length === 0)
    return numbers > 0 ? guessNumber(clues) : (values.length > 0 && guessBoolean(clues)) || PLAIN_TEXT;
  if (3 * (figures.length + numbers) < values.length) return PLAIN_TEXT;
  let best: (typeof CANDIDATES)[number] | undefined;
  let fewestMisfits = Math.floor((1 - LEAST_FIT) * (figures.length + numbers)) + 1;
  for (const candidate of CANDIDATES) {
    let misfits = 0;
    for (let at = 0; at < figures.length && misfits < fewestMisfits; at++)
      if (!candidate[0](figures[at], clues)) misfits++;
    if (misfits < fewestMisfits) [best, fewestMisfits] = [candidate, misfits];
  }
  const misfit = fewestMisfits > 0 ? figures.find((value) => !best?.[0](value, clues)) : undefined;
  const guess = { ...(best?.[1](clues) ?? PLAIN_TEXT), misfit };
  const mayBeVersions =
    numbers === 0 && (!guess.meaning || guess.meaning.name === 'number' || VERSION_NAME.test(clues.name));
  return (mayBeVersions && guess.meaning?.scale !== 'time' && guessVersions(clues)) || guess;
}
