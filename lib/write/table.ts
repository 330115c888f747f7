// The formats that are drawn with borders. The work is done by the three stages of lib/table.

import { chain, mapStage, type Stage } from '../batch/stage.js';
import { Interleaver, type SpanningLines } from '../table/log/interleave.js';
import { presentsLogs } from '../table/log/log-display.js';
import { type Page, Paginator, type RowGap, type TableEnd } from '../table/paginate/paginate.js';
import { TableEmitter } from '../table/paint/emit.js';
import { Styler } from '../table/style/style.js';
import type { TableRun } from '../table/table-settings.js';
import type { WriteFormat, WriterSettings } from './format.js';
import { LabelledWriter } from './labelled.js';

function stages(settings: WriterSettings, run: TableRun): Stage<unknown, unknown>[] {
  if (settings.config.screenReader) return [new LabelledWriter(settings, run)];
  const styler = new Styler(settings, run.kernel);
  const style = mapStage((page: Page | TableEnd | SpanningLines | RowGap) =>
    'layout' in page ? styler.style(page) : page,
  );
  const styling = presentsLogs(settings) ? chain(new Interleaver(run.plainLines), style) : style;
  return [new Paginator(settings, run), styling, new TableEmitter(settings, run)];
}

export const tableOutput: WriteFormat<'table'> = { name: 'table', extensions: ['.txt'], stages };
export const recordsOutput: WriteFormat<'records'> = { name: 'records', extensions: [], omitsMissing: true, stages };
