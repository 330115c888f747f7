import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as pause } from 'node:timers/promises';
import { ENV, TTABLE } from '../support/run.js';
import { logFile } from './data.js';
import { installed, measure, report, reportRatio, ttable } from './measure.js';

const million = measure(ttable, logFile(1_000_000));
reportRatio('time against cat | cat, the limit', million, measure('cat', logFile(1_000_000)));
if (installed('mlr')) {
  reportRatio('as fast as Miller', measure('mlr --ijsonl --opprint --barred cat', logFile(1_000_000), 1), million, {
    atLeast: 20,
  });
}
report('peak memory, 1,000,000 rows', million.megabytes, ' MB', { atMost: 100 });
report(
  'peak memory at ten times the rows',
  measure(ttable, logFile(10_000_000), 1).megabytes / million.megabytes,
  '×',
  { atMost: 1.25 },
);

// The first row is written as the process starts, so its delay includes start-up.
const child = spawn(process.execPath, [TTABLE], { env: ENV });
const delays = [];
for (let row = 100; row < 120; row++) {
  const start = performance.now();
  child.stdin.write(`{"row":${row}}\n`);
  for (let out = ''; !out.includes(`${row}`); ) out += await once(child.stdout, 'data');
  delays.push(performance.now() - start);
  await pause(50);
}
child.stdin.end();
report('first row of a producer that pauses', delays[0], ' ms', { atMost: 400 });
report('slowest later row', Math.max(...delays.slice(1)), ' ms', { atMost: 50 });
