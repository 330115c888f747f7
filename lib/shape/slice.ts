import { Batch, headerOf } from '../batch/batch.js';
import { type Field, NUMBER } from '../batch/column.js';
import { ColumnBuilder } from '../batch/column-builder.js';
import { mapStage, type Stage } from '../batch/stage.js';

/** Counts that the stages of one run keep for each other, and for footers and progress. */
export interface RowCounts {
  read: number;
  /** Rows that passed the filter. */
  total: number;
  /** Rows passed over before the first one shown. */
  skipped: number;
}

/** Keeps `limit` rows after the first `offset`. With `readsOn` it goes through the rest, so that they are counted. */
export class Window implements Stage<Batch, Batch> {
  readonly keepsNothing = true;
  private seen = 0;

  constructor(
    private readonly offset: number,
    private readonly limit: number,
    private readonly readsOn = false,
    private readonly onSkip?: (rows: number) => void,
  ) {}

  get done(): boolean {
    return !this.readsOn && this.seen > 0 && this.seen >= this.offset + this.limit;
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

/** Drops the batches that filters have emptied. If no row is left at all, their columns still make a header. */
export class DropEmpty implements Stage<Batch, Batch> {
  readonly keepsNothing = true;
  private readonly fields = new Set<Field>();
  private readonly announced = new Set<Field>();
  private sawBatch = false;
  private sawRows = false;

  constructor(private readonly keepsPauses: boolean) {}

  push(batch: Batch): Batch[] {
    // A pause in long work is passed on as it is, once there is sure to be a table.
    if (batch.rows + batch.columns.length === 0 && this.sawBatch && this.keepsPauses) return [batch];
    this.sawBatch = true;
    this.sawRows ||= batch.rows > 0;
    if (batch.rows > 0) return [batch];
    for (const { field } of batch.columns) this.fields.add(field);
    const news = batch.columns
      .map(({ field }) => field)
      .filter((field) => field.declared && !this.announced.has(field));
    for (const field of news) this.announced.add(field);
    return news.length > 0 ? [headerOf(news)] : [];
  }

  end(): Batch[] {
    if (this.sawRows || !this.sawBatch) return [];
    for (const field of this.fields) field.declared = true;
    return [headerOf([...this.fields])];
  }
}

export const INDEX: Field = { name: '#', rank: -Infinity, declared: true };

/** Adds a first column of row numbers, which count the rows passed over too. */
export function numberRows(counts: Readonly<RowCounts>): Stage<Batch, Batch> {
  let shown = 0;
  return mapStage((batch) => {
    const builder = new ColumnBuilder(INDEX, batch.rows);
    for (let row = 0; row < batch.rows; row++) builder.setText(row, NUMBER, `${counts.skipped + ++shown}`);
    return batch.rows + batch.columns.length > 0 ? new Batch(batch.rows, [builder.finish(), ...batch.columns]) : batch;
  });
}
