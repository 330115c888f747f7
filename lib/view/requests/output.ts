// The requests that take something out of the viewer: to a file, to the clipboard, or as a command line.

import { Failure, plural } from '../../base/failure.js';
import { save, type Target } from '../data/save.js';
import type { Coroutine } from '../data/tasks.js';
import type { ViewerResult } from '../host.js';
import { recordJson } from '../ui/pages.js';
import type { Pane } from '../ui/pane.js';
import { currentColumn } from '../ui/state.js';
import type { Workspace } from '../workspace.js';

const WRITING = 'writing';
/** Many terminals ignore a request to copy more than this to the clipboard. */
const MAX_RELIABLE_COPY_BYTES = 74_000;

/** What requests need from the screen. */
export interface Outlet {
  copy(text: string): void;
  close(result: ViewerResult): void;
}

function copy({ pane }: Workspace, outlet: Outlet, what: string, text: string): void {
  outlet.copy(text);
  const caveat = Buffer.byteLength(text) > MAX_RELIABLE_COPY_BYTES ? '; some terminals drop text this long' : '';
  pane.set({ message: `copied the ${what}${caveat}` });
}

export function copyCell(space: Workspace, outlet: Outlet): void {
  const { pane } = space;
  if (pane.currentRow) copy(space, outlet, 'cell', pane.cellIn(currentColumn(pane.state))?.text(0) ?? '');
}

export function copyRecord(space: Workspace, outlet: Outlet): void {
  const { currentRow } = space.pane;
  if (currentRow) copy(space, outlet, 'record', recordJson(currentRow));
}

/**
 * Runs `act` once any queued writes to files have finished, or at once if there are none. It waits for no other task,
 * unless a write is queued.
 */
export function afterWriting(space: Workspace, act: () => void): void {
  function* nothing(): Coroutine {
    yield 1;
  }
  if (space.tasks.has(WRITING))
    space.tasks.add({ name: WRITING, coroutine: nothing(), onDone: () => space.attempt(act) });
  else act();
}

/**
 * Handles `Q`: quits with the command line that reproduces the view, or copies that line if the viewer has its own
 * window.
 */
export function quitWithCommand(space: Workspace, outlet: Outlet): void {
  if (space.subTable) throw new Failure('Q works only in the main table; press Esc to go back to it');
  const command = space.host.commandFor?.(space.main);
  if (command !== undefined && space.host.isWindow) copy(space, outlet, 'command line', command);
  else outlet.close({ command });
}

export function write(space: Workspace, target: Target, overwrites: boolean): void {
  const { pane, host } = space;
  if (host.isInput?.(target.path)) throw new Failure(`cannot write ${target.name}: it is an input of this view`);
  if (target.mode !== undefined && !overwrites) {
    pane.set({ overwriting: target.name });
    return;
  }
  const waitingFor = (): string | undefined =>
    space.isReading && host.isFinite && pane === space.main ? 'reading all rows before writing' : undefined;
  space.tasks.add({ name: WRITING, coroutine: writeAndReport(space, target, pane, pane.state.marks), waitingFor });
}

function* writeAndReport(space: Workspace, target: Target, pane: Pane, marks: ReadonlySet<number>): Coroutine {
  const { isPartial } = space;
  if (pane.isBehind) yield* pane.catchUp();
  const columns = pane.sheet.view.columns.asInInput(pane.shownColumns);
  const count = yield* save(target, pane.sheet, pane.arrangement, columns, marks);
  const caveat =
    count < marks.size ? `; the filter hides ${marks.size - count} more` : isPartial ? '; more may come' : '';
  space.pane.set({
    message: `wrote ${plural(count, marks.size > 0 ? 'marked row' : 'row')} to ${target.name}${caveat}`,
  });
}
