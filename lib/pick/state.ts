import { clamp } from '../layout/share.js';
import type { Input } from '../screen/keys.js';
import { type EditedLine, editLine, lineOf, textOf } from '../screen/line-editor.js';
import { scrollTo } from '../screen/viewport.js';
import type { MenuOptions } from './options.js';
import type { Listing } from './search.js';

/** How the listed items lie on screen. A list is a grid of one column. */
export interface Grid {
  columns: number;
  /** The rows in view. */
  rows: number;
}

export interface MenuState {
  readonly options: MenuOptions;
  readonly query: EditedLine;
  readonly listing: Listing;
  readonly grid: Grid;
  /** A position in the listing, and the first row in view. */
  readonly cursor: number;
  readonly top: number;
  /** The item that the user has moved to. The cursor stays on it as other items come. */
  readonly held: number | undefined;
  /** In the order in which they were marked. */
  readonly marked: ReadonlySet<number>;
  /** Set once the menu is over: the key that accepted, empty for Enter, or `cancelled`. */
  readonly outcome?: { key: string } | 'cancelled';
}

export type MenuEvent = Input | { type: 'listing'; listing: Listing; grid: Grid };

export function initialState(options: MenuOptions, listing: Listing): MenuState {
  return {
    options,
    query: lineOf(options.query ?? ''),
    listing,
    grid: { columns: 1, rows: 1 },
    cursor: 0,
    top: 0,
    held: options.selection,
    marked: new Set(),
  };
}

export function currentItem({ listing, cursor }: MenuState): number | undefined {
  return cursor < listing.count ? listing.itemAt(cursor) : undefined;
}

/** The marked items, or else the current one. */
export function chosenItems(state: MenuState): number[] {
  const current = currentItem(state);
  return state.marked.size > 0 || current === undefined ? [...state.marked] : [current];
}

function placeCursor(state: MenuState, position: number, top = state.top): MenuState {
  const { columns, rows } = state.grid;
  const { count } = state.listing;
  const cursor = clamp(position, 0, count - 1);
  return { ...state, cursor, top: scrollTo(top, Math.floor(cursor / columns), rows, Math.ceil(count / columns)) };
}

function moveTo(state: MenuState, position: number): MenuState {
  const moved = placeCursor(state, position);
  return { ...moved, held: currentItem(moved) };
}

/** By single items, or by rows of the grid. A move down from above a short last row lands on the last item. */
function step(state: MenuState, by: number): MenuState {
  const { cursor, listing, grid, options } = state;
  const unit = Math.abs(by) === 1 ? 1 : grid.columns;
  const last = Math.floor((listing.count - 1) / unit);
  const target = Math.floor(cursor / unit) + Math.sign(by);
  if (target >= 0 && target <= last) return moveTo(state, cursor + by);
  return options.cycle ? moveTo(state, (target < 0 ? last * unit : 0) + (cursor % unit)) : state;
}

function toggle(state: MenuState, by: number): MenuState {
  const item = currentItem(state);
  const marked = new Set(state.marked);
  if (item !== undefined && !marked.delete(item)) marked.add(item);
  return step(moveTo({ ...state, marked }, state.cursor), by);
}

function markAll(state: MenuState): MenuState {
  const marked = new Set(state.marked);
  for (let position = 0; position < state.listing.count; position++) marked.add(state.listing.itemAt(position));
  return { ...state, marked };
}

type Action = (state: MenuState) => MenuState;

const cancel: Action = (state) => ({ ...state, outcome: 'cancelled' });
const up: Action = (state) => step(state, -state.grid.columns);
const down: Action = (state) => step(state, state.grid.columns);
const back: Action = (state) => step(state, -1);
const forward: Action = (state) => step(state, 1);

// biome-ignore format: a table
const KEYS = {
  always: {
    enter: (state) => ({ ...state, outcome: { key: '' } }),
    esc: cancel, 'ctrl-c': cancel, 'ctrl-g': cancel,
    up, 'ctrl-p': up, 'ctrl-k': up, 'wheel-up': up,
    down, 'ctrl-n': down, 'ctrl-j': down, 'wheel-down': down,
    'page-up': (state) => moveTo(state, state.cursor - state.grid.rows * state.grid.columns),
    'page-down': (state) => moveTo(state, state.cursor + state.grid.rows * state.grid.columns),
    home: (state) => moveTo(state, 0),
    end: (state) => moveTo(state, Infinity),
  },
  multi: { tab: (state) => toggle(state, 1), 'shift-tab': (state) => toggle(state, -1), 'alt-a': markAll },
  grid: { left: back, right: forward, tab: forward, 'shift-tab': back },
  plain: { j: down, k: up, q: cancel },
} satisfies Record<string, Record<string, Action>>;

/** Whether a key acts on the current item, and so must wait until the whole query has been applied. */
export function actsOnItem({ multi, expect }: MenuOptions, key: string): boolean {
  return key === 'enter' || expect?.includes(key) || (multi === true && Object.hasOwn(KEYS.multi, key));
}

function actionFor({ multi, grid, search, expect }: MenuOptions, key: string): Action | undefined {
  if (expect?.includes(key)) return (state) => ({ ...state, outcome: { key } });
  const tables: (Record<string, Action> | false | undefined)[] = [
    KEYS.always,
    multi && KEYS.multi,
    grid && KEYS.grid,
    search === false && KEYS.plain,
  ];
  return tables.map((table) => (table && Object.hasOwn(table, key) ? table[key] : undefined)).find(Boolean);
}

export function cancels(options: MenuOptions, key: string): boolean {
  return actionFor(options, key) === cancel;
}

export function update(state: MenuState, event: MenuEvent): MenuState {
  if (event.type === 'listing') {
    const { listing, grid } = event;
    const position = state.held === undefined ? -1 : listing.positionOf(state.held);
    // An item that others have pushed down the list keeps its row on screen.
    const pushed =
      position < 0 || state.cursor === 0
        ? 0
        : Math.floor(position / grid.columns) - Math.floor(state.cursor / grid.columns);
    return placeCursor({ ...state, listing, grid }, Math.max(0, position), state.top + pushed);
  }
  const action = event.type === 'key' ? actionFor(state.options, event.key.name) : undefined;
  if (action || state.options.search === false) return action?.(state) ?? state;
  const query = editLine(state.query, event);
  return textOf(query) === textOf(state.query)
    ? { ...state, query }
    : { ...state, query, held: undefined, cursor: 0, top: 0 };
}
