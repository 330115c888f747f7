import { on } from 'node:events';
import { plural } from '../../base/failure.js';
import { lineSplitter } from '../../read/source/line-splitter.js';
import type { Terminal } from '../../screen/terminal.js';
import { makeSafe } from '../../text/safe.js';
import type { Choice, Feed } from '../items/feed.js';
import type { MenuOptions } from '../options.js';

const ITEMS_PER_PAGE = 20;
/** How long to wait for the input to end before listing the items that have arrived so far. */
const MAX_WAIT_MS = 1000;

async function* answersFrom(input: NodeJS.ReadableStream, signal: AbortSignal | undefined): AsyncGenerator<string> {
  const split = lineSplitter();
  const stop = new AbortController();
  const end = (): void => stop.abort();
  input.on('end', end).resume();
  signal?.addEventListener('abort', end);
  try {
    for await (const [chunk] of on(input, 'data', { signal: stop.signal })) yield* split(chunk as Buffer);
  } catch (error) {
    if (!stop.signal.aborted) throw error;
  } finally {
    signal?.removeEventListener('abort', end);
    input.off('end', end).pause();
  }
}

/**
 * Runs the menu for screen readers: a numbered list and a line prompt, with no cursor movement. Closes the terminal
 * when it ends.
 */
export async function runSpokenMenu(
  feed: Feed,
  options: MenuOptions,
  terminal: Terminal,
  signal?: AbortSignal,
): Promise<Choice> {
  let search = feed.search(options.query ?? '', options);
  /** The items listed so far. The item that was announced as number `n` is at index `n - 1`. */
  let listed: number[] = [];
  const listNextPage = (): void => {
    search.finish();
    const lines = listed.length === 0 && options.header ? [makeSafe(options.header)] : [];
    const alreadyListed = new Set(listed);
    for (let position = 0, count = 0; position < search.count && count < ITEMS_PER_PAGE; position++) {
      const item = search.itemAt(position);
      if (alreadyListed.has(item)) continue;
      const desc = options.desc === undefined ? undefined : feed.items.part(item, options.desc);
      const suffix = desc?.length ? `: ${makeSafe(desc.toString())}` : '';
      lines.push(`${listed.push(item)}. ${feed.items.spoken(item)}${suffix}`);
      count++;
    }
    const more = listed.length < search.count || !feed.ended ? ', Enter for more' : '';
    const help = `Type ${options.multi ? 'numbers' : 'a number'} to choose, text to search${more}, or q to quit.`;
    lines.push(`${listed.length} of ${plural(search.count, 'item')}. ${help}`);
    terminal.write(`${lines.join('\n')}\n${makeSafe(options.prompt ?? '> ')}`);
  };

  try {
    await feed.until(() => false, MAX_WAIT_MS);
    if ((feed.ended && feed.count === 0) || !terminal.input) return { feed, query: search.query, key: '', items: [] };
    search = feed.search(search.query, options);
    listNextPage();
    for await (const line of answersFrom(terminal.input, signal)) {
      const answer = line.trim();
      const numbers = /^\d[\d\s,]*$/.test(answer) ? answer.split(/[\s,]+/).filter(Boolean) : [];
      const items = numbers.map((number) => listed[Number(number) - 1]);
      if (answer === 'q') break;
      if (items.length > 0 && items.every((item) => item !== undefined) && (options.multi || items.length === 1)) {
        return { feed, query: search.query, key: '', items: [...new Set(items)] };
      }
      const wanted = `${options.multi ? 'numbers' : 'one number'} from 1 to ${listed.length}`;
      if (items.length > 0) terminal.write(`Choose ${wanted}. To search for digits, put / first.\n`);
      else if (answer !== '') search = feed.search(answer.replace(/^\//, ''), options);
      if (answer !== '' || listed.length === search.count) listed = [];
      listNextPage();
    }
    return 'cancelled';
  } finally {
    terminal.close();
  }
}
