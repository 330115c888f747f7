import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { ENV, TTABLE } from '../helpers/run.js';
import { generated, logFile } from './data.js';
import { median, reportRatio } from './measure.js';

const RUNS = 101;
const input = readFileSync(logFile(20));
const programs = [TTABLE, generated('empty.cjs', 0)];

// No shell stands around these runs: its own time would flatter the ratio.
const times = programs.map(() => []);
for (let run = 0; run < RUNS; run++) {
  for (const [at, program] of programs.entries()) {
    const start = performance.now();
    const { status, stderr } = spawnSync(process.execPath, [program], { input, env: ENV });
    if (status !== 0) throw new Error(`${program} failed: ${stderr}`);
    times[at].push((performance.now() - start) / 1000);
  }
}
const [table, empty] = times.map((own) => ({ seconds: median(own) }));
reportRatio('a 20-row table against an empty Node program', table, empty, { atMost: 1.5 });
