import { parseBindings } from '../../pick/keys/bindings.js';
import { keyNamed, splitKeys } from '../../pick/keys/key-names.js';
import { parseDelimiter, parseFieldRanges } from '../../pick/match/fields.js';
import { SCHEME_NAMES } from '../../pick/match/score.js';
import { parseTiebreak } from '../../pick/match/tiebreak.js';
import { LAYOUTS, type PickerOptions } from '../../pick/options.js';
import { parsePreviewWindow } from '../../pick/preview/window.js';
import { toStyle } from '../../text/style-words.js';
import { type Command, type Effect, effectsOn, type Flag, GENERAL_FLAGS, InvalidValue, oneOf, SHELLS } from './flag.js';
import {
  COSMETIC_FLAGS,
  FZF_ONLY_BORDER,
  isColorSpecification,
  NEGATED_COSMETIC_FLAGS,
  OPPOSITE_FLAGS,
  refusal,
} from './fzf.js';
import type { PickInvocation } from './pick-invocation.js';
import { INPUT_FLAGS, LAYOUT_FLAGS, OUTPUT_FLAGS, ROW_FLAGS, STYLE_FLAGS } from './table.js';
import { asText, checkedBy, length, spacing, wholeNumber } from './values.js';

const { option, switchOn } = effectsOn<PickInvocation>();

/** Returns the `ttable` flag of this name, without its extra man page text, and with `changes` applied. */
function ttableFlag(name: string, changes: Partial<Flag<PickInvocation>> = {}): Flag<PickInvocation> {
  const flag = [...INPUT_FLAGS, ...ROW_FLAGS, ...LAYOUT_FLAGS, ...STYLE_FLAGS, ...OUTPUT_FLAGS].find(
    (candidate) => candidate.name === name,
  );
  return { ...(flag as Flag<PickInvocation>), more: undefined, ...changes };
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
      {
        name: 'no-ignore-case',
        aliases: ['+i'],
        ...switchOn({ ignoreCase: false, matchCase: true }),
        help: 'Case always matters',
      },
      { name: 'literal', ...switchOn({ literal: true }), help: 'Accents matter' },
      {
        name: 'no-extended',
        aliases: ['+x'],
        ...switchOn({ isOneTerm: true }),
        help: 'The whole query is one term, with no syntax',
      },
      { name: 'no-sort', aliases: ['+s'], ...switchOn({ rank: false }), help: 'Keep the order of the input' },
      {
        name: 'tiebreak',
        ...option('tiebreak', 'LIST', parseTiebreak),
        help: 'What decides between equal matches, as in begin,length',
        more: '`length`; `chunk`, the shorter word; `begin` or `end`, nearer to that; `pathname`, in the name of the file; `index`.',
      },
      {
        name: 'scheme',
        ...choice('scheme', 'NAME', SCHEME_NAMES),
        help: 'Rank for this kind of item',
        more: '`path` favours what follows a slash. `history` favours no kind of word, and only the order of the input breaks its ties.',
      },
      {
        name: 'disabled',
        aliases: ['--phony'],
        ...switchOn({ disabled: true }),
        help: 'Do not search; the query is for a reload',
      },
      { name: 'tac', ...switchOn({ tac: true }), help: 'The last item first' },
      { name: 'no-search', ...switchOn({ search: false }), help: 'A plain menu, with the keys j, k and q' },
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
            ...splitKeys(text).map((typed) => [keyNamed(typed), typed] as const),
          ]);
          target.expect = [...target.expectAs.keys()];
        },
        help: 'These keys accept too, and the key is printed first',
        more: 'For Enter that line is empty.',
      },
      {
        name: 'bind',
        ...option('bindings', 'KEY:ACTION', parseBindings),
        help: 'Give keys and events actions, as in ctrl-a:select-all',
        more: 'See ACTIONS.',
      },
      { name: 'no-mouse', ...switchOn({ noMouse: true }), help: 'Leave the wheel to the terminal' },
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
        short: 'n',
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
      ttableFlag('from', {
        short: undefined,
        more: 'JSON, Arrow and Parquet are detected. All else is lines unless it is named.',
      }),
      ttableFlag('path'),
      ttableFlag('unwrap', { more: 'A menu does so unasked; `--filter` does not.' }),
      ttableFlag('no-unwrap'),
      ttableFlag('input-header'),
      ttableFlag('no-input-header'),
      ttableFlag('columns'),
      sharedWithFzf('exclude', 'Alone, it is `--extended`, as in fzf.', whenNoValue({ isOneTerm: false })),
      ttableFlag('where'),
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
      {
        name: 'output',
        short: 'o',
        ...option('output', 'COLUMN', asText),
        takesColumns: 'one',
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
        more: 'Default: 40%, and at least 10. `100%` uses the alternate screen, and `-N` is all but so many.',
      },
      {
        name: 'min-height',
        ...option('minHeight', 'N', (text) => wholeNumber(0, '10')(text.replace(/\+$/, ''))),
        help: 'The fewest lines that a --height in percent gives',
      },
      { name: 'prompt', ...option('prompt', 'TEXT', asText), help: 'The text before the query' },
      { name: 'header', ...option('header', 'TEXT', asText), help: 'A line above the items' },
      { name: 'header-first', ...switchOn({ headerFirst: true }), help: 'The header comes before the prompt' },
      {
        name: 'layout',
        ...choice('layout', 'NAME', LAYOUTS),
        help: 'Where the prompt and the first item are',
        more: "Both at the top, as without this flag; both at the bottom, which is fzf's default; or only the prompt there.",
      },
      { name: 'reverse', ...switchOn({ layout: 'reverse' }), help: 'The same as --layout reverse' },
      { name: 'pointer', ...option('pointer', 'TEXT', asText), help: 'The sign of the current item' },
      { name: 'marker', ...option('marker', 'TEXT', asText), help: 'The sign of a marked item' },
      { name: 'grid', ...switchOn({ grid: true }), help: 'Items across, then down' },
      { name: 'grid-columns', ...option('gridColumns', 'N', wholeNumber(1, '4')), help: 'So many columns in the grid' },
      {
        name: 'column-width',
        ...option('columnWidth', 'N', wholeNumber(1, '20')),
        help: 'Their width, the gap included',
        more: 'Default: by the widest of the first 5,000 items.',
      },
      { name: 'gap', ...option('gap', 'N', spacing), alone() {}, help: 'The gap between them' },
      {
        name: 'desc',
        ...option('desc', 'FIELD', asText),
        takesColumns: 'one',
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
        ...option('previewWindow', 'WHERE', (text, before = '') => `${before},${checkedBy(parsePreviewWindow)(text)}`),
        help: 'Where and how, as in up,40%,wrap or hidden',
        more: 'See PREVIEWS.',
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
      {
        name: 'shell',
        ...choice('shell', 'SHELL', SHELLS),
        help: 'Print key bindings for Ctrl-T (files) and Ctrl-R (history)',
      },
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
