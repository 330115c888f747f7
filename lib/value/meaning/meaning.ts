// What the cells of a text column mean. A cell carries its meaning in its tag, and keeps its text as it was read.

import { Column, DECIMAL_COMMA, KIND_MASK, MEANING_MASK, MEANING_SHIFT, NULL, TEXT } from '../../batch/column.js';
import {
  readBoolean,
  readDuration,
  readLargeMoney,
  readNumber,
  readSize,
  readThousandths,
  readTimeOfDay,
  withUnit,
} from '../number/amounts.js';
import type { DateOrder } from '../time/instants.js';
import { readInstant } from '../time/instants.js';

/** Values compare only within one scale. */
export type Scale = 'number' | 'duration' | 'time' | 'boolean' | 'text';

export interface Meaning {
  /** Its bits of a tag. */
  readonly mark: number;
  /** As `--type` calls it. */
  readonly name: string;
  readonly scale: Scale;
  /** The value as plain decimal text: bytes for a size, seconds for a duration or a time, 0 or 1 for a boolean. */
  read(text: string): string | undefined;
  /** The cells are strings in JSON, which never equal a number. */
  readonly isQuoted?: boolean;
}

const numberReader = (decimalComma: boolean) => (text: string) =>
  readNumber(text, decimalComma) ??
  readThousandths(text) ??
  readSize(text) ??
  readLargeMoney(text) ??
  readNumber(withUnit(text)?.[0] ?? '', decimalComma);
const timeReader = (order?: DateOrder) => (text: string) => readInstant(text, order)?.plain;

function marked<Key extends string>(meanings: Record<Key, Omit<Meaning, 'mark'>>): Record<Key, Meaning> {
  const entries = Object.entries<Omit<Meaning, 'mark'>>(meanings).map(([key, meaning], at) => [
    key,
    { ...meaning, mark: (at + 1) * DECIMAL_COMMA },
  ]);
  return Object.fromEntries(entries);
}

/** There is room for fifteen. The first is the one that a reader of CSV marks. */
export const MEANINGS = marked({
  comma: { name: 'number-comma', scale: 'number', read: numberReader(true) },
  point: { name: 'number', scale: 'number', read: numberReader(false) },
  quotedComma: { name: 'number-comma', scale: 'number', read: numberReader(true), isQuoted: true },
  quotedPoint: { name: 'number', scale: 'number', read: numberReader(false), isQuoted: true },
  size: { name: 'size', scale: 'number', read: (text) => readSize(text) ?? readNumber(text) },
  duration: { name: 'duration', scale: 'duration', read: readDuration },
  /** Where the user says that they are durations, bare numbers are seconds. */
  seconds: { name: 'duration', scale: 'duration', read: (text) => readDuration(text) ?? readNumber(text) },
  timeOfDay: { name: 'time', scale: 'duration', read: (text) => readTimeOfDay(text) ?? readDuration(text) },
  /** All in one zone, which is then that of a time in a condition too. */
  time: { name: 'time', scale: 'time', read: timeReader() },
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

/** What `--type` can say. `time` and `auto` leave something to be guessed. */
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
  return type === 'time' ? undefined : Object.values(MEANINGS).find(({ name }) => name === type);
}

export function meaningAt(column: Column, row: number): Meaning | undefined {
  return BY_MARK[column.tags[row] >> MEANING_SHIFT];
}

const NO_VALUE = /^\s*(?:|--?|[–—?]|#?n\/?a|nan|null|none|nil|\\N|<(?:none|nil|unknown|unset|na)>)\s*$/i;

/** Whether text says that there is no value, in a column that has a meaning. */
export function isNoValue(text: string): boolean {
  return text.length < 16 && NO_VALUE.test(text);
}

/** The column with a meaning on its text; and, if that `isStated`, on its numbers and booleans too. */
export function withMeaning(column: Column, meaning: Meaning, isStated: boolean): Column {
  const tags = column.tags.slice();
  for (let row = 0; row < tags.length; row++) {
    const kind = tags[row] & KIND_MASK;
    const takesIt = isStated ? kind > NULL : kind >= TEXT;
    // Its own file has shown what the marks in this numeral are.
    const isSettled = !isStated && meaning.scale === 'number' && (tags[row] & MEANING_MASK) === DECIMAL_COMMA;
    if (takesIt && !isSettled) tags[row] = (tags[row] & ~MEANING_MASK) | meaning.mark;
  }
  return new Column(column.field, column.bytes, column.spans, tags, column.originals);
}
