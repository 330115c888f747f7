// A list with a fuzzy filter. The picker's code (lib/pick) matches, ranks and highlights the items.
import { aBoolean, aFunction, anObjectWith, aString } from '../../base/checks.js';
import { callUserCode } from '../../base/failure.js';
import { boxNode, textNode, type UiNode } from '../../layout/nodes.js';
import { LineItems } from '../../pick/items/line-items.js';
import { Search } from '../../pick/match/search.js';
import type { Key } from '../../screen/keys.js';
import type { ColorDepth } from '../../text/color.js';
import { ACCENT, MUTED, type ViewOptions, withMeasurements } from '../../widget/common.js';
import { type Cursor, updateMarks, withCursorAt } from '../../widget/cursor.js';
import { type InputState, input } from '../../widget/input.js';
import { aList, indexIn, listNode, movedByKey } from '../../widget/list.js';

export interface SelectOptions<Item> {
  /** Returns an item as the line of text that is shown and searched. It may contain colour codes. */
  label?(item: Item): string;
  query?: string;
  multi?: boolean;
  cycle?: boolean;
}

export interface SelectState<Item = string> {
  readonly kind: 'select';
  readonly items: readonly Item[];
  readonly query: string;
  /** The number of items that match the query. */
  readonly count: number;
  /** The cursor's position among the matches. */
  readonly index: number;
  /** The indexes in `items` of the marked items, in the order in which they were marked. */
  readonly marked: readonly number[];
}

/** The whole state. The members that `SelectState` lacks are not part of the API. */
interface State<Item> extends SelectState<Item>, Cursor {
  readonly options: SelectOptions<Item>;
  readonly filter: InputState;
  readonly labels: readonly string[];
  readonly lines: LineItems;
  readonly search: Search;
}

const checkOptions = anObjectWith<SelectOptions<unknown>>({
  label: aFunction,
  query: aString,
  multi: aBoolean,
  cycle: aBoolean,
});

function lineItemsOf(labels: readonly string[], depth: ColorDepth = 0): LineItems {
  const lines = new LineItems({ ansi: labels.some((label) => label.includes('\x1b')) }, depth);
  lines.addAll(labels);
  return lines;
}

function matching(
  { haystack }: LineItems,
  query: string,
  previous?: Search,
): { query: string; search: Search; count: number } {
  const search = new Search(haystack, query, { hasFields: false }, previous);
  search.finish();
  return { query, search, count: search.count };
}

function load<Item>(items: readonly Item[], query: string, { label = String }: SelectOptions<Item>) {
  aList(items, 'items');
  const labels = Array.from(items, (item, at) =>
    callUserCode(
      () => `the label of item ${at + 1}`,
      () => `${label(item)}`,
    ),
  );
  const lines = lineItemsOf(labels);
  return { items: [...items], labels, lines, ...matching(lines, query) };
}

/** Returns the index in `items` of the current item, or -1 if nothing matches. */
function currentIndex<Item>({ search, index, count }: State<Item>): number {
  return count > 0 ? search.itemAt(index) : -1;
}

function update<Item>(state: State<Item>, key: Key): State<Item> {
  const now = withMeasurements(state);
  const { multi, cycle } = state.options;
  if (multi && (key.name === 'tab' || key.name === 'ctrl-t') && now.count > 0) {
    const marked = [...updateMarks(new Set(now.marked), 'toggle', [currentIndex(now)])];
    return withCursorAt({ ...now, marked }, now.index + 1);
  }
  const filter = input.update(state.filter, key);
  if (filter === state.filter) return movedByKey(now, key, cycle) ?? state;
  if (filter.value === state.query) return { ...now, filter };
  return withCursorAt({ ...now, filter, ...matching(now.lines, filter.value, now.search) }, 0);
}

export const select = {
  create<Item>(items: readonly Item[], options: SelectOptions<Item> = {}): SelectState<Item> {
    checkOptions(options, '');
    const filter = input.create({ value: options.query });
    const cursor = { columns: 1, rows: 1, index: 0, top: 0 };
    const state: State<Item> = {
      kind: 'select',
      ...cursor,
      ...load(items, filter.value, options),
      options,
      filter,
      marked: [],
    };
    return state;
  },

  /** Replaces the items. The query stays, and the cursor and the marks follow their items. */
  withItems<Item>(state: SelectState<Item>, items: readonly Item[]): SelectState<Item> {
    const now = withMeasurements(state as State<Item>);
    const next = { ...now, ...load(items, now.query, now.options) };
    const find = (at: number): number => indexIn(items, now.items, at);
    const marked = [...new Set(now.marked.map(find))].filter((at) => at >= 0);
    const current = now.count > 0 ? find(currentIndex(now)) : -1;
    return withCursorAt({ ...next, marked }, current < 0 ? 0 : next.search.positionOf(current));
  },

  current: <Item>(state: SelectState<Item>): Item | undefined => state.items[currentIndex(state as State<Item>)],

  /** Returns the marked items, or the current item if none is marked. */
  chosen<Item>(state: SelectState<Item>): Item[] {
    const indexes = state.marked.length > 0 ? state.marked : [currentIndex(state as State<Item>)];
    return indexes.filter((at) => at >= 0).map((at) => state.items[at]);
  },

  update: <Item>(state: SelectState<Item>, key: Key): SelectState<Item> => update(state as State<Item>, key),

  view<Item>(state: SelectState<Item>, { focused = true }: ViewOptions = {}): UiNode {
    const { filter, search, labels, lines, marked, options } = state as State<Item>;
    const marks = new Set(marked);
    const counts = `${search.count}/${labels.length}${marked.length > 0 ? ` (${marked.length})` : ''}`;
    const prompt = boxNode(
      { columnGap: 1, flexShrink: 0 },
      boxNode({ flexShrink: 0, 'aria-hidden': true }, textNode('>', focused ? ACCENT : MUTED)),
      boxNode({ flexDirection: 'column', flexGrow: 1, flexBasis: 0 }, input.view(filter, { focused })),
      boxNode({ flexShrink: 0 }, textNode(counts, MUTED)),
    );
    const matches = listNode(state as State<Item>, {
      focused,
      multi: options.multi ?? false,
      isMarked: (position) => marks.has(search.itemAt(position)),
      spoken: (position) => lines.spoken(search.itemAt(position)),
      // A `LineItems` has a fixed colour depth, which is known only now.
      draw: (position, width, style, depth) =>
        lineItemsOf([labels[search.itemAt(position)]], depth).draw(0, {
          width,
          position,
          style,
          matcher: search.matcher,
        }),
    });
    return boxNode({ flexDirection: 'column', flexGrow: 1, flexBasis: 0 }, prompt, matches);
  },
};
