import { check } from '../base/checks.js';
import { boxNode, linesNode, sizedNode, textNode, type UiNode } from '../layout/nodes.js';
import type { Key } from '../screen/keys.js';
import type { ColorDepth } from '../text/color.js';
import { cut, pad } from '../text/cut.js';
import { makeSafe } from '../text/safe.js';
import { type Style, styled } from '../text/style.js';
import { displayWidth } from '../text/width.js';
import { ACCENT, CURRENT, MUTED, recordMeasurements, type ViewOptions, withMeasurements } from './common.js';
import { type Cursor, indexAfterStep, type MarkAction, updateMarks, withCursorAt } from './cursor.js';
import { scrollDistance, withScrollbar } from './scroll.js';

export const SIGNS = ['❯', '●'] as const;

/**
 * Returns the two signs that precede an item: the pointer and the marker. A sign that does not apply becomes spaces of
 * the same width.
 */
export function signsFor(isCurrent: boolean, isMarked: boolean, signs: readonly string[] = SIGNS): string[] {
  return signs.map((sign, at) => ([isCurrent, isMarked][at] ? sign : ' '.repeat(displayWidth(sign))));
}

export interface ListState<Item = string> extends Cursor {
  readonly kind: 'list';
  readonly items: readonly Item[];
  readonly multi: boolean;
  readonly cycle: boolean;
  /** The indexes of the marked items, in the order in which they were marked. */
  readonly marked: readonly number[];
}

export interface ListViewOptions<Item> extends ViewOptions {
  /** Returns an item as one line of text, which may contain colour codes. */
  label?(item: Item): string;
}

export const aList = check('a list', Array.isArray);

function withMarks<Item>(state: ListState<Item>, how: MarkAction, positions: readonly number[]): ListState<Item> {
  return { ...state, marked: [...updateMarks(new Set(state.marked), how, positions)] };
}

/** Returns the index in `items` of the item that was at `index` in `before`, or -1 if it is gone. */
export function indexIn<Item>(items: readonly Item[], before: readonly Item[], index: number): number {
  return items[index] === before[index] ? index : items.indexOf(before[index]);
}

/** Returns the state with its cursor moved, or undefined if the key is not a movement key. */
export function movedByKey<State extends Cursor>(state: State, key: Key, cycles = false): State | undefined {
  const distance = scrollDistance(key, state.rows);
  if (distance === undefined) return undefined;
  return withCursorAt(
    state,
    Math.abs(distance) === 1 ? indexAfterStep(state, distance, cycles) : state.index + distance,
  );
}

/** How `listNode` draws the item at each position. */
interface ListDrawing {
  focused: boolean;
  multi: boolean;
  isMarked(position: number): boolean;
  /** Returns the item as text for a screen reader. */
  spoken(position: number): string;
  /** Returns the item as one terminal-safe line that is exactly `width` cells wide. */
  draw(position: number, width: number, style: Style, depth: ColorDepth): string;
}

/** Draws the items around the cursor with their signs and a scrollbar, and records how many rows are in view. */
export function listNode(state: Cursor, { focused, multi, isMarked, spoken, draw }: ListDrawing): UiNode {
  const within = (rows: number): Cursor => withCursorAt({ ...state, rows: Math.max(1, rows) }, state.index);
  return sizedNode(
    ({ width, height }, { depth, screenReader }) => {
      const { top, rows, count } = within(height);
      const positions = Array.from({ length: Math.min(rows, count - top) }, (_, row) => top + row);
      if (screenReader)
        return positions.map((at) =>
          boxNode(
            { 'aria-role': 'option', 'aria-state': { selected: at === state.index, checked: isMarked(at) } },
            textNode(spoken(at)),
          ),
        );
      const room = Math.max(1, width - SIGNS.length - 1);
      const lines = positions.map((at) => {
        const style = at !== state.index ? {} : focused ? CURRENT : { bold: true };
        return (
          styled(signsFor(at === state.index, isMarked(at)).join(''), ACCENT, depth) + draw(at, room, style, depth)
        );
      });
      return [linesNode(withScrollbar(lines, { top, rows, total: count }, width, MUTED, depth))];
    },
    { 'aria-role': 'listbox', 'aria-state': { multiselectable: multi } },
    ({ height }) => recordMeasurements(state, { rows: Math.max(1, height), top: within(height).top }),
  );
}

export const list = {
  create<Item>(
    items: readonly Item[],
    { multi = false, cycle = false, index = 0 }: { multi?: boolean; cycle?: boolean; index?: number } = {},
  ): ListState<Item> {
    aList(items, 'items');
    const start = withCursorAt({ count: items.length, columns: 1, rows: 1, index: 0, top: 0 }, index);
    return { ...start, top: 0, kind: 'list', items, multi, cycle, marked: [] };
  },

  /** Replaces the items. The cursor and the marks follow their items, where those are in the new list too. */
  withItems<Item>(state: ListState<Item>, items: readonly Item[]): ListState<Item> {
    aList(items, 'items');
    const find = (position: number): number => indexIn(items, state.items, position);
    const marked = [...new Set(state.marked.map(find))].filter((position) => position >= 0);
    return withCursorAt({ ...withMeasurements(state), items, count: items.length, marked }, find(state.index));
  },

  current: <Item>({ items, index }: ListState<Item>): Item | undefined => items[index],

  /** Returns the marked items, or the current item if none is marked. */
  chosen: <Item>({ items, index, marked }: ListState<Item>): Item[] =>
    marked.length > 0 ? marked.map((at) => items[at]) : items.slice(index, index + 1),

  update<Item>(state: ListState<Item>, key: Key): ListState<Item> {
    const now = withMeasurements(state);
    const moved = movedByKey(now, key, now.cycle);
    if (moved) return moved;
    if (!now.multi || now.count === 0) return state;
    if (key.name === 'space') return withMarks(now, 'toggle', [now.index]);
    if (key.name !== 'ctrl-a') return state;
    return withMarks(now, now.marked.length < now.count ? 'mark' : 'unmark', [...now.items.keys()]);
  },

  view<Item>(state: ListState<Item>, { focused = true, label = String }: ListViewOptions<Item> = {}): UiNode {
    const marks = new Set(state.marked);
    const textAt = (at: number): string => makeSafe(label(state.items[at]), { escapes: 'keep' });
    return listNode(state, {
      focused,
      multi: state.multi,
      isMarked: (at) => marks.has(at),
      spoken: textAt,
      draw: (at, width, style, depth) => styled(pad(cut(textAt(at), width), width), style, depth),
    });
  },
};
