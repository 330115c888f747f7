import type { Batch } from '../batch/batch.js';
import { chain, mapStage, type Stage } from '../batch/stage.js';
import { type StageStream, stageStream } from '../batch/stage-stream.js';
import { usesOf } from '../options/column-options.js';
import { isDataFormat } from '../options/config.js';
import type { Settings } from '../options/settings.js';
import { conditionsInStyles, namesInStyles } from '../options/style-rules.js';
import type { ReadTarget } from '../read/read-stage.js';
import { RAW_COLUMN, ReadStage } from '../read/read-stage.js';
import type { InputEvent } from '../read/source/inputs.js';
import { mayReach } from '../shape/select.js';
import type { ShapeNeeds } from '../shape/shape.js';
import { Shaping } from '../shape/shape.js';
import { isGrouped, namesInResult, namesInSource, sortKeys } from '../shape/shape-options.js';
import { needsTotal } from '../table/paginate/footer.js';
import { type Page, Paginator, TableEnd } from '../table/paginate/paginate.js';
import { TableEmitter } from '../table/paint/emit.js';
import { Styler } from '../table/style/style.js';
import { DelimitedWriter } from '../write/delimited.js';
import { JsonWriter } from '../write/json.js';
import { LabelledWriter } from '../write/labelled.js';
import { MarkdownWriter } from '../write/markdown.js';

/** The steps from batches to those that are to be shown. For an `interactive` reader, columns that are left out stay, hidden. */
export function shapingOf(
  { config, host, counts, findings, kernel }: Settings,
  interactive: boolean,
  overrides: Partial<ShapeNeeds> = {},
): Shaping {
  const { expectedColumns = [] } = host;
  const styleNames = namesInStyles(config);
  const isTypedOnly = (name: string): boolean =>
    Object.keys(config.columns?.[name] ?? {}).join() === 'type' && config.to !== 'json' && config.to !== 'ndjson';
  const namesNothing = namesInSource(config).length + namesInResult(config).length === 0;
  return new Shaping(config, {
    names: [...expectedColumns, ...styleNames],
    optionNames: expectedColumns.filter((name) => Object.hasOwn(config.columns ?? {}, name) && !isTypedOnly(name)),
    conditions: conditionsInStyles(config),
    uses: usesOf(config),
    interpretation: findings,
    // There is little to say of an object as a whole. A flag may name one, though, and must then find it.
    flattensSparingly: config.summary && config.fit === 'auto' && !isDataFormat(config) && namesNothing,
    rawColumn: config.onError === 'keep' ? RAW_COLUMN : undefined,
    interactive,
    keepHidden: interactive || styleNames.length > 0 || typeof config.rowStyle === 'function',
    total: needsTotal(config),
    oneSchema: () => (host.oneInput ?? true) && !findings.isProvisional,
    mayHaveMoreSchemas: () => findings.mayHaveMoreSchemas,
    maxColumns: config.maxColumns,
    reporter: host.reporter,
    counts,
    kernel,
    ...overrides,
  });
}

export function shaping(settings: Settings, interactive = false): Stage<Batch, Batch> {
  return shapingOf(settings, interactive).whole();
}

/** The columns that a table can do with, if it is no screen on which others may be asked for. */
function columnsNeeded(columns: readonly string[], { config, host }: Settings): readonly string[] {
  const { select, exclude = [], sort, where, rowStyle, flatten } = config;
  const used = [
    ...namesInSource(config),
    ...(isGrouped(config) ? [] : (select ?? [])),
    ...sortKeys(sort).map(({ key }) => key),
    ...(host.expectedColumns ?? []),
    ...namesInStyles(config),
    // Flattened columns are known only by their cells, and a name is checked against them.
    ...(flatten ? exclude : []),
  ];
  const hasSlip = flatten && used.some((name) => !columns.some((column) => mayReach(name, column)));
  if (hasSlip || typeof where === 'function' || typeof rowStyle === 'function') return columns;
  const showsAll = !isGrouped(config) && select === undefined;
  return columns.filter(
    (column) => (showsAll && !exclude.includes(column)) || used.some((name) => mayReach(name, column)),
  );
}

/** Input to batches. An `interactive` screen has no end under which to put a line. */
export function readStage(settings: Settings, interactive = false, overrides: Partial<ReadTarget> = {}): ReadStage {
  const { config, host, findings, kernel } = settings;
  const isTable = !isDataFormat(config);
  return new ReadStage(config, host.reporter, {
    findings,
    kernel,
    margins: { above: isTable && config.title === undefined, below: isTable && !interactive && config.tile !== 'row' },
    wanted: [
      ...namesInSource(config),
      ...namesInResult(config),
      ...(host.expectedColumns ?? []),
      ...namesInStyles(config),
    ],
    needed: (columns) => (interactive ? columns : columnsNeeded(columns, settings)),
    wrappers: host.wrappers ?? 'keep',
    ...overrides,
  });
}

/**
 * Input to the batches that are to be shown. Reading and shaping run in step, as one stage, so that a limit stops the
 * reader at its last row and nothing beyond is read or reported.
 */
export function reading(settings: Settings, interactive = false): Stage<InputEvent, Batch> {
  return chain(readStage(settings, interactive), shaping(settings, interactive));
}

function outputStages(settings: Settings): Stage<unknown, unknown>[] {
  const { to, screenReader } = settings.config;
  if (to === 'csv' || to === 'tsv') return [new DelimitedWriter(settings, to === 'csv' ? ',' : '\t')];
  if (to === 'json' || to === 'ndjson') return [new JsonWriter(settings, to === 'json')];
  if (to === 'markdown') return [new MarkdownWriter(settings)];
  if (screenReader) return [new LabelledWriter(settings)];
  const styler = new Styler(settings);
  const style = mapStage((page: Page | TableEnd) => (page instanceof TableEnd ? page : styler.style(page)));
  return [new Paginator(settings), style, new TableEmitter(settings)];
}

/** Batches to output, for batches that are all at hand. */
export function writing(settings: Settings): Stage<Batch, Buffer> {
  return outputStages(settings).reduce(chain) as Stage<Batch, Buffer>;
}

/** The whole pipeline as streams. Closing the last one ends the output where it stands. */
export function tableStreams(settings: Settings, input: Stage<unknown, Batch> = reading(settings)): StageStream[] {
  return [input, ...outputStages(settings)].map((stage) => stageStream(stage, settings.host.live));
}
