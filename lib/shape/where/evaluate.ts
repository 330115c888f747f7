// Compiles a parsed condition into closures that evaluate it for each row of a batch.

import { isDigit } from '../../base/ascii.js';
import { type Column, kindsAmong, NULL, NUMERAL, TEXT } from '../../batch/column.js';
import { NESTED } from '../../kernel/constants/tags.js';
import { NO_SEVERITY, severitiesOf, severityOfWord } from '../../value/levels.js';
import { Amount, type CellValue, cellValueAt, isQuantity, plainOf, scaleOf } from '../../value/meaning/cell-value.js';
import { MEANINGS, type Meaning, meaningAt } from '../../value/meaning/meaning.js';
import { type ItemRows, pathAfter } from '../../value/nested/item-rows.js';
import { readDuration, readNumber, splitAmount } from '../../value/number/amounts.js';
import { comparePlain, Exact } from '../../value/number/exact.js';
import { unitOf } from '../../value/number/units.js';
import { readEpoch } from '../../value/time/epoch.js';
import { isLevelField, scaleOfField } from '../log/known-fields.js';
import { calculate, compare, compareAsDurations, compareTexts, equals, parseLike, saysTheSame } from './compare.js';
import { COMPARISON_OPERATORS, type Expression } from './expression-syntax.js';
import { Miss } from './misses.js';

/** Looks up a column by name or path in the current batch. */
export type ColumnLookup = (name: string) => Column | undefined;
type Evaluate = (row: number) => CellValue;
type ColumnNode = Extract<Expression, { type: 'column' }>;
export type Binary = Extract<Expression, { type: 'binary' }>;

const MIRRORED: Readonly<Record<string, string>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };
const ORDERS: Readonly<Record<string, (order: number) => boolean>> = {
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

export function isTrue(value: CellValue): boolean {
  return value !== null && value !== false;
}

export function namesIn(node: Expression): string[] {
  if (node.type === 'binary') return [...namesIn(node.left), ...namesIn(node.right)];
  if (node.type === 'literal') return [];
  return node.type === 'column' ? [node.name] : namesIn(node.operand);
}

/** Swaps the operands of a comparison if the left one is a literal: `5 < a` becomes `a > 5`. */
export function withLiteralOnRight(node: Binary): Binary {
  const { operator, left, right } = node;
  return left.type === 'literal'
    ? { ...node, operator: MIRRORED[operator] ?? operator, left: right, right: left }
    : node;
}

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

/** Returns the tests that `and` joins, or the node itself if it is something else. */
function conjunctsOf(node: Expression): Expression[] {
  return node.type === 'binary' && node.operator === 'and' ? [node.left, node.right].flatMap(conjunctsOf) : [node];
}

/** True for a test that holds if any item of a list satisfies it. `!=` is not one: it holds if no item is equal. */
function isAnyTest(node: Expression): boolean {
  return (
    node.type === 'match' ||
    (node.type === 'binary' && COMPARISON_OPERATORS.has(node.operator) && node.operator !== '!=')
  );
}

/** Compiles an expression, for one batch, into a function from a row index to a value. */
export class Binder {
  constructor(
    private readonly rows: ItemRows,
    private readonly misses: Map<Expression, Miss>,
    private readonly levelPath?: string,
  ) {}

  bind(node: Expression): Evaluate {
    const parts = conjunctsOf(node);
    const tests = parts.filter(isAnyTest);
    const names = tests.flatMap(namesIn);
    for (const name of names) {
      const list = this.rows.listToOpen(name, names);
      if (list === undefined) continue;
      if (parts.length === 1) return this.bindAny(node, list);
      // In `items[].sku == "a" and items[].qty > 1`, one item must pass both tests. No item can equal two values, so
      // in `tags[] == "a" and tags[] == "b"` each test has its own.
      const paired = tests.filter((test) => namesIn(test).some((each) => pathAfter(each, list) !== undefined));
      const equated = paired.flatMap((test) => (test.type === 'binary' && test.operator === '==' ? namesIn(test) : []));
      if (new Set(paired.flatMap(namesIn)).size < 2 || new Set(equated).size < equated.length) continue;
      const together = this.bindAny(
        paired.reduce((left, right) => ({ type: 'binary', operator: 'and', left, right })),
        list,
      );
      const all = [together, ...parts.filter((part) => !paired.includes(part)).map((part) => this.bind(part))];
      return (row) => all.every((test) => isTrue(test(row)));
    }
    return this.bindOne(node);
  }

  /** Compiles a test of the items of a list, as in `tags[] == "new"`. It is true if any item satisfies it. */
  private bindAny(node: Expression, list: string): Evaluate {
    if (!this.rows.column(list)) return () => false;
    const { items, starts } = this.rows.open(list);
    const test = new Binder(items, this.misses).bind(node);
    return (row) => {
      for (let item = starts[row]; item < starts[row + 1]; item++) if (isTrue(test(item))) return true;
      return false;
    };
  }

  private bindOne(node: Expression): Evaluate {
    if (node.type === 'literal') return () => node.value;
    if (node.type === 'column') {
      const column = this.rows.column(node.name);
      return column ? (row) => cellValueAt(column, row) : () => null;
    }
    if (node.type === 'match') return this.bindMatch(node.operand, node.pattern);
    if (node.type === 'not' || node.operator === '!=') {
      const operand = this.bind(node.type === 'not' ? node.operand : { ...node, operator: '==' });
      return (row) => !isTrue(operand(row));
    }
    if (node.operator === '==' || node.operator in ORDERS) return this.bindComparison(withLiteralOnRight(node));
    const [a, b] = [this.bind(node.left), this.bind(node.right)];
    if (node.operator === 'and') return (row) => isTrue(a(row)) && isTrue(b(row));
    return node.operator === 'or' ? (row) => isTrue(a(row)) || isTrue(b(row)) : this.bindArithmetic(node);
  }

  private columnOf(node: Expression): Column | undefined {
    return node.type === 'column' ? this.rows.column(node.name) : undefined;
  }

  /**
   * Returns the counter for the cells of `side` that an operation cannot use. Counters are stored by syntax node in
   * `misses`, so they accumulate across batches.
   */
  private missOf(side: Expression, purpose: Miss['purpose'], other: Expression): Miss {
    const [name] = namesIn(side);
    const key = other.type === 'literal' ? other : side;
    const miss = this.misses.get(key) ?? new Miss(name, purpose, other.type === 'literal' ? other : undefined);
    if (name !== undefined) this.misses.set(key, miss);
    return miss;
  }

  /**
   * Like `bind`, but a numeral becomes an `Amount` that carries its text and meaning. A string that it is compared with
   * can then be parsed the same way, for example with a decimal comma.
   */
  private bindWithText(node: Expression): Evaluate {
    const column = this.columnOf(node);
    if (!column) return this.bind(node);
    return (row) => {
      const value = cellValueAt(column, row);
      if (!isQuantity(value) || column.kind(row) !== NUMERAL || scaleOf(value) !== 'number') return value;
      return new Amount(plainOf(value), meaningAt(column, row) ?? MEANINGS.point, column.text(row));
    };
  }

  private bindMatch(operand: Expression, pattern: RegExp): Evaluate {
    const column = this.columnOf(operand);
    const subject: Evaluate = column
      ? (row) => (column.kind(row) > NULL ? column.text(row) : null)
      : this.bind(operand);
    return (row) => {
      const value = subject(row);
      return (
        value !== null && pattern.test(value instanceof Amount ? `${Exact.of(value.plain)?.shortest()}` : `${value}`)
      );
    };
  }

  /** Compiles `a == b` for two columns. Cells whose text differs in more than spelling are not equal, nor are two missing ones. */
  private bindColumnEquality(left: ColumnNode, right: ColumnNode): Evaluate {
    const [a, b] = [this.rows.column(left.name), this.rows.column(right.name)];
    const miss = this.misses.get(right) ?? new Miss(left.name, 'quotes', undefined);
    this.misses.set(right, miss);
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
  private nestedCounter(side: Expression, other: Expression): ((row: number) => void) | undefined {
    const column = this.columnOf(side);
    const isText = other.type === 'literal' && typeof other.value === 'string' && !/^[[{]/.test(other.value);
    if (!column || !isText || !(kindsAmong(column.tags) & (1 << NESTED))) return undefined;
    const miss = this.misses.get(side) ?? new Miss(namesIn(side)[0], 'nested', other);
    this.misses.set(side, miss);
    return (row) => column.kind(row) === NESTED && miss.add(column.text(row));
  }

  /** Compiles a comparison of a column of log levels with a level's name, such as `level >= "warn"`, by severity. */
  private bindSeverity({ operator, left, right }: Binary, otherwise: Evaluate): Evaluate | undefined {
    const wanted =
      right.type === 'literal' && typeof right.value === 'string' ? severityOfWord(right.value) : NO_SEVERITY;
    const column = this.columnOf(left);
    const [name] = namesIn(left);
    if (wanted === NO_SEVERITY || !column || !(name === this.levelPath || isLevelField(name))) return undefined;
    const severities = severitiesOf(column, scaleOfField(name));
    const miss = this.missOf(left, operator === '==' ? 'equality' : 'order', right);
    const holds = ORDERS[operator] ?? ((order: number) => order === 0);
    return (row) => {
      miss.hasHit ||= severities[row] !== NO_SEVERITY;
      if (severities[row] !== NO_SEVERITY) return holds(severities[row] - wanted);
      if (operator === '==') return otherwise(row);
      if (column.kind(row) > NULL) miss.add(column.text(row));
      return false;
    };
  }

  /** Compiles a comparison with a date, in which a cell such as `1930381201012` is a count from 1970. */
  private bindEpoch({ operator, left, right }: Binary, otherwise: Evaluate): Evaluate | undefined {
    const text = right.type === 'literal' && typeof right.value === 'string' ? right.value : '';
    const column = this.columnOf(left);
    const time = /^\d{4}-|[a-z]{3}/i.test(text) ? parseLike(text, new Amount('0', MEANINGS.zonedTime)) : undefined;
    if (!column || !time) return undefined;
    const holds = ORDERS[operator] ?? ((order: number) => order === 0);
    return (row) => {
      // A date has a separator after its year, which saves decoding it here.
      const plain = isDigit(column.bytes[column.spans[2 * row] + 4]) ? readEpoch(column.text(row)) : undefined;
      return plain === undefined
        ? otherwise(row)
        : holds(Number(plain) - time.number || comparePlain(plain, time.plain));
    };
  }

  private bindComparison(node: Binary): Evaluate {
    const { operator, left, right } = node;
    if (operator === '==' && left.type === 'column' && right.type === 'column')
      return this.bindColumnEquality(left, right);
    const plain = operator === '==' ? this.bindEquality(node) : this.bindOrder(node);
    const test = this.bindSeverity(node, plain) ?? this.bindEpoch(node, plain) ?? plain;
    const countNested = this.nestedCounter(left, right);
    if (!countNested) return test;
    return (row) => {
      countNested(row);
      return test(row);
    };
  }

  private bindEquality({ left, right }: Binary): Evaluate {
    const miss = this.missOf(left, 'equality', right);
    const column = this.columnOf(left);
    const text = right.type === 'literal' && typeof right.value === 'string' ? right.value : undefined;
    const a = text === undefined ? this.bind(left) : this.bindWithText(left);
    const b = this.bind(right);
    const read = text !== undefined && parsesAsValue(text) ? literalParser(text) : undefined;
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
      } else if (typeof value === 'string' && right.type === 'literal' && column?.kind(row) === NUMERAL) {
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

  private bindOrder({ operator, left, right }: Binary): Evaluate {
    const holds = ORDERS[operator];
    const [leftMiss, rightMiss] = [
      this.missOf(left, 'order', right),
      right.type === 'literal' ? undefined : this.missOf(right, 'order', left),
    ];
    const column = this.columnOf(left);
    const read = right.type === 'literal' && typeof right.value === 'string' ? literalParser(right.value) : undefined;
    const a = read ? this.bindWithText(left) : this.bind(left);
    const b = this.bind(right);
    const literal = right.type === 'literal' && typeof right.value === 'string' ? right.value : '';
    const unit = unitOf(literal) || (literal !== '0' && readDuration(literal) ? 'duration' : '');
    const orderOf = (value: CellValue, other: CellValue, row: number): number => {
      if (read && isQuantity(value) && unit && scaleOf(value) === 'number' && value instanceof Amount) {
        const own = value.meaning.name.startsWith('number') ? unitOf(value.text ?? '') : '';
        // A column with only `m` is not known to hold minutes, until it is compared with a duration such as "1h".
        if (own === 'm' && unit !== own) return compareAsDurations(value.text ?? '', other as string);
        if (own && own !== unit) return Number.NaN;
      }
      if (read && isQuantity(value)) return compareWithText(value, other as string, read(value));
      if (typeof value !== 'string' || !column || right.type !== 'literal') return compare(value, other);
      const meaning = meaningAt(column, row);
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

  private bindArithmetic({ operator, left, right }: Binary): Evaluate {
    const [a, b] = [this.bind(left), this.bind(right)];
    const [leftMiss, rightMiss] = [this.missOf(left, 'arithmetic', right), this.missOf(right, 'arithmetic', left)];
    return (row) => {
      const [first, second] = [a(row), b(row)];
      if (first === null || second === null) return null;
      const [x, y] = [asOperand(first, second, right), asOperand(second, first, left)];
      const isJoining = operator === '+' && [x, y].every((value) => value instanceof Amount && value.meaning.isQuoted);
      const result = isQuantity(x) && isQuantity(y) && !isJoining ? calculate(operator, x, y) : undefined;
      if (result !== undefined) return result;
      const texts = [first, second].map((value) => (value instanceof Amount ? value.text : value));
      if (operator === '+' && texts.every((text) => typeof text === 'string')) return texts.join('');
      if (left.type === 'literal' || (isQuantity(first) && right.type !== 'literal')) rightMiss.add(second);
      else leftMiss.add(first);
      return null;
    };
  }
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
 * Prepares an operand for arithmetic. If it is a string and `other` is a time or a duration, it is parsed as a
 * duration, as in `start + "5m"`, or failing that with the meaning of `other`. Anything else is returned unchanged.
 */
function asOperand(value: CellValue, other: CellValue, otherNode: Expression): CellValue {
  if (
    typeof value !== 'string' ||
    !(other instanceof Amount) ||
    otherNode.type === 'literal' ||
    scaleOf(other) === 'number'
  )
    return value;
  const seconds = readDuration(value);
  return seconds === undefined ? (parseLike(value, other) ?? value) : new Amount(seconds, MEANINGS.duration);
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
