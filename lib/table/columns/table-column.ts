import { calling } from '../../base/failure.js';
import { lazyModule } from '../../base/lazy.js';
import { Batch, byRank } from '../../batch/batch.js';
import { Column, type Field } from '../../batch/column.js';
import type { Kernel } from '../../kernel/kernel.js';
import { makeSafe } from '../../text/safe.js';
import { mergeStyles, type Style } from '../../text/style.js';
import { toStyle } from '../../text/style-words.js';
import { widestLine } from '../../text/width.js';
import { MemberColumns } from '../fit/members.js';
import { type BarScale, widenScale } from '../style/bar.js';
import { parseStyleRules, type StyleRule } from '../style/style-rules.js';
import type { ColumnConfig, Padding, TableOptions } from '../table-options.js';
import type { LineSwitches, SettingsPart, TableRun } from '../table-settings.js';
import { cellFormat } from './cell-format.js';
import { type Cells, sliceRows } from './cells.js';
import { ownConfig } from './column-options.js';
import { type Presentation, present } from './present.js';

function side(name: 'left' | 'right', ...paddings: (Padding | undefined)[]): number {
  return (
    paddings
      .map((padding) => (typeof padding === 'object' ? padding[name] : padding))
      .find((size) => size !== undefined) ?? 1
  );
}

const changeCase = lazyModule<typeof import('change-case')>('change-case');

function withoutUndefined<T extends object>(object: T): T {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)) as T;
}

function labelOf(name: string, { header }: ColumnConfig, { headerCase }: TableOptions): string {
  if (header !== undefined || !headerCase) return header ?? name;
  if (typeof headerCase === 'string') return changeCase()[`${headerCase}Case`](name) || name;
  return calling(
    () => `the header formatter, at column "${name}",`,
    () => `${headerCase(name)}`,
  );
}

export type ColumnSettings = SettingsPart<
  'escapes' | 'theme',
  'columns' | 'allColumns' | 'padding' | 'nullText' | 'headerCase' | 'summary'
> &
  Pick<LineSwitches, 'oneLineRows'>;

/** One field of a table: how it is to be shown, and how wide its cells have been so far. */
export class TableColumn {
  readonly config: ColumnConfig;
  /** Its name for the reader, and the same made safe. */
  readonly label: string;
  readonly header: string;
  readonly headerStyle: Style;
  /** In the order in which they apply: conditional ones last. */
  readonly styleRules: StyleRule[];
  /** The range of its numbers, kept only where it has bars. */
  readonly scale: BarScale | undefined;
  readonly headerWidth: number;
  readonly padLeft: number;
  readonly padRight: number;
  readonly presentation: Presentation;
  widest = 0;
  widestNumber = 0;
  hasText = false;

  constructor(
    readonly field: Field,
    { config, escapes, theme, oneLineRows }: ColumnSettings,
  ) {
    const own = ownConfig(config, field.name) ?? {};
    const shared = config.allColumns ?? {};
    // A column's own width replaces all the shared bounds, which could otherwise overrule it.
    const sizes = (own.width ?? own.minWidth ?? own.maxWidth) === undefined ? shared : own;
    this.config = {
      ...shared,
      ...withoutUndefined(own),
      width: sizes.width,
      minWidth: sizes.minWidth,
      maxWidth: sizes.maxWidth,
    };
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
    private readonly kernel: Kernel,
  ) {}

  slice(from: number, to = this.batch.rows): ShownRows {
    if (from === 0 && to === this.batch.rows) return this;
    const cells = new Map([...this.cells].map(([column, all]) => [column, sliceRows(all, from, to, this.kernel)]));
    return new ShownRows(this.batch.slice(from, to), cells, this.firstIndex + from, this.kernel);
  }
}

/** The columns of one table. */
export class TableColumns {
  private readonly byField = new Map<Field, TableColumn>();
  private readonly observed = new Set<TableColumn>();
  private readonly formatters: TableColumn[] = [];
  private readonly flattened = new Map<Field, MemberColumns>();

  constructor(
    private readonly settings: ColumnSettings,
    private readonly run: Pick<TableRun, 'kernel' | 'findings'>,
  ) {}

  /** The batch, with a column for each member of those that are flattened. */
  withMembers(given: Batch): Batch {
    const members = [...this.flattened].flatMap(([field, columns]) => {
      const parent = given.column(field);
      return parent ? columns.of(parent) : [];
    });
    return members.length > 0 ? new Batch(given.rows, [...given.columns, ...members]) : given;
  }

  /** The columns so far whose formatter is to be asked about every row, even of a batch that lacks them. */
  get formatted(): TableColumn[] {
    return this.formatters.filter((column) => this.observed.has(column));
  }

  private withFormatted(batch: Batch): Batch {
    const lacking = this.formatted.filter(({ field }) => !batch.column(field));
    if (lacking.length === 0) return batch;
    return new Batch(
      batch.rows,
      [...batch.columns, ...lacking.map(({ field }) => Column.missing(field, batch.rows))].sort(byRank),
    );
  }

  /** Shows all the columns of a batch, or only those of some fields. */
  show(given: Batch, firstIndex: number, only?: readonly Field[]): ShownRows {
    const batch = this.withFormatted(this.withMembers(given));
    const cells = new Map<TableColumn, Cells>();
    for (const source of only?.flatMap((field) => batch.column(field) ?? []) ?? batch.columns) {
      const { field } = source;
      if (field.hidden) continue;
      const column = this.byField.get(field) ?? new TableColumn(field, this.settings);
      if (column.config.formatter && !this.byField.has(field)) this.formatters.push(column);
      this.byField.set(field, column);
      cells.set(column, present(source, column.presentation, firstIndex, this.run.kernel));
    }
    return new ShownRows(batch, cells, firstIndex, this.run.kernel);
  }

  /** Takes the rows' widths into account. A column counts from its first cell, or from when it is declared. */
  observe({ cells, batch }: ShownRows): void {
    for (const [column, own] of cells) {
      if (!this.observed.has(column) && !column.field.declared && own.column.firstPresent() < 0) continue;
      this.observed.add(column);
      column.observe(own);
      if (column.scale) widenScale(column.scale, batch.column(column.field) as Column);
    }
  }

  /** Forgets a banner's columns, unless these rows have them, and tells whether there were any. */
  dropBanner({ cells }: ShownRows): boolean {
    const { size } = this.observed;
    for (const column of this.observed)
      if (this.run.findings.bannerFields.has(column.field) && !cells.has(column)) this.observed.delete(column);
    return this.observed.size < size;
  }

  has(column: TableColumn): boolean {
    return this.observed.has(column);
  }

  /** The columns observed so far, in order. */
  list(): TableColumn[] {
    return [...this.observed].filter(({ field }) => !field.parent).sort(byRank);
  }

  /** From now on a column of objects, or even of arrays, is shown as its members too. */
  flatten(field: Field, opensArrays = false): void {
    const taken = new Set(this.list().map((column) => column.field.name));
    this.flattened.set(field, new MemberColumns(field, taken, opensArrays));
  }

  fold(field: Field): void {
    this.flattened.delete(field);
    for (const column of this.observed) if (column.field.parent === field) this.observed.delete(column);
  }

  /** The columns, with the members of those that are flattened in their place. */
  flatList(): TableColumn[] {
    return [...this.observed].filter(({ field }) => !this.flattened.has(field)).sort(byRank);
  }
}
