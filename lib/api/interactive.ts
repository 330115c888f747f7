// The library's interactive functions: `pick` shows the fuzzy menu, and `viewTable` the full-screen viewer.
import { aBoolean, anObjectWith, aSignal, aString, aWholeNumber, type Check, check, parsedBy } from '../base/checks.js';
import { Failure } from '../base/failure.js';
import { chain } from '../batch/stage.js';
import { runStage } from '../batch/stage-stream.js';
import { aLength, aSpacing, CONFIG_CHECKS } from '../options/check-config.js';
import type { TableConfig } from '../options/config.js';
import { resolveSettings, type Settings } from '../options/settings.js';
import { type Choice, Feed } from '../pick/items/feed.js';
import { LineItems } from '../pick/items/line-items.js';
import { TableItems, withRecords } from '../pick/items/table-items.js';
import { parseDelimiter, parseFieldRanges } from '../pick/match/fields.js';
import { runMenu } from '../pick/menu/menu.js';
import { runSpokenMenu } from '../pick/menu/spoken-menu.js';
import { choiceWithoutMenu, waitsForInput } from '../pick/menu/without-menu.js';
import type { MenuOptions } from '../pick/options.js';
import { parsePreviewWindow } from '../pick/preview/window.js';
import { shaping } from '../pipeline/pipeline.js';
import { RunState } from '../pipeline/run-state.js';
import { ObjectReader } from '../read/objects/object-reader.js';
import { putBack } from '../read/source/peek.js';
import {
  foregroundTerminal,
  type InputStream,
  type OutputStream,
  openTerminal,
  streamTerminal,
  type Terminal,
} from '../screen/terminal.js';
import { aStyle } from '../table/style/check-style.js';
import type { Environment } from '../text/color.js';
import type { Row } from '../value/js-values.js';
import { Sheet } from '../view/data/sheet.js';
import type { ViewerOptions } from '../view/host.js';
import { Viewer } from '../view/viewer.js';
import { hostOf, LENIENT_REPORTER, type Rows, readingObjects, toAsyncRows } from './run.js';

export interface TerminalOptions {
  /** Aborting this signal closes the menu or viewer, as if the user had cancelled. */
  signal?: AbortSignal;
  /**
   * The streams to read keys from and to draw on. By default the controlling terminal is used for both. If only one is
   * given, the other is `process.stdin` or `process.stdout`.
   */
  input?: InputStream;
  output?: OutputStream;
}

export interface PickOptions<T = Row> extends Omit<MenuOptions, 'expect'>, TableConfig<T>, TerminalOptions {
  /**
   * For string items, the fields to search: `'2..'` means the second field onwards. Fields are separated by the
   * `delimiter` option, a regular expression.
   */
  nth?: string;
  /** For string items, the fields to show, in the same syntax as `nth`. */
  withNth?: string;
}
export interface ViewOptions<T = Row> extends ViewerOptions, TableConfig<T>, TerminalOptions {}

const hasMethod =
  (name: string) =>
  (value: unknown): boolean =>
    typeof (value as Record<string, unknown> | null)?.[name] === 'function';
export const aReadable = check('a readable stream', hasMethod('resume'));
export const aWritable = check('a writable stream', hasMethod('write'));

export const TERMINAL_CHECKS: Record<keyof TerminalOptions, Check> = {
  signal: aSignal,
  input: aReadable,
  output: aWritable,
};

const checkPickOptions = anObjectWith<PickOptions>({
  ...CONFIG_CHECKS,
  ...TERMINAL_CHECKS,
  multi: aBoolean,
  query: aString,
  exact: aBoolean,
  ignoreCase: aBoolean,
  rank: aBoolean,
  tac: aBoolean,
  search: aBoolean,
  selection: aWholeNumber(0),
  selectOne: aBoolean,
  exitZero: aBoolean,
  sync: aBoolean,
  delimiter: parsedBy(parseDelimiter),
  nth: parsedBy(parseFieldRanges),
  withNth: parsedBy(parseFieldRanges),
  cycle: aBoolean,
  mouse: aBoolean,
  height: aLength,
  prompt: aString,
  header: aString,
  grid: aBoolean,
  gridColumns: aWholeNumber(1),
  columnWidth: aWholeNumber(1),
  gap: aSpacing,
  desc: aString,
  descRows: aWholeNumber(1),
  preview: aString,
  previewWindow: parsedBy(parsePreviewWindow),
  itemStyle: aStyle,
  selectedStyle: aStyle,
  descStyle: aStyle,
  scrollbarStyle: aStyle,
});
const checkViewOptions = anObjectWith<ViewOptions>({ ...CONFIG_CHECKS, ...TERMINAL_CHECKS, freeze: aWholeNumber(0) });

export function terminalOf({ input, output }: TerminalOptions): Terminal {
  return input || output ? streamTerminal(input ?? process.stdin, output ?? process.stdout) : openTerminal();
}

/** True if the environment asks for output without cursor movement. */
export function needsPlainText(env: Environment): boolean {
  return env.TTABLE_SCREEN_READER === '1' || env.TERM === 'dumb';
}

function settingsOf({ signal: _signal, input: _input, output, ...config }: TableConfig & TerminalOptions): Settings {
  const host = hostOf(LENIENT_REPORTER, output);
  return resolveSettings(config, { ...host, isTerminal: true, live: true, display: 'screen' });
}

/**
 * Reads `items` into the menu's feed. If the first item is a string, the menu is a list of `lines`, and each item is
 * also appended to `strings` so that the chosen ones can be returned. Otherwise the menu is a table.
 */
async function fillFeed(
  feed: Feed,
  lines: LineItems,
  items: AsyncIterable<unknown>,
  strings: string[],
  settings: Settings,
): Promise<void> {
  const iterator = items[Symbol.asyncIterator]();
  const first = await iterator.next();
  if (first.done) return;
  const all = putBack([first.value], iterator);
  if (typeof first.value !== 'string') {
    const run = new RunState();
    const table = new TableItems(settings, run);
    feed.items = table;
    const reader = chain(new ObjectReader(settings.config, LENIENT_REPORTER, true), withRecords());
    return runStage(all, chain(reader, shaping(settings, run, withRecords())), true, (batch) => {
      table.add(batch);
      feed.onChange();
    });
  }
  const flush = (): void => {
    lines.addAll(strings.slice(lines.raw.count));
    feed.onChange();
  };
  for await (const item of all) {
    if (typeof item !== 'string')
      throw new Failure(
        `item ${strings.length + 1} is not a string, but the first item is; give all strings or all objects`,
      );
    // The first string that is not yet in `lines` schedules a flush, so that strings are added in bulk.
    if (strings.push(item) === lines.raw.count + 1) setImmediate(flush);
  }
  flush();
}

/** Returns the user's choice. No menu opens if the choice is already decided, for example by `selectOne`. */
async function choose(feed: Feed, options: PickOptions, { depth, host: { env } }: Settings): Promise<Choice> {
  const { signal } = options;
  await new Promise<void>((resolve, reject) => {
    const stop = (): void => resolve();
    signal?.addEventListener('abort', stop);
    feed
      .until(() => feed.count > 0, waitsForInput(options) ? undefined : 0)
      .then(resolve, reject)
      .finally(() => signal?.removeEventListener('abort', stop));
  });
  if (signal?.aborted) return 'cancelled';
  const usesScreenReader = options.screenReader ?? needsPlainText(env);
  const terminalWhileWaiting = (): Terminal | undefined => {
    if (usesScreenReader) return undefined;
    return options.input || options.output ? terminalOf(options) : foregroundTerminal();
  };
  const { choice, typed } = await choiceWithoutMenu(feed, options, terminalWhileWaiting, signal);
  if (choice || signal?.aborted) return choice ?? 'cancelled';
  const terminal = terminalOf(options);
  return usesScreenReader
    ? runSpokenMenu(feed, options, terminal, signal)
    : (runMenu(feed, options, { terminal, depth, typed, signal }) as Promise<Choice>);
}

/**
 * Shows a fuzzy menu, and resolves to the chosen item, or with `multi` to an array of the chosen items. Resolves to
 * `undefined` if the menu is cancelled or nothing matches.
 */
export function pick<T>(
  items: Iterable<T> | AsyncIterable<T>,
  options: PickOptions<NoInfer<T>> & { multi: true },
): Promise<T[] | undefined>;
export function pick<T>(
  items: Iterable<T> | AsyncIterable<T>,
  options?: PickOptions<NoInfer<T>> & { multi?: false },
): Promise<T | undefined>;
export function pick<T>(
  items: Iterable<T> | AsyncIterable<T>,
  options?: PickOptions<NoInfer<T>>,
): Promise<T | T[] | undefined>;
export async function pick(
  items: Iterable<unknown> | AsyncIterable<unknown>,
  options: PickOptions = {},
): Promise<unknown> {
  checkPickOptions(options, '');
  let isOpen = !options.signal?.aborted;
  const source = toAsyncRows(items, 'items', () => isOpen);
  if (!isOpen) return undefined;
  const settings = settingsOf({ ...options, border: options.border ?? 'none' });
  const strings: string[] = [];
  const [nth, withNth] = [options.nth, options.withNth].map((fields) =>
    fields ? parseFieldRanges(fields) : undefined,
  );
  const lines = new LineItems({ ansi: options.ansi, delimiter: options.delimiter, nth, withNth }, settings.depth);
  const feed = new Feed(lines, (self) => fillFeed(self, lines, source, strings, settings));
  try {
    const choice = await choose(feed, options, settings);
    if (choice === 'cancelled' || choice.items.length === 0) return undefined;
    const chosen = choice.items.map((item) =>
      feed.items instanceof TableItems ? feed.items.object(item) : strings[item],
    );
    return options.multi ? chosen : chosen[0];
  } finally {
    isOpen = false;
  }
}

/** Shows rows in the full-screen viewer, and resolves when the user quits. */
export async function viewTable<T = Row>(
  rows: Rows<T> | AsyncIterable<T>,
  options: ViewOptions<NoInfer<T>> = {},
): Promise<void> {
  checkViewOptions(options, '');
  const { signal } = options;
  let isOpen = !signal?.aborted;
  const source = toAsyncRows(rows, 'rows', () => isOpen);
  if (!isOpen) return;
  const settings = settingsOf(options as ViewOptions);
  const run = new RunState();
  const sheet = new Sheet(settings, run);
  const viewer = new Viewer(sheet, options, terminalOf(options), { isFinite: Array.isArray(rows) });
  const quit = (): void => viewer.close({});
  signal?.addEventListener('abort', quit);
  const read = runStage(source, readingObjects(settings, run), true, (batch) => {
    if (!isOpen) return;
    sheet.add(batch);
    viewer.rowsChanged();
  });
  read.then(
    () => isOpen && viewer.inputEnded(),
    (error: unknown) => viewer.close({}, error),
  );
  try {
    await viewer.closed;
  } finally {
    isOpen = false;
    signal?.removeEventListener('abort', quit);
    sheet.rows.store.close();
  }
}
