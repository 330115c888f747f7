import { clamp } from '../layout/share.js';
import type { Input } from '../screen/keys.js';
import { type EditedLine, editLine, lineOf, textOf } from '../screen/line-editor.js';
import { scrollTo } from '../screen/viewport.js';
import type { TableColumn } from '../table/paginate/table-column.js';
import type { Ordering } from './sheet.js';

const WHEEL_ROWS = 3;
const RESIZE_STEP = 2;

/** What the viewer knows of the data and the screen, which keys move about in. */
export interface Extent {
  rows: number;
  /** The columns that the user has not hidden, and their widths. */
  columns: readonly TableColumn[];
  widths: readonly number[];
  /** The rows in view, the first column in view, and the lines of the open page. */
  pageRows: number;
  left: number;
  pageLines: number;
}

export type Focus =
  | { part: 'table' }
  | { part: 'prompt'; kind: 'search' | 'filter'; line: EditedLine }
  | { part: 'page'; kind: 'record' | 'help'; top: number };

/** What a key asks of the viewer beyond changing this state. */
export type Request =
  | { to: 'quit'; interrupted: boolean }
  | { to: 'cancel' }
  | { to: 'find'; text: string; direction: 1 | -1; fromHere: boolean }
  | { to: 'arrange'; filter: string; ordering: Ordering | undefined };

export interface ViewerState {
  readonly extent: Extent;
  readonly focus: Focus;
  readonly row: number;
  readonly column: number;
  readonly top: number;
  readonly follows: boolean;
  readonly widths: ReadonlyMap<TableColumn, number>;
  readonly hidden: ReadonlySet<TableColumn>;
  readonly search: string;
  readonly filter: string;
  /** The last filter that was entered, even if it was refused. */
  readonly typedFilter: string;
  readonly ordering?: Ordering;
  /** Shown until the next key. */
  readonly message?: string;
  readonly request?: Request;
}

export type ViewerEvent = Input | { type: 'extent'; extent: Extent };

export const INITIAL_STATE: ViewerState = {
  extent: { rows: 0, columns: [], widths: [], pageRows: 1, left: 0, pageLines: 0 },
  focus: { part: 'table' },
  row: 0,
  column: 0,
  top: 0,
  follows: false,
  widths: new Map(),
  hidden: new Set(),
  search: '',
  filter: '',
  typedFilter: '',
};

export function moveTo(state: ViewerState, toRow: number, toColumn = state.column, top = state.top): ViewerState {
  const { rows, columns, pageRows } = state.extent;
  const row = clamp(toRow, 0, rows - 1);
  return { ...state, row, column: clamp(toColumn, 0, columns.length - 1), top: scrollTo(top, row, pageRows, rows) };
}

/** How far a key moves through rows or lines, `page` of which are in view. */
function distanceOf(key: string, page: number): number | undefined {
  // biome-ignore format: a table
  return new Map([
    ['up', -1], ['k', -1], ['down', 1], ['j', 1], ['wheel-up', -WHEEL_ROWS], ['wheel-down', WHEEL_ROWS],
    ['page-up', -page], ['b', -page], ['page-down', page], ['space', page],
    ['g', -Infinity], ['home', -Infinity], ['G', Infinity], ['end', Infinity],
  ]).get(key);
}

function resize(state: ViewerState, by: number): ViewerState {
  const column = state.extent.columns[state.column];
  if (!column) return state;
  const width = Math.max(1, column.widestNumber, state.extent.widths[state.column] + by);
  return { ...state, widths: new Map([...state.widths, [column, width]]) };
}

function hide(state: ViewerState): ViewerState {
  const { columns } = state.extent;
  return columns.length > 1
    ? { ...state, hidden: new Set([...state.hidden, columns[state.column]]) }
    : { ...state, message: 'the last column stays' };
}

function sort(state: ViewerState): ViewerState {
  const column = state.extent.columns[state.column];
  const now = state.ordering?.column === column ? state.ordering : undefined;
  const ordering = now?.descending || !column ? undefined : { column, descending: now !== undefined };
  return { ...state, ordering, request: { to: 'arrange', filter: state.filter, ordering } };
}

function findNext(state: ViewerState, direction: 1 | -1): ViewerState {
  return state.search
    ? { ...state, request: { to: 'find', text: state.search, direction, fromHere: false } }
    : { ...state, message: 'press / to search' };
}

const left = (state: ViewerState): ViewerState => moveTo(state, state.row, state.column - 1);
const right = (state: ViewerState): ViewerState => moveTo(state, state.row, state.column + 1);

const TABLE_KEYS = new Map<string, (state: ViewerState) => ViewerState>([
  ['left', left],
  ['h', left],
  ['right', right],
  ['l', right],
  ['0', (state) => moveTo(state, state.row, 0)],
  ['$', (state) => moveTo(state, state.row, Infinity)],
  ['/', (state) => ({ ...state, focus: { part: 'prompt', kind: 'search', line: lineOf('') } })],
  ['&', (state) => ({ ...state, focus: { part: 'prompt', kind: 'filter', line: lineOf('') } })],
  ['n', (state) => findNext(state, 1)],
  ['N', (state) => findNext(state, -1)],
  ['s', sort],
  [
    'enter',
    (state) =>
      state.extent.rows > 0 ? { ...state, follows: false, focus: { part: 'page', kind: 'record', top: 0 } } : state,
  ],
  ['?', (state) => ({ ...state, focus: { part: 'page', kind: 'help', top: 0 } })],
  ['<', (state) => resize(state, -RESIZE_STEP)],
  ['>', (state) => resize(state, RESIZE_STEP)],
  ['-', hide],
  ['+', (state) => ({ ...state, hidden: new Set() })],
  ['F', (state) => ({ ...state, follows: !state.follows })],
  ['esc', (state) => ({ ...state, request: { to: 'cancel' } })],
  ['q', (state) => ({ ...state, request: { to: 'quit', interrupted: false } })],
]);

function inTable(state: ViewerState, key: string): ViewerState {
  const distance = distanceOf(key, state.extent.pageRows);
  if (distance === undefined) return TABLE_KEYS.get(key)?.(state) ?? state;
  const scrolls = Math.abs(distance) > 1 ? distance : 0;
  return moveTo(
    { ...state, follows: state.follows && distance > 0 },
    state.row + distance,
    state.column,
    state.top + scrolls,
  );
}

function inPrompt(state: ViewerState, focus: Extract<Focus, { part: 'prompt' }>, input: Input): ViewerState {
  const key = input.type === 'key' ? input.key.name : '';
  const closed: ViewerState = { ...state, focus: { part: 'table' } };
  const text = textOf(focus.line);
  if (key === 'esc' || key === 'ctrl-g' || (key === 'backspace' && text === '')) return closed;
  const last = focus.kind === 'filter' ? state.typedFilter : state.search;
  if (key === 'up') return { ...state, focus: { ...focus, line: lineOf(last) } };
  if (key !== 'enter') return { ...state, focus: { ...focus, line: editLine(focus.line, input) } };
  if (focus.kind === 'filter')
    return {
      ...closed,
      typedFilter: text || last,
      request: { to: 'arrange', filter: text.trim(), ordering: state.ordering },
    };
  return { ...closed, search: text, request: text ? { to: 'find', text, direction: 1, fromHere: true } : undefined };
}

function inPage(state: ViewerState, focus: Extract<Focus, { part: 'page' }>, key: string): ViewerState {
  const { pageRows, pageLines } = state.extent;
  if (['esc', 'enter', 'q', '?'].includes(key)) return { ...state, focus: { part: 'table' } };
  return {
    ...state,
    focus: { ...focus, top: clamp(focus.top + (distanceOf(key, pageRows) ?? 0), 0, pageLines - pageRows) },
  };
}

export function update(before: ViewerState, event: ViewerEvent): ViewerState {
  if (event.type === 'extent') {
    const state = { ...before, extent: event.extent };
    return state.focus.part === 'page' ? state : moveTo(state, state.follows ? Infinity : state.row);
  }
  const state = { ...before, message: undefined, request: undefined };
  const key = event.type === 'key' ? event.key.name : '';
  if (key === 'ctrl-c') return { ...state, request: { to: 'quit', interrupted: true } };
  if (state.focus.part === 'prompt') return inPrompt(state, state.focus, event);
  return state.focus.part === 'page' ? inPage(state, state.focus, key) : inTable(state, key);
}
