import {
  aFunction,
  aListOf,
  anObjectOf,
  anObjectWith,
  aSwitch,
  aText,
  byKind,
  check,
  oneOfThese,
  withRequired,
} from '../../base/checks.js';
import { BORDER_NAMES, type BorderName } from '../../layout/borders.js';
import { drawNode } from '../../layout/draw.js';
import { type BoxProps, boxNode, leafNode, TEXT_WRAPS } from '../../layout/nodes.js';
import { type Percentage, resolveLength } from '../../layout/share.js';
import { aColor, aLength, aSpacing, aStyleObject, aWidthLimit, STYLE_CHECKS } from '../../options/check-config.js';
import {
  ALIGNMENTS,
  type ColumnConfig,
  HEADER_CASES,
  type HeaderCase,
  type Overflow,
  type TableConfig,
  VERTICAL_ALIGNMENTS,
  type VerticalAlignment,
} from '../../options/config.js';
import { ASSUMED_WIDTH, type Surroundings } from '../../options/settings.js';
import type { SortKey } from '../../shape/sort.js';
import type { Alignment } from '../../text/cut.js';
import { mergeStyles, type Style } from '../../text/style.js';
import { linesOf } from '../../text/wrap.js';
import { LENIENT, surroundingsOf, tablePieces } from '../run.js';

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

const placing = {
  padding: aSpacing,
  overflow: oneOfThese(TEXT_WRAPS),
  horizontalAlignment: oneOfThese(ALIGNMENTS),
  verticalAlignment: oneOfThese(VERTICAL_ALIGNMENTS),
};
const aKey = check('a key', (value) => typeof value === 'string' || typeof value === 'number');
const checkTable = withRequired(
  ['data'],
  anObjectWith<AnyOptions>({
    ...placing,
    data: check('an array', Array.isArray),
    columns: aListOf(
      byKind({
        string: aKey,
        object: anObjectWith<ColumnProps<string>>({ ...placing, key: aKey, name: aText, width: aLength }),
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
  }),
);
const checkContainer = anObjectWith<ContainerOptions>({
  direction: oneOfThese(['row', 'column']),
  alignItems: oneOfThese(['flex-start', 'center', 'flex-end']),
  columnGap: aSpacing,
  rowGap: aSpacing,
  margin: aSpacing,
  marginTop: aSpacing,
  marginRight: aSpacing,
  marginBottom: aSpacing,
  marginLeft: aSpacing,
});

function surroundings(): Surroundings {
  const usual = surroundingsOf(LENIENT);
  return { ...usual, columns: Number.parseInt(process.env.OCLIF_TABLE_COLUMN_OVERRIDE ?? '', 10) || usual.columns };
}

function columnConfig(column: ColumnProps<string>, options: AnyOptions, whole: number): ColumnConfig {
  const { name, width, padding = options.padding ?? 1, overflow, horizontalAlignment, verticalAlignment } = column;
  const cells = width === undefined ? undefined : Math.max(1, Math.floor(resolveLength(width, whole)) - 2 * padding);
  return { header: name, width: cells, padding, overflow, alignment: horizontalAlignment, verticalAlignment };
}

function translate(options: AnyOptions, available: number | undefined): TableConfig {
  const { formatter, ...headerStyle } = options.headerOptions ?? {};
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

function* piecesOf<T extends object>(typed: TableOptions<T>, room = Infinity): Generator<string> {
  const options = typed as unknown as AnyOptions;
  const around = surroundings();
  const config = translate(options, around.columns);
  if (room < (typeof config.maxWidth === 'number' ? config.maxWidth : Infinity)) config.maxWidth = room;
  for (const piece of tablePieces(options.data, config, around, { escapes: options.noStyle ? 'drop' : 'keep' }))
    yield withoutTrailingBlanks(piece);
}

/** The table as a string, as `@oclif/table` makes it. */
export function makeTable<T extends object>(options: TableOptions<T>): string {
  checkTable(options, '');
  return [...piecesOf(options)].join('');
}

/** Prints the table, and a blank line. It may be longer than a string can be. */
export function printTable<T extends object>(options: TableOptions<T>): void {
  checkTable(options, '');
  for (const piece of piecesOf(options)) process.stdout.write(piece);
  process.stdout.write('\n');
}

/** Prints tables side by side, going on below when the line is full; or one under another. */
export function printTables<T extends object[]>(
  tables: { [Index in keyof T]: TableOptions<T[Index]> },
  container: ContainerOptions = {},
): void {
  aListOf(checkTable)(tables, 'tables');
  checkContainer(container, 'container');
  const { direction = 'row', ...props } = container;
  const columns = surroundings().columns ?? Infinity;
  const margins = (props.marginLeft ?? props.margin ?? 0) + (props.marginRight ?? props.margin ?? 0);
  const boxes = tables.map((table) => {
    const lines = linesOf([...piecesOf(table, columns - margins)].join(''));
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
