// An adapter with the API of the terminal-table-printer package. Its data sources are in data-sources.ts.
import { isObject, wrongOption } from '../../base/checks.js';
import { BOXES, type BorderGlyphs } from '../../layout/borders.js';
import { shrinkWidest } from '../../layout/share.js';
import { COLUMN_CHECKS, CONFIG_CHECKS, checkedConfig } from '../../options/check-config.js';
import type { TableConfig } from '../../options/config.js';
import { resolveSettings } from '../../options/settings.js';
import { isArrowTable } from '../../read/objects/object-reader.js';
import type { FitSwitches } from '../../table/fit/fit.js';
import type { Theme } from '../../table/style/themes.js';
import type { ColumnConfig } from '../../table/table-options.js';
import { ASSUMED_WIDTH } from '../../table/table-settings.js';
import { makeSafe } from '../../text/safe.js';
import { mergeStyles, type Style, styled } from '../../text/style.js';
import { toStyle } from '../../text/style-words.js';
import type { Row } from '../../value/js-values.js';
import { hostOf, LENIENT_REPORTER, type Rows, tableText } from '../run.js';
import { ArrowDataSource, type DataSource, type ITableDataSource, JSONDataSource } from './data-sources.js';
import { knownOptions, normalizeLength, normalizeStyle } from './lenient.js';

export type BorderChars = BorderGlyphs;
export type TableTheme = Record<'header' | 'cell' | 'alternatingCell' | 'footer', Style>;

export const SINGLE_LINE_BORDER: Readonly<BorderGlyphs> = Object.freeze({ ...BOXES.single });
export const DOUBLE_LINE_BORDER: Readonly<BorderGlyphs> = Object.freeze({ ...BOXES.double });

const DEFAULT_THEME: Theme = { header: { bold: true }, alternatingCell: { color: 'gray' }, footer: { color: 'gray' } };
/** Lists the roles of a border's glyphs, and accepts any value for each. */
const GLYPH_CHECKS = mapValues({ ...BOXES.single }, () => () => {});
const SOURCE_METHODS = ['getColumnNames', 'getRowCount', 'getArrayRow', 'getObjectRow'] as const;
/**
 * If any of these options is set, `rowOffset` and `rowLimit` alone do not determine the output, so every row of a
 * custom source must be fetched.
 */
const RESHAPING_OPTIONS = [
  'explode',
  'where',
  'sort',
  'group',
  'hist',
  'agg',
  'tail',
  'summary',
  'pageSize',
  'index',
] as const;

function mapValues<From, To>(
  object: Readonly<Record<string, From>>,
  change: (value: From, key: string) => To,
): Record<string, To> {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
}

/** Applies `normalizeStyle` to a style, or wraps a style callback so that it is applied to each result. */
function normalizeStyleOrCallback<Callback>(callback: Callback): Callback {
  return typeof callback === 'function'
    ? (((value: unknown) => normalizeStyle(callback(value))) as Callback)
    : (normalizeStyle(callback) as Callback);
}

function normalizeColumn(given: unknown): ColumnConfig | undefined {
  const column = knownOptions(given ?? undefined, COLUMN_CHECKS) as ColumnConfig | undefined;
  if (!isObject(column)) return column;
  const { style, headerStyle, cellStyle } = column as ColumnConfig;
  return {
    ...column,
    style: normalizeStyle(style),
    headerStyle: normalizeStyle(headerStyle),
    cellStyle: normalizeStyleOrCallback(cellStyle),
  };
}

/**
 * Normalises and validates a config. Custom border glyphs skip the usual check, because this API accepts any string as
 * a glyph, even an empty one.
 */
function normalizeConfig(given: unknown): TableConfig {
  const options = knownOptions(given ?? {}, CONFIG_CHECKS);
  if (!isObject(options)) return checkedConfig(options);
  const { border, theme, columns, rowOffset } = options;
  const config = checkedConfig({
    ...options,
    border: isObject(border) ? undefined : border,
    theme: isObject(theme) ? mapValues(theme, (style) => normalizeStyle(style ?? undefined)) : theme,
    columns: isObject(columns) ? mapValues(columns, normalizeColumn) : columns,
    rowStyle: normalizeStyleOrCallback(options.rowStyle),
    maxWidth: options.maxWidth === 0 ? 'none' : normalizeLength(options.maxWidth),
    rowOffset: typeof rowOffset === 'number' ? Math.max(0, rowOffset) : rowOffset,
  });
  if (isObject(border))
    config.border = mapValues(knownOptions(border, GLYPH_CHECKS), (glyph) => makeSafe(`${glyph}`, { escapes: 'keep' }));
  if (typeof config.theme === 'object')
    config.theme = mapValues({ ...DEFAULT_THEME, ...config.theme }, (style, part) =>
      mergeStyles(toStyle(DEFAULT_THEME[part as keyof Theme]), toStyle(style)),
    );
  return config;
}

/** Returns a copy of `config` in which each column's formatter is replaced by `change(formatter)`. */
function withFormatters(
  config: TableConfig,
  change: (formatter: NonNullable<ColumnConfig['formatter']>) => ColumnConfig['formatter'],
): TableConfig {
  const columns = mapValues(config.columns ?? {}, (column) =>
    column?.formatter ? { ...column, formatter: change(column.formatter) } : column,
  );
  return { ...config, columns };
}

/** Escapes `*` in a column name, so that `select` and `exclude` do not treat it as a wildcard. */
const escapeWildcards = (name: string): string => name.replaceAll('*', '\\*');

/** Adapts `config` to a `JSONDataSource`, whose formatters receive null for a missing value. */
function configForJsonSource(config: TableConfig): TableConfig {
  return withFormatters(config, (formatter) => (value, rowIndex) => formatter(value ?? null, rowIndex));
}

/**
 * Fetches the rows of a source that the caller implemented, and adapts `config` to them. Where possible only the rows
 * within `rowOffset` and `rowLimit` are fetched. Callbacks still see the source's own row indexes, row objects and
 * total count.
 */
function readCustomSource(source: ITableDataSource, config: TableConfig): [Rows<unknown>, TableConfig] {
  const [names, totalRows] = [source.getColumnNames(), source.getRowCount()];
  const isPlainSlice =
    RESHAPING_OPTIONS.every((option) => config[option] === undefined) && typeof config.footer !== 'string';
  const start = isPlainSlice ? Math.min(config.rowOffset ?? 0, totalRows) : 0;
  const end = isPlainSlice ? Math.min(totalRows, start + (config.rowLimit ?? Infinity)) : totalRows;
  const rows = Array.from({ length: end - start }, (_, at) => {
    const cells = source.getArrayRow(start + at);
    return new Map(names.map((name, column) => [name, cells[column]]));
  });
  const indexes = new Map<unknown, number>(rows.map((row, at) => [row, start + at]));
  const withSourceRows = <Callback>(callback: Callback): Callback =>
    typeof callback === 'function' && config.explode === undefined
      ? (((row: unknown) => callback(source.getObjectRow(indexes.get(row) as number))) as Callback)
      : callback;
  const { footer } = config;
  const displayedRows = end - start;
  const info = { totalRows, displayedRows, startRow: start, endRow: end, isTruncated: displayedRows < totalRows };
  const adapted: TableConfig = {
    ...withFormatters(config, (formatter) => (value, rowIndex) => formatter(value, start + rowIndex)),
    select: config.select ?? (rows.length === 0 ? names.map(escapeWildcards) : undefined),
    where: withSourceRows(config.where),
    rowStyle: withSourceRows(config.rowStyle),
    ...(isPlainSlice && {
      rowOffset: undefined,
      rowLimit: undefined,
      footer: typeof footer === 'function' ? () => footer(info) : undefined,
    }),
  };
  return [rows, adapted];
}

/**
 * Returns the function that sizes the columns of a table that is too wide, so that none is ever hidden. If the caller
 * set `maxWidth`, the widest columns shrink first, to as little as one cell. Otherwise every column keeps its width and
 * the table overflows.
 */
function columnShrinker({ maxWidth }: TableConfig): FitSwitches['narrow'] {
  return (columns, room) => {
    if (maxWidth === undefined) return columns.map(({ size }) => size);
    const claims = columns.map(({ size }) => ({ size, min: 1 }));
    return room < columns.length ? columns.map(() => 1) : shrinkWidest(claims, room);
  };
}

/** Renders a data source as a table, like the class of the same name in terminal-table-printer. */
export class TableFormatter<T = Row> {
  private readonly config: TableConfig;

  constructor(source: DataSource<T>, config?: TableConfig<NoInfer<T>>);
  /** This overload accepts a config with the default row type, whatever the row type of the source. */
  constructor(source: DataSource<T> | ITableDataSource, config?: TableConfig);
  constructor(
    private readonly source: DataSource<T> | ITableDataSource,
    config?: TableConfig<T> | TableConfig,
  ) {
    if (!(source as Partial<DataSource>)?.rows && !this.isCustomSource)
      throw wrongOption('source', source, 'a JSONDataSource or an ArrowDataSource, or an ITableDataSource');
    this.config = normalizeConfig(config);
  }

  /**
   * True if the caller implemented the source's methods: it has `getArrayRow`, and is not a `JSONDataSource` or
   * `ArrowDataSource` with all its built-in methods. A subclass that overrides one counts as custom.
   */
  private get isCustomSource(): boolean {
    const source = this.source as Partial<ITableDataSource> | undefined;
    const isBuiltIn = [JSONDataSource, ArrowDataSource].some(({ prototype }) =>
      SOURCE_METHODS.every((name) => source?.[name] === prototype[name]),
    );
    return typeof source?.getArrayRow === 'function' && !isBuiltIn;
  }

  private rowsAndConfig(): [Rows<unknown>, TableConfig] {
    const { source, config } = this;
    if (this.isCustomSource) return readCustomSource(source as ITableDataSource, config);
    const { rows } = source as DataSource<unknown>;
    const isJson = source instanceof JSONDataSource && !isArrowTable(rows);
    return [rows, isJson ? configForJsonSource(config) : config];
  }

  /** Returns the table, with no final newline. */
  render(): string {
    const host = hostOf(LENIENT_REPORTER);
    if (!this.config.select && (this.source as Partial<ITableDataSource>).getColumnNames?.().length === 0) {
      const { theme, depth } = resolveSettings(this.config, host);
      return styled('(No data)', theme.cell, depth);
    }
    const [rows, config] = this.rowsAndConfig();
    const withDefaults: TableConfig = {
      ...config,
      maxWidth: config.maxWidth ?? (host.columns || ASSUMED_WIDTH),
      nullText: config.nullText ?? '',
      ansi: config.ansi ?? true,
      allColumns: { alignment: 'left', ...config.allColumns },
    };
    return tableText(rows, withDefaults, host, config.fit ? {} : { narrow: columnShrinker(config) }).replace(/\n$/, '');
  }
}
