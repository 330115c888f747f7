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
    more: 'Type a number before a move to repeat it, as in `10j`. A click also moves the cursor.',
    actions: { up: ['up k', move(() => -1, false)], down: ['down j', move(() => 1, false)] } },
  { help: 'Move the cursor left or right',
    actions: { left: ['left h', sideways(-1)], right: ['right l', sideways(1)] } },
  { help: 'Move up a page', worksInPages: true, actions: { pageUp: ['page-up b ctrl-b', move((rows) => -rows)] } },
  { help: 'Move down a page', worksInPages: true, actions: { pageDown: ['page-down space ctrl-f', move((rows) => rows)] } },
  { help: 'Move up or down half a page', worksInPages: true,
    actions: { halfUp: ['ctrl-u', move((rows) => -half(rows))], halfDown: ['ctrl-d', move(half)] } },
  { help: 'Scroll up or down', worksInPages: true,
    actions: { scrollUp: ['wheel-up', move(() => -WHEEL_ROWS)], scrollDown: ['wheel-down', move(() => WHEEL_ROWS)] } },
  { help: 'Go to the first or last row; 100G goes to row 100', worksInPages: true,
    actions: { first: ['g home', toEnd(-1)], last: ['G end', toEnd(1)] } },
  { help: 'Go to the first or last column',
    actions: { firstColumn: ['0', sideways(-Infinity)], lastColumn: ['$', sideways(Infinity)] } },
  { help: 'Go to a row by its number, or to a column by its name',
    more: 'Part of the name is enough. If the column is hidden, it is shown again.',
    actions: { goToRow: [':', openPrompt('row')], goToColumn: ['c', openPrompt('column')] } },
  { help: 'Search for text or a regex; next or previous match', worksInPages: true,
    more: 'Case is ignored unless the search has a capital letter. A truncated cell scrolls to show its match.',
    actions: { search: ['/', openPrompt('search')], nextHit: ['n', request('nextHit')], previousHit: ['N', request('previousHit')] } },
  { help: 'Filter by words, or as in: ms > 500 and level == "error"',
    more: 'A row passes if every word, or "phrase in quotes", is in one of its cells. Text that has an operator, or that is the name of a column, is read as a condition (see CONDITIONS). Tab completes a column name. An empty filter shows all rows.',
    actions: { filter: ['&', openPrompt('filter')] } },
  { help: "Keep or drop the rows with this cell's value",
    more: 'The condition is added to the current filter.',
    actions: { keepValue: ['=', request('keepValue')], dropValue: ['!', request('dropValue')] } },
  { help: "Set a log's minimum level",
    more: 'It works like `--level`, and stays in effect when the filter changes. Tab lists the levels. An empty answer clears the level.',
    actions: { level: ['L', openPrompt('level')] } },
  { help: 'Go to the next or previous error', more: 'An error is a log entry of level `error` or above.',
    actions: { nextError: [']', request('nextError')], previousError: ['[', request('previousError')] } },
  { help: 'Go to a time',
    more: 'The cursor moves to the earliest row at or after the time. Write the time as for `--since`. A time of day without a date refers to the day of the current row.',
    actions: { goToTime: ['t', openPrompt('time')] } },
  { help: 'Sort by this column: ascending, descending, off', actions: { sort: ['s', request('sort')] } },
  { help: "Count this column's values; summarise all columns",
    more: "Both use the rows that pass the filter, and open a table in which the viewer's keys work. Enter on a counted value filters by that value. Esc goes back.",
    actions: { frequencies: ['f', request('frequencies')], summary: ['S', request('summary')] } },
  { help: "Show this column's histogram",
    more: 'It counts the rows that pass the filter, in the bins that `--hist` would use. The lines of a text log are counted by their time. Enter on a bin filters by that bin. Esc goes back.',
    actions: { histogram: ['H', request('histogram')] } },
  { help: 'Add a column, as in: total = price * qty',
    more: 'It works like `--add`, but the name must be new. Tab completes a column name.',
    actions: { add: ['a', openPrompt('add')] } },
  { help: 'Undo the last change to the view',
    more: 'Each press undoes one filter, level or sort, or one added, expanded, hidden or resized column. Marks and the search are not affected.',
    actions: { undo: ['u', request('undo')] } },
  { help: 'Show the whole record', more: 'Nothing is truncated, and nested values are indented.',
    actions: { choose: ['enter', request('choose')] } },
  { help: 'Expand or collapse a nested column', actions: { expand: ['e', request('expand')] } },
  { help: 'Narrow or widen this column',
    actions: { narrow: ['<', resize(-RESIZE_STEP)], widen: ['>', resize(RESIZE_STEP)] } },
  { help: 'Hide this column; show all columns',
    actions: { hide: ['-', hide], showAll: ['+', (state) => ({ ...state, hidden: new Set() })] } },
  { help: 'Mark or unmark this row; unmark all rows',
    actions: { mark: ['m', request('mark')], unmark: ['M', request('unmark')] } },
  { help: 'Write the view, or its marked rows, to a file',
    more: "The file's extension sets the format: `.csv`, `.tsv`, `.json`, `.ndjson`, `.jsonl`, `.arrow`, `.arrows`, `.md` or `.txt`. The viewer asks before it overwrites a file, and leaves that file unchanged if the write fails. It never overwrites an input. If files are still loading, it waits for all their rows, and Esc cancels. For a pipe that is still open, or a followed file, it writes the rows read so far, and the prompt says so.",
    actions: { write: ['w', openPrompt('write')] } },
  { help: 'Copy this cell; copy the record as JSON', worksInPages: true,
    more: 'The terminal must allow the OSC 52 clipboard sequence. In tmux, use `set -g set-clipboard on`.',
    actions: { copyCell: ['y', request('copyCell')], copyRecord: ['Y', request('copyRecord')] } },
  { help: 'Follow new rows',
    more: 'A file is read as it grows. If it is truncated or replaced, it is read again from the start.',
    actions: { follow: ['F', request('follow')] } },
  { help: 'Cancel a running task; clear the highlights', actions: { cancel: ['esc', request('cancel')] } },
  { help: 'Quit, and print the command line that gives this view',
    more: 'The command works in sh, bash, zsh and fish (3.4 or later). It does not include marks. In a new window, it is copied to the clipboard instead of printed.',
    actions: { printCommand: ['Q', request('printCommand')] } },
  { help: 'Show the help; quit',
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
