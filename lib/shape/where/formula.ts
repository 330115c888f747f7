// A parsed expression, and what it needs from the input. It is a condition (condition.ts) or the value of `--add`.

import { mayBeSlow } from '../../base/regex-limit.js';
import { isQuantity } from '../../value/meaning/cell-value.js';
import { ItemRows } from '../../value/nested/item-rows.js';
import { parsesAsValue } from './comparisons.js';
import { Binder, type ColumnLookup } from './evaluate.js';
import { COMPARISON_OPERATORS, type Expression, type Literal, parseExpression } from './expression-syntax.js';
import { namesIn, operandsOf, withLiteralOnRight } from './expression-tree.js';
import type { Miss } from './misses.js';

/** Returns the left and right operands of every comparison in an expression. */
function comparisonOperandsIn(node: Expression): [left: Expression, right: Expression][] {
  if (node.type === 'binary' && COMPARISON_OPERATORS.has(node.operator)) return [[node.left, node.right]];
  return operandsOf(node).flatMap(comparisonOperandsIn);
}

/**
 * Returns the columns whose meaning (inferred type) an expression needs. A column that is only tested as text, as in
 * `msg =~ "x"` or `level == "error"`, is left out.
 */
function namesWithMeaningIn(node: Expression): string[] {
  if (node.type === 'match') return node.operand.type === 'column' ? [] : namesWithMeaningIn(node.operand);
  if (node.type === 'column') return [node.name];
  if (node.type === 'call') {
    const isText = (operand: Expression, at: number): boolean =>
      operand.type === 'column' && node.spec.parameters[at].startsWith('text');
    return node.operands.filter((operand, at) => !isText(operand, at)).flatMap(namesWithMeaningIn);
  }
  if (node.type !== 'binary') return operandsOf(node).flatMap(namesWithMeaningIn);
  const { operator, left, right } = withLiteralOnRight(node);
  const isText = (side: Expression): side is Literal =>
    side.type === 'literal' && typeof side.value === 'string' && !parsesAsValue(side.value);
  const isTextTest = (operator === '==' || operator === '!=') && left.type === 'column' && isText(right);
  return isTextTest ? [] : [...namesWithMeaningIn(left), ...namesWithMeaningIn(right)];
}

/** Returns the regular expressions in an expression that may be slow, as the user wrote them. */
function slowPatternsIn(node: Expression): string[] {
  const isSlow = 'pattern' in node && node.pattern !== undefined && mayBeSlow(node.pattern.source);
  return [...(isSlow ? [node.raw] : []), ...operandsOf(node).flatMap(slowPatternsIn)];
}

/** A parsed expression, with the counts of the cells that it could not use. */
export class Formula {
  readonly tree: Expression;
  private readonly misses = new Map<Expression, Miss>();
  /** The column names and paths that the expression refers to. */
  readonly names: readonly string[];
  /** The regular expressions that need a time limit, for a message. Undefined if there are none. */
  readonly slowPatterns: string | undefined;

  /** `levelPath` is a column that the user says holds log levels, besides those with names such as `level`. */
  constructor(
    source: string,
    private readonly levelPath?: string,
  ) {
    this.tree = parseExpression(source);
    this.names = [...new Set(namesIn(this.tree))];
    this.slowPatterns = [...new Set(slowPatternsIn(this.tree))].join(' or ') || undefined;
  }

  get namesWithMeaning(): string[] {
    return [...new Set(namesWithMeaningIn(this.tree))];
  }

  /** The columns that are compared with a plain number, like `views` in `views > 1000`. */
  get namesBesideNumbers(): string[] {
    const isNumber = (side: Expression): boolean => side.type === 'literal' && isQuantity(side.value);
    return comparisonOperandsIn(this.tree).flatMap((sides) => (sides.some(isNumber) ? sides.flatMap(namesIn) : []));
  }

  /** The column names that may be strings whose quotes were forgotten, like `error` in `level == error`. */
  get bareWords(): string[] {
    return comparisonOperandsIn(this.tree).flatMap(([left, right]) =>
      left.type === 'column' && right.type === 'column' ? [right.name] : [],
    );
  }

  /**
   * Returns the counts of cells that could not be compared or used in arithmetic since the last call, and resets them.
   */
  takeMisses(): Miss[] {
    const misses = [...this.misses.values()];
    this.misses.clear();
    return misses;
  }

  /** Returns the compiler for one batch, which has `rows` rows. */
  binderFor(columns: ColumnLookup, rows: number): Binder {
    const found = new Map(this.names.map((name) => [name, columns(name)]));
    return new Binder(new ItemRows(rows, (name) => found.get(name) ?? columns(name)), this.misses, this.levelPath);
  }
}
