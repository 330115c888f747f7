import type { Columns } from './evaluate.js';
import { Binder, isTrue, namesIn, spellsValue, turned } from './evaluate.js';
import type { Expression, Literal } from './expression-syntax.js';
import { COMPARING, parseExpression } from './expression-syntax.js';
import type { Miss } from './misses.js';

/** The two sides of each comparison. */
function sidesIn(node: Expression): [left: Expression, right: Expression][] {
  if (node.type === 'not') return sidesIn(node.operand);
  if (node.type !== 'binary') return [];
  return COMPARING.has(node.operator) ? [[node.left, node.right]] : [...sidesIn(node.left), ...sidesIn(node.right)];
}

/** The columns whose values are used, and not only their text. */
function namesWithMeaningIn(node: Expression): string[] {
  if (node.type === 'match') return node.operand.type === 'column' ? [] : namesWithMeaningIn(node.operand);
  if (node.type === 'not') return namesWithMeaningIn(node.operand);
  if (node.type !== 'binary') return namesIn(node);
  const { operator, left, right } = turned(node);
  const isText = (side: Expression): side is Literal =>
    side.type === 'literal' && typeof side.value === 'string' && !spellsValue(side.value);
  const isTextTest = (operator === '==' || operator === '!=') && left.type === 'column' && isText(right);
  return isTextTest ? [] : [...namesWithMeaningIn(left), ...namesWithMeaningIn(right)];
}

/** A parsed condition. It is bound to each batch once, and then tested row by row. */
export class Condition {
  private readonly tree: Expression;
  private readonly misses = new Map<Expression, Miss>();
  readonly names: readonly string[];

  constructor(source: string) {
    this.tree = parseExpression(source);
    this.names = [...new Set(namesIn(this.tree))];
  }

  get namesWithMeaning(): string[] {
    return [...new Set(namesWithMeaningIn(this.tree))];
  }

  /** The names that may be text without its quotes, as in `level == error`. */
  get bareWords(): string[] {
    return sidesIn(this.tree).flatMap(([left, right]) =>
      left.type === 'column' && right.type === 'column' ? [right.name] : [],
    );
  }

  /** What it could do nothing with, since this was last asked. */
  takeMisses(): Miss[] {
    const misses = [...this.misses.values()];
    this.misses.clear();
    return misses;
  }

  bind(columns: Columns): (row: number) => boolean {
    const found = new Map(this.names.map((name) => [name, columns(name)]));
    const evaluate = new Binder((name) => found.get(name), this.misses).bind(this.tree);
    return (row) => isTrue(evaluate(row));
  }
}
