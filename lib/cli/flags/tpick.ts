import type { TableConfig } from '../../options/config.js';
import { parseDelimiter, parseFieldRanges } from '../../pick/fields.js';
import type { LineOptions } from '../../pick/line-items.js';
import type { MenuOptions } from '../../pick/options.js';
import { parsePreviewWindow } from '../../pick/view.js';
import { KEY_NAMES } from '../../screen/keys.js';
import { toStyle } from '../../text/style-words.js';
import { type Command, Expected, effectsOn, type Flag, GENERAL_FLAGS, type General } from './flag.js';
import { INPUT_FLAGS, LAYOUT_FLAGS, OUTPUT_FLAGS, ROW_FLAGS, STYLE_FLAGS } from './table.js';
import { asText, checkedBy, length, spacing, wholeNumber } from './values.js';

export interface PickInvocation extends General, MenuOptions, LineOptions {
  config: TableConfig;
  filter?: string;
  print0?: boolean;
  printQuery?: boolean;
  printIndex?: boolean;
  /** The fields or column to print. */
  output?: string;
  /** The keys of `expect` as they were typed, which is how they are printed. */
  expectAs?: Map<string, string>;
}

const { option, switchOn } = effectsOn<PickInvocation>();

/** A flag of `ttable`, with its meaning there. */
function borrowed(name: string, changes: Partial<Flag<PickInvocation>> = {}): Flag<PickInvocation> {
  const flag = [...INPUT_FLAGS, ...ROW_FLAGS, ...LAYOUT_FLAGS, ...STYLE_FLAGS, ...OUTPUT_FLAGS].find(
    (candidate) => candidate.name === name,
  );
  return { ...(flag as Flag<PickInvocation>), more: undefined, ...changes };
}

// biome-ignore format: a table
const KEY_ALIASES = new Map([
  ['return', 'enter'], ['ctrl-m', 'enter'], ['ctrl-i', 'tab'], ['btab', 'shift-tab'], ['bspace', 'backspace'], ['bs', 'backspace'],
  ['ctrl-h', 'backspace'], ['del', 'delete'], ['pgup', 'page-up'], ['pgdn', 'page-down'], ['alt-bs', 'alt-backspace'],
]);

function keyNamed(typed: string): string {
  const spelt = /^(alt-)?.$/u.test(typed) ? typed : typed.toLowerCase();
  const name = KEY_ALIASES.get(spelt) ?? spelt;
  const base = name.replace(/^(ctrl-)?(alt-)?(shift-)?/, '');
  if ([...base].length !== 1 && !KEY_NAMES.has(base)) throw new Expected('keys, as in ctrl-e,alt-x,f2');
  return name;
}

function height(text: string): MenuOptions['height'] {
  const lines = length(text.replace(/^~/, ''));
  if (lines === undefined) throw new Expected('lines or a share of the terminal, as in 15 or 40%');
  return lines;
}

const style = checkedBy(toStyle);

export const TPICK: Command<PickInvocation> = {
  name: 'tpick',
  usage: 'COMMAND | tpick [options]',
  summary: 'Show a menu of lines or records on the terminal, and print the choice.',
  examples: [
    ['ls | tpick', 'Choose a file'],
    ["git ls-files | tpick -m --preview 'cat {}'", 'Choose several, with a preview'],
    ['ps -e | tpick --from text -o PID', 'Choose a row, and print one column'],
    ['tpick -c id,item < orders.ndjson', 'Choose a record'],
  ],
  groups: {
    Search: [
      { name: 'query', short: 'q', ...option('query', 'TEXT', asText), help: 'Start with this query' },
      {
        name: 'filter',
        short: 'f',
        ...option('filter', 'TEXT', asText),
        help: 'Print the matches, with no menu and no terminal',
      },
      { name: 'exact', short: 'e', ...switchOn({ exact: true }), help: "Terms are exact, and 'term is fuzzy" },
      { name: 'ignore-case', short: 'i', ...switchOn({ ignoreCase: true }), help: 'Case never matters' },
      { name: 'no-sort', ...switchOn({ rank: false }), help: 'Keep the order of the input' },
      { name: 'tac', ...switchOn({ tac: true }), help: 'The last item first' },
      { name: 'no-search', ...switchOn({ search: false }), help: 'A plain menu, with the keys j, k and q' },
    ],
    Choosing: [
      {
        name: 'multi',
        short: 'm',
        ...switchOn({ multi: true }),
        help: 'Mark several items with Tab',
        more: 'They are printed in the order of marking.',
      },
      { name: 'select', ...option('selection', 'N', wholeNumber(0, '2')), help: 'Start on this item, from 0' },
      {
        name: 'select-1',
        short: '1',
        ...switchOn({ selectOne: true }),
        help: 'If only one item matches, choose it with no menu',
      },
      { name: 'exit-0', short: '0', ...switchOn({ exitZero: true }), help: 'If none matches, exit with no menu' },
      { name: 'sync', ...switchOn({ sync: true }), help: 'Read all the input before showing the menu' },
      { name: 'cycle', ...switchOn({ cycle: true }), help: 'Move from one end of the list to the other' },
      {
        name: 'expect',
        value: 'KEYS',
        set(target, text) {
          target.expectAs = new Map([
            ...(target.expectAs ?? []),
            ...text.split(',').map((typed) => [keyNamed(typed), typed] as const),
          ]);
          target.expect = [...target.expectAs.keys()];
        },
        help: 'These keys accept too, and the key is printed first',
        more: 'For Enter that line is empty.',
      },
    ],
    Lines: [
      { name: 'read0', ...switchOn({ read0: true }), help: 'Items end in a zero byte' },
      {
        name: 'ansi',
        set: (target) => Object.assign(target, { ansi: true, config: { ...target.config, ansi: true } }),
        help: 'Show colour codes as colours, and print items without them',
      },
      {
        name: 'delimiter',
        short: 'd',
        ...option('delimiter', 'REGEX', parseDelimiter),
        help: 'What separates fields',
        more: 'Default: blanks. With `--from csv` it is the one character between fields.',
      },
      {
        name: 'nth',
        ...option('nth', 'FIELDS', parseFieldRanges),
        help: 'Search only these fields, as in 2, -1, 2.. or 1,3',
      },
      { name: 'with-nth', ...option('withNth', 'FIELDS', parseFieldRanges), help: 'Show only these fields' },
      {
        name: 'header-lines',
        ...option('headerLines', 'N', wholeNumber(0, '1', 1000)),
        help: 'The first N lines are a header',
      },
    ],
    Tables: [
      borrowed('from', {
        short: undefined,
        more: 'NDJSON, JSON and Arrow are detected. All else is lines unless it is named.',
      }),
      borrowed('path'),
      borrowed('unwrap', { more: 'A menu does so unasked; `--filter` does not.' }),
      borrowed('no-unwrap'),
      borrowed('input-header'),
      borrowed('no-input-header'),
      borrowed('columns'),
      borrowed('exclude'),
      borrowed('where'),
      borrowed('sort'),
      borrowed('type'),
      borrowed('format'),
      borrowed('fit', { more: 'Default: `auto`. `records` is taken as `hide`.' }),
      borrowed('border', { more: 'Default: `none`.' }),
      borrowed('theme'),
    ],
    Output: [
      {
        name: 'output',
        short: 'o',
        ...option('output', 'COLUMN', asText),
        help: "Print this column's value, not the record",
      },
      {
        name: 'accept-nth',
        ...option('output', 'FIELDS', checkedBy(parseFieldRanges)),
        help: 'Print only these fields',
      },
      {
        name: 'print-index',
        ...switchOn({ printIndex: true }),
        help: 'Print positions, from 0',
        more: 'In a table they count the rows after `--where` and `--sort`.',
      },
      { name: 'print-query', ...switchOn({ printQuery: true }), help: 'Print the query first' },
      { name: 'print0', ...switchOn({ print0: true }), help: 'End what is printed with a zero byte' },
    ],
    Layout: [
      {
        name: 'height',
        ...option('height', 'N|N%', height),
        help: 'The most lines to use',
        more: 'Default: 40%, and at least 10. `100%` uses the alternate screen.',
      },
      { name: 'prompt', ...option('prompt', 'TEXT', asText), help: 'The text before the query' },
      { name: 'header', ...option('header', 'TEXT', asText), help: 'A line above the items' },
      { name: 'reverse', ...switchOn({}), help: 'The first item at the top, as it always is' },
      { name: 'grid', ...switchOn({ grid: true }), help: 'Items across, then down' },
      { name: 'grid-columns', ...option('gridColumns', 'N', wholeNumber(1, '4')), help: 'So many columns in the grid' },
      {
        name: 'column-width',
        ...option('columnWidth', 'N', wholeNumber(1, '20')),
        help: 'Their width, the gap included',
        more: 'Default: by the widest of the first 5,000 items.',
      },
      { name: 'gap', ...option('gap', 'N', spacing), help: 'The gap between them' },
      {
        name: 'desc',
        ...option('desc', 'FIELD', asText),
        help: 'Show this field or column of the current item under the menu',
      },
      { name: 'desc-rows', ...option('descRows', 'N', wholeNumber(1, '3')), help: 'The lines for that' },
      {
        name: 'preview',
        ...option('preview', 'COMMAND', asText),
        help: 'Show the output of a command; {} is the item',
        more: 'See PREVIEWS.',
      },
      {
        name: 'preview-window',
        ...option('previewWindow', 'WHERE', checkedBy(parsePreviewWindow)),
        help: 'right or down, with a share if need be: right:60%',
      },
    ],
    Style: [
      {
        name: 'item-style',
        ...option('itemStyle', 'STYLE', style),
        help: 'Style the items, as in "cyan"',
        more: 'Styles are as in ttable(1).',
      },
      { name: 'selected-style', ...option('selectedStyle', 'STYLE', style), help: 'Style the current item' },
      { name: 'desc-style', ...option('descStyle', 'STYLE', style), help: 'Style the description' },
      { name: 'scrollbar-style', ...option('scrollbarStyle', 'STYLE', style), help: 'Style the scrollbar' },
      borrowed('color'),
      borrowed('screen-reader', {
        help: 'A numbered list and a line prompt',
        more: 'Also under `TERM=dumb` or `TTABLE_SCREEN_READER=1`.',
      }),
    ],
    Other: GENERAL_FLAGS,
  },
};
