// A meaning is a column's inferred type, such as size, duration or date. It is stored in each cell's tag, and the
// cell's text stays as it was read.
// This file lists the meanings. evidence.ts samples a column, guess.ts picks a meaning from the sample (sample.ts), and
// cell-value.ts parses a cell according to its meaning.

import {
  Column,
  DECIMAL_COMMA,
  isUniform,
  KIND_MASK,
  MEANING_MASK,
  MEANING_SHIFT,
  NULL,
  TEXT,
} from '../../batch/column.js';
import {
  readBoolean,
  readDuration,
  readInfinity,
  readNumber,
  readSize,
  readThousandths,
  readTimeOfDay,
} from '../number/amounts.js';
import { isClearSize, readMultiplied, splitMeasurement } from '../number/units.js';
import { readEpoch } from '../time/epoch.js';
import { type DateOrder, readInstant } from '../time/instants.js';

/** What a value measures. Values can be compared only if they have the same scale. */
export type Scale = 'number' | 'duration' | 'time' | 'boolean' | 'text';

export interface Meaning {
  /** The bits that identify this meaning in a cell's tag. */
  readonly mark: number;
  /** The name that `--type` uses for this meaning. */
  readonly name: string;
  readonly scale: Scale;
  /**
   * Parses text to a plain decimal: bytes for a size, seconds for a duration or a time, 0 or 1 for a boolean. Returns
   * undefined if the text does not parse.
   */
  read(text: string): string | undefined;
  /** True if the cells are quoted strings in a format such as JSON. A condition never finds them equal to a number. */
  readonly isQuoted?: boolean;
}

const numberReader = (decimalComma: boolean) => (text: string) =>
  readNumber(text, decimalComma) ??
  readMultiplied(text, decimalComma) ??
  (isClearSize(text) ? readSize(text) : readNumber(splitMeasurement(text)?.[0] ?? '', decimalComma)) ??
  readInfinity(text);
const timeReader = (order?: DateOrder) => (text: string) => readInstant(text, order)?.plain ?? readEpoch(text);

/** Numbers the meanings from 1, in their tag bits. `DECIMAL_COMMA` is the lowest of those bits. */
function withTagBits<Key extends string>(meanings: Record<Key, Omit<Meaning, 'mark'>>): Record<Key, Meaning> {
  const entries = Object.entries<Omit<Meaning, 'mark'>>(meanings).map(([key, meaning], at) => [
    key,
    { ...meaning, mark: (at + 1) * DECIMAL_COMMA },
  ]);
  return Object.fromEntries(entries);
}

/** A tag has room for 15 meanings. `comma` must be first, so that its bits equal the CSV reader's `DECIMAL_COMMA`. */
export const MEANINGS = withTagBits({
  comma: { name: 'number-comma', scale: 'number', read: numberReader(true) },
  point: { name: 'number', scale: 'number', read: numberReader(false) },
  quotedComma: { name: 'number-comma', scale: 'number', read: numberReader(true), isQuoted: true },
  quotedPoint: { name: 'number', scale: 'number', read: numberReader(false), isQuoted: true },
  /** Like `point`, but `250m` is 0.25 and not 250 metres. Also used when the user sets the type `number`. */
  thousandths: { name: 'number', scale: 'number', read: (text) => readThousandths(text) ?? numberReader(false)(text) },
  size: { name: 'size', scale: 'number', read: (text) => readSize(text) ?? readNumber(text) },
  duration: { name: 'duration', scale: 'duration', read: readDuration },
  /** Used when the user sets the type `duration`. A number without a unit is then taken as seconds. */
  seconds: { name: 'duration', scale: 'duration', read: (text) => readDuration(text) ?? readNumber(text) },
  timeOfDay: { name: 'time', scale: 'duration', read: (text) => readTimeOfDay(text) ?? readDuration(text) },
  /** Times that share one time zone. A time without a zone in a condition is taken to be in that zone too. */
  time: { name: 'time', scale: 'time', read: timeReader() },
  /** Times in several zones. A time without a zone in a condition is taken as UTC. */
  zonedTime: { name: 'time', scale: 'time', read: timeReader() },
  dayFirst: { name: 'date-dmy', scale: 'time', read: timeReader('dmy') },
  monthFirst: { name: 'date-mdy', scale: 'time', read: timeReader('mdy') },
  boolean: {
    name: 'boolean',
    scale: 'boolean',
    read: (text) => (text === '0' || text === '1' ? text : readBoolean(text)),
  },
  text: { name: 'text', scale: 'text', read: () => undefined },
});

const BY_MARK: readonly (Meaning | undefined)[] = [undefined, ...Object.values(MEANINGS)];

/**
 * The values that `--type` accepts. With `time` the form of the times is still guessed, and with `auto` the whole type.
 */
export const TYPES = [
  'number',
  'number-comma',
  'size',
  'duration',
  'date-dmy',
  'date-mdy',
  'time',
  'boolean',
  'text',
  'auto',
] as const;
export type TypeName = (typeof TYPES)[number];

export function meaningNamed(type: TypeName): Meaning | undefined {
  if (type === 'duration') return MEANINGS.seconds;
  if (type === 'number') return MEANINGS.thousandths;
  return type === 'time' ? undefined : Object.values(MEANINGS).find(({ name }) => name === type);
}

export function meaningAt(column: Column, row: number): Meaning | undefined {
  return BY_MARK[column.tags[row] >> MEANING_SHIFT];
}

const NULL_PLACEHOLDER = /^\s*(?:|--?|[–—?]|#?n\/?a|nan|null|none|nil|\\N|<(?:none|nil|unknown|unset|na)>)\s*$/i;

/**
 * True if text is a placeholder for a missing value, such as `N/A` or `-`. It is null in a column that has a meaning.
 */
export function isNullPlaceholder(text: string): boolean {
  return text.length < 16 && NULL_PLACEHOLDER.test(text);
}

/**
 * Returns the column with `meaning` set in the tags of its text, numeral and nested cells. If `isStated` (the user gave
 * the type), the meaning is set on numbers and booleans too. `provesPoint` is that of the `Guess`.
 */
export function withMeaning(column: Column, meaning: Meaning, isStated: boolean, provesPoint = false): Column {
  // The reader has found a decimal comma in the first rows of a cell's file. Only proof overrides that.
  const keepsCommas = !isStated && !provesPoint && meaning.scale === 'number';
  const tags = column.tags.slice();
  const rows = isUniform(tags) ? 1 : tags.length;
  for (let row = 0; row < rows; row++) {
    const kind = tags[row] & KIND_MASK;
    const getsMeaning = isStated ? kind > NULL : kind >= TEXT;
    const keepsDecimalComma = keepsCommas && (tags[row] & MEANING_MASK) === DECIMAL_COMMA;
    if (getsMeaning && !keepsDecimalComma) tags[row] = (tags[row] & ~MEANING_MASK) | meaning.mark;
  }
  if (rows < tags.length) tags.fill(tags[0]);
  return new Column(column.field, column.bytes, column.spans, tags, column.originals);
}
