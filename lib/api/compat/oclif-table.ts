import {
  aFunction,
  aListOf,
  anObjectOf,
  anObjectWith,
  aSwitch,
  aText,
  byKind,
  type Check,
  check,
  isObject,
  oneOfThese,
  withRequired,
} from '../../base/checks.js';
import { BORDER_NAMES, type BorderName } from '../../layout/borders.js';
import { drawNode } from '../../layout/draw.js';
import { type BoxProps, boxNode, leafNode, TEXT_WRAPS } from '../../layout/nodes.js';
import { clamp, type Percentage, resolveLength, sum } from '../../layout/share.js';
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
import { hostOf, LENIENT, tablePieces } from '../run.js';
import { knownColor, knownOptions, knownStyle, wholeLength } from './lenient.js';

export interface ColumnProps<Key> {
  key: Key;
  name?: string;
  /** Its padding included. */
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
  /** No colours and no borders, and colour codes are stripped from cells. */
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

const NARROWEST_COLUMN = 3;

const placing = {
  padding: aSpacing,
  overflow: oneOfThese(TEXT_WRAPS),
  horizontalAlignment: oneOfThese(ALIGNMENTS),
  verticalAlignment: oneOfThese(VERTICAL_ALIGNMENTS),
};
const aKey = check('a key', (value) => typeof value === 'string' || typeof value === 'number');
const COLUMN_CHECKS = { ...placing, key: aKey, name: aText, width: aLength };
const TABLE_CHECKS: Record<keyof AnyOptions, Check> = {
  ...placing,
  data: check('an array', Array.isArray),
  columns: aListOf(
    byKind({
      string: aKey,
      object: anObjectWith(COLUMN_CHECKS),
    }),
  ),
  maxWidth: aWidthLimit,
  width: aLength,
  trimWhitespace: aSwitch,
  filter: aFunction,
  sort: anObjectOf(() => byKind({ string: oneOfThese(['asc', 'desc']), function: aFunction })),
  title: aText,
  titleOptions: aStyleObject,
  headerOptions: anObjectWith<HeaderOptions>({
    ...STYLE_CHECKS,
    formatter: byKind({ string: oneOfThese(HEADER_CASES.map((name) => `${name}Case`)), function: aFunction }),
  }),
  borderStyle: oneOfThese(BORDER_NAMES),
  borderColor: aColor,
  noStyle: aSwitch,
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

function checkedTable(given: unknown, option: string): AnyOptions {
  const options = knownOptions(given, TABLE_CHECKS);
  if (isObject(options)) {
    const { columns, headerOptions, title } = options;
    const columnOf = (column: unknown): unknown =>
      isObject(column) ? { ...knownOptions(column, COLUMN_CHECKS), width: wholeLength(column.width) } : column;
    Object.assign(options, {
      columns: Array.isArray(columns) ? columns.map(columnOf) : columns,
      maxWidth: wholeLength(options.maxWidth),
      width: wholeLength(options.width),
      title: title ? `${title}` : undefined,
      titleOptions: knownStyle(options.titleOptions),
      headerOptions: isObject(headerOptions)
        ? { ...knownStyle(headerOptions), formatter: headerOptions.formatter || undefined }
        : headerOptions,
      borderColor: knownColor(options.borderColor),
    });
  }
  withRequired(['data'], anObjectWith(TABLE_CHECKS))(options, option);
  return options as unknown as AnyOptions;
}

/** The rows with what they inherit, getters included, as their own; and the filter for those. */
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

/** The widest column gives way first: each as far as its header, and then each to three cells. */
function narrowing(isNeverHidden: boolean): FitSwitches['narrow'] {
  return (columns, room) => {
    const widths = columns.map(({ size }) => size);
    for (const leastOf of [(at: number) => columns[at].header, () => NARROWEST_COLUMN]) {
      const order = [...widths.keys()].sort((a, b) => widths[b] + columns[b].padding - widths[a] - columns[a].padding);
      for (const at of order)
        widths[at] = clamp(
          widths[at] - (sum(widths) - room),
          Math.max(1, Math.min(leastOf(at), widths[at])),
          widths[at],
        );
    }
    return sum(widths) <= room || isNeverHidden ? widths : undefined;
  };
}

function host(): Host {
  const usual = hostOf(LENIENT);
  return { ...usual, columns: Number.parseInt(process.env.OCLIF_TABLE_COLUMN_OVERRIDE ?? '', 10) || usual.columns };
}

function columnConfig(column: ColumnProps<string>, options: AnyOptions, whole: number): ColumnConfig {
  const { name, width, padding = options.padding ?? 1, overflow, horizontalAlignment, verticalAlignment } = column;
  const cells = width === undefined ? undefined : Math.max(1, Math.floor(resolveLength(width, whole)) - 2 * padding);
  return { header: name, width: cells, padding, overflow, alignment: horizontalAlignment, verticalAlignment };
}

function translate(options: AnyOptions, available: number | undefined): TableConfig {
  const { formatter, ...headerStyle } = (!options.noStyle && options.headerOptions) || {};
  const columns = options.columns?.map((column) =>
    typeof column === 'object' ? { ...column, key: `${column.key}` } : { key: `${column}` },
  );
  const maxWidth = options.width ?? options.maxWidth ?? available;
  const whole =
    maxWidth === undefined || maxWidth === 'none'
      ? (available ?? ASSUMED_WIDTH)
      : resolveLength(maxWidth, available ?? ASSUMED_WIDTH);
  const sort = Object.entries(options.sort ?? {}).map(([key, order]) => ({ key, order }) as SortKey);
  return {
    select: columns?.map(({ key }) => key.replaceAll('*', '\\*')),
    columns: Object.fromEntries(columns?.map((column) => [column.key, columnConfig(column, options, whole)]) ?? []),
    allColumns: {
      alignment: options.horizontalAlignment ?? 'left',
      verticalAlignment: options.verticalAlignment,
      overflow: options.overflow,
      flexGrow: options.width ? 1 : 0,
    },
    padding: options.padding,
    maxWidth: maxWidth === undefined || maxWidth === 'none' ? 'none' : whole,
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

function* piecesOf(given: AnyOptions, room = Infinity): Generator<string> {
  const options = { ...given, ...withInherited(given) };
  const around = host();
  const config = translate(options, around.columns);
  if (room < (typeof config.maxWidth === 'number' ? config.maxWidth : Infinity)) config.maxWidth = room;
  const wraps = [options, ...Object.values(config.columns ?? {})].some((own) => own?.overflow === 'wrap');
  const own = {
    escapes: options.noStyle ? 'drop' : 'keep',
    narrow: narrowing(wraps),
    trimsStarts: options.trimWhitespace ?? true,
  } as const;
  const hasColumns = options.data.length + (options.columns?.length ?? 0) > 0;
  if (!hasColumns) yield drawTitle({ ...resolveSettings(config, around), ...own });
  for (const piece of tablePieces(options.data, config, around, own)) yield withoutTrailingBlanks(piece);
}

/** The table as a string, as `@oclif/table` makes it. */
export function makeTable<T extends object>(options: TableOptions<T>): string {
  return [...piecesOf(checkedTable(options, ''))].join('');
}

/** Prints the table, and a blank line. It may be longer than a string can be. */
export function printTable<T extends object>(options: TableOptions<T>): void {
  for (const piece of piecesOf(checkedTable(options, ''))) process.stdout.write(piece);
  process.stdout.write('\n');
}

/** Prints tables side by side, going on below when the line is full; or one under another. */
export function printTables<T extends object[]>(
  tables: { [Index in keyof T]: TableOptions<T[Index]> },
  container: ContainerOptions = {},
): void {
  check('a list', Array.isArray)(tables, 'tables');
  const known = knownOptions(container ?? {}, CONTAINER_CHECKS);
  anObjectWith(CONTAINER_CHECKS)(known, 'container');
  const { direction = 'row', ...props } = known as ContainerOptions;
  const columns = host().columns ?? Infinity;
  const margins = (props.marginLeft ?? props.margin ?? 0) + (props.marginRight ?? props.margin ?? 0);
  const boxes = tables.map((table, at) => {
    const lines = linesOf([...piecesOf(checkedTable(table, `tables[${at}]`), columns - margins)].join(''));
    return boxNode(
      { flexShrink: 0 },
      leafNode(() => lines),
    );
  });
  const root = boxNode(
    { ...props, flexDirection: direction, flexWrap: direction === 'row' ? 'wrap' : 'nowrap' },
    ...boxes,
  );
  // The tables have their colours already, which any depth lets through.
  process.stdout.write(`${drawNode(root, columns, { depth: 1 }).join('\n')}\n\n`);
}
