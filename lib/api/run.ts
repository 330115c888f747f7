// Helpers that the library's entry points share, to run the pipeline over JavaScript rows.
import { wrongOption } from '../base/checks.js';
import { Failure } from '../base/failure.js';
import { lazyModule } from '../base/lazy.js';
import type { Batch } from '../batch/batch.js';
import { chain, drain, type Stage } from '../batch/stage.js';
import type { TableConfig } from '../options/config.js';
import { type Host, resolveSettings, type Settings } from '../options/settings.js';
import { shaping, writing } from '../pipeline/pipeline.js';
import { RunState } from '../pipeline/run-state.js';
import type { Reporter } from '../read/contract.js';
import { type ArrowTable, isArrowTable, ObjectReader } from '../read/objects/object-reader.js';
import type { OutputStream } from '../screen/terminal.js';
import type { WriterSwitches } from '../write/format.js';
import { writeFormatOf } from '../write/formats.js';

const tty = lazyModule<typeof import('node:tty')>('node:tty');

/** `toAsyncRows` lets the event loop run each time that it has yielded this many rows. */
const ROWS_PER_TURN = 1000;

export type Rows<T> = Iterable<T> | ArrowTable;

function throwFailure(message: string): never {
  throw new Failure(message);
}

/**
 * A reporter that throws on warnings and failures, and drops notes. A function that returns a string has no other way
 * to report a problem.
 */
export const THROWING_REPORTER: Reporter = { note() {}, warn: throwFailure, fail: throwFailure };
/**
 * A reporter that throws on failures only. The adapters, `pick` and `viewTable` use it, so that naming a column that no
 * row has is not an error.
 */
export const LENIENT_REPORTER: Reporter = { ...THROWING_REPORTER, warn() {} };

/**
 * Describes the terminal and environment for text that will be written to `output`, or by default to standard output.
 * Merely reading `process.stdout` creates its stream, so that is done only if it is a terminal, to get the width.
 */
export function hostOf(reporter: Reporter, output?: OutputStream): Host {
  const isTerminal = output ? output.isTTY === true : tty().isatty(1);
  return {
    env: process.env,
    isTerminal,
    columns: isTerminal ? (output ?? process.stdout).columns : undefined,
    live: false,
    reporter,
    oneInput: false,
  };
}

/** True if `value` is a function, or contains one at any depth. */
function hasCallbacks(value: unknown): boolean {
  return (
    typeof value === 'function' ||
    (typeof value === 'object' && value !== null && Object.values(value).some(hasCallbacks))
  );
}

/** Throws if an option applies only to files. */
export function checkNeedsNoFiles({ merge, follow }: TableConfig): void {
  if (merge || follow) throw new Failure(`${merge ? 'merge' : 'follow'} needs the files option of createTable`);
}

/** Returns the stage that reads row objects into batches and then shapes them (filters, sorts, slices and so on). */
export function readingObjects(settings: Settings, run: RunState): Stage<unknown, Batch> {
  const { config, host } = settings;
  checkNeedsNoFiles(config);
  return chain(new ObjectReader(config, host.reporter, hasCallbacks(config)), shaping(settings, run));
}

/** Throws unless `rows` is iterable. `name` is the argument's name, for the error message. */
function checkRows(rows: unknown, name: string, allowsAsync: boolean): void {
  const isIterable =
    typeof rows === 'object' &&
    rows !== null &&
    (Symbol.iterator in rows || (allowsAsync && Symbol.asyncIterator in rows));
  if (!isIterable)
    throw wrongOption(name, rows, `an array or other iterable${allowsAsync ? ' or async iterable' : ''}`);
}

/**
 * Renders `rows` synchronously as one table, and yields the text in chunks of whole lines. By default every row is
 * measured before any is drawn, so the column widths are exact. `overrides` replace resolved settings: the adapters use
 * them for behaviour that has no public option.
 */
export function* tableChunks(
  rows: Rows<unknown>,
  config: TableConfig,
  host: Host,
  overrides: WriterSwitches & Partial<Settings> = {},
): Generator<string> {
  checkRows(rows, 'rows', false);
  if (writeFormatOf(config).isBinary)
    throw new Failure(`to: '${config.to}' is binary, so it cannot be returned as a string; use createTable`);
  const settings = {
    ...resolveSettings({ ...config, sample: config.sample ?? 'all', memory: config.memory ?? Infinity }, host),
    inMemory: true,
    ...overrides,
  };
  const run = new RunState();
  const stage = chain(readingObjects(settings, run), writing(settings, run));
  for (const bytes of drain(stage, isArrowTable(rows) ? [rows] : rows)) yield bytes.toString();
}

/** Returns the whole output of `tableChunks` as one string. */
export function tableText(...args: Parameters<typeof tableChunks>): string {
  let text = '';
  for (const chunk of tableChunks(...args)) text += chunk;
  return text;
}

/**
 * Wraps any rows as an async iterable that regularly yields to the event loop, and ends as soon as `isWanted` returns
 * false. An Arrow table is yielded whole, as one item. Throws at once if `rows` is not iterable, with `name` as the
 * argument's name in the message.
 */
export function toAsyncRows<T>(
  rows: Rows<T> | AsyncIterable<T>,
  name: string,
  isWanted: () => boolean,
): AsyncIterable<T | ArrowTable> {
  checkRows(rows, name, true);
  async function* each(): AsyncGenerator<T | ArrowTable> {
    let count = 0;
    for await (const row of isArrowTable(rows) ? [rows] : rows) {
      if (!isWanted()) return;
      yield row;
      if (++count % ROWS_PER_TURN === 0) await new Promise(setImmediate);
    }
  }
  return each();
}
