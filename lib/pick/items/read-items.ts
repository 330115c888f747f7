import { chain } from '../../batch/stage.js';
import { runStage } from '../../batch/stage-stream.js';
import type { Settings } from '../../options/settings.js';
import { shaping } from '../../pipeline/pipeline.js';
import { RunState } from '../../pipeline/run-state.js';
import { readStage } from '../../pipeline/wiring.js';
import { chooseProven } from '../../read/detect/choose.js';
import { NO_MARGINS } from '../../read/findings.js';
import { WAIT } from '../../read/format.js';
import { decompressed } from '../../read/source/compression/decompress.js';
import { inPieces, inputEvents } from '../../read/source/inputs.js';
import { peek } from '../../read/source/peek.js';
import { chainSteps } from '../../shape/shape.js';
import { isGrouped } from '../../shape/shape-options.js';
import { Feed } from './feed.js';
import { LineItems, type LineOptions } from './line-items.js';
import { TableItems, withRecords } from './table-items.js';

/**
 * How much input is processed per turn of the event loop: for plain lines, and for items that must be parsed or
 * rewritten.
 */
const PLAIN_CHUNK_BYTES = 512 * 1024;
const PARSED_CHUNK_BYTES = 32 * 1024;

/**
 * True if the input is certainly structured records, or undefined if more bytes are needed to decide. A likely guess is
 * not enough, since a plain line such as a file name may start with a bracket.
 */
function isRecords(bytes: Buffer, ended: boolean): boolean | undefined {
  const choice = chooseProven({ bytes, urgency: ended ? 'ended' : 'more' });
  return choice === WAIT ? undefined : choice !== undefined;
}

/** Passes chunks on until the feed is stopped or reaches its limit on items. */
async function* untilFull(chunks: AsyncIterable<Buffer>, feed: Feed, settings: Settings): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    if (feed.isStopped) break;
    yield chunk;
    if (feed.isFull)
      return settings.host.reporter.warn(`stopped reading after ${feed.count} items, which is the limit`);
  }
  // Never finish once stopped. The reader would take that for the end of the input, and report a partly read record as
  // truncated.
  if (feed.isStopped) await new Promise(() => {});
}

async function fillLines(
  lines: LineItems,
  chunks: AsyncIterable<Buffer>,
  feed: Feed,
  settings: Settings,
): Promise<void> {
  const pieces = inPieces(chunks, lines.isRewritten ? PARSED_CHUNK_BYTES : PLAIN_CHUNK_BYTES);
  for await (const chunk of untilFull(pieces, feed, settings)) {
    lines.feed(chunk);
    feed.onChange();
  }
  lines.finish();
}

/**
 * Reads a stream into a feed of items. The items are table rows if records are detected or `--from` names a format
 * other than `lines`, and otherwise plain lines.
 */
export function readItems(
  source: AsyncIterable<Buffer>,
  options: LineOptions,
  settings: Settings,
  hasMenu: boolean,
): Feed {
  const { config, host, depth } = settings;
  const from =
    config.pattern === undefined ? (config.from ?? (config.path === undefined ? 'auto' : 'json')) : 'pattern';
  const lines = new LineItems(options, depth);
  return new Feed(lines, async (feed) => {
    const shouldDetect = from === 'auto' && !options.read0;
    const isEnough = (start: Buffer): boolean => !shouldDetect || isRecords(start, false) !== undefined;
    const warn = (message: string): void => host.reporter.warn(`stdin: ${message}`);
    const [head, chunks] = await peek(decompressed(source, warn), isEnough);

    if (shouldDetect ? (isRecords(head, false) ?? isRecords(head, true)) : from !== 'lines' && from !== 'auto') {
      const run = new RunState();
      const table = new TableItems(settings, run);
      feed.items = table;
      const read = readStage(settings, run, {
        keepsLines: true,
        rowsWanted: 'now',
        ...(!hasMenu && { margins: NO_MARGINS }),
      });
      // A group has no record in the input, so it gets one after shaping.
      const steps = isGrouped(config)
        ? [shaping(settings, run), withRecords()]
        : [withRecords(), shaping(settings, run, withRecords())];
      const stage = chain(read, chainSteps(...steps));
      const pieces = untilFull(inPieces(chunks, PARSED_CHUNK_BYTES), feed, settings);
      await runStage(inputEvents('stdin', pieces), stage, host.live, (batch) => {
        table.add(batch);
        feed.onChange();
      });
      return;
    }
    await fillLines(lines, chunks, feed, settings);
  });
}

/**
 * Reads file names that each end in a NUL byte into a feed. Whatever they look like, they are never taken for records,
 * compressed data or colour codes.
 */
export function readFileNames(names: AsyncIterable<Buffer>, options: LineOptions, settings: Settings): Feed {
  const lines = new LineItems({ ...options, read0: true, ansi: false }, settings.depth);
  return new Feed(lines, (feed) => fillLines(lines, names, feed, settings));
}
