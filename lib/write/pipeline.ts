import { chain, mapStage, type Stage } from '../batch/stage.js';
import { StageStream } from '../batch/stage-stream.js';
import { ReadStage } from '../read/read-stage.js';
import { TableEmitter } from '../table/emit.js';
import { type Page, Paginator } from '../table/paginate.js';
import type { Settings } from '../table/settings.js';
import { Styler } from '../table/style.js';

function stages(settings: Settings): Stage<unknown, unknown>[] {
  const styler = new Styler(settings);
  return [
    new ReadStage(settings.config, settings.surroundings.reporter),
    new Paginator(settings),
    mapStage((page: Page) => styler.style(page)),
    new TableEmitter(settings),
  ];
}

/** Input events in, table text out. Closing the last stream ends the table where it stands. */
export function tableStreams(settings: Settings): StageStream<unknown, unknown>[] {
  return stages(settings).map((stage) => new StageStream(stage, settings.surroundings.live));
}

/** The same pipeline, for input that is all at hand. */
export function tableStage(settings: Settings): Stage<unknown, Buffer> {
  return stages(settings).reduce(chain) as Stage<unknown, Buffer>;
}
