// The viewer's filter. Its words and conditions translate into one condition in the syntax of `--where`.
import { Failure } from '../../base/failure.js';
import { BOOLEAN, type Column, isNumeric } from '../../batch/column.js';
import { TEXT } from '../../kernel/constants/tags.js';
import { unknownColumnMessage } from '../../shape/check-names.js';
import { Condition } from '../../shape/where/condition.js';
import { escapeUnsafe } from '../../text/safe.js';
import { cellValueAt, isQuantity, plainOf, scaleOf } from '../../value/meaning/cell-value.js';
import type { Sheet } from './sheet.js';

export interface Filter {
  /** Words or phrases, each of which must occur in some cell of the row. */
  readonly words: readonly string[];
  /** Conditions in the syntax of `--where`, all of which must hold. */
  readonly conditions: readonly string[];
  /** A log's minimum level and its period, as `--level`, `--since` and `--until` take them. */
  readonly level?: string;
  readonly since?: string;
  readonly until?: string;
}

export const NO_FILTER: Filter = { words: [], conditions: [] };

const QUOTED = /"(?:\\.|[^"\\])*"/g;
/**
 * Text with one of these operators outside quotes is always parsed as a condition, so that a typo is reported instead
 * of searched for.
 */
const OPERATOR = /[=<>]|!~|&&|\|\||\sin\s*\[|\bcol\(/;
const RESERVED = /^(?:and|or|not|in|true|false|null|this)(?:$|\W)/;
const NUMBER_LITERAL = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?$/;

function quoted(text: string): string {
  return escapeUnsafe(JSON.stringify(text));
}

/** Returns a column name as it is written in a condition: bare if possible, or else as in `col("first name")`. */
export function nameInCondition(name: string): string {
  return /^[a-z_]\w*(?:\.[a-z_]\w*)*$/i.test(name) && !RESERVED.test(name) ? name : `col(${quoted(name)})`;
}

/** Returns the column names that `text` uses as a condition, or none if it is not a valid condition. */
function namesIn(text: string): readonly string[] {
  try {
    return new Condition(text).names;
  } catch (error) {
    if (error instanceof Failure) return [];
    throw error;
  }
}

/**
 * Parses the text of the filter prompt. It is a condition if it has an operator, or parses as a condition on existing
 * columns. Otherwise it is a list of words and "quoted phrases".
 */
export function parseFilter(text: string, sheet: Sheet): Filter {
  if (OPERATOR.test(text.replace(QUOTED, '""'))) {
    const unknown = new Condition(text).names.find((name) => !sheet.hasColumn(name));
    if (unknown !== undefined && sheet.rows.count > 0)
      throw new Failure(unknownColumnMessage(unknown, sheet.names, true));
    return { words: [], conditions: [text] };
  }
  const names = namesIn(text);
  if (names.length > 0 && names.every((name) => sheet.hasColumn(name))) return { words: [], conditions: [text] };
  return { words: [...text.matchAll(/"([^"]+)"|\S+/g)].map(([word, phrase]) => phrase ?? word), conditions: [] };
}

/** Facts about a column's other cells, which decide how a condition must write a number. */
export interface ColumnTraits {
  /** True if the column may have numerals such as `0042`, which equals the number 42 but not the text "42". */
  hasPadded: boolean;
  /**
   * True if a number and the string with the same digits (42 and "42") must both match, because grouping counts them as
   * one value.
   */
  hasStrings: boolean;
  /** True if the column may have words such as `N/A`, which equal null but are groups of their own. */
  hasPlaceholders: boolean;
}

/**
 * Returns a condition that the column `name` equals, or differs from, the value of `cell`, such as `level == "error"`.
 * `cell` has one row, which must already be tagged with its meaning.
 */
export function valueCondition(
  name: string,
  cell: Column | undefined,
  operator: '==' | '!=',
  traits: ColumnTraits,
): string {
  const value = cell ? cellValueAt(cell, 0) : null;
  const text = cell?.text(0) ?? '';
  if (!cell || (value === null && (cell.kind(0) !== TEXT || text.trim() === ''))) {
    const isBlank = operator === '==' && traits.hasPlaceholders ? ` and ${nameInCondition(name)} !~ "\\S"` : '';
    return `${nameInCondition(name)} ${operator} null${isBlank}`;
  }
  if (traits.hasStrings && NUMBER_LITERAL.test(text)) return `${nameInCondition(name)} in [${text}, ${quoted(text)}]`;
  const isNumber =
    isNumeric(cell.kind(0)) &&
    !(traits.hasPadded && /^-?\d+$/.test(text)) &&
    NUMBER_LITERAL.test(text) &&
    isQuantity(value) &&
    scaleOf(value) === 'number' &&
    Number(plainOf(value)) === Number(text);
  const isBare = isNumber || (typeof value === 'boolean' && cell.kind(0) === BOOLEAN);
  return `${nameInCondition(name)} ${operator} ${isBare ? text : quoted(text)}`;
}

/**
 * Returns a quoted regular expression, for `=~`, that matches `word` literally. It ignores case unless the word has a
 * capital letter.
 */
function patternOf(word: string): string {
  const escaped = word.replace(/[$()*+.?[\]^{|}]|(["\\\p{Cc}])/gu, (sign, unsafe?: string) =>
    unsafe ? `\\x${unsafe.charCodeAt(0).toString(16).padStart(2, '0')}` : `\\${sign}`,
  );
  return `"${word === word.toLowerCase() ? '(?i)' : ''}${escaped}"`;
}

/** Joins conditions with `and`, putting parentheses round any that uses `or` or `not`. */
export function allOf(conditions: readonly string[]): string {
  const needsParentheses = (condition: string): boolean => /\bor\b|\|\||\bnot\b/.test(condition.replace(QUOTED, '""'));
  return conditions
    .map((condition) => (conditions.length > 1 && needsParentheses(condition) ? `(${condition})` : condition))
    .join(' and ');
}

/**
 * Joins conditions with `or`. A long list is split into nested halves, since a flat chain over a very wide table could
 * overflow the stack.
 */
function anyOf(conditions: readonly string[]): string {
  if (conditions.length <= 100) return conditions.join(' or ') || 'false';
  const half = conditions.length >> 1;
  return `(${anyOf(conditions.slice(0, half))}) or (${anyOf(conditions.slice(half))})`;
}

/**
 * Returns the words and conditions as one condition, or '' if there are none. Words are searched for in the columns
 * `names`.
 */
export function conditionOf({ words, conditions }: Filter, names: readonly string[]): string {
  const anywhere = (word: string): string =>
    anyOf(names.map((name) => `${nameInCondition(name)} =~ ${patternOf(word)}`));
  return allOf([...words.map(anywhere), ...conditions]);
}

/** Returns the filter as the status bar shows it. */
export function filterText({ words, conditions, level, since, until }: Filter): string {
  const typed = words.map((word) => (/\s|[=<>]/.test(word) ? `"${word}"` : word)).join(' ');
  const bounds = [level && `${level} and above`, since && `since ${since}`, until && `until ${until}`];
  return [...bounds, typed, allOf(conditions)].filter(Boolean).join(', ');
}
