import { alignedFormat } from './aligned/format.js';
import { arrowFormat } from './arrow/format.js';
import { csvFormat } from './csv/format.js';
import type { Format } from './format.js';
import { eventsFormat } from './json/events.js';
import { jsonFormat } from './json/format.js';
import { prefixedFormat } from './json/prefixed.js';
import { accessFormat } from './log/access.js';
import { ltsvFormat } from './log/ltsv.js';
import { patternFormat } from './log/pattern.js';
import { w3cFormat } from './log/w3c.js';
import { logfmtFormat } from './logfmt/format.js';
import { parquetFormat } from './parquet/format.js';
import { drawnFormat } from './text/drawn.js';
import { fieldBlocksFormat } from './text/field-blocks.js';
import { linesFormat } from './text/lines.js';
import { markdownFormat } from './text/markdown.js';
import { stanzasFormat } from './text/stanzas.js';
import { yamlFormat } from './yaml/format.js';

/** Every input format. If two have the same score or the same name, the earlier one wins. */
export const FORMATS = [
  // YAML is asked first, because what starts like broken JSON may be sound YAML.
  yamlFormat,
  jsonFormat,
  arrowFormat,
  parquetFormat,
  csvFormat,
  alignedFormat,
  linesFormat,
  markdownFormat,
  stanzasFormat,
  drawnFormat,
  eventsFormat,
  accessFormat,
  w3cFormat,
  ltsvFormat,
  patternFormat,
  logfmtFormat,
  prefixedFormat,
  fieldBlocksFormat,
] as const satisfies readonly Format[];

export type InputFormat = 'auto' | (typeof FORMATS)[number]['names'][number];
export const INPUT_FORMATS: readonly InputFormat[] = ['auto', ...new Set(FORMATS.flatMap(({ names }) => names))];
