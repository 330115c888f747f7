import { Search, type SearchOptions } from '../match/search.js';
import { tieKey } from '../match/tiebreak.js';
import type { PickerOptions } from '../options.js';
import type { Items } from './items.js';

/** Reading stops at either of these limits, so that the menu stays usable with an endless input. */
const MAX_ITEMS = 20_000_000;
const MAX_BYTES = 1024 ** 3;

/** A menu's items, together with the state of the input that they are still being read from. */
export class Feed {
  ended = false;
  isStopped = false;
  /** Resolves when the input ends, and rejects if reading fails. */
  readonly finished: Promise<void>;
  /** The latest warning or error about the input, for the menu to show. */
  notice: string | undefined;
  onChange: () => void = () => {};
  onStop: () => void = () => {};

  /**
   * `fill` reads the input into `items`. It may replace `items` before adding any, and must call `onChange` after
   * adding some.
   */
  constructor(
    public items: Items,
    fill: (feed: Feed) => Promise<void>,
  ) {
    this.finished = fill(this).then(() => {
      this.ended = true;
      this.onChange();
    });
    // The code that shows the items handles a failure, but may attach its handler late. Prevent an unhandled rejection
    // until then.
    this.finished.catch(() => {});
  }

  get count(): number {
    return this.items.haystack.count;
  }

  get isFull(): boolean {
    return this.count >= MAX_ITEMS || this.items.haystack.size >= MAX_BYTES;
  }

  /** Waits until the input ends, `isEnough` returns true, or `milliseconds` have passed. Replaces `onChange`. */
  async until(isEnough: () => boolean, milliseconds?: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const enough = new Promise<void>((resolve) => {
      this.onChange = () => isEnough() && resolve();
      if (milliseconds !== undefined) timer = setTimeout(resolve, milliseconds);
      this.onChange();
    });
    await Promise.race([this.finished, enough]).finally(() => clearTimeout(timer));
  }

  /** Stops reading the input, because no more items are needed. */
  stop(): void {
    this.isStopped = true;
    this.onChange = () => {};
    this.onStop();
  }

  /** Starts a search of the items. If `query` narrows the `previous` search, that search's matches are reused. */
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
        ((item, matcher) =>
          tiebreak.length && tieKey(tiebreak, items.matchedText(item, matcher, tiebreak.includes('end')))),
    };
    return new Search(items.haystack, query, rules, previous);
  }
}

/**
 * The result of a menu that the user accepted. `items` are indexes into `feed`, which is the latest feed if the menu
 * was reloaded. `key` is the `expect` key that was pressed, or else empty.
 */
export interface Accepted {
  feed: Feed;
  query: string;
  key: string;
  items: number[];
  /** Lines queued by the `print` action, to be printed before the items. */
  printed?: readonly string[];
  /** True if the result is the query itself and not an item (the `print-query` action). */
  isQuery?: boolean;
}

/** How a menu ended. */
export type Choice = Accepted | 'cancelled';
