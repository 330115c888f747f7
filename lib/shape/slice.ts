// Small stages that work on row positions: offset and limit, tail, dropping empty batches, and row numbers.
import { Batch, headerOf } from '../batch/batch.js';
import { type Field, NUMBER } from '../batch/column.js';
import { ColumnBuilder } from '../batch/column-builder.js';
import { mapStage, type Stage, TURN } from '../batch/stage.js';

/** Row counts that the stages of one run share, and that footers and the progress display read. */
export interface RowCounts {
  read: number;
  /** Rows that passed the filter. */
  total: number;
  /** Rows skipped before the first one shown, for example by an offset. */
  skipped: number;
}

/**
 * Skips `offset` rows and keeps the next `limit`. If `readsToEnd`, it keeps accepting input after that, so that an
 * earlier stage can count every row. `onSkip` gets the number of rows that the offset skipped in each batch.
 */
export class Window implements Stage<Batch, Batch> {
  readonly keepsNothing = true;
  private seen = 0;

  constructor(
    private readonly offset: number,
    private readonly limit: number,
    private readonly readsToEnd = false,
    private readonly onSkip?: (rows: number) => void,
  ) {}

  get done(): boolean {
    return !this.readsToEnd && this.seen > 0 && this.seen >= this.offset + this.limit;
  }

  push(batch: Batch): Batch[] {
    const within = (row: number): number => Math.max(0, Math.min(batch.rows, row - this.seen));
    const [from, to] = [within(this.offset), within(this.offset + this.limit)];
    this.seen += batch.rows;
    this.onSkip?.(from);
    return [batch.slice(from, to)];
  }

  end(): Batch[] {
    return [];
  }
}

/** Keeps the last `count` rows. */
export class Tail implements Stage<Batch, Batch> {
  private readonly held: Batch[] = [];
  private rows = 0;

  constructor(
    private readonly count: number,
    private readonly onSkip?: (rows: number) => void,
  ) {}

  push(batch: Batch): Batch[] {
    const { held } = this;
    if (batch.rows > 0) held.push(batch);
    this.rows += batch.rows;
    while (this.rows > this.count) {
      const dropped = Math.min(held[0].rows, this.rows - this.count);
      if (dropped === held[0].rows) held.shift();
      else held[0] = held[0].slice(dropped);
      this.rows -= dropped;
      this.onSkip?.(dropped);
    }
    return [batch.slice(0, 0)];
  }

  end(): Batch[] {
    return this.held;
  }
}

/**
 * Drops batches that have no rows, such as those that a filter emptied. Columns declared by a header or schema are
 * still passed on, once each. If no row survives at all, it emits a header of every column seen.
 */
export class DropEmpty implements Stage<Batch, Batch> {
  readonly keepsNothing = true;
  private readonly fields = new Set<Field>();
  private readonly announced = new Set<Field>();
  private sawBatch = false;
  private sawRows = false;

  constructor(private readonly keepsPauses: boolean) {}

  push(batch: Batch): Batch[] {
    // A batch with no rows and no columns marks a pause in long work, at which a screen can redraw. Pass it on, but
    // only after a first batch has made it certain that there will be a table.
    if (batch.rows + batch.columns.length === 0 && this.sawBatch && this.keepsPauses) return [batch];
    // With no screen to pass it to, a pause in a long sort still lets Ctrl-C through.
    const turn = batch.rows + batch.columns.length === 0 ? [TURN] : [];
    this.sawBatch = true;
    this.sawRows ||= batch.rows > 0;
    if (batch.rows > 0) return [batch];
    for (const { field } of batch.columns) this.fields.add(field);
    const newFields = batch.columns
      .map(({ field }) => field)
      .filter((field) => field.declared && !this.announced.has(field));
    for (const field of newFields) this.announced.add(field);
    return newFields.length > 0 ? [headerOf(newFields)] : turn;
  }

  end(): Batch[] {
    if (this.sawRows || !this.sawBatch) return [];
    for (const field of this.fields) field.declared = true;
    return [headerOf([...this.fields])];
  }
}

export const INDEX: Field = { name: '#', rank: -Infinity, declared: true };

/** Adds a first column of row numbers. Skipped rows count too, so after an offset of 10 the first row is 11. */
export function numberRows(counts: Readonly<RowCounts>): Stage<Batch, Batch> {
  let shown = 0;
  return mapStage((batch) => {
    const builder = new ColumnBuilder(INDEX, batch.rows);
    for (let row = 0; row < batch.rows; row++) builder.setText(row, NUMBER, `${counts.skipped + ++shown}`);
    return batch.rows + batch.columns.length > 0 ? new Batch(batch.rows, [builder.finish(), ...batch.columns]) : batch;
  });
}
