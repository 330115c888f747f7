// `--explode`: makes a row of each item of a list. The item takes the list's place, and the other cells are repeated.

import { OPEN_BRACKET } from '../base/ascii.js';
import { Batch, byRank } from '../batch/batch.js';
import { Column, type Field } from '../batch/column.js';
import { ColumnBuilder } from '../batch/column-builder.js';
import type { Stage } from '../batch/stage.js';
import { BATCH_CELLS, BATCH_ROWS, MISSING, NESTED, NULL, TEXT, UNICODE } from '../kernel/constants/tags.js';
import { parseExactly, rowAt, SOURCE, sourceOf, valueAt } from '../value/js-values.js';
import { type Member, membersOf, writeMember } from '../value/nested/compact-json.js';
import { withEmbeddedJson } from '../value/nested/embedded.js';
import { type Found, nestedCellAt, valueInString, valuesAt, withValueReplaced } from '../value/nested/follow.js';
import { literalColumn, parentsOf } from '../value/nested/nested.js';
import { isRawRecord } from './raw-record.js';
import type { ShapeOptions } from './shape-options.js';

/** An output batch ends once it has this much text, however many items the list has left. */
const MAX_BATCH_BYTES = 1024 * 1024;
const EVERY_ITEM = /\.?\[\*?\](?=$|[.[])/g;

/**
 * Returns the paths of the lists to explode, in order. `a[]` is `a`, and `a[].b` is `a` and then `a.b`, unless `a` has
 * been exploded already.
 */
export function explodedPaths({ explode = [] }: Pick<ShapeOptions, 'explode'>): string[] {
  const paths: string[] = [];
  for (const given of [explode].flat()) {
    const ends = [...given.matchAll(EVERY_ITEM)].filter(({ 0: step, index }) => index + step.length < given.length);
    const outer = ends.map(({ index }) => given.slice(0, index).replace(EVERY_ITEM, ''));
    paths.push(...outer.filter((path) => !paths.includes(path)), given.replace(EVERY_ITEM, ''));
  }
  return paths;
}

/** The list of one row. */
interface List {
  /** The index of the column that it is in. */
  at: number;
  /** Undefined if the cell is missing. */
  value: Found | undefined;
  /** True if the list is the whole cell, and not a value inside it. */
  isWhole: boolean;
}

/** Returns a function that finds a row's list at `path`. It gives undefined if the row has another value there. */
function listFinder(batch: Batch, path: string): (row: number) => List | undefined {
  const own = literalColumn(batch, path);
  const [parsed, parents] = [own && withEmbeddedJson(own), parentsOf(batch, path)];
  const indexOf = ({ field }: Column): number => batch.columns.findIndex((column) => column.field === field);
  const ownAt = own ? indexOf(own) : -1;
  return (row) => {
    const isWhole = !!parsed && parsed.kind(row) !== MISSING;
    const found = isWhole ? nestedCellAt(parsed, row) : valuesAt(parents, row, false)[0];
    if (!found) return own && !isWhole ? { at: ownAt, value: undefined, isWhole: true } : undefined;
    const inString = valueInString(found);
    if ((inString ?? found).bytes[(inString ?? found).start] !== OPEN_BRACKET) return undefined;
    return { at: isWhole ? ownAt : indexOf(found.column), value: inString ?? found, isWhole };
  };
}

export class Explode implements Stage<Batch, Batch> {
  readonly keepsNothing = true;
  /** The field of the exploded column. It is made here if the first rows lack the column. */
  private field: Field | undefined;

  /** `rawColumn` is the column of bad records that are kept as text. They pass unchanged. */
  constructor(
    private readonly path: string,
    private readonly rawColumn?: string,
  ) {}

  *push(given: Batch): Generator<Batch> {
    if (isRawRecord(given, this.rawColumn) || given.rows + given.columns.length === 0) return yield given;
    const batch = this.withOwnColumn(given);
    if (batch.rows === 0) return yield batch;
    const listAt = listFinder(batch, this.path);
    const out = new ExplodedRows(batch, !!given.column(SOURCE)?.originals);
    for (let row = 0; row < batch.rows; row++) {
      const list = listAt(row);
      const members = list?.value ? membersOf(list.value.bytes, list.value.start) : undefined;
      let item: Member | undefined = members?.next().value;
      do {
        out.add(row, list, item);
        if (out.isFull) yield out.take();
        item = members?.next().value;
      } while (item);
    }
    if (out.rows > 0) yield out.take();
  }

  end(): Batch[] {
    return [];
  }

  /**
   * Returns the batch with the exploded column, so that a row without the list gets null whichever batch it is in. The
   * source records are left out, because they still have the whole list.
   */
  private withOwnColumn(batch: Batch): Batch {
    const own = literalColumn(batch, this.path);
    const columns = batch.columns.filter((column) => column.field !== SOURCE && column !== own);
    const name = this.path.replace(/^\./, '');
    this.field ??= own?.field;
    if (!this.field && batch.rows > 0 && !/[.[]/.test(name))
      this.field = { name, rank: (columns.findLast(({ field }) => !field.hidden)?.field.rank ?? 0) + 0.5 };
    if (!this.field) return new Batch(batch.rows, columns);
    const column = own?.as(this.field) ?? Column.missing(this.field, batch.rows);
    return new Batch(batch.rows, [...columns, column].sort(byRank));
  }
}

/** Builds the output batches for one input batch. Cells are copied, so that no batch keeps a huge list's buffer. */
class ExplodedRows {
  rows = 0;
  private builders: ColumnBuilder[] = [];
  private bytes = 0;
  private readonly capacity: number;
  /** The caller's own array for the current row, whose items callbacks then get unchanged. */
  private originalItems: unknown;

  /** `hasObjects` is true if the rows came from a program, whose callbacks need an object for each. */
  constructor(
    private readonly source: Batch,
    private readonly hasObjects: boolean,
  ) {
    const maxRows = Math.min(BATCH_ROWS, Math.ceil(BATCH_CELLS / Math.max(1, source.columns.length)));
    // A stream may come a row at a time, which should not cost a full batch's memory each. No item is under two bytes.
    this.capacity = Math.min(maxRows, source.rows + (source.textBytes >> 1));
  }

  get isFull(): boolean {
    return this.rows === this.capacity || this.bytes >= MAX_BATCH_BYTES;
  }

  /** Adds a copy of `row`, with `item` in place of its list if it has one. Without an item, null goes there. */
  add(row: number, list: List | undefined, item: Member | undefined): void {
    const { columns } = this.source;
    if (this.rows === 0) this.builders = columns.map(({ field }) => new ColumnBuilder(field, this.capacity));
    this.bytes = 0;
    for (let at = 0; at < columns.length; at++) {
      const builder = this.builders[at];
      if (at === list?.at) this.setItem(builder, row, list, item);
      else builder.setFrom(this.rows, columns[at], row);
      this.bytes += builder.out.length;
    }
    this.rows++;
  }

  private setItem(builder: ColumnBuilder, row: number, { at, value, isWhole }: List, item: Member | undefined): void {
    const column = this.source.columns[at];
    const json = (): string => (value && item ? value.bytes.toString('utf8', item.start, item.end) : 'null');
    if (value && !isWhole) {
      // A string that holds the list itself is replaced too.
      const replaced = value.within && value.start === 0 ? value.within : value;
      const text = withValueReplaced(replaced, row, json());
      builder.setText(this.rows, column.kind(row) === NESTED ? NESTED | UNICODE : TEXT, text);
      if (column.originals) builder.setOriginal(this.rows, column.kind(row) === NESTED ? parseExactly(text) : text);
      return;
    }
    if (value && item) builder.close(this.rows, writeMember(builder.out, value.bytes, item));
    else builder.setText(this.rows, NULL, 'null');
    if (!column.originals) return;
    if (item?.key === '0') this.originalItems = valueAt(column, row);
    const items = this.originalItems;
    builder.setOriginal(this.rows, item && Array.isArray(items) ? items[Number(item.key)] : parseExactly(json()));
  }

  take(): Batch {
    const { rows } = this;
    const batch = new Batch(
      rows,
      this.builders.map((builder) => builder.finish().slice(0, rows)),
    );
    this.rows = 0;
    if (!this.hasObjects) return batch;
    const shown = new Batch(
      rows,
      batch.columns.filter(({ field }) => !field.hidden),
    );
    return new Batch(rows, [...batch.columns, sourceOf(Array.from({ length: rows }, (_, row) => rowAt(shown, row)))]);
  }
}
