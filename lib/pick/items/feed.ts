import { Search, type SearchOptions } from '../match/search.js';
import { tieKey } from '../match/tiebreak.js';
import type { PickerOptions } from '../options.js';
import type { Items } from './items.js';

/** An endless producer is no longer read past this, so that the menu stays usable. */
const MAX_ITEMS = 20_000_000;
const MAX_BYTES = 1024 ** 3;

/** The items of a menu while they arrive. */
export class Feed {
  ended = false;
  isStopped = false;
  /** Settles when the input ends. */
  readonly whole: Promise<void>;
  /** The latest message about the input. */
  notice: string | undefined;
  onChange: () => void = () => {};
  onStop: () => void = () => {};

  /** `fill` reads the input. It may replace `items` before adding any, and calls `changed` after adding some. */
  constructor(
    public items: Items,
    fill: (feed: Feed) => Promise<void>,
  ) {
    this.whole = fill(this).then(() => {
      this.ended = true;
      this.onChange();
    });
    // Whoever shows the items hears of a failure; this keeps one that comes first from counting as unhandled.
    this.whole.catch(() => {});
  }

  get count(): number {
    return this.items.haystack.count;
  }

  get isFull(): boolean {
    return this.count >= MAX_ITEMS || this.items.haystack.size >= MAX_BYTES;
  }

  /** Waits until the input ends, or `isEnough`, or some time has passed. */
  async until(isEnough: () => boolean, milliseconds?: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const enough = new Promise<void>((resolve) => {
      this.onChange = () => isEnough() && resolve();
      if (milliseconds !== undefined) timer = setTimeout(resolve, milliseconds);
      this.onChange();
    });
    await Promise.race([this.whole, enough]).finally(() => clearTimeout(timer));
  }

  /** Its items are no longer wanted, and no more are read. */
  stop(): void {
    this.isStopped = true;
    this.onChange = () => {};
    this.onStop();
  }

  search(query: string, options: PickerOptions, previous?: Search): Search {
    const { items } = this;
    const tiebreak = options.scheme === 'history' ? [] : options.tiebreak;
    const rules: SearchOptions = {
      ...options,
      noSort: options.rank === false,
      reversed: options.tac,
      hasFields: items.hasFields,
      fieldNamed: (name) => items.fieldNamed?.(name),
      tieKey:
        tiebreak &&
        ((item, matcher) => tiebreak.length && tieKey(tiebreak, items.placed(item, matcher, tiebreak.includes('end')))),
    };
    return new Search(items.haystack, query, rules, previous);
  }
}

/** What was accepted, from the feed that the menu had last. `key` is one of `expect`, or empty. */
export interface Accepted {
  feed: Feed;
  query: string;
  key: string;
  items: number[];
  /** Lines that actions asked for, to go before the items. */
  printed?: readonly string[];
  /** The query is the answer, and no item. */
  isQuery?: boolean;
}

/** How a menu ended. */
export type Choice = Accepted | 'cancelled';
