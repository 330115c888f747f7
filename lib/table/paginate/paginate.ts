// The first stage of drawing a table: turns batches into pages, each with a layout that fits its rows.
// look-ahead.ts holds back the sample of rows that is measured first, and footer.ts builds the footer's text.
import { type Batch, WAKE_UP } from '../../batch/batch.js';
import { isNumeric } from '../../batch/column.js';
import type { RowStore } from '../../batch/row-store.js';
import { PEEK_ROWS } from '../../shape/describe/peek.js';
import { makeSafe } from '../../text/safe.js';
import { widestLine } from '../../text/width.js';
import type { Cells } from '../columns/cells.js';
import { type ShownRows, type TableColumn, TableColumns } from '../columns/table-column.js';
import { AutoFit, type AutoFitSettings, type AutoRequest } from '../fit/auto-fit.js';
import { fitColumns, type Layout, type Slot } from '../fit/fit.js';
import { fitRecords } from '../fit/fit-records.js';
import { firstOffScale } from '../style/bar.js';
import type { SettingsPart, TableRun } from '../table-settings.js';
import { type FooterSettings, footerText, needsTotal } from './footer.js';
import { LookAhead, type LookAheadSettings, type StopReason } from './look-ahead.js';

/** A run of rows and the layout to draw them in. One numbered page (`pageSize`) may consist of several of these. */
export interface Page {
  layout: Layout;
  rows: ShownRows;
  /** The number of rows before these in the table, or in the current numbered page. */
  firstOnPage: number;
}

/** Follows the last row of a table, or of one of its numbered pages. */
export class TableEnd {
  constructor(readonly footer: string | undefined) {}
}

/** Comes between the first and the last rows of `--peek`, if any were left out. */
export class RowGap {
  constructor(readonly rows: number) {}
}

type Output = Page | TableEnd | RowGap;

/** The cells that a footer needs besides its text: two borders, and a space inside each. */
const FOOTER_CHROME_WIDTH = 4;
/**
 * Under `--fit auto`, a live stream is "settling" for this many rows after each header. While it settles, longer text
 * does not start a new table. Nor do most new columns, if a new column has caused a refit before.
 */
const SETTLING_ROWS = 20;

/** Returns the first row whose cell is too wide for a slot that could grow, or -1. Text counts only if `countsText`. */
function firstTooWide({ width, bar, roomForText, roomForNumbers }: Slot, cells: Cells, countsText: boolean): number {
  const forText = countsText && roomForText && cells.widest > width;
  const numberWidth = bar?.numberWidth ?? width;
  if (!forText && !(roomForNumbers && cells.widestNumber > numberWidth)) return -1;
  return cells.widths.findIndex((own, row) =>
    isNumeric(cells.column.kind(row)) ? own > numberWidth : forText && own > width,
  );
}

/** Returns the lowest row number, ignoring -1 and undefined. Returns undefined if none is left. */
function earliest(rows: readonly (number | undefined)[]): number | undefined {
  return rows.filter((row): row is number => row !== undefined && row >= 0).sort((a, b) => a - b)[0];
}

function firstRowOf(column: TableColumn, { batch }: ShownRows): number | undefined {
  return column.field.declared ? 0 : batch.column(column.field)?.firstPresent();
}

/** True for an error or message column, which is not deferred even while a stream is settling. */
function isUrgent({ field }: TableColumn): boolean {
  return /^(?:err|error|exception|msg|message)(?:$|\.)/i.test(field.name);
}

type PaginatorSettings = SettingsPart<never, 'fit' | 'to'> & AutoFitSettings & FooterSettings & LookAheadSettings;

/** Measures the first rows to choose a layout, and switches to a new layout at the first row that does not fit it. */
export class Paginator extends LookAhead<Output> {
  private readonly columns: TableColumns;
  /** The formatted rows of each sampled batch, reused by `write`. Batches read back from a file are formatted again. */
  private surveyed = new WeakMap<Batch, ShownRows>();
  private readonly auto: AutoFit | undefined;
  /** The number of rows written since the latest header. */
  private rowsUnderHeader = 0;
  /** True if a new column has already caused a refit under `--fit auto`. */
  private hasReopened = false;
  /**
   * Columns that appeared while the stream was settling, and were hidden without a refit. They are reconsidered later.
   */
  private readonly deferred = new Set<TableColumn>();
  private readonly pageSize: number;
  private layout: Layout | undefined;
  private slots = new Map<TableColumn, Slot>();
  private live = false;
  private footerWidth = 0;
  /** The final footer, computed in advance if the sample was the whole input and fits on one page. */
  private onlyFooter: string | undefined;
  private rowsSurveyed = 0;
  /**
   * True if a column with a formatter first appeared partway through the sample, so earlier rows must be measured
   * again.
   */
  private isSurveyPartial = false;
  private rowsWritten = 0;
  private rowsOnPage = 0;

  constructor(
    private readonly settings: PaginatorSettings,
    private readonly run: TableRun,
  ) {
    const { config } = settings;
    // If page footers show the total, hold all the rows: even the first footer needs the final count.
    super(
      run.kernel,
      config.peek || (config.pageSize && needsTotal(config)) ? 'all' : config.sample,
      settings.inMemory,
    );
    this.columns = new TableColumns(settings, run);
    this.auto = config.fit === 'auto' && config.to !== 'records' ? new AutoFit(settings, this.columns) : undefined;
    this.pageSize = config.pageSize ?? Infinity;
  }

  override get keepsNothing(): boolean {
    return super.keepsNothing && !this.auto;
  }

  protected survey(batch: Batch): void {
    const rows = this.columns.show(batch, this.run.counts.skipped + this.rowsSurveyed);
    const formatted = this.columns.formatted.length;
    this.columns.observe(rows);
    this.isSurveyPartial ||= this.rowsSurveyed > 0 && this.columns.formatted.length > formatted;
    this.auto?.observe(rows);
    this.surveyed.set(batch, rows);
    this.rowsSurveyed += batch.rows;
  }

  protected begin(stopReason: StopReason, sample: RowStore): Page[] {
    const { config } = this.settings;
    if (this.rowsSurveyed === 0 && this.columns.list().length === 0) return [];
    this.live = stopReason === 'paused';
    if (this.isSurveyPartial) for (const rows of this.resurvey(sample)) this.columns.observe(rows);
    // Estimate the footer's width from the last page. A footer function is user code, so it is not called just for an
    // estimate. Its text wraps if the table turns out too narrow.
    const lastPage = Math.min(this.rowsSurveyed, this.pageSize);
    const footer =
      typeof config.footer === 'string' && footerText(config, this.run, this.rowsSurveyed - lastPage, lastPage);
    if (stopReason === 'complete' && lastPage === this.rowsSurveyed) this.onlyFooter = this.footer(0, lastPage);
    const widestFooter = this.onlyFooter ?? (footer ? makeSafe(footer) : undefined);
    this.footerWidth = widestFooter === undefined ? 0 : widestLine(widestFooter) + FOOTER_CHROME_WIDTH;
    const isLoneRow = this.auto && stopReason === 'complete' && this.rowsSurveyed === 1 && !config.peek;
    const isRecord = isLoneRow && !this.auto.fitsAsItIs(this.settings.limit) && this.hasRoomForRecord();
    if (isRecord) this.showAsRecord(sample);
    else this.refit(() => this.resurvey(sample), stopReason === 'complete');
    return [];
  }

  private *resurvey(sample: RowStore): Generator<ShownRows> {
    let index = this.run.counts.skipped;
    this.surveyed = new WeakMap();
    for (const batch of sample.batches()) {
      const rows = this.columns.show(batch, index);
      this.surveyed.set(batch, rows);
      index += batch.rows;
      yield rows;
    }
  }

  private hasRoomForRecord(): boolean {
    return fitRecords(this.columns.list(), this.settings, {}).records !== undefined;
  }

  /** Lays out a single row that is too wide for a table as a record, with its nested values indented. */
  private showAsRecord(sample: RowStore): void {
    const columns = this.columns.list();
    const indents = this.settings.config.select ? 'all' : 'some';
    for (const column of columns) {
      Object.assign(column.presentation, { indents, newlines: true });
      column.widest = 0;
    }
    for (const rows of this.resurvey(sample)) this.columns.observe(rows);
    this.use(fitRecords(columns, this.settings, { minTableWidth: this.footerWidth }));
  }

  protected *write(batch: Batch): Generator<Output> {
    if (this.layout && batch === WAKE_UP && this.rowsOnPage > 0)
      return yield* this.pages(this.columns.show(batch, this.rowsWritten));
    if (!this.layout || (batch.rows === 0 && this.rowsSurveyed > 0)) return;
    const rows = this.surveyed.get(batch) ?? this.columns.show(batch, this.run.counts.skipped + this.rowsWritten);
    if (this.auto && !this.layout.records && this.rowsWritten >= this.rowsSurveyed)
      return yield* this.writeFitting(batch, rows, this.auto);
    const misfit = this.auto && !this.layout.records ? undefined : this.firstMisfit(rows);
    this.columns.observe(rows);
    if (misfit) yield* this.pages(rows.slice(0, misfit));
    if (misfit !== undefined) {
      this.columns.dropBanner(rows);
      this.refit();
    }
    yield* this.pages(rows.slice(misfit ?? 0));
  }

  /**
   * Writes rows that come after the sample under `--fit auto`. A new table is started only if a cell has outgrown its
   * column or the columns shown would change. Otherwise only the note about hidden columns is updated.
   */
  private *writeFitting(batch: Batch, shown: ShownRows, auto: AutoFit): Generator<Output> {
    const isSettling = this.live && this.rowsUnderHeader < SETTLING_ROWS;
    const tooWide = this.firstTooWide(shown, !isSettling);
    const changedRow = auto.firstChangedRow(shown);
    const newColumns = [...shown.cells.keys()].filter(
      (column) => !this.columns.has(column) || (!isSettling && this.deferred.has(column)),
    );
    const misfit = earliest([tooWide, changedRow, ...newColumns.map((column) => firstRowOf(column, shown))]);
    this.columns.observe(shown);
    auto.observe(shown);
    if (misfit === undefined) {
      if (auto.watchHidden()) this.use(auto.withHiddenColumns(this.layout as Layout, this.settings.limit));
      return yield* this.pages(shown);
    }
    if (misfit > 0) yield* this.pages(shown.slice(0, misfit));

    const before = this.layout as Layout;
    const wasBanner = this.columns.dropBanner(shown);
    const isForced = tooWide !== undefined || changedRow !== undefined || wasBanner;
    let rows = shown;
    if (!isForced && isSettling && this.hasReopened && before.marker && !newColumns.some(isUrgent)) {
      for (const column of newColumns) this.deferred.add(column);
      this.use(auto.withHiddenColumns(before, this.settings.limit));
    } else {
      this.deferred.clear();
      this.hasReopened ||= newColumns.length > 0 && !wasBanner;
      this.refit(() => {
        rows = this.columns.show(batch, shown.firstIndex);
        return [rows];
      });
      const { slots, marker } = this.layout as Layout;
      const showsSame =
        slots.length === before.slots.length && slots.every(({ column }, at) => column === before.slots[at].column);
      if (tooWide === undefined && showsSame && (before.marker || !marker))
        this.use(auto.withHiddenColumns(before, this.settings.limit));
      else this.rowsUnderHeader = 0;
    }
    yield* this.pages(rows.slice(misfit));
  }

  protected *finish(): Generator<TableEnd> {
    if (this.layout && (this.rowsOnPage > 0 || this.rowsWritten === 0)) yield this.endPage();
  }

  private *pages(rows: ShownRows): Generator<Output> {
    const omitted = this.run.overview?.omitted ?? 0;
    // `Peek` starts a new batch after the gap.
    if (omitted > 0 && this.rowsWritten === PEEK_ROWS && rows.batch.rows > 0) yield new RowGap(omitted);
    let from = 0;
    do {
      const count = Math.min(rows.batch.rows - from, this.pageSize - this.rowsOnPage);
      yield { layout: this.layout as Layout, rows: rows.slice(from, from + count), firstOnPage: this.rowsOnPage };
      from += count;
      this.rowsOnPage += count;
      this.rowsWritten += count;
      this.rowsUnderHeader += count;
      if (this.rowsOnPage === this.pageSize) yield this.endPage();
    } while (from < rows.batch.rows);
  }

  private endPage(): TableEnd {
    const footer = this.onlyFooter ?? this.footer(this.rowsWritten - this.rowsOnPage, this.rowsOnPage);
    this.rowsOnPage = 0;
    return new TableEnd(footer);
  }

  private footer(before: number, count: number): string | undefined {
    const { config, escapes } = this.settings;
    const text = footerText(config, this.run, before, count);
    return text === undefined ? undefined : makeSafe(text, { escapes });
  }

  private refit(reshow: AutoRequest['reshow'] = () => [], isComplete = false): void {
    const { settings } = this;
    const columns = this.columns.list();
    const request = { previous: this.layout, live: this.live, minTableWidth: this.footerWidth };
    if (this.auto && !this.layout?.records) {
      const keepsMarker = this.live && this.hasReopened;
      this.use(this.auto.fit({ ...request, limit: settings.limit, isComplete, keepsMarker, reshow }));
      return;
    }
    const table =
      settings.config.to === 'records' || this.layout?.records ? undefined : fitColumns(columns, settings, request);
    const asRecords = !table || (settings.config.fit === 'records' && table.hidden.length > 0);
    this.use(asRecords ? fitRecords(columns, settings, request) : table);
  }

  private use(layout: Layout): void {
    this.layout = layout;
    this.slots = new Map(layout.slots.map((slot) => [slot.column, slot]));
  }

  /**
   * Returns the first row that needs a new layout, or undefined. Such a row has a new column, a wider number, wider
   * text for which there is room, or a value beyond its bar's scale.
   */
  private firstMisfit(rows: ShownRows): number | undefined {
    const newColumns = [...rows.cells.keys()].filter((column) => !this.columns.has(column));
    return earliest([this.firstTooWide(rows, true), ...newColumns.map((column) => firstRowOf(column, rows))]);
  }

  private firstTooWide({ cells, batch }: ShownRows, countsText: boolean): number | undefined {
    const rows: number[] = [];
    for (const [column, own] of cells) {
      const slot = this.slots.get(column);
      if (!slot) continue;
      const tooWide = firstTooWide(slot, own, countsText);
      if (tooWide >= 0) rows.push(tooWide);
      const source = slot.bar && batch.column(column.field);
      if (source && slot.bar) rows.push(firstOffScale(slot.bar, source));
    }
    return earliest(rows);
  }
}
