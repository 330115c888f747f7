// Compiles calls of functions, and the choices `if(c, a, b)` and `a ?? b`, for one batch. functions.ts has the functions.

import { OPEN_BRACKET } from '../../base/ascii.js';
import { type Column, NESTED, NULL, NUMERAL } from '../../batch/column.js';
import { Amount, type CellValue, isQuantity, isTrue, scaleOf, writtenText } from '../../value/meaning/cell-value.js';
import { MEANINGS } from '../../value/meaning/meaning.js';
import { withScalarsUnwrapped } from '../../value/meaning/wrapped-scalars.js';
import { itemsOf } from '../../value/nested/nested.js';
import { readDuration } from '../../value/number/amounts.js';
import { splitMeasurement } from '../../value/number/units.js';
import type { Binding } from './comparisons.js';
import type { Call, Expression } from './expression-syntax.js';
import { namesIn } from './expression-tree.js';
import type { Argument, FunctionResult, ParameterKind } from './functions.js';
import { Miss, missUnder } from './misses.js';

/**
 * Compiles each branch of a choice with `bindBranch`, and returns a function that runs the one chosen for a row. A chosen
 * column thus behaves as it does alone: `lower(a ?? b)` gets its text as written. Any other node is its own only branch.
 */
export function bindChosen<T>(
  binding: Binding,
  node: Expression,
  bindBranch: (branch: Expression) => (row: number) => T,
): (row: number) => T {
  if (node.type !== 'choice') return bindBranch(node);
  const [first, second] = [node.first, node.second].map((branch) => bindChosen(binding, branch, bindBranch));
  const test = binding.bind(node.condition ?? node.first);
  if (node.condition) return (row) => (isTrue(test(row)) ? first(row) : second(row));
  return (row) => (test(row) === null ? second(row) : first(row));
}

/** Returns a cell's text, or null if it is null, missing, or an empty CSV field. */
function textAt(column: Column, row: number): string | null {
  const kind = column.kind(row);
  const text = kind > NULL ? column.text(row) : null;
  return kind === NUMERAL && text === '' ? null : text;
}

function bindText(binding: Binding, node: Expression): (row: number) => string | null {
  const column = binding.columnOf(node);
  const scalars = column && withScalarsUnwrapped(column);
  if (scalars) return (row) => textAt(scalars, row);
  const evaluate = binding.bind(node);
  return (row) => {
    const value = evaluate(row);
    return value === null ? null : writtenText(value);
  };
}

function bindTextOrItems(binding: Binding, node: Expression, opensObjects: boolean): (row: number) => Argument {
  if (node.type === 'call' && node.name === 'split') return bindCall(binding, node);
  const [column, text] = [binding.columnOf(node), bindText(binding, node)];
  if (!column) return text;
  let lists: ReturnType<typeof itemsOf> | undefined;
  return (row) => {
    const hasItems =
      column.kind(row) === NESTED && (opensObjects || column.bytes[column.spans[2 * row]] === OPEN_BRACKET);
    if (!hasItems) return text(row);
    lists ??= itemsOf(column);
    const { items, starts } = lists;
    return Array.from({ length: starts[row + 1] - starts[row] }, (_, at) => items.text(starts[row] + at));
  };
}

function hasUnitM(text: string): boolean {
  return text.endsWith('m') && splitMeasurement(text)?.[1] === 'm';
}

/** The key in `misses` of the one counter for all values such as `5m` that lost their unit. */
const DROPPED_M: Expression = { type: 'literal', value: 'm', raw: 'm' };

/** Reads text as a duration or a number. `0` is a number, and so is `5m`, whose unit may be minutes or metres. */
function parseQuantity(value: string | boolean): CellValue {
  if (typeof value === 'boolean') return Number(value);
  const seconds = /^0*$/.test(value) || hasUnitM(value) ? undefined : readDuration(value);
  if (seconds !== undefined) return new Amount(seconds, MEANINGS.duration);
  const plain = MEANINGS.point.read(value);
  return plain === undefined ? null : new Amount(plain, MEANINGS.point);
}

/** Returns the text of a cell whose column was taken for plain numbers, so that any unit was dropped. */
function textOfPlainNumber(value: number | Amount): string | undefined {
  return value instanceof Amount && value.meaning.name === 'number' && value.meaning !== MEANINGS.thousandths
    ? value.text
    : undefined;
}

/**
 * Compiles an argument that must be a number. Text that is not one gives null, and is counted for a note. So is text such
 * as `5m`, which gives 5. If the function `convertsUnits`, such a cell in a column of numbers is counted too.
 */
function bindNumber(binding: Binding, node: Expression, convertsUnits = false): (row: number) => CellValue {
  const evaluate = binding.bind(node);
  const name = namesIn(node)[0] ?? 'the expression';
  const miss = missUnder(binding.misses, node, () => new Miss(name, 'arithmetic', undefined));
  const checkUnit = (text: string | undefined, quantity: number | Amount): void => {
    if (text === undefined || !hasUnitM(text) || scaleOf(quantity) !== 'number') return;
    missUnder(binding.misses, DROPPED_M, () => new Miss(binding.columnOf(node) ? name : '', 'unit', undefined)).add(
      text,
    );
  };
  return (row) => {
    const value = evaluate(row);
    if (convertsUnits && isQuantity(value)) checkUnit(textOfPlainNumber(value), value);
    if (value === null || isQuantity(value)) return value;
    const quantity = parseQuantity(value);
    if (isQuantity(quantity)) checkUnit(`${value}`, quantity);
    else miss.add(value);
    return quantity;
  };
}

const ARGUMENT_BINDERS: Record<ParameterKind, (binding: Binding, node: Expression) => (row: number) => Argument> = {
  text: bindText,
  textOrList: (binding, node) => bindTextOrItems(binding, node, false),
  textOrMembers: (binding, node) => bindTextOrItems(binding, node, true),
  number: bindNumber,
  quantity: (binding, node) => bindNumber(binding, node, true),
  regex: (_, node) => () => (node.type === 'literal' && node.pattern) || null,
  value: (binding, node) => binding.bind(node),
};

export function bindCall(binding: Binding, { spec, operands }: Call): (row: number) => FunctionResult {
  const evaluators = operands.map((operand, at) =>
    bindChosen(binding, operand, (branch) => ARGUMENT_BINDERS[spec.parameters[at]](binding, branch)),
  );
  return (row) => {
    const values = evaluators.map((evaluate) => evaluate(row));
    return values.includes(null) ? null : spec.apply(...values);
  };
}

export function isList(result: FunctionResult): result is readonly string[] {
  return Array.isArray(result);
}
