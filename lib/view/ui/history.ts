import type { Coroutine } from '../data/tasks.js';
import type { ViewerState } from './state.js';

type Arranged = Pick<ViewerState, 'filter' | 'ordering'>;
export type ColumnLayout = Pick<ViewerState, 'hidden' | 'widths'>;

/** A change of the view. It holds what the view was before or, for a change of the sheet, the work that reverses it. */
export type Change =
  ({ kind: 'arrangement' } & Arranged) | ({ kind: 'layout' } & ColumnLayout) | { kind: 'sheet'; undo(): Coroutine };

function isSame(a: Arranged, b: Arranged): boolean {
  return a.filter === b.filter && a.ordering === b.ordering;
}

/** The changes that `u` can undo. */
export class History {
  private changes: Change[] = [];

  recordArrangement({ filter, ordering }: Arranged): void {
    this.changes.push({ kind: 'arrangement', filter, ordering });
  }

  /** Records a change of the hidden columns or of the widths, if the two states differ in those. */
  recordLayout({ hidden, widths }: ColumnLayout, after: ColumnLayout): void {
    const isWidthChanged = [...after.widths].some(([column, width]) => widths.get(column) !== width);
    if (isWidthChanged || hidden.size !== after.hidden.size) this.changes.push({ kind: 'layout', hidden, widths });
  }

  recordSheet(undo: () => Coroutine): void {
    this.changes.push({ kind: 'sheet', undo });
  }

  pop(): Change | undefined {
    return this.changes.pop();
  }

  /** Call this when the `wanted` filter and ordering failed or were cancelled, so that the `actual` ones remain. */
  abandon(wanted: Arranged, actual: Arranged): void {
    if (isSame(wanted, actual)) return;
    const first = this.changes.findLastIndex((change) => change.kind === 'arrangement' && isSame(change, actual));
    // If no change led away from the actual ones, it was an undo that stopped, and it can be tried again.
    if (first < 0) this.recordArrangement(wanted);
    else this.changes = this.changes.filter(({ kind }, at) => at < first || kind !== 'arrangement');
  }
}
