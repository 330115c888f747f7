import { type Batch, byRank } from '../batch/batch.js';
import { Column, type Field } from '../batch/column.js';
import type { RowStore } from '../batch/row-store.js';
import { type ColumnSettings, TableColumn } from '../table/columns/table-column.js';
import { LookAhead, type LookAheadSettings, type StopReason } from '../table/paginate/look-ahead.js';
import type { SettingsPart, TableRun } from '../table/table-settings.js';

export type FixedColumnSettings = SettingsPart<'host', 'hideHeader' | 'ansi'> & ColumnSettings & LookAheadSettings;

/**
 * The base class for formats whose header is written only once: CSV, TSV, Markdown and Arrow. The columns are fixed
 * from a sample of the first rows. A column that first appears later is left out, with a warning.
 */
export abstract class FixedColumns<Own> extends LookAhead<Buffer> {
  protected columns: TableColumn[] = [];
  protected rowsWritten = 0;
  /** True if the format writes nothing when there are no columns. */
  protected readonly needsColumns: boolean = true;
  private readonly seen = new Map<Field, TableColumn>();

  constructor(
    protected readonly settings: FixedColumnSettings & Own,
    protected readonly run: Pick<TableRun, 'counts' | 'findings' | 'kernel'>,
  ) {
    super(run.kernel, settings.config.sample, settings.inMemory);
  }

  protected abstract header(stopReason: StopReason): string | Buffer;
  protected abstract rows(batch: Batch): Buffer;

  /** Registers and returns the visible columns that appear for the first time in this batch. */
  private registerNewColumns(batch: Batch): TableColumn[] {
    const newColumns = batch.columns.filter(
      (column) =>
        !column.field.hidden && !this.seen.has(column.field) && (column.field.declared || column.firstPresent() >= 0),
    );
    return newColumns.map(({ field }) => {
      const column = new TableColumn(field, this.settings);
      this.seen.set(field, column);
      return column;
    });
  }

  /**
   * Returns the column's cells in this batch, or undefined if it has none. A column with a formatter gets missing cells
   * instead, because the formatter must be called for every row.
   */
  protected sourceOf({ field, config }: TableColumn, batch: Batch): Column | undefined {
    return batch.column(field) ?? (config.formatter && Column.missing(field, batch.rows));
  }

  protected survey(batch: Batch): void {
    for (const column of this.registerNewColumns(batch)) this.columns.push(column);
  }

  protected *begin(stopReason: StopReason, _sample: RowStore): Generator<Buffer> {
    this.columns.sort(byRank);
    if (this.columns.length > 0 || !this.needsColumns) yield Buffer.from(this.header(stopReason));
  }

  /** Says when a late column first appeared, for the warning. `row` counts from 1. */
  protected lateness(_row: number): string {
    return 'after the header was written';
  }

  protected *write(batch: Batch): Generator<Buffer> {
    for (const { field } of this.registerNewColumns(batch)) {
      const row = this.firstIndex + Math.max(0, batch.column(field)?.firstPresent() ?? 0) + 1;
      this.settings.host.reporter.warn(
        `column "${field.name}" first appeared ${this.lateness(row)}, and is left out; use --sample all`,
      );
    }
    if (this.columns.length > 0 || !this.needsColumns) yield this.rows(batch);
    this.rowsWritten += batch.rows;
  }

  protected finish(): Iterable<Buffer> {
    return [];
  }

  /** The index, from 0 and counting skipped rows, of the next row to be written. */
  protected get firstIndex(): number {
    return this.run.counts.skipped + this.rowsWritten;
  }
}
