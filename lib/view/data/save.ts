// Writes the viewer's rows to a file (the `w` key), in the format that the file's extension names.
import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { errorCode, Failure, reasonOf } from '../../base/failure.js';
import { lazyModule } from '../../base/lazy.js';
import { type Batch, headerOf } from '../../batch/batch.js';
import type { Column } from '../../batch/column.js';
import { viewOfRows } from '../../batch/gather.js';
import { keyNumberAt } from '../../live/live-rows.js';
import { resolveSettings, type Settings } from '../../options/settings.js';
import { writing } from '../../pipeline/pipeline.js';
import type { TableColumn } from '../../table/columns/table-column.js';
import { type OutputFormat, WRITE_FORMATS } from '../../write/formats.js';
import type { Arrangement, RowSelection } from './arrangement.js';
import type { Sheet } from './sheet.js';
import type { Coroutine } from './tasks.js';

const os = lazyModule<typeof import('node:os')>('node:os');

/**
 * A file to write. `name` is as the user typed it. `mode` has the permissions of the existing file, and is undefined
 * for a new one.
 */
export interface Target {
  name: string;
  path: string;
  format: OutputFormat;
  mode?: number;
}

function failure(name: string, error: unknown): Failure {
  return new Failure(`cannot write ${name}: ${reasonOf(error)}`);
}

/**
 * Resolves a file name that the user typed. Throws a `Failure` if the extension is unknown or an existing file cannot
 * be overwritten.
 */
export function targetOf(name: string): Target {
  const format = WRITE_FORMATS.find(({ extensions }) => extensions.includes(extname(name).toLowerCase()))?.name;
  if (!format) throw new Failure('end the name in .csv, .tsv, .json, .ndjson, .arrow, .md or .txt');
  const path = name.startsWith('~/') ? join(os().homedir(), name.slice(2)) : name;
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Failure(`it is ${stats.isDirectory() ? 'a directory' : 'not a regular file'}`);
    accessSync(path, constants.W_OK);
    return { name, path: realpathSync(path), format, mode: stats.mode };
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return { name, path, format };
    throw failure(name, error);
  }
}

/**
 * Lets `fill` write to a temporary file, and then renames that over the target, so a failed or cancelled write leaves
 * the target unchanged.
 */
function* writeAtomically(target: Target, fill: (write: (bytes: Buffer) => void) => Coroutine): Coroutine {
  const tempPath = join(dirname(target.path), `.ttable-${process.pid}-${Date.now()}`);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(tempPath, 'wx');
    const file = descriptor;
    if (target.mode !== undefined) fchmodSync(file, target.mode);
    yield* fill((bytes) => writeFileSync(file, bytes));
    renameSync(tempPath, target.path);
  } catch (error) {
    throw error instanceof Failure || errorCode(error) ? failure(target.name, error) : error;
  } finally {
    if (descriptor !== undefined) {
      closeSync(descriptor);
      rmSync(tempPath, { force: true });
    }
  }
}

/**
 * Returns the table's settings adapted for writing to a file: no colour, no width limit, no footer, and a single
 * header.
 */
function settingsFor({ config, host }: Settings, to: OutputFormat): Settings {
  const sample = to === 'table' || to === 'markdown' || to === 'arrow' ? 'all' : 1;
  const unset = { fit: undefined, footer: undefined, pageSize: undefined, page: undefined };
  const fileConfig = { ...config, ...unset, to, sample, maxWidth: 'none', color: 'never' } as const;
  return resolveSettings(fileConfig, { env: {}, isTerminal: false, live: false, reporter: host.reporter });
}

function* onlyMarked(all: Iterable<RowSelection>, marks: ReadonlySet<number>): Generator<RowSelection> {
  for (const selection of all) {
    const { batch, firstRow, rows } = selection;
    yield { ...selection, rows: rows.filter((row) => marks.has(keyNumberAt({ batch, row }) ?? firstRow + row)) };
  }
}

/**
 * Writes `columns` of the arrangement's rows, or of only the marked ones if `marks` is not empty. Returns the number of
 * rows written.
 */
export function* save(
  target: Target,
  sheet: Sheet,
  arrangement: Arrangement,
  columns: readonly TableColumn[],
  marks: ReadonlySet<number>,
): Coroutine<number> {
  const { settings, run } = sheet.view;
  // Number the file's rows from the start, even if rows of the input were skipped.
  const writer = writing(settingsFor(settings, target.format), { ...run, counts: { ...run.counts, skipped: 0 } });
  const fields = columns.map(({ field: { name } }, rank) => ({ name, rank, declared: true }));
  const columnsOf = ({ batch, rows }: RowSelection): Column[] => {
    const whole = sheet.view.columns.withMembers(batch);
    return columns.flatMap(({ field }, at) => {
      const column = whole.column(field);
      return column ? viewOfRows(column, rows).as(fields[at]) : [];
    });
  };
  let count = 0;
  try {
    yield* writeAtomically(target, function* (write) {
      const take = (batch: Batch): void => {
        count += batch.rows;
        for (const bytes of writer.push(batch)) write(bytes);
      };
      take(headerOf(fields));
      const listed = arrangement.listed();
      yield* arrangement.inOrder(marks.size > 0 ? onlyMarked(listed, marks) : listed, columnsOf, take);
      for (const bytes of writer.end()) {
        write(bytes);
        yield 1;
      }
    });
  } finally {
    writer.dispose?.();
  }
  return count;
}
