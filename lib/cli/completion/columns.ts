// Finds column names for shell completion, by reading the start of the file that the command line names.
import { statSync } from 'node:fs';
import { lazyModule } from '../../base/lazy.js';
import type { Batch } from '../../batch/batch.js';
import { chain } from '../../batch/stage.js';
import { runStage } from '../../batch/stage-stream.js';
import type { TableConfig } from '../../options/config.js';
import { resolveSettings } from '../../options/settings.js';
import { resolveFiles } from '../../pipeline/files.js';
import { RunState } from '../../pipeline/run-state.js';
import { readStage } from '../../pipeline/wiring.js';
import { SILENT_REPORTER } from '../../read/contract.js';
import { isFolder } from '../../read/source/folders.js';
import { readFiles } from '../../read/source/inputs.js';
import { Window } from '../../shape/slice.js';
import { isSafe } from '../../text/safe.js';
import { columnNamed, namesInside } from '../../value/nested/nested.js';
import { type Command, splitArguments } from '../flags/flag.js';

const os = lazyModule<typeof import('node:os')>('node:os');

const MAX_SAMPLE_ROWS = 1000;

function isFileOrFolder(path: string): boolean {
  try {
    return statSync(path).isFile() || isFolder(path);
  } catch {
    return false;
  }
}

/**
 * Returns the existing input files and folders in `args`, and the options that affect how it is read. The command line is
 * still being typed, so an invalid flag is not an error.
 */
function inputOf<Target extends { config: TableConfig }>(
  command: Command<Target>,
  args: readonly string[],
): { paths: string[]; config: TableConfig } {
  const target = { config: {} } as Target;
  const { flags, files } = splitArguments(command, args);
  try {
    for (const { flag, value = '' } of flags) if (value || !flag.value) flag.set(target, value);
  } catch {
    // Stop at the invalid flag. The flags before it still apply.
  }
  const { from, path, unwrap, pattern, delimiter, inputHeader, skip, encoding } = target.config;
  // Leave out the targets of redirections, as in `> out.txt`.
  const inputs = files.filter((_, at) => !files[at - 1]?.endsWith('>'));
  return {
    paths: inputs.map((file) => file.replace(/^~(?=\/)/, os().homedir)).filter(isFileOrFolder),
    config: { from, path, unwrap, pattern, delimiter, inputHeader, skip, encoding },
  };
}

/**
 * Returns the column names in the first rows of the first file that `args` name, or an empty list if there is no file. When a
 * nested path such as `user.na` is being typed, `parent` is the part before the last dot (`user`), and its members
 * (`user.name`) are included too. Otherwise `parent` is empty.
 */
export async function columnNamesFor<Target extends { config: TableConfig }>(
  command: Command<Target>,
  args: readonly string[],
  parent: string,
): Promise<string[]> {
  const { paths: named, config } = inputOf(command, args);
  const given = resolveSettings(config, {
    env: {},
    isTerminal: false,
    live: false,
    reporter: SILENT_REPORTER,
    wrappers: 'unwrap',
  });
  const { paths, settings } = resolveFiles(named, given);
  const names = new Set<string>();
  const collectNames = (batch: Batch): void => {
    for (const { field } of batch.columns) if (!field.hidden) names.add(field.name);
    const column = parent && columnNamed(batch, parent);
    for (const key of column ? namesInside(column) : []) names.add(`${parent}.${key}`);
  };
  const reader = readStage(settings, new RunState(), {
    rowsWanted: 'now',
    needed: (columns) => columns.filter((name) => parent.startsWith(name)),
  });
  await runStage(readFiles(paths.slice(0, 1)), chain(reader, new Window(0, MAX_SAMPLE_ROWS)), false, collectNames);
  return [...names].filter((name) => name !== '' && isSafe(name));
}
