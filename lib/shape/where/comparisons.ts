// Compiles the comparisons of a condition: `==`, `<`, `<=`, `>` and `>=`. compare.ts has the order of single values.

import { isDigit } from '../../base/ascii.js';
import { type Column, kindsAmong } from '../../batch/column.js';
import { NESTED, NULL, NUMERAL, TEXT } from '../../kernel/constants/tags.js';
import { LEVEL_NAMES, NO_SEVERITY, severitiesOf, severityOfWord } from '../../value/levels.js';
import { Amount, type CellValue, cellValueAt, isQuantity, plainOf, scaleOf } from '../../value/meaning/cell-value.js';
import { MEANINGS, type Meaning, meaningAt } from '../../value/meaning/meaning.js';
import { withScalarsUnwrapped } from '../../value/meaning/wrapped-scalars.js';
import type { ItemRows } from '../../value/nested/item-rows.js';
import { readDuration, readNumber, splitAmount } from '../../value/number/amounts.js';
import { comparePlain } from '../../value/number/exact.js';
import { unitOf } from '../../value/number/units.js';
import { readEpoch } from '../../value/time/epoch.js';
import { isLevelField, scaleOfField } from '../log/known-fields.js';
import { compare, compareAsDurations, compareTexts, equals, parseLike, saysTheSame } from './compare.js';
import type { Expression } from './expression-syntax.js';
import { type Binary, literalText, namesIn } from './expression-tree.js';
import { Miss, missUnder } from './misses.js';

export type Evaluate = (row: number) => CellValue;
type ColumnNode = Extract<Expression, { type: 'column' }>;

/** What a comparison needs from the `Binder` of its batch. */
export interface Binding {
  readonly rows: ItemRows;
  readonly misses: Map<Expression, Miss>;
  /** A column that the user says holds log levels. */
  readonly levelPath?: string;
  bind(node: Expression): Evaluate;
  columnOf(node: Expression): Column | undefined;
  missOf(side: Expression, purpose: Miss['purpose'], other: Expression): Miss;
}

export const ORDERS: Readonly<Record<string, (order: number) => boolean>> = {
  '==': (order) => order === 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

function hasBytes({ bytes, spans }: Column, row: number, wanted: Buffer): boolean {
  const start = spans[2 * row];
  if (spans[2 * row + 1] - start !== wanted.length) return false;
  for (let i = 0; i < wanted.length; i++) if (bytes[start + i] !== wanted[i]) return false;
  return true;
}

/**
 * True if a quoted string could equal a cell that is written differently, as `"90s"` equals `1m30s`. A quoted number,
 * such as `"0042"` or `"$5"`, does not count: it equals only the same text.
 */
export function parsesAsValue(text: string): boolean {
  return splitAmount(text) === undefined && Object.values(MEANINGS).some(({ read }) => read(text) !== undefined);
}

/** Returns the column that a node names, with scalars in place of the objects that wrap them. */
function scalarsOf(binding: Binding, node: Expression): Column | undefined {
  const column = binding.columnOf(node);
  return column && withScalarsUnwrapped(column);
}

/** Compiles a comparison with the text of an object, such as `x == '{"S":"hoe"}'`, which takes objects whole. */
function bindObjectText(
  binding: Binding,
  { operator, left, right }: Binary,
  otherwise: Evaluate,
): Evaluate | undefined {
  const [column, text] = [binding.columnOf(left), literalText(right)];
  if (!column || !text?.startsWith('{')) return undefined;
  const scalars = withScalarsUnwrapped(column);
  return (row) => {
    if (column.kind(row) === scalars.kind(row) || scalars.text(row) === text) return otherwise(row);
    return ORDERS[operator](compareTexts(column.text(row), text));
  };
}

export function bindComparison(binding: Binding, node: Binary): Evaluate {
  const { operator, left, right } = node;
  if (operator === '==' && left.type === 'column' && right.type === 'column')
    return bindColumnEquality(binding, left, right);
  const plain = operator === '==' ? bindEquality(binding, node) : bindOrder(binding, node);
  const test =
    bindObjectText(binding, node, plain) ??
    bindSeverity(binding, node, plain) ??
    bindEpoch(binding, node, plain) ??
    plain;
  const countNested = nestedCounter(binding, left, right);
  if (!countNested) return test;
  return (row) => {
    countNested(row);
    return test(row);
  };
}

/**
 * Like `bind`, but a numeral becomes an `Amount` that carries its text and meaning. A string that it is compared with
 * can then be parsed the same way, for example with a decimal comma.
 */
function bindWithText(binding: Binding, node: Expression): Evaluate {
  const column = scalarsOf(binding, node);
  if (!column) return binding.bind(node);
  return (row) => {
    const value = cellValueAt(column, row);
    if (!isQuantity(value) || column.kind(row) !== NUMERAL || scaleOf(value) !== 'number') return value;
    return new Amount(plainOf(value), meaningAt(column, row) ?? MEANINGS.point, column.text(row));
  };
}

/** Compiles `a == b` for two columns. Cells whose text differs in more than spelling are not equal, nor are two missing ones. */
function bindColumnEquality(binding: Binding, left: ColumnNode, right: ColumnNode): Evaluate {
  const [a, b] = [scalarsOf(binding, left), scalarsOf(binding, right)];
  const miss = missUnder(binding.misses, right, () => new Miss(left.name, 'quotes', undefined));
  const word = Buffer.from(right.name);
  const textAt = (column: Column | undefined, row: number): string =>
    column?.kind(row) === TEXT ? column.text(row).trim() : '';
  return (row) => {
    if (a && hasBytes(a, row, word)) miss.add(right.name);
    if (!a?.kind(row) && !b?.kind(row)) return false;
    const [first, second] = [a ? cellValueAt(a, row) : null, b ? cellValueAt(b, row) : null];
    if (!equals(first, second)) return false;
    const [own, other] = [textAt(a, row), textAt(b, row)];
    return first === null ? own === other : own === other || !isQuantity(first) || saysTheSame(own, other, first);
  };
}

/** Returns a function that counts an object or array in `side` that is compared with text other than JSON. */
function nestedCounter(binding: Binding, side: Expression, other: Expression): ((row: number) => void) | undefined {
  const column = scalarsOf(binding, side);
  const isText = other.type === 'literal' && typeof other.value === 'string' && !/^[[{]/.test(other.value);
  if (!column || !isText || !(kindsAmong(column.tags) & (1 << NESTED))) return undefined;
  const miss = missUnder(binding.misses, side, () => new Miss(namesIn(side)[0], 'nested', other));
  return (row) => column.kind(row) === NESTED && miss.add(column.text(row));
}

/** Compiles a comparison of a column of log levels with a level's name, such as `level >= "warn"`, by severity. */
function bindSeverity(binding: Binding, { operator, left, right }: Binary, otherwise: Evaluate): Evaluate | undefined {
  const wanted = severityOfWord(literalText(right) ?? '');
  const column = scalarsOf(binding, left);
  const [name] = namesIn(left);
  if (wanted === NO_SEVERITY || !column || !(name === binding.levelPath || isLevelField(name))) return undefined;
  const severities = severitiesOf(column, scaleOfField(name));
  const miss = binding.missOf(left, operator === '==' ? 'equality' : 'order', right);
  const holds = ORDERS[operator];
  // A logger's own word, such as `verbose` or `alert`, shares its severity with others, so it equals only itself.
  const isOwnWord =
    operator === '==' && !LEVEL_NAMES.some((level) => literalText(right)?.toLowerCase().startsWith(level));
  return (row) => {
    if (isOwnWord && !isDigit(column.bytes[column.spans[2 * row]])) return otherwise(row);
    miss.hasHit ||= severities[row] !== NO_SEVERITY;
    if (severities[row] !== NO_SEVERITY) return holds(severities[row] - wanted);
    if (operator === '==') return otherwise(row);
    if (column.kind(row) > NULL) miss.add(column.text(row));
    return false;
  };
}

/** Compiles a comparison with a date, in which a cell such as `1930381201012` is a count from 1970. */
function bindEpoch(binding: Binding, { operator, left, right }: Binary, otherwise: Evaluate): Evaluate | undefined {
  const text = literalText(right) ?? '';
  const column = scalarsOf(binding, left);
  const time = /^\d{4}-|[a-z]{3}/i.test(text) ? parseLike(text, new Amount('0', MEANINGS.zonedTime)) : undefined;
  if (!column || !time) return undefined;
  const holds = ORDERS[operator];
  return (row) => {
    // A date has a separator after its year, which saves decoding it here.
    const plain = isDigit(column.bytes[column.spans[2 * row] + 4]) ? readEpoch(column.text(row)) : undefined;
    return plain === undefined ? otherwise(row) : holds(Number(plain) - time.number || comparePlain(plain, time.plain));
  };
}

function bindEquality(binding: Binding, { left, right }: Binary): Evaluate {
  const miss = binding.missOf(left, 'equality', right);
  const column = scalarsOf(binding, left);
  const text = literalText(right);
  const a = text === undefined ? binding.bind(left) : bindWithText(binding, left);
  const b = binding.bind(right);
  const read = text !== undefined && parsesAsValue(text) ? literalParser(text) : undefined;
  // A CSV field equals the number that it spells, and so does a function's text, as in `extract(msg, "\d+") == 404`.
  const isUntyped = (row: number): boolean =>
    left.type === 'call' ? right.type === 'literal' && isQuantity(right.value) : column?.kind(row) === NUMERAL;
  const general: Evaluate = (row) => {
    const value = a(row);
    let answer: boolean | undefined;
    if (text !== undefined && isQuantity(value)) {
      const other = read?.(value);
      answer = other
        ? compare(value, other) === 0 && saysTheSame((value instanceof Amount && value.text) || '', text, value)
        : value instanceof Amount && value.text !== undefined
          ? false
          : undefined;
    } else if (typeof value === 'string' && right.type === 'literal' && isUntyped(row)) {
      answer = value === right.raw;
    } else {
      answer = equals(value, b(row));
    }
    if (answer === undefined) miss.add(value);
    else miss.hasHit ||= value !== null;
    return answer === true;
  };
  if (!column || text === undefined) return general;
  // A fast path for the most common test, such as `level == "error"`: compare the bytes without decoding the cell.
  const wanted = Buffer.from(text);
  return (row) => {
    const kind = column.kind(row);
    if (kind !== TEXT && kind !== NUMERAL) return general(row);
    miss.hasHit = true;
    return hasBytes(column, row, wanted) || (read !== undefined && general(row));
  };
}

function bindOrder(binding: Binding, { operator, left, right }: Binary): Evaluate {
  const holds = ORDERS[operator];
  const [leftMiss, rightMiss] = [
    binding.missOf(left, 'order', right),
    right.type === 'literal' ? undefined : binding.missOf(right, 'order', left),
  ];
  const column = scalarsOf(binding, left);
  const literal = literalText(right);
  const read = literal === undefined ? undefined : literalParser(literal);
  const a = read ? bindWithText(binding, left) : binding.bind(left);
  const b = binding.bind(right);
  const unit = literal && (unitOf(literal) || (literal !== '0' && readDuration(literal) ? 'duration' : ''));
  const orderOf = (value: CellValue, other: CellValue, row: number): number => {
    if (read && isQuantity(value) && unit && scaleOf(value) === 'number' && value instanceof Amount) {
      const own = value.meaning.name.startsWith('number') ? unitOf(value.text ?? '') : '';
      // A column with only `m` is not known to hold minutes, until it is compared with a duration such as "1h".
      if (own === 'm' && unit !== own) return compareAsDurations(value.text ?? '', other as string);
      if (own && own !== unit) return Number.NaN;
    }
    if (read && isQuantity(value)) return compareWithText(value, other as string, read(value));
    if (typeof value !== 'string' || right.type !== 'literal') return compare(value, other);
    const meaning = column && meaningAt(column, row);
    if (meaning === MEANINGS.text) return compareTexts(value, typeof other === 'string' ? other : right.raw);
    if (meaning) return Number.NaN;
    const number = isQuantity(other) ? readNumber(value) : undefined;
    return compare(number === undefined ? value : new Amount(number, MEANINGS.point), other);
  };
  return (row) => {
    const value = a(row);
    const other = b(row);
    if (value === null || other === null) return false;
    const order =
      typeof value === 'number' && typeof other === 'number' ? compare(value, other) : orderOf(value, other, row);
    if (!Number.isNaN(order)) leftMiss.hasHit = true;
    else if (rightMiss && typeof other === 'string') rightMiss.add(other);
    else leftMiss.add(value);
    return holds(order);
  };
}

/**
 * Compares a quantity with the string `text`, which was parsed as `read`. If it did not parse, but both look like ISO
 * dates, they are compared as text. That lets an impossible date such as `2031-02-31` serve as a bound.
 */
function compareWithText(value: number | Amount, text: string, read: Amount | undefined): number {
  if (read) return compare(value, read);
  const cellText = value instanceof Amount ? (value.text ?? '') : '';
  return [cellText, text].every((date) => /^\d{4}-\d/.test(date)) ? compareTexts(cellText, text) : Number.NaN;
}

/**
 * Returns a function that parses the literal `text` with the meaning of the value that it is compared with. The last
 * result is cached, since it depends only on that meaning and, for a time, on the value's zone.
 */
function literalParser(text: string): (value: number | Amount) => Amount | undefined {
  let last: { meaning: Meaning | undefined; zone: string; amount: Amount | undefined } | undefined;
  return (value) => {
    const cellText = typeof value === 'number' ? undefined : value.text;
    const meaning = cellText === undefined && scaleOf(value) === 'number' ? undefined : (value as Amount).meaning;
    const zone =
      meaning?.scale === 'time' && cellText && !cellText.endsWith('Z')
        ? (/(?<=.{10})(?:[-+]\d\d|[A-Z]{3}).*/.exec(cellText)?.[0] ?? '')
        : '';
    if (!last || last.meaning !== meaning || last.zone !== zone)
      last = { meaning, zone, amount: parseLike(text, value) };
    return last.amount;
  };
}
