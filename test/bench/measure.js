import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { ENV, needs, range, TTABLE } from '../support/run.js';

const RUNS = 5;

export const NODE = `"${process.execPath}"`;
export const ttable = `${NODE} "${TTABLE}"`;

export const duckdb = (work) => `${NODE} "${fileURLToPath(new URL('duckdb.js', import.meta.url))}" ${work}`;

export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Runs a bash script that must succeed, and times it. */
export function timedScript(script) {
  const start = performance.now();
  const { status, stderr } = spawnSync('bash', ['--norc', '-c', script], { env: ENV, encoding: 'utf8' });
  if (status !== 0) throw new Error(`${script} failed: ${stderr}`);
  return { seconds: (performance.now() - start) / 1000, stderr };
}

function runOnce(command, input) {
  const { seconds, stderr } = timedScript(
    `set -o pipefail; cat "${input}" | env time -f 'peak %M' ${command} | cat > /dev/null`,
  );
  return { seconds, megabytes: /peak (\d+)/.exec(stderr)[1] / 1024 };
}

function mediansOf(results) {
  return {
    seconds: median(results.map(({ seconds }) => seconds)),
    megabytes: median(results.map(({ megabytes }) => megabytes)),
  };
}

/** The median seconds and peak megabytes of `cat input | command | cat`. Needs GNU time. */
export function measure(command, input, runs = RUNS) {
  return mediansOf(range(runs, () => runOnce(command, input)));
}

/** `measure` for several `[command, input]` pairs. They take turns, so a slow spell of the machine slows them all. */
export function measureInTurn(...pairs) {
  const rounds = range(RUNS, () => pairs.map((pair) => runOnce(...pair)));
  return pairs.map((_, at) => mediansOf(rounds.map((round) => round[at])));
}

/** The path of a file's bytes through a filter, made once. */
export function converted(file, extension, filter) {
  const path = `${file}.${extension}`;
  if (!existsSync(path)) timedScript(`cat "${file}" | ${filter} | cat > "${path}.part" && mv "${path}.part" "${path}"`);
  return path;
}

export const parquetOf = (file) => converted(file, 'parquet', duckdb('to-parquet'));

export function installed(program) {
  const { skip } = needs(program);
  if (skip) console.log(`  skipped  ${skip}`);
  return !skip;
}

/** Prints a figure beside its target. A miss fails the run. */
export function report(what, value, unit, { atLeast, atMost, detail } = {}) {
  const met = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity);
  const target = atLeast === undefined ? atMost && `at most ${atMost}` : `at least ${atLeast}`;
  const notes = [target && `target: ${target}`, detail].filter(Boolean).join('; ');
  if (!met) process.exitCode = 1;
  console.log(
    `  ${(target ? (met ? 'met' : 'MISSED') : '').padEnd(7)}  ${what}: ${Number(value.toPrecision(3))}${unit}${notes && ` (${notes})`}`,
  );
}

export function reportRatio(what, numerator, denominator, target) {
  const detail = `${numerator.seconds.toPrecision(3)} s against ${denominator.seconds.toPrecision(3)} s`;
  report(what, numerator.seconds / denominator.seconds, '×', { ...target, detail });
}

export function reportFlat(what, megabytesAt, rows) {
  const [small, large] = [megabytesAt(rows), megabytesAt(5 * rows)];
  const detail = `${large.toFixed(0)} MB against ${small.toFixed(0)} MB`;
  report(`${what}, peak memory at five times the rows`, large / small, '×', { atMost: 1.25, detail });
}
