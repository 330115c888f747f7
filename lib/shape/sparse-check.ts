import { Failure } from '../base/failure.js';
import type { Batch } from '../batch/batch.js';
import type { Field } from '../batch/column.js';
import type { Stage } from '../batch/stage.js';
import { MISSING } from '../kernel/constants/tags.js';

/** A table with fewer columns is never stopped, so a log with a few hundred optional keys always works. */
const MIN_COLUMNS = 600;
/** A table is almost all empty if it fills less than this fraction of its cells. */
const MAX_FILLED_FRACTION = 0.02;
/** New columns keep coming if the second half of the rows has multiplied their number by this much. */
const MIN_GROWTH = 1.25;
/** The estimated size of the output from which such a table is stopped. */
const MAX_OUTPUT_BYTES = 16 * 1024 * 1024;
/** The border and padding of a cell. */
const BYTES_AROUND_CELL = 5;

/**
 * Stops a table whose keys are data, as in `{"k1":1}`, `{"k2":2}` and so on. Each row then adds a column, and a format
 * with a cell for every row and column grows with the square of the input.
 */
export class SparseCheck implements Stage<Batch, Batch> {
  readonly keepsNothing = true;
  private readonly fields = new Set<Field>();
  /** For each column, in order of appearance, the first row that has it. */
  private readonly firstRows: number[] = [];
  private rows = 0;
  private lineBytes = 0;
  /** The rows and filled cells since the table became wide. A narrow table does not pay for counting them. */
  private readonly counted = { rows: 0, cells: 0 };

  push(batch: Batch): Batch[] {
    const { fields, firstRows, counted } = this;
    for (const column of batch.columns) {
      const { field, spans } = column;
      if (field.hidden || fields.has(field)) continue;
      const row = Math.max(0, column.firstPresent());
      fields.add(field);
      firstRows.push(this.rows + row);
      this.lineBytes += Math.max(field.name.length, spans[2 * row + 1] - spans[2 * row] || 0) + BYTES_AROUND_CELL;
    }
    this.rows += batch.rows;
    if (fields.size < MIN_COLUMNS) return [batch];
    const early = firstRows.filter((row) => 2 * row < this.rows).length;
    if (fields.size < MIN_GROWTH * early) return [batch];
    counted.rows += batch.rows;
    for (const { tags, field } of batch.columns)
      for (let row = 0; !field.hidden && row < tags.length; row++) if (tags[row] !== MISSING) counted.cells++;
    const isEmpty = counted.cells < MAX_FILLED_FRACTION * counted.rows * fields.size;
    if (!isEmpty || this.rows * this.lineBytes < MAX_OUTPUT_BYTES) return [batch];
    throw new Failure(
      `the keys look like data: ${this.rows} rows have ${fields.size} columns, almost all empty, and more keep coming; use -t records or -t ndjson, or choose columns with -c`,
    );
  }

  end(): Batch[] {
    return [];
  }
}
