import { type Batch, byRank } from '../batch/batch.js';
import type { Field } from '../batch/column.js';
import { makeSafe } from '../text/safe.js';
import { widestLine } from '../text/width.js';
import { type Cells, sliceRows } from './cells.js';
import type { ColumnConfig, Padding, TableConfig } from './config.js';
import { type Presentation, present } from './present.js';
import type { Settings } from './settings.js';

function side(name: 'left' | 'right', ...paddings: (Padding | undefined)[]): number {
  return (
    paddings
      .map((padding) => (typeof padding === 'object' ? padding[name] : padding))
      .find((size) => size !== undefined) ?? 1
  );
}

export function ownConfig({ columns }: TableConfig, name: string): ColumnConfig {
  return columns && Object.hasOwn(columns, name) ? columns[name] : {};
}

export function withoutUndefined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}

/** One field of a table: how it is to be shown, and how wide its cells have been so far. */
export class TableColumn {
  readonly config: ColumnConfig;
  readonly header: string;
  readonly headerWidth: number;
  readonly padLeft: number;
  readonly padRight: number;
  readonly presentation: Presentation;
  widest = 0;
  widestNumber = 0;
  hasText = false;

  constructor(
    readonly field: Field,
    { config, escapes }: Settings,
  ) {
    const own = ownConfig(config, field.name);
    this.config = { ...config.allColumns, ...withoutUndefined(own) };
    this.presentation = { escapes, newlines: this.config.overflow === 'wrap', nullText: config.nullText ?? 'null' };
    this.header = makeSafe(this.config.header ?? field.name, this.presentation);
    this.headerWidth = widestLine(this.header);
    this.padLeft = side('left', own.padding, config.allColumns?.padding, config.padding);
    this.padRight = side('right', own.padding, config.allColumns?.padding, config.padding);
  }

  get isNumeric(): boolean {
    return this.widestNumber > 0 && !this.hasText;
  }

  observe(cells: Cells): void {
    this.widest = Math.max(this.widest, cells.widest);
    this.widestNumber = Math.max(this.widestNumber, cells.widestNumber);
    this.hasText ||= cells.hasText;
  }
}

/** A batch, and its columns as they will be seen. */
export class ShownRows {
  constructor(
    readonly batch: Batch,
    readonly cells: ReadonlyMap<TableColumn, Cells>,
    /** The position of its first row in the whole table. */
    readonly firstIndex: number,
  ) {}

  slice(from: number, to = this.batch.rows): ShownRows {
    if (from === 0 && to === this.batch.rows) return this;
    const cells = new Map([...this.cells].map(([column, all]) => [column, sliceRows(all, from, to)]));
    return new ShownRows(this.batch.slice(from, to), cells, this.firstIndex + from);
  }
}

/** The columns of one table. */
export class TableColumns {
  private readonly byField = new Map<Field, TableColumn>();
  private readonly observed = new Set<TableColumn>();

  constructor(private readonly settings: Settings) {}

  show(batch: Batch, firstIndex: number): ShownRows {
    const cells = new Map<TableColumn, Cells>();
    for (const source of batch.columns) {
      const { field } = source;
      if (field.hidden) continue;
      const column = this.byField.get(field) ?? new TableColumn(field, this.settings);
      this.byField.set(field, column);
      cells.set(column, present(source, column.presentation, firstIndex));
    }
    return new ShownRows(batch, cells, firstIndex);
  }

  /** Takes the rows' widths into account. A column counts from its first cell, or from when it is declared. */
  observe({ cells }: ShownRows): void {
    for (const [column, own] of cells) {
      if (!this.observed.has(column) && !column.field.declared && own.column.firstPresent() < 0) continue;
      this.observed.add(column);
      column.observe(own);
    }
  }

  has(column: TableColumn): boolean {
    return this.observed.has(column);
  }

  /** The columns observed so far, in order. */
  list(): TableColumn[] {
    return [...this.observed].sort(byRank);
  }
}
