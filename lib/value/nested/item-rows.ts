// Follows wildcard paths such as `items[].sku` by making a row of each item, so that paths through one list stay paired:
// in the row for an item, `items[].sku` and `items[].qty` are both that item's.

import { Batch } from '../../batch/batch.js';
import { Column, type Field } from '../../batch/column.js';
import { viewOfRows } from '../../batch/gather.js';
import { meaningAt, withMeaning } from '../meaning/meaning.js';
import { columnNamed, itemsOf } from './nested.js';
import { fansOut, normalisePath, type PathSuffix } from './path.js';

const WILDCARD = /\.?\[\*?\]|\.\*(?=$|[.[])/g;
const ITEM: Field = { name: 'item', rank: 0 };

/** Returns the lists that a path goes through, outermost first: `a[]` and `a[].b[]` for `a[].b[].c`. */
export function listsIn(path: string): string[] {
  if (!fansOut(path)) return [];
  return [...path.matchAll(WILDCARD)].map(({ 0: step, index }) => path.slice(0, index + step.length));
}

function isSamePath(a: string, b: string): boolean {
  return normalisePath(a) === normalisePath(b);
}

/** Returns the rest of `path` after `list`, such as `.sku` for `items[].sku` and `items[]`, if it goes through it. */
export function pathAfter(path: string, list: string): PathSuffix | undefined {
  if (isSamePath(path, list)) return '';
  const own = listsIn(path).find((each) => isSamePath(each, list));
  return own === undefined ? undefined : path.slice(own.length);
}

/** The rows of a batch, or of the items of some of its lists. Any other column repeats its cell for each item. */
export class ItemRows {
  /** `opened` holds the wildcard paths whose items these rows are. */
  constructor(
    readonly rows: number,
    readonly column: (name: string) => Column | undefined,
    private readonly opened: readonly string[] = [],
  ) {}

  /** Returns the lists in a path that are not opened yet. If there are none, the path has one value in each row. */
  closedListsIn(path: string): string[] {
    const isOpen = (list: string): boolean => this.opened.some((other) => pathAfter(other, list) !== undefined);
    return listsIn(path).filter((list) => !isOpen(list));
  }

  /**
   * Returns the outermost closed list of `path` that a different one of `others` goes through too. If there is none, it
   * returns `path` itself, whose values can then be taken without their items; or undefined if it has no closed list.
   */
  listToOpen(path: string, others: readonly string[]): string | undefined {
    const [list] = this.closedListsIn(path);
    if (list === undefined) return undefined;
    return others.some((other) => !isSamePath(other, path) && pathAfter(other, list) !== undefined) ? list : path;
  }

  /** Makes a row of each item of a list. Those of row `r` run from `starts[r]` up to `starts[r + 1]`. */
  open(list: string): { items: ItemRows; starts: number[]; owners: number[] } {
    const { items, starts, owners } = itemsOf(this.column(list) ?? Column.missing(ITEM, this.rows));
    const batch = new Batch(items.rows, [items.as(ITEM)]);
    const column = (name: string): Column | undefined => {
      const [whole, suffix] = [this.column(name), pathAfter(name, list)];
      if (!whole || suffix === undefined) return whole && viewOfRows(whole, owners);
      const own = columnNamed(batch, ITEM.name + suffix);
      // The meaning was inferred for the path as a whole, and is in the tags of that column.
      const meaning = meaningAt(whole, Math.max(0, whole.firstPresent()));
      return own && meaning && suffix !== '' ? withMeaning(own, meaning, false) : own;
    };
    return { items: new ItemRows(items.rows, column, [...this.opened, list]), starts, owners };
  }
}
