import { logFile } from './data.js';
import { report, ttable } from './measure.js';
import { peakMegabytes, pidOf, timedTerminal, withPid } from './terminal.js';

const viewer = timedTerminal(`cat ${logFile(10_000_000)} | ${withPid(ttable)} -i`);
report('first screen of a 1.5 GB stream', await viewer.timeUntil(/│ +1 │/), ' ms', { atMost: 400 });
report('time to read it', (await viewer.timeUntil(/\n row 1\/10000000 /)) / 1000, ' s');
const jumps = [];
for (const [key, row] of [
  ['G', 10_000_000],
  ['g', 1],
  ['G', 10_000_000],
  ['b', 9_999_965],
]) {
  viewer.type(key);
  jumps.push(await viewer.timeUntil(new RegExp(`row ${row}/`)));
}
report('slowest jump', Math.max(...jumps), ' ms', { atMost: 50 });
report('peak memory at 10,000,000 rows', peakMegabytes(pidOf(viewer)), ' MB', { atMost: 300 });
viewer.close();

for (const flags of ['--live', '--live --key user --sort ms:desc']) {
  const live = timedTerminal(`cat ${logFile(1_000_000)} | ${ttable} ${flags}; echo ended; read`);
  report(`${flags}, records a second`, 1e9 / (await live.timeUntil(/ended/)), '', { atLeast: 100_000 });
  live.close();
}
