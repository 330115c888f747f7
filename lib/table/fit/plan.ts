// For a table that does not fit under `--fit auto`, chooses the columns to show and the width that each is guaranteed.

import { sum } from '../../base/sum.js';
import { clamp } from '../../layout/share.js';
import type { Need } from './fit.js';
import { ESSENTIAL_PRIORITY } from './priority.js';
import type { Profile } from './profile.js';

/** The minimum width in cells of the main text column (see `mainTextOf`), unless its values are all narrower. */
const MIN_MAIN_WIDTH = 24;
/** A main message or name column may grow to this fraction of the width before non-essential columns are added. */
const MAX_MAIN_FRACTION = 0.4;
const MAX_LOG_MESSAGE_FRACTION = 0.55;
/** The main text column has at least this priority, which is that of a log's message column. */
const MAIN_PRIORITY = 9;
/** For a name or id column: the width in cells below which it is not cut, and the most that it asks for. */
const NAME_WIDTH_RANGE = [20, 40];
/** A column up to this many cells wide is shown whole or not at all, unless the user chose the columns. */
const MAX_SHORT_WIDTH = 16;
/** The minimum width in cells of other text columns. */
const MIN_READABLE_WIDTH = 12;
/** Columns that the user has chosen shrink to this many cells before any of them is hidden. */
const MIN_CHOSEN_WIDTH = 4;

/** A column that is a candidate for showing, with what is known about it. */
export interface Entry {
  need: Need;
  profile: Profile;
  role: string;
  priority: number;
  /** The column's header, possibly without a shared parent: `name` for `user.name`. */
  label: string;
  /** The narrowest width in cells at which `label` is still readable. */
  headerWidth: number;
}

/**
 * Returns the text column that the reader most likely wants: the message, else the name, else the widest prose, else
 * the widest essential column of long text. Returns undefined if there is none.
 */
export function mainTextOf(entries: readonly Entry[]): Entry | undefined {
  const texts = entries.filter(
    ({ need, role }) => need.column.hasText && !['opaque', 'sparse', 'detail', 'time'].includes(role),
  );
  const widest = (some: readonly Entry[]): Entry | undefined =>
    some.reduce<Entry | undefined>((a, b) => (a && a.profile.usualWidth >= b.profile.usualWidth ? a : b), undefined);
  const prose = texts.filter(
    ({ profile }) => profile.isMostly('sentence') && !profile.isCategory && profile.usualWidth > MAX_SHORT_WIDTH,
  );
  return (
    texts.find(({ role }) => role === 'message') ??
    texts.find(({ role }) => role === 'name') ??
    widest(prose) ??
    widest(texts.filter(({ priority, need }) => priority >= ESSENTIAL_PRIORITY && need.size > MAX_SHORT_WIDTH))
  );
}

/**
 * Limits `width` to what the column's cells need, raises it to fit the header, and keeps it within the column's bounds.
 */
function boundedWidth({ need, headerWidth }: Entry, width: number): number {
  return clamp(Math.max(headerWidth, Math.min(width, need.size)), need.hardMin, need.max);
}

/** Returns the narrowest width at which a column is useful, and the width at which it is comfortable to read. */
function widthsOf(entry: Entry, isMain: boolean, limit: number): [least: number, comfortable: number] {
  const { need, profile, role } = entry;
  const usual = profile.usualWidth;
  // Times are never cut, since the part that would remain, the start, is the least informative. Nor are short columns.
  if (profile.isMostly('time') || need.size <= MAX_SHORT_WIDTH)
    return [boundedWidth(entry, need.size), boundedWidth(entry, need.size)];
  if (isMain) {
    const fraction = need.column.role ? MAX_LOG_MESSAGE_FRACTION : MAX_MAIN_FRACTION;
    const share = role === 'message' || role === 'name' ? fraction * limit : MIN_MAIN_WIDTH;
    return [boundedWidth(entry, MIN_MAIN_WIDTH), boundedWidth(entry, clamp(usual, MIN_MAIN_WIDTH, share) | 0)];
  }
  const [least, most] = role === 'name' || role === 'id' ? NAME_WIDTH_RANGE : [MIN_READABLE_WIDTH, 2 * MAX_SHORT_WIDTH];
  const widest = Math.max(MAX_SHORT_WIDTH, Math.min(most, limit >> 2));
  const comfortable = role === 'opaque' ? MAX_SHORT_WIDTH : clamp(usual, MIN_READABLE_WIDTH, widest);
  return [
    boundedWidth(entry, Math.min(least, Math.max(usual, MIN_READABLE_WIDTH))),
    boundedWidth(entry, Math.max(comfortable, Math.min(least, usual))),
  ];
}

/**
 * Returns the width of each column to show. Columns that are not in the result are hidden. `room` is the cells
 * available for the columns, their padding and one border each. `isChosen` is true if the user chose the columns, in
 * which case as many as possible are shown, even if heavily cut.
 */
export function planWidths(entries: readonly Entry[], room: number, isChosen: boolean): Map<Entry, number> {
  const main = mainTextOf(entries);
  const wanted = new Map(entries.map((entry) => [entry, widthsOf(entry, entry === main, room)]));
  const least = (entry: Entry): number => (wanted.get(entry) as number[])[0];
  const comfortable = (entry: Entry): number => (wanted.get(entry) as number[])[1];
  const priorityOf = (entry: Entry): number =>
    entry === main ? Math.max(entry.priority, MAIN_PRIORITY) : entry.priority;
  const ranked = entries.toSorted((a, b) => priorityOf(b) - priorityOf(a));
  const widths = new Map<Entry, number>();
  let left = room;
  const show = (entry: Entry, width: number): void => {
    const cost = width + entry.need.column.padLeft + entry.need.column.padRight + 1;
    if (cost > left) return;
    widths.set(entry, width);
    left -= cost;
  };
  const widen = (target: (entry: Entry) => number): void => {
    for (const [entry, width] of widths) {
      const extra = clamp(target(entry) - width, 0, left);
      widths.set(entry, width + extra);
      left -= extra;
    }
  };

  if (isChosen) {
    for (const entry of ranked) show(entry, boundedWidth(entry, MIN_CHOSEN_WIDTH));
    for (const step of [() => MIN_READABLE_WIDTH / 2, () => MIN_READABLE_WIDTH, least, comfortable])
      widen((entry) => boundedWidth(entry, step(entry)));
    return widths;
  }
  // A log's message is not squeezed to make room for every other column.
  const costOf = (entry: Entry): number =>
    (entry.need.column.role ? comfortable : least)(entry) + entry.need.column.padLeft + entry.need.column.padRight + 1;
  const isOptional = (entry: Entry): boolean => entry.role === 'opaque' && priorityOf(entry) < ESSENTIAL_PRIORITY;
  const readable = ranked.filter((entry) => !isOptional(entry));
  const allFit = sum(readable.map(costOf)) <= room;
  for (const entry of readable) if (allFit || priorityOf(entry) >= ESSENTIAL_PRIORITY) show(entry, least(entry));
  if (allFit && readable.length === ranked.length) {
    widen((entry) => (priorityOf(entry) >= ESSENTIAL_PRIORITY ? comfortable(entry) : 0));
    return widths;
  }
  widen(comfortable);
  for (const entry of readable.filter((own) => priorityOf(own) < ESSENTIAL_PRIORITY && !widths.has(own))) {
    show(entry, entry.role === 'range' ? least(entry) : comfortable(entry));
    if (!widths.has(entry) && entry.profile.usualWidth <= 2 * least(entry)) show(entry, least(entry));
  }
  // Opaque columns, such as hashes, get only the room that is left once all the others are shown at their usual widths.
  widen((entry) => boundedWidth(entry, entry.profile.usualWidth));
  if (readable.every((entry) => widths.has(entry)))
    for (const entry of ranked.filter(isOptional)) show(entry, comfortable(entry));
  return widths;
}
