// The requests that open a table about the rows in view: frequencies, a histogram and the summary.

import { plural } from '../../base/failure.js';
import type { TableColumn } from '../../table/columns/table-column.js';
import { histogramOf } from '../data/histogram.js';
import { frequenciesOf, summaryOf } from '../data/statistics.js';
import type { Coroutine } from '../data/tasks.js';
import type { Pane } from '../ui/pane.js';
import type { Workspace } from '../workspace.js';
import { filterBy } from './arrange.js';

const FILTER_HINT = 'Enter filters  Esc closes';

export function* openFrequencies(space: Workspace, column: TableColumn | undefined): Coroutine {
  if (!column) return;
  const from = space.pane;
  const isPartial = space.isReading || space.isPartial;
  const choose = (pane: Pane): void => {
    const value = pane.cellIn(pane.sheet.columns[0]);
    space.closeSubTable();
    filterBy(space, from.filterWith(column, value, '==', true));
  };
  const sheet = yield* frequenciesOf(from.sheet, from.arrangement, column);
  space.open(sheet, { about: { name: 'frequencies', hint: FILTER_HINT }, isPartial, choose });
}

export function* openHistogram(space: Workspace, column: TableColumn | undefined): Coroutine {
  if (!column) return;
  const from = space.pane;
  const isPartial = space.isReading || space.isPartial;
  const histogram = yield* histogramOf(from.sheet, from.arrangement, column);
  const choose = ({ arrangement, state }: Pane): void => {
    let { filter } = from.state;
    function* narrow(): Coroutine {
      filter = yield* histogram.filterFor(arrangement.rowAt(state.row), filter);
    }
    const onDone = (): void => {
      space.closeSubTable();
      filterBy(space, filter);
    };
    space.tasks.add({ name: 'filtering', coroutine: narrow(), onDone, isUndoable: true });
  };
  space.open(histogram.sheet, { about: { name: 'histogram', hint: FILTER_HINT }, isPartial, choose });
  if (histogram.leftOut > 0) space.pane.set({ message: `${plural(histogram.leftOut, 'row')} in no bin` });
}

export function* openSummary(space: Workspace): Coroutine {
  const from = space.pane;
  const isPartial = space.isReading || space.isPartial;
  const sheet = yield* summaryOf(from.sheet, from.arrangement, from.shownColumns);
  space.open(sheet, { about: { name: 'summary', hint: 'Esc closes' }, isPartial });
}
