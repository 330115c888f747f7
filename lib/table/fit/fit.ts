import {
  type Claim,
  clamp,
  type Percentage,
  resolveLength,
  share,
  shrinkWidest,
  sum,
  wholeCells,
} from '../../layout/share.js';
import type { Alignment } from '../../text/cut.js';
import { type ColumnSettings, TableColumn } from '../columns/table-column.js';
import { BAR_WIDTH, type Bar, NARROWEST_BAR } from '../style/bar.js';
import type { Overflow } from '../table-options.js';
import { ASSUMED_WIDTH, type SettingsPart } from '../table-settings.js';

const NARROWEST_TEXT = 10;
/** With no width limit, a cell wraps beyond this. */
const WIDEST_CELL = 1000;
const WIDE_CHARACTER = 2;
/** The column of `…` that stands for hidden ones, with its padding and border. */
export const MARKER_WIDTH = 4;

/** The room that one column has in one table. */
export interface Slot {
  readonly column: TableColumn;
  readonly width: number;
  readonly padLeft: number;
  readonly padRight: number;
  readonly alignment: Alignment;
  readonly overflow: Overflow;
  /** A new table could make it wider, for a longer text; and for a longer number. */
  readonly roomForText: boolean;
  readonly roomForNumbers: boolean;
  readonly bar?: Bar;
  /** Its header, where that has given way. */
  readonly header?: string;
}

export interface Layout {
  readonly slots: readonly Slot[];
  readonly hidden: readonly TableColumn[];
  /** A last column of `…` stands for the hidden ones. */
  readonly marker: boolean;
  /** The lines that account for them, where a plain list will not do. */
  readonly note?: readonly string[];
  /** Where rows are shown as records: the layout of their labels and values. */
  readonly records?: Layout;
}

export interface FitRequest {
  /** The layout that the rows have outgrown. Columns that grow from it get headroom. */
  previous?: Layout;
  /** The layout whose bars have been outgrown, if it is not that one. */
  bars?: Layout;
  /** More rows may come at any time, so text columns take the spare room now. */
  live?: boolean;
  /** The whole table is at least this wide, if the limit allows. */
  atLeast?: number;
}

/** What a column asks for (`size`), what it can do with, and the least and the most that it may have. */
export interface Need {
  column: TableColumn;
  size: number;
  min: number;
  least: number;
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
  const widest = limit === Infinity ? WIDEST_CELL : limit;
  const number = Math.min(column.widestNumber, widest);
  const withBar = (barWidth: number): number => (column.scale && number > 0 ? number + 1 + barWidth : number);
  const least = Math.max(Math.min(withBar(NARROWEST_BAR), widest), minWidth === undefined ? 1 : cells(minWidth));
  const max = Math.max(least, maxWidth === undefined ? widest : cells(maxWidth));
  const size = clamp(Math.max(column.widest, withBar(BAR_WIDTH), config.hideHeader ? 0 : headerWidth), least, max);
  return { column, size, least, max, min: minWidth === undefined ? clamp(NARROWEST_TEXT, least, size) : least };
}

/** The borders and padding around these columns. */
export function chromeOf(needs: readonly Need[]): number {
  return 1 + sum(needs.map(({ column }) => column.padLeft + column.padRight + 1));
}

/** How many columns fit at their narrowest; at least one. */
function countFitting(needs: readonly Need[], limit: number): number {
  if (chromeOf(needs) + sum(needs.map(({ min }) => min)) <= limit) return needs.length;
  let used = 1 + MARKER_WIDTH;
  const firstOver = needs.findIndex(({ column, min }) => {
    used += column.padLeft + min + column.padRight + 1;
    return used > limit;
  });
  return Math.max(1, firstOver);
}

function withHeadroom({ column, size, max }: Need, before: number | undefined): number {
  if (before === undefined || size <= before) return Math.min(max, Math.max(size, before ?? 0));
  return Math.min(max, size + (column.isNumeric ? 2 : 2 + Math.ceil(size / 4)));
}

/** Each column gets the whole cells of its share, and the last that can grow get what is left over. */
function grow(widths: number[], room: number, claimOf: (index: number) => Pick<Claim, 'max' | 'weight'>): number[] {
  if (sum(widths) >= room) return widths;
  const claims = widths.map((size, index) => ({ size, min: size, ...claimOf(index) }));
  const shares = share(claims, room);
  const grown = shares.map(wholeCells);
  let leftOver = Math.round(sum(shares)) - sum(grown);
  for (let at = grown.length - 1; at >= 0 && leftOver > 0; at--) {
    const extra = claims[at].weight > 0 ? clamp(claims[at].max - grown[at], 0, leftOver) : 0;
    grown[at] += extra;
    leftOver -= extra;
  }
  return grown;
}

/** Hands out `room`, which is enough for what every column asks. */
function spread(
  needs: readonly Need[],
  room: number,
  before: (need: Need) => number | undefined,
  request: FitRequest,
  settings: FitSettings,
): number[] {
  const roomy = needs.map((need) => withHeadroom(need, before(need)));
  let widths =
    sum(roomy) <= room
      ? roomy
      : grow(
          needs.map(({ size }) => size),
          room,
          (at) => ({ max: roomy[at], weight: 1 }),
        );
  const growBy = (target: number, weightOf: (need: Need) => number): void => {
    widths = grow(widths, target, (at) => ({ max: needs[at].max, weight: weightOf(needs[at]) }));
  };
  const textFirst = ({ column, size }: Need): number => (column.hasText ? size : 0);
  const wanted =
    settings.config.fill && room < Infinity ? room : Math.min(room, (request.atLeast ?? 0) - chromeOf(needs));
  if (room < Infinity) growBy(room, ({ column }) => column.config.flexGrow ?? 0);
  // The first rows of a stream say little about which text will grow, so each gets the same.
  if (request.live && room < Infinity) growBy(room, ({ column }) => Number(column.hasText));
  growBy(wanted, textFirst);
  growBy(wanted, ({ size }) => size);
  // Filling is a promise about the whole table, so it has the last word over the columns' maximums.
  return settings.config.fill && room < Infinity ? grow(widths, room, () => ({ max: room, weight: 1 })) : widths;
}

/** Takes `room`, which is too little, from the widest columns. Those on screen keep what they use, if they can. */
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

/** A scale that has been outgrown once gets headroom. */
function barOf({ scale, widestNumber }: TableColumn, width: number, before: Bar | undefined): Bar | undefined {
  if (!scale || width - widestNumber - 1 < NARROWEST_BAR) return undefined;
  const end = (now: number, then = now): number =>
    Math.abs(now) > Math.abs(then) ? clamp(2 * now, -Number.MAX_VALUE, Number.MAX_VALUE) : then;
  return { numberWidth: widestNumber, min: end(scale.min, before?.min), max: end(scale.max, before?.max) };
}

/** One column that is too wide even alone: it wraps, and gives up the marker and then its padding if it must. */
function wrapAlone({ column, min }: Need, wantsMarker: boolean, limit: number): Layout {
  const inside = limit - 2;
  const padded = inside - column.padLeft - column.padRight;
  const marker = wantsMarker && padded - MARKER_WIDTH >= Math.max(Math.min(min, MARKER_WIDTH), column.widestNumber);
  const slot =
    padded >= Math.min(min, WIDE_CHARACTER)
      ? slotOf(column, padded - (marker ? MARKER_WIDTH : 0), { overflow: 'wrap' })
      : slotOf(column, inside, { overflow: 'wrap', padLeft: 0, padRight: 0 });
  return { slots: [slot], hidden: [], marker };
}

/** Shares out the width limit: first the widest columns shrink, then columns are hidden from the right. */
export function fitColumns(columns: readonly TableColumn[], settings: FitSettings, request: FitRequest = {}): Layout {
  const { limit } = settings;
  // Rows of `{}` have no column, but are rows all the same.
  const all = columns.length > 0 ? columns : [new TableColumn({ name: '', rank: 0 }, settings)];
  const allNeeds = all.map((column) => needOf(column, settings));
  const needs = allNeeds.slice(0, countFitting(allNeeds, limit));
  const hidden = all.slice(needs.length);
  const widths =
    hidden.length > 0 &&
    settings.narrow?.(
      allNeeds.map(({ column, size }) => ({
        size,
        header: column.headerWidth,
        padding: column.padLeft + column.padRight,
      })),
      limit - chromeOf(allNeeds),
    );
  if (widths) return { slots: all.map((column, at) => slotOf(column, widths[at])), hidden: [], marker: false };
  return { ...layOut(needs, hidden.length > 0, settings, request), hidden };
}

/** Shares out the width limit among columns that all fit at their narrowest, or gives it to one that does not. */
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
    const wrapsForLackOfLimit = limit === Infinity && width === WIDEST_CELL && column.config.overflow === undefined;
    const growth = {
      roomForText: width < Math.min(max, size + slack),
      roomForNumbers: limit < Infinity || width < WIDEST_CELL,
    };
    return slotOf(column, width, { ...growth, ...(wrapsForLackOfLimit && { overflow: 'wrap' }) }, bars.get(column));
  });
  return { slots, hidden: [], marker };
}

/** Whether rows painted in the two layouts line up, so that one table can hold both. */
export function sameLines(a: Layout, b: Layout): boolean {
  if (a === b) return true;
  if (a.records || b.records) return !!a.records && !!b.records && sameLines(a.records, b.records);
  const same = ({ column, width, bar, header }: Slot, at: number): boolean =>
    column === b.slots[at].column &&
    width === b.slots[at].width &&
    header === b.slots[at].header &&
    JSON.stringify(bar) === JSON.stringify(b.slots[at].bar);
  return a.marker === b.marker && a.slots.length === b.slots.length && a.slots.every(same);
}
