// Turns the paths that the user gave into the files to read: a folder becomes its data files, and a file is left out if
// its partition values rule out all its rows.
import { plural } from '../base/failure.js';
import { Batch } from '../batch/batch.js';
import { drain } from '../batch/stage.js';
import { type Settings, withHost } from '../options/settings.js';
import { type Reporter, SILENT_REPORTER } from '../read/contract.js';
import { Partitions, valuesInPath } from '../read/partitions.js';
import { type FolderListing, isFolder, listFolder } from '../read/source/folders.js';
import { isLive } from '../read/source/inputs.js';
import { parseAdditions } from '../shape/add.js';
import { explodedPaths } from '../shape/explode.js';
import { Interpreter } from '../shape/interpret.js';
import { meaningUsesOf } from '../shape/meaning-uses.js';
import { mayReferTo } from '../shape/select.js';
import { compareTexts } from '../shape/where/compare.js';
import { Condition } from '../shape/where/condition.js';
import { notesOf } from '../shape/where/misses.js';
import { usesOf } from '../table/columns/column-options.js';
import { settingsForFiles } from './combine/combine.js';
import { RunState } from './run-state.js';

const MAX_NAMED_FILES = 3;

function someOf(paths: readonly string[]): string {
  return [...paths.slice(0, MAX_NAMED_FILES), ...(paths.length > MAX_NAMED_FILES ? ['…'] : [])].join(', ');
}

function reportListing(folder: string, listing: FolderListing, reporter: Reporter): void {
  const { files, others, repeats, unreadable, hasDeltaLog } = listing;
  if (others.length > 0)
    reporter.note(`left out ${plural(others.length, 'file')} that may not be data: ${someOf(others)}`);
  if (repeats.length > 0)
    reporter.note(`left out ${plural(repeats.length, 'link')} that would repeat rows: ${someOf(repeats)}`);
  if (hasDeltaLog) reporter.note(`${folder}: Delta Lake's log is not read, so deleted and replaced rows are shown too`);
  if (files.length + unreadable.size === 0) reporter.fail(`${folder}: this folder has no data files`);
}

/** True if there are several paths, and all have the same partition names. */
function arePartitionedAlike(paths: readonly string[]): boolean {
  const namesOf = (path: string): string => JSON.stringify([...valuesInPath(path).keys()].sort());
  const first = paths.length > 1 ? namesOf(paths[0]) : '[]';
  return first !== '[]' && paths.every((path) => namesOf(path) === first);
}

/** Returns the paths whose files may have a row that passes `where`. */
function withoutRuledOut(paths: string[], partitions: Partitions, { config, host }: Settings): string[] {
  // Under `schema` the condition is about the list of paths, not about rows.
  if (typeof config.where !== 'string' || config.schema) return paths;
  const condition = new Condition(config.where, config.role?.level);
  // The filter sees these columns only after an earlier step has changed them.
  const changed = [...parseAdditions(config.add).map(({ name }) => name), ...explodedPaths(config)];
  const known = partitions.table.columns.filter(({ field }) => !changed.some((name) => mayReferTo(name, field.name)));
  // The filter itself gives any notes about meanings.
  const run = new RunState();
  const uses = meaningUsesOf(config, condition, { uses: usesOf(config) });
  const interpreter = new Interpreter(uses, run, SILENT_REPORTER, run.kernel);
  const [values] = [...drain(interpreter, [new Batch(partitions.table.rows, known)])];
  const mayHold = condition.mayHold(values);
  const kept = paths.filter((path) => {
    const row = partitions.rowOf(path);
    return row === undefined || mayHold[row];
  });
  if (kept.length < paths.length) for (const note of notesOf(condition.takeMisses())) host.reporter.note(note);
  if (kept.length === 0)
    host.reporter.note('no row matches: the filter rules out every file by its key=value folder names');
  return kept;
}

/**
 * Returns the files to read for the paths in `named`, and the settings to read them with. `key` is the `--key` column.
 * Under it no file is ruled out, since a row that fails the filter still replaces an earlier one.
 */
export function resolveFiles(
  named: readonly string[],
  given: Settings,
  key?: string,
): { paths: string[]; settings: Settings } {
  const { reporter, live, oneInput = true } = given.host;
  const unreadable = new Map<string, string>();
  const listed = named.map((path) => {
    if (!isFolder(path)) return undefined;
    const listing = listFolder(path, compareTexts);
    reportListing(path, listing, reporter);
    for (const [folder, reason] of listing.unreadable) unreadable.set(folder, reason);
    return [...listing.unreadable.keys(), ...listing.files];
  });
  const all = named.flatMap((path, at) => listed[at] ?? path);
  const partitioned = arePartitionedAlike(all) ? all : listed.flatMap((paths) => paths ?? []);
  const partitions = partitioned.some((path) => valuesInPath(path).size > 0) ? new Partitions(partitioned) : undefined;
  const wanted = partitions && key === undefined ? withoutRuledOut(all, partitions, given) : all;
  for (const path of wanted)
    if (unreadable.has(path)) reporter.fail(`${path}: cannot be read: ${unreadable.get(path)}`);
  const paths = wanted.filter((path) => !unreadable.has(path));
  const settings = withHost(given, {
    partitions,
    isRuledOut: wanted.length === 0 && all.length > 0,
    live: live || isLive(paths),
    oneInput: oneInput && all.length === 1,
  });
  return { paths, settings: settingsForFiles(settings, paths) };
}
