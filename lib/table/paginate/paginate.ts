import type { Batch } from '../../batch/batch.js';
import { isNumeric } from '../../batch/column.js';
import type { RowStore } from '../../batch/row-store.js';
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
/** Under `--fit auto`, a stream's header stands for this many rows before mere text, or a second new column, opens another. */
const SETTLING_ROWS = 20;

function firstTooWide({ width, bar, roomForText, roomForNumbers }: Slot, cells: Cells, countsText: boolean): number {
  const forText = countsText && roomForText && cells.widest > width;
  const numberWidth = bar?.numberWidth ?? width;
  if (!forText && !(roomForNumbers && cells.widestNumber > numberWidth)) return -1;
  return cells.widths.findIndex((own, row) =>
    isNumeric(cells.column.kind(row)) ? own > numberWidth : forText && own > width,
  );
}

function earliest(rows: readonly (number | undefined)[]): number | undefined {
  return rows.filter((row): row is number => row !== undefined && row >= 0).sort((a, b) => a - b)[0];
}

function firstRowOf(column: TableColumn, { batch }: ShownRows): number | undefined {
  return column.field.declared ? 0 : batch.column(column.field)?.firstPresent();
}

/** A column that is not to be kept waiting, even on a stream that is settling. */
function isUrgent({ field }: TableColumn): boolean {
  return /^(?:err|error|exception|msg|message)(?:$|\.)/i.test(field.name);
}

type PaginatorSettings = SettingsPart<never, 'fit' | 'to'> & AutoFitSettings & FooterSettings & LookAheadSettings;

/** Measures the first rows to fix a layout, and moves to a wider one at the first row that outgrows it. */
export class Paginator extends LookAhead<Page | TableEnd> {
  private readonly columns: TableColumns;
  /** The sample is shown once for the survey, and not again unless it had to be stored in a file. */
  private surveyed = new WeakMap<Batch, ShownRows>();
  private readonly auto: AutoFit | undefined;
  /** How many rows stand under the latest header, and whether there has been one before it. */
  private rowsUnderHeader = 0;
  private hasReopened = false;
  /** Columns that came while a stream was settling, and have been hidden unseen. */
  private readonly deferred = new Set<TableColumn>();
  private readonly pageSize: number;
  private layout: Layout | undefined;
  private slots = new Map<TableColumn, Slot>();
  private live = false;
  private footerWidth = 0;
  /** The footer of a table that was seen whole before it was laid out. */
  private onlyFooter: string | undefined;
  private rowsSurveyed = 0;
  /** A column with a formatter came after some rows had been shown without it. */
  private isSurveyPartial = false;
  private rowsWritten = 0;
  private rowsOnPage = 0;

  constructor(
    private readonly settings: PaginatorSettings,
    private readonly run: TableRun,
  ) {
    const { config } = settings;
    // The first page's footer cannot give the total until the last row is in.
    super(config.pageSize && needsTotal(config) ? 'all' : config.sample, settings.inMemory);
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

  protected begin(outlook: StopReason, sample: RowStore): Page[] {
    const { config } = this.settings;
    if (this.rowsSurveyed === 0 && this.columns.list().length === 0) return [];
    this.live = outlook === 'paused';
    if (this.isSurveyPartial) for (const rows of this.resurvey(sample)) this.columns.observe(rows);
    // A function is the user's own code, so it is not called for a mere estimate; its text wraps if it must.
    const lastPage = Math.min(this.rowsSurveyed, this.pageSize);
    const footer =
      typeof config.footer === 'string' && footerText(config, this.run.counts, this.rowsSurveyed - lastPage, lastPage);
    if (outlook === 'complete' && lastPage === this.rowsSurveyed) this.onlyFooter = this.footer(0, lastPage);
    const widestFooter = this.onlyFooter ?? (footer ? makeSafe(footer) : undefined);
    this.footerWidth = widestFooter === undefined ? 0 : widestLine(widestFooter) + AROUND_FOOTER;
    const isLoneRow = this.auto && outlook === 'complete' && this.rowsSurveyed === 1;
    const isRecord = isLoneRow && !this.auto.fitsAsItIs(this.settings.limit) && this.hasRoomForRecord();
    if (isRecord) this.showAsRecord(sample);
    else this.refit(() => this.resurvey(sample), outlook === 'complete');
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

  private showAsRecord(sample: RowStore): void {
    const columns = this.columns.list();
    const indents = this.settings.config.select ? 'all' : 'some';
    for (const column of columns) {
      Object.assign(column.presentation, { indents, newlines: true });
      column.widest = 0;
    }
    for (const rows of this.resurvey(sample)) this.columns.observe(rows);
    this.use(fitRecords(columns, this.settings, { atLeast: this.footerWidth }));
  }

  protected *write(batch: Batch): Generator<Page | TableEnd> {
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

  /** The rows past the sample under `--fit auto`, which opens a new table only where that shows something more. */
  private *writeFitting(batch: Batch, shown: ShownRows, auto: AutoFit): Generator<Page | TableEnd> {
    const isSettling = this.live && this.rowsUnderHeader < SETTLING_ROWS;
    const tooWide = this.firstTooWide(shown, !isSettling);
    const news = auto.firstNews(shown);
    const newcomers = [...shown.cells.keys()].filter(
      (column) => !this.columns.has(column) || (!isSettling && this.deferred.has(column)),
    );
    const misfit = earliest([tooWide, news, ...newcomers.map((column) => firstRowOf(column, shown))]);
    this.columns.observe(shown);
    auto.observe(shown);
    if (misfit === undefined) {
      if (auto.watchHidden()) this.use(auto.hiding(this.layout as Layout, this.settings.limit));
      return yield* this.pages(shown);
    }
    if (misfit > 0) yield* this.pages(shown.slice(0, misfit));

    const before = this.layout as Layout;
    const wasBanner = this.columns.dropBanner(shown);
    const isForced = tooWide !== undefined || news !== undefined || wasBanner;
    let rows = shown;
    if (!isForced && isSettling && this.hasReopened && before.marker && !newcomers.some(isUrgent)) {
      for (const column of newcomers) this.deferred.add(column);
      this.use(auto.hiding(before, this.settings.limit));
    } else {
      this.deferred.clear();
      this.hasReopened ||= newcomers.length > 0 && !wasBanner;
      this.refit(() => {
        rows = this.columns.show(batch, shown.firstIndex);
        return [rows];
      });
      const { slots, marker } = this.layout as Layout;
      const showsSame =
        slots.length === before.slots.length && slots.every(({ column }, at) => column === before.slots[at].column);
      if (tooWide === undefined && showsSame && (before.marker || !marker))
        this.use(auto.hiding(before, this.settings.limit));
      else this.rowsUnderHeader = 0;
    }
    yield* this.pages(rows.slice(misfit));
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
    const text = footerText(config, this.run.counts, before, count);
    return text === undefined ? undefined : makeSafe(text, { escapes });
  }

  private refit(reshow: AutoRequest['reshow'] = () => [], isComplete = false): void {
    const { settings } = this;
    const columns = this.columns.list();
    const request = { previous: this.layout, live: this.live, atLeast: this.footerWidth };
    if (this.auto && !this.layout?.records) {
      this.use(
        this.auto.fit({
          ...request,
          limit: settings.limit,
          isComplete,
          keepsMarker: this.live && this.hasReopened,
          reshow,
        }),
      );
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

  /** The first row with a new column, a wider number, wider text for which there is room, or a bar off its scale. */
  private firstMisfit(rows: ShownRows): number | undefined {
    const newcomers = [...rows.cells.keys()].filter((column) => !this.columns.has(column));
    return earliest([this.firstTooWide(rows, true), ...newcomers.map((column) => firstRowOf(column, rows))]);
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
