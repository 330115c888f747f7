// The pipeline, from input to output. Each step is a `Stage` (lib/batch/stage.ts):
//
//   bytes ── read ──▶ batches ── shape ──▶ batches ── write ──▶ bytes
//            lib/read            lib/shape            lib/write, lib/table
//
// Stages are given `Settings`, which never change, and the `RunState` of one table (run-state.ts). wiring.ts picks out
// what the reading and shaping stages need of both, and tiles.ts puts several tables side by side.
// files.ts decides which files are read, and combine/ does the reading when files are merged or followed.
import type { Batch } from '../batch/batch.js';
import { chain, type Stage } from '../batch/stage.js';
import { type StageStream, stageStream } from '../batch/stage-stream.js';
import type { Settings } from '../options/settings.js';
import { passingWakeUps } from '../shape/shape.js';
import type { TableRun } from '../table/table-settings.js';
import type { WriterSwitches } from '../write/format.js';
import { writeFormatOf } from '../write/formats.js';
import type { RunState } from './run-state.js';
import { inputStage, plainLinesFor, type RunInput, shapingOf } from './wiring.js';

/** Flattens, filters, groups, sorts, slices and selects, as far as the options ask for it. */
export function shaping(settings: Settings, run: RunState, afterExplode?: Stage<Batch, Batch>): Stage<Batch, Batch> {
  return shapingOf(settings, run).whole(afterExplode);
}

/**
 * Turns input into the batches to show. Reading and shaping run in step, as one stage, so that `--limit` stops the
 * reader at its last row and nothing beyond that is read or reported.
 */
export function reading(settings: Settings, run: RunState): Stage<RunInput, Batch> {
  run.plainLines = plainLinesFor(settings, run);
  const shape = shaping(settings, run);
  return chain(inputStage(settings, run), run.plainLines ? passingWakeUps(shape) : shape);
}

/** Turns batches into the bytes of the output format, as one stage for `drain`. */
export function writing(settings: Settings & WriterSwitches, run: TableRun): Stage<Batch, Buffer> {
  return writeFormatOf(settings.config).stages(settings, run).reduce(chain) as Stage<Batch, Buffer>;
}

/** The whole pipeline as Node streams. Closing the last stream ends the output early, with its bottom border. */
export function tableStreams(
  settings: Settings,
  run: RunState,
  input: Stage<unknown, Batch> = reading(settings, run),
): StageStream[] {
  const stages = [input, ...writeFormatOf(settings.config).stages(settings, run)];
  return stages.map((stage) => stageStream(stage, settings.host.live));
}
