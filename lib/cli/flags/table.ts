// The flags that set a table's options. ttable has all of them, and tpick reuses some.
import { BORDER_NAMES, BOXES, type BoxName } from '../../layout/borders.js';
import { TEXT_WRAPS } from '../../layout/nodes.js';
import type { TableConfig } from '../../options/config.js';
import { checkedDelimiter, ERROR_MODES } from '../../read/contract.js';
import { INPUT_FORMATS } from '../../read/formats.js';
import { encodingNamed } from '../../read/source/encoding.js';
import { parseAdditions } from '../../shape/add.js';
import { parseAggregates } from '../../shape/aggregate/aggregates.js';
import { parseHist } from '../../shape/hist/hist-option.js';
import { parseSortKey } from '../../shape/sort/sort.js';
import { parseExpression } from '../../shape/where/expression-syntax.js';
import { parseStyleRules } from '../../table/style/style-rules.js';
import { THEME_NAMES } from '../../table/style/themes.js';
import {
  ALIGNMENTS,
  COLOR_CHOICES,
  type ColumnConfig,
  FITS,
  HEADER_CASES,
  TILES,
  VERTICAL_ALIGNMENTS,
} from '../../table/table-options.js';
import { toStyle } from '../../text/style-words.js';
import { compileFormat } from '../../value/formats.js';
import { TYPES } from '../../value/meaning/meaning.js';
import { OUTPUT_FORMATS } from '../../write/formats.js';
import { defineFlag, type Flag, InvalidValue } from './flag.js';
import { choice, columnChoice, columnIn, columnOption, option, perColumn, switchOn } from './table-effects.js';
import {
  asText,
  byteSize,
  checkedBy,
  columnWidth,
  nameList,
  padding,
  spacing,
  weight,
  wholeNumber,
  widthLimit,
} from './values.js';

/** A flag that sets part of a `TableConfig`. */
export type TableFlag = Flag<{ config: TableConfig }>;

/** Returns a parser for a repeatable flag, which adds what `parse` returns to the list from its earlier uses. */
function appending<Item>(parse: (text: string) => Item | Item[]): (text: string, before: unknown) => Item[] {
  return (text, before) => (Array.isArray(before) ? before : []).concat(parse(text));
}

const style = checkedBy(toStyle);
const names = appending(nameList);
const rules = appending(checkedBy(parseStyleRules));
const sortList = appending((text) => nameList(text).map(parseSortKey));
const condition = (text: string, before: unknown): string =>
  parseExpression(text) && typeof before === 'string' ? `(${before}) and (${text})` : text;
const sampleSize = (text: string): number | 'all' => (text === 'all' ? text : wholeNumber(1, '100, or all')(text));
const columnFormat = (text: string): ColumnConfig => ({ format: checkedBy(compileFormat)(text), formatter: undefined });
const count = wholeNumber(0, '10');

export const INPUT_FLAGS: TableFlag[] = [
  defineFlag('--from -f', choice('from', 'FORMAT', INPUT_FORMATS), {
    help: 'Set the input format',
    more: "The default, `auto`, detects it from the file's name, or else from the content. See INPUT in ttable-formats(7).",
    brief: 'Override the detected format: csv, json, text...',
  }),
  defineFlag('--path', option('path', 'PATH', asText), {
    help: 'Take the rows from the array at this path of a JSON or YAML document, as in data.items',
    more: 'The array is streamed. A value that is not an array becomes one row. `a[].b` takes `b` from every item of `a`. `a.*` takes every member of the object `a`, and puts its name in a first column, `key`.',
    brief: 'Take the rows from this array in JSON: data.items',
  }),
  defineFlag('--unwrap', switchOn({ unwrap: true }), {
    help: 'Find the rows inside a JSON document that wraps them, such as an API reply',
    more: 'With `--path`, the search starts at that path. See WRAPPERS in ttable-formats(7).',
  }),
  defineFlag('--no-unwrap', switchOn({ unwrap: false }), {
    help: 'Show a JSON document that wraps rows as a single row, even on a terminal',
  }),
  defineFlag(
    '--explode',
    option('explode', 'PATH', (path, before = []) => [before, path].flat()),
    {
      takesColumns: 'one',
      mistakenFor: ['unnest', 'unwind'],
      help: 'Make one row for each item of the list at this path',
      more: 'It can be repeated. See PATHS.',
      brief: 'Make one row for each item of a list column',
    },
  ),
  defineFlag('--flatten', switchOn({ flatten: true }), {
    help: 'Turn nested objects into columns with dotted names, such as user.name',
    more: 'In `--columns` and `--exclude`, `user` then selects all the columns that came from `user`.',
    brief: 'Turn nested objects into columns such as user.name',
  }),
  defineFlag('--delimiter -d', option('delimiter', 'C', checkedDelimiter), {
    help: "Set the character that separates CSV fields, as in ';'",
    more: 'Write `\\t` for a tab.',
  }),
  defineFlag('--input-header', switchOn({ inputHeader: true }), {
    help: 'Treat the first row of CSV or text as a header, whatever it contains',
  }),
  defineFlag('--no-input-header', switchOn({ inputHeader: false }), {
    help: 'Treat the first row of CSV or text as data',
    more: 'The columns are named `1`, `2` and so on.',
  }),
  defineFlag('--skip', option('skip', 'N', wholeNumber(0, '2')), {
    help: 'Skip the first N lines of each input',
    more: 'This turns off the detection of title rows.',
  }),
  defineFlag('--encoding', option('encoding', 'NAME', encodingNamed), {
    help: 'Set the text encoding of the input, as in shift_jis',
  }),
  defineFlag('--on-error', choice('onError', 'MODE', ERROR_MODES), {
    help: 'Choose what to do with a record that cannot be read',
    more: "`warn`, the default, reports the record's line number, fault and text, continues, and exits with status 1. After ten reports it only counts the bad records. `stop` closes the table and exits with status 2. `keep` shows the record's text in a column named `_raw`, regardless of `--columns` and `--where`.",
  }),
  defineFlag('--max-record-size', option('maxRecordSize', 'SIZE', byteSize), {
    help: 'Set the size of the largest record to accept, as in 256M',
    more: 'Default: 64M.',
  }),
  defineFlag('--max-columns', option('maxColumns', 'N', wholeNumber(1, '50000', 2 ** 22)), {
    help: 'Set the largest number of columns to accept',
    more: 'Default: 16384.',
  }),
  defineFlag('--ansi', switchOn({ ansi: true }), {
    help: 'Keep the colour codes and links that are in the data',
    more: 'They take no width, end at the edge of their cell, and are removed when colour is off. Overstrike, as man prints it, becomes bold or underline.',
  }),
];

export const OVERVIEW_FLAGS: TableFlag[] = [
  defineFlag('--peek', switchOn({ peek: true }), {
    help: 'Show the first and last five rows, the column types and the size of the input',
    more: 'See A FIRST LOOK.',
  }),
  defineFlag('--schema', switchOn({ schema: true }), {
    mistakenFor: ['describe', 'paths'],
    help: 'List every column and nested path, with its types, a count and an example',
    more: 'See A FIRST LOOK.',
    brief: 'List every column and nested path, with its types',
  }),
  defineFlag('--summary', switchOn({ summary: true }), {
    help: 'Describe each column with its type, counts, range and a histogram',
    more: '`count` is the number of rows that have a value, and `nulls` the number that do not. `distinct` is marked with `~` when it is an estimate. The input is read once, in bounded memory.',
    brief: 'Describe each column: counts, nulls, range, histogram',
  }),
];

export const COLUMN_FLAGS: TableFlag[] = [
  defineFlag('--columns -c', option('select', 'LIST', names), {
    takesColumns: 'list',
    mistakenFor: ['select', 'fields', 'cols'],
    help: "Show only these columns, given as names, paths or patterns, as in 'id,user.name,cpu*'",
    more: 'They appear in the order given. Write `\\,` for a comma in a name, and `\\*` for a star.',
    brief: "Show only these columns: id,user.name,'cpu*'",
  }),
  defineFlag('--exclude -x', option('exclude', 'LIST', names), {
    takesColumns: 'list',
    help: "Leave out these columns, as in 'id,debug*'",
  }),
  defineFlag('--add', option('add', 'NAME=EXPR', appending(checkedBy(parseAdditions))), {
    takesColumns: 'condition',
    help: "Add or replace a computed column, as in 'total=price*qty'",
    more: 'It can be repeated, and an expression can use the columns added before it. See COMPUTED COLUMNS.',
    brief: "Add a computed column: 'total=price*qty'",
  }),
  {
    name: 'rename',
    value: 'COL=NAME',
    set({ config }, text) {
      const at = text.indexOf('=');
      if (at < 0) throw new InvalidValue('a column and its new name, as in ts=Time');
      columnIn(config, text.slice(0, at)).header = text.slice(at + 1);
    },
    help: 'Show a column under another name, as in ts=Time',
  },
  defineFlag('--type', columnChoice('type', 'TYPE', TYPES), {
    help: 'Override the detected type of a column, as in zip=text. The types are',
    more: 'JSON output then uses the type too. See MEANINGS in ttable-formats(7).',
  }),
  defineFlag('--index', switchOn({ index: true }), {
    help: 'Add a first column of row numbers',
    more: 'Rows are numbered after filtering and sorting. Rows skipped by `--offset` are counted.',
  }),
];

export const ROW_FLAGS: TableFlag[] = [
  defineFlag('--where', option('where', 'EXPR', condition), {
    takesColumns: 'condition',
    mistakenFor: ['filter'],
    help: 'Keep the rows that match a condition, as in \'ms > 500 and user.name == "Ann"\'',
    more: 'If it is repeated, a row must match every condition. See CONDITIONS.',
    brief:
      'Keep matching rows: \'ms > 500 and user.name == "Ann"\'\nAlso: or, not, !=, =~ "regex", contains(tags, "a")',
  }),
  defineFlag('--sort -s', option('sort', 'LIST', sortList), {
    takesColumns: 'list',
    mistakenFor: ['order', 'order-by'],
    help: 'Sort the rows by these columns, as in city,price:desc',
    more: 'The sort is stable. Values are compared according to their type. Text is in natural order: `a2` comes before `a10`, `v1.9` comes before `v1.10`, and case and accents only break ties. Nulls come last in both directions. With `--limit`, only the rows that can be shown are kept.',
    brief: 'Sort by these columns: city,price:desc',
  }),
  defineFlag('--offset', option('rowOffset', 'N', count), { help: 'Skip the first N rows' }),
  defineFlag('--limit -n', option('rowLimit', 'N', count), {
    mistakenFor: ['head', 'rows', 'max-rows'],
    help: 'Show at most N rows',
    more: 'Reading stops at the limit, unless the footer needs the total.',
    brief: 'Show only the first N rows (--tail N for the last)',
  }),
  defineFlag('--tail', option('tail', 'N', count), {
    help: 'Show only the last N rows',
    more: 'It applies after `--offset` and `--limit`.',
  }),
  defineFlag('--memory', option('memory', 'SIZE', byteSize), {
    help: 'Limit the memory for sorting, grouping and --key, as in 1G',
    more: 'Above the limit, `--sort` and `--key` use a temporary file. Groups must fit within it. Default: 256M.',
  }),
];

export const COUNT_FLAGS: TableFlag[] = [
  defineFlag('--group -g', option('group', 'LIST', names), {
    takesColumns: 'list',
    help: 'Count the rows for each distinct value of these columns',
    more: 'See GROUPS.',
    brief: 'Count the rows for each value of these columns',
  }),
  defineFlag('--agg', option('agg', 'LIST', appending(checkedBy(parseAggregates))), {
    help: "Compute aggregates for each group, or over all rows, as in 'count,sum(price)'. The others are mean(x), median(x), min(x), max(x), distinct(x) and percentiles such as p95(x)",
    more: 'See GROUPS.',
    brief: "Compute per group, or over all rows: 'count,sum(x)'\nAlso mean(x), min(x), max(x), p95(x), distinct(x)",
  }),
  defineFlag('--hist', option('hist', 'COL[=WIDTH]', checkedBy(parseHist)), {
    takesColumns: 'one',
    mistakenFor: ['histogram', 'bin', 'bins', 'bucket'],
    help: 'Make a histogram of a column, with an optional bin width, as in ms, ms=100 or _time=1m',
    more: 'See GROUPS.',
    brief: 'Chart counts in bins: ms, ms=100, or _time=1h in a log',
  }),
  {
    name: 'bar',
    value: 'COL',
    takesColumns: 'list',
    set({ config }, text) {
      for (const name of nameList(text)) columnIn(config, name).bar = true;
    },
    help: 'Draw a bar beside each number in this column',
    more: 'Bars start at zero. If a later number is outside the scale, a new table starts.',
    brief: 'Draw a bar beside each number in this column',
  },
];

export const LAYOUT_FLAGS: TableFlag[] = [
  defineFlag('--width -w', option('maxWidth', 'N|N%|none', widthLimit), {
    help: 'Limit the width of the table, as in 80, 50% or none',
    more: "The default is the terminal's width, or else `COLUMNS`, or else no limit.",
  }),
  defineFlag('--fill', switchOn({ fill: true }), { help: 'Widen the table to exactly the width limit' }),
  defineFlag('--fit', choice('fit', 'HOW', FITS), {
    help: 'Choose what to do when the columns do not fit',
    more: '`auto`, the default on a terminal, keeps the columns with the highest priority. `hide`, the default elsewhere, hides columns from the right. `records` prints one block for each record. See WIDTH.',
  }),
  defineFlag('--sample', option('sample', 'N|all', sampleSize), {
    help: 'Measure exactly N rows, or all of them, to choose the column widths before printing',
  }),
  defineFlag('--col-width', perColumn('W', columnWidth), {
    help: "Set a column's width or range of widths, as in name=20, 30%, 10..40, 10.. or ..40",
    more: 'The width does not include padding. A column is never narrower than its widest number.',
  }),
  defineFlag('--grow', columnOption('flexGrow', 'N', weight), {
    help: 'Give a column a share of the spare width, as in msg=1',
  }),
  defineFlag('--align', columnChoice('alignment', 'HOW', ALIGNMENTS), {
    help: 'Align the text in cells horizontally, as in price=right. The choices are',
  }),
  defineFlag('--valign', columnChoice('verticalAlignment', 'HOW', VERTICAL_ALIGNMENTS), {
    help: 'Align the text in cells vertically',
  }),
  defineFlag('--overflow', columnChoice('overflow', 'HOW', TEXT_WRAPS), {
    help: 'Choose what to do with text that is too long for its cell',
    more: 'With `wrap`, a newline in the text starts a new line.',
  }),
  defineFlag('--padding', columnOption('padding', 'N[,N]', padding), {
    help: 'Set the spaces on both sides of a cell, or on its left and right, as in 2 or name=0,3',
    more: 'Default: 1.',
  }),
  defineFlag('--ellipsis', option('truncationChar', 'TEXT', asText), {
    help: 'Set the mark that shows where text was truncated',
  }),
  defineFlag('--no-trim', switchOn({ trim: false }), { help: 'Keep the spaces at the ends of wrapped lines' }),
  defineFlag('--title', option('title', 'TEXT', asText), { help: 'Print a title above the table' }),
  defineFlag('--hide-header', switchOn({ hideHeader: true }), { help: 'Leave out the header row' }),
  defineFlag('--footer', option('footer', 'TEXT', asText), {
    help: 'Print a footer row, which may contain {start}, {end}, {shown}, {total}, {page} and {pages}',
    more: 'With `--page-size`, a footer that has `{total}` or `{pages}` waits for the end of the input.',
  }),
  defineFlag('--page-size', option('pageSize', 'N', wholeNumber(1, '20')), {
    help: 'Split the table into pages of N rows, each with its own header and footer',
  }),
  defineFlag('--page', option('page', 'K', wholeNumber(1, '2')), {
    help: 'Show only page K, counting from 1; needs --page-size',
  }),
  defineFlag('--tile', choice('tile', 'HOW', TILES), {
    help: 'Show one table for each file, side by side or stacked',
    more: "Each table has its file's name as its title.",
  }),
  defineFlag('--gap', option('gap', 'N', spacing), {
    help: 'Set the space between the tables of --tile',
    more: 'Default: 2 cells side by side, or 1 line when stacked.',
  }),
];

export const STYLE_FLAGS: TableFlag[] = [
  defineFlag('--border', choice('border', 'NAME', BORDER_NAMES), {
    help: 'Choose which lines of the table are drawn',
    more: 'The first of these is the default.',
  }),
  defineFlag('--box', choice('box', 'NAME', Object.keys(BOXES) as BoxName[]), {
    help: "Choose the characters that draw the table's lines",
    more: '`classic` uses only ASCII.',
  }),
  defineFlag('--theme', choice('theme', 'NAME', THEME_NAMES), {
    help: 'Choose a colour theme',
    more: 'Every theme suits both light and dark terminals. `night` and `paper` set their own background.',
  }),
  defineFlag('--stripe', switchOn({ alternatingRows: true }), { help: 'Alternate the colour of rows' }),
  defineFlag('--verbatim', switchOn({ verbatim: true }), {
    help: "Show a log's values exactly as they were written",
    more: 'See LOGS ON A TERMINAL.',
  }),
  defineFlag('--header-case', choice('headerCase', 'NAME', HEADER_CASES), {
    help: 'Change the letter case of the column headers',
  }),
  defineFlag('--format', perColumn('FORMAT', columnFormat), {
    help: "Format a column's values with a printf pattern, bytes, percent, duration or datetime, as in price=%.2f",
    more: 'See FORMATS.',
  }),
  defineFlag('--null', option('nullText', 'TEXT', asText), { help: 'Set the text that is shown for a null' }),
  defineFlag('--style', columnOption('style', 'RULE', rules), {
    help: "Style cells, always or on a condition, as in 'name=bold' or 'ms=red if ms > 500'",
    more: 'See STYLES.',
  }),
  defineFlag('--row-style', option('rowStyle', 'RULE', rules), {
    help: "Style whole rows, as in 'red if ms > 500'",
    more: 'See STYLES.',
  }),
  defineFlag('--header-style', columnOption('headerStyle', 'STYLE', style), {
    help: "Style the column headers, as in 'bold cyan'",
  }),
  defineFlag('--title-style', option('titleStyle', 'STYLE', style), { help: 'Style the title' }),
  defineFlag('--footer-style', option('footerStyle', 'STYLE', style), { help: 'Style the footer' }),
  defineFlag('--border-color', option('borderColor', 'STYLE', style), { help: 'Style the border' }),
  defineFlag('--color', choice('color', 'WHEN', COLOR_CHOICES), {
    help: 'Choose when to use colour',
    more: 'Colours are reduced to those that the terminal supports.',
  }),
];

export const OUTPUT_FLAGS: TableFlag[] = [
  defineFlag('--to -t', choice('to', 'FORMAT', OUTPUT_FORMATS), {
    mistakenFor: ['output', 'out', 'output-format'],
    help: 'Set the output format',
    more: 'See OUTPUT FORMATS.',
    brief: 'Convert to csv, tsv, json, ndjson, markdown or arrow',
  }),
  defineFlag('--no-formula-guard', switchOn({ formulaGuard: false }), {
    help: "In CSV and TSV output, do not put ' before text that looks like a spreadsheet formula",
  }),
  defineFlag('--screen-reader', switchOn({ screenReader: true }), {
    help: 'Print labelled lines with no box drawing, for a screen reader',
  }),
];
