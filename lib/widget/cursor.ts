// A cursor among items of which only some are in view, and marks on them.
import { clamp } from '../layout/share.js';
import { scrollTo } from './scroll.js';

/** How items lie on screen. A list is a grid of one column. */
export interface Grid {
  readonly columns: number;
  /** The rows in view. */
  readonly rows: number;
}

export interface Cursor extends Grid {
  readonly count: number;
  /** The position of the current item, and the first row in view. */
  readonly index: number;
  readonly top: number;
}

export function placed<List extends Cursor>(list: List, position: number, top = list.top): List {
  const { columns, rows, count } = list;
  const index = clamp(position, 0, count - 1);
  return { ...list, index, top: scrollTo(top, Math.floor(index / columns), rows, Math.ceil(count / columns)) };
}

/** Where a step of one item, or of one row of a grid, leads. A move down from above a short last row lands on the last item. */
export function stepped({ index, count, columns }: Cursor, by: number, cycles = false): number {
  const unit = Math.abs(by) === 1 ? 1 : columns;
  const last = Math.floor((count - 1) / unit);
  const target = Math.floor(index / unit) + Math.sign(by);
  if (target >= 0 && target <= last) return index + by;
  return cycles ? (target < 0 ? last * unit : 0) + (index % unit) : index;
}

export type Marking = 'mark' | 'unmark' | 'toggle';

/** The marks, in the order in which they were made. None is added past `most`. */
export function marking(
  before: ReadonlySet<number>,
  how: Marking,
  items: readonly number[],
  most = Infinity,
): Set<number> {
  const marks = new Set(before);
  if (how !== 'mark') for (const item of items) marks.delete(item);
  if (how === 'unmark') return marks;
  for (const item of items) if (marks.size < most && !before.has(item)) marks.add(item);
  return marks;
}
