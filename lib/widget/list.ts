import { check } from '../base/checks.js';
import { boxNode, linesNode, sizedNode, textNode, type UiNode } from '../layout/nodes.js';
import type { Key } from '../screen/keys.js';
import { cut, pad } from '../text/cut.js';
import { makeSafe } from '../text/safe.js';
import { styled } from '../text/style.js';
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

const aList = check('a list', Array.isArray);

function withMarks<Item>(state: ListState<Item>, how: MarkAction, positions: readonly number[]): ListState<Item> {
  return { ...state, marked: [...updateMarks(new Set(state.marked), how, positions)] };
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
    const find = (position: number): number =>
      items[position] === state.items[position] ? position : items.indexOf(state.items[position]);
    const marked = [...new Set(state.marked.map(find))].filter((position) => position >= 0);
    return withCursorAt({ ...withMeasurements(state), items, count: items.length, marked }, find(state.index));
  },

  current: <Item>({ items, index }: ListState<Item>): Item | undefined => items[index],

  /** Returns the marked items, or the current item if none is marked. */
  chosen: <Item>({ items, index, marked }: ListState<Item>): Item[] =>
    marked.length > 0 ? marked.map((at) => items[at]) : items.slice(index, index + 1),

  update<Item>(state: ListState<Item>, key: Key): ListState<Item> {
    const now = withMeasurements(state);
    const distance = scrollDistance(key, now.rows);
    if (distance === 1 || distance === -1) return withCursorAt(now, indexAfterStep(now, distance, now.cycle));
    if (distance !== undefined) return withCursorAt(now, now.index + distance);
    if (!now.multi || now.count === 0) return state;
    if (key.name === 'space') return withMarks(now, 'toggle', [now.index]);
    if (key.name !== 'ctrl-a') return state;
    return withMarks(now, now.marked.length < now.count ? 'mark' : 'unmark', [...now.items.keys()]);
  },

  view<Item>(state: ListState<Item>, { focused = true, label = String }: ListViewOptions<Item> = {}): UiNode {
    const marks = new Set(state.marked);
    const within = (rows: number): Cursor => withCursorAt({ ...state, rows: Math.max(1, rows) }, state.index);
    const textAt = (at: number): string => makeSafe(label(state.items[at]), { escapes: 'keep' });
    return sizedNode(
      ({ width, height }, { depth, screenReader }) => {
        const { top, rows, count } = within(height);
        const positions = Array.from({ length: Math.min(rows, count - top) }, (_, row) => top + row);
        if (screenReader)
          return positions.map((at) =>
            boxNode(
              { 'aria-role': 'option', 'aria-state': { selected: at === state.index, checked: marks.has(at) } },
              textNode(textAt(at)),
            ),
          );
        const room = Math.max(1, width - SIGNS.length - 1);
        const lines = positions.map((at) => {
          const style = at !== state.index ? undefined : focused ? CURRENT : { bold: true };
          const signs = signsFor(at === state.index, marks.has(at)).join('');
          return styled(signs, ACCENT, depth) + styled(pad(cut(textAt(at), room), room), style, depth);
        });
        return [linesNode(withScrollbar(lines, { top, rows, total: count }, width, MUTED, depth))];
      },
      { 'aria-role': 'listbox', 'aria-state': { multiselectable: state.multi } },
      ({ height }) => recordMeasurements<Cursor>(state, { rows: Math.max(1, height), top: within(height).top }),
    );
  },
};
