import type { Batch } from '../../batch/batch.js';
import { isNumeric } from '../../batch/column.js';
import type { Settings } from '../../options/settings.js';
import { makeSafe } from '../../text/safe.js';
import { widestLine } from '../../text/width.js';
import { firstOffScale } from '../style/bar.js';
import type { Cells } from './cells.js';
import { fitColumns, type Layout, type Slot } from './fit.js';
import { fitRecords } from './fit-records.js';
import { footerText, needsTotal } from './footer.js';
import { LookAhead, type Outlook } from './look-ahead.js';
import { type ShownRows, type TableColumn, TableColumns } from './table-column.js';

/** Rows with their widths fixed. */
export interface Page {
  layout: Layout;
  rows: ShownRows;
  /** How many rows stand above these since the table, or its numbered page, began. */
  firstOnPage: number;
}

/** The last row of a table, or of one of its numbered pages, has gone by. */
export class TableEnd {
  constructor(readonly footer: string | undefined) {}
}

/** Two edges, and a space inside each. */
const AROUND_FOOTER = 4;

function firstTooWide({ width, bar, roomForText, roomForNumbers }: Slot, cells: Cells): number {
  const forText = roomForText && cells.widest > width;
  const numberWidth = bar?.numberWidth ?? width;
  if (!forText && !(roomForNumbers && cells.widestNumber > numberWidth)) return -1;
  return cells.widths.findIndex((own, row) =>
    isNumeric(cells.column.kind(row)) ? own > numberWidth : forText && own > width,
  );
}

/** Measures the first rows to fix a layout, and moves to a wider one at the first row that outgrows it. */
export class Paginator extends LookAhead<Page | TableEnd> {
  private readonly columns: TableColumns;
  /** The sample is shown once for the survey, and not again unless it had to be stored in a file. */
  private readonly surveyed = new WeakMap<Batch, ShownRows>();
  private readonly pageSize: number;
  private layout: Layout | undefined;
  private slots = new Map<TableColumn, Slot>();
  private live = false;
  private footerWidth = 0;
  /** The footer of a table that was seen whole before it was laid out. */
  private onlyFooter: string | undefined;
  private rowsSurveyed = 0;
  private rowsWritten = 0;
  private rowsOnPage = 0;

  constructor(private readonly settings: Settings) {
    const { config } = settings;
    // The first page's footer cannot give the total until the last row is in.
    super(config.pageSize && needsTotal(config) ? 'all' : config.sample, settings.inMemory);
    this.columns = new TableColumns(settings);
    this.pageSize = config.pageSize ?? Infinity;
  }

  protected survey(batch: Batch): void {
    const rows = this.columns.show(batch, this.settings.tally.skipped + this.rowsSurveyed);
    this.columns.observe(rows);
    this.surveyed.set(batch, rows);
    this.rowsSurveyed += batch.rows;
  }

  protected begin(outlook: Outlook): Page[] {
    const { config, tally } = this.settings;
    if (this.rowsSurveyed === 0 && this.columns.list().length === 0) return [];
    this.live = outlook === 'paused';
    // A function is the user's own code, so it is not called for a mere estimate; its text wraps if it must.
    const lastPage = Math.min(this.rowsSurveyed, this.pageSize);
    const footer =
      typeof config.footer === 'string' && footerText(config, tally, this.rowsSurveyed - lastPage, lastPage);
    if (outlook === 'complete' && lastPage === this.rowsSurveyed) this.onlyFooter = this.footer(0, lastPage);
    const widestFooter = this.onlyFooter ?? (footer ? makeSafe(footer) : undefined);
    this.footerWidth = widestFooter === undefined ? 0 : widestLine(widestFooter) + AROUND_FOOTER;
    this.refit();
    return [];
  }

  protected *write(batch: Batch): Generator<Page | TableEnd> {
    if (!this.layout || (batch.rows === 0 && this.rowsSurveyed > 0)) return;
    const rows = this.surveyed.get(batch) ?? this.columns.show(batch, this.settings.tally.skipped + this.rowsWritten);
    const misfit = this.firstMisfit(rows);
    this.columns.observe(rows);
    if (misfit) yield* this.pages(rows.slice(0, misfit));
    if (misfit !== undefined) {
      this.columns.dropBanner(rows);
      this.refit();
    }
    yield* this.pages(rows.slice(misfit ?? 0));
  }

  protected *finish(): Generator<TableEnd> {
    if (this.layout && (this.rowsOnPage > 0 || this.rowsWritten === 0)) yield this.endPage();
  }

  private *pages(rows: ShownRows): Generator<Page | TableEnd> {
    let from = 0;
    do {
      const count = Math.min(rows.batch.rows - from, this.pageSize - this.rowsOnPage);
      yield { layout: this.layout as Layout, rows: rows.slice(from, from + count), firstOnPage: this.rowsOnPage };
      from += count;
      this.rowsOnPage += count;
      this.rowsWritten += count;
      if (this.rowsOnPage === this.pageSize) yield this.endPage();
    } while (from < rows.batch.rows);
  }

  private endPage(): TableEnd {
    const footer = this.onlyFooter ?? this.footer(this.rowsWritten - this.rowsOnPage, this.rowsOnPage);
    this.rowsOnPage = 0;
    return new TableEnd(footer);
  }

  private footer(before: number, count: number): string | undefined {
    const { config, tally, escapes } = this.settings;
    const text = footerText(config, tally, before, count);
    return text === undefined ? undefined : makeSafe(text, { escapes });
  }

  private refit(): void {
    const { settings } = this;
    const columns = this.columns.list();
    const request = { previous: this.layout, live: this.live, atLeast: this.footerWidth };
    const table =
      settings.config.to === 'records' || this.layout?.records ? undefined : fitColumns(columns, settings, request);
    const asRecords = !table || (settings.config.fit === 'records' && table.hidden.length > 0);
    this.layout = asRecords ? fitRecords(columns, settings, request) : table;
    this.slots = new Map(this.layout.slots.map((slot) => [slot.column, slot]));
  }

  /** The first row with a new column, a wider number, wider text for which there is room, or a bar off its scale. */
  private firstMisfit({ cells, batch }: ShownRows): number | undefined {
    const rows = [...cells].flatMap(([column, own]) => {
      if (!this.columns.has(column)) return column.field.declared ? 0 : own.column.firstPresent();
      const slot = this.slots.get(column);
      const source = slot?.bar && batch.column(column.field);
      return [slot ? firstTooWide(slot, own) : -1, source && slot.bar ? firstOffScale(slot.bar, source) : -1];
    });
    return rows.filter((row) => row >= 0).sort((a, b) => a - b)[0];
  }
}
