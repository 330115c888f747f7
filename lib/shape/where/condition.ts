// The conditions of `--where` and of style rules. expression-syntax.ts parses one, evaluate.ts and comparisons.ts compile it for a
// batch, and compare.ts compares values and does arithmetic. misses.ts reports cells that could not be compared, and filter.ts
// has the pipeline stages.

import { eachWithRegexLimit, mayBeSlow, withRegexLimit } from '../../base/regex-limit.js';
import { rowsWhere } from '../../batch/gather.js';
import { TURN } from '../../batch/stage.js';
import { isQuantity } from '../../value/meaning/cell-value.js';
import { ItemRows } from '../../value/nested/item-rows.js';
import { parsesAsValue } from './comparisons.js';
import { Binder, type ColumnLookup, isTrue } from './evaluate.js';
import { COMPARISON_OPERATORS, type Expression, type Literal, parseExpression } from './expression-syntax.js';
import { namesIn, withLiteralOnRight } from './expression-tree.js';
import type { Miss } from './misses.js';

/** Returns the left and right operands of every comparison in an expression. */
function comparisonOperandsIn(node: Expression): [left: Expression, right: Expression][] {
  if (node.type === 'not') return comparisonOperandsIn(node.operand);
  if (node.type !== 'binary') return [];
  return COMPARISON_OPERATORS.has(node.operator)
    ? [[node.left, node.right]]
    : [...comparisonOperandsIn(node.left), ...comparisonOperandsIn(node.right)];
}

/**
 * Returns the columns whose meaning (inferred type) an expression needs. A column that is only tested as text, as in
 * `msg =~ "x"` or `level == "error"`, is left out.
 */
function namesWithMeaningIn(node: Expression): string[] {
  if (node.type === 'match') return node.operand.type === 'column' ? [] : namesWithMeaningIn(node.operand);
  if (node.type === 'not') return namesWithMeaningIn(node.operand);
  if (node.type !== 'binary') return namesIn(node);
  const { operator, left, right } = withLiteralOnRight(node);
  const isText = (side: Expression): side is Literal =>
    side.type === 'literal' && typeof side.value === 'string' && !parsesAsValue(side.value);
  const isTextTest = (operator === '==' || operator === '!=') && left.type === 'column' && isText(right);
  return isTextTest ? [] : [...namesWithMeaningIn(left), ...namesWithMeaningIn(right)];
}

/** Returns the regular expressions in an expression that may be slow, as the user wrote them. */
function slowPatternsIn(node: Expression): string[] {
  if (node.type === 'binary') return [node.left, node.right].flatMap(slowPatternsIn);
  if (node.type === 'match' && mayBeSlow(node.pattern.source)) return [node.raw, ...slowPatternsIn(node.operand)];
  return 'operand' in node ? slowPatternsIn(node.operand) : [];
}

/** A parsed condition. */
export class Condition {
  private readonly tree: Expression;
  private readonly misses = new Map<Expression, Miss>();
  /** The column names and paths that the condition refers to. */
  readonly names: readonly string[];
  /** The regular expressions that need a time limit, for a message. Undefined if there are none. */
  private readonly slowPatterns: string | undefined;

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

  /** Returns the rows of a batch for which the condition holds. `rows` is the batch's size. */
  rowsIn(columns: ColumnLookup, rows: number): number[] {
    const test = this.bind(columns, rows);
    return withRegexLimit(this.slowPatterns, () => rowsWhere(rows, test));
  }

  /** Like `rowsIn`, but a regular expression may take longer if it keeps going. `TURN` is yielded meanwhile. */
  *rowsInTurns(columns: ColumnLookup, rows: number): Generator<never, number[]> {
    if (this.slowPatterns === undefined) return this.rowsIn(columns, rows);
    const test = this.bind(columns, rows);
    const holds = new Uint8Array(rows);
    const step = (row: number): void => {
      holds[row] = Number(test(row));
    };
    for (const _ of eachWithRegexLimit(this.slowPatterns, rows, step)) yield TURN;
    return rowsWhere(rows, (row) => holds[row] === 1);
  }

  private bind(columns: ColumnLookup, rows: number): (row: number) => boolean {
    const found = new Map(this.names.map((name) => [name, columns(name)]));

    const evaluate = new Binder(
      new ItemRows(rows, (name) => found.get(name) ?? columns(name)),
      this.misses,
      this.levelPath,
    ).bind(this.tree);
    return (row) => isTrue(evaluate(row));
  }
}
