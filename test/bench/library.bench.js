import * as oclif from '@oclif/table';
import { makeTable } from 'ttable';
import { linesOf, range } from '../support/run.js';
import { logRow, seededRandom } from './data.js';
import { report, reportRatio } from './measure.js';

/** One call, the first of its kind in this process, as in a command that prints one table. */
function timed(make, rows) {
  const random = seededRandom();
  const data = range(rows, (index) => logRow(index, random));
  const start = performance.now();
  const table = make({ data, maxWidth: 'none' });
  const seconds = (performance.now() - start) / 1000;
  if (linesOf(table).length < 2 * rows) throw new Error('rows are missing from the table');
  return { seconds };
}

const ours = timed(makeTable, 1000);
reportRatio('makeTable of 1,000 rows, as fast as @oclif/table', timed(oclif.makeTable, 1000), ours, { atLeast: 100 });
report('makeTable of 1,000,000 rows', timed(makeTable, 1_000_000).seconds, ' s');
