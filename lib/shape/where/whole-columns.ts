// Lets the kernel decide a condition for most rows, by comparing numbers and times and looking for the text that a pattern requires.
// Only the rows that it leaves undecided are evaluated one by one.

import { requiredTexts } from '../../base/required-text.js';
import { Batch } from '../../batch/batch.js';
import type { Column } from '../../batch/column.js';
import { compactCopy, pickRows, type RowNumbers, rowsWhere } from '../../batch/gather.js';
import { KIND_MASK, TEXT } from '../../kernel/constants/tags.js';
import { HOLDS, UNDECIDED_ROW } from '../../kernel/constants/verdicts.js';
import { type Needle, needleFor } from '../../kernel/jobs/find.js';
import { rowsWithVerdict, type Step, verdictsOf } from '../../kernel/jobs/verdicts.js';
import type { Kernel } from '../../kernel/kernel.js';
import { Amount, cellValueAt } from '../../value/meaning/cell-value.js';
import { columnNamed } from '../../value/nested/nested.js';
import { fansOut } from '../../value/nested/path.js';
import { KERNEL_MEANING_MASKS } from '../sort/sort-key.js';
import { parseLike } from './compare.js';
import { ORDERS } from './comparisons.js';
import type { Condition } from './condition.js';
import type { Binder, ColumnLookup } from './evaluate.js';
import { COMPARISON_OPERATORS, type Expression } from './expression-syntax.js';
import { withLiteralOnRight } from './expression-tree.js';

const OTHER: Step = { type: 'other' };

/** Returns needles of which every match of a pattern contains one, or undefined if there are none. */
function needlesOf(pattern: RegExp): Needle[] | undefined {
  const needles = requiredTexts(pattern)?.map((text) => needleFor(text, pattern.ignoreCase));
  return needles?.every((needle) => needle !== undefined) ? needles : undefined;
}

/**
 * Returns the seconds that an ISO date stands for beside a column of times in UTC. Returns undefined for any other text
 * or column, and for a time with more digits than a double tells apart.
 */
function timeBoundOf(text: string, column: Column): number | undefined {
  const row = column.tags.findIndex((tag) => (tag & KIND_MASK) === TEXT);
  const cell = row < 0 ? null : cellValueAt(column, row);
  const isUtc =
    cell instanceof Amount && cell.meaning.name === 'time' && cell.meaning.scale === 'time' && cell.text?.endsWith('Z');
  const plain = isUtc && /^\d{4}-\d\d-\d\d/.test(text) ? parseLike(text, cell)?.plain : undefined;
  return plain === undefined || /\.\d{7}/.test(plain) ? undefined : Number(plain);
}

function stepOf(node: Expression, binder: Binder): Step {
  if (node.type === 'not') return { type: 'not', operand: stepOf(node.operand, binder) };
  if (node.type === 'match') {
    const [cells, needles] = [binder.columnOf(node.operand), needlesOf(node.pattern)];
    return cells && needles ? { type: 'contains', cells, needles } : OTHER;
  }
  if (node.type !== 'binary') return OTHER;
  if (node.operator === 'and' || node.operator === 'or')
    return { type: node.operator, left: stepOf(node.left, binder), right: stepOf(node.right, binder) };
  if (node.operator === '!=') return { type: 'not', operand: stepOf({ ...node, operator: '==' }, binder) };
  const { operator, left, right } = withLiteralOnRight(node);
  const cells = binder.columnOf(left);
  if (!cells || right.type !== 'literal' || !COMPARISON_OPERATORS.has(operator)) return OTHER;
  const { value } = right;
  const bound = typeof value === 'string' && operator !== '==' ? timeBoundOf(value, cells) : value;
  if (typeof bound !== 'number') return OTHER;
  const meanings = typeof value === 'string' ? 'utcTimes' : KERNEL_MEANING_MASKS[0];
  const miss = binder.missOf(left, operator === '==' ? 'equality' : 'order', right);
  const onCompared = (): void => {
    miss.hasHit = true;
  };
  const outcomes = [-1, 0, 1].map(ORDERS[operator]);
  return { type: 'compare', cells, meanings, bound, outcomes, onCompared };
}

/** True if the first test of a condition is one that the kernel makes. Otherwise it could decide no row. */
function startsInKernel(step: Step): boolean {
  if ('left' in step) return startsInKernel(step.left);
  return step.type === 'not' ? startsInKernel(step.operand) : step.type !== 'other';
}

/** Returns the rows of a batch for which a condition holds. `TURN` is yielded during a slow regular expression. */
export function* matchingRows(condition: Condition, batch: Batch, kernel: Kernel): Generator<never, RowNumbers> {
  const columns = new Map(condition.names.map((name) => [name, columnNamed(batch, name, kernel)]));
  const lookUp: ColumnLookup = (name) => columns.get(name) ?? columnNamed(batch, name, kernel);
  const step = condition.names.some(fansOut) ? OTHER : stepOf(condition.tree, condition.binderFor(lookUp, batch.rows));
  const verdicts = startsInKernel(step) ? verdictsOf(kernel, step, batch.rows) : undefined;
  if (!verdicts) return yield* condition.rowsInTurns(lookUp, batch.rows);
  const rowsWith = (verdict: number): RowNumbers =>
    rowsWithVerdict(kernel, verdicts, verdict) ?? rowsWhere(batch.rows, (row) => verdicts[row] === verdict);
  if (verdicts.includes(UNDECIDED_ROW)) {
    const undecided = rowsWith(UNDECIDED_ROW);
    const pick: ColumnLookup = (name) => {
      const column = lookUp(name);
      return column && compactCopy(pickRows(new Batch(batch.rows, [column]), undecided, kernel), kernel).columns[0];
    };
    for (const at of yield* condition.rowsInTurns(pick, undecided.length)) verdicts[undecided[at]] = HOLDS;
  }
  return rowsWith(HOLDS);
}
