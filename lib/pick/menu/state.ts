// The immutable state of a menu, and the pure functions that read and update it.
import { type Cursor, type Grid, withCursorAt } from '../../widget/cursor.js';
import { type EditedLine, lineOf, textOf } from '../../widget/edit.js';
import type { Listing } from '../match/search.js';
import type { PickerOptions, Step } from '../options.js';
import { type PreviewWindow, parsePreviewWindow } from '../preview/window.js';

// biome-ignore format: a table
export type RequestName =
  | 'accept' | 'printQuery' | 'abort' | 'redraw' | 'replaceQuery'
  | 'execute' | 'executeSilently' | 'become' | 'reload' | 'reloadWhole' | 'transform';

/**
 * A side effect that an action asks the menu to perform, such as accepting or running a command. Actions themselves
 * only change the state.
 */
export interface Request {
  to: RequestName;
  /** The action's argument: a command, or for `accept` the `expect` key that was pressed. */
  text: string;
  /**
   * For `transform`, the action that gets the command's output as its argument. If unset, the output is parsed as a
   * list of actions.
   */
  into?: string;
}

export interface PreviewState {
  readonly window: PreviewWindow;
  /**
   * The index of the first visible line below any fixed lines. It may be beyond the output read so far, and Infinity
   * means the end.
   */
  readonly top: number;
  /** The number of visible lines that scroll. */
  readonly rows: number;
  /** The total number of lines that can be scrolled through. */
  readonly total: number;
  /** A command from the `preview(...)` action, to run once instead of the usual one. */
  readonly oneOffCommand?: string;
  /** True if the `preview(...)` action has been used, which opens the window even without `--preview`. */
  readonly isOpened?: boolean;
  /** Incremented to make the preview command run again. */
  readonly refreshCount: number;
  /** Counts the uses of `change-preview-window(a|b|c)`, so that each use takes the next alternative. */
  readonly windowCycleCount: number;
}

export interface MenuState {
  /** The current options. Actions such as `change-prompt` modify them. */
  readonly options: PickerOptions;
  readonly query: EditedLine;
  /** The query that stays in effect while searching is disabled. */
  readonly frozenQuery: string;
  /** The earlier queries and then the new one, each as it was last edited, and the index of the one in the prompt. */
  readonly history: { readonly queries: readonly string[]; readonly index: number };
  readonly listing: Listing;
  readonly cursor: Cursor;
  /** The item that the user has moved to, if any. The cursor follows this item as new matches change its position. */
  readonly trackedItem: number | undefined;
  /** The cursor's position when `trackedItem` is unset or is not in the list. */
  readonly defaultPosition: number;
  /** The marked items, in the order in which they were marked. */
  readonly marked: ReadonlySet<number>;
  readonly preview: PreviewState;
  /** The keys and events that the `unbind` action has disabled. */
  readonly unbound: ReadonlySet<string>;
  /** Lines queued by the `print` action. */
  readonly printed: readonly string[];
  readonly request?: Request;
  /** Actions that the last action expands to. They run before any that are already queued. */
  readonly next?: readonly Step[];
}

export function initialState(options: PickerOptions, listing: Listing): MenuState {
  const window = parsePreviewWindow(options.previewWindow);
  return {
    options,
    query: lineOf(options.query ?? ''),
    frozenQuery: '',
    history: { queries: [...(options.history ?? []), ''], index: options.history?.length ?? 0 },
    listing,
    cursor: { columns: 1, rows: 1, count: 0, index: 0, top: 0 },
    trackedItem: options.selection,
    defaultPosition: 0,
    marked: new Set(),
    preview: { window, top: 0, rows: 1, total: 0, refreshCount: 0, windowCycleCount: 0 },
    unbound: new Set(),
    printed: [],
  };
}

export function queryOf({ query }: MenuState): string {
  return textOf(query);
}

export function effectiveQuery(state: MenuState): string {
  return state.options.disabled ? state.frozenQuery : queryOf(state);
}

export function promptOf({ prompt }: PickerOptions): string {
  return prompt ?? '> ';
}

export function currentItem({ listing, cursor }: MenuState): number | undefined {
  return cursor.index < listing.count ? listing.itemAt(cursor.index) : undefined;
}

/** Returns the marked items or, if none is marked, the current item. */
export function chosenItems(state: MenuState): number[] {
  const current = currentItem(state);
  return state.marked.size > 0 || current === undefined ? [...state.marked] : [current];
}

export function moveTo(state: MenuState, position: number): MenuState {
  const moved = { ...state, cursor: withCursorAt(state.cursor, position) };
  return { ...moved, trackedItem: currentItem(moved) };
}

/** Moves the cursor to the first position, where it stays even if another item becomes the best match. */
export function moveToFirst(state: MenuState): MenuState {
  return { ...state, trackedItem: undefined, defaultPosition: 0, cursor: withCursorAt(state.cursor, 0) };
}

export function withQuery(state: MenuState, query: EditedLine): MenuState {
  return textOf(query) === queryOf(state) ? { ...state, query } : moveToFirst({ ...state, query });
}

export function hasPreview({ options, preview }: MenuState): boolean {
  return Boolean(options.preview || preview.isOpened) && !preview.window.hidden;
}

export function withPreview(state: MenuState, changes: Partial<PreviewState>): MenuState {
  return { ...state, preview: { ...state.preview, ...changes } };
}

/** Resets the state after a reload has replaced the items. The marks are cleared, and the cursor keeps its position. */
export function afterReload(state: MenuState): MenuState {
  const rest = state.trackedItem === undefined ? state.defaultPosition : state.cursor.index;
  return { ...state, trackedItem: undefined, defaultPosition: rest, marked: new Set() };
}

export function withListing(state: MenuState, listing: Listing, grid: Grid): MenuState {
  const { index, top } = state.cursor;
  const position = state.trackedItem === undefined ? -1 : listing.positionOf(state.trackedItem);
  // If new matches have moved the tracked item, scroll by the same amount so that it stays on the same screen row.
  const pushed =
    position < 0 || index === 0 ? 0 : Math.floor(position / grid.columns) - Math.floor(index / grid.columns);
  const cursor = { ...state.cursor, ...grid, count: listing.count };
  return {
    ...state,
    listing,
    cursor: withCursorAt(cursor, position < 0 ? state.defaultPosition : position, top + pushed),
  };
}
