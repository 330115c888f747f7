import { statSync } from 'node:fs';
import { lazyModule } from '../../base/lazy.js';
import type { Batch } from '../../batch/batch.js';
import { chain } from '../../batch/stage.js';
import { runStage } from '../../batch/stage-stream.js';
import type { TableConfig } from '../../options/config.js';
import { resolveSettings } from '../../options/settings.js';
import { RunState } from '../../pipeline/run-state.js';
import { readStage } from '../../pipeline/wiring.js';
import { readFiles } from '../../read/source/inputs.js';
import { Window } from '../../shape/slice.js';
import { isSafe } from '../../text/safe.js';
import { columnNamed, keysInside } from '../../value/nested/nested.js';
import { type Command, splitArguments } from '../flags/flag.js';

const os = lazyModule<typeof import('node:os')>('node:os');

const ROWS_READ = 1000;
const SILENT = { note() {}, warn() {}, fail() {} };

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The first input on a line, and how its flags would have it read. The line is unfinished, so a wrong flag is passed over. */
function inputOf<Target extends { config: TableConfig }>(
  command: Command<Target>,
  args: readonly string[],
): { path?: string; config: TableConfig } {
  const target = { config: {} } as Target;
  const { flags, files } = splitArguments(command, args);
  try {
    for (const { flag, value = '' } of flags) if (value || !flag.value) flag.set(target, value);
  } catch {
    // Those before it still hold.
  }
  const { from, path, unwrap, delimiter, inputHeader, skip, encoding } = target.config;
  const inputs = files.filter((_, at) => !files[at - 1]?.endsWith('>'));
  return {
    path: inputs.map((file) => file.replace(/^~(?=\/)/, os().homedir)).find(isFile),
    config: { from, path, unwrap, delimiter, inputHeader, skip, encoding },
  };
}

/** The columns in the first rows of the file on a line; and the members of `parent`, where a path is being typed. */
export async function columnsOn<Target extends { config: TableConfig }>(
  command: Command<Target>,
  args: readonly string[],
  parent: string,
): Promise<string[]> {
  const { path, config } = inputOf(command, args);
  if (path === undefined) return [];
  const settings = resolveSettings(config, {
    env: {},
    isTerminal: false,
    live: false,
    reporter: SILENT,
    wrappers: 'unwrap',
  });
  const names = new Set<string>();
  const learn = (batch: Batch): void => {
    for (const { field } of batch.columns) if (!field.hidden) names.add(field.name);
    const column = parent && columnNamed(batch, parent);
    for (const key of column ? keysInside(column) : []) names.add(`${parent}.${key}`);
  };
  const reader = readStage(settings, new RunState(), {
    needed: (columns) => columns.filter((name) => parent.startsWith(name)),
  });
  await runStage(readFiles([path]), chain(reader, new Window(0, ROWS_READ)), false, learn);
  return [...names].filter((name) => name !== '' && isSafe(name));
}
