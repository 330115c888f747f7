import { WALKER_TRAITS, type WalkerTrait } from '../../pick/items/walk.js';
import { parseBindings } from '../../pick/keys/bindings.js';
import { keyNamed, splitKeys } from '../../pick/keys/key-names.js';
import { parseDelimiter, parseFieldRanges } from '../../pick/match/fields.js';
import { SCHEME_NAMES } from '../../pick/match/score.js';
import { parseTiebreak } from '../../pick/match/tiebreak.js';
import { LAYOUTS, type PickerOptions } from '../../pick/options.js';
import { parsePreviewWindow } from '../../pick/preview/window.js';
import { toStyle } from '../../text/style-words.js';
import {
  type Command,
  defineFlag,
  type Effect,
  effectsOn,
  type Flag,
  GENERAL_FLAGS,
  InvalidValue,
  oneOf,
  SHELLS,
} from './flag.js';
import {
  COSMETIC_FLAGS,
  FZF_ONLY_BORDER,
  isColorSpecification,
  NEGATED_COSMETIC_FLAGS,
  OPPOSITE_FLAGS,
  refusal,
} from './fzf.js';
import { LOG_FLAGS } from './log.js';
import type { PickInvocation } from './pick-invocation.js';
import { COLUMN_FLAGS, COUNT_FLAGS, INPUT_FLAGS, LAYOUT_FLAGS, OUTPUT_FLAGS, ROW_FLAGS, STYLE_FLAGS } from './table.js';
import { asText, checkedBy, length, spacing, wholeNumber } from './values.js';

const { option, switchOn } = effectsOn<PickInvocation>();
const TABLE_FLAGS = [
  ...INPUT_FLAGS,
  ...COLUMN_FLAGS,
  ...ROW_FLAGS,
  ...COUNT_FLAGS,
  ...LOG_FLAGS,
  ...LAYOUT_FLAGS,
  ...STYLE_FLAGS,
  ...OUTPUT_FLAGS,
];

/** Returns the `ttable` flag of this name, without its texts for `-h` and the man page, and with `changes` applied. */
function ttableFlag(name: string, changes: Partial<Flag<PickInvocation>> = {}): Flag<PickInvocation> {
  const flag = TABLE_FLAGS.find((candidate) => candidate.name === name);
  return { ...(flag as Flag<PickInvocation>), more: undefined, brief: undefined, ...changes };
}

/**
 * Returns a `ttable` flag whose name fzf also uses, with another meaning. `applyFzfMeaning` is tried first. It returns
 * true if it handled the flag, which it does when the value is missing or makes sense only to fzf.
 */
function sharedWithFzf(
  name: string,
  more: string,
  applyFzfMeaning: (target: PickInvocation, value?: string) => boolean,
): Flag<PickInvocation> {
  const flag = ttableFlag(name, { more });
  return {
    ...flag,
    alone: (target) => void applyFzfMeaning(target),
    set: (target, value) => applyFzfMeaning(target, value) || flag.set(target, value),
  };
}

/** Returns an `applyFzfMeaning` function that applies `settings` only when the flag has no value. */
const whenNoValue =
  (settings: Partial<PickInvocation>) =>
  (target: PickInvocation, value?: string): boolean =>
    value === undefined && Boolean(Object.assign(target, settings));

function height(text: string): PickerOptions['height'] {
  const lines = length(text.replace(/^[~-]/, ''));
  if (lines === undefined) throw new InvalidValue('lines or a share of the terminal, as in 15 or 40%');
  if (!text.startsWith('-')) return lines;
  return typeof lines === 'number' ? -lines : `${100 - Number.parseFloat(lines)}%`;
}

function choice<Key extends 'layout' | 'scheme' | 'shell'>(
  key: Key,
  value: string,
  choices: readonly NonNullable<PickInvocation[Key]>[],
): Effect<PickInvocation> {
  return { ...option(key, value, (text) => oneOf(text, choices)), choices };
}

/** fzf's `--algo`. Only `v2` is accepted, since tpick's matcher always finds the best match, as fzf's v2 does. */
const ALGORITHM: Flag<PickInvocation> = {
  name: 'algo',
  value: 'NAME',
  set: (_, name) => void oneOf(name, ['v2']),
  help: '',
};

const commaList = (text: string): string[] => text.split(',').filter(Boolean);

function walkerTraits(text: string): WalkerTrait[] {
  const traits = commaList(text.toLowerCase()).map((word) => oneOf(word, WALKER_TRAITS));
  if (!traits.includes('file') && !traits.includes('dir'))
    throw new InvalidValue('file or dir among them, as in file,hidden');
  return traits;
}

const style = checkedBy(toStyle);
const minHeight = (text: string): number => wholeNumber(0, '10')(text.replace(/\+$/, ''));
const previewWindow = (text: string, before = ''): string => `${before},${checkedBy(parsePreviewWindow)(text)}`;

export const TPICK: Command<PickInvocation> = {
  name: 'tpick',
  usage: '[COMMAND |] tpick [options]',
  summary:
    'Show a menu of lines or records on the terminal, and print the choice. Type to search, press Enter to choose, or Esc to cancel.',
  examples: [
    ['vim "$(tpick)"', 'Choose a file under this folder'],
    ["git ls-files | tpick -m --preview 'cat {}'", 'Choose several, with a preview'],
    ['ps -e | tpick --from text -o PID', 'Choose a row, and print one column'],
    ['tpick -c id,item < orders.ndjson', 'Choose a record'],
    ['tpick -d : --with-nth 1 < /etc/passwd', 'Show one field, and print the whole line'],
    ['git branch | tpick -f fix', 'Print the matches, with no menu'],
  ],
  groups: {
    Searching: [
      defineFlag('--query -q', option('query', 'TEXT', asText), {
        help: 'Start with this query',
        brief: 'Start with this query',
      }),
      defineFlag('--filter -f', option('filter', 'TEXT', asText), {
        help: 'Print the matches for this query, without a menu or a terminal',
        brief: 'Print the matches for this query, with no menu',
      }),
      defineFlag('--exact -e', switchOn({ exact: true }), {
        help: "Match terms exactly; a leading quote, as in 'term, makes one fuzzy",
        brief: 'Match exact text instead of fuzzily',
      }),
      defineFlag('--ignore-case -i', switchOn({ ignoreCase: true }), { help: 'Always ignore case' }),
      defineFlag('--no-ignore-case +i', switchOn({ ignoreCase: false, matchCase: true }), {
        help: 'Always match case',
      }),
      defineFlag('--literal', switchOn({ literal: true }), {
        help: 'Treat accented letters as different from plain ones',
      }),
      defineFlag('--no-extended +x', switchOn({ isOneTerm: true }), {
        help: 'Treat the whole query as one term, with no special syntax',
      }),
      defineFlag('--no-sort +s', switchOn({ rank: false }), {
        help: 'Keep the matches in input order, instead of ranking them',
        brief: 'Keep the matches in input order',
      }),
      defineFlag('--tiebreak', option('tiebreak', 'LIST', parseTiebreak), {
        help: 'Choose how to order matches with equal scores, as in begin,length',
        more: "`length` prefers the shorter item, and `chunk` a match in a shorter word. `begin` and `end` prefer a match nearer to the start or the end. `pathname` prefers a match in the file's name. `index` prefers the earlier item.",
      }),
      defineFlag('--scheme', choice('scheme', 'NAME', SCHEME_NAMES), {
        help: 'Tune the ranking for a kind of item',
        more: '`path` prefers a match after a slash. `history` prefers no kind of word, and breaks ties only by input order.',
      }),
      defineFlag('--disabled --phony', switchOn({ disabled: true }), {
        help: 'Do not filter by the query, so that a reload action can use it instead',
      }),
      defineFlag('--tac', switchOn({ tac: true }), {
        help: 'Reverse the order of the input',
        brief: 'Reverse the order of the input',
      }),
      defineFlag('--no-search', switchOn({ search: false }), {
        help: 'Show a plain menu with no query, where j and k move and q quits',
      }),
      defineFlag('--history', option('historyFile', 'FILE', asText), {
        help: 'Save queries in this file, and recall them with Ctrl-P and Ctrl-N',
        more: 'The file is created if it is missing. The query is added when the menu closes, unless the menu was cancelled.',
      }),
      defineFlag('--history-size', option('historySize', 'N', wholeNumber(1, '1000')), {
        help: 'Limit the number of queries in the --history file',
        more: 'Default: 1000.',
      }),
    ],
    Choosing: [
      {
        name: 'multi',
        short: 'm',
        value: 'MOST',
        set: (target, limit) => Object.assign(target, { multi: limit !== '0', maxMarked: wholeNumber(0, '3')(limit) }),
        alone: (target) => Object.assign(target, { multi: true, maxMarked: undefined }),
        acceptsValue: (word) => /^\d+$/.test(word),
        help: 'Allow several choices, marked with Tab, up to an optional limit',
        more: 'The items are printed in the order in which they were marked.',
        brief: 'Allow several choices, marked with Tab',
      },
      defineFlag('--select', option('selection', 'N', wholeNumber(0, '2')), {
        help: 'Start with the cursor on item N, counting from 0',
      }),
      defineFlag('--select-1 -1', switchOn({ selectOne: true }), {
        help: 'If exactly one item matches, choose it without showing the menu',
        brief: 'Skip the menu if exactly one item matches',
      }),
      defineFlag('--exit-0 -0', switchOn({ exitZero: true }), {
        help: 'If no item matches, exit without showing the menu',
        brief: 'Exit at once if nothing matches',
      }),
      defineFlag('--sync', switchOn({ sync: true }), { help: 'Read all the input before showing the menu' }),
      defineFlag('--cycle', switchOn({ cycle: true }), { help: 'Wrap the cursor around at the ends of the list' }),
      {
        name: 'expect',
        value: 'KEYS',
        set(target, text) {
          target.expectAs = new Map([
            ...(target.expectAs ?? []),
            ...splitKeys(text).map((typed) => [keyNamed(typed), typed] as const),
          ]);
          target.expect = [...target.expectAs.keys()];
        },
        help: 'Accept with these keys as well as Enter, and print the key on the first line, as in ctrl-e,ctrl-v',
        more: 'For Enter, the first line is empty.',
      },
      defineFlag('--bind', option('bindings', 'KEY:ACTION', parseBindings), {
        help: 'Bind keys or events to actions, as in ctrl-a:select-all',
        more: 'See ACTIONS.',
        brief: 'Bind keys to actions: ctrl-a:select-all',
      }),
      defineFlag('--no-mouse', switchOn({ mouse: false }), {
        help: 'Let the terminal handle clicks and the mouse wheel',
      }),
    ],
    'Listing files': [
      defineFlag('--walker', option('walker', 'LIST', walkerTraits), {
        help: 'Choose what to list when nothing is piped in, as in file,dir',
        more: '`file` lists files, and `dir` lists folders. `follow` enters links to folders. `hidden` enters folders whose names start with a dot. Default: `file,follow,hidden`. See FILES.',
      }),
      defineFlag(
        '--walker-root',
        option('walkerRoots', 'DIR...', (text) => text.split('\0')),
        {
          isVariadic: true,
          help: 'List these folders instead of the current one',
        },
      ),
      defineFlag('--walker-skip', option('walkerSkip', 'LIST', commaList), {
        help: 'Skip these folders when listing files',
        more: 'Each is a name, or the end of a path, as in `target/debug`. Default: `.git,node_modules`.',
      }),
    ],
    'Reading lines': [
      defineFlag('--read0', switchOn({ read0: true }), {
        help: 'Read items that end in a NUL byte instead of a newline',
      }),
      {
        name: 'ansi',
        set: (target) => Object.assign(target, { ansi: true, config: { ...target.config, ansi: true } }),
        help: 'Show colour codes as colours, and print items without them',
      },
      defineFlag('--delimiter -d', option('delimiter', 'REGEX', parseDelimiter), {
        help: 'Set the regular expression that splits a line into fields',
        more: 'The default is white space. With `--from csv`, it is the single character between fields.',
        brief: 'Split lines into fields here (default: white space)',
      }),
      defineFlag('--nth -n', option('nth', 'FIELDS', parseFieldRanges), {
        help: 'Search only these fields, as in 2, -1, 2.. or 1,3',
        brief: 'Search only these fields: 2, -1, 2.. or 1,3',
      }),
      defineFlag('--with-nth', option('withNth', 'FIELDS', parseFieldRanges), {
        help: 'Show only these fields, written as for --nth',
        brief: 'Show only these fields',
      }),
      defineFlag('--header-lines', option('headerLines', 'N', wholeNumber(0, '1', 1000)), {
        help: 'Treat the first N lines as a header',
        brief: 'Treat the first N lines as a header',
      }),
    ],
    'Reading tables': [
      ttableFlag('from', {
        short: undefined,
        brief: 'Read the input as a table: csv, tsv, text...',
        more: 'JSON, Arrow and Parquet are detected. Any other input is read as lines, unless this flag names its format.',
      }),
      ttableFlag('path'),
      ttableFlag('unwrap', { more: 'This is the default for a menu, but not for `--filter`.' }),
      ttableFlag('no-unwrap'),
      ttableFlag('input-header'),
      ttableFlag('no-input-header'),
      ttableFlag('columns', { brief: 'Show only these columns: id,user.name' }),
      sharedWithFzf('exclude', 'Without a value, it means `--extended`, as in fzf.', whenNoValue({ isOneTerm: false })),
      ttableFlag('explode'),
      ttableFlag('add'),
      ttableFlag('where', { brief: `Offer only matching rows: 'qty > 0 and city == "Oslo"'` }),
      ttableFlag('hist', { more: 'The chosen bin is printed as JSON. See GROUPS in ttable(1).' }),
      ...['level', 'since', 'until', 'grep', 'pattern', 'role'].map((name) => ttableFlag(name)),
      sharedWithFzf('sort', 'Without a value, it undoes `--no-sort`, as in fzf.', whenNoValue({ rank: true })),
      ttableFlag('type'),
      ttableFlag('format'),
      ttableFlag('fit', { more: 'Default: `auto`. `records` is treated as `hide`.' }),
      sharedWithFzf(
        'border',
        'Default: `none`. Without a value, or with a style that only fzf has, it does nothing.',
        (_, name) => FZF_ONLY_BORDER.test(name ?? 'rounded'),
      ),
      ttableFlag('theme'),
    ],
    'Printing the choice': [
      defineFlag('--output -o', option('output', 'COLUMN', asText), {
        takesColumns: 'one',
        help: "Print this column's value instead of the whole record",
        brief: "Print one column's value instead of the whole record",
      }),
      defineFlag('--accept-nth', option('output', 'FIELDS', checkedBy(parseFieldRanges)), {
        help: 'Print only these fields, written as for --nth',
      }),
      defineFlag('--print-index', switchOn({ printIndex: true }), {
        help: 'Print the positions of the chosen items, counting from 0',
        more: 'In a table, rows are counted after `--where` and `--sort`.',
      }),
      defineFlag('--print-query', switchOn({ printQuery: true }), { help: 'Print the query before the chosen items' }),
      defineFlag('--print0', switchOn({ print0: true }), {
        help: 'End each printed item with a NUL byte instead of a newline',
      }),
    ],
    'Laying out the menu': [
      defineFlag('--height', option('height', 'N|N%', height), {
        help: 'Limit the height of the menu, as in 15 or 40%',
        more: 'Default: 40%, and at least 10 lines. `100%` uses the alternate screen. `-N` uses all but N lines.',
        brief: 'Limit the height of the menu: 15, 40% or 100%',
      }),
      defineFlag('--min-height', option('minHeight', 'N', minHeight), {
        help: 'Set the minimum number of lines when --height is a percentage',
      }),
      defineFlag('--prompt', option('prompt', 'TEXT', asText), {
        help: 'Set the text before the query',
        brief: 'Set the text before the query',
      }),
      defineFlag('--header', option('header', 'TEXT', asText), { help: 'Show a line of text above the items' }),
      defineFlag('--header-first', switchOn({ headerFirst: true }), { help: 'Put the header before the prompt' }),
      defineFlag('--layout', choice('layout', 'NAME', LAYOUTS), {
        help: 'Choose where the prompt and the first item go',
        more: '`reverse` puts both at the top, which is what tpick does without this flag. `default` puts both at the bottom, as fzf does. `reverse-list` puts only the prompt at the bottom.',
      }),
      defineFlag('--reverse', switchOn({ layout: 'reverse' }), {
        help: 'Put the prompt and the first item at the top, as --layout reverse does',
      }),
      defineFlag('--pointer', option('pointer', 'TEXT', asText), { help: 'Set the symbol beside the current item' }),
      defineFlag('--marker', option('marker', 'TEXT', asText), { help: 'Set the symbol beside each marked item' }),
      defineFlag('--grid', switchOn({ grid: true }), { help: 'Arrange the items in a grid, across and then down' }),
      defineFlag('--grid-columns', option('gridColumns', 'N', wholeNumber(1, '4')), {
        help: 'Set the number of columns in the grid',
      }),
      defineFlag('--column-width', option('columnWidth', 'N', wholeNumber(1, '20')), {
        help: "Set the width of the grid's columns, including the gap",
        more: 'By default it fits the widest of the first 5,000 items.',
      }),
      defineFlag('--gap', option('gap', 'N', spacing), {
        alone() {},
        help: "Set the space between the grid's columns",
      }),
      defineFlag('--desc', option('desc', 'FIELD', asText), {
        takesColumns: 'one',
        help: 'Show this field or column of the current item under the menu',
      }),
      defineFlag('--desc-rows', option('descRows', 'N', wholeNumber(1, '3')), {
        help: 'Set the number of lines for the text of --desc',
      }),
      defineFlag('--preview', option('preview', 'COMMAND', asText), {
        help: "Show a command's output for the current item, which replaces {}, as in 'cat {}'",
        more: 'See PREVIEWS.',
        brief: "Show a command's output for the current item: 'cat {}'",
      }),
      defineFlag('--preview-window', option('previewWindow', 'WHERE', previewWindow), {
        help: 'Set the position, size and options of the preview, as in up,40%,wrap or hidden',
        more: 'See PREVIEWS.',
      }),
    ],
    'Styling the menu': [
      defineFlag('--item-style', option('itemStyle', 'STYLE', style), {
        help: "Style the items, as in 'bold cyan'",
        more: 'See STYLES in ttable(1).',
      }),
      defineFlag('--selected-style', option('selectedStyle', 'STYLE', style), { help: 'Style the current item' }),
      defineFlag('--desc-style', option('descStyle', 'STYLE', style), { help: 'Style the text of --desc' }),
      defineFlag('--scrollbar-style', option('scrollbarStyle', 'STYLE', style), { help: 'Style the scrollbar' }),
      sharedWithFzf(
        'color',
        "fzf's value `bw` means `never`. Its other colour settings are accepted and ignored.",
        (target, colors = '') => {
          if (/^(?:bw|no)\b/.test(colors)) target.config.color = 'never';
          return isColorSpecification(colors);
        },
      ),
      ttableFlag('screen-reader', {
        help: 'Show a numbered list and a plain prompt, for a screen reader',
        more: '`TERM=dumb` or `TTABLE_SCREEN_READER=1` also turns this on.',
      }),
    ],
    Other: [
      defineFlag('--shell', choice('shell', 'SHELL', SHELLS), {
        help: 'Print key bindings for Ctrl-T (files) and Ctrl-R (history)',
      }),
      ...GENERAL_FLAGS,
    ],
  },
  listedByName: {
    'As in fzf, these undo or combine other flags': OPPOSITE_FLAGS,
    "These flags of fzf's, and their --no- forms, are accepted and do nothing": COSMETIC_FLAGS,
  },
  unlisted: [...NEGATED_COSMETIC_FLAGS, ALGORITHM],
  refusal,
};
