// Run-time validation of a `TableConfig`, with one check for each option.
import {
  aBoolean,
  aFunction,
  aListOf,
  aNonNegativeNumber,
  anObjectOf,
  anObjectWith,
  aString,
  aWholeNumber,
  byKind,
  type Check,
  check,
  isIntegerAtLeast,
  isPercentage,
  oneOfThese,
  parsedBy,
} from '../base/checks.js';
import { BORDER_NAMES, BOXES } from '../layout/borders.js';
import { TEXT_WRAPS } from '../layout/nodes.js';
import { checkedDelimiter, ERROR_MODES } from '../read/contract.js';
import { INPUT_FORMATS } from '../read/formats.js';
import { parsePattern } from '../read/log/pattern.js';
import { encodingNamed } from '../read/source/encoding.js';
import { parseAdditions } from '../shape/add.js';
import { parseAggregates } from '../shape/aggregate/aggregates.js';
import { parseHist } from '../shape/hist/hist-option.js';
import { parseBound, parseLevel } from '../shape/log/bounds.js';
import type { RolePaths } from '../shape/log/roles.js';
import { sortKeys } from '../shape/shape-options.js';
import { parseSortKey, type SortKey } from '../shape/sort/sort.js';
import { parseExpression } from '../shape/where/expression-syntax.js';
import { aStyle, aStyleObject } from '../table/style/check-style.js';
import { parseStyleRules } from '../table/style/style-rules.js';
import { THEME_NAMES, type Theme } from '../table/style/themes.js';
import {
  ALIGNMENTS,
  COLOR_CHOICES,
  type ColumnConfig,
  FITS,
  HEADER_CASES,
  TILES,
  VERTICAL_ALIGNMENTS,
} from '../table/table-options.js';
import { makeSafe } from '../text/safe.js';
import { displayWidth } from '../text/width.js';
import { compileFormat } from '../value/formats.js';
import { TYPES } from '../value/meaning/meaning.js';
import { OUTPUT_FORMATS } from '../write/formats.js';
import type { TableConfig } from './config.js';

/** The largest accepted width, in terminal cells. A larger one must be a mistake, and would only exhaust memory. */
export const MAX_WIDTH_CELLS = 100_000;

export const aGlyph = check(
  'one character, one cell wide',
  (value) => typeof value === 'string' && makeSafe(value) === value && displayWidth(value) === 1,
);
export const aSpacing = aWholeNumber(0, MAX_WIDTH_CELLS);

const isLength = (value: unknown): boolean =>
  (isIntegerAtLeast(value, 0) || isPercentage(value)) && Number.parseFloat(`${value}`) <= MAX_WIDTH_CELLS;
export const aLength = check('a number of cells, or a percentage such as "30%"', isLength);
export const aWidthLimit = check(
  'a number of cells, a percentage such as "50%", or "none"',
  (value) => value === 'none' || value === Infinity || isLength(value),
);

const aRule = byKind({ object: aStyleObject, string: parsedBy(parseStyleRules) });
const ruleChecks = { object: aRule, string: aRule, list: aListOf(aRule) };
const aPadding = byKind({ number: aSpacing, object: anObjectWith({ left: aSpacing, right: aSpacing }) });
const someGlyphs = anObjectWith(Object.fromEntries(Object.keys(BOXES.single).map((role) => [role, aGlyph])));
const aDate = check('a valid Date, or text', (value) => value instanceof Date && !Number.isNaN(value.getTime()));
const aBound = byKind({ string: parsedBy(parseBound), object: aDate });
const aSortKey = anObjectWith<SortKey>({
  key: aString,
  order: byKind({ string: oneOfThese(['asc', 'desc']), function: aFunction }),
});

export const COLUMN_CHECKS: Record<keyof ColumnConfig, Check> = {
  header: aString,
  alignment: oneOfThese(ALIGNMENTS),
  verticalAlignment: oneOfThese(VERTICAL_ALIGNMENTS),
  overflow: oneOfThese(TEXT_WRAPS),
  padding: aPadding,
  width: aLength,
  minWidth: aLength,
  maxWidth: aLength,
  flexGrow: aNonNegativeNumber,
  type: oneOfThese(TYPES),
  format: parsedBy(compileFormat),
  formatter: aFunction,
  style: byKind(ruleChecks),
  cellStyle: aFunction,
  headerStyle: aStyle,
  bar: aBoolean,
};
const aColumn = anObjectWith<ColumnConfig>(COLUMN_CHECKS);

const aTheme = anObjectWith<Theme>({
  header: aStyle,
  cell: aStyle,
  alternatingCell: aStyle,
  footer: aStyle,
  title: aStyle,
  border: aStyle,
  null: aStyle,
  number: aStyle,
  boolean: aStyle,
  bar: aStyle,
});

export const CONFIG_CHECKS: Record<keyof TableConfig, Check> = {
  from: oneOfThese(INPUT_FORMATS),
  path: aString,
  unwrap: aBoolean,
  pattern: parsedBy(parsePattern),
  delimiter: parsedBy(checkedDelimiter),
  inputHeader: aBoolean,
  skip: aWholeNumber(0),
  encoding: parsedBy(encodingNamed),
  onError: oneOfThese(ERROR_MODES),
  maxRecordSize: aWholeNumber(1),
  maxColumns: aWholeNumber(1),

  role: anObjectWith<RolePaths>({ time: aString, level: aString, msg: aString }),
  level: parsedBy(parseLevel),
  since: aBound,
  until: aBound,
  grep: byKind({ string: aString, list: aListOf(aString) }),

  merge: aBoolean,
  follow: aBoolean,

  explode: byKind({ string: aString, list: aListOf(aString) }),
  flatten: aBoolean,
  add: byKind({ string: parsedBy(parseAdditions), list: aListOf(parsedBy(parseAdditions)) }),
  select: aListOf(aString),
  exclude: aListOf(aString),
  where: byKind({ string: parsedBy(parseExpression), function: aFunction }),
  group: byKind({ string: aString, list: aListOf(aString) }),
  hist: byKind({ string: parsedBy(parseHist) }),
  agg: byKind({ string: parsedBy(parseAggregates), list: aListOf(parsedBy(parseAggregates)) }),
  sort: byKind({
    string: parsedBy(sortKeys),
    list: aListOf(byKind({ string: parsedBy(parseSortKey), object: aSortKey })),
  }),
  memory: aWholeNumber(1),
  rowOffset: aWholeNumber(0),
  rowLimit: check('a whole number from 0', (value) => value === Infinity || isIntegerAtLeast(value, 0)),
  tail: aWholeNumber(0),
  pageSize: aWholeNumber(1),
  page: aWholeNumber(1),
  index: aBoolean,
  summary: aBoolean,
  schema: aBoolean,
  peek: aBoolean,

  maxWidth: aWidthLimit,
  fill: aBoolean,
  fit: oneOfThese(FITS),
  sample: check('a whole number from 1, or "all"', (value) => value === 'all' || isIntegerAtLeast(value, 1)),
  columns: anObjectOf(() => aColumn),
  allColumns: aColumn,
  padding: aPadding,
  truncationChar: aString,
  trim: aBoolean,
  title: aString,
  hideHeader: aBoolean,
  footer: byKind({ string: aString, function: aFunction }),
  tile: oneOfThese(TILES),
  gap: aSpacing,

  border: byKind({ string: oneOfThese(BORDER_NAMES), object: someGlyphs }),
  box: byKind({ string: oneOfThese(Object.keys(BOXES)), object: someGlyphs }),
  borderColor: aStyle,
  headerCase: byKind({ string: oneOfThese(HEADER_CASES), function: aFunction }),
  nullText: aString,
  theme: byKind({ string: oneOfThese(THEME_NAMES), object: aTheme }),
  alternatingRows: aBoolean,
  verbatim: aBoolean,
  rowStyle: byKind({ ...ruleChecks, function: aFunction }),
  titleStyle: aStyle,
  footerStyle: aStyle,
  ansi: aBoolean,
  color: oneOfThese(COLOR_CHOICES),

  to: oneOfThese(OUTPUT_FORMATS),
  formulaGuard: aBoolean,
  screenReader: aBoolean,
};

/**
 * Validates options that come from a library caller or a config file, and so may not be type-checked. Throws if one is
 * invalid.
 */
export function checkedConfig(options: unknown): TableConfig {
  anObjectWith<TableConfig>(CONFIG_CHECKS)(options, '');
  return options as TableConfig;
}
