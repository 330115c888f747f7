// Sets the final column widths under `--fit auto`, both for a stream that still fits and for a table that does not fit.

import { sum } from '../../base/sum.js';
import { clamp, shrinkWidest } from '../../layout/share.js';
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

/** On a stream, a number column is widened in advance to at least this many cells. */
const MIN_STREAM_NUMBER_WIDTH = 7;
/** On a stream, a number column gets at least this many spare cells. */
const NUMBER_HEADROOM = 2;
/** On a stream, a text column that takes no leftover width is widened by half, and by at least this many cells. */
const TEXT_HEADROOM = 4;

export interface StreamRequest extends FitRequest {
  keepsMarker?: boolean;
}

/** Returns the column's width with room to grow. Times and numbers wider than 12 cells get no extra room. */
function widthWithHeadroom({ column, size, max }: Need, profile: Profile): number {
  if (profile.isMostly('time') || column.widestNumber > 12) return size;
  const roomy = column.hasText
    ? size + Math.max(TEXT_HEADROOM, size >> 1)
    : Math.max(MIN_STREAM_NUMBER_WIDTH, column.widest + NUMBER_HEADROOM);
  return clamp(roomy, size, max);
}

/** Divides `room` equally among the positions where `takers` is true. The others get 0. */
function shareEqually(takers: readonly boolean[], room: number): number[] {
  const claims = takers.map((takes) => ({ min: 0, size: takes ? room : 0 }));
  return shrinkWidest(claims, takers.includes(true) ? room : 0);
}

/**
 * Lays out a stream that fits so far, with `spare` cells to spare. The first rows do not predict later ones, so columns
 * get room to grow. The leftover width goes to the message column, or else equally to the text columns. A table with
 * only numbers gets no extra room until it has outgrown its first layout.
 */
export function layOutStream(
  entries: readonly Entry[],
  needs: readonly Need[],
  spare: number,
  settings: FitSettings & SettingsPart<never, 'group' | 'hist' | 'agg' | 'select'>,
  request: StreamRequest,
): Layout {
  const message = entries.find(({ role, need }) => role === 'message' && need.column.hasText);
  const takesLeftover = (entry: Entry): boolean =>
    message ? entry === message : entry.need.column.hasText && !entry.profile.isMostly('time');
  const hasHeadroom = request.previous !== undefined || needs.some(({ column }) => column.hasText);
  const extras = needs.map((need, at) => ({
    min: 0,
    size: hasHeadroom && !takesLeftover(entries[at]) ? widthWithHeadroom(need, entries[at].profile) - need.size : 0,
  }));
  const maxHeadroom = entries.some(takesLeftover) ? Math.ceil(spare / 2) : spare;
  const forHeadroom = Math.min(sum(extras.map(({ size }) => size)), maxHeadroom);
  const headroom = shrinkWidest(extras, forHeadroom);
  const leftover = shareEqually(entries.map(takesLeftover), spare - forHeadroom);
  const grown = needs.map((need, at) => ({
    ...need,
    size: Math.min(need.size + headroom[at] + leftover[at], need.max),
  }));
  const afresh = { ...request, previous: undefined, bars: request.previous };
  const layout = layOut(grown, request.keepsMarker === true, settings, afresh);
  const slots = layout.slots.map((slot, at) => ({
    ...slot,
    roomForText: slot.width < Math.min(needs[at].max, needs[at].size + spare),
  }));
  return { ...layout, slots };
}

/**
 * Returns the labels of the columns shown. A column shown without any sibling gets its parent path back, so that
 * `user.name` is not mistaken for a top-level `name`.
 */
function labelsAmong(shown: readonly Entry[]): string[] {
  const dropped = shown.map(({ need, label }) => need.column.header.slice(0, -label.length));
  const isAlone = (parent: string): boolean =>
    shown.filter(({ need }) => need.column.header.startsWith(parent)).length < 2;
  return shown.map(({ label }, at) => (dropped[at] && isAlone(dropped[at]) ? dropped[at] + label : label));
}

/** Gives each slot its label as a header, wrapped to the slot's width. */
function withHeaders(layout: Layout, labels: readonly string[]): Layout {
  const slots = layout.slots.map((slot, at) => ({ ...slot, header: wrappedHeader(labels[at], slot.width) }));
  return { ...layout, slots };
}

/**
 * Lays out a table that does not fit, keeping the columns with the highest priority. `count` is the table's total
 * number of columns, including the empty and constant ones that are not in `given`.
 */
export function layOutByPriority(
  given: readonly Entry[],
  count: number,
  settings: FitSettings & SettingsPart<never, 'group' | 'hist' | 'agg' | 'select'>,
  request: StreamRequest,
): Layout {
  const { limit, config } = settings;
  const withHeadroom = (entry: Entry): Entry => {
    const { need } = entry;
    const hardMin = Math.min(need.max, need.column.widestNumber + NUMBER_HEADROOM);
    const grows = request.live && need.column.isNumeric && need.column.widestNumber <= 12 && hardMin > need.hardMin;
    return grows ? { ...entry, need: { ...need, hardMin, size: Math.max(need.size, hardMin) } } : entry;
  };
  const entries = given.map(withHeadroom);
  const isGrouped = (config.group ?? config.hist ?? config.agg) !== undefined;
  const isListed =
    config.select?.every((name) => !isPattern(name)) && entries.every(({ need }) => !need.column.field.parent);
  const plan = (marker: number): Map<Entry, number> => {
    const room = limit - 1 - marker;
    const chosen = isGrouped || config.select ? planWidths(entries, room, true) : undefined;
    // A pattern or a flattened object can expand to any number of columns. If they do not all fit, choose by priority,
    // since many heavily cut columns are of no use.
    const usesChosen = chosen && (isGrouped || isListed || chosen.size === entries.length);
    return usesChosen ? chosen : planWidths(entries, room, false);
  };
  const whole = entries.length === count && !request.keepsMarker ? plan(0) : undefined;
  const hasMarker = whole?.size !== count;
  const widths = whole && !hasMarker ? whole : plan(MARKER_WIDTH);
  if (widths.size === 0) {
    const best = entries.reduce((a, b) => (b.priority > a.priority ? b : a));
    const need = needOf(best.need.column, settings);
    return withHeaders(layOut([need], count > 1, settings, request), [need.column.header]);
  }

  const shown = entries.filter((entry) => widths.has(entry));
  const needs = shown.map((entry) => {
    const min = widths.get(entry) as number;
    return { ...entry.need, min, size: Math.max(min, entry.need.size) };
  });
  const labels = labelsAmong(shown);
  // Width that the cells do not need goes to the headers, so that fewer of them wrap.
  const spare = limit - chromeOf(needs) - (hasMarker ? MARKER_WIDTH : 0) - sum(needs.map(({ size }) => size));
  const forHeaders = needs.map(({ size, max }, at) => ({
    min: 0,
    size: clamp(config.hideHeader ? 0 : widestLine(labels[at]), size, max) - size,
  }));
  const extras = shrinkWidest(forHeaders, clamp(spare, 0, sum(forHeaders.map(({ size }) => size))));
  // If columns were hidden for lack of room, the main text column takes the remaining width, so that none is wasted.
  const main = shown.length < entries.length ? mainTextOf(shown) : undefined;
  const isMain = shown.map((entry) => entry === main);
  const leftover = shareEqually(isMain, Math.max(0, spare - sum(extras)));
  const grown = needs.map((need, at) => ({
    ...need,
    size: clamp(need.size + extras[at] + leftover[at], need.size, need.max),
  }));
  return withHeaders(layOut(grown, hasMarker, settings, request), labels);
}
