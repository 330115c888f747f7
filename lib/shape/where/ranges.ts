import type { ValueRange } from '../../read/contract.js';
import { doubleOf, isQuantity, scaleOf } from '../../value/meaning/cell-value.js';
import { readInstant } from '../../value/time/instants.js';
import type { Expression } from './expression-syntax.js';
import { conjunctsOf, withLiteralOnRight } from './expression-tree.js';

/** Returns the range to which a comparison with a number or an ISO date confines a column, if it is one. */
function rangeOf(node: Expression): ValueRange | undefined {
  if (node.type !== 'binary') return undefined;
  const { operator, left, right } = withLiteralOnRight(node);
  if (left.type !== 'column' || right.type !== 'literal' || !['==', '<', '<=', '>', '>='].includes(operator))
    return undefined;
  const { value } = right;
  const isTime = typeof value === 'string' && /^\d{4}-\d\d-\d\d/.test(value);
  const bound = isTime
    ? Number(readInstant(value)?.plain)
    : isQuantity(value) && scaleOf(value) === 'number'
      ? doubleOf(value)
      : Number.NaN;
  if (Number.isNaN(bound)) return undefined;
  return {
    column: left.name,
    isTime,
    min: operator[0] === '<' ? -Infinity : bound,
    max: operator[0] === '>' ? Infinity : bound,
  };
}

/** Returns ranges that every row which satisfies a condition lies in: one for `id` and one for `ms` in `id > 5 and ms < 9`. */
export function rangesIn(condition: Expression): ValueRange[] {
  return conjunctsOf(condition).flatMap((node) => rangeOf(node) ?? []);
}
