// Shares out the width limit among a table's columns. The result is a `Layout`.
// This file is the default, `--fit hide`, and fit-records.ts lays out rows as records. The other files are `--fit
// auto`, which auto-fit.ts drives: profile.ts gathers statistics, priority.ts ranks the columns, plan.ts chooses those
// to show, and auto-layout.ts sets their widths. headers.ts shortens headers, members.ts flattens objects, and
// hidden-note.ts lists the columns that were hidden.
import { sum } from '../../base/sum.js';
import {
  type Claim,
  clamp,
  floorCells,
  type Percentage,
  resolveLength,
  share,
  shrinkWidest,
} from '../../layout/share.js';
import type { Alignment } from '../../text/cut.js';
import { type ColumnSettings, TableColumn } from '../columns/table-column.js';
import { BAR_WIDTH, type Bar, MIN_BAR_WIDTH } from '../style/bar.js';
import type { Overflow } from '../table-options.js';
import { ASSUMED_WIDTH, type SettingsPart } from '../table-settings.js';

/** By default, columns are hidden rather than shrink a text column below this many cells. */
const MIN_TEXT_WIDTH = 10;
/** The default maximum width of a column, in cells, when the table has no width limit. Longer text wraps. */
const MAX_CELL_WIDTH = 1000;
/** The cells that the paths of `--schema` leave for the other three columns and the borders. */
const WIDTH_BESIDE_PATHS = 36;
const WIDE_CHARACTER_WIDTH = 2;
/** The width in cells of the `…` column that stands for hidden columns, including its padding and border. */
export const MARKER_WIDTH = 4;

/** The width, padding and alignment of one column in one layout. */
export interface Slot {
  readonly column: TableColumn;
  readonly width: number;
  readonly padLeft: number;
  readonly padRight: number;
  readonly alignment: Alignment;
  readonly overflow: Overflow;
  /** True if a new layout could make the column wider to fit longer text. */
  readonly roomForText: boolean;
  /** True if a number that is too wide for the column should cause a new layout. */
  readonly roomForNumbers: boolean;
  readonly bar?: Bar;
  /** The header to show instead of the column's own, if `--fit auto` has shortened or wrapped it. */
  readonly header?: string;
}

export interface Layout {
  readonly slots: readonly Slot[];
  readonly hidden: readonly TableColumn[];
  /** True if the table ends in a `…` column that stands for the hidden columns. */
  readonly marker: boolean;
  /** The lines of the note about hidden columns. If undefined, the note is a plain list of their names. */
  readonly note?: readonly string[];
  /** Set if rows are shown as records: the layout of the label column and the value column. */
  readonly records?: Layout;
}

export interface FitRequest {
  /** The layout that the rows have outgrown. A column that is now wider than it was there gets extra room to grow. */
  previous?: Layout;
  /** The layout to take the earlier bar scales from. Default: `previous`. */
  bars?: Layout;
  /** True if more rows may arrive at any time, so text columns take the spare width in advance. */
  live?: boolean;
  /** The minimum width of the whole table in cells, as far as the limit allows. */
  minTableWidth?: number;
}

/** The widths that a column asks for, in cells and without padding. */
export interface Need {
  column: TableColumn;
  /** The preferred width, which fits all the column's cells and its header as far as `max` allows. */
  size: number;
  /** The narrowest useful width. Columns are hidden rather than shrunk below it. */
  min: number;
  /** The narrowest allowed width, which is set by `minWidth` and by the widest number with its bar. */
  hardMin: number;
  max: number;
}

export interface FitSwitches {
  /**
   * Called when the columns do not fit in `room` cells, before any is hidden. It returns widths, without padding, at
   * which to show them all, or undefined to hide columns as usual. The adapters for other libraries set this.
   */
  narrow?(columns: readonly { size: number; header: number; padding: number }[], room: number): number[] | undefined;
}

export type FitSettings = SettingsPart<'limit', 'hideHeader' | 'fill'> & ColumnSettings & FitSwitches;

export function needOf(
  column: TableColumn,
  { limit, config }: SettingsPart<'limit', 'hideHeader'>,
  headerWidth = column.headerWidth,
): Need {
  const { width, minWidth = width, maxWidth = width } = column.config;
  const cells = (length: number | Percentage): number =>
    Math.max(1, Math.floor(resolveLength(length, limit === Infinity ? ASSUMED_WIDTH : limit)));
  const widest = limit === Infinity ? MAX_CELL_WIDTH : limit;
  const number = Math.min(column.widestNumber, widest);
  const withBar = (barWidth: number): number => (column.scale && number > 0 ? number + 1 + barWidth : number);
  const forPaths = column.hasPaths && maxWidth === undefined ? Math.min(column.widest, widest - WIDTH_BESIDE_PATHS) : 0;
  const hardMin = Math.max(
    Math.min(withBar(MIN_BAR_WIDTH), widest),
    minWidth === undefined ? Math.max(1, forPaths) : cells(minWidth),
  );
  const max = Math.max(hardMin, maxWidth === undefined ? widest : cells(maxWidth));
  const size = clamp(Math.max(column.widest, withBar(BAR_WIDTH), config.hideHeader ? 0 : headerWidth), hardMin, max);
  const min = minWidth === undefined ? clamp(MIN_TEXT_WIDTH, hardMin, size) : hardMin;
  return { column, size, hardMin, max, min };
}

/** Returns the total width of the borders and padding around these columns. */
export function chromeOf(needs: readonly Need[]): number {
  return 1 + sum(needs.map(({ column }) => column.padLeft + column.padRight + 1));
}

/** Returns how many of the leading columns fit at their `min` widths. The result is at least 1. */
function countFitting(needs: readonly Need[], limit: number): number {
  if (chromeOf(needs) + sum(needs.map(({ min }) => min)) <= limit) return needs.length;
  let used = 1 + MARKER_WIDTH;
  const firstOver = needs.findIndex(({ column, min }) => {
    used += column.padLeft + min + column.padRight + 1;
    return used > limit;
  });
  return Math.max(1, firstOver);
}

/**
 * Returns the column's width in a new layout: at least its width `before`, plus room to grow if it has outgrown that.
 */
function withHeadroom({ column, size, max }: Need, before: number | undefined): number {
  if (before === undefined || size <= before) return Math.min(max, Math.max(size, before ?? 0));
  return Math.min(max, size + (column.isNumeric ? 2 : 2 + Math.ceil(size / 4)));
}

/**
 * Widens columns by weight until they total `room`. Shares are rounded down, and the cells left over go to the last
 * columns that can still grow.
 */
function grow(widths: number[], room: number, claimOf: (index: number) => Pick<Claim, 'max' | 'weight'>): number[] {
  if (sum(widths) >= room) return widths;
  const claims = widths.map((size, index) => ({ size, min: size, ...claimOf(index) }));
  const shares = share(claims, room);
  const grown = shares.map(floorCells);
  let leftOver = Math.round(sum(shares)) - sum(grown);
  for (let at = grown.length - 1; at >= 0 && leftOver > 0; at--) {
    const extra = claims[at].weight > 0 ? clamp(claims[at].max - grown[at], 0, leftOver) : 0;
    grown[at] += extra;
    leftOver -= extra;
  }
  return grown;
}

/**
 * Returns the widths when `room` is enough for every column's preferred width. `before` gives a column's previous
 * width.
 */
function spread(
  needs: readonly Need[],
  room: number,
  before: (need: Need) => number | undefined,
  request: FitRequest,
  settings: FitSettings,
): number[] {
  const roomy = needs.map((need) => withHeadroom(need, before(need)));
  const sizes = needs.map(({ size }) => size);
  let widths = sum(roomy) <= room ? roomy : grow(sizes, room, (at) => ({ max: roomy[at], weight: 1 }));
  const growBy = (target: number, weightOf: (need: Need) => number): void => {
    widths = grow(widths, target, (at) => ({ max: needs[at].max, weight: weightOf(needs[at]) }));
  };
  const textFirst = ({ column, size }: Need): number => (column.hasText ? size : 0);
  const wanted =
    settings.config.fill && room < Infinity ? room : Math.min(room, (request.minTableWidth ?? 0) - chromeOf(needs));
  if (room < Infinity) growBy(room, ({ column }) => column.config.flexGrow ?? 0);
  // The first rows of a stream do not show which text column will grow, so all get an equal share.
  if (request.live && room < Infinity) growBy(room, ({ column }) => Number(column.hasText));
  growBy(wanted, textFirst);
  growBy(wanted, ({ size }) => size);
  // `fill` promises that the table reaches the limit, so it overrides the columns' maximum widths.
  return settings.config.fill && room < Infinity ? grow(widths, room, () => ({ max: room, weight: 1 })) : widths;
}

/**
 * Returns the widths when `room` is less than the preferred widths. The widest columns shrink first. Columns already on
 * screen keep their previous widths if those fit and no new column would have to shrink.
 */
function squeeze(needs: readonly Need[], room: number, before: (need: Need) => number | undefined): number[] {
  const keeping = needs.map((need) => ({ ...need, min: clamp(before(need) ?? 0, need.min, need.size) }));
  const roomForNewcomers = needs.every((need) => before(need) !== undefined || need.size === need.min);
  return shrinkWidest(roomForNewcomers && sum(keeping.map(({ min }) => min)) <= room ? keeping : needs, room);
}

export function slotOf(column: TableColumn, width: number, overrides: Partial<Slot> = {}, before?: Bar): Slot {
  const bar = barOf(column, width, before);
  const { alignment = column.isNumeric ? 'right' : 'left', overflow = 'truncate' } = column.config;
  const { padLeft, padRight } = column;
  return {
    column,
    width,
    padLeft,
    padRight,
    alignment,
    overflow,
    roomForText: false,
    roomForNumbers: false,
    ...(bar && { bar, alignment: 'left' }),
    ...overrides,
  };
}

/**
 * Returns the column's bar, or undefined if it has none or no room for one. An end of the scale that the values have
 * outgrown since `before` is set to twice the new extreme, to leave room to grow.
 */
function barOf({ scale, widestNumber }: TableColumn, width: number, before: Bar | undefined): Bar | undefined {
  if (!scale || width - widestNumber - 1 < MIN_BAR_WIDTH) return undefined;
  const end = (now: number, then = now): number =>
    Math.abs(now) > Math.abs(then) ? clamp(2 * now, -Number.MAX_VALUE, Number.MAX_VALUE) : then;
  return { numberWidth: widestNumber, min: end(scale.min, before?.min), max: end(scale.max, before?.max) };
}

/**
 * Lays out a single column that is too wide even alone. It wraps, and drops the `…` column and then its padding if it
 * must.
 */
function wrapAlone({ column, min }: Need, wantsMarker: boolean, limit: number): Layout {
  const inside = limit - 2;
  const padded = inside - column.padLeft - column.padRight;
  const marker = wantsMarker && padded - MARKER_WIDTH >= Math.max(Math.min(min, MARKER_WIDTH), column.widestNumber);
  const slot =
    padded >= Math.min(min, WIDE_CHARACTER_WIDTH)
      ? slotOf(column, padded - (marker ? MARKER_WIDTH : 0), { overflow: 'wrap' })
      : slotOf(column, inside, { overflow: 'wrap', padLeft: 0, padRight: 0 });
  return { slots: [slot], hidden: [], marker };
}

/** Fits columns into the width limit. The widest shrink first, and then columns are hidden from the right. */
export function fitColumns(columns: readonly TableColumn[], settings: FitSettings, request: FitRequest = {}): Layout {
  const { limit } = settings;
  // Input such as `{}` has rows but no columns. One nameless column lets those rows be drawn.
  const all = columns.length > 0 ? columns : [new TableColumn({ name: '', rank: 0 }, settings)];
  const allNeeds = all.map((column) => needOf(column, settings));
  const needs = allNeeds.slice(0, countFitting(allNeeds, limit));
  const hidden = all.slice(needs.length);
  const describe = ({ column, size }: Need) => ({
    size,
    header: column.headerWidth,
    padding: column.padLeft + column.padRight,
  });
  const widths = hidden.length > 0 && settings.narrow?.(allNeeds.map(describe), limit - chromeOf(allNeeds));
  if (widths) return { slots: all.map((column, at) => slotOf(column, widths[at])), hidden: [], marker: false };
  return { ...layOut(needs, hidden.length > 0, settings, request), hidden };
}

/**
 * Shares out the width limit among columns that all fit at their `min` widths. If even the first does not fit, it is
 * shown alone and wraps. `marker` is true to add the `…` column.
 */
export function layOut(needs: readonly Need[], marker: boolean, settings: FitSettings, request: FitRequest): Layout {
  const { limit } = settings;
  const room = limit - chromeOf(needs) - (marker ? MARKER_WIDTH : 0);
  if (needs[0].min > room) return wrapAlone(needs[0], marker, limit);

  const previous = new Map(request.previous?.slots.map((slot) => [slot.column, slot]));
  const bars = new Map((request.bars ?? request.previous)?.slots.map(({ column, bar }) => [column, bar]));
  const before = ({ column }: Need): number | undefined => previous.get(column)?.width;
  const slack = room - sum(needs.map(({ size }) => size));
  const widths = slack >= 0 ? spread(needs, room, before, request, settings) : squeeze(needs, room, before);
  const slots = needs.map(({ column, size, max }, at) => {
    const width = widths[at];
    const wrapsForLackOfLimit = limit === Infinity && width === MAX_CELL_WIDTH && column.config.overflow === undefined;
    const growth = {
      roomForText: width < Math.min(max, size + slack),
      roomForNumbers: limit < Infinity || width < MAX_CELL_WIDTH,
    };
    return slotOf(column, width, { ...growth, ...(wrapsForLackOfLimit && { overflow: 'wrap' }) }, bars.get(column));
  });
  return { slots, hidden: [], marker };
}

/** True if rows painted in the two layouts line up, so that they can be in one table without a new header. */
export function layoutsLineUp(a: Layout, b: Layout): boolean {
  if (a === b) return true;
  if (a.records || b.records) return !!a.records && !!b.records && layoutsLineUp(a.records, b.records);
  const same = ({ column, width, bar, header }: Slot, at: number): boolean =>
    column === b.slots[at].column &&
    width === b.slots[at].width &&
    header === b.slots[at].header &&
    JSON.stringify(bar) === JSON.stringify(b.slots[at].bar);
  return a.marker === b.marker && a.slots.length === b.slots.length && a.slots.every(same);
}
