// The requests that filter and sort the rows, and the one that undoes a change.

import { parseLevel } from '../../shape/log/bounds.js';
import { LEVEL_NAMES } from '../../value/levels.js';
import type { Ordering } from '../data/arrangement.js';
import { type Filter, filterText } from '../data/filter.js';
import { currentColumn } from '../ui/state.js';
import type { Workspace } from '../workspace.js';

function startArranging(space: Workspace, filter: Filter, ordering: Ordering | undefined): void {
  const { pane, tasks } = space;
  pane.set({ filter, ordering, row: 0, top: 0 });
  tasks.dropLast(({ isOutdatedByArranging }) => isOutdatedByArranging);
  const coroutine = pane.arrange(filter, ordering, !space.isReading && !space.isFollowing);
  tasks.add({ name: ordering ? 'sorting' : 'filtering', coroutine, isOutdatedByArranging: true });
}

export function arrange(space: Workspace, filter: Filter, ordering: Ordering | undefined): void {
  const { history, state } = space.pane;
  // A request that changes nothing is no step to undo, and keeps the objects by which the history knows the view.
  const keyOf = (each: Filter): string => JSON.stringify([each.words, filterText(each)]);
  const isSame = ordering === state.ordering && keyOf(filter) === keyOf(state.filter);
  if (!isSame) history.recordArrangement(state);
  startArranging(space, isSame ? state.filter : filter, ordering);
}

export function filterBy(space: Workspace, filter: Filter): void {
  arrange(space, filter, space.pane.state.ordering);
}

export function filterByCell(space: Workspace, operator: '==' | '!='): void {
  const { pane } = space;
  const column = currentColumn(pane.state);
  if (column && pane.currentRow) filterBy(space, pane.filterWith(column, pane.cellIn(column), operator));
}

/** Sets the minimum level, or clears it if `name` is empty. */
export function filterByLevel(space: Workspace, name: string): void {
  filterBy(space, { ...space.pane.state.filter, level: name ? LEVEL_NAMES[parseLevel(name)] : undefined });
}

export function undo(space: Workspace): void {
  const { pane, tasks } = space;
  if (tasks.last?.isUndoable) {
    const { last } = tasks;
    tasks.dropLast((task) => task === last);
    pane.set({ message: 'cancelled' });
    return;
  }
  const change = pane.history.pop();
  pane.set({ message: change ? 'undone' : 'nothing to undo' });
  if (change?.kind === 'arrangement') {
    const { filter, ordering } = change;
    startArranging(space, filter, ordering && pane.withPresentColumn(ordering));
  } else if (change?.kind === 'layout') {
    pane.restoreLayout(change);
  } else if (change) {
    tasks.add({ name: 'undoing', coroutine: change.undo() });
  }
}
