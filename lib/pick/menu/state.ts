import { type Cursor, type Grid, placed } from '../../widget/cursor.js';
import { type EditedLine, lineOf, textOf } from '../../widget/edit.js';
import type { Listing } from '../match/search.js';
import type { PickerOptions, Step } from '../options.js';
import { type PreviewWindow, parsePreviewWindow } from '../preview/window.js';

// biome-ignore format: a table
export type RequestName =
  | 'accept' | 'printQuery' | 'abort' | 'redraw' | 'replaceQuery'
  | 'execute' | 'executeSilently' | 'become' | 'reload' | 'reloadWhole' | 'transform';

/** What an action asks of the menu beyond changing this state. */
export interface Request {
  to: RequestName;
  text: string;
  /** For `transform`: the action that gets the command's output. Without it, the output is actions. */
  into?: string;
}

export interface PreviewState {
  readonly window: PreviewWindow;
  /** The first line that scrolls, which may be yet to come; and the lines in view and in all. */
  readonly top: number;
  readonly rows: number;
  readonly total: number;
  /** A command to run next, in place of the usual one; and whether there has been one, which needs a window too. */
  readonly once?: string;
  readonly isOpened?: boolean;
  /** How often it has been asked to run again, and to take its next window. */
  readonly runs: number;
  readonly turns: number;
}

export interface MenuState {
  /** Actions change some of them. */
  readonly options: PickerOptions;
  readonly query: EditedLine;
  /** What is searched for while the search is disabled. */
  readonly frozenQuery: string;
  readonly listing: Listing;
  readonly cursor: Cursor;
  /** The item that the user has moved to. The cursor stays on it as other items come. */
  readonly held: number | undefined;
  /** The position of the cursor otherwise. */
  readonly rest: number;
  /** In the order in which they were marked. */
  readonly marked: ReadonlySet<number>;
  readonly preview: PreviewState;
  /** Keys and events that do nothing for now. */
  readonly unbound: ReadonlySet<string>;
  readonly printed: readonly string[];
  readonly request?: Request;
  /** To be done before anything else. */
  readonly next?: readonly Step[];
}

export function initialState(options: PickerOptions, listing: Listing): MenuState {
  return {
    options,
    query: lineOf(options.query ?? ''),
    frozenQuery: '',
    listing,
    cursor: { columns: 1, rows: 1, count: 0, index: 0, top: 0 },
    held: options.selection,
    rest: 0,
    marked: new Set(),
    preview: { window: parsePreviewWindow(options.previewWindow), top: 0, rows: 1, total: 0, runs: 0, turns: 0 },
    unbound: new Set(),
    printed: [],
  };
}

export function queryOf({ query }: MenuState): string {
  return textOf(query);
}

export function searchedFor(state: MenuState): string {
  return state.options.disabled ? state.frozenQuery : queryOf(state);
}

export function promptOf({ prompt }: PickerOptions): string {
  return prompt ?? '> ';
}

export function currentItem({ listing, cursor }: MenuState): number | undefined {
  return cursor.index < listing.count ? listing.itemAt(cursor.index) : undefined;
}

/** The marked items, or else the current one. */
export function chosenItems(state: MenuState): number[] {
  const current = currentItem(state);
  return state.marked.size > 0 || current === undefined ? [...state.marked] : [current];
}

export function moveTo(state: MenuState, position: number): MenuState {
  const moved = { ...state, cursor: placed(state.cursor, position) };
  return { ...moved, held: currentItem(moved) };
}

/** The cursor stays on the first position, whichever item comes to be there. */
export function atFirst(state: MenuState): MenuState {
  return { ...state, held: undefined, rest: 0, cursor: placed(state.cursor, 0) };
}

export function withQuery(state: MenuState, query: EditedLine): MenuState {
  return textOf(query) === queryOf(state) ? { ...state, query } : atFirst({ ...state, query });
}

export function hasPreview({ options, preview }: MenuState): boolean {
  return Boolean(options.preview || preview.isOpened) && !preview.window.hidden;
}

export function withPreview(state: MenuState, changes: Partial<PreviewState>): MenuState {
  return { ...state, preview: { ...state.preview, ...changes } };
}

/** Other items have taken the place of all. */
export function reloaded(state: MenuState): MenuState {
  const rest = state.held === undefined ? state.rest : state.cursor.index;
  return { ...state, held: undefined, rest, marked: new Set() };
}

export function withListing(state: MenuState, listing: Listing, grid: Grid): MenuState {
  const { index, top } = state.cursor;
  const position = state.held === undefined ? -1 : listing.positionOf(state.held);
  // An item that others have pushed down the list keeps its row on screen.
  const pushed =
    position < 0 || index === 0 ? 0 : Math.floor(position / grid.columns) - Math.floor(index / grid.columns);
  const cursor = { ...state.cursor, ...grid, count: listing.count };
  return { ...state, listing, cursor: placed(cursor, position < 0 ? state.rest : position, top + pushed) };
}
