// Which columns of a table that does not fit are shown, and how much room each is sure of.

import { clamp, sum } from '../../layout/share.js';
import type { Need } from './fit.js';
import type { Profile } from './profile.js';
import { ESSENTIAL } from './worth.js';

/** The main text gets this much, or all that it needs, before any other column is shown. */
const MAIN_TEXT = 24;
/** And then up to this share of the width, before any that is not essential is. */
const MAIN_SHARE = 0.4;
/** That of a message. */
const MAIN_WORTH = 9;
/** A name is cut no further than to this, and is worth up to that. */
const NAME_TEXT = [20, 40];
/** Other text is shown whole up to this width, or else not cut below the other. */
const SHORT_TEXT = 16;
const READABLE_TEXT = 12;
/** What is left of a column that the user has chosen, before another is hidden. */
const STUB = 4;

export interface Entry {
  need: Need;
  profile: Profile;
  role: string;
  worth: number;
  /** Its header, perhaps less a parent, and the least width in which that can be read. */
  label: string;
  headerWidth: number;
}

/** The column that a reader is likeliest to have come for: the message, or else the widest prose or name. */
export function mainTextOf(entries: readonly Entry[]): Entry | undefined {
  const texts = entries.filter(
    ({ need, role }) => need.column.hasText && !['opaque', 'sparse', 'detail', 'time'].includes(role),
  );
  const widest = (some: readonly Entry[]): Entry | undefined =>
    some.reduce<Entry | undefined>((a, b) => (a && a.profile.usualWidth >= b.profile.usualWidth ? a : b), undefined);
  const prose = texts.filter(
    ({ profile }) => profile.isMostly('sentence') && !profile.isCategory && profile.usualWidth > SHORT_TEXT,
  );
  return (
    texts.find(({ role }) => role === 'message') ??
    texts.find(({ role }) => role === 'name') ??
    widest(prose) ??
    widest(texts.filter(({ worth, need }) => worth >= ESSENTIAL && need.size > SHORT_TEXT))
  );
}

function within({ need, headerWidth }: Entry, width: number): number {
  return clamp(Math.max(headerWidth, Math.min(width, need.size)), need.least, need.max);
}

/** The least width in which a column is worth showing, and that in which it is comfortable. */
function widthsOf(entry: Entry, isMain: boolean, limit: number): [least: number, comfortable: number] {
  const { need, profile, role } = entry;
  const usual = profile.usualWidth;
  // The start of a time says the least.
  if (profile.isMostly('time') || need.size <= SHORT_TEXT) return [within(entry, need.size), within(entry, need.size)];
  if (isMain) {
    const share = role === 'message' || role === 'name' ? MAIN_SHARE * limit : MAIN_TEXT;
    return [within(entry, MAIN_TEXT), within(entry, clamp(usual, MAIN_TEXT, share) | 0)];
  }
  const [least, most] = role === 'name' || role === 'id' ? NAME_TEXT : [READABLE_TEXT, 2 * SHORT_TEXT];
  const comfortable =
    role === 'opaque' ? SHORT_TEXT : clamp(usual, READABLE_TEXT, Math.max(SHORT_TEXT, Math.min(most, limit >> 2)));
  return [
    within(entry, Math.min(least, Math.max(usual, READABLE_TEXT))),
    within(entry, Math.max(comfortable, Math.min(least, usual))),
  ];
}

/** The widths of the columns that are shown, within `room` for them and their borders. `isChosen`: by the user. */
export function planWidths(entries: readonly Entry[], room: number, isChosen: boolean): Map<Entry, number> {
  const main = mainTextOf(entries);
  const wanted = new Map(entries.map((entry) => [entry, widthsOf(entry, entry === main, room)]));
  const [least, comfortable] = [0, 1].map(
    (at) =>
      (entry: Entry): number =>
        (wanted.get(entry) as number[])[at],
  );
  const worthOf = (entry: Entry): number => (entry === main ? Math.max(entry.worth, MAIN_WORTH) : entry.worth);
  const ranked = entries.toSorted((a, b) => worthOf(b) - worthOf(a));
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
    for (const entry of ranked) show(entry, within(entry, STUB));
    for (const step of [() => READABLE_TEXT / 2, () => READABLE_TEXT, least, comfortable])
      widen((entry) => within(entry, step(entry)));
    return widths;
  }
  const costOf = (entry: Entry): number => least(entry) + entry.need.column.padLeft + entry.need.column.padRight + 1;
  const isSpare = (entry: Entry): boolean => entry.role === 'opaque' && worthOf(entry) < ESSENTIAL;
  const readable = ranked.filter((entry) => !isSpare(entry));
  const allFit = sum(readable.map(costOf)) <= room;
  for (const entry of readable) if (allFit || worthOf(entry) >= ESSENTIAL) show(entry, least(entry));
  if (allFit && readable.length === ranked.length) {
    widen((entry) => (worthOf(entry) >= ESSENTIAL ? comfortable(entry) : 0));
    return widths;
  }
  widen(comfortable);
  for (const entry of readable.filter((own) => worthOf(own) < ESSENTIAL && !widths.has(own))) {
    show(entry, entry.role === 'range' ? least(entry) : comfortable(entry));
    if (!widths.has(entry) && entry.profile.usualWidth <= 2 * least(entry)) show(entry, least(entry));
  }
  // What is opaque gets only the room that nothing else has a use for.
  widen((entry) => within(entry, entry.profile.usualWidth));
  if (readable.every((entry) => widths.has(entry)))
    for (const entry of ranked.filter(isSpare)) show(entry, comfortable(entry));
  return widths;
}
