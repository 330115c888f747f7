// What the viewer filters by. All of it comes down to one condition, as `--where` takes it.
import { Failure } from '../../base/failure.js';
import { BOOLEAN, type Column, isNumeric } from '../../batch/column.js';
import { noSuchColumn } from '../../shape/check-names.js';
import { Condition } from '../../shape/where/condition.js';
import { escapeUnsafe } from '../../text/safe.js';
import { cellValueAt, isQuantity, plainOf, scaleOf } from '../../value/meaning/cell-value.js';
import type { Sheet } from './sheet.js';

export interface Filter {
  /** Each must be in some cell of a row. */
  readonly words: readonly string[];
  /** Each must hold. */
  readonly conditions: readonly string[];
}

export const NO_FILTER: Filter = { words: [], conditions: [] };

const QUOTED = /"(?:\\.|[^"\\])*"/g;
/** Text with one of these outside quotes is meant as a condition, so that a slip in it is reported and not searched for. */
const OPERATOR = /[=<>]|!~|&&|\|\||\sin\s*\[|\bcol\(/;
const RESERVED = /^(?:and|or|not|in|true|false|null|this)(?:$|\W)/;
const NUMBER_LITERAL = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?$/;

function quoted(text: string): string {
  return escapeUnsafe(JSON.stringify(text));
}

/** A column's name as a condition spells it. */
export function spelled(name: string): string {
  return /^[a-z_]\w*(?:\.[a-z_]\w*)*$/i.test(name) && !RESERVED.test(name) ? name : `col(${quoted(name)})`;
}

function namesIn(text: string): readonly string[] {
  try {
    return new Condition(text).names;
  } catch (error) {
    if (error instanceof Failure) return [];
    throw error;
  }
}

/** A condition, or else plain words, among which a phrase goes in quotes. */
export function parseFilter(text: string, sheet: Sheet): Filter {
  if (OPERATOR.test(text.replace(QUOTED, '""'))) {
    const unknown = new Condition(text).names.find((name) => !sheet.knows(name));
    if (unknown !== undefined && sheet.rows.count > 0) throw new Failure(noSuchColumn(unknown, sheet.names, true));
    return { words: [], conditions: [text] };
  }
  const names = namesIn(text);
  if (names.length > 0 && names.every((name) => sheet.knows(name))) return { words: [], conditions: [text] };
  return { words: [...text.matchAll(/"([^"]+)"|\S+/g)].map(([word, phrase]) => phrase ?? word), conditions: [] };
}

/** What else its column holds, which decides how a number is to be asked for. */
export interface Company {
  /** Numbers such as `0042`, which equal the number 42 but not the text "42". */
  hasPadded: boolean;
  /** Strings that are to be taken with the numbers that they spell, as a group takes them. */
  hasStrings: boolean;
}

/** The condition that holds where a column has the value of this cell, or has not. The cell must have its meaning on it. */
export function valueCondition(
  name: string,
  cell: Column | undefined,
  operator: '==' | '!=',
  company: Company,
): string {
  const value = cell ? cellValueAt(cell, 0) : null;
  if (!cell || value === null) return `${spelled(name)} ${operator} null`;
  const text = cell.text(0);
  if (company.hasStrings && NUMBER_LITERAL.test(text)) return `${spelled(name)} in [${text}, ${quoted(text)}]`;
  const isNumber =
    isNumeric(cell.kind(0)) &&
    !(company.hasPadded && /^-?\d+$/.test(text)) &&
    NUMBER_LITERAL.test(text) &&
    isQuantity(value) &&
    scaleOf(value) === 'number' &&
    Number(plainOf(value)) === Number(text);
  const isBare = isNumber || (typeof value === 'boolean' && cell.kind(0) === BOOLEAN);
  return `${spelled(name)} ${operator} ${isBare ? text : quoted(text)}`;
}

/** Case matters only if the word has a capital. */
function patternOf(word: string): string {
  const escaped = word.replace(/[$()*+.?[\]^{|}]|(["\\\p{Cc}])/gu, (sign, odd?: string) =>
    odd ? `\\x${odd.charCodeAt(0).toString(16).padStart(2, '0')}` : `\\${sign}`,
  );
  return `"${word === word.toLowerCase() ? '(?i)' : ''}${escaped}"`;
}

export function allOf(conditions: readonly string[]): string {
  const isLoose = (condition: string): boolean => /\bor\b|\|\||\bnot\b/.test(condition.replace(QUOTED, '""'));
  return conditions.map((own) => (conditions.length > 1 && isLoose(own) ? `(${own})` : own)).join(' and ');
}

/** In halves, since a table may have more columns than a parser has stack. */
function anyOf(conditions: readonly string[]): string {
  if (conditions.length <= 100) return conditions.join(' or ') || 'false';
  const half = conditions.length >> 1;
  return `(${anyOf(conditions.slice(0, half))}) or (${anyOf(conditions.slice(half))})`;
}

/** Empty for no filter. `names` are the columns that words are looked for in. */
export function conditionOf({ words, conditions }: Filter, names: readonly string[]): string {
  const anywhere = (word: string): string => anyOf(names.map((name) => `${spelled(name)} =~ ${patternOf(word)}`));
  return allOf([...words.map(anywhere), ...conditions]);
}

export function filterText({ words, conditions }: Filter): string {
  const typed = words.map((word) => (/\s|[=<>]/.test(word) ? `"${word}"` : word)).join(' ');
  return [typed, allOf(conditions)].filter(Boolean).join(', ');
}
