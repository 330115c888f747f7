import type { BatchBuilder } from '../../batch/batch-builder.js';
import type { Field } from '../../batch/column.js';
import { type Run, type Scan, scanRun } from '../../kernel/jobs/runs.js';
import type { Kernel } from '../../kernel/kernel.js';
import { kindOfText } from '../../value/number/numerals.js';
import { type ReadContext, recordSizeLimit } from '../contract.js';

/** A shorter run than this cost more than it saved. */
const WORTH_A_RUN = 16;
const LONGEST_WAIT = 255;

/** What a format's scanner in the kernel needs. */
export interface FastPathFormat {
  scan: Scan;
  /** The fields of the columns that it knows by their place. */
  fieldsByPlace?: readonly Field[];
  /** The name that one of its keys spells. */
  nameOf?(key: string): string;
}

/**
 * A reader's way into the kernel. Before a record the reader offers it the input, and it adds to the batch all the regular
 * records that stand there. Whatever it leaves, the reader's own code reads, and the batches are the same either way.
 */
export class FastPath {
  readonly kernel: Kernel;
  private readonly maxRecordSize: number;
  private backOff = 0;
  private untilNextTry = 0;
  /** The fields of the latest keys, which as a rule are those of the next run too. */
  private known: { keys: string; fields: Field[] } = { keys: '', fields: [] };

  constructor(
    { kernel, options }: ReadContext,
    private readonly builder: BatchBuilder,
  ) {
    this.kernel = kernel;
    this.maxRecordSize = recordSizeLimit(options);
  }

  /** Where records are irregular, it tries less and less often. */
  take(bytes: Buffer, at: number, format: FastPathFormat): Run | undefined {
    const { builder } = this;
    // A record that is too large must not pass unnoticed, so there is no fast path where one could.
    if ((builder.rows > 0 && this.untilNextTry-- > 0) || bytes.length - at > this.maxRecordSize) return undefined;
    this.kernel.answer = (start, end, hasDecimalComma) => kindOfText(this.kernel.text(start, end), hasDecimalComma > 0);
    const run = scanRun(this.kernel, bytes, at, builder.room, format.scan);
    const isLong = run && run.rows >= WORTH_A_RUN;
    this.backOff = isLong || this.kernel.takesAll ? 0 : Math.min(LONGEST_WAIT, 2 * this.backOff + 1);
    this.untilNextTry = this.backOff + (run ? 1 : 0);
    if (!run || this.add(run, format)) return run;
    this.untilNextTry = run.rows;
    return undefined;
  }

  /** It is for the reader to deal with a name that has two spellings, and with the limits on columns and batches. */
  private add(run: Run, { fieldsByPlace = [], nameOf = String }: FastPathFormat): boolean {
    const { builder } = this;
    if (run.keys !== this.known.keys) {
      const names = run.keys.split('\n').slice(0, -1).map(nameOf);
      const found = names.map((name) => builder.fields.find(name));
      const areDistinct = new Set(names).size === names.length && !fieldsByPlace.some((field) => found.includes(field));
      const hasRoom = builder.fields.hasRoomFor(found.filter((field) => !field).length);
      if (!areDistinct || !hasRoom || !builder.takes(run, [...fieldsByPlace, ...found])) return false;
      this.known = { keys: run.keys, fields: names.map((name) => builder.fields.named(name)) };
    }
    const fields = fieldsByPlace.concat(this.known.fields);
    if (!builder.takes(run, fields)) return false;
    builder.addRun(run, fields);
    return true;
  }
}
