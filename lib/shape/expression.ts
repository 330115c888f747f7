import { BOOLEAN, type Column, MISSING, NULL, NUMBER, NUMERAL, TEXT } from '../batch/column.js';
import { pointAt } from '../batch/gather.js';
import { nanosecondsOf } from '../value/duration.js';
import { exactNumber } from '../value/js-values.js';
import { itemsOf } from '../value/nested.js';
import { numberAt, numberText } from '../value/numbers.js';
import { fansOut } from '../value/path.js';
import { COMPARING, type Expression, parseExpression, type Value } from './expression-syntax.js';

/** Finds the columns that an expression names, in one batch. */
export type Columns = (name: string) => Column | undefined;
type Evaluate = (row: number) => Value;
type Binary = Extract<Expression, { type: 'binary' }>;
type Numeric = number | bigint;

function isNumeric(value: Value): value is Numeric {
  return typeof value === 'number' || typeof value === 'bigint';
}

function isTrue(value: Value): boolean {
  return value !== null && value !== false;
}

/** `numeralsAsText`: it is being compared with text, so that `code == "0042"` holds in CSV. */
function cellValue(column: Column, row: number, numeralsAsText: boolean): Value {
  const kind = column.kind(row);
  if (kind === MISSING || kind === NULL) return null;
  if (kind === BOOLEAN) return column.bytes[column.spans[2 * row]] === 0x74;
  if (kind !== NUMBER && (kind !== NUMERAL || numeralsAsText)) return column.text(row);
  const number = numberAt(column, row);
  if (Math.abs(number) <= Number.MAX_SAFE_INTEGER) return number;
  return Number.isNaN(number) ? null : exactNumber(numberText(column, row) as string);
}

/** Negative, zero or positive; NaN for values that have no order between them. */
function compare(a: Value, b: Value): number {
  if (a === null || b === null) return Number.NaN;
  if (typeof a !== typeof b && !(isNumeric(a) && isNumeric(b))) {
    // CSV has no booleans, only the words.
    return !isNumeric(a) && !isNumeric(b) && `${a}`.toLowerCase() === `${b}`.toLowerCase() ? 0 : Number.NaN;
  }
  const first = typeof a === 'string' ? nanosecondsOf(a) : undefined;
  const second = first !== undefined && typeof b === 'string' ? nanosecondsOf(b) : undefined;
  if (first !== undefined && second !== undefined && first !== second) return first < second ? -1 : 1;
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Doubles, unless whole numbers would lose digits in them. */
function arithmetic(
  onDoubles: (a: number, b: number) => number,
  onIntegers: (a: bigint, b: bigint) => Numeric,
): (a: Value, b: Value) => Value {
  const isWhole = (value: Numeric): boolean => typeof value === 'bigint' || Number.isSafeInteger(value);
  return (a, b) => {
    if (!isNumeric(a) || !isNumeric(b)) return null;
    const result = onDoubles(Number(a), Number(b));
    if (!Number.isFinite(result)) return null;
    const inexact = typeof a === 'bigint' || typeof b === 'bigint' || Math.abs(result) > Number.MAX_SAFE_INTEGER;
    return inexact && isWhole(a) && isWhole(b) ? onIntegers(BigInt(a), BigInt(b)) : result;
  };
}

const add = arithmetic(
  (a, b) => a + b,
  (a, b) => a + b,
);

const OPERATIONS: Readonly<Record<string, (a: Value, b: Value) => Value>> = {
  '==': (a, b) => a === b || compare(a, b) === 0,
  '!=': (a, b) => a !== b && compare(a, b) !== 0,
  '<': (a, b) => compare(a, b) < 0,
  '<=': (a, b) => compare(a, b) <= 0,
  '>': (a, b) => compare(a, b) > 0,
  '>=': (a, b) => compare(a, b) >= 0,
  '+': (a, b) => (typeof a === 'string' && typeof b === 'string' ? a + b : add(a, b)),
  '-': arithmetic(
    (a, b) => a - b,
    (a, b) => a - b,
  ),
  '*': arithmetic(
    (a, b) => a * b,
    (a, b) => a * b,
  ),
  '/': arithmetic(
    (a, b) => a / b,
    (a, b) => (a % b === 0n ? a / b : Number(a) / Number(b)),
  ),
  '%': arithmetic(
    (a, b) => a % b,
    (a, b) => a % b,
  ),
};

function textOf(node: Expression): string | undefined {
  return node.type === 'literal' && typeof node.value === 'string' ? node.value : undefined;
}

/** The commonest test of all, `level == "error"`, on the bytes. Cells that are not text go to `general`. */
function equalsText(column: Column, text: string, general: Evaluate): Evaluate {
  const wanted = Buffer.from(text);
  const { bytes, spans } = column;
  return (row) => {
    if (column.kind(row) !== TEXT) return general(row);
    const start = spans[2 * row];
    if (spans[2 * row + 1] - start !== wanted.length) return false;
    for (let i = 0; i < wanted.length; i++) if (bytes[start + i] !== wanted[i]) return false;
    return true;
  };
}

function bindBinary({ operator, left, right }: Binary, columns: Columns): Evaluate {
  const text = textOf(right);
  const a = bind(left, columns, text !== undefined);
  const b = bind(right, columns, textOf(left) !== undefined);
  if (operator === 'and') return (row) => isTrue(a(row)) && isTrue(b(row));
  if (operator === 'or') return (row) => isTrue(a(row)) || isTrue(b(row));
  const operation = OPERATIONS[operator];
  const general: Evaluate = (row) => operation(a(row), b(row));
  const column = operator === '==' && text !== undefined && left.type === 'column' && columns(left.name);
  return column ? equalsText(column, text, general) : general;
}

function bindMatch({ operand, pattern }: Extract<Expression, { type: 'match' }>, columns: Columns): Evaluate {
  const column = operand.type === 'column' && columns(operand.name);
  const subject = column
    ? (row: number): Value => (column.kind(row) > NULL ? column.text(row) : null)
    : bind(operand, columns);
  return (row) => {
    const value = subject(row);
    return value !== null && pattern.test(`${value}`);
  };
}

/** A test of a path that fans out, as in `tags[] == "new"`, holds if it does for any of the values there. */
function bindForAny(node: Expression, name: string, columns: Columns): Evaluate {
  if (node.type === 'binary' && node.operator === '!=')
    return bind({ type: 'not', operand: { ...node, operator: '==' } }, columns);
  const list = columns(name);
  const { items, starts } = list ? itemsOf(list) : { items: undefined, starts: [] };
  const owners = starts.slice(1).flatMap((end, row) => new Array<number>(end - starts[row]).fill(row));
  const ofItems: Columns = (other) => {
    const column = other === name ? undefined : columns(other);
    return column ? pointAt(column, owners) : other === name ? items : undefined;
  };
  const test = node.type === 'match' ? bindMatch(node, ofItems) : bindBinary(node as Binary, ofItems);
  return (row) => {
    for (let item = starts[row]; item < starts[row + 1]; item++) if (isTrue(test(item))) return true;
    return false;
  };
}

function bind(node: Expression, columns: Columns, numeralsAsText = false): Evaluate {
  const isTest = node.type === 'match' || (node.type === 'binary' && COMPARING.has(node.operator));
  const many = isTest ? namesIn(node).find(fansOut) : undefined;
  if (many !== undefined) return bindForAny(node, many, columns);
  switch (node.type) {
    case 'literal':
      return () => node.value;
    case 'column': {
      const column = columns(node.name);
      return column ? (row) => cellValue(column, row, numeralsAsText) : () => null;
    }
    case 'not': {
      const operand = bind(node.operand, columns);
      return (row) => !isTrue(operand(row));
    }
    case 'match':
      return bindMatch(node, columns);
    case 'binary':
      return bindBinary(node, columns);
  }
}

function namesIn(node: Expression): string[] {
  if (node.type === 'binary') return [...namesIn(node.left), ...namesIn(node.right)];
  if (node.type === 'literal') return [];
  return node.type === 'column' ? [node.name] : namesIn(node.operand);
}

/** A column that is compared with a number or with text. */
export interface Comparison {
  name: string;
  value: Numeric | string;
}

/** The two sides of each comparison. */
function sidesIn(node: Expression): [left: Expression, right: Expression][] {
  if (node.type === 'not') return sidesIn(node.operand);
  if (node.type !== 'binary') return [];
  return COMPARING.has(node.operator) ? [[node.left, node.right]] : [...sidesIn(node.left), ...sidesIn(node.right)];
}

function comparisonOf(column: Expression, other: Expression): Comparison[] {
  if (column.type !== 'column' || other.type !== 'literal') return [];
  return isNumeric(other.value) || typeof other.value === 'string' ? [{ name: column.name, value: other.value }] : [];
}

/** A parsed condition. It is bound to each batch once, and then tested row by row. */
export class Condition {
  private readonly tree: Expression;
  readonly names: readonly string[];

  constructor(source: string) {
    this.tree = parseExpression(source);
    this.names = [...new Set(namesIn(this.tree))];
  }

  get comparisons(): Comparison[] {
    return sidesIn(this.tree).flatMap(([left, right]) => [...comparisonOf(left, right), ...comparisonOf(right, left)]);
  }

  /** The names that may be text without its quotes, as in `level == error`. */
  get bareWords(): string[] {
    return sidesIn(this.tree).flatMap(([left, right]) =>
      left.type === 'column' && right.type === 'column' ? [right.name] : [],
    );
  }

  bind(columns: Columns): (row: number) => boolean {
    const found = new Map(this.names.map((name) => [name, columns(name)]));
    const evaluate = bind(this.tree, (name) => found.get(name));
    return (row) => isTrue(evaluate(row));
  }
}
