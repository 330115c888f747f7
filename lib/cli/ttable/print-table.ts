// The modes that simply print: one table (or another output format), and a table for each file under `--tile`.
import { Failure } from '../../base/failure.js';
import type { Batch } from '../../batch/batch.js';
import { RowStore } from '../../batch/row-store.js';
import { chain, drain, isMarker, type Stage, TURN } from '../../batch/stage.js';
import { runStage, runStreams, type StageStream, streamOf } from '../../batch/stage-stream.js';
import type { Kernel } from '../../kernel/kernel.js';
import { Checkpoint } from '../../kernel/regions.js';
import { resolveSettings, type Settings } from '../../options/settings.js';
import { combineFiles } from '../../pipeline/combine/combine.js';
import { reading, tableStreams, writing } from '../../pipeline/pipeline.js';
import { RunState } from '../../pipeline/run-state.js';
import { sideBySide, type Tile } from '../../pipeline/tiles.js';
import type { RunInput } from '../../pipeline/wiring.js';
import { type InputEvent, inputName, readFiles } from '../../read/source/inputs.js';
import { wholeIfShort } from '../../read/source/short-input.js';
import { drawTitle } from '../../table/paint/drawing.js';
import { NARROWEST_TABLE } from '../../table/table-settings.js';
import { EXIT, exit, type Messages } from '../process.js';
import { OutputQueue, outputStream, print, printAll } from '../stdout.js';
import { showProgress } from './progress.js';

/** After Ctrl-C, how long to wait for the last output to be written, in case the process that reads it has stalled. */
const INTERRUPT_GRACE_MS = 500;
/** The bytes of rows that each side-by-side table keeps in memory. The rest go to a temporary file. */
const MAX_TILE_MEMORY_BYTES = 16 * 1024 * 1024;

/**
 * Inserts a `Checkpoint` before each chunk that starts a new input buffer. Once the checkpoint has passed through every
 * stage, the earlier buffers can be reused.
 */
async function* withCheckpoints(
  events: AsyncIterable<InputEvent>,
  { pool }: Kernel,
): AsyncGenerator<InputEvent | Checkpoint> {
  for await (const event of events) {
    const checkpoint = event instanceof Uint8Array && pool.checkpointBefore(event);
    if (checkpoint) yield checkpoint;
    yield event;
  }
}

/**
 * Runs the pipeline in a plain loop, for input that cannot pause. That needs no timers, and so no streams, which take
 * longer to set up and to pass through than a fast job takes. Once `isStopped`, it ends the output where it is.
 */
async function printWithoutStreams(
  events: AsyncIterable<InputEvent | Checkpoint>,
  input: Stage<RunInput, Batch>,
  output: Stage<Batch, Buffer>,
  queue: OutputQueue,
  isStopped: () => boolean,
): Promise<void> {
  const write = async (items: Iterable<Buffer | Checkpoint>): Promise<void> => {
    for (const item of items) await (item === TURN ? new Promise(setImmediate) : queue.add(item));
  };
  // Stopping is checked between batches, so that the output never ends in the middle of one.
  const pass = async (batches: Iterable<Batch | Checkpoint>): Promise<void> => {
    for (const batch of batches) {
      if (batch instanceof Checkpoint) batch.isInUse ||= !output.keepsNothing;
      await write(isMarker(batch) ? [batch as Checkpoint] : output.push(batch as Batch));
      if (isStopped()) return;
    }
  };
  try {
    for await (const event of events) {
      if (event instanceof Checkpoint) event.isInUse ||= !input.keepsNothing;
      await pass(event instanceof Checkpoint ? [event] : input.push(event));
      if (input.done || isStopped()) break;
    }
    if (isStopped()) input.abandon?.();
    else await pass(input.end());
    await write(output.end());
  } finally {
    input.dispose?.();
    output.dispose?.();
    await queue.flush();
  }
}

/** Prints one table. On Ctrl-C it prints the table's bottom border and exits the process. */
export async function printTable(paths: readonly string[], settings: Settings, messages: Messages): Promise<void> {
  const run = new RunState();
  const endProgress = showProgress(settings.config, run, messages);
  let streams: StageStream[] | undefined;
  let hasBegun = false;
  let interrupted = false;
  const interrupt = (): void => {
    interrupted = true;
    endProgress();
    if (!hasBegun) exit(EXIT.interrupted);
    // Return to the start of the line, so that the bottom border overwrites the "^C" that the terminal echoed.
    if (settings.host.isTerminal) process.stdout.write('\r');
    streams?.at(-1)?.close();
    setTimeout(() => process.kill(process.pid, 'SIGINT'), INTERRUPT_GRACE_MS);
  };
  process.once('SIGINT', interrupt);
  try {
    const input = settings.host.combined
      ? undefined
      : await wholeIfShort(readFiles(paths, (size) => run.kernel.allocateSlab(size)));
    if (Array.isArray(input)) {
      // The input is short and complete, so skip the streams: setting them up would take longer than the work itself.
      endProgress();
      await printAll(drain(chain(reading(settings, run), writing(settings, run)), input));
    } else if (input && !settings.host.live) {
      hasBegun = true;
      await printWithoutStreams(
        withCheckpoints(input, run.kernel),
        reading(settings, run),
        writing(settings, run),
        new OutputQueue(endProgress),
        () => interrupted,
      );
    } else {
      hasBegun = true;
      streams = tableStreams(settings, run);
      const source = input
        ? streamOf(withCheckpoints(input, run.kernel))
        : streamOf(combineFiles(paths, settings, run));
      await runStreams(source, streams, outputStream(endProgress));
    }
  } finally {
    endProgress();
    process.off('SIGINT', interrupt);
  }
  if (!interrupted) return;
  streams?.[0].abandon();
  exit(EXIT.interrupted);
}

async function readTile(path: string, settings: Settings): Promise<Tile> {
  const rows = new RowStore(MAX_TILE_MEMORY_BYTES);
  const run = new RunState();
  await runStage(readFiles([path]), reading(settings, run), false, (batch) => rows.append(batch));
  return { rows, settings, run };
}

/**
 * Prints a table for each file. Stacked tables are printed as they are read. Side-by-side tables are printed only after
 * every file has been read.
 */
export async function printTiles(paths: readonly string[], settings: Settings, messages: Messages): Promise<void> {
  const { config, host, limit } = settings;
  const stacked = config.tile === 'column' || config.screenReader;
  const gap = config.gap ?? (stacked ? 1 : 2);
  if (config.to && !['table', 'records', ...(stacked ? ['markdown'] : [])].includes(config.to)) {
    throw new Failure(`--tile ${config.tile} lays out tables, not ${config.to}; leave out --tile or --to`);
  }
  if (!stacked && paths.length * (NARROWEST_TABLE + gap) - gap > limit) {
    throw new Failure(`${paths.length} tables do not fit side by side in ${limit} cells; use --tile column`);
  }
  const settingsOf = (path: string): Settings => resolveSettings({ ...config, title: inputName(path) }, host);
  await print(drawTitle(settings));
  const tiles: Tile[] = [];
  for (const [index, path] of paths.entries()) {
    if (stacked && index > 0) await print('\n'.repeat(gap));
    if (stacked) await printTable([path], settingsOf(path), messages);
    else tiles.push(await readTile(path, settingsOf(path)));
  }
  if (!stacked) await printAll(sideBySide(tiles, limit, gap));
}
