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
    help: 'The input format',
    more: "The default, `auto`, goes by the file's name or else by content. See INPUT.",
    brief: 'Override the detected format: csv, json, text...',
  }),
  defineFlag('--path', option('path', 'PATH', asText), {
    help: 'The rows are the array at this path of a JSON or YAML document',
    more: 'It is streamed. Any other value there is one row. `a[].b` takes every `b`, and `a.*` every member of `a`, with its name in a first column `key`.',
    brief: 'Take the rows from this array in JSON: data.items',
  }),
  defineFlag('--unwrap', switchOn({ unwrap: true }), {
    help: 'Find the rows inside a JSON document that wraps them',
    more: 'With `--path`, they are looked for there. See WRAPPERS.',
  }),
  defineFlag('--no-unwrap', switchOn({ unwrap: false }), {
    help: 'Show such a document as one row, on a terminal too',
  }),
  defineFlag(
    '--explode',
    option('explode', 'PATH', (path, before = []) => [before, path].flat()),
    {
      takesColumns: 'one',
      mistakenFor: ['unnest', 'unwind'],
      help: 'Make a row of each item of this list',
      more: 'It can be repeated. See PATHS in ttable(1).',
      brief: 'Make one row for each item of a list column',
    },
  ),
  defineFlag('--flatten', switchOn({ flatten: true }), {
    help: 'Turn nested objects into dotted columns',
    more: 'To `--columns` and `--exclude`, `user` then stands for `user.name` and the rest.',
    brief: 'Turn nested objects into columns such as user.name',
  }),
  defineFlag('--delimiter -d', option('delimiter', 'C', checkedDelimiter), {
    help: 'What separates the fields of CSV',
    more: '`\\t` is a tab.',
  }),
  defineFlag('--input-header', switchOn({ inputHeader: true }), {
    help: 'The first row of CSV or text is a header, whatever it holds',
  }),
  defineFlag('--no-input-header', switchOn({ inputHeader: false }), {
    help: 'The first row of CSV or text is data',
    more: 'The columns are named `1`, `2` and so on.',
  }),
  defineFlag('--skip', option('skip', 'N', wholeNumber(0, '2')), {
    help: 'Pass over the first N lines of each input',
    more: 'Title rows are then not looked for.',
  }),
  defineFlag('--encoding', option('encoding', 'NAME', encodingNamed), { help: 'The text encoding, such as shift_jis' }),
  defineFlag('--on-error', choice('onError', 'MODE', ERROR_MODES), {
    help: 'What a bad record does',
    more: '`warn`, the default, reports its line, reason and text, goes on, and exits 1; after ten it only counts. `stop` closes the table and exits 2. `keep` shows the text in a column `_raw`, whatever `--columns` and `--where` choose among the good ones.',
  }),
  defineFlag('--max-record-size', option('maxRecordSize', 'SIZE', byteSize), {
    help: 'Refuse a larger record',
    more: 'Default: 64M.',
  }),
  defineFlag('--max-columns', option('maxColumns', 'N', wholeNumber(1, '50000', 2 ** 22)), {
    help: 'Refuse more columns',
    more: 'Default: 16384.',
  }),
  defineFlag('--ansi', switchOn({ ansi: true }), {
    help: 'Keep colour codes and links in the data',
    more: "They take no width, are closed at the cell's edge, and are dropped when colour is off. Overstrike, as man prints it, becomes bold or underline.",
  }),
];

export const OVERVIEW_FLAGS: TableFlag[] = [
  defineFlag('--peek', switchOn({ peek: true }), {
    help: 'Show the first and last five rows, the types and the size',
    more: 'See A FIRST LOOK.',
  }),
  defineFlag('--schema', switchOn({ schema: true }), {
    mistakenFor: ['describe', 'paths'],
    help: 'List every path, at any depth, with its types, a count and an example',
    more: 'See A FIRST LOOK.',
    brief: 'List every column and nested path, with its types',
  }),
  defineFlag('--summary', switchOn({ summary: true }), {
    help: 'Describe each column: type, counts, range, histogram',
    more: '`count` is the rows with a value, and `nulls` the rest. `distinct` is marked `~` once it is an estimate. One pass, in bounded memory.',
    brief: 'Describe each column: counts, nulls, range, histogram',
  }),
];

export const COLUMN_FLAGS: TableFlag[] = [
  defineFlag('--columns -c', option('select', 'LIST', names), {
    takesColumns: 'list',
    mistakenFor: ['select', 'fields', 'cols'],
    help: 'Show these: names, paths, * patterns',
    more: 'They come in the order given. `\\,` and `\\*` are a comma and a star in a name.',
    brief: "Show only these columns: id,user.name,'cpu*'",
  }),
  defineFlag('--exclude -x', option('exclude', 'LIST', names), { takesColumns: 'list', help: 'Leave these out' }),
  defineFlag('--add', option('add', 'NAME=EXPR', appending(checkedBy(parseAdditions))), {
    takesColumns: 'condition',
    help: 'Add a column, or replace one, as in total=price*qty',
    more: 'It can be repeated, and may use earlier ones. See COMPUTED COLUMNS.',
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
    help: 'Show a column under another name',
  },
  defineFlag('--type', columnChoice('type', 'TYPE', TYPES), {
    help: 'What the text of a column means, in place of the guess',
    more: 'It also makes JSON output typed. See MEANINGS.',
  }),
  defineFlag('--index', switchOn({ index: true }), {
    help: 'Add a first column of row numbers',
    more: 'Rows are numbered after filtering and sorting, and those passed over count.',
  }),
];

export const ROW_FLAGS: TableFlag[] = [
  defineFlag('--where', option('where', 'EXPR', condition), {
    takesColumns: 'condition',
    mistakenFor: ['filter'],
    help: 'Keep the rows for which this holds',
    more: 'See CONDITIONS. Given twice, both must hold.',
    brief:
      'Keep matching rows: \'ms > 500 and user.name == "Ann"\'\nAlso: or, not, !=, =~ "regex", contains(tags, "a")',
  }),
  defineFlag('--sort -s', option('sort', 'LIST', sortList), {
    takesColumns: 'list',
    mistakenFor: ['order', 'order-by'],
    help: 'Sort by these, as in a,b:desc',
    more: 'Stable. Values go by their meaning, text in natural order (`a2` before `a10`, `v1.9` before `v1.10`, case and accents last), and nulls last in either direction. Under `--limit` only the best rows are kept.',
    brief: 'Sort by these columns: city,price:desc',
  }),
  defineFlag('--offset', option('rowOffset', 'N', count), { help: 'Pass over the first N rows' }),
  defineFlag('--limit -n', option('rowLimit', 'N', count), {
    mistakenFor: ['head', 'rows', 'max-rows'],
    help: 'Show at most N rows',
    more: 'Reading stops there, unless the footer needs the total.',
    brief: 'Show only the first N rows (--tail N for the last)',
  }),
  defineFlag('--tail', option('tail', 'N', count), {
    help: 'Show only the last N rows',
    more: 'It applies after `--offset` and `--limit`.',
  }),
  defineFlag('--memory', option('memory', 'SIZE', byteSize), {
    help: 'What --sort and --key may hold before they use a temporary file, and what groups may take',
    more: 'Default: 256M.',
  }),
];

export const COUNT_FLAGS: TableFlag[] = [
  defineFlag('--group -g', option('group', 'LIST', names), {
    takesColumns: 'list',
    help: 'A row for each distinct value of these, with its count',
    more: 'See GROUPS.',
    brief: 'Count the rows for each value of these columns',
  }),
  defineFlag('--agg', option('agg', 'LIST', appending(checkedBy(parseAggregates))), {
    help: 'The figures of each group: count, sum(x), mean(x), min(x), max(x), p95(x), distinct(x)',
    brief: "Compute per group, or over all rows: 'count,sum(x)'\nAlso mean(x), min(x), max(x), p95(x), distinct(x)",
  }),
  defineFlag('--hist', option('hist', 'COL[=WIDTH]', checkedBy(parseHist)), {
    takesColumns: 'one',
    mistakenFor: ['histogram', 'bin', 'bins', 'bucket'],
    help: 'Count the rows in bins of a column, as in ms=100 or _time=1m',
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
    help: 'Draw a bar beside each number',
    more: 'Bars start at zero. A later number that is off the scale opens a new table.',
    brief: 'Draw a bar beside each number in this column',
  },
];

export const LAYOUT_FLAGS: TableFlag[] = [
  defineFlag('--width -w', option('maxWidth', 'N|N%|none', widthLimit), {
    help: 'The width limit',
    more: "Default: the terminal's width, else `COLUMNS`, else none.",
  }),
  defineFlag('--fill', switchOn({ fill: true }), { help: 'Grow to exactly the width limit' }),
  defineFlag('--fit', choice('fit', 'HOW', FITS), {
    help: 'When columns do not fit',
    more: '`auto`, the default on a terminal, keeps what is worth the most; `hide`, the default elsewhere, hides from the right; `records` switches to one block for each record. See WIDTH.',
  }),
  defineFlag('--sample', option('sample', 'N|all', sampleSize), {
    help: 'Measure exactly this many rows before printing',
  }),
  defineFlag('--col-width', perColumn('W', columnWidth), {
    help: 'A width, as in 20, 30%, 10..40, 10.. or ..40',
    more: 'Padding is extra. A column is never narrower than its widest number.',
  }),
  defineFlag('--grow', columnOption('flexGrow', 'N', weight), { help: 'A share of the spare width' }),
  defineFlag('--align', columnChoice('alignment', 'HOW', ALIGNMENTS), { help: 'Alignment' }),
  defineFlag('--valign', columnChoice('verticalAlignment', 'HOW', VERTICAL_ALIGNMENTS), { help: 'Vertical alignment' }),
  defineFlag('--overflow', columnChoice('overflow', 'HOW', TEXT_WRAPS), {
    help: 'What happens to long text',
    more: 'Under `wrap`, a newline breaks the line.',
  }),
  defineFlag('--padding', columnOption('padding', 'N[,N]', padding), {
    help: 'Blanks on both sides of a cell, or left and right',
    more: 'Default: 1.',
  }),
  defineFlag('--ellipsis', option('truncationChar', 'TEXT', asText), { help: 'The mark of a cut' }),
  defineFlag('--no-trim', switchOn({ trim: false }), { help: 'Keep the spaces at the ends of wrapped lines' }),
  defineFlag('--title', option('title', 'TEXT', asText), { help: 'A line above the table' }),
  defineFlag('--hide-header', switchOn({ hideHeader: true }), { help: 'Leave out the header' }),
  defineFlag('--footer', option('footer', 'TEXT', asText), {
    help: 'A last row; it may hold {start} {end} {shown} {total} {page} {pages}',
    more: 'With `--page-size`, `{total}` and `{pages}` wait for the end of the input.',
  }),
  defineFlag('--page-size', option('pageSize', 'N', wholeNumber(1, '20')), {
    help: 'A table with its own header and footer for every N rows',
  }),
  defineFlag('--page', option('page', 'K', wholeNumber(1, '2')), { help: 'Only the Kth of those, from 1' }),
  defineFlag('--tile', choice('tile', 'HOW', TILES), {
    help: 'One table for each file, side by side or stacked',
    more: "Each is titled with its file's name.",
  }),
  defineFlag('--gap', option('gap', 'N', spacing), {
    help: 'The space between tiles',
    more: 'Default: 2 cells, or 1 line.',
  }),
];

export const STYLE_FLAGS: TableFlag[] = [
  defineFlag('--border', choice('border', 'NAME', BORDER_NAMES), {
    help: 'Which lines are drawn',
    more: 'The first is the default.',
  }),
  defineFlag('--box', choice('box', 'NAME', Object.keys(BOXES) as BoxName[]), {
    help: 'With which glyphs',
    more: '`classic` is ASCII.',
  }),
  defineFlag('--theme', choice('theme', 'NAME', THEME_NAMES), {
    help: 'Colours',
    more: 'Each suits light and dark terminals. `night` and `paper` bring their own background.',
  }),
  defineFlag('--stripe', switchOn({ alternatingRows: true }), { help: 'Alternate the colour of rows' }),
  defineFlag('--verbatim', switchOn({ verbatim: true }), {
    help: "Show a log's values as written",
    more: 'See LOGS ON A TERMINAL.',
  }),
  defineFlag('--header-case', choice('headerCase', 'NAME', HEADER_CASES), { help: 'Respell the headers' }),
  defineFlag('--format', perColumn('FORMAT', columnFormat), {
    help: 'A printf pattern, or bytes, percent, duration or datetime',
    more: 'See FORMATS.',
  }),
  defineFlag('--null', option('nullText', 'TEXT', asText), { help: 'What a null shows as' }),
  defineFlag('--style', columnOption('style', 'RULE', rules), {
    help: 'Style cells: "bold red", or "red if ms > 500"',
    more: 'See STYLES.',
  }),
  defineFlag('--row-style', option('rowStyle', 'RULE', rules), { help: 'Style whole rows likewise' }),
  defineFlag('--header-style', columnOption('headerStyle', 'STYLE', style), { help: 'Style headers' }),
  defineFlag('--title-style', option('titleStyle', 'STYLE', style), { help: 'Style the title' }),
  defineFlag('--footer-style', option('footerStyle', 'STYLE', style), { help: 'Style the footer' }),
  defineFlag('--border-color', option('borderColor', 'STYLE', style), { help: 'Style the border' }),
  defineFlag('--color', choice('color', 'WHEN', COLOR_CHOICES), {
    help: 'When to use colour',
    more: 'Colours are reduced to what the terminal has.',
  }),
];

export const OUTPUT_FLAGS: TableFlag[] = [
  defineFlag('--to -t', choice('to', 'FORMAT', OUTPUT_FORMATS), {
    mistakenFor: ['output', 'out', 'output-format'],
    help: 'The output format',
    more: 'See OUTPUT FORMATS.',
    brief: 'Convert to csv, tsv, json, ndjson, markdown or arrow',
  }),
  defineFlag('--no-formula-guard', switchOn({ formulaGuard: false }), {
    help: "In CSV and TSV, put no ' before text that looks like a formula",
  }),
  defineFlag('--screen-reader', switchOn({ screenReader: true }), { help: 'Labelled lines, with no box drawing' }),
];
