// `--merge` and `--follow` keep several files open at once, so they take the place of the single read stage. Each file
// has a `FileReader` (file-reader.ts), which also applies the log filters, and the pipeline's source yields batches.
// merge.ts interleaves the files, followed-file.ts watches one of them, and last-rows.ts serves `--follow --tail`.

import { Failure } from '../../base/failure.js';
import type { Batch } from '../../batch/batch.js';
import { Fields } from '../../batch/fields.js';
import { TURN } from '../../batch/stage.js';
import { type Settings, withHost } from '../../options/settings.js';
import { POLL_MS } from '../../read/source/follow.js';
import { inputName, isLive } from '../../read/source/inputs.js';
import { isGrouped, sortKeys } from '../../shape/shape-options.js';
import type { RunState } from '../run-state.js';
import { type CombineContext, FileReader, type FileRows } from './file-reader.js';
import { FollowedFile } from './followed-file.js';
import { lastRows } from './last-rows.js';
import { mergeByTime } from './merge.js';

/**
 * Returns the settings for reading `paths`, which differ from the given ones under `merge` or `follow`. Pipes alone
 * need no following, since they are read as they arrive.
 */
export function settingsForFiles(given: Settings, paths: readonly string[]): Settings {
  const streams = given.config.follow ? paths.filter((path) => isLive([path])) : [];
  if (streams.length > 0 && streams.length < paths.length)
    throw new Failure(`${inputName(streams[0])}: --follow needs regular files, and this is not one`);
  const { merge, tail } = given.config;
  if (given.config.follow && streams.length === 0) {
    const settings = { ...given, config: { ...given.config, tail: undefined } };
    return withHost(settings, { live: true, combined: { tail } });
  }
  const settings = { ...given, config: { ...given.config, follow: false } };
  return merge ? withHost(settings, { combined: {} }) : settings;
}

/** Returns the flag, if any, that outputs nothing until the input ends, which a followed file never does. */
export function flagThatAwaitsEnd(config: Settings['config']): string | undefined {
  if (config.summary) return '--summary';
  if (config.hist !== undefined) return '--hist';
  if (isGrouped(config)) return config.group === undefined ? '--agg' : '--group';
  return sortKeys(config.sort).length > 0 ? '--sort' : undefined;
}

/** Throws if the options would wait for the end of files that are being followed. */
export function checkShowsWhileFollowing({ config, host }: Settings): void {
  const isPrinted = (host.display ?? 'print') === 'print';
  const flag = flagThatAwaitsEnd(config) ?? (isPrinted && config.sample === 'all' && '--sample all');
  if (!config.follow || !flag) return;
  const advice = /summary|sample/.test(flag) ? 'leave out one of them' : 'use --live, or leave out one of them';
  throw new Failure(`${flag} waits for the end of the input, which never comes under --follow; ${advice}`);
}

async function* batchesOf(rows: AsyncIterable<FileRows>): AsyncGenerator<Batch> {
  for await (const { batch } of rows) yield batch;
}

async function* follow(paths: readonly string[], context: CombineContext): AsyncGenerator<Batch> {
  const { config, host } = context.settings;
  const tail = host.combined?.tail;
  const files = paths.map((path) => new FollowedFile(path, context));
  try {
    const inputs = files.map((file) => ({ reader: file.reader, rows: file.backlog(tail) }));
    const backlogs = config.merge ? [mergeByTime(inputs, context)] : inputs.map(({ rows }) => batchesOf(rows));
    const isStopped = (): boolean => files.some(({ reader }) => reader.endsRun);
    for (const backlog of backlogs)
      if (!isStopped()) yield* tail === undefined ? backlog : lastRows(backlog, tail, context);
    while (!isStopped() && files.some((file) => !file.isOver)) {
      let isBusy = false;
      for (const file of files) if (!file.isOver && (yield* file.poll())) isBusy = true;
      // A generator can be stopped only where it yields.
      yield TURN;
      await new Promise((resolve) => setTimeout(resolve, isBusy ? 0 : POLL_MS));
    }
  } finally {
    for (const file of files) file.close();
  }
}

/** Returns the source for the pipeline's `inputStage` when `host.combined` is set. `key` is the `--key` column. */
export function combineFiles(
  paths: readonly string[],
  settings: Settings,
  run: RunState,
  key?: string,
): AsyncGenerator<Batch> {
  const context = { settings, run, key, fields: new Fields(settings.config.maxColumns) };
  if (settings.config.follow) return follow(paths, context);
  const readers = paths.map((path) => new FileReader(path, context));
  return mergeByTime(
    readers.map((reader) => ({ reader, rows: reader.readAll() })),
    context,
  );
}
