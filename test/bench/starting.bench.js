import { spawnSync } from 'node:child_process';
import { ENV, range, TTABLE } from '../helpers/run.js';
import { generated, logFile } from './data.js';
import { median, NODE, reportRatio } from './measure.js';

const ROUNDS = 7;
const RUNS_IN_A_ROUND = 15;
const input = logFile(20);

/** A shell starts the runs, since Node takes so long to start a child that it would flatter the ratio. */
function secondsOf(command) {
  const script = `set -e; for run in {1..${RUNS_IN_A_ROUND}}; do ${command}; done`;
  const start = performance.now();
  const { status, stderr } = spawnSync('bash', ['--norc', '-c', script], { env: ENV });
  if (status !== 0) throw new Error(`${command} failed: ${stderr}`);
  return (performance.now() - start) / 1000 / RUNS_IN_A_ROUND;
}

for (const [what, run] of [
  ['from a pipe', (program) => `cat "${input}" | ${NODE} "${program}"`],
  ['from a file', (program) => `${NODE} "${program}" "${input}"`],
]) {
  const rounds = range(ROUNDS, () => [TTABLE, generated('empty.cjs', 0)].map((program) => secondsOf(run(program))));
  const [table, empty] = [0, 1].map((at) => ({ seconds: median(rounds.map((round) => round[at])) }));
  reportRatio(`a 20-row table ${what}, against an empty Node program`, table, empty, { atMost: 1.5 });
}
