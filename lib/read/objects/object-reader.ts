// Reads the rows that a program passes to the library. `object-values.ts` converts each JavaScript value to a cell.
import type { RecordBatch, Table } from 'apache-arrow';
import { callUserCode } from '../../base/failure.js';
import { BATCH_CELLS, Batch, byRank, headerOf } from '../../batch/batch.js';
import { Column, type Field, NULL } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { Fields } from '../../batch/fields.js';
import type { Stage } from '../../batch/stage.js';
import { Kernel } from '../../kernel/kernel.js';
import { sourceOf } from '../../value/js-values.js';
import { RowSnapshot } from '../../value/row-snapshot.js';
import { ArrowConverter, withFormatErrors } from '../arrow/columns.js';
import { BadRecord, type ReadOptions, type Reporter } from '../contract.js';
import { cellOf, membersOfRow } from './object-values.js';

const ROWS_PER_BATCH = 1024;

/** An apache-arrow `Table`, described structurally so that the package need not be loaded. */
export interface ArrowTable {
  readonly schema: { readonly fields: readonly { readonly name: string }[] };
  readonly batches: readonly unknown[];
  readonly numRows: number;
}

export function isArrowTable(value: unknown): value is ArrowTable {
  const table = value as Partial<Table> | null | undefined;
  return Array.isArray(table?.batches) && typeof table.getChildAt === 'function';
}

/** Converts JavaScript rows to batches. Each input is one row or a whole Arrow table. */
export class ObjectReader implements Stage<unknown, Batch> {
  private readonly fields: Fields;
  private builders = new Map<Field, ColumnBuilder>();
  private rows: unknown[] = [];
  private rowsBefore = 0;

  /**
   * With `keepsObjects`, the batches also carry the original rows and values, to pass to callbacks or return to the
   * caller.
   */
  constructor(
    options: ReadOptions,
    private readonly reporter: Reporter,
    private readonly keepsObjects: boolean,
  ) {
    this.fields = new Fields(options.maxColumns);
  }

  get maxWaitMs(): number | undefined {
    return this.rows.length > 0 ? 0 : undefined;
  }

  /** If `given` is a `RowSnapshot`, the cells come from its copy, since the original may have changed since. */
  push(given: unknown): Iterable<Batch> {
    if (isArrowTable(given)) return this.fromArrow(given as Table);
    const at = this.rows.push(given) - 1;
    const row = given instanceof RowSnapshot ? given.copy : given;
    const ancestors = typeof row === 'object' && row !== null ? [row] : [];
    let column: string | undefined;
    callUserCode(
      () => `reading ${column === undefined ? '' : `column "${column}" of `}row ${this.rowsBefore + at + 1}`,
      () => {
        const originals = given instanceof RowSnapshot && this.keepsObjects && new Map(membersOfRow(given.original));
        for (const [name, value] of membersOfRow(row)) {
          column = name;
          const original = originals && typeof value === 'object' ? new RowSnapshot(originals.get(name), value) : value;
          this.setCell(at, name, value, original, ancestors);
        }
      },
    );
    return this.rows.length === ROWS_PER_BATCH || this.rows.length * this.builders.size >= BATCH_CELLS
      ? this.flushEarly()
      : [];
  }

  private setCell(row: number, name: string, value: unknown, original: unknown, ancestors: readonly object[]): void {
    const field = this.fields.named(name);
    let builder = this.builders.get(field);
    if (!builder) {
      builder = new ColumnBuilder(field, ROWS_PER_BATCH);
      this.builders.set(field, builder);
    }
    const [kind, text] = cellOf(value, ancestors);
    builder.setText(row, kind, text);
    if (this.keepsObjects) builder.setOriginal(row, original);
    // A key whose value is `undefined` still creates a column.
    if (kind < NULL) field.declared = true;
  }

  flushEarly(): Batch[] {
    const { rows, builders } = this;
    if (rows.length === 0) return [];
    const columns = [...builders.values()].map((builder) => builder.finish().slice(0, rows.length)).sort(byRank);
    this.rowsBefore += rows.length;
    this.rows = [];
    this.builders = new Map();
    return [new Batch(rows.length, this.keepsObjects ? [...columns, sourceOf(rows)] : columns)];
  }

  /** With no rows at all, emits an empty table, so that a header is still shown if the caller named columns. */
  end(): Batch[] {
    return this.rowsBefore + this.rows.length === 0 ? [headerOf([])] : this.flushEarly();
  }

  private *fromArrow({ schema, batches }: Table): Generator<Batch> {
    yield* this.flushEarly();
    const fields = this.fields.declare(schema.fields.map(({ name }) => name));
    const converter = new ArrowConverter(new Kernel(), Infinity);
    yield headerOf(fields);
    for (const records of batches.filter(({ numRows }) => numRows > 0)) {
      let first = 0;
      for (const item of withFormatErrors(
        'Arrow',
        converter.batches(fields, schema.fields, records.data.children, records.numRows),
      )) {
        if (item instanceof BadRecord) this.reporter.warn(item.reason);
        else yield this.keepsObjects ? withObjects(item, records, first) : item;
        first += item instanceof BadRecord ? 0 : item.rows;
      }
      this.rowsBefore += records.numRows;
    }
  }
}

/**
 * Attaches the rows and values as apache-arrow returns them, for callbacks. `first` is the batch's offset in `records`.
 */
function withObjects({ rows, columns }: Batch, records: RecordBatch, first: number): Batch {
  const each = (from: { get(index: number): unknown } | null): unknown[] =>
    Array.from({ length: rows }, (_, row) => from?.get(first + row));
  const withOriginals = columns.map(
    ({ field, bytes, spans, tags }, at) => new Column(field, bytes, spans, tags, each(records.getChildAt(at))),
  );
  return new Batch(rows, [...withOriginals, sourceOf(each(records))]);
}
