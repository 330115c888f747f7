import { clamp } from '../../layout/share.js';
import type { TableColumn } from '../../table/columns/table-column.js';
import { withCursorAt } from '../../widget/cursor.js';
import type { EditedLine } from '../../widget/edit.js';
import { scrolledTo } from '../../widget/scroll.js';
import type { Ordering } from '../data/arrangement.js';
import { type Filter, NO_FILTER } from '../data/filter.js';

/** The dimensions of the data and the screen, which limit where keys can move. `planViewer` computes them. */
export interface Bounds {
  /** The number of rows that pass the filter. */
  rows: number;
  /** The columns that the user has not hidden. `widths` has the width of each. */
  columns: readonly TableColumn[];
  widths: readonly number[];
  /** The names of all the columns, hidden ones included. */
  names: readonly string[];
  /** How many rows fit on screen, or how many lines if a page is open. */
  pageRows: number;
  /** The index of the first column in view after the frozen ones. */
  left: number;
  /** The screen line of the first row in view. This and the next two members map a click to a cell. */
  firstLine: number;
  /** The screen lines per row, including any rule between rows. */
  rowHeight: number;
  /** For each column in view, its index in `columns` and the screen column just past its right border. */
  edges: readonly { column: number; end: number }[];
  /** The total number of lines in the open page. */
  pageLines: number;
}

export type PromptKind = 'search' | 'filter' | 'row' | 'column' | 'write' | 'level' | 'time' | 'add';

export interface Prompt {
  kind: PromptKind;
  line: EditedLine;
  /**
   * Set while the user cycles through names with Tab: the text before the word being completed, the matching names, and
   * the index of the one now inserted.
   */
  completion?: { before: string; names: readonly string[]; index: number };
}

/** A scrollable text that is shown in place of the table: one whole record, or the help. */
export interface Page {
  kind: 'record' | 'help';
  top: number;
  /** The line of the current search hit. */
  hit?: number;
}

// biome-ignore format: a table
export type RequestName =
  | 'interrupt' | 'quit' | 'printCommand' | 'cancel' | 'choose' | 'follow'
  | 'sort' | 'filter' | 'level' | 'keepValue' | 'dropValue' | 'undo'
  | 'search' | 'nextHit' | 'previousHit' | 'findColumn' | 'nextError' | 'previousError' | 'findTime'
  | 'expand' | 'add' | 'frequencies' | 'histogram' | 'summary'
  | 'mark' | 'unmark' | 'copyCell' | 'copyRecord' | 'write' | 'overwrite';

/**
 * An effect that `update` asks the `Viewer` to carry out. `text` is its argument, such as the text entered at a prompt.
 */
export interface Request {
  to: RequestName;
  text?: string;
}

export interface ViewerState {
  readonly bounds: Bounds;
  /** The cursor's position among the filtered and sorted rows. */
  readonly row: number;
  /** The cursor's index in `bounds.columns`. */
  readonly column: number;
  /** The position of the first row in view. */
  readonly top: number;
  /** True if the cursor stays on the last row as new rows arrive. */
  readonly follows: boolean;
  /** The column widths that the user has set. */
  readonly widths: ReadonlyMap<TableColumn, number>;
  readonly hidden: ReadonlySet<TableColumn>;
  /** The marked rows, as the numbers that `Rows.idOf` returns. */
  readonly marks: ReadonlySet<number>;
  readonly search: string;
  /**
   * The filter and ordering that the user last asked for. The rows on screen reflect them only once the task finishes.
   */
  readonly filter: Filter;
  readonly ordering?: Ordering;
  readonly page?: Page;
  readonly prompt?: Prompt;
  /** The name of an existing file, while the user is being asked whether to overwrite it. */
  readonly overwriting?: string;
  /** The last text entered at each kind of prompt, even if it was rejected. The Up key recalls it. */
  readonly entered: Readonly<Partial<Record<PromptKind, string>>>;
  /** The digits typed so far as a count for the next key, such as `100` in `100G`. */
  readonly count: string;
  /** A message that the status bar shows until the next key. */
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
  const cursor = withCursorAt({ count: rows, rows: pageRows, columns: 1, index: state.row, top }, toRow);
  return { ...state, row: cursor.index, column: clamp(toColumn, 0, columns.length - 1), top: cursor.top };
}

/** Moves the cursor to a row and stops following, so that the cursor stays there as more rows arrive. */
export function jumpTo(state: ViewerState, row: number, column = state.column): ViewerState {
  return moveTo({ ...state, follows: false }, row, column);
}

export function scrollPage(state: ViewerState, page: Page): ViewerState {
  const { pageLines, pageRows } = state.bounds;
  return { ...state, page: { ...page, top: scrolledTo({ top: 0, rows: pageRows, total: pageLines }, page.top).top } };
}

/**
 * Returns the state with new bounds. Unless a page is open, the cursor is moved inside them, or to the last row if
 * following.
 */
export function withBounds(before: ViewerState, bounds: Bounds): ViewerState {
  const state = { ...before, bounds };
  return state.page ? state : moveTo(state, state.follows ? Infinity : state.row);
}
