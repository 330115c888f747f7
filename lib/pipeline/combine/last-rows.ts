// Finds the last rows that match the filters, for `--follow --tail`, if possible without reading the whole file.

import { Failure } from '../../base/failure.js';
import { Batch } from '../../batch/batch.js';
import type { Field } from '../../batch/column.js';
import { columnOfTexts } from '../../batch/column-builder.js';
import { Fields } from '../../batch/fields.js';
import { pickRows } from '../../batch/gather.js';
import { drain } from '../../batch/stage.js';
import { NUMBER } from '../../kernel/constants/tags.js';
import { withHost } from '../../options/settings.js';
import { SILENT_REPORTER } from '../../read/contract.js';
import type { Findings } from '../../read/findings.js';
import { FORMATS } from '../../read/formats.js';
import type { GrowingFile } from '../../read/source/follow.js';
import { CHUNK_SIZE } from '../../read/source/inputs.js';
import { chainSteps } from '../../shape/shape.js';
import { Tail } from '../../shape/slice.js';
import { RunState } from '../run-state.js';
import { shapingOf } from '../wiring.js';
import { type CombineContext, FileReader } from './file-reader.js';

/** How much of a file's start is read to learn its format, and how much of its end is searched first. */
const SAMPLE_BYTES = 64 * 1024;
/** Each search that finds too few rows is followed by one of this many times as much of the file. */
const GROWTH = 8;

const ROW_NUMBER: Field = { name: '\0row', rank: Number.MAX_SAFE_INTEGER, hidden: true, isDerived: true };

/** Returns a context for a trial, which reports nothing and leaves no trace in the run. */
function trialOf({ settings, run, key }: CombineContext): CombineContext {
  return {
    settings: withHost(settings, { reporter: SILENT_REPORTER, oneInput: false }),
    run: new RunState(run.kernel),
    fields: new Fields(settings.config.maxColumns),
    key,
  };
}

/** Returns the rows that pass `where`, as they were read. The real filter comes later, and reports any problem. */
function matching(batch: Batch, context: CombineContext): Batch {
  if (context.settings.config.where === undefined || batch.rows === 0) return batch;
  const { settings, run } = trialOf(context);
  const shaping = shapingOf(settings, run);
  const numbers = columnOfTexts(
    ROW_NUMBER,
    NUMBER,
    Array.from({ length: batch.rows }, (_, row) => `${row}`),
  );
  const rows: number[] = [];
  const stage = chainSteps(shaping.prepareStage(), shaping.filterStage(true));
  try {
    for (const passed of drain(stage, [new Batch(batch.rows, [...batch.columns, numbers])]))
      for (let row = 0; row < passed.rows; row++) rows.push(Number(passed.column(ROW_NUMBER)?.text(row)));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return batch;
  }
  // An exploded row passes once for each of its items.
  return pickRows(batch, [...new Set(rows)]);
}

/** Yields the last `count` rows that pass `where`. Until the input ends, it yields only empty batches. */
export async function* lastRows(
  batches: AsyncIterable<Batch>,
  count: number,
  context: CombineContext,
): AsyncGenerator<Batch> {
  const tail = new Tail(count);
  for await (const batch of batches) yield* tail.push(matching(batch, context));
  yield* tail.end();
}

/** True if a reader that has seen the start of the file could go on at the first of these lines. */
function hasLineRecords(bytes: Buffer, { detection, encoding }: Findings): boolean {
  // A `#` line may be a directive that changes the columns, as in a W3C log.
  if (!detection || !encoding?.startsWith('utf-8') || bytes[0] === '#'.charCodeAt(0)) return false;
  const { format, delimiter, path, unwrap } = detection;
  const lines = bytes.toString('latin1').split('\n').slice(0, -1);
  if (delimiter !== undefined) return lines.every((line) => line.split('"').length % 2 === 1);
  if (format === 'json') {
    const records = lines.filter((line) => /^(?:[^\s{][^{]*)?\{"|^\[?\{\s|^\[?\{?$(?<=.)/.test(line));
    return path === undefined && !unwrap && records.length > 0 && records.every((line) => /\}\s*$/.test(line));
  }
  return format === 'lines' || FORMATS.some(({ names, isLog }) => isLog && names.some((name) => name === format));
}

/**
 * Moves `file` to a line from which it has at least `count` matching rows, and returns the file's first lines, which a
 * reader needs first. Returns undefined, with `file` at its start, if the whole of it must be read.
 */
export async function seekLastRows(
  file: GrowingFile,
  path: string,
  count: number,
  context: CombineContext,
): Promise<Buffer | undefined> {
  const { size } = file;
  const sample = file.bytesAt(0, SAMPLE_BYTES);
  const head = sample.subarray(0, sample.lastIndexOf('\n') + 1);
  for (let length = SAMPLE_BYTES; head.length > 0 && length + SAMPLE_BYTES < size; length *= GROWTH) {
    const trial = trialOf(context);
    const reader = new FileReader(path, trial);
    for (const _ of reader.push({ opens: reader.name }));
    reader.prime(head);
    if (!hasLineRecords(head, reader.findings)) break;
    const window = file.bytesAt(size - length, SAMPLE_BYTES);
    // An indented line belongs to the entry above it.
    const lineStart = window.toString('latin1').search(/\n\S/) + 1;
    if (lineStart === 0 || !hasLineRecords(window.subarray(lineStart), reader.findings)) continue;
    const start = size - length + lineStart;
    let found = 0;
    for (let at = start; at < size && found <= count; at += CHUNK_SIZE) {
      for (const { batch } of reader.push(file.bytesAt(at, CHUNK_SIZE))) found += matching(batch, trial).rows;
      await new Promise(setImmediate);
    }
    if (found <= count) continue;
    file.seek(start);
    return head;
  }
  return undefined;
}
