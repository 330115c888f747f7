import type { BatchBuilder } from '../../batch/batch-builder.js';
import type { Field } from '../../batch/column.js';
import { type Run, type Scan, scanRun } from '../../kernel/jobs/runs.js';
import type { Kernel } from '../../kernel/kernel.js';
import { kindOfText } from '../../value/number/numerals.js';
import { type ReadContext, recordSizeLimit } from '../contract.js';

/** A kernel call that reads fewer rows than this costs more time than it saves. */
const MIN_WORTHWHILE_RUN_ROWS = 16;
/** The upper limit of the back-off: how many records the fallback reads before the kernel is tried again. */
const MAX_BACK_OFF_RECORDS = 255;

/** Describes how the kernel scans one format. */
export interface FastPathFormat {
  scan: Scan;
  /** The fields of the columns that are identified by position rather than by key, such as all columns of CSV. */
  fieldsByPlace?: readonly Field[];
  /** Converts a key as written in the input to a column name, for example by removing JSON's quotes. */
  nameOf?(key: string): string;
}

/**
 * Lets a reader hand records to the kernel. The reader calls `tryRun` before each record, and the kernel adds to the
 * batch a run of as many consecutive records as it can handle. The reader's fallback code reads the records that the
 * kernel declines. The batches are the same either way.
 */
export class FastPath {
  readonly kernel: Kernel;
  private readonly maxRecordSize: number;
  private backOff = 0;
  private untilNextTry = 0;
  /** Caches the fields for the last run's keys, since the next run usually has the same keys. */
  private known: { keys: string; fields: Field[] } = { keys: '', fields: [] };

  constructor(
    { kernel, options }: ReadContext,
    private readonly builder: BatchBuilder,
  ) {
    this.kernel = kernel;
    this.maxRecordSize = recordSizeLimit(options);
  }

  /**
   * Adds a run of rows starting at `at`, and returns it. Returns undefined if the caller must read the next record
   * itself. After short or failed runs, it backs off exponentially before calling the kernel again.
   */
  tryRun(bytes: Buffer, at: number, format: FastPathFormat): Run | undefined {
    const { builder } = this;
    // The kernel does not check record sizes, so it is not used if the remaining input could hold an oversized record.
    if ((builder.rows > 0 && this.untilNextTry-- > 0) || bytes.length - at > this.maxRecordSize) return undefined;
    this.kernel.callback = (start, end, hasDecimalComma) =>
      kindOfText(this.kernel.text(start, end), hasDecimalComma > 0);
    const run = scanRun(this.kernel, bytes, at, builder.remainingRows, format.scan);
    const isLong = run && run.rows >= MIN_WORTHWHILE_RUN_ROWS;
    this.backOff = isLong || this.kernel.runsEveryJob ? 0 : Math.min(MAX_BACK_OFF_RECORDS, 2 * this.backOff + 1);
    this.untilNextTry = this.backOff + (run ? 1 : 0);
    if (!run || this.add(run, format)) return run;
    this.untilNextTry = run.rows;
    return undefined;
  }

  /**
   * Adds the run to the batch. Returns false, leaving the records to the fallback, if two keys map to the same column
   * or if the run would exceed the limit on columns or on batch size.
   */
  private add(run: Run, { fieldsByPlace = [], nameOf = String }: FastPathFormat): boolean {
    const { builder } = this;
    if (run.keys !== this.known.keys) {
      const names = run.keys.split('\n').slice(0, -1).map(nameOf);
      const found = names.map((name) => builder.fields.find(name));
      const areDistinct = new Set(names).size === names.length && !fieldsByPlace.some((field) => found.includes(field));
      const hasRoom = builder.fields.hasRoomFor(found.filter((field) => !field).length);
      if (!areDistinct || !hasRoom || !builder.hasRoomForRun(run, [...fieldsByPlace, ...found])) return false;
      this.known = { keys: run.keys, fields: names.map((name) => builder.fields.named(name)) };
    }
    const fields = fieldsByPlace.concat(this.known.fields);
    if (!builder.hasRoomForRun(run, fields)) return false;
    builder.addRun(run, fields);
    return true;
  }
}
