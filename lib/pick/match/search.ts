// Searches a list of lines and ranks the matches. query.ts parses the query, matcher.ts applies it to lines, and
// score.ts scores each term. tiebreak.ts orders equal scores, and fields.ts selects the fields to search.
import { SPACE, TAB } from '../../base/ascii.js';
import { lastIndexAtMost } from '../../base/search.js';
import { IntList } from '../../batch/int-list.js';
import { NO_MATCH } from '../../kernel/constants/scores.js';
import type { Block, LineList } from '../items/line-list.js';
import { Matcher, type MatchRules } from './matcher.js';
import { narrows, parseQuery } from './query.js';

const ITEMS_PER_STEP = 2048;
/**
 * This many of the best matches are kept sorted as they are found. The rest are sorted only if a later position is
 * requested.
 */
const MAX_PRESORTED_MATCHES = 200;
const LENGTH_BITS = 16;
const TOP_SCORE = 20_000;

export interface SearchOptions extends MatchRules {
  /** True to keep the input order instead of ranking by score. */
  noSort?: boolean;
  /** True to reverse the input order, so that the last item comes first. */
  reversed?: boolean;
  /** Returns a key that orders items with equal scores, lowest first. If unset, shorter items come first. */
  tieKey?(item: number, matcher: Matcher): number;
}

/**
 * The items that a menu lists, in display order. An `item` is an index into the input, and a `position` is an index
 * into this list.
 */
export interface Listing {
  readonly count: number;
  itemAt(position: number): number;
  /** Returns an item's position in the list, or -1 if it is not listed. */
  positionOf(item: number): number;
}

/** Packs a score and a length into one sort key, so that higher scores sort first, then shorter items. */
function rankKey(score: number, length: number): number {
  return (Math.max(0, Math.min(0x7fff, TOP_SCORE - score)) << LENGTH_BITS) | Math.min(length, (1 << LENGTH_BITS) - 1);
}

/** Returns the length of a line in bytes, without leading and trailing spaces and tabs. */
function lengthOf({ bytes, starts }: Block, line: number): number {
  let [start, end] = [starts[line], starts[line + 1] - 1];
  while (start < end && (bytes[start] === SPACE || bytes[start] === TAB)) start++;
  while (start < end && (bytes[end - 1] === SPACE || bytes[end - 1] === TAB)) end--;
  return end - start;
}

const CACHE_BITS = 12;

function countingFrom(first: number, count: number): Int32Array {
  const numbers = new Int32Array(count);
  for (let at = 0; at < count; at++) numbers[at] = first + at;
  return numbers;
}

/**
 * Puts equal keys in the same bucket. Returns the bucket of each key, and the position at which each bucket starts in
 * sorted order.
 */
function bucketsOf(keys: Int32Array): { buckets: Int32Array; bucketStarts: Int32Array } {
  const numbers = new Map<number, number>();
  const counts: number[] = [];
  const buckets = new Int32Array(keys.length);
  // A cache of `numbers`, which is several times as fast. It holds one more than the position of a key with that hash.
  const seenAt = new Int32Array(1 << CACHE_BITS);
  for (let at = 0; at < keys.length; at++) {
    const slot = Math.imul(keys[at], 0x61c88647) >>> (32 - CACHE_BITS);
    const earlier = seenAt[slot] - 1;
    let number = earlier >= 0 && keys[earlier] === keys[at] ? buckets[earlier] : numbers.get(keys[at]);
    if (number === undefined) {
      number = counts.push(0) - 1;
      numbers.set(keys[at], number);
    }
    seenAt[slot] = at + 1;
    buckets[at] = number;
    counts[number]++;
  }
  const bucketStarts = new Int32Array(counts.length);
  let position = 0;
  for (const [, number] of [...numbers].sort(([a], [b]) => a - b)) {
    bucketStarts[number] = position;
    position += counts[number];
  }
  return { buckets, bucketStarts };
}

/**
 * Returns `items` sorted by `keys`. Equal keys keep their order, or reverse it with `isReversed`. A counting sort is
 * used because there are few distinct keys.
 */
function sortedBy(keys: Int32Array, items: Int32Array, isReversed = false): Int32Array {
  const { buckets, bucketStarts } = bucketsOf(keys);
  const sorted = new Int32Array(keys.length);
  for (let at = 0; at < keys.length; at++) {
    const slot = isReversed ? keys.length - 1 - at : at;
    sorted[bucketStarts[buckets[slot]]++] = items[slot];
  }
  return sorted;
}

/**
 * An incremental search for one query. Each `step` tests a few items, so the search can be abandoned at any point, and
 * can continue when more items arrive.
 */
export class Search implements Listing {
  readonly matcher: Matcher;
  private readonly matchesAll: boolean;
  private readonly isRanked: boolean;
  /**
   * The matching items in input order, with their rank keys in `keys`. A match's index in these lists is called its
   * slot.
   */
  private readonly items = new IntList();
  private readonly keys = new IntList();
  private readonly tieKeys: number[] = [];
  private readonly bestSlots: number[] = [];
  private sorted: Int32Array | undefined;
  /**
   * Matches inherited from a shorter query. Of the items before `nextItem`, only these can match, so only these are
   * tested.
   */
  private candidates: IntList | undefined;
  private candidatesTried = 0;
  /** The index of the first item that neither this search nor the one that it narrows has tested. */
  private nextItem = 0;

  constructor(
    private readonly lines: LineList,
    readonly query: string,
    private readonly options: SearchOptions,
    previous?: Search,
  ) {
    const parsed = parseQuery(query, options);
    this.matcher = new Matcher(parsed, options);
    this.matchesAll = parsed.length === 0;
    this.isRanked = !options.noSort && parsed.flat().some(({ negated }) => !negated);
    if (previous && !previous.matchesAll && narrows(previous.query, query)) {
      this.candidates = previous.candidates ?? previous.items;
      this.nextItem = previous.nextItem;
    }
  }

  get count(): number {
    return this.matchesAll ? this.lines.count : this.items.length;
  }

  get isComplete(): boolean {
    return this.matchesAll || (!this.candidates && this.nextItem === this.lines.count);
  }

  /** Tests up to `maxItems` more items. Returns true if any are left to test. */
  step(maxItems = ITEMS_PER_STEP): boolean {
    if (this.isComplete) return false;
    if (this.candidates) this.tryCandidates(this.candidates, maxItems);
    else this.tryNew(this.lines.blockOf(this.nextItem), maxItems);
    return !this.isComplete;
  }

  finish(): void {
    while (this.step(Infinity));
  }

  private tryCandidates({ items, length }: IntList, maxItems: number): void {
    const from = this.candidatesTried;
    const block = this.lines.blockOf(items[from]);
    const stop = Math.min(length, from + maxItems);
    let at = from;
    while (at < stop && items[at] < block.first + block.count) at++;
    const lines = items.subarray(from, at).map((item) => item - block.first);
    if (at > from) this.try(block, lines);
    this.candidatesTried = at;
    if (at === length) this.candidates = undefined;
  }

  private tryNew(block: Block, maxItems: number): void {
    const from = this.nextItem - block.first;
    const tried = countingFrom(from, Math.min(block.count - from, maxItems));
    this.try(block, tried);
    this.nextItem += tried.length;
  }

  private try(block: Block, lines: Int32Array): void {
    const pairs = this.matcher.match(block, lines, this.lines.kernel);
    for (let at = 0; at < pairs.length; at += 2)
      if (pairs[at + 1] !== NO_MATCH) this.add(block, pairs[at], pairs[at + 1]);
  }

  private add(block: Block, line: number, score: number): void {
    this.items.push(block.first + line);
    if (!this.isRanked) return;
    const { tieKey } = this.options;
    this.keys.push(rankKey(score, tieKey ? 0 : lengthOf(block, line)));
    if (tieKey) this.tieKeys.push(tieKey(block.first + line, this.matcher));
    const { bestSlots } = this;
    const slot = this.keys.length - 1;
    let place = bestSlots.length;
    while (place > 0 && this.precedes(slot, bestSlots[place - 1])) place--;
    if (place === MAX_PRESORTED_MATCHES) return;
    bestSlots.splice(place, 0, slot);
    if (bestSlots.length > MAX_PRESORTED_MATCHES) bestSlots.pop();
  }

  /** Returns true if the match in slot `a` ranks before the match in slot `b`. */
  private precedes(a: number, b: number): boolean {
    const { items: keys } = this.keys;
    if (keys[a] !== keys[b]) return keys[a] < keys[b];
    const { tieKeys } = this;
    if (tieKeys.length > 0 && tieKeys[a] !== tieKeys[b]) return tieKeys[a] < tieKeys[b];
    return this.options.reversed ? a > b : a < b;
  }

  /** Converts a slot to a position, or a position to a slot, when the matches are not ranked. */
  private unrankedIndex(index: number): number {
    return this.options.reversed ? this.count - 1 - index : index;
  }

  itemAt(position: number): number {
    if (!this.isRanked)
      return this.matchesAll ? this.unrankedIndex(position) : this.items.items[this.unrankedIndex(position)];
    return position < MAX_PRESORTED_MATCHES ? this.items.items[this.bestSlots[position]] : this.all()[position];
  }

  /** Returns all the matching items, in display order. */
  all(): Int32Array {
    if (this.sorted?.length !== this.count) this.sorted = this.sortAll();
    return this.sorted;
  }

  private sortAll(): Int32Array {
    const { count, keys, items, options } = this;
    if (!this.isRanked) return new Int32Array(count).map((_, position) => this.itemAt(position));
    if (!options.tieKey) return sortedBy(keys.items.subarray(0, count), items.items, options.reversed);
    return countingFrom(0, count)
      .sort((a, b) => (this.precedes(a, b) ? -1 : 1))
      .map((slot) => items.items[slot]);
  }

  positionOf(item: number): number {
    const { items } = this.items;
    const slot = this.matchesAll ? item : lastIndexAtMost(this.count, (at) => items[at], item);
    if (slot >= this.count || (!this.matchesAll && items[slot] !== item)) return -1;
    if (!this.isRanked) return this.unrankedIndex(slot);
    const amongBest = this.bestSlots.indexOf(slot);
    if (amongBest >= 0) return amongBest;
    let position = 0;
    for (let other = 0; other < this.count; other++) if (this.precedes(other, slot)) position++;
    return position;
  }
}
