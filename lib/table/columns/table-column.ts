// The columns of a table, which last across batches and record the widths seen so far.
// column-options.ts looks up a column's options. For each batch, present.ts turns the column's values into `Cells`
// (cells.ts), using the format from cell-format.ts.
import { callUserCode } from '../../base/failure.js';
import { lazyModule } from '../../base/lazy.js';
import { Batch, byRank } from '../../batch/batch.js';
import { Column, type Field } from '../../batch/column.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Role } from '../../shape/log/known-fields.js';
import { makeSafe } from '../../text/safe.js';
import { mergeStyles, type Style } from '../../text/style.js';
import { toStyle } from '../../text/style-words.js';
import { widestLine } from '../../text/width.js';
import { MemberColumns } from '../fit/members.js';
import { DAY, LogDisplay, type LogSettings, presentsLogs } from '../log/log-display.js';
import { type BarScale, widenScale } from '../style/bar.js';
import { parseStyleRules, type StyleRule } from '../style/style-rules.js';
import { fitsSummary, type SummarySettings, shortenedSummary } from '../summary/summary-display.js';
import type { ColumnConfig, Padding, TableOptions } from '../table-options.js';
import type { LineSwitches, SettingsPart, TableRun, TableSettings } from '../table-settings.js';
import { cellFormat } from './cell-format.js';
import { type Cells, sliceRows } from './cells.js';
import { ownConfig } from './column-options.js';
import { type Presentation, present } from './present.js';

/** Returns the padding on one side, from the first of `paddings` that sets it. The default is 1. */
function paddingOn(name: 'left' | 'right', ...paddings: (Padding | undefined)[]): number {
  const sizes = paddings.map((padding) => (typeof padding === 'object' ? padding[name] : padding));
  return sizes.find((size) => size !== undefined) ?? 1;
}

const changeCase = lazyModule<typeof import('change-case')>('change-case');

function withoutUndefined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}

function labelOf(name: string, { header }: ColumnConfig, { headerCase }: TableOptions): string {
  if (header !== undefined || !headerCase) return header ?? name;
  if (typeof headerCase === 'string') return changeCase()[`${headerCase}Case`](name) || name;
  return callUserCode(
    () => `the header formatter, at column "${name}",`,
    () => `${headerCase(name)}`,
  );
}

export type ColumnSettings = SettingsPart<
  'escapes' | 'theme',
  'columns' | 'allColumns' | 'padding' | 'nullText' | 'headerCase' | 'summary' | 'schema' | 'hist'
> &
  Partial<Pick<TableSettings, 'host'>> &
  Pick<LineSwitches, 'oneLineRows'>;

/** One column of a table: its display options, and the widths of its cells so far. */
export class TableColumn {
  readonly config: ColumnConfig;
  /** The column's display name, after the `header` and `headerCase` options. */
  readonly label: string;
  /** The same text as `label`, made safe for a terminal. */
  readonly header: string;
  readonly headerStyle: Style;
  /** The style rules in the order in which they are applied, with conditional rules last. */
  readonly styleRules: StyleRule[];
  /** The range of the column's values so far. Undefined unless the column has bars. */
  readonly scale: BarScale | undefined;
  readonly headerWidth: number;
  readonly padLeft: number;
  readonly padRight: number;
  readonly presentation: Presentation;
  /** True for the paths of `--schema`. They are for copying, so they are given room first, and wrapped rather than cut. */
  readonly hasPaths: boolean;
  /** Set if the column shows a log's time, level or message. */
  role: Role | undefined;
  /** The type to show under the header, made safe for a terminal. Set only under `--peek`. */
  typeLabel: string | undefined;
  widest = 0;
  widestNumber = 0;
  hasText = false;

  constructor(
    readonly field: Field,
    { config, host, escapes, theme, oneLineRows }: ColumnSettings,
  ) {
    const own = ownConfig(config, field.name) ?? {};
    const shared = config.allColumns ?? {};
    // If the column sets any width option, ignore all those of `allColumns`, which could otherwise override it.
    const { width, minWidth, maxWidth } = (own.width ?? own.minWidth ?? own.maxWidth) === undefined ? shared : own;
    // The first column of a histogram holds the bins, even if it is named `count` too.
    const isBinCount = config.hist !== undefined && field.name === 'count' && field.rank > 0;
    this.hasPaths = config.schema === true && field.name === 'column';
    const defaults: ColumnConfig =
      isBinCount && host?.isTerminal ? { bar: true } : this.hasPaths ? { overflow: 'wrap' } : {};
    this.config = { ...defaults, ...shared, ...withoutUndefined(own), width, minWidth, maxWidth };
    const { overflow, bar } = this.config;
    this.presentation = {
      escapes,
      newlines: overflow === 'wrap' && !oneLineRows,
      nullText: config.nullText ?? 'null',
      format: cellFormat(this.config),
      hasBars: bar,
    };
    this.label = labelOf(field.name, this.config, config);
    this.header = makeSafe(this.label, this.presentation);
    this.headerStyle = mergeStyles(toStyle(shared.headerStyle), toStyle(own.headerStyle));
    const rules = [...parseStyleRules(shared.style), ...parseStyleRules(own.style)];
    if (config.summary && field.name === 'histogram') rules.unshift({ style: theme.bar ?? {} });
    this.styleRules = rules.sort((a, b) => Number(!!a.condition) - Number(!!b.condition));
    this.scale = bar ? { min: 0, max: 0 } : undefined;
    this.headerWidth = widestLine(this.header);
    this.padLeft = paddingOn('left', own.padding, config.allColumns?.padding, config.padding);
    this.padRight = paddingOn('right', own.padding, config.allColumns?.padding, config.padding);
  }

  get isNumeric(): boolean {
    return this.widestNumber > 0 && !this.hasText;
  }

  observe(cells: Cells): void {
    // Leave room for the levels that matter most before the first of them comes.
    this.widest = Math.max(this.widest, cells.widest, this.role === 'level' ? 'error'.length : 0);
    if (this.typeLabel) this.widest = Math.max(this.widest, widestLine(this.typeLabel));
    this.widestNumber = Math.max(this.widestNumber, cells.widestNumber);
    this.hasText ||= cells.hasText;
  }
}

/** A batch together with the display text of its columns. */
export class ShownRows {
  constructor(
    readonly batch: Batch,
    readonly cells: ReadonlyMap<TableColumn, Cells>,
    /** The index of the batch's first row in the whole table. */
    readonly firstIndex: number,
    private readonly kernel: Kernel,
  ) {}

  slice(from: number, to = this.batch.rows): ShownRows {
    if (from === 0 && to === this.batch.rows) return this;
    const cells = new Map([...this.cells].map(([column, all]) => [column, sliceRows(all, from, to, this.kernel)]));
    return new ShownRows(this.batch.slice(from, to), cells, this.firstIndex + from, this.kernel);
  }
}

/** Replaces the cells of a summary by shorter ones if it is too wide. A column that the user has formatted is kept. */
function shortenSummary(cells: Map<TableColumn, Cells>, limit: number): void {
  const [first] = cells.keys();
  const byName = new Map([...cells].map(([{ field }, own]) => [field.name, own]));
  const short = first && shortenedSummary(byName, limit, first.padLeft + first.padRight + 1);
  for (const column of cells.keys()) {
    const own = short.get(column.field.name);
    if (own && !column.presentation.format) cells.set(column, own);
  }
}

/** The set of columns in one table, which grows as batches bring new fields. */
export class TableColumns {
  private readonly byField = new Map<Field, TableColumn>();
  private readonly observed = new Set<TableColumn>();
  private readonly formatters: TableColumn[] = [];
  private readonly flattened = new Map<Field, MemberColumns>();

  /** Undefined if a log is to be shown like any other table. */
  readonly log: LogDisplay | undefined;

  constructor(
    private readonly settings: ColumnSettings & LogSettings & SummarySettings,
    private readonly run: Pick<TableRun, 'kernel' | 'findings' | 'overview'>,
  ) {
    this.log = presentsLogs(settings) ? new LogDisplay(settings, run.kernel) : undefined;
  }

  /** Returns the batch with the member columns of each flattened column added, and those of a log's roles. */
  withMembers(whole: Batch): Batch {
    const given = this.log?.withoutRepeats(this.log.withRoles(whole)) ?? whole;
    const members = [...this.flattened].flatMap(([field, columns]) => {
      const parent = given.column(field);
      return parent ? columns.of(parent) : [];
    });
    return members.length > 0 ? new Batch(given.rows, [...given.columns, ...members]) : given;
  }

  /** The observed columns that have a formatter. It is called for every row, even in a batch that lacks the column. */
  get formatted(): TableColumn[] {
    return this.formatters.filter((column) => this.observed.has(column));
  }

  private withFormatted(batch: Batch): Batch {
    const lacking = this.formatted.filter(({ field }) => !batch.column(field));
    if (lacking.length === 0) return batch;
    const blanks = lacking.map(({ field }) => Column.missing(field, batch.rows));
    return new Batch(batch.rows, [...batch.columns, ...blanks].sort(byRank));
  }

  /**
   * Formats and measures the columns of a batch, or just the fields in `only`. `firstIndex` is the index of its first
   * row in the whole table.
   */
  show(given: Batch, firstIndex: number, only?: readonly Field[]): ShownRows {
    const { log } = this;
    if (!only) log?.recognise(given);
    const batch = this.withFormatted(this.withMembers(given));
    const displayed = log?.isLog ? log.display(given, batch) : undefined;
    let days: Column | undefined;
    const cells = new Map<TableColumn, Cells>();
    for (const source of only?.flatMap((field) => batch.column(field) ?? []) ?? batch.columns) {
      const { field } = source;
      if (field.hidden || log?.isRepeated(field)) continue;
      const column = this.byField.get(field) ?? new TableColumn(field, this.settings);
      if (column.config.formatter && !this.byField.has(field)) this.formatters.push(column);
      this.byField.set(field, column);
      column.role = log?.roleOf(field);
      const type = this.run.overview?.types.get(field);
      column.typeLabel = type && makeSafe(type);
      const restyled = column.presentation.format ? undefined : displayed?.column(field);
      if (restyled && column.role === 'time') days = displayed?.column(DAY);
      cells.set(column, present(restyled ?? source, column.presentation, firstIndex, this.run.kernel));
    }
    if (fitsSummary(this.settings)) shortenSummary(cells, this.settings.limit);
    return new ShownRows(
      days ? new Batch(batch.rows, [...batch.columns, days]) : batch,
      cells,
      firstIndex,
      this.run.kernel,
    );
  }

  /**
   * Updates each column's widths and bar scale from these rows. A column joins the table at its first cell that is
   * present, or at once if it was declared, as by a CSV header.
   */
  observe({ cells, batch }: ShownRows): void {
    for (const [column, own] of cells) {
      if (!this.observed.has(column) && !column.field.declared && own.column.firstPresent() < 0) continue;
      this.observed.add(column);
      column.observe(own);
      if (column.scale) widenScale(column.scale, batch.column(column.field) as Column);
    }
  }

  /**
   * Removes the columns that came from a banner (text printed before the real records), unless these rows have them
   * too. Returns true if it removed any.
   */
  dropBanner({ cells }: ShownRows): boolean {
    const { size } = this.observed;
    for (const column of this.observed)
      if (this.run.findings.bannerFields.has(column.field) && !cells.has(column)) this.observed.delete(column);
    return this.observed.size < size;
  }

  has(column: TableColumn): boolean {
    return this.observed.has(column);
  }

  /** Returns the columns observed so far in display order, without the member columns of flattened ones. */
  list(): TableColumn[] {
    return this.inDisplayOrder([...this.observed].filter(({ field }) => !field.parent));
  }

  private inDisplayOrder(columns: TableColumn[]): TableColumn[] {
    const { log } = this;
    columns.sort(byRank);
    return log?.isLog ? columns.sort((a, b) => log.placeOf(a.field) - log.placeOf(b.field)) : columns;
  }

  /** Returns some of the columns as the input has them: in its order, and without those added for a log's roles. */
  asInInput(columns: readonly TableColumn[]): TableColumn[] {
    const { log } = this;
    return log?.isLog ? columns.filter(({ field }) => !log.isAdded(field)).sort(byRank) : [...columns];
  }

  /** From now on, adds a column for each member of this column's objects, or of its arrays too if `opensArrays`. */
  flatten(field: Field, opensArrays = false): void {
    const taken = new Set(this.list().map((column) => column.field.name));
    this.flattened.set(field, new MemberColumns(field, taken, opensArrays));
  }

  /** Takes a column out of the table, until rows that have it are observed again. */
  remove(field: Field): void {
    for (const column of this.observed) if (column.field === field) this.observed.delete(column);
  }

  /** Undoes `flatten`. */
  unflatten(field: Field): void {
    this.flattened.delete(field);
    for (const column of this.observed) if (column.field.parent === field) this.observed.delete(column);
  }

  /** Returns the columns in display order, with each flattened column replaced by its members. */
  flatList(): TableColumn[] {
    return this.inDisplayOrder([...this.observed].filter(({ field }) => !this.flattened.has(field)));
  }
}
