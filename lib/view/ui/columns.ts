import { clamp, shrinkWidest, sum } from '../../layout/share.js';
import type { Settings } from '../../options/settings.js';
import type { TableColumn } from '../../table/columns/table-column.js';
import { fitColumns, type Layout, needOf, type Slot, slotOf } from '../../table/fit/fit.js';
import { cut } from '../../text/cut.js';

/** Where not every column fits, text gives way down to this, and the rest is reached by scrolling. */
const COMFORTABLE_TEXT = 24;
const WIDEST_SCROLLED = 40;
/** The last column in view is shown in part if it is text and has at least this much room. */
const NARROWEST_PART = 4;
const SIGN_WIDTH = 2;

export interface ColumnRequest {
  columns: readonly TableColumn[];
  /** Widths that the user has set. */
  widths: ReadonlyMap<TableColumn, number>;
  /** What follows the header of the column that the rows are sorted by. */
  sortSigns: ReadonlyMap<TableColumn, string>;
  frozen: number;
  /** The first column in view after the frozen ones, and the cursor's column. */
  left: number;
  cursor: number;
}

export interface ColumnsInView {
  layout: Layout;
  /** How many columns are frozen, and the first in view after those. */
  frozen: number;
  left: number;
  /** The width of every column, in view or not. */
  widths: number[];
  moreToTheRight: boolean;
}

function chromeOf({ padLeft, padRight }: TableColumn): number {
  return padLeft + padRight + 1;
}

function withSign(slot: Slot, sign: string | undefined): Slot {
  return sign ? { ...slot, header: `${cut(slot.column.header, slot.width - SIGN_WIDTH)} ${sign}`.trimStart() } : slot;
}

function widthsOf({ columns, widths, sortSigns }: ColumnRequest, settings: Settings): number[] {
  const needs = columns.map((column) => {
    const { size: own, min } = needOf(column, settings);
    const size = sortSigns.has(column) ? Math.max(own, column.headerWidth + SIGN_WIDTH) : own;
    const set = widths.get(column);
    return set ? { size: set, min: set } : { size, min: clamp(COMFORTABLE_TEXT, min, size) };
  });
  const room = settings.limit - 1 - sum(columns.map(chromeOf));
  if (sum(needs.map(({ min }) => min)) > room) return needs.map(({ size, min }) => clamp(WIDEST_SCROLLED, min, size));
  const allFit = widths.size === 0 && sum(needs.map(({ size }) => size)) <= room;
  if (!allFit) return shrinkWidest(needs, room);
  const fitted = fitColumns(columns, settings).slots.map(({ width }, at) => Math.max(width, needs[at].size));
  return sum(fitted) <= room ? fitted : needs.map(({ size }) => size);
}

/** The frozen columns and a window of the others, scrolled as little as will show the cursor's column. */
export function columnsInView(request: ColumnRequest, settings: Settings): ColumnsInView {
  const { columns, cursor } = request;
  if (columns.length === 0)
    return { layout: fitColumns([], settings), frozen: 0, left: 0, widths: [], moreToTheRight: false };
  const widths = widthsOf(request, settings);
  const span = (from: number, to: number): number =>
    sum(columns.slice(from, to).map((column, at) => chromeOf(column) + widths[from + at]));
  const whole = settings.limit - 1;
  // Frozen columns give way where they would leave too little for the cursor's.
  let frozen = Math.min(request.frozen, columns.length);
  const cursorNeeds = (): number =>
    chromeOf(columns[cursor]) + Math.max(columns[cursor].widestNumber, Math.min(widths[cursor], COMFORTABLE_TEXT / 2));
  while (frozen > 0 && span(0, frozen) + (cursor < frozen ? 0 : cursorNeeds()) > whole) frozen--;
  const room = whole - span(0, frozen);

  const earliestShowing = (last: number): number => {
    let first = last;
    while (first > frozen && span(first - 1, last + 1) <= room) first--;
    return first;
  };
  const wanted = cursor < frozen ? request.left : clamp(request.left, earliestShowing(cursor), cursor);
  const left = clamp(wanted, frozen, earliestShowing(columns.length - 1));

  const slots = columns.slice(0, frozen).map((column, at) => slotOf(column, widths[at]));
  let next = left;
  for (let free = room; next < columns.length; free -= span(next, ++next)) {
    const column = columns[next];
    const width = Math.min(widths[next], free - chromeOf(column));
    const isWhole = width === widths[next];
    if (isWhole || next === cursor || width >= Math.max(NARROWEST_PART, column.widestNumber))
      slots.push(slotOf(column, Math.max(1, width)));
    if (!isWhole) break;
  }
  const signed = slots.map((slot) => withSign(slot, request.sortSigns.get(slot.column)));
  return {
    layout: { slots: signed, hidden: [], marker: false },
    frozen,
    left,
    widths,
    moreToTheRight: next < columns.length,
  };
}
