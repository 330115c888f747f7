import { range, TTABLE } from '../support/run.js';
import { generated, logFile, mixedFile } from './data.js';
import { median, NODE, reportRatio, timedScript } from './measure.js';

const ROUNDS = 7;
const RUNS_IN_A_ROUND = 15;

/** A shell starts the runs, since Node takes so long to start a child that it would flatter the ratio. */
function secondsOf(command) {
  return timedScript(`set -e; for run in {1..${RUNS_IN_A_ROUND}}; do ${command}; done`).seconds / RUNS_IN_A_ROUND;
}

for (const [what, run] of [
  ['from a pipe', (program) => `cat "${logFile(20)}" | ${NODE} "${program}"`],
  ['from a file', (program) => `${NODE} "${program}" "${logFile(20)}"`],
  ['with CJK and emoji', (program) => `cat "${mixedFile(20)}" | ${NODE} "${program}"`],
]) {
  const rounds = range(ROUNDS, () => [TTABLE, generated('empty.cjs', 0)].map((program) => secondsOf(run(program))));
  const [table, empty] = [0, 1].map((at) => ({ seconds: median(rounds.map((round) => round[at])) }));
  reportRatio(`a 20-row table ${what}, against an empty Node program`, table, empty, { atMost: 1.5 });
}
