// `ttable --explain`, which reports how each input is read: its encoding, format, column meanings and so on.
import type { Batch } from '../../batch/batch.js';
import { chain, mapStage, type Stage } from '../../batch/stage.js';
import { runStage } from '../../batch/stage-stream.js';
import type { TableConfig } from '../../options/config.js';
import type { Settings } from '../../options/settings.js';
import { RunState } from '../../pipeline/run-state.js';
import { readStage } from '../../pipeline/wiring.js';
import type { Findings } from '../../read/findings.js';
import { inputName, readFiles } from '../../read/source/inputs.js';
import { Flatten } from '../../shape/flatten.js';
import { Interpreter } from '../../shape/interpret.js';
import { LOG_ROLES } from '../../shape/log/known-fields.js';
import { RoleReader } from '../../shape/log/roles.js';
import { chainSteps } from '../../shape/shape.js';
import { usesOf } from '../../table/columns/column-options.js';
import { makeSafe } from '../../text/safe.js';
import { printableShellWord, shellWord } from '../../text/shell-word.js';
import { print } from '../stdout.js';

/** How much text is read from each input, to find the lines that the reader skips. */
const MAX_SAMPLE_BYTES = 1024 * 1024;
/** Once there are rows, reading also stops if the input pauses for this long. */
const MAX_WAIT_MS = 200;

const DETECTED_BY_LABELS = { flag: 'as a flag says', name: "by the file's name", content: 'by its content' };

/** A stage that passes batches through, and stops the reading at `MAX_SAMPLE_BYTES` or when the input pauses. */
class SampleLimit implements Stage<Batch, Batch> {
  done = false;
  private textBytes = 0;
  private hasRows = false;

  get maxWaitMs(): number | undefined {
    return this.hasRows && !this.done ? MAX_WAIT_MS : undefined;
  }

  push(batch: Batch): Batch[] {
    this.textBytes += batch.textBytes;
    this.hasRows ||= batch.rows > 0;
    this.done = this.textBytes >= MAX_SAMPLE_BYTES;
    return [batch];
  }

  flushEarly(): never[] {
    this.done = true;
    return [];
  }

  end(): never[] {
    return [];
  }
}

/** Returns the flags that would read the input as it was detected, with no guessing, such as `--from csv`. */
function flagsFor({ detection, encoding }: Findings, { skip: skipped = 0, pattern }: TableConfig): string[] {
  if (!detection) return [];
  const { format, delimiter, header, path, unwrap, skip = 0 } = detection;
  const isGuessable = delimiter !== undefined || format === 'text';
  return [
    pattern === undefined ? `--from ${format}` : `--pattern ${printableShellWord(pattern)}`,
    encoding && /^[\w-]+$/.test(encoding) && encoding !== 'utf-8' && `--encoding ${encoding}`,
    format === 'csv' && `--delimiter ${shellWord(delimiter ?? ',')}`,
    skipped + skip > 0 && (isGuessable || skipped > 0) && `--skip ${skipped + (isGuessable ? skip : 0)}`,
    isGuessable && (header ? '--input-header' : '--no-input-header'),
    path !== undefined && `--path ${printableShellWord(path)}`,
    unwrap && '--unwrap',
    path === undefined && !unwrap && (format === 'json' || format === 'yaml') && '--no-unwrap',
  ].filter((flag) => typeof flag === 'string');
}

/** Reads the start of one input, and returns its report as lines of `label: value`. */
async function explain(path: string, settings: Settings): Promise<string> {
  const { config, host } = settings;
  const run = new RunState();
  const { findings } = run;
  let compression = 'none';
  const events = readFiles([path], undefined, (name) => {
    compression = name;
  });
  const stage = readStage(settings, run, {
    margins: { above: true, below: true },
    needed: (all) => all,
    rowsWanted: 'now',
  });
  const uses = {
    ...usesOf(config),
    names: [],

    all: 'offered',
    canWait: true,
    onlyConditionsAndBars: false,
  } as const;
  const roles = new RoleReader({ paths: config.role, typeOf: uses.typeOf });
  const meanings = chainSteps(
    mapStage((batch: Batch) => {
      const { times, severities, messages } = roles.read(batch);
      for (const find of [times, severities, messages]) find();
      return batch;
    }),
    config.flatten && new Flatten(run.kernel, config.maxColumns),
    new Interpreter(uses, run, host.reporter, run.kernel),
  );
  await runStage(events, chain(stage, chain(new SampleLimit(), meanings)), host.live, () => {});
  const { detection, encoding, title, below } = findings;
  const meaningLines = [...run.meanings].map(
    ([name, { label, doubts = [] }]) => `${name}: ${label}${doubts.map(({ cause }) => ` (${cause})`).join('')}`,
  );
  const facts: [label: string, values: (string | undefined)[]][] = [
    ['input', [inputName(path)]],
    ['compression', [compression]],
    ['encoding', [encoding]],
    ['format', [detection ? `${detection.format}, ${DETECTED_BY_LABELS[detection.by]}` : 'none']],
    ['delimiter', [detection?.delimiter === '\t' ? 'tab' : detection?.delimiter]],
    ['header', [detection?.header === undefined ? undefined : detection.header ? 'yes' : 'no']],
    ['path', [detection?.path]],
    ['passed over', [...(title?.split('\n') ?? []), ...below]],
    ['meanings', meaningLines],
    [
      'roles',
      LOG_ROLES.flatMap((role) =>
        roles.sources[role].size > 0 ? `${role}: ${[...roles.sources[role]].join(', or else ')}` : [],
      ),
    ],
    ['flags', [flagsFor(findings, config).join(' ') || undefined]],
  ];
  const lines = facts.flatMap(([label, values]) =>
    values
      .filter((value) => value !== undefined)
      .map((value, at) => `${(at === 0 ? `${label}:` : '').padEnd(13)}${makeSafe(value)}\n`),
  );
  return lines.join('');
}

/** Prints a report for each input, with a blank line between reports. */
export async function explainInputs(paths: readonly string[], settings: Settings): Promise<void> {
  for (const [at, path] of paths.entries()) await print((at > 0 ? '\n' : '') + (await explain(path, settings)));
}
