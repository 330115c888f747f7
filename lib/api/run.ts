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

const tty = lazyModule<typeof import('node:tty')>('node:tty');

const ROWS_PER_TURN = 1000;

export type Rows<T> = Iterable<T> | ArrowTable;

function refuse(message: string): never {
  throw new Failure(message);
}

/** A call that returns its result has no other way to tell of a fault than to throw. */
export const THROWING: Reporter = { note() {}, warn: refuse, fail: refuse };
/** For the familiar interfaces, in which a column that no row has is simply blank. */
export const LENIENT: Reporter = { ...THROWING, warn() {} };

/** The host of text that is bound for `output`; by default standard output, which is not opened just to ask. */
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

function hasCallbacks(value: unknown): boolean {
  return (
    typeof value === 'function' ||
    (typeof value === 'object' && value !== null && Object.values(value).some(hasCallbacks))
  );
}

/** Rows to the batches that are to be shown. */
export function readingObjects(settings: Settings, run: RunState): Stage<unknown, Batch> {
  const { config, host } = settings;
  return chain(new ObjectReader(config, host.reporter, hasCallbacks(config)), shaping(settings, run));
}

function checkRows(rows: unknown, name: string, orAsync: boolean): void {
  const iterates =
    typeof rows === 'object' && rows !== null && (Symbol.iterator in rows || (orAsync && Symbol.asyncIterator in rows));
  if (!iterates) throw wrongOption(name, rows, `an array or other iterable${orAsync ? ' or async iterable' : ''}`);
}

/**
 * One exact table of rows that are all at hand, in pieces of whole lines. `overrides` are what an adapter knows better than
 * the host do.
 */
export function* tablePieces(
  rows: Rows<unknown>,
  config: TableConfig,
  host: Host,
  overrides: WriterSwitches & Partial<Settings> = {},
): Generator<string> {
  checkRows(rows, 'rows', false);
  const settings = {
    ...resolveSettings({ ...config, sample: config.sample ?? 'all', memory: config.memory ?? Infinity }, host),
    inMemory: true,
    ...overrides,
  };
  const run = new RunState();
  const stage = chain(readingObjects(settings, run), writing(settings, run));
  for (const bytes of drain(stage, isArrowTable(rows) ? [rows] : rows)) yield bytes.toString();
}

export function tableText(...request: Parameters<typeof tablePieces>): string {
  let text = '';
  for (const piece of tablePieces(...request)) text += piece;
  return text;
}

/** Any rows as an async iterable that leaves the event loop its turns, and ends once `isWanted` fails. */
export function streamed<T>(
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
