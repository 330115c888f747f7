// Helpers for looking at the parts of a parsed expression.
import type { Expression } from './expression-syntax.js';

export type Binary = Extract<Expression, { type: 'binary' }>;
const MIRRORED: Readonly<Record<string, string>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

export function operandsOf(node: Expression): readonly Expression[] {
  if (node.type === 'binary') return [node.left, node.right];
  if (node.type === 'choice') return [node.condition ?? [], node.first, node.second].flat();
  if (node.type === 'call') return node.operands;
  return 'operand' in node ? [node.operand] : [];
}

/** Returns the tests that `and` joins, or the node itself if it is something else. */
export function conjunctsOf(node: Expression): Expression[] {
  return node.type === 'binary' && node.operator === 'and' ? [node.left, node.right].flatMap(conjunctsOf) : [node];
}

export function namesIn(node: Expression): string[] {
  return node.type === 'column' ? [node.name] : operandsOf(node).flatMap(namesIn);
}

/** Swaps the operands of a comparison if the left one is a literal: `5 < a` becomes `a > 5`. */
export function withLiteralOnRight(node: Binary): Binary {
  const { operator, left, right } = node;
  return left.type === 'literal'
    ? { ...node, operator: MIRRORED[operator] ?? operator, left: right, right: left }
    : node;
}

/** Returns the text of a string literal, or undefined for any other node. */
export function literalText(node: Expression): string | undefined {
  return node.type === 'literal' && typeof node.value === 'string' ? node.value : undefined;
}
