// Compiles a parsed condition into closures that evaluate it for each row of a batch.

import { lazy } from '../../base/lazy.js';
import { type Column, NULL } from '../../batch/column.js';
import { UNICODE } from '../../kernel/constants/tags.js';
import {
  Amount,
  type CellValue,
  cellValueAt,
  doubleOf,
  isQuantity,
  isTrue,
  scaleOf,
} from '../../value/meaning/cell-value.js';
import { MEANINGS } from '../../value/meaning/meaning.js';
import { type ItemRows, pathAfter } from '../../value/nested/item-rows.js';
import { readDuration } from '../../value/number/amounts.js';
import { Exact } from '../../value/number/exact.js';
import { bindCall, bindChosen, isList } from './calls.js';
import { calculate, parseLike } from './compare.js';
import { type Binding, bindComparison, type Evaluate } from './comparisons.js';
import { COMPARISON_OPERATORS, type Expression } from './expression-syntax.js';
import { type Binary, conjunctsOf, namesIn, withLiteralOnRight } from './expression-tree.js';
import { Miss, missUnder } from './misses.js';

/** Looks up a column by name or path in the current batch. */
export type ColumnLookup = (name: string) => Column | undefined;

/** Beyond this much text for each row, decoding a whole buffer costs more than decoding the cells of one column. */
const MAX_DECODED_BYTES_PER_ROW = 400;

/** The key in `misses` of the one counter for all divisions by zero. */
const DIVISION_BY_ZERO: Expression = { type: 'literal', value: 0, raw: '0' };

/** True for a test that holds if any item of a list satisfies it. `!=` is not one: it holds if no item is equal. */
function isAnyTest(node: Expression): boolean {
  return (
    node.type === 'match' ||
    (node.type === 'call' && ['contains', 'starts', 'ends'].includes(node.name)) ||
    (node.type === 'binary' && COMPARISON_OPERATORS.has(node.operator) && node.operator !== '!=')
  );
}

/** Returns a faster `column.text`. It decodes the whole buffer once, since a slice of that costs far less than a cell. */
function textsOf(column: Column): (row: number) => string {
  const { bytes, spans, tags, rows } = column;
  if (bytes.length > MAX_DECODED_BYTES_PER_ROW * rows) return (row) => column.text(row);
  const all = bytes.toString('latin1');
  return (row) => (tags[row] & UNICODE ? column.text(row) : all.slice(spans[2 * row], spans[2 * row + 1]));
}

/** Compiles an expression, for one batch, into a function from a row index to a value. */
export class Binder implements Binding {
  constructor(
    readonly rows: ItemRows,
    readonly misses: Map<Expression, Miss>,
    readonly levelPath?: string,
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
    if (node.type === 'choice') return bindChosen(this, node, (branch) => this.bind(branch));
    if (node.type === 'call') {
      const call = bindCall(this, node);
      return (row) => {
        const result = call(row);
        return isList(result) ? JSON.stringify(result) : result;
      };
    }
    if (node.type === 'match') return bindChosen(this, node.operand, (branch) => this.bindMatch(branch, node.pattern));
    if (node.type === 'not' || node.operator === '!=') {
      const operand = this.bind(node.type === 'not' ? node.operand : { ...node, operator: '==' });
      return (row) => !isTrue(operand(row));
    }
    if (COMPARISON_OPERATORS.has(node.operator)) {
      const comparison = withLiteralOnRight(node);
      return bindChosen(this, comparison.left, (left) => bindComparison(this, { ...comparison, left }));
    }
    const [a, b] = [this.bind(node.left), this.bind(node.right)];
    if (node.operator === 'and') return (row) => isTrue(a(row)) && isTrue(b(row));
    return node.operator === 'or' ? (row) => isTrue(a(row)) || isTrue(b(row)) : this.bindArithmetic(node);
  }

  columnOf(node: Expression): Column | undefined {
    return node.type === 'column' ? this.rows.column(node.name) : undefined;
  }

  /**
   * Returns the counter for the cells of `side` that an operation cannot use. Counters are stored by syntax node in
   * `misses`, so they accumulate across batches.
   */
  missOf(side: Expression, purpose: Miss['purpose'], other: Expression): Miss {
    const [name] = namesIn(side);
    const key = other.type === 'literal' ? other : side;
    const miss = this.misses.get(key) ?? new Miss(name, purpose, other.type === 'literal' ? other : undefined);
    if (name !== undefined) this.misses.set(key, miss);
    return miss;
  }

  private bindMatch(operand: Expression, pattern: RegExp): Evaluate {
    const column = this.columnOf(operand);

    const textAt = column && lazy(() => textsOf(column));
    const subject: Evaluate = textAt ? (row) => (column.kind(row) > NULL ? textAt()(row) : null) : this.bind(operand);
    return (row) => {
      const value = subject(row);
      return (
        value !== null && pattern.test(value instanceof Amount ? `${Exact.of(value.plain)?.shortest()}` : `${value}`)
      );
    };
  }

  private bindArithmetic(node: Binary): Evaluate {
    const { operator, left, right } = node;
    const divides = operator === '/' || operator === '%';
    const [a, b] = [this.bind(left), this.bind(right)];
    const [leftMiss, rightMiss] = [this.missOf(left, 'arithmetic', right), this.missOf(right, 'arithmetic', left)];
    return (row) => {
      const [first, second] = [a(row), b(row)];
      if (first === null || second === null) return null;
      // Two plain numbers need none of the work below, unless the result is zero or there is none.
      const quick = typeof first === 'number' && typeof second === 'number' && calculate(operator, first, second);
      if (quick) return quick;
      const [x, y] = [asOperand(first, second, right), asOperand(second, first, left)];
      const isJoining = operator === '+' && [x, y].every((value) => value instanceof Amount && value.meaning.isQuoted);
      const result = isQuantity(x) && isQuantity(y) && !isJoining ? calculate(operator, x, y) : undefined;
      if (result === null && divides && isQuantity(y) && doubleOf(y) === 0) this.countDivisionByZero(node);
      if (result !== undefined) return result;
      const texts = [first, second].map((value) => (value instanceof Amount ? value.text : value));
      if (operator === '+' && texts.every((text) => typeof text === 'string')) return texts.join('');
      if (left.type === 'literal' || (isQuantity(first) && right.type !== 'literal')) rightMiss.add(second);
      else leftMiss.add(first);
      return null;
    };
  }

  private countDivisionByZero(node: Binary): void {
    const create = (): Miss => new Miss(namesIn(node.right)[0] ?? '', 'zero', undefined);
    missUnder(this.misses, DIVISION_BY_ZERO, create).add(0);
  }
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
