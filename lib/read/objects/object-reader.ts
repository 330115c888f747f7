import type { Table } from 'apache-arrow';
import { calling } from '../../base/failure.js';
import { BATCH_CELLS, Batch, byRank, headerOf } from '../../batch/batch.js';
import { Column, type Field, NULL } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { Fields } from '../../batch/fields.js';
import type { Stage } from '../../batch/stage.js';
import { SOURCE } from '../../value/js-values.js';
import { ArrowConverter } from '../arrow/columns.js';
import { Damage, type ReadOptions, type Reporter, recordSizeLimit } from '../contract.js';
import { cellOf, membersOfRow } from './object-values.js';

const ROWS_PER_BATCH = 1024;

/** An apache-arrow `Table`, known by its shape so that the package need not be loaded. */
export interface ArrowTable {
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  readonly batches: readonly unknown[];
  readonly numRows: number;
}

export function isArrowTable(value: unknown): value is ArrowTable {
  return Object.prototype.toString.call(value) === '[object Table]' && Array.isArray((value as ArrowTable).batches);
}

/** A program's rows to batches. Each input is one row, or a whole Arrow table. */
export class ObjectReader implements Stage<unknown, Batch> {
  private readonly fields: Fields;
  private builders = new Map<Field, ColumnBuilder>();
  private rows: unknown[] = [];
  private rowsBefore = 0;

  /** With `keepsObjects` the batches carry the rows and values themselves, for callbacks and for giving them back. */
  constructor(
    private readonly options: ReadOptions,
    private readonly reporter: Reporter,
    private readonly keepsObjects: boolean,
  ) {
    this.fields = new Fields(options.maxColumns);
  }

  get patience(): number | undefined {
    return this.rows.length > 0 ? 0 : undefined;
  }

  push(row: unknown): Iterable<Batch> {
    if (isArrowTable(row)) return this.fromArrow(row as Table);
    const at = this.rows.push(row) - 1;
    const ancestors = typeof row === 'object' && row !== null ? [row] : [];
    let column: string | undefined;
    calling(
      () => `reading ${column === undefined ? '' : `column "${column}" of `}row ${this.rowsBefore + at + 1}`,
      () => {
        for (const [name, value] of membersOfRow(row)) {
          column = name;
          this.setCell(at, name, value, ancestors);
        }
      },
    );
    return this.rows.length === ROWS_PER_BATCH || this.rows.length * this.builders.size >= BATCH_CELLS
      ? this.hurry()
      : [];
  }

  private setCell(row: number, name: string, value: unknown, ancestors: readonly object[]): void {
    const field = this.fields.named(name);
    let builder = this.builders.get(field);
    if (!builder) {
      builder = new ColumnBuilder(field, ROWS_PER_BATCH);
      this.builders.set(field, builder);
    }
    const [kind, text] = cellOf(value, ancestors);
    builder.setText(row, kind, text);
    if (this.keepsObjects) builder.setOriginal(row, value);
    // A key whose value is `undefined` is still a column.
    if (kind < NULL) field.declared = true;
  }

  hurry(): Batch[] {
    const { rows, builders } = this;
    if (rows.length === 0) return [];
    const columns = [...builders.values()].map((builder) => builder.finish().slice(0, rows.length)).sort(byRank);
    const { bytes, spans, tags } = Column.missing(SOURCE, rows.length);
    this.rowsBefore += rows.length;
    this.rows = [];
    this.builders = new Map();
    return [
      new Batch(rows.length, this.keepsObjects ? [...columns, new Column(SOURCE, bytes, spans, tags, rows)] : columns),
    ];
  }

  /** No rows at all are a table of no rows, which has a header if columns were named. */
  end(): Batch[] {
    return this.rowsBefore + this.rows.length === 0 ? [headerOf([])] : this.hurry();
  }

  private *fromArrow({ schema, batches }: Table): Generator<Batch> {
    yield* this.hurry();
    const fields = this.fields.declare(schema.fields.map(({ name }) => name));
    const converter = new ArrowConverter(recordSizeLimit(this.options));
    yield headerOf(fields);
    for (const { data, numRows } of batches) {
      for (const item of numRows > 0 ? converter.batches(fields, data.children, numRows) : []) {
        if (item instanceof Damage) this.reporter.warn(item.reason);
        else yield item;
      }
    }
  }
}
