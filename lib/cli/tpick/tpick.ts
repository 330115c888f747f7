// The `tpick` command: it reads items, lets the user choose from a fuzzy menu (or matches them against `--filter`), and
// prints the chosen ones. The menu itself is in lib/pick, and shell-keys.ts has the shells' key bindings.
import { Failure } from '../../base/failure.js';
import { ByteWriter } from '../../batch/bytes.js';
import { resolveSettings, type Settings } from '../../options/settings.js';
import { drainLines } from '../../pick/items/drain-lines.js';
import type { Feed } from '../../pick/items/feed.js';
import { LineItems } from '../../pick/items/line-items.js';
import { readFileNames, readItems } from '../../pick/items/read-items.js';
import { walkFolders } from '../../pick/items/walk.js';
import { startsByReload } from '../../pick/keys/bindings.js';
import { EVENTS } from '../../pick/keys/key-names.js';
import { isFieldList } from '../../pick/match/fields.js';
import { type MenuResult, runMenu } from '../../pick/menu/menu.js';
import { runSpokenMenu } from '../../pick/menu/spoken-menu.js';
import { choiceWithoutMenu, waitsForInput } from '../../pick/menu/without-menu.js';
import { become, outputOf } from '../../pick/shell.js';
import { checkedDelimiter } from '../../read/contract.js';
import { blockingChunks, chunksOf, isLive, STANDARD_INPUT } from '../../read/source/inputs.js';
import { foregroundTerminal, openTerminal } from '../../screen/terminal.js';
import { sortKeys } from '../../shape/shape-options.js';
import { afterFirstBytes } from '../await-producer.js';
import { complete } from '../completion/complete.js';
import { COMPLETION_FLAG } from '../completion/scripts.js';
import { parseFlags, withOrigin } from '../flags/flag.js';
import { aboutText, parseDefaults } from '../flags/general.js';

import type { PickInvocation } from '../flags/pick-invocation.js';
import { TPICK } from '../flags/tpick.js';
import { EXIT, exitOnSignals, holdMessages, type Messages } from '../process.js';
import { isTerminal, print, printAll } from '../stdout.js';
import { addToHistory, readHistory } from './history-file.js';
import { keyBindings } from './shell-keys.js';

const EXIT_NOTHING_CHOSEN = 1;
/** How long to wait for a first item before opening the menu, so that an empty input opens none. */
const FIRST_ITEM_WAIT_MS = 40;
/** If more lines than this are chosen, it is faster to output them in bulk with `drainLines`. */
const BULK_OUTPUT_THRESHOLD_LINES = 10_000;
const OUTPUT_CHUNK_BYTES = 256 * 1024;

/**
 * Throws if a flag that needs columns, such as `--where`, was given but the input turned out to be plain lines.
 * Ignoring the flag would hide the user's mistake.
 */
function checkColumnFlags({ items, count }: Feed, { config, output, desc }: PickInvocation): void {
  if (count === 0 || !(items instanceof LineItems)) return;
  const column = [output, desc].find((name) => name !== undefined && !isFieldList(name));
  // A numeric key is not a column: in old versions of fzf, `--sort 1000` set how many matches to rank.
  const sorts = sortKeys(config.sort).some(({ key }) => !/^\d+$/.test(key));
  const { select, exclude, explode, add, where, hist, path } = config;
  if (column !== undefined || sorts || [select, exclude, explode, add, where, hist, path].some(Boolean)) {
    throw new Failure(
      `the input is plain lines, which have no column${column === undefined ? 's' : ` "${column}"`}; name its format, as in --from csv or --from text`,
    );
  }
}

/**
 * Yields the output in chunks: first `leadingLines` (such as the query, under `--print-query`), then the items whose
 * indexes are in `chosen`.
 */
function* outputChunks(
  { items }: Feed,
  chosen: Int32Array,
  leadingLines: readonly string[],
  invocation: PickInvocation,
): Generator<Buffer> {
  const { output, printIndex, ansi } = invocation;
  const terminator = invocation.print0 ? 0 : 0x0a;
  const verbatim = items instanceof LineItems && output === undefined && !printIndex && !ansi && items.raw;
  let out = new ByteWriter(OUTPUT_CHUNK_BYTES);
  for (const line of leadingLines) out.text(line + String.fromCharCode(terminator));
  if (verbatim && verbatim.terminator === terminator && chosen.length > BULK_OUTPUT_THRESHOLD_LINES) {
    yield out.written();
    return yield* drainLines(verbatim, chosen);
  }
  for (const item of chosen) {
    if (printIndex) out.text(`${item}`);
    else out.copy(output === undefined ? items.original(item) : (items.part(item, output) ?? noColumn(output)));
    out.byte(terminator);
    if (out.length < OUTPUT_CHUNK_BYTES * 0.9) continue;
    yield out.written();
    out = new ByteWriter(OUTPUT_CHUNK_BYTES);
  }
  yield out.written();
}

function noColumn(name: string): never {
  throw new Failure(`--output "${name}": the chosen record has no such column`);
}

/** Implements `--filter`: reads the whole input, and returns the indexes of the items that match `query`. */
async function filter(feed: Feed, query: string, invocation: PickInvocation): Promise<Int32Array> {
  await feed.until(() => feed.count > 0);
  checkColumnFlags(feed, invocation);
  const search = feed.search(query, invocation);
  // Search each chunk as it arrives, while it is still in the processor's cache.
  feed.onChange = () => search.finish();
  await feed.finished;
  search.finish();
  return search.all();
}

/**
 * Throws if `--bind` attaches a command to Enter or to an event. The screen-reader menu is a numbered list that ignores
 * bindings, and the user must not be left believing that the command ran.
 */
function checkScreenReaderBindings({ bindings }: PickInvocation): void {
  const runs = (name: string): boolean =>
    !!bindings?.get(name)?.some(([action]) => /^(?:execute|become|reload)/.test(action));
  const name = ['enter', ...EVENTS].find(runs);
  if (name) throw new Failure(`--bind ${name} cannot run a command in the form for screen readers`);
}

/**
 * Returns the user's choice, opening a menu unless the choice is already decided (for example by `--select-1`). `first`
 * is the initial input, and `read` makes a new feed when a `reload` binding replaces it.
 */
async function choose(
  first: Feed,
  invocation: PickInvocation,
  read: (chunks: AsyncIterable<Buffer>) => Feed,
  { config, depth }: Settings,
  messages: Messages,
): Promise<MenuResult> {
  await first.until(() => first.count > 0, waitsForInput(invocation) ? undefined : FIRST_ITEM_WAIT_MS);
  checkColumnFlags(first, invocation);
  const { choice: settled, typed } = await choiceWithoutMenu(first, invocation, () => {
    exitOnSignals();
    return config.screenReader ? undefined : foregroundTerminal();
  });
  if (settled) {
    if (first.notice) messages.note(first.notice);
    return settled;
  }

  if (config.screenReader) checkScreenReaderBindings(invocation);
  const terminal = openTerminal();
  exitOnSignals();

  let latest = first;
  const reread = (chunks: AsyncIterable<Buffer>): Feed => {
    latest = read(chunks);
    return latest;
  };
  const ending = config.screenReader
    ? await runSpokenMenu(first, invocation, terminal)
    : await holdMessages(
        messages,
        (line) => Object.assign(latest, { notice: line }),
        () => runMenu(first, invocation, { terminal, depth, typed, read: reread }),
      );
  checkColumnFlags(latest, invocation);
  const { historyFile, historySize } = invocation;
  if (historyFile !== undefined && ending !== 'cancelled')
    addToHistory(historyFile, ending.query, (message) => messages.note(message), historySize);
  return ending;
}

async function* noInput(): AsyncGenerator<Buffer> {}

/**
 * Returns the bytes to read items from: standard input, or if that is a terminal, the output of `FZF_DEFAULT_COMMAND`.
 * Returns undefined if it is a terminal and that variable is not set.
 */
async function inputOf(invocation: PickInvocation, messages: Messages): Promise<AsyncIterable<Buffer> | undefined> {
  const hasMenu = invocation.filter === undefined;
  const { FZF_DEFAULT_COMMAND: text } = process.env;
  // A `reload` that is bound to the `start` event will supply the items.
  if (hasMenu && startsByReload(invocation)) return noInput();
  if (isTerminal(0)) return text ? outputOf({ text }, (message) => messages.note(message)).chunks : undefined;
  // A row limit can end an endless input, which must then be read as it arrives.
  if (!hasMenu) return invocation.config.rowLimit === undefined ? blockingChunks() : chunksOf(STANDARD_INPUT);
  return afterFirstBytes(
    chunksOf(STANDARD_INPUT),
    invocation.config.screenReader ? undefined : 'tpick: waiting for input',
  );
}

/** Returns a feed of the files under the current folder, or under `--walker-root`. */
function listFiles(invocation: PickInvocation, settings: Settings, messages: Messages): Feed {
  // A menu has a line for the warning. On standard error it would land in the command line that Ctrl-T is editing.
  const hasMenu = invocation.filter === undefined && !invocation.config.screenReader;
  const names = walkFolders(invocation, (notice) =>
    hasMenu ? Object.assign(feed, { notice }) : messages.note(notice),
  );
  const feed: Feed = readFileNames(names, invocation, settings);
  return feed;
}

function settingsFor(invocation: PickInvocation, messages: Messages, live: boolean): Settings {
  const { config, output, desc, filter } = invocation;
  const expectedColumns = [
    ...Object.keys(config.columns ?? {}),
    ...[output, desc].filter((name): name is string => name !== undefined && !isFieldList(name)),
  ];
  return resolveSettings(config, {
    env: process.env,
    isTerminal: true,
    live,
    reporter: messages,
    expectedColumns,
    presents: filter === undefined,
    display: 'screen',
    wrappers: filter === undefined ? 'unwrap' : 'keep',
  });
}

/** Runs the command, and returns its exit status. */
export async function tpick(args: string[], messages: Messages): Promise<number> {
  if (args[0] === COMPLETION_FLAG) return complete(TPICK, args.slice(1));
  const { env } = process;
  const invocation: PickInvocation = {
    mouse: true,
    config: { border: 'none', fit: 'auto', screenReader: env.TTABLE_SCREEN_READER === '1' || env.TERM === 'dumb' },
  };
  parseDefaults(TPICK, 'TPICK_OPTS', invocation);
  const [stray] = parseFlags(TPICK, args, invocation);
  const { config, about, shell, delimiter } = invocation;
  if (about) return print(await aboutText(TPICK, about, config.color)).then(() => EXIT.done);
  if (shell) return print(keyBindings(shell)).then(() => EXIT.done);
  if (stray?.startsWith('+')) throw new Failure(`unknown flag ${stray}; see tpick --help`);
  if (stray !== undefined)
    throw new Failure(`"${stray}" is not a flag; the items come on standard input, as in: tpick < ${stray}`);

  if (config.from === 'csv' && delimiter)
    config.delimiter = withOrigin('--delimiter', () => checkedDelimiter(delimiter.replace(/^\\(?!t)/, '')));
  const settings = settingsFor(invocation, messages, isLive([STANDARD_INPUT]));
  const hasMenu = invocation.filter === undefined;
  if (hasMenu && invocation.historyFile !== undefined) invocation.history = readHistory(invocation.historyFile);
  const input = await inputOf(invocation, messages);
  if (!input) invocation.scheme ??= 'path';

  const feed = input ? readItems(input, invocation, settings, hasMenu) : listFiles(invocation, settings, messages);
  const write = async (from: Feed, chosen: Int32Array, leadingLines: string[]): Promise<number> => {
    await printAll(outputChunks(from, chosen, leadingLines, invocation));
    return messages.status === EXIT.failed ? EXIT.failed : chosen.length > 0 ? EXIT.done : EXIT_NOTHING_CHOSEN;
  };
  const queryLine = (query: string): string[] => (invocation.printQuery ? [query] : []);
  if (invocation.filter !== undefined)
    return write(feed, await filter(feed, invocation.filter, invocation), queryLine(invocation.filter));

  const read = (chunks: AsyncIterable<Buffer>): Feed =>
    readItems(chunks, invocation, settingsFor(invocation, messages, true), true);
  const ending = await choose(feed, invocation, read, settings, messages);
  if (ending === 'cancelled') return EXIT.interrupted;
  if ('become' in ending) return become(ending.become);
  const { query, key, printed = [], items } = ending;
  if (ending.isQuery) return write(ending.feed, Int32Array.of(), [query]).then(() => EXIT.done);
  const keyLine = invocation.expectAs ? [invocation.expectAs.get(key) ?? ''] : [];
  return write(ending.feed, Int32Array.from(items), [...queryLine(query), ...keyLine, ...printed]);
}
