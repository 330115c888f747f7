// An adapter with the API of the @oclif/table package. It translates that package's options into a `TableConfig`.

import {
  aBoolean,
  aFunction,
  aListOf,
  anObjectOf,
  anObjectWith,
  aString,
  byKind,
  type Check,
  check,
  isObject,
  oneOfThese,
  withRequired,
} from '../../base/checks.js';
import { sum } from '../../base/sum.js';
import { BORDER_NAMES, type BorderName } from '../../layout/borders.js';
import { drawNode } from '../../layout/draw.js';
import { type BoxProps, boxNode, leafNode, TEXT_WRAPS } from '../../layout/nodes.js';
import { clamp, type Percentage, resolveLength } from '../../layout/share.js';
import { aLength, aSpacing, aWidthLimit } from '../../options/check-config.js';
import type { TableConfig } from '../../options/config.js';
import { type Host, resolveSettings } from '../../options/settings.js';
import type { SortKey } from '../../shape/sort/sort.js';
import type { FitSwitches } from '../../table/fit/fit.js';
import { drawTitle } from '../../table/paint/drawing.js';
import { aColor, aStyleObject, STYLE_CHECKS } from '../../table/style/check-style.js';
import {
  ALIGNMENTS,
  type ColumnConfig,
  HEADER_CASES,
  type HeaderCase,
  type Overflow,
  VERTICAL_ALIGNMENTS,
  type VerticalAlignment,
} from '../../table/table-options.js';
import { ASSUMED_WIDTH } from '../../table/table-settings.js';
import type { Alignment } from '../../text/cut.js';
import { mergeStyles, type Style } from '../../text/style.js';
import { linesOf } from '../../text/wrap.js';
import { hostOf, LENIENT_REPORTER, tableChunks } from '../run.js';
import { knownOptions, normalizeColor, normalizeLength, normalizeStyle } from './lenient.js';

export interface ColumnProps<Key> {
  key: Key;
  name?: string;
  /** The column's width, including its padding. */
  width?: number | Percentage;
  padding?: number;
  overflow?: Overflow;
  horizontalAlignment?: Alignment;
  verticalAlignment?: VerticalAlignment;
}

export interface HeaderOptions extends Style {
  formatter?: ((header: string) => string) | `${HeaderCase}Case`;
}

export interface TableOptions<T extends object> {
  data: readonly T[];
  columns?: readonly (NoInfer<keyof T> | ColumnProps<NoInfer<keyof T>>)[];
  padding?: number;
  maxWidth?: number | Percentage | 'none';
  width?: number | Percentage;
  overflow?: Overflow;
  horizontalAlignment?: Alignment;
  verticalAlignment?: VerticalAlignment;
  trimWhitespace?: boolean;
  filter?: (row: T) => boolean;
  sort?: NoInfer<{ [Key in keyof T]?: 'asc' | 'desc' | ((a: T[Key], b: T[Key]) => number) }>;
  title?: string;
  titleOptions?: Style;
  headerOptions?: HeaderOptions;
  /** Default: `all`. */
  borderStyle?: BorderName;
  borderColor?: string;
  /** If true, the table has no colours or borders, and colour codes are stripped from cells. */
  noStyle?: boolean;
}

export interface ContainerOptions
  extends Pick<
    BoxProps,
    'columnGap' | 'rowGap' | 'margin' | 'marginTop' | 'marginRight' | 'marginBottom' | 'marginLeft'
  > {
  /** Default: `row`. */
  direction?: 'row' | 'column';
  alignItems?: 'flex-start' | 'center' | 'flex-end';
}

type AnyOptions = TableOptions<Record<string, unknown>>;

const MIN_COLUMN_CELLS = 3;

/** The checks for options that can be set both on the table and on a single column. */
const CELL_LAYOUT_CHECKS = {
  padding: aSpacing,
  overflow: oneOfThese(TEXT_WRAPS),
  horizontalAlignment: oneOfThese(ALIGNMENTS),
  verticalAlignment: oneOfThese(VERTICAL_ALIGNMENTS),
};
const aKey = check('a key', (value) => typeof value === 'string' || typeof value === 'number');
const COLUMN_CHECKS = { ...CELL_LAYOUT_CHECKS, key: aKey, name: aString, width: aLength };
const TABLE_CHECKS: Record<keyof AnyOptions, Check> = {
  ...CELL_LAYOUT_CHECKS,
  data: check('an array', Array.isArray),
  columns: aListOf(byKind({ string: aKey, object: anObjectWith(COLUMN_CHECKS) })),
  maxWidth: aWidthLimit,
  width: aLength,
  trimWhitespace: aBoolean,
  filter: aFunction,
  sort: anObjectOf(() => byKind({ string: oneOfThese(['asc', 'desc']), function: aFunction })),
  title: aString,
  titleOptions: aStyleObject,
  headerOptions: anObjectWith<HeaderOptions>({
    ...STYLE_CHECKS,
    formatter: byKind({ string: oneOfThese(HEADER_CASES.map((name) => `${name}Case`)), function: aFunction }),
  }),
  borderStyle: oneOfThese(BORDER_NAMES),
  borderColor: aColor,
  noStyle: aBoolean,
};
const CONTAINER_CHECKS: Record<keyof ContainerOptions, Check> = {
  direction: oneOfThese(['row', 'column']),
  alignItems: oneOfThese(['flex-start', 'center', 'flex-end']),
  columnGap: aSpacing,
  rowGap: aSpacing,
  margin: aSpacing,
  marginTop: aSpacing,
  marginRight: aSpacing,
  marginBottom: aSpacing,
  marginLeft: aSpacing,
};

/** Normalises and validates one table's options. `option` is their path in error messages, such as `tables[0]`. */
function checkedTable(given: unknown, option: string): AnyOptions {
  const options = knownOptions(given, TABLE_CHECKS);
  if (isObject(options)) {
    const { columns, headerOptions, title } = options;
    const columnOf = (column: unknown): unknown =>
      isObject(column) ? { ...knownOptions(column, COLUMN_CHECKS), width: normalizeLength(column.width) } : column;
    Object.assign(options, {
      columns: Array.isArray(columns) ? columns.map(columnOf) : columns,
      maxWidth: normalizeLength(options.maxWidth),
      width: normalizeLength(options.width),
      title: title ? `${title}` : undefined,
      titleOptions: normalizeStyle(options.titleOptions),
      headerOptions: isObject(headerOptions)
        ? { ...normalizeStyle(headerOptions), formatter: headerOptions.formatter || undefined }
        : headerOptions,
      borderColor: normalizeColor(options.borderColor),
    });
  }
  withRequired(['data'], anObjectWith(TABLE_CHECKS))(options, option);
  return options as unknown as AnyOptions;
}

/**
 * Copies each row that is a class instance, or otherwise inherits properties, to a plain object. The copy has the row's
 * enumerable properties, inherited or not, and any others (such as getters) that `columns` or `sort` name. Also returns
 * `filter`, wrapped so that it still receives the original rows.
 */
function withInherited({ data, columns = [], sort = {}, filter }: AnyOptions): Pick<AnyOptions, 'data' | 'filter'> {
  const named = [
    ...columns.map((column) => `${typeof column === 'object' ? column.key : column}`),
    ...Object.keys(sort),
  ];
  const originals = new Map<unknown, Record<string, unknown>>();
  const rows = data.map((row) => {
    if (!isObject(row) || [Object.prototype, null].includes(Object.getPrototypeOf(row)) || row instanceof Map)
      return row;
    const keys: string[] = [];
    for (const key in row) keys.push(key);
    const copy = Object.fromEntries([...keys, ...named.filter((key) => key in row)].map((key) => [key, row[key]]));
    originals.set(copy, row);
    return copy;
  });
  return { data: rows, filter: filter && ((row) => filter(originals.get(row) ?? row)) };
}

/**
 * Returns the function that shrinks the columns of a table that is too wide. It takes from the widest column first, in
 * two passes: down to the width of each header, and then down to `MIN_COLUMN_CELLS`. If the table still does not fit,
 * that function returns undefined so that columns are hidden instead, unless `isNeverHidden` is true.
 */
function columnShrinker(isNeverHidden: boolean): FitSwitches['narrow'] {
  return (columns, room) => {
    const widths = columns.map(({ size }) => size);
    for (const minWidthOf of [(at: number) => columns[at].header, () => MIN_COLUMN_CELLS]) {
      const order = [...widths.keys()].sort((a, b) => widths[b] + columns[b].padding - widths[a] - columns[a].padding);
      for (const at of order) {
        const minWidth = Math.max(1, Math.min(minWidthOf(at), widths[at]));
        widths[at] = clamp(widths[at] - (sum(widths) - room), minWidth, widths[at]);
      }
    }
    return sum(widths) <= room || isNeverHidden ? widths : undefined;
  };
}

function oclifHost(): Host {
  const host = hostOf(LENIENT_REPORTER);
  return { ...host, columns: Number.parseInt(process.env.OCLIF_TABLE_COLUMN_OVERRIDE ?? '', 10) || host.columns };
}

/** Translates one column's options. `tableWidth` is the width in cells that a percentage refers to. */
function columnConfig(column: ColumnProps<string>, options: AnyOptions, tableWidth: number): ColumnConfig {
  const { name, width, padding = options.padding ?? 1, overflow, horizontalAlignment, verticalAlignment } = column;
  const cells =
    width === undefined ? undefined : Math.max(1, Math.floor(resolveLength(width, tableWidth)) - 2 * padding);
  return { header: name, width: cells, padding, overflow, alignment: horizontalAlignment, verticalAlignment };
}

/** Translates a table's options. `available` is the terminal's width in cells, or undefined if there is none. */
function toTableConfig(options: AnyOptions, available: number | undefined): TableConfig {
  const { formatter, ...headerStyle } = (!options.noStyle && options.headerOptions) || {};
  const columns = options.columns?.map((column) =>
    typeof column === 'object' ? { ...column, key: `${column.key}` } : { key: `${column}` },
  );
  const maxWidth = options.width ?? options.maxWidth ?? available;
  const isUnlimited = maxWidth === undefined || maxWidth === 'none';
  const fullWidth = available ?? ASSUMED_WIDTH;
  const tableWidth = isUnlimited ? fullWidth : resolveLength(maxWidth, fullWidth);
  const sort = Object.entries(options.sort ?? {}).map(([key, order]) => ({ key, order }) as SortKey);
  return {
    select: columns?.map(({ key }) => key.replaceAll('*', '\\*')),
    columns: Object.fromEntries(
      columns?.map((column) => [column.key, columnConfig(column, options, tableWidth)]) ?? [],
    ),
    allColumns: {
      alignment: options.horizontalAlignment ?? 'left',
      verticalAlignment: options.verticalAlignment,
      overflow: options.overflow,
      flexGrow: options.width ? 1 : 0,
    },
    padding: options.padding,
    maxWidth: isUnlimited ? 'none' : tableWidth,
    fill: options.width !== undefined,
    trim: options.trimWhitespace,
    where: options.filter,
    sort,
    title: options.title,
    headerCase: typeof formatter === 'string' ? (formatter.replace(/Case$/, '') as HeaderCase) : formatter,
    theme: { header: mergeStyles({ bold: true, color: 'blue' }, headerStyle), title: options.titleOptions ?? {} },
    border: options.noStyle ? 'none' : (options.borderStyle ?? 'all'),
    borderColor: { color: options.borderColor },
    color: options.noStyle ? 'never' : 'auto',
    nullText: '',
  };
}

function withoutTrailingBlanks(text: string): string {
  if (!text.includes(' \n')) return text;
  return linesOf(text).reduce((lines, line) => `${lines}${line.trimEnd()}\n`, '');
}

/** Yields the table's text in chunks of whole lines. `room` is a further limit on its width, in cells. */
function* renderChunks(given: AnyOptions, room = Infinity): Generator<string> {
  const options = { ...given, ...withInherited(given) };
  const tableHost = oclifHost();
  const config = toTableConfig(options, tableHost.columns);
  if (room < (typeof config.maxWidth === 'number' ? config.maxWidth : Infinity)) config.maxWidth = room;
  const wraps = [options, ...Object.values(config.columns ?? {})].some((column) => column?.overflow === 'wrap');
  const overrides = {
    escapes: options.noStyle ? 'drop' : 'keep',
    narrow: columnShrinker(wraps),
    trimsStarts: options.trimWhitespace ?? true,
  } as const;
  const hasColumns = options.data.length + (options.columns?.length ?? 0) > 0;
  if (!hasColumns) yield drawTitle({ ...resolveSettings(config, tableHost), ...overrides });
  for (const chunk of tableChunks(options.data, config, tableHost, overrides)) yield withoutTrailingBlanks(chunk);
}

/** Returns the table as a string, like `makeTable` in @oclif/table. */
export function makeTable<T extends object>(options: TableOptions<T>): string {
  return [...renderChunks(checkedTable(options, ''))].join('');
}

/** Prints the table and a blank line. It is written in chunks, so it may exceed the maximum length of a string. */
export function printTable<T extends object>(options: TableOptions<T>): void {
  for (const chunk of renderChunks(checkedTable(options, ''))) process.stdout.write(chunk);
  process.stdout.write('\n');
}

/**
 * Prints tables side by side, wrapping to a new row when the terminal's width is used up. With `direction: 'column'`
 * they are printed one below another.
 */
export function printTables<T extends object[]>(
  tables: { [Index in keyof T]: TableOptions<T[Index]> },
  container: ContainerOptions = {},
): void {
  check('a list', Array.isArray)(tables, 'tables');
  const known = knownOptions(container ?? {}, CONTAINER_CHECKS);
  anObjectWith(CONTAINER_CHECKS)(known, 'container');
  const { direction = 'row', ...props } = known as ContainerOptions;
  const columns = oclifHost().columns ?? Infinity;
  const margins = (props.marginLeft ?? props.margin ?? 0) + (props.marginRight ?? props.margin ?? 0);
  const boxes = tables.map((table, at) => {
    const lines = linesOf([...renderChunks(checkedTable(table, `tables[${at}]`), columns - margins)].join(''));
    const content = leafNode(() => lines);
    return boxNode({ flexShrink: 0 }, content);
  });
  const flexWrap = direction === 'row' ? 'wrap' : 'nowrap';
  const root = boxNode({ ...props, flexDirection: direction, flexWrap }, ...boxes);
  // The tables already contain their colour codes. Depth 0 would strip those, and any other depth keeps them.
  process.stdout.write(`${drawNode(root, columns, { depth: 1 }).join('\n')}\n\n`);
}
