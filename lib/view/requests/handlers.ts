// Carries out the requests that keys leave in the state. The other files of this folder each do one kind of request.

import { parseFilter } from '../data/filter.js';
import { targetOf } from '../data/save.js';
import type { Coroutine } from '../data/tasks.js';
import { currentColumn, type RequestName } from '../ui/state.js';
import { SEARCHING, type Workspace } from '../workspace.js';
import { arrange, filterBy, filterByCell, filterByLevel, undo } from './arrange.js';
import { afterWriting, copyCell, copyRecord, type Outlet, quitWithCommand, write } from './output.js';
import { openFrequencies, openHistogram, openSummary } from './sub-tables.js';

export function handlersFor(space: Workspace, outlet: Outlet): Record<RequestName, (text: string) => void> {
  return {
    interrupt: () => outlet.close({ interrupted: true }),
    quit: () => afterWriting(space, () => (space.subTable ? space.closeSubTable() : outlet.close({}))),
    printCommand: () => afterWriting(space, () => quitWithCommand(space, outlet)),
    cancel: () => cancel(space),
    choose: () => choose(space),
    follow: () => toggleFollowing(space),
    sort: () => arrange(space, space.pane.state.filter, space.pane.nextOrdering()),
    filter: (text) => filterBy(space, { ...parseFilter(text, space.pane.sheet), level: space.pane.state.filter.level }),
    level: (text) => filterByLevel(space, text),
    keepValue: () => filterByCell(space, '=='),
    dropValue: () => filterByCell(space, '!='),
    expand: () => space.tasks.add({ name: 'expanding', coroutine: space.pane.toggleExpansion(), isUndoable: true }),
    add: (text) => space.tasks.add({ name: 'computing', coroutine: space.pane.addColumn(text), isUndoable: true }),
    undo: () => undo(space),
    search: () => find(space, 1, true),
    nextHit: () => find(space, 1, false),
    previousHit: () => find(space, -1, false),
    nextError: () => jump(space, space.pane.findError(1)),
    previousError: () => jump(space, space.pane.findError(-1)),
    findTime: (text) => jump(space, space.pane.findTime(text)),
    findColumn: (text) => space.pane.findColumn(text),
    frequencies: () =>
      space.tasks.add({ name: 'counting', coroutine: openFrequencies(space, currentColumn(space.pane.state)) }),
    histogram: () =>
      space.tasks.add({ name: 'counting', coroutine: openHistogram(space, currentColumn(space.pane.state)) }),
    summary: () => space.tasks.add({ name: 'summarising', coroutine: openSummary(space) }),
    mark: () => space.pane.toggleMark(),
    unmark: () => space.pane.set({ marks: new Set() }),
    copyCell: () => copyCell(space, outlet),
    copyRecord: () => copyRecord(space, outlet),
    write: (name) => write(space, targetOf(name), false),
    overwrite: (name) => write(space, targetOf(name), true),
  };
}

function find({ pane, tasks }: Workspace, direction: 1 | -1, fromHere: boolean): void {
  if (pane.state.search)
    tasks.add({ name: SEARCHING, coroutine: pane.find(direction, fromHere), isOutdatedByArranging: true });
  else pane.set({ message: 'press / to search' });
}

function jump({ tasks }: Workspace, coroutine: Coroutine): void {
  tasks.add({ name: 'looking', coroutine, isOutdatedByArranging: true });
}

/** Handles Esc: cancels the running tasks, or else clears the search, or else closes the sub-table. */
function cancel(space: Workspace): void {
  const { pane, tasks } = space;
  if (tasks.progress) {
    tasks.dropLast();
    pane.revert('cancelled');
  } else if (pane.state.search || !space.subTable) {
    pane.set({ search: '' });
  } else {
    space.closeSubTable();
  }
}

/** Handles Enter, which opens the record unless a sub-table has another use for it. */
function choose({ pane, subTable }: Workspace): void {
  if (!pane.currentRow) return;
  if (subTable?.choose) subTable.choose(pane);
  else pane.set({ follows: false, page: { kind: 'record', top: 0 } });
}

function toggleFollowing(space: Workspace): void {
  const follows = !space.pane.state.follows;
  if (follows && !space.subTable) {
    space.host.follow?.();
    space.isFollowing = true;
  }
  space.pane.set({ follows });
}
