// The formats that are drawn with borders. The work is done by the three stages of lib/table.

import { mapStage, type Stage } from '../batch/stage.js';
import { type Page, Paginator, TableEnd } from '../table/paginate/paginate.js';
import { TableEmitter } from '../table/paint/emit.js';
import { Styler } from '../table/style/style.js';
import type { TableRun } from '../table/table-settings.js';
import type { WriteFormat, WriterSettings } from './format.js';
import { LabelledWriter } from './labelled.js';

function stages(settings: WriterSettings, run: TableRun): Stage<unknown, unknown>[] {
  if (settings.config.screenReader) return [new LabelledWriter(settings, run)];
  const styler = new Styler(settings);
  const style = mapStage((page: Page | TableEnd) => (page instanceof TableEnd ? page : styler.style(page)));
  return [new Paginator(settings, run), style, new TableEmitter(settings, run)];
}

export const tableOutput: WriteFormat<'table'> = { name: 'table', extensions: ['.txt'], stages };
export const recordsOutput: WriteFormat<'records'> = { name: 'records', extensions: [], omitsMissing: true, stages };
