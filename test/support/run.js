// Runs the built commands in child processes, without a terminal, and helps to make their input and read their output.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));
export const TTABLE = `${ROOT}dist/bin/ttable.cjs`;
export const TPICK = `${ROOT}dist/bin/tpick.cjs`;
export const ORDERS = `${ROOT}test/fixtures/orders.ndjson`;

export const VEGA = `${ROOT}test/node_modules/vega-datasets/data`;

/** After a development build, Node's flag that makes stack traces name lines of the .ts files; otherwise empty. */
export const SOURCE_MAP_FLAGS = existsSync(`${ROOT}dist/.dev`) ? ['--enable-source-maps'] : [];

const { COVERAGE_FOLDER, COVERAGE_PRELOAD } = process.env;
const NODE_FLAGS = [...SOURCE_MAP_FLAGS, ...(COVERAGE_FOLDER ? [COVERAGE_PRELOAD] : [])];

/** The environment of the programs that tests start. It leaves out the developer's terminal and settings. */
export const ENV = {
  PATH: process.env.PATH,
  HOME: process.env.HOME,
  LANG: 'C.UTF-8',
  ...(COVERAGE_FOLDER && { COVERAGE_FOLDER }),
  ...(NODE_FLAGS.length > 0 && { NODE_OPTIONS: NODE_FLAGS.join(' ') }),
};

/** Shell functions that run the built commands. */
export const SHELL_PRELUDE = `ttable() { "${process.execPath}" "${TTABLE}" "$@"; }\ntpick() { "${process.execPath}" "${TPICK}" "$@"; }\n`;

/** Returns the path of a folder of public test data in ../shared/data, and tap options that skip a test if it is absent. */
export function sharedData(name) {
  const folder = `${ROOT}../shared/data/${name}`;
  return [folder, { skip: !existsSync(folder) && `${name} is not beside the checkout` }];
}

/** The tap options that skip a test unless these programs are installed. */
export function needs(...programs) {
  const missing = programs.filter((program) => spawnSync('sh', ['-c', `command -v ${program}`]).status !== 0);
  return { skip: missing.length > 0 && `${missing.join(', ')} not installed` };
}

/**
 * Returns the arguments for `spawn` that run a program with only ENV and `env`. It goes through `env -i`, because tap adds
 * its loaders to every child's environment. `COVERAGE_FOLDER: ''` in `env` leaves out ENV's Node flags, and so coverage.
 */
function withOnly(env, program, args) {
  const preload = env?.COVERAGE_FOLDER === '' ? undefined : ENV.NODE_OPTIONS;
  const NODE_OPTIONS = [preload, env?.NODE_OPTIONS].filter(Boolean).join(' ') || undefined;
  const variables = Object.entries({ ...ENV, ...env, NODE_OPTIONS }).filter(([, value]) => value !== undefined);
  return ['/usr/bin/env', ['-i', ...variables.map((pair) => pair.join('=')), program, ...args]];
}

export function runProgram(program, args, input = '', { env, ...options } = {}) {
  const result = spawnSync(...withOnly(env, program, args), {
    input,
    maxBuffer: 2 ** 30,
    timeout: 60_000,
    ...options,
  });
  if (result.error && result.error.code !== 'EPIPE') throw result.error;
  return { out: result.stdout.toString(), bytes: result.stdout, err: result.stderr.toString(), status: result.status };
}

export function ttable(args, input, options) {
  return runProgram(process.execPath, [TTABLE, ...args], input, options);
}

export function tpick(args, input, options) {
  return runProgram(process.execPath, [TPICK, ...args], input, options);
}

/** Runs an ES module that can import the package by its name. */
export function program(source, env, options) {
  return runProgram(process.execPath, ['--input-type=module', '-e', source], '', { env, cwd: ROOT, ...options });
}

/** Runs a bash script that can call `ttable` and `tpick`. Without --norc, bash reads ~/.bashrc when its input is a socket. */
export function shell(script, input, options) {
  return runProgram('bash', ['--norc', '-c', SHELL_PRELUDE + script], input, options);
}

/** Starts ttable with its standard input held open. The process is killed when the test ends. */
export function startTtable(t, args = [], env = {}) {
  const child = spawn(...withOnly(env, process.execPath, [TTABLE, ...args]));
  const run = { child, out: '', err: '', write: (data) => child.stdin.write(data) };
  child.stdin.on('error', () => {});
  child.stdout.setEncoding('utf8').on('data', (text) => {
    run.out += text;
  });
  child.stderr.setEncoding('utf8').on('data', (text) => {
    run.err += text;
  });
  run.status = new Promise((resolve) => child.on('close', (status, signal) => resolve(status ?? signal)));
  t.teardown(() => child.kill('SIGKILL'));
  return run;
}

/** Polls until `check` returns a truthy value, and returns it. After 20 s it throws, with `context()` in the message. */
export async function until(check, context = () => '') {
  for (const deadline = Date.now() + 20_000; Date.now() < deadline; ) {
    const result = await check();
    if (result) return result;
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
  throw new Error(`timed out waiting for ${check}\n${context()}`);
}

export function ndjson(rows) {
  return rows.map((row) => `${JSON.stringify(row)}\n`).join('');
}

export function range(count, make) {
  return Array.from({ length: count }, (_, index) => make(index));
}

export function linesOf(text) {
  return text.split('\n').slice(0, -1);
}

/** The trimmed cells of each header and row of a table in the default border. */
export function cellsOf(table) {
  return linesOf(table)
    .filter((line) => line.startsWith('│'))
    .map((line) =>
      line
        .split('│')
        .slice(1, -1)
        .map((cell) => cell.trim()),
    );
}

/** A template tag for expected output. It drops the first newline, so that a table can start on a line of its own. */
export function picture([text]) {
  return text.slice(1);
}
