import { chain } from '../batch/stage.js';
import { runStage } from '../batch/stage-stream.js';
import type { Settings } from '../options/settings.js';
import { shaping } from '../pipeline/pipeline.js';
import { ARROW_HEAD, looksLikeArrow } from '../read/arrow/arrow-reader.js';
import { startsLikeJson } from '../read/json/looks.js';
import { ReadStage } from '../read/read-stage.js';
import { gunzipped } from '../read/source/gzip.js';
import { inPieces, inputEvents } from '../read/source/inputs.js';
import { peek } from '../read/source/peek.js';
import { Feed } from './feed.js';
import { LineItems, type LineOptions } from './line-items.js';
import { TableItems, withRecords } from './table-items.js';

const LONGEST_HEAD = 64 * 1024;
/** The bytes that one turn of the event loop takes in: of plain lines, and of items that each need work. */
const PLAIN_PIECE = 512 * 1024;
const WORKED_PIECE = 32 * 1024;

function parses(line: string): boolean {
  try {
    return typeof JSON.parse(line) === 'object';
  } catch {
    return false;
  }
}

/** Whether input is records, judged more strictly than `ttable` does: a file name may start with a bracket. Nothing: too soon to say. */
function isRecords(head: Buffer, ended: boolean): boolean | undefined {
  if (looksLikeArrow(head)) return true;
  const text = head.toString('utf8', 0, LONGEST_HEAD).trimStart();
  const final = ended || head.length >= LONGEST_HEAD;
  if (!/^[[{]/.test(text))
    return final || (text !== '' && (head.length >= ARROW_HEAD || head.includes('\n'))) ? false : undefined;
  const lines = text
    .split(/\r?\n/)
    .slice(0, final ? undefined : -1)
    .filter((line) => line.trim() !== '');
  const [first, second] = lines;
  if (first === undefined) return undefined;
  if (parses(first)) {
    if (/\{\s*"/.test(first)) return true;
    return second === undefined && !final
      ? undefined
      : lines
          .slice(0, -1)
          .concat(second ?? first)
          .every(parses);
  }
  if (head.length >= LONGEST_HEAD && second === undefined) return startsLikeJson(text, 'ended');
  if (!/[[{,]\s*$/.test(first)) return false;
  return second === undefined && !final
    ? undefined
    : second !== undefined && startsLikeJson(`${first}\n${second}`, 'ended');
}

async function* whileRoom(chunks: AsyncIterable<Buffer>, feed: Feed, settings: Settings): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    yield chunk;
    if (feed.isFull)
      return settings.surroundings.reporter.warn(`stopped reading after ${feed.count} items, which is the limit`);
  }
}

/** Reads a stream as lines, or as the rows of a table if it is records or its format is named. */
export function readItems(source: AsyncIterable<Buffer>, options: LineOptions, settings: Settings): Feed {
  const { config, surroundings, depth } = settings;
  const { from = 'auto' } = config;
  const lines = new LineItems(options, depth);
  return new Feed(lines, async (feed) => {
    const guesses = from === 'auto' && !options.read0;
    const [head, chunks] = await peek(gunzipped(source), (start) => !guesses || isRecords(start, false) !== undefined);
    if (guesses ? (isRecords(head, false) ?? isRecords(head, true)) : from !== 'lines' && from !== 'auto') {
      const table = new TableItems(settings);
      feed.items = table;
      const stage = chain(
        chain(new ReadStage(config, surroundings.reporter, { keepsLines: true }), withRecords()),
        shaping(settings, true),
      );
      await runStage(
        inputEvents('stdin', whileRoom(inPieces(chunks, WORKED_PIECE), feed, settings)),
        stage,
        surroundings.live,
        (batch) => {
          table.add(batch);
          feed.onChange();
        },
      );
      return;
    }
    for await (const chunk of whileRoom(
      inPieces(chunks, lines.isRewritten ? WORKED_PIECE : PLAIN_PIECE),
      feed,
      settings,
    )) {
      lines.feed(chunk);
      feed.onChange();
    }
    lines.finish();
  });
}
