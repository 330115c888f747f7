import type { Batch } from '../batch/batch.js';
import { isNumeric } from '../batch/column.js';
import type { Cells } from './cells.js';
import { fitColumns, type Layout, type Slot } from './fit.js';
import { LookAhead, type Outlook } from './look-ahead.js';
import type { Settings } from './settings.js';
import { type ShownRows, type TableColumn, TableColumns } from './table-column.js';

/** Rows with their widths fixed. */
export interface Page {
  layout: Layout;
  rows: ShownRows;
}

function firstTooWide({ width, roomForText, roomForNumbers }: Slot, cells: Cells): number {
  const forText = roomForText && cells.widest > width;
  if (!forText && !(roomForNumbers && cells.widestNumber > width)) return -1;
  return cells.widths.findIndex((own, row) => own > width && (forText || isNumeric(cells.column.kind(row))));
}

/** Measures the first rows to fix a layout, and moves to a wider one at the first row that outgrows it. */
export class Paginator extends LookAhead<Page> {
  private readonly columns: TableColumns;
  /** The sample is shown once for the survey, and not again unless it had to be stored in a file. */
  private readonly surveyed = new WeakMap<Batch, ShownRows>();
  private layout: Layout | undefined;
  private slots = new Map<TableColumn, Slot>();
  private live = false;
  private rowsSurveyed = 0;
  private rowsWritten = 0;

  constructor(private readonly settings: Settings) {
    super(settings.config.sample);
    this.columns = new TableColumns(settings);
  }

  protected survey(batch: Batch): void {
    const rows = this.columns.show(batch, this.rowsSurveyed);
    this.columns.observe(rows);
    this.surveyed.set(batch, rows);
    this.rowsSurveyed += batch.rows;
  }

  protected begin(outlook: Outlook): Page[] {
    this.live = outlook === 'paused';
    if (this.rowsSurveyed > 0 || this.columns.list().length > 0) this.refit();
    return [];
  }

  protected *write(batch: Batch): Generator<Page> {
    if (!this.layout) return;
    let rows = this.surveyed.get(batch) ?? this.columns.show(batch, this.rowsWritten);
    this.rowsWritten += batch.rows;
    const misfit = this.firstMisfit(rows);
    this.columns.observe(rows);
    if (misfit !== undefined) {
      if (misfit > 0) yield { layout: this.layout, rows: rows.slice(0, misfit) };
      rows = rows.slice(misfit);
      this.refit();
    }
    yield { layout: this.layout, rows };
  }

  protected finish(): Page[] {
    return [];
  }

  private refit(): void {
    this.layout = fitColumns(this.columns.list(), this.settings, { previous: this.layout, live: this.live });
    this.slots = new Map(this.layout.slots.map((slot) => [slot.column, slot]));
  }

  /** The first row with a new column, a wider number, or wider text for which there is room. */
  private firstMisfit({ cells }: ShownRows): number | undefined {
    let first: number | undefined;
    for (const [column, own] of cells) {
      const slot = this.slots.get(column);
      let row = slot ? firstTooWide(slot, own) : -1;
      if (!this.columns.has(column)) row = column.field.declared ? 0 : own.column.firstPresent();
      if (row >= 0) first = Math.min(row, first ?? row);
    }
    return first;
  }
}
