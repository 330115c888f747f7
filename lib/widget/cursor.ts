// Tracks the current item and the marked items in a scrolling list or grid.
import { clamp } from '../layout/share.js';
import { topToReveal } from './scroll.js';

/** The arrangement of items on screen. A list is a grid with one column. */
export interface Grid {
  readonly columns: number;
  /** The number of rows in view. */
  readonly rows: number;
}

export interface Cursor extends Grid {
  /** The number of items. */
  readonly count: number;
  /** The index of the current item. */
  readonly index: number;
  /** The first row in view, from 0. */
  readonly top: number;
}

/** Moves the cursor to `position`, clamped to the items, and scrolls from `top` just enough to bring it into view. */
export function withCursorAt<List extends Cursor>(list: List, position: number, top = list.top): List {
  const { columns, rows, count } = list;
  const index = clamp(position, 0, count - 1);
  return { ...list, index, top: topToReveal(top, Math.floor(index / columns), rows, Math.ceil(count / columns)) };
}

/**
 * Returns the index after a step of one item (`by` is ±1) or one grid row (`by` is ±columns). A step past either end
 * stays in place, or wraps round if `cycles` is true. A step down into a short last row can return an index past the
 * end, which `withCursorAt` clamps to the last item.
 */
export function indexAfterStep({ index, count, columns }: Cursor, by: number, cycles = false): number {
  const unit = Math.abs(by) === 1 ? 1 : columns;
  const last = Math.floor((count - 1) / unit);
  const target = Math.floor(index / unit) + Math.sign(by);
  if (target >= 0 && target <= last) return index + by;
  return cycles ? (target < 0 ? last * unit : 0) + (index % unit) : index;
}

export type MarkAction = 'mark' | 'unmark' | 'toggle';

/**
 * Returns a new set with `items` marked, unmarked or toggled, in the order of marking. Marks beyond `maxMarks` are not
 * added.
 */
export function updateMarks(
  before: ReadonlySet<number>,
  how: MarkAction,
  items: readonly number[],
  maxMarks = Infinity,
): Set<number> {
  const marks = new Set(before);
  if (how !== 'mark') for (const item of items) marks.delete(item);
  if (how === 'unmark') return marks;
  for (const item of items) if (marks.size < maxMarks && !before.has(item)) marks.add(item);
  return marks;
}
