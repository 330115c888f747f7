// Decides how wide each of the viewer's columns is, and which of them are in view when the table scrolls sideways.
import { sum } from '../../base/sum.js';
import { clamp, shrinkWidest } from '../../layout/share.js';
import type { Settings } from '../../options/settings.js';
import type { TableColumn } from '../../table/columns/table-column.js';
import { fitColumns, type Layout, needOf, type Slot, slotOf } from '../../table/fit/fit.js';
import { cut } from '../../text/cut.js';

/**
 * To fit the screen, a column shrinks to no less than this width. If that is not enough, the table scrolls sideways.
 */
const MIN_SHRUNK_WIDTH = 24;
/** The default limit on a column's width in a table that scrolls sideways. */
const MAX_SCROLLED_WIDTH = 40;
/** A column at the right edge is shown in part if it has at least this width, and none of its numbers would be cut. */
const MIN_PARTIAL_WIDTH = 4;
/** The width of a sort arrow and the space before it. */
const SIGN_WIDTH = 2;

export interface ColumnRequest {
  columns: readonly TableColumn[];
  /** Widths that the user has set. */
  widths: ReadonlyMap<TableColumn, number>;
  /** The arrow to append to the header of the column that the rows are sorted by. */
  sortSigns: ReadonlyMap<TableColumn, string>;
  /** How many columns should stay in view on the left. */
  frozen: number;
  /** The index of the first column after the frozen ones that was in view in the previous frame. */
  left: number;
  /** The index of the cursor's column. */
  cursor: number;
}

export interface ColumnsInView {
  layout: Layout;
  /** How many columns are frozen. This is fewer than were requested if the screen is too narrow. */
  frozen: number;
  /** The index of the first column in view after the frozen ones. */
  left: number;
  /** The width of every column, in view or not. */
  widths: number[];
  moreToTheRight: boolean;
}

/** Returns the width that a column takes besides its text: its padding and one border. */
function overheadOf({ padLeft, padRight }: TableColumn): number {
  return padLeft + padRight + 1;
}

function withSign(slot: Slot, sign: string | undefined): Slot {
  return sign ? { ...slot, header: `${cut(slot.column.header, slot.width - SIGN_WIDTH)} ${sign}`.trimStart() } : slot;
}

function widthsOf({ columns, widths, sortSigns }: ColumnRequest, settings: Settings): number[] {
  const needs = columns.map((column) => {
    const { size: natural, min } = needOf(column, settings);
    const size = sortSigns.has(column) ? Math.max(natural, column.headerWidth + SIGN_WIDTH) : natural;
    const userWidth = widths.get(column);
    return userWidth ? { size: userWidth, min: userWidth } : { size, min: clamp(MIN_SHRUNK_WIDTH, min, size) };
  });
  const room = settings.limit - 1 - sum(columns.map(overheadOf));
  if (sum(needs.map(({ min }) => min)) > room)
    return needs.map(({ size, min }) => clamp(MAX_SCROLLED_WIDTH, min, size));
  const allFit = widths.size === 0 && sum(needs.map(({ size }) => size)) <= room;
  if (!allFit) return shrinkWidest(needs, room);
  const fitted = fitColumns(columns, settings).slots.map(({ width }, at) => Math.max(width, needs[at].size));
  return sum(fitted) <= room ? fitted : needs.map(({ size }) => size);
}

/**
 * Lays out the frozen columns and as many others as fit, scrolling as little as possible to show the cursor's column.
 */
export function columnsInView(request: ColumnRequest, settings: Settings): ColumnsInView {
  const { columns, cursor } = request;
  if (columns.length === 0)
    return { layout: fitColumns([], settings), frozen: 0, left: 0, widths: [], moreToTheRight: false };
  const widths = widthsOf(request, settings);
  const span = (from: number, to: number): number =>
    sum(columns.slice(from, to).map((column, at) => overheadOf(column) + widths[from + at]));
  const totalWidth = settings.limit - 1;
  // Unfreeze columns, from the right, until there is enough room for the cursor's column.
  let frozen = Math.min(request.frozen, columns.length);
  const cursorNeeds = (): number =>
    overheadOf(columns[cursor]) +
    Math.max(columns[cursor].widestNumber, Math.min(widths[cursor], MIN_SHRUNK_WIDTH / 2));
  while (frozen > 0 && span(0, frozen) + (cursor < frozen ? 0 : cursorNeeds()) > totalWidth) frozen--;
  const room = totalWidth - span(0, frozen);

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
    const width = Math.min(widths[next], free - overheadOf(column));
    const isWhole = width === widths[next];
    if (isWhole || next === cursor || width >= Math.max(MIN_PARTIAL_WIDTH, column.widestNumber))
      slots.push(slotOf(column, Math.max(1, width)));
    if (!isWhole) break;
  }
  const signed = slots.map((slot) => withSign(slot, request.sortSigns.get(slot.column)));
  const layout = { slots: signed, hidden: [], marker: false };
  return { layout, frozen, left, widths, moreToTheRight: next < columns.length };
}
