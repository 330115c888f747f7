import { Failure } from '../base/failure.js';
import { ByteWriter } from '../batch/bytes.js';
import { resolveSettings, type Settings } from '../options/settings.js';
import { drainLines } from '../pick/drain-lines.js';
import type { Choice, Feed } from '../pick/feed.js';
import { isFieldList } from '../pick/fields.js';
import { LineItems } from '../pick/line-items.js';
import { runMenu } from '../pick/menu.js';
import { readItems } from '../pick/read-items.js';
import { runSpokenMenu } from '../pick/spoken-menu.js';
import { choiceWithoutMenu, waitsForInput } from '../pick/without-menu.js';
import { checkedDelimiter } from '../read/contract.js';
import { chunksOf, isLive, STANDARD_INPUT } from '../read/source/inputs.js';
import { foregroundTerminal, openTerminal } from '../screen/terminal.js';
import { afterFirstBytes } from './await-producer.js';
import { from, parseFlags } from './flags/flag.js';
import { aboutText, parseDefaults } from './flags/general.js';
import { shortUsage } from './flags/help.js';
import { type PickInvocation, TPICK } from './flags/tpick.js';
import { EXIT, exitOnSignals, holdMessages, type Messages, writeError } from './process.js';
import { isTerminal, print, printAll } from './stdout.js';

const NOTHING_CHOSEN = 1;
/** The menu waits this long for a first item, so that an empty input shows none. */
const FIRST_ITEM_MS = 40;
/** More lines than this are worth a pass over all. */
const MOST_LISTED = 10_000;
const OUTPUT_CHUNK = 256 * 1024;

/** A flag that the items turn out to have no use for is a mistake, and is not passed over. */
function checkFlags({ items, count }: Feed, { config, output, desc }: PickInvocation): void {
  if (count === 0 || !(items instanceof LineItems)) return;
  const column = [output, desc].find((name) => name !== undefined && !isFieldList(name));
  if (column !== undefined || config.select || config.exclude || config.where || config.sort || config.path) {
    throw new Failure(
      `the input is plain lines, which have no column${column === undefined ? 's' : ` "${column}"`}; name its format, as in --from csv or --from text`,
    );
  }
}

function* outputOf(
  { items }: Feed,
  chosen: Int32Array,
  lead: readonly string[],
  invocation: PickInvocation,
): Generator<Buffer> {
  const { output, printIndex, ansi } = invocation;
  const terminator = invocation.print0 ? 0 : 0x0a;
  const verbatim = items instanceof LineItems && output === undefined && !printIndex && !ansi && items.raw;
  let out = new ByteWriter(OUTPUT_CHUNK);
  for (const line of lead) out.text(line + String.fromCharCode(terminator));
  if (verbatim && verbatim.terminator === terminator && chosen.length > MOST_LISTED) {
    yield out.written();
    return yield* drainLines(verbatim, chosen);
  }
  for (const item of chosen) {
    if (printIndex) out.text(`${item}`);
    else out.copy(output === undefined ? items.original(item) : (items.part(item, output) ?? noColumn(output)));
    out.byte(terminator);
    if (out.length < OUTPUT_CHUNK * 0.9) continue;
    yield out.written();
    out = new ByteWriter(OUTPUT_CHUNK);
  }
  yield out.written();
}

function noColumn(name: string): never {
  throw new Failure(`--output "${name}": the chosen record has no such column`);
}

async function filter(feed: Feed, query: string, invocation: PickInvocation): Promise<Int32Array> {
  await feed.until(() => feed.count > 0);
  checkFlags(feed, invocation);
  const search = feed.search(query, invocation);
  // Each piece is searched as it comes, while it is still in the processor's cache.
  feed.onChange = () => search.finish();
  await feed.whole;
  search.finish();
  return search.all();
}

async function choose(
  feed: Feed,
  invocation: PickInvocation,
  { config, depth }: Settings,
  messages: Messages,
): Promise<Choice> {
  await feed.until(() => feed.count > 0, waitsForInput(invocation) ? undefined : FIRST_ITEM_MS);
  checkFlags(feed, invocation);
  const { choice: settled, typed } = await choiceWithoutMenu(feed, invocation, () => {
    exitOnSignals();
    return config.screenReader ? undefined : foregroundTerminal();
  });
  if (settled) return settled;

  const terminal = openTerminal();
  exitOnSignals();
  if (config.screenReader) return runSpokenMenu(feed, invocation, terminal);
  const choice = await holdMessages(
    messages,
    (line) => Object.assign(feed, { notice: line }),
    () => runMenu(feed, invocation, terminal, depth, typed),
  );
  checkFlags(feed, invocation);
  return choice;
}

export async function tpick(args: string[], messages: Messages): Promise<number> {
  const { env } = process;
  const invocation: PickInvocation = {
    config: { border: 'none', fit: 'auto', screenReader: env.TTABLE_SCREEN_READER === '1' || env.TERM === 'dumb' },
  };
  parseDefaults(TPICK, 'TPICK_OPTS', invocation);
  const [stray] = parseFlags(TPICK, args, invocation);
  const { config, about, delimiter } = invocation;
  if (about) return print(aboutText(TPICK, about, config.color)).then(() => EXIT.done);
  if (stray !== undefined)
    throw new Failure(`"${stray}" is not a flag; the items come on standard input, as in: tpick < ${stray}`);
  if (isTerminal(0)) {
    writeError(shortUsage(TPICK));
    return EXIT.failed;
  }

  if (config.path !== undefined) config.from ??= 'json';
  if (config.from === 'csv' && delimiter)
    config.delimiter = from('--delimiter', () => checkedDelimiter(delimiter.replace(/^\\(?!t)/, '')));

  const expectedColumns = [
    ...Object.keys(config.columns ?? {}),
    ...[invocation.output, invocation.desc].filter((name): name is string => name !== undefined && !isFieldList(name)),
  ];
  const settings = resolveSettings(config, {
    env,
    isTerminal: true,
    live: isLive([STANDARD_INPUT]),
    reporter: messages,
    expectedColumns,
    presents: true,
    wrappers: invocation.filter === undefined ? 'unwrap' : 'keep',
  });
  const hasMenu = invocation.filter === undefined;
  const chunks = chunksOf(STANDARD_INPUT);
  const source = hasMenu
    ? await afterFirstBytes(chunks, config.screenReader ? undefined : 'tpick: waiting for input')
    : chunks;
  const feed = readItems(source, invocation, settings, hasMenu);
  const write = async (chosen: Int32Array, query: string, keyLine: string[]): Promise<number> => {
    const lead = [...(invocation.printQuery ? [query] : []), ...keyLine];
    await printAll(outputOf(feed, chosen, lead, invocation));
    return messages.status === EXIT.failed ? EXIT.failed : chosen.length > 0 ? EXIT.done : NOTHING_CHOSEN;
  };
  if (invocation.filter !== undefined)
    return write(await filter(feed, invocation.filter, invocation), invocation.filter, []);

  const choice = await choose(feed, invocation, settings, messages);
  if (choice === 'cancelled') return EXIT.interrupted;
  const keyLine = invocation.expectAs ? [invocation.expectAs.get(choice.key) ?? ''] : [];
  return write(Int32Array.from(choice.items), choice.query, keyLine);
}
