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
    Search: [
      defineFlag('--query -q', option('query', 'TEXT', asText), {
        help: 'Start with this query',
        brief: 'Start with this query',
      }),
      defineFlag('--filter -f', option('filter', 'TEXT', asText), {
        help: 'Print the matches, with no menu and no terminal',
        brief: 'Print the matches for this query, with no menu',
      }),
      defineFlag('--exact -e', switchOn({ exact: true }), {
        help: "Terms are exact, and 'term is fuzzy",
        brief: 'Match exact text instead of fuzzily',
      }),
      defineFlag('--ignore-case -i', switchOn({ ignoreCase: true }), { help: 'Case never matters' }),
      defineFlag('--no-ignore-case +i', switchOn({ ignoreCase: false, matchCase: true }), {
        help: 'Case always matters',
      }),
      defineFlag('--literal', switchOn({ literal: true }), { help: 'Accents matter' }),
      defineFlag('--no-extended +x', switchOn({ isOneTerm: true }), {
        help: 'The whole query is one term, with no syntax',
      }),
      defineFlag('--no-sort +s', switchOn({ rank: false }), {
        help: 'Keep the order of the input',
        brief: 'Keep the matches in input order',
      }),
      defineFlag('--tiebreak', option('tiebreak', 'LIST', parseTiebreak), {
        help: 'What decides between equal matches, as in begin,length',
        more: '`length`; `chunk`, the shorter word; `begin` or `end`, nearer to that; `pathname`, in the name of the file; `index`.',
      }),
      defineFlag('--scheme', choice('scheme', 'NAME', SCHEME_NAMES), {
        help: 'Rank for this kind of item',
        more: '`path` favours what follows a slash. `history` favours no kind of word, and only the order of the input breaks its ties.',
      }),
      defineFlag('--disabled --phony', switchOn({ disabled: true }), {
        help: 'Do not search; the query is for a reload',
      }),
      defineFlag('--tac', switchOn({ tac: true }), {
        help: 'The last item first',
        brief: 'Reverse the order of the input',
      }),
      defineFlag('--no-search', switchOn({ search: false }), { help: 'A plain menu, with the keys j, k and q' }),
      defineFlag('--history', option('historyFile', 'FILE', asText), {
        help: 'Keep queries in this file, for Ctrl-P and Ctrl-N',
        more: 'It is created if it is missing. The query is added when the menu ends, unless it is cancelled.',
      }),
      defineFlag('--history-size', option('historySize', 'N', wholeNumber(1, '1000')), {
        help: 'The most queries to keep there',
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
        help: 'Mark several items with Tab',
        more: 'They are printed in the order of marking.',
        brief: 'Allow several choices, marked with Tab',
      },
      defineFlag('--select', option('selection', 'N', wholeNumber(0, '2')), { help: 'Start on this item, from 0' }),
      defineFlag('--select-1 -1', switchOn({ selectOne: true }), {
        help: 'If only one item matches, choose it with no menu',
        brief: 'Skip the menu if exactly one item matches',
      }),
      defineFlag('--exit-0 -0', switchOn({ exitZero: true }), {
        help: 'If none matches, exit with no menu',
        brief: 'Exit at once if nothing matches',
      }),
      defineFlag('--sync', switchOn({ sync: true }), { help: 'Read all the input before showing the menu' }),
      defineFlag('--cycle', switchOn({ cycle: true }), { help: 'Move from one end of the list to the other' }),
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
        help: 'These keys accept too, and the key is printed first',
        more: 'For Enter that line is empty.',
      },
      defineFlag('--bind', option('bindings', 'KEY:ACTION', parseBindings), {
        help: 'Give keys and events actions, as in ctrl-a:select-all',
        more: 'See ACTIONS.',
        brief: 'Bind keys to actions: ctrl-a:select-all',
      }),
      defineFlag('--no-mouse', switchOn({ mouse: false }), { help: 'Leave clicks and the wheel to the terminal' }),
    ],
    Files: [
      defineFlag('--walker', option('walker', 'LIST', walkerTraits), {
        help: 'What to list when nothing is piped in, as in file,dir',
        more: '`file`; `dir`; `follow`, to enter links to folders; `hidden`, to enter folders whose names start with a dot. Default: `file,follow,hidden`. See FILES.',
      }),
      defineFlag(
        '--walker-root',
        option('walkerRoots', 'DIR...', (text) => text.split('\0')),
        {
          isVariadic: true,
          help: 'List these folders, not the current one',
        },
      ),
      defineFlag('--walker-skip', option('walkerSkip', 'LIST', commaList), {
        help: 'Leave out these folders',
        more: 'Each is a name, or the end of a path, as in `target/debug`. Default: `.git,node_modules`.',
      }),
    ],
    Lines: [
      defineFlag('--read0', switchOn({ read0: true }), { help: 'Items end in a zero byte' }),
      {
        name: 'ansi',
        set: (target) => Object.assign(target, { ansi: true, config: { ...target.config, ansi: true } }),
        help: 'Show colour codes as colours, and print items without them',
      },
      defineFlag('--delimiter -d', option('delimiter', 'REGEX', parseDelimiter), {
        help: 'What separates fields',
        more: 'Default: blanks. With `--from csv` it is the one character between fields.',
        brief: 'Split lines into fields here (default: white space)',
      }),
      defineFlag('--nth -n', option('nth', 'FIELDS', parseFieldRanges), {
        help: 'Search only these fields, as in 2, -1, 2.. or 1,3',
        brief: 'Search only these fields: 2, -1, 2.. or 1,3',
      }),
      defineFlag('--with-nth', option('withNth', 'FIELDS', parseFieldRanges), {
        help: 'Show only these fields',
        brief: 'Show only these fields',
      }),
      defineFlag('--header-lines', option('headerLines', 'N', wholeNumber(0, '1', 1000)), {
        help: 'The first N lines are a header',
        brief: 'Treat the first N lines as a header',
      }),
    ],
    Tables: [
      ttableFlag('from', {
        short: undefined,
        brief: 'Read the input as a table: csv, tsv, text...',
        more: 'JSON, Arrow and Parquet are detected. All else is lines unless it is named.',
      }),
      ttableFlag('path'),
      ttableFlag('unwrap', { more: 'A menu does so unasked; `--filter` does not.' }),
      ttableFlag('no-unwrap'),
      ttableFlag('input-header'),
      ttableFlag('no-input-header'),
      ttableFlag('columns', { brief: 'Show only these columns: id,user.name' }),
      sharedWithFzf('exclude', 'Alone, it is `--extended`, as in fzf.', whenNoValue({ isOneTerm: false })),
      ttableFlag('explode'),
      ttableFlag('add'),
      ttableFlag('where', { brief: `Offer only matching rows: 'qty > 0 and city == "Oslo"'` }),
      ttableFlag('hist', { more: 'The chosen bin is printed as JSON. See GROUPS in ttable(1).' }),
      ...['level', 'since', 'until', 'grep', 'pattern', 'role'].map((name) => ttableFlag(name)),
      sharedWithFzf('sort', 'Alone, it undoes `--no-sort`, as in fzf.', whenNoValue({ rank: true })),
      ttableFlag('type'),
      ttableFlag('format'),
      ttableFlag('fit', { more: 'Default: `auto`. `records` is taken as `hide`.' }),
      sharedWithFzf('border', "Default: `none`. Alone, or with another of fzf's styles, it does nothing.", (_, name) =>
        FZF_ONLY_BORDER.test(name ?? 'rounded'),
      ),
      ttableFlag('theme'),
    ],
    Output: [
      defineFlag('--output -o', option('output', 'COLUMN', asText), {
        takesColumns: 'one',
        help: "Print this column's value, not the record",
        brief: "Print one column's value instead of the whole record",
      }),
      defineFlag('--accept-nth', option('output', 'FIELDS', checkedBy(parseFieldRanges)), {
        help: 'Print only these fields',
      }),
      defineFlag('--print-index', switchOn({ printIndex: true }), {
        help: 'Print positions, from 0',
        more: 'In a table they count the rows after `--where` and `--sort`.',
      }),
      defineFlag('--print-query', switchOn({ printQuery: true }), { help: 'Print the query first' }),
      defineFlag('--print0', switchOn({ print0: true }), { help: 'End what is printed with a zero byte' }),
    ],
    Layout: [
      defineFlag('--height', option('height', 'N|N%', height), {
        help: 'The most lines to use',
        more: 'Default: 40%, and at least 10. `100%` uses the alternate screen, and `-N` is all but so many.',
        brief: 'Limit the height of the menu: 15, 40% or 100%',
      }),
      defineFlag('--min-height', option('minHeight', 'N', minHeight), {
        help: 'The fewest lines that a --height in percent gives',
      }),
      defineFlag('--prompt', option('prompt', 'TEXT', asText), {
        help: 'The text before the query',
        brief: 'Set the text before the query',
      }),
      defineFlag('--header', option('header', 'TEXT', asText), { help: 'A line above the items' }),
      defineFlag('--header-first', switchOn({ headerFirst: true }), { help: 'The header comes before the prompt' }),
      defineFlag('--layout', choice('layout', 'NAME', LAYOUTS), {
        help: 'Where the prompt and the first item are',
        more: "Both at the top, as without this flag; both at the bottom, which is fzf's default; or only the prompt there.",
      }),
      defineFlag('--reverse', switchOn({ layout: 'reverse' }), { help: 'The same as --layout reverse' }),
      defineFlag('--pointer', option('pointer', 'TEXT', asText), { help: 'The sign of the current item' }),
      defineFlag('--marker', option('marker', 'TEXT', asText), { help: 'The sign of a marked item' }),
      defineFlag('--grid', switchOn({ grid: true }), { help: 'Items across, then down' }),
      defineFlag('--grid-columns', option('gridColumns', 'N', wholeNumber(1, '4')), {
        help: 'So many columns in the grid',
      }),
      defineFlag('--column-width', option('columnWidth', 'N', wholeNumber(1, '20')), {
        help: 'Their width, the gap included',
        more: 'Default: by the widest of the first 5,000 items.',
      }),
      defineFlag('--gap', option('gap', 'N', spacing), { alone() {}, help: 'The gap between them' }),
      defineFlag('--desc', option('desc', 'FIELD', asText), {
        takesColumns: 'one',
        help: 'Show this field or column of the current item under the menu',
      }),
      defineFlag('--desc-rows', option('descRows', 'N', wholeNumber(1, '3')), { help: 'The lines for that' }),
      defineFlag('--preview', option('preview', 'COMMAND', asText), {
        help: 'Show the output of a command; {} is the item',
        more: 'See PREVIEWS.',
        brief: "Show a command's output for the current item: 'cat {}'",
      }),
      defineFlag('--preview-window', option('previewWindow', 'WHERE', previewWindow), {
        help: 'Where and how, as in up,40%,wrap or hidden',
        more: 'See PREVIEWS.',
      }),
    ],
    Style: [
      defineFlag('--item-style', option('itemStyle', 'STYLE', style), {
        help: 'Style the items, as in "cyan"',
        more: 'Styles are as in ttable(1).',
      }),
      defineFlag('--selected-style', option('selectedStyle', 'STYLE', style), { help: 'Style the current item' }),
      defineFlag('--desc-style', option('descStyle', 'STYLE', style), { help: 'Style the description' }),
      defineFlag('--scrollbar-style', option('scrollbarStyle', 'STYLE', style), { help: 'Style the scrollbar' }),
      sharedWithFzf('color', "fzf's `bw` is `never`, and its other colours do nothing.", (target, colors = '') => {
        if (/^(?:bw|no)\b/.test(colors)) target.config.color = 'never';
        return isColorSpecification(colors);
      }),
      ttableFlag('screen-reader', {
        help: 'A numbered list and a line prompt',
        more: 'Also under `TERM=dumb` or `TTABLE_SCREEN_READER=1`.',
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
