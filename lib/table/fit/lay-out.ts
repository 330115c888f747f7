// The widths of a table under `--fit auto`.

import { clamp, shrinkWidest, sum } from '../../layout/share.js';
import { isPattern } from '../../shape/select.js';
import { widestLine } from '../../text/width.js';
import type { SettingsPart } from '../table-settings.js';
import {
  chromeOf,
  type FitRequest,
  type FitSettings,
  type Layout,
  layOut,
  MARKER_WIDTH,
  type Need,
  needOf,
} from './fit.js';
import { wrappedHeader } from './headers.js';
import { type Entry, mainTextOf, planWidths } from './plan.js';
import type { Profile } from './profile.js';

/** On a stream, a number has room to grow to this width, and by at least so much. */
const ROOMY_NUMBER = 7;
const NUMBER_HEADROOM = 2;
/** Text beside a main text has room to grow by half, and by at least this. */
const TEXT_HEADROOM = 4;

export interface StreamRequest extends FitRequest {
  keepsMarker?: boolean;
}

function roomyWidth({ column, size, max }: Need, profile: Profile): number {
  if (profile.isMostly('time') || column.widestNumber > 12) return size;
  const roomy = column.hasText
    ? size + Math.max(TEXT_HEADROOM, size >> 1)
    : Math.max(ROOMY_NUMBER, column.widest + NUMBER_HEADROOM);
  return clamp(roomy, size, max);
}

function shareAlike(takers: readonly boolean[], room: number): number[] {
  const claims = takers.map((takes) => ({ min: 0, size: takes ? room : 0 }));
  return shrinkWidest(claims, takers.includes(true) ? room : 0);
}

/**
 * A stream that fits so far. Its first rows say little of the rest, so every column gets headroom, and what is left goes to
 * the message, or else to all text alike. A table of numbers alone is as narrow as it can be until it has been outgrown once.
 */
export function layOutStream(
  entries: readonly Entry[],
  needs: readonly Need[],
  spare: number,
  settings: FitSettings & SettingsPart<never, 'group' | 'agg' | 'select'>,
  request: StreamRequest,
): Layout {
  const message = entries.find(({ role, need }) => role === 'message' && need.column.hasText);
  const takesRest = (entry: Entry): boolean =>
    message ? entry === message : entry.need.column.hasText && !entry.profile.isMostly('time');
  const hasHeadroom = request.previous !== undefined || needs.some(({ column }) => column.hasText);
  const extras = needs.map((need, at) => ({
    min: 0,
    size: hasHeadroom && !takesRest(entries[at]) ? roomyWidth(need, entries[at].profile) - need.size : 0,
  }));
  const forHeadroom = Math.min(
    sum(extras.map(({ size }) => size)),
    entries.some(takesRest) ? Math.ceil(spare / 2) : spare,
  );
  const headroom = shrinkWidest(extras, forHeadroom);
  const rest = shareAlike(entries.map(takesRest), spare - forHeadroom);
  const grown = needs.map((need, at) => ({ ...need, size: Math.min(need.size + headroom[at] + rest[at], need.max) }));
  const layout = layOut(grown, request.keepsMarker === true, settings, {
    ...request,
    previous: undefined,
    bars: request.previous,
  });
  const slots = layout.slots.map((slot, at) => ({
    ...slot,
    roomForText: slot.width < Math.min(needs[at].max, needs[at].size + spare),
  }));
  return { ...layout, slots };
}

/** A column that is shown without any of its siblings gets its parent back, lest it pass for the row's own. */
function labelsAmong(shown: readonly Entry[]): string[] {
  const dropped = shown.map(({ need, label }) => need.column.header.slice(0, -label.length));
  const isAlone = (parent: string): boolean =>
    shown.filter(({ need }) => need.column.header.startsWith(parent)).length < 2;
  return shown.map(({ label }, at) => (dropped[at] && isAlone(dropped[at]) ? dropped[at] + label : label));
}

/** A table that does not fit. `count` is how many columns it has, with those that say nothing. */
export function layOutByWorth(
  given: readonly Entry[],
  count: number,
  settings: FitSettings & SettingsPart<never, 'group' | 'agg' | 'select'>,
  request: StreamRequest,
): Layout {
  const { limit, config } = settings;
  const withHeadroom = (entry: Entry): Entry => {
    const { need } = entry;
    const least = Math.min(need.max, need.column.widestNumber + NUMBER_HEADROOM);
    const grows = request.live && need.column.isNumeric && need.column.widestNumber <= 12 && least > need.least;
    return grows ? { ...entry, need: { ...need, least, size: Math.max(need.size, least) } } : entry;
  };
  const entries = given.map(withHeadroom);
  const isGrouped = config.group !== undefined || config.agg !== undefined;
  const isListed =
    config.select?.every((name) => !isPattern(name)) && entries.every(({ need }) => !need.column.field.parent);
  const plan = (marker: number): Map<Entry, number> => {
    const room = limit - 1 - marker;
    const chosen = isGrouped || config.select ? planWidths(entries, room, true) : undefined;
    // A pattern or an object may stand for any number of columns, and many stubs help no one.
    const isKept = chosen && (isGrouped || isListed || chosen.size === entries.length);
    return isKept ? chosen : planWidths(entries, room, false);
  };
  const whole = entries.length === count && !request.keepsMarker ? plan(0) : undefined;
  const hasMarker = whole?.size !== count;
  const widths = whole && !hasMarker ? whole : plan(MARKER_WIDTH);
  if (widths.size === 0) {
    const best = entries.reduce((a, b) => (b.worth > a.worth ? b : a));
    const need = needOf(best.need.column, settings);
    const alone = layOut([need], count > 1, settings, request);
    return {
      ...alone,
      slots: alone.slots.map((slot) => ({ ...slot, header: wrappedHeader(best.need.column.header, slot.width) })),
    };
  }

  const shown = entries.filter((entry) => widths.has(entry));
  const needs = shown.map((entry) => {
    const min = widths.get(entry) as number;
    return { ...entry.need, min, size: Math.max(min, entry.need.size) };
  });
  const labels = labelsAmong(shown);
  // Headers get back what the data has no use for.
  const spare = limit - chromeOf(needs) - (hasMarker ? MARKER_WIDTH : 0) - sum(needs.map(({ size }) => size));
  const forHeaders = needs.map(({ size, max }, at) => ({
    min: 0,
    size: clamp(config.hideHeader ? 0 : widestLine(labels[at]), size, max) - size,
  }));
  const extras = shrinkWidest(forHeaders, clamp(spare, 0, sum(forHeaders.map(({ size }) => size))));
  // A table that hides columns for lack of room leaves none unused.
  const main = shown.length < entries.length ? mainTextOf(shown) : undefined;
  const rest = shareAlike(
    shown.map((entry) => entry === main),
    Math.max(0, spare - sum(extras)),
  );
  const layout = layOut(
    needs.map((need, at) => ({ ...need, size: clamp(need.size + extras[at] + rest[at], need.size, need.max) })),
    hasMarker,
    settings,
    request,
  );
  return {
    ...layout,
    slots: layout.slots.map((slot, at) => ({ ...slot, header: wrappedHeader(labels[at], slot.width) })),
  };
}
