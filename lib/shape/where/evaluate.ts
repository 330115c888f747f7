import type { Column } from '../../batch/column.js';
import { NULL, NUMERAL, TEXT } from '../../batch/column.js';
import { pointAt } from '../../batch/gather.js';
import type { CellValue } from '../../value/meaning/cell-value.js';
import { Amount, cellValueAt, isQuantity, plainOf, scaleOf } from '../../value/meaning/cell-value.js';
import type { Meaning } from '../../value/meaning/meaning.js';
import { MEANINGS, meaningAt } from '../../value/meaning/meaning.js';
import { itemsOf } from '../../value/nested/nested.js';
import { fansOut } from '../../value/nested/path.js';
import { readDuration, readNumber, undecorated } from '../../value/number/amounts.js';
import { Exact } from '../../value/number/exact.js';
import { calculate, compare, compareTexts, equals, readLike } from './compare.js';
import type { Expression } from './expression-syntax.js';
import { COMPARING } from './expression-syntax.js';
import { Miss } from './misses.js';

/** Finds the columns that an expression names, in one batch. */
export type Columns = (name: string) => Column | undefined;
type Evaluate = (row: number) => CellValue;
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

/** A comparison with any literal on its right. */
export function turned(node: Binary): Binary {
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

/** Whether text in quotes could be another spelling of some cell's value. A number in quotes, as `"0042"` or `"$5"`, equals only itself. */
export function spellsValue(text: string): boolean {
  return undecorated(text) === undefined && Object.values(MEANINGS).some(({ read }) => read(text) !== undefined);
}

/** Turns an expression into a function of a row, for one batch. */
export class Binder {
  constructor(
    private readonly columns: Columns,
    private readonly misses: Map<Expression, Miss>,
  ) {}

  bind(node: Expression): Evaluate {
    const isTest = node.type === 'match' || (node.type === 'binary' && COMPARING.has(node.operator));
    const many =
      isTest && !(node.type === 'binary' && node.operator === '!=') ? namesIn(node).find(fansOut) : undefined;
    return many === undefined ? this.bindOne(node) : this.bindAny(node, many);
  }

  /** A test of a path that fans out, as in `tags[] == "new"`, holds if it does for any of the values there. */
  private bindAny(node: Expression, name: string): Evaluate {
    const list = this.columns(name);
    if (!list) return () => false;
    const { items, starts, owners } = itemsOf(list);
    const ofItems: Columns = (other) => {
      const column = other === name ? undefined : this.columns(other);
      return column ? pointAt(column, owners) : other === name ? items : undefined;
    };
    const test = new Binder(ofItems, this.misses).bindOne(node);
    return (row) => {
      for (let item = starts[row]; item < starts[row + 1]; item++) if (isTrue(test(item))) return true;
      return false;
    };
  }

  private bindOne(node: Expression): Evaluate {
    if (node.type === 'literal') return () => node.value;
    if (node.type === 'column') {
      const column = this.columns(node.name);
      return column ? (row) => cellValueAt(column, row) : () => null;
    }
    if (node.type === 'match') return this.bindMatch(node.operand, node.pattern);
    if (node.type === 'not' || node.operator === '!=') {
      const operand = this.bind(node.type === 'not' ? node.operand : { ...node, operator: '==' });
      return (row) => !isTrue(operand(row));
    }
    if (node.operator === '==') return this.bindEquality(turned(node));
    if (node.operator in ORDERS) return this.bindOrder(turned(node));
    const [a, b] = [this.bind(node.left), this.bind(node.right)];
    if (node.operator === 'and') return (row) => isTrue(a(row)) && isTrue(b(row));
    return node.operator === 'or' ? (row) => isTrue(a(row)) || isTrue(b(row)) : this.bindArithmetic(node);
  }

  private columnOf(node: Expression): Column | undefined {
    return node.type === 'column' ? this.columns(node.name) : undefined;
  }

  /** The count of what one side could not do. It is kept with that side, across batches. */
  private missOf(side: Expression, purpose: Miss['purpose'], other: Expression): Miss {
    const [name] = namesIn(side);
    const key = other.type === 'literal' ? other : side;
    const miss = this.misses.get(key) ?? new Miss(name, purpose, other.type === 'literal' ? other : undefined);
    if (name !== undefined) this.misses.set(key, miss);
    return miss;
  }

  /** A cell that is written as text keeps that text, so that what it meets in quotes can be read its way. */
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

  private bindEquality({ left, right }: Binary): Evaluate {
    const miss = this.missOf(left, 'equality', right);
    const column = this.columnOf(left);
    const text = right.type === 'literal' && typeof right.value === 'string' ? right.value : undefined;
    const a = text === undefined ? this.bind(left) : this.bindWithText(left);
    const b = this.bind(right);
    const read = text !== undefined && spellsValue(text) ? readerOf(text) : undefined;
    const general: Evaluate = (row) => {
      const value = a(row);
      let answer: boolean | undefined;
      if (text !== undefined && isQuantity(value)) {
        const other = read?.(value);
        answer = other
          ? compare(value, other) === 0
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
    // The commonest test of all, `level == "error"`, on the bytes.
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
    const read = right.type === 'literal' && typeof right.value === 'string' ? readerOf(right.value) : undefined;
    const a = read ? this.bindWithText(left) : this.bind(left);
    const b = this.bind(right);
    const orderOf = (value: CellValue, other: CellValue, row: number): number => {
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

/** A bound such as `2031-02-31` is no date, but has its place among ISO dates all the same. */
function compareWithText(value: number | Amount, text: string, read: Amount | undefined): number {
  if (read) return compare(value, read);
  const own = value instanceof Amount ? (value.text ?? '') : '';
  return [own, text].every((date) => /^\d{4}-\d/.test(date)) ? compareTexts(own, text) : Number.NaN;
}

/** Text beside a time or a duration is read as a duration, as in `start + "5m"`, or else as a time. */
function asOperand(value: CellValue, other: CellValue, otherNode: Expression): CellValue {
  if (
    typeof value !== 'string' ||
    !(other instanceof Amount) ||
    otherNode.type === 'literal' ||
    scaleOf(other) === 'number'
  )
    return value;
  const seconds = readDuration(value);
  return seconds === undefined ? (readLike(value, other) ?? value) : new Amount(seconds, MEANINGS.duration);
}

/** Reads a literal as each value that it meets would be read. Only a time's reading depends on more: its zone. */
function readerOf(text: string): (value: number | Amount) => Amount | undefined {
  let last: { meaning: Meaning | undefined; zone: string; amount: Amount | undefined } | undefined;
  return (value) => {
    const own = typeof value === 'number' ? undefined : value.text;
    const meaning = own === undefined && scaleOf(value) === 'number' ? undefined : (value as Amount).meaning;
    const zone =
      meaning?.scale === 'time' && own && !own.endsWith('Z')
        ? (/(?<=.{10})(?:[-+]\d\d|[A-Z]{3}).*/.exec(own)?.[0] ?? '')
        : '';
    if (!last || last.meaning !== meaning || last.zone !== zone)
      last = { meaning, zone, amount: readLike(text, value) };
    return last.amount;
  };
}
