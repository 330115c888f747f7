// The viewer's key bindings. The help screen and the manual's list of keys are generated from the same table.
import { lineOf } from '../../widget/edit.js';
import {
  currentColumn,
  jumpTo,
  moveTo,
  type PromptKind,
  type RequestName,
  scrollPage,
  type ViewerState,
} from './state.js';

const WHEEL_ROWS = 3;
const RESIZE_STEP = 2;

/** Returns the state after a key. `count` is the number typed before the key, such as 100 in `100G`. */
export type Action = (state: ViewerState, count: number | undefined) => ViewerState;

interface Entry {
  actions: Record<string, [keys: string, action: Action]>;
  help: string;
  /** Further text for the man page only, in Markdown. */
  more?: string;
  /** True if the keys also work while a page (a record or the help) is open. */
  worksInPages?: boolean;
}

/**
 * Makes an action that moves the cursor by `distance` rows, or scrolls the open page. If `scrolls` is true, the table
 * scrolls by as much, so the cursor keeps its place on screen.
 */
function move(distance: (pageRows: number) => number, scrolls = true): Action {
  return (state, count = 1) => {
    const { page, bounds, row, column, top } = state;
    const by = distance(bounds.pageRows) * Math.max(1, count);
    if (page) return scrollPage(state, { ...page, top: page.top + by });
    return moveTo({ ...state, follows: state.follows && by > 0 }, row + by, column, scrolls ? top + by : top);
  };
}

/** Makes an action that goes to the first (-1) or last (1) row, or to the row that a count names. */
function toEnd(direction: 1 | -1): Action {
  return (state, count) =>
    count === undefined || state.page ? move(() => direction * Infinity)(state, undefined) : jumpTo(state, count - 1);
}

function sideways(by: number): Action {
  return (state, count = 1) => moveTo(state, state.row, state.column + by * Math.max(1, count));
}

function resize(by: number): Action {
  return (state, count = 1) => {
    const column = currentColumn(state);
    if (!column) return state;
    const width = Math.max(1, column.widestNumber, state.bounds.widths[state.column] + by * count);
    return { ...state, widths: new Map([...state.widths, [column, width]]) };
  };
}

const hide: Action = (state) => {
  const { columns } = state.bounds;
  return columns.length > 1
    ? { ...state, hidden: new Set([...state.hidden, columns[state.column]]) }
    : { ...state, message: 'the last column stays' };
};

const openPrompt =
  (kind: PromptKind): Action =>
  (state) => ({ ...state, prompt: { kind, line: lineOf('') } });
const request =
  (to: RequestName): Action =>
  (state) => ({ ...state, request: { to } });
const half = (rows: number): number => Math.ceil(rows / 2);

// biome-ignore format: a table
const KEY_TABLE: readonly Entry[] = [
  { help: 'Move the cursor up or down', worksInPages: true,
    more: 'A number before a move repeats it. A click moves the cursor too.',
    actions: { up: ['up k', move(() => -1, false)], down: ['down j', move(() => 1, false)] } },
  { help: 'Move it left or right',
    actions: { left: ['left h', sideways(-1)], right: ['right l', sideways(1)] } },
  { help: 'A page up', worksInPages: true, actions: { pageUp: ['page-up b ctrl-b', move((rows) => -rows)] } },
  { help: 'A page down', worksInPages: true, actions: { pageDown: ['page-down space ctrl-f', move((rows) => rows)] } },
  { help: 'Half a page up or down', worksInPages: true,
    actions: { halfUp: ['ctrl-u', move((rows) => -half(rows))], halfDown: ['ctrl-d', move(half)] } },
  { help: 'Scroll', worksInPages: true,
    actions: { scrollUp: ['wheel-up', move(() => -WHEEL_ROWS)], scrollDown: ['wheel-down', move(() => WHEEL_ROWS)] } },
  { help: 'The first or last row; 100G is row 100', worksInPages: true,
    actions: { first: ['g home', toEnd(-1)], last: ['G end', toEnd(1)] } },
  { help: 'The first or last column',
    actions: { firstColumn: ['0', sideways(-Infinity)], lastColumn: ['$', sideways(Infinity)] } },
  { help: 'Go to a row by its number, or to a column by its name',
    more: 'A part of the name is enough, and a hidden column is shown again.',
    actions: { goToRow: [':', openPrompt('row')], goToColumn: ['c', openPrompt('column')] } },
  { help: 'Search for text or a regular expression; the next or previous hit', worksInPages: true,
    more: 'Case matters only if it has a capital. A cell that is cut slides to its hit.',
    actions: { search: ['/', openPrompt('search')], nextHit: ['n', request('nextHit')], previousHit: ['N', request('previousHit')] } },
  { help: 'Filter by words, or as in: ms > 500 and level == "error"',
    more: 'Each word, or "phrase in quotes", must be in some cell of a row. Text with an operator, or that is the name of a column, is a condition; see CONDITIONS. Tab completes a name, and an empty filter clears it.',
    actions: { filter: ['&', openPrompt('filter')] } },
  { help: 'Keep the rows that have this value; drop them',
    more: 'This adds to the filter.',
    actions: { keepValue: ['=', request('keepValue')], dropValue: ['!', request('dropValue')] } },
  { help: "A log's minimum level",
    more: 'It is as `--level`, and stays when the filter changes. Tab lists the levels, and an empty one clears it.',
    actions: { level: ['L', openPrompt('level')] } },
  { help: 'The next or previous error', more: 'That is an entry of level error or above.',
    actions: { nextError: [']', request('nextError')], previousError: ['[', request('previousError')] } },
  { help: 'Go to a time',
    more: "The cursor goes to the earliest row at or after it. It is written as for `--since`, but a time of day alone is on the day of the cursor's row.",
    actions: { goToTime: ['t', openPrompt('time')] } },
  { help: 'Sort by this column: up, down, off', actions: { sort: ['s', request('sort')] } },
  { help: "This column's frequencies; the summary",
    more: 'Each is of the rows that pass the filter, and is a table with these same keys. Enter on a frequency filters by its value, and Esc goes back.',
    actions: { frequencies: ['f', request('frequencies')], summary: ['S', request('summary')] } },
  { help: "This column's histogram",
    more: 'It has the bins of `--hist`, over the rows that pass the filter; the lines of a text log go by their time. Enter on a bin filters by it, and Esc goes back.',
    actions: { histogram: ['H', request('histogram')] } },
  { help: 'Add a column, as in: total = price * qty',
    more: 'It is as `--add`, but the name must be new. Tab completes a name.',
    actions: { add: ['a', openPrompt('add')] } },
  { help: 'Undo the last change of the view',
    more: 'Each press goes back one filter, level or sort, or one added, expanded, hidden or resized column. Marks and the search stay.',
    actions: { undo: ['u', request('undo')] } },
  { help: 'The whole record', more: 'It is uncut, with nested values indented.',
    actions: { choose: ['enter', request('choose')] } },
  { help: 'Expand a nested column, or fold it again', actions: { expand: ['e', request('expand')] } },
  { help: 'Narrow or widen this column',
    actions: { narrow: ['<', resize(-RESIZE_STEP)], widen: ['>', resize(RESIZE_STEP)] } },
  { help: 'Hide this column; show all',
    actions: { hide: ['-', hide], showAll: ['+', (state) => ({ ...state, hidden: new Set() })] } },
  { help: 'Mark this row, or unmark it; unmark all',
    actions: { mark: ['m', request('mark')], unmark: ['M', request('unmark')] } },
  { help: 'Write the view, or its marked rows, to a file',
    more: 'The name ends in `.csv`, `.tsv`, `.json`, `.ndjson`, `.jsonl`, `.arrow`, `.arrows`, `.md` or `.txt`. It asks before it overwrites a file, which stays as it was unless the write succeeds. It refuses to overwrite an input. While files are loading it waits for all their rows, and Esc cancels. From a pipe that is still open, or a followed file, it writes the rows so far, as its prompt says.',
    actions: { write: ['w', openPrompt('write')] } },
  { help: 'Copy this cell; the record, as JSON', worksInPages: true,
    more: 'The terminal must allow OSC 52; in tmux, `set -g set-clipboard on`.',
    actions: { copyCell: ['y', request('copyCell')], copyRecord: ['Y', request('copyRecord')] } },
  { help: 'Follow new rows',
    more: 'A file is followed as it grows, and from its start again when it is truncated or replaced.',
    actions: { follow: ['F', request('follow')] } },
  { help: 'Cancel long work; clear the highlights', actions: { cancel: ['esc', request('cancel')] } },
  { help: 'Quit, and print the command line that gives this view',
    more: 'The line means the same in sh, bash, zsh and fish (3.4 or later). Marks are no part of it. In a new window the line is copied instead.',
    actions: { printCommand: ['Q', request('printCommand')] } },
  { help: 'This help; quit',
    actions: { help: ['?', (state) => ({ ...state, page: { kind: 'help', top: 0 } })], quit: ['q', request('quit')] } },
];

export function actionFor(key: string, isInPage: boolean): Action | undefined {
  return KEY_TABLE.filter(({ worksInPages }) => worksInPages || !isInPage)
    .flatMap(({ actions }) => Object.values(actions))
    .find(([keys]) => keys.split(' ').includes(key))?.[1];
}

/** Returns a key's name as the help shows it: `ctrl-b` becomes `Ctrl-B`, and `page-up` becomes `PgUp`. */
function labelOf(key: string): string {
  const short = key.replace('page-up', 'PgUp').replace('page-down', 'PgDn');
  return key.length === 1 ? key : short.replace(/^.|(?<=ctrl-)./g, (letter) => letter.toUpperCase());
}

/**
 * Returns the help for each entry of the key table. `keys` has one list of key labels for each of the entry's actions.
 */
export function keyGuide(): { keys: string[][]; help: string; more?: string }[] {
  return KEY_TABLE.map(({ actions, help, more }) => ({
    keys: Object.values(actions).map(([keys]) => keys.split(' ').map(labelOf)),
    help,
    more,
  }));
}

/** Returns the key guide as a Markdown list, for the man page. */
export function manualKeys(): string {
  const spell = (key: string): string => (key.length === 1 ? `\`${key}\`` : key);
  return keyGuide()
    .map(({ keys, help, more }) => {
      const names = keys.map((labels) => labels.map(spell).join(' ')).join(', ');
      return `- ${names}:\n  ${help}.${more ? ` ${more}` : ''}\n`;
    })
    .join('\n');
}
