import { isObject, wrongOption } from '../../base/checks.js';
import { BOXES, type BorderGlyphs } from '../../layout/borders.js';
import { shrinkWidest } from '../../layout/share.js';
import { COLUMN_CHECKS, CONFIG_CHECKS, checkedConfig } from '../../options/check-config.js';
import type { TableConfig } from '../../options/config.js';
import { resolveSettings } from '../../options/settings.js';
import { isArrowTable } from '../../read/objects/object-reader.js';
import { membersOfRow } from '../../read/objects/object-values.js';
import type { FitSwitches } from '../../table/fit/fit.js';
import type { Theme } from '../../table/style/themes.js';
import type { ColumnConfig } from '../../table/table-options.js';
import { ASSUMED_WIDTH } from '../../table/table-settings.js';
import { makeSafe } from '../../text/safe.js';
import { mergeStyles, type Style, styled } from '../../text/style.js';
import { toStyle } from '../../text/style-words.js';
import type { Row } from '../../value/js-values.js';
import { hostOf, LENIENT, type Rows, tableText } from '../run.js';
import { ArrowDataSource, type DataSource, type ITableDataSource, JSONDataSource } from './data-sources.js';
import { knownOptions, knownStyle, wholeLength } from './lenient.js';

export type BorderChars = BorderGlyphs;
export type TableTheme = Record<'header' | 'cell' | 'alternatingCell' | 'footer', Style>;

export const SINGLE_LINE_BORDER: Readonly<BorderGlyphs> = Object.freeze({ ...BOXES.single });
export const DOUBLE_LINE_BORDER: Readonly<BorderGlyphs> = Object.freeze({ ...BOXES.double });

const DEFAULT_THEME: Theme = { header: { bold: true }, alternatingCell: { color: 'gray' }, footer: { color: 'gray' } };
const SOURCE_METHODS = ['getColumnNames', 'getRowCount', 'getArrayRow', 'getObjectRow'] as const;
/** The options under which the rows that are shown are not simply those at the offset. */
const RESHAPING = ['where', 'sort', 'group', 'agg', 'tail', 'summary', 'pageSize', 'index'] as const;

function mapValues<From, To>(
  object: Readonly<Record<string, From>>,
  change: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
}

function givingKnownStyle<Callback>(callback: Callback): Callback {
  return typeof callback === 'function'
    ? (((value: unknown) => knownStyle(callback(value))) as Callback)
    : (knownStyle(callback) as Callback);
}

function knownColumn(given: unknown): ColumnConfig | undefined {
  const column = knownOptions(given ?? undefined, COLUMN_CHECKS) as ColumnConfig | undefined;
  if (!isObject(column)) return column;
  const { style, headerStyle, cellStyle } = column as ColumnConfig;
  return {
    ...column,
    style: knownStyle(style),
    headerStyle: knownStyle(headerStyle),
    cellStyle: givingKnownStyle(cellStyle),
  };
}

/** Its glyphs may be any text, the empty one too. */
function knownConfig(given: unknown): TableConfig {
  const options = knownOptions(given ?? {}, CONFIG_CHECKS);
  if (!isObject(options)) return checkedConfig(options);
  const { border, theme, columns, rowOffset } = options;
  const config = checkedConfig({
    ...options,
    border: isObject(border) ? undefined : border,
    theme: isObject(theme) ? mapValues(theme, (style) => knownStyle(style ?? undefined)) : theme,
    columns: isObject(columns) ? mapValues(columns, knownColumn) : columns,
    rowStyle: givingKnownStyle(options.rowStyle),
    maxWidth: options.maxWidth === 0 ? 'none' : wholeLength(options.maxWidth),
    rowOffset: typeof rowOffset === 'number' ? Math.max(0, rowOffset) : rowOffset,
  });
  if (isObject(border))
    config.border = mapValues(
      knownOptions(
        border,
        mapValues({ ...BOXES.single }, () => () => {}),
      ),
      (glyph) => makeSafe(`${glyph}`, { escapes: 'keep' }),
    );
  if (typeof config.theme === 'object')
    config.theme = mapValues({ ...DEFAULT_THEME, ...config.theme }, (style, part) =>
      mergeStyles(toStyle(DEFAULT_THEME[part as keyof Theme]), toStyle(style)),
    );
  return config;
}

function withFormatters(
  config: TableConfig,
  change: (formatter: NonNullable<ColumnConfig['formatter']>) => ColumnConfig['formatter'],
): TableConfig {
  const columns = mapValues(config.columns ?? {}, (own) =>
    own?.formatter ? { ...own, formatter: change(own.formatter) } : own,
  );
  return { ...config, columns };
}

const literally = (name: string): string => name.replaceAll('*', '\\*');

/** The keys that only later objects have are no columns. */
function ofObjects(source: JSONDataSource<unknown>, config: TableConfig): TableConfig {
  const names = new Set(source.getColumnNames());
  const others = new Set<string>();
  for (const row of source.rows) for (const [name] of membersOfRow(row)) if (!names.has(name)) others.add(name);
  const exclude =
    others.size > 0 && !config.select ? [...(config.exclude ?? []), ...[...others].map(literally)] : config.exclude;
  return withFormatters({ ...config, exclude }, (formatter) => (value, rowIndex) => formatter(value ?? null, rowIndex));
}

/** A program's own source is asked only for the rows that are shown. */
function ofOwnSource(source: ITableDataSource, config: TableConfig): [Rows<unknown>, TableConfig] {
  const [names, totalRows] = [source.getColumnNames(), source.getRowCount()];
  const isWindow = RESHAPING.every((option) => config[option] === undefined) && typeof config.footer !== 'string';
  const start = isWindow ? Math.min(config.rowOffset ?? 0, totalRows) : 0;
  const end = isWindow ? Math.min(totalRows, start + (config.rowLimit ?? Infinity)) : totalRows;
  const rows = Array.from({ length: end - start }, (_, at) => {
    const cells = source.getArrayRow(start + at);
    return new Map(names.map((name, column) => [name, cells[column]]));
  });
  const indexes = new Map<unknown, number>(rows.map((row, at) => [row, start + at]));
  const onObjects = <Callback>(callback: Callback): Callback =>
    typeof callback === 'function'
      ? (((row: unknown) => callback(source.getObjectRow(indexes.get(row) as number))) as Callback)
      : callback;
  const { footer } = config;
  const info = {
    totalRows,
    displayedRows: end - start,
    startRow: start,
    endRow: end,
    isTruncated: end - start < totalRows,
  };
  const own: TableConfig = {
    ...withFormatters(config, (formatter) => (value, rowIndex) => formatter(value, start + rowIndex)),
    select: config.select ?? (rows.length === 0 ? names.map(literally) : undefined),
    where: onObjects(config.where),
    rowStyle: onObjects(config.rowStyle),
    ...(isWindow && {
      rowOffset: undefined,
      rowLimit: undefined,
      footer: typeof footer === 'function' ? () => footer(info) : undefined,
    }),
  };
  return [rows, own];
}

/** No column is ever hidden. Without a limit of the program's own, each then keeps its width. */
function narrowing({ maxWidth }: TableConfig): FitSwitches['narrow'] {
  return (columns, room) =>
    maxWidth === undefined || room < columns.length
      ? columns.map(({ size }) => (maxWidth === undefined ? size : 1))
      : shrinkWidest(
          columns.map(({ size }) => ({ size, min: 1 })),
          room,
        );
}

/** The interface of terminal-table-printer. */
export class TableFormatter<T = Row> {
  private readonly config: TableConfig;

  constructor(source: DataSource<T>, config?: TableConfig<NoInfer<T>>);
  /** A config that is typed for no rows in particular suits any. */
  constructor(source: DataSource<T> | ITableDataSource, config?: TableConfig);
  constructor(
    private readonly source: DataSource<T> | ITableDataSource,
    config?: TableConfig<T> | TableConfig,
  ) {
    if (!(source as Partial<DataSource>)?.rows && !this.isOwnSource)
      throw wrongOption('source', source, 'a JSONDataSource or an ArrowDataSource, or an ITableDataSource');
    this.config = knownConfig(config);
  }

  /** It has the methods of a source, and they are not just ours. */
  private get isOwnSource(): boolean {
    const source = this.source as Partial<ITableDataSource> | undefined;
    const isOurs = [JSONDataSource, ArrowDataSource].some(({ prototype }) =>
      SOURCE_METHODS.every((name) => source?.[name] === prototype[name]),
    );
    return typeof source?.getArrayRow === 'function' && !isOurs;
  }

  private translated(): [Rows<unknown>, TableConfig] {
    const { source, config } = this;
    if (this.isOwnSource) return ofOwnSource(source as ITableDataSource, config);
    const { rows } = source as DataSource<unknown>;
    return [rows, source instanceof JSONDataSource && !isArrowTable(rows) ? ofObjects(source, config) : config];
  }

  /** The table, with no final newline. */
  render(): string {
    const host = hostOf(LENIENT);
    if (!this.config.select && (this.source as Partial<ITableDataSource>).getColumnNames?.().length === 0) {
      const { theme, depth } = resolveSettings(this.config, host);
      return styled('(No data)', theme.cell, depth);
    }
    const [rows, config] = this.translated();
    const whole: TableConfig = {
      ...config,
      maxWidth: config.maxWidth ?? (host.columns || ASSUMED_WIDTH),
      nullText: config.nullText ?? '',
      ansi: config.ansi ?? true,
      allColumns: { alignment: 'left', ...config.allColumns },
    };
    return tableText(rows, whole, host, config.fit ? {} : { narrow: narrowing(config) }).replace(/\n$/, '');
  }
}
