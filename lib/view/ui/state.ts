import { clamp } from '../../layout/share.js';
import type { TableColumn } from '../../table/columns/table-column.js';
import { placed } from '../../widget/cursor.js';
import type { EditedLine } from '../../widget/edit.js';
import { scrolledTo } from '../../widget/scroll.js';
import type { Ordering } from '../data/arrangement.js';
import { type Filter, NO_FILTER } from '../data/filter.js';

/** What the viewer knows of the data and the screen, which keys move about in. */
export interface Bounds {
  rows: number;
  /** The columns that the user has not hidden, and their widths. */
  columns: readonly TableColumn[];
  widths: readonly number[];
  /** The names of all the columns. */
  names: readonly string[];
  /** The rows in view, and the first column in view after the frozen ones. */
  pageRows: number;
  left: number;
  /** The screen line of the first row in view, the lines that a row takes, and where each column in view ends. */
  firstLine: number;
  rowHeight: number;
  edges: readonly { column: number; end: number }[];
  /** The lines of the open page. */
  pageLines: number;
}

export type PromptKind = 'search' | 'filter' | 'row' | 'column' | 'write';

export interface Prompt {
  kind: PromptKind;
  line: EditedLine;
  /** While Tab is being pressed: the text before the word, the names that fit it, and the one that is in its place. */
  completion?: { before: string; names: readonly string[]; index: number };
}

export interface Page {
  kind: 'record' | 'help';
  top: number;
  /** The line of the current hit. */
  hit?: number;
}

// biome-ignore format: a table
export type RequestName =
  | 'interrupt' | 'quit' | 'printCommand' | 'cancel' | 'choose' | 'follow'
  | 'sort' | 'filter' | 'keepValue' | 'dropValue'
  | 'search' | 'nextHit' | 'previousHit' | 'findColumn'
  | 'expand' | 'frequencies' | 'summary'
  | 'mark' | 'unmark' | 'copyCell' | 'copyRecord' | 'write' | 'overwrite';

/** What a key asks of the viewer beyond changing this state, with the text of the prompt that it ended. */
export interface Request {
  to: RequestName;
  text?: string;
}

export interface ViewerState {
  readonly bounds: Bounds;
  readonly row: number;
  readonly column: number;
  readonly top: number;
  readonly follows: boolean;
  readonly widths: ReadonlyMap<TableColumn, number>;
  readonly hidden: ReadonlySet<TableColumn>;
  /** The identities of the marked rows. */
  readonly marks: ReadonlySet<number>;
  readonly search: string;
  /** As asked for, which the rows on screen may be yet to follow. */
  readonly filter: Filter;
  readonly ordering?: Ordering;
  readonly page?: Page;
  readonly prompt?: Prompt;
  /** The name of a file that the user is being asked whether to overwrite. */
  readonly overwriting?: string;
  /** The last text that was entered at each prompt, even if it was refused. */
  readonly entered: Readonly<Partial<Record<PromptKind, string>>>;
  /** The digits typed so far, for the next key. */
  readonly count: string;
  /** Shown until the next key. */
  readonly message?: string;
  readonly request?: Request;
}

export const INITIAL_STATE: ViewerState = {
  bounds: {
    rows: 0,
    columns: [],
    widths: [],
    names: [],
    pageRows: 1,
    left: 0,
    firstLine: 0,
    rowHeight: 1,
    edges: [],
    pageLines: 0,
  },
  row: 0,
  column: 0,
  top: 0,
  follows: false,
  widths: new Map(),
  hidden: new Set(),
  marks: new Set(),
  search: '',
  filter: NO_FILTER,
  entered: {},
  count: '',
};

export function currentColumn({ bounds, column }: ViewerState): TableColumn | undefined {
  return bounds.columns[column];
}

export function moveTo(state: ViewerState, toRow: number, toColumn = state.column, top = state.top): ViewerState {
  const { rows, columns, pageRows } = state.bounds;
  const cursor = placed({ count: rows, rows: pageRows, columns: 1, index: state.row, top }, toRow);
  return { ...state, row: cursor.index, column: clamp(toColumn, 0, columns.length - 1), top: cursor.top };
}

/** Puts the cursor on a row, and leaves it there as more come. */
export function jumpTo(state: ViewerState, row: number, column = state.column): ViewerState {
  return moveTo({ ...state, follows: false }, row, column);
}

export function scrollPage(state: ViewerState, page: Page): ViewerState {
  const { pageLines, pageRows } = state.bounds;
  return { ...state, page: { ...page, top: scrolledTo({ top: 0, rows: pageRows, total: pageLines }, page.top).top } };
}

export function withBounds(before: ViewerState, bounds: Bounds): ViewerState {
  const state = { ...before, bounds };
  return state.page ? state : moveTo(state, state.follows ? Infinity : state.row);
}
