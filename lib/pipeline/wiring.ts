// Works out what the reading and shaping stages need from the settings and the run's state. See pipeline.ts first.

import { Batch } from '../batch/batch.js';
import type { Stage } from '../batch/stage.js';
import type { Settings } from '../options/settings.js';
import { RAW_COLUMN, ReadStage, type ReadTarget } from '../read/read-stage.js';
import type { InputEvent } from '../read/source/inputs.js';
import { explodedPaths } from '../shape/explode.js';
import { PlainLines } from '../shape/log/plain-lines.js';
import { Shaping } from '../shape/shape.js';
import { isGrouped, namesInResult, namesInSource, sortKeys } from '../shape/shape-options.js';
import { ownConfig, usesOf } from '../table/columns/column-options.js';
import { presentsLogs } from '../table/log/log-display.js';
import { needsTotal } from '../table/paginate/footer.js';
import { conditionsInStyles, namesInStyles } from '../table/style/style-rules.js';
import { writeFormatOf } from '../write/formats.js';
import type { RunState } from './run-state.js';
import { shortcutsFor } from './shortcuts.js';

/** Builds the shaping steps of a run. `key` is the `--key` column, by which a live table replaces rows. */
export function shapingOf({ config, host }: Settings, run: RunState, key?: string): Shaping {
  const { expectedColumns = [], display = 'print' } = host;
  const { findings, counts, meanings, overview, kernel } = run;
  const format = writeFormatOf(config);
  const styleNames = namesInStyles(config);
  const hasOnlyTypeOption = (name: string): boolean =>
    Object.keys(config.columns?.[name] ?? {}).join() === 'type' && !format.isTyped;
  const namesNothing = namesInSource(config).length + namesInResult(config).length === 0;
  return new Shaping(config, {
    names: [...expectedColumns, ...styleNames],
    optionNames: expectedColumns.filter(
      (name) => Object.hasOwn(config.columns ?? {}, name) && !hasOnlyTypeOption(name),
    ),
    conditions: conditionsInStyles(config),
    uses: usesOf(config),
    findings,
    meanings,
    // A summary says little about a column of objects, so flatten them. Do not if an option names any column, because
    // the name may refer to an object column, which flattening would remove.
    flattensAutomatically: config.summary && config.fit === 'auto' && !format.isData && namesNothing,
    rawColumn: config.onError === 'keep' ? RAW_COLUMN : undefined,
    printsEveryCell: display === 'print' && !format.omitsMissing && !config.screenReader && config.fit !== 'records',
    passesPauses: display === 'screen',
    isRedrawn: display === 'live',
    isCombined: !!host.combined,
    key,
    keepHidden:
      display !== 'print' ||
      run.plainLines !== undefined ||
      styleNames.length > 0 ||
      typeof config.rowStyle === 'function',
    needsTotal: display === 'live' || needsTotal(config),
    oneSchema: () => (host.oneInput ?? true) && !findings.isProvisional,
    mayHaveMoreSchemas: () => findings.mayHaveMoreSchemas,
    maxColumns: config.maxColumns,
    overview,
    showsGap: ['table', 'records'].includes(format.name) && !config.screenReader,
    reporter: host.reporter,
    counts,
    kernel,
  });
}

/** True if nothing can be printed before the input ends. */
function needsAllRows(config: Settings['config']): boolean {
  const { sort, summary, schema, peek, tail, sample } = config;
  const describes = summary === true || schema === true || peek === true;
  return isGrouped(config) || sortKeys(sort).length > 0 || describes || tail !== undefined || sample === 'all';
}

/** What the source of a pipeline yields: bytes, or the batches of files that are merged or followed. */
export type RunInput = InputEvent | Batch;

/** Opens the input of a run. */
export type InputSource = (settings: Settings, run: RunState) => AsyncIterable<RunInput>;

/** The first stage of a pipeline. Files that are merged or followed have been read already, in combine/. */
export function inputStage(settings: Settings, run: RunState): Stage<RunInput, Batch> {
  // The input is still a table, whose count is 0.
  if (settings.host.isRuledOut) return { push: () => [], end: () => [new Batch(0, [])] };
  if (!settings.host.combined) return readStage(settings, run, { sink: run.plainLines });
  const abandon = (): void => {
    for (const reader of run.fileReaders.splice(0)) reader.abandon();
  };
  return {
    push: (batch) => (batch instanceof Batch ? [batch] : []),
    end() {
      abandon();
      return [];
    },
    abandon,
  };
}

/** Returns a place for the plain lines among a log's records, if the table can show them between its rows. */
export function plainLinesFor(settings: Settings, { kernel }: RunState): PlainLines | undefined {
  const { config, host } = settings;
  const isInOrder = (host.display ?? 'print') === 'print' && sortKeys(config.sort).length === 0 && !config.merge;
  const showsThem = presentsLogs(settings) && isInOrder && config.onError === undefined;
  return showsThem ? new PlainLines({ paths: config.role, kernel }) : undefined;
}

/** The stage that turns input into batches. */
export function readStage(settings: Settings, run: RunState, overrides: Partial<ReadTarget> = {}): ReadStage {
  const { config, host } = settings;
  const { findings, kernel } = run;
  const isTable = !writeFormatOf(config).isData;
  // An interactive screen has no place for captions below the table, and its user may ask for any column later.
  const isPrinted = (host.display ?? 'print') === 'print';
  return new ReadStage(config, host.reporter, {
    findings,
    kernel,
    margins: { above: isTable && config.title === undefined, below: isTable && isPrinted && config.tile !== 'row' },
    wanted: [
      ...explodedPaths(config),
      ...namesInSource(config),
      ...namesInResult(config),
      ...(host.expectedColumns ?? []),
      ...namesInStyles(config),
    ],
    ...(isPrinted && !host.combined && shortcutsFor(settings)),
    isText: (column) => ownConfig(config, column)?.type === 'text',
    wrappers: host.wrappers ?? 'keep',
    partitions: host.partitions,
    rowsWanted: !isPrinted ? 'now' : needsAllRows(config) ? 'last' : isTable ? 'now' : 'soon',
    // The other options then refer to the columns of the schema, and not to those of the input.
    ...(config.schema && { wanted: [], needed: (columns) => columns, wrappers: 'keep', rowsWanted: 'last' }),
    ...overrides,
  });
}
