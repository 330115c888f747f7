// Interleaves the rows of several files by time. Each file is taken to be in order, so only its next batch is in memory.

import { Failure } from '../../base/failure.js';
import type { Batch } from '../../batch/batch.js';
import type { Field } from '../../batch/column.js';
import { Gatherer } from '../../batch/gather.js';
import { BATCH_ROWS } from '../../kernel/constants/tags.js';
import { RAW_COLUMN } from '../../read/read-stage.js';
import { missingRole } from '../../shape/log/log-stage.js';
import { RoleReader, type Times } from '../../shape/log/roles.js';
import { ownConfig } from '../../table/columns/column-options.js';
import type { TypeName } from '../../value/meaning/meaning.js';
import { comparePlain } from '../../value/number/exact.js';
import { isoText } from '../../value/time/epoch.js';
import type { CombineContext, FileReader, FileRows } from './file-reader.js';

/** Two times closer than this many seconds may be in the wrong order as doubles, so their digits are compared. */
const DOUBLE_ERROR_SECONDS = 1e-5;
/** How many rows of a file are searched for a time before any is shown. */
const MAX_UNTIMED_LOOKAHEAD_ROWS = 10_000;
const MAX_UNTIMED_LOOKAHEAD_BYTES = 16 * 1024 * 1024;

/** The time of the row `row` of a batch. */
interface Instant {
  times: Times;
  row: number;
}

/** A row with no time is at the instant of the row before it. If there is none, it is before every other row. */
function compareInstants(a: Instant | undefined, b: Instant | undefined): number {
  if (!a || !b) return a ? 1 : b ? -1 : 0;
  const gap = a.times.seconds[a.row] - b.times.seconds[b.row];
  if (Math.abs(gap) > DOUBLE_ERROR_SECONDS) return gap;
  return comparePlain(a.times.exactAt(a.row) ?? '0', b.times.exactAt(b.row) ?? '0');
}

export interface MergeInput {
  reader: Pick<FileReader, 'name' | 'hasFailed' | 'endsRun'>;
  rows: AsyncIterator<FileRows>;
}

/** A position in one file. */
class Cursor {
  /** The batches that have been read and have rows left. The first holds the current row. */
  readonly queue: { batch: Batch; instants: (Instant | undefined)[] }[] = [];
  row = 0;
  private readonly roles: RoleReader;
  private readonly announced = new Set<Field>();
  private latest: Instant | undefined;
  private rowsRead = 0;
  private isOutOfOrder = false;

  constructor(
    readonly input: MergeInput,
    /** The file's place on the command line, which breaks ties. */
    private readonly place: number,
    private readonly context: CombineContext,
  ) {
    const { config } = context.settings;
    const typeOf = (name: string): TypeName | undefined => ownConfig(config, name)?.type;
    this.roles = new RoleReader({ paths: config.role, typeOf, kernel: context.run.kernel });
  }

  isBefore(other: Cursor): boolean {
    const order = compareInstants(this.queue[0].instants[this.row], other.queue[0].instants[other.row]);
    return (order || this.place - other.place) < 0;
  }

  /** Reads until there is a current row or the file ends. Yields a header for the columns that are new. */
  async *fill(): AsyncGenerator<Batch> {
    let bytes = 0;
    const seeksTime = (): boolean =>
      !this.latest && this.rowsRead < MAX_UNTIMED_LOOKAHEAD_ROWS && bytes < MAX_UNTIMED_LOOKAHEAD_BYTES;
    while (this.queue.length === 0 || seeksTime()) {
      const next = await this.input.rows.next();
      if (next.done) return this.checkHasTime();
      const { batch, whole, kept } = next.value;
      const instants = this.instantsOf(whole);
      bytes += batch.memory;
      if (batch.rows > 0) this.queue.push({ batch, instants: kept.map((row) => instants[row]) });
      if (batch.columns.every(({ field }) => this.announced.has(field))) continue;
      for (const { field } of batch.columns) this.announced.add(field);
      yield batch.slice(0, 0);
    }
  }

  private instantsOf(batch: Batch): (Instant | undefined)[] {
    const times = this.roles.read(batch).times();
    const instants: (Instant | undefined)[] = [];
    for (let row = 0; row < batch.rows; row++) {
      if (!Number.isNaN(times.seconds[row])) this.advanceTo({ times, row });
      instants.push(this.latest);
    }
    this.rowsRead += batch.rows;
    return instants;
  }

  private advanceTo(instant: Instant): void {
    if (!this.isOutOfOrder && compareInstants(instant, this.latest) < 0) {
      this.isOutOfOrder = true;
      const time = isoText(instant.times.exactAt(instant.row) ?? '0');
      this.context.settings.host.reporter.note(
        `${this.input.reader.name}: the time goes back to ${time}, so the merged rows are not all in order; --sort _time orders them`,
      );
    }
    this.latest = instant;
  }

  private checkHasTime(): void {
    if (this.latest || this.rowsRead === 0 || this.input.reader.hasFailed) return;
    throw new Failure(
      `${this.input.reader.name}: --merge needs ${missingRole('time', this.context.settings.config.role)}`,
    );
  }
}

/** Puts a cursor in its place in a list that has the earliest last. */
function insert(cursors: Cursor[], cursor: Cursor): void {
  let at = cursors.length;
  while (at > 0 && cursors[at - 1].isBefore(cursor)) at--;
  cursors.splice(at, 0, cursor);
}

/** Yields the rows of all the inputs in order of time. Rows of the same time are in the order of their files. */
export async function* mergeByTime(inputs: readonly MergeInput[], context: CombineContext): AsyncGenerator<Batch> {
  const cursors: Cursor[] = [];
  const gatherer = new Gatherer();
  const gathered = (): Batch[] => (gatherer.rows > 0 ? [gatherer.finish()] : []);
  try {
    // Headers wait until every file has been seen to have a time, so that no table is begun only to be cut off.
    const headers: Batch[] = [];
    for (const [place, input] of inputs.entries()) {
      const cursor = new Cursor(input, place, context);
      for await (const header of cursor.fill()) headers.push(header);
      if (cursor.queue.length > 0) insert(cursors, cursor);
      else if (input.reader.endsRun) return;
    }
    yield* headers;
    for (let cursor = cursors.pop(); cursor; cursor = cursors.pop()) {
      const { batch } = cursor.queue[0];
      const rival = cursors.at(-1);
      const from = cursor.row;
      do cursor.row++;
      while (cursor.row < batch.rows && (!rival || cursor.isBefore(rival)));
      // Later stages know bad records by their having a batch to themselves.
      const isRaw = batch.columns.length === 1 && batch.columns[0].field.name === RAW_COLUMN;
      if (isRaw || !rival) yield* [...gathered(), batch.slice(from, cursor.row)];
      else for (let row = from; row < cursor.row; row++) gatherer.add(batch, row);
      if (gatherer.rows >= BATCH_ROWS) yield gatherer.finish();
      if (cursor.row === batch.rows) {
        cursor.queue.shift();
        cursor.row = 0;
        yield* gathered();
        if (cursor.queue.length === 0) yield* cursor.fill();
      }
      if (cursor.queue.length > 0) insert(cursors, cursor);
      else if (cursor.input.reader.endsRun) return;
    }
  } finally {
    for (const { rows } of inputs) await rows.return?.();
  }
}
