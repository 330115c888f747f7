import type { Items } from './items.js';
import type { MenuOptions } from './options.js';
import { Search } from './search.js';

/** An endless producer is no longer read past this, so that the menu stays usable. */
const MOST_ITEMS = 20_000_000;
const MOST_BYTES = 1024 ** 3;

/** The items of a menu while they arrive. */
export class Feed {
  ended = false;
  /** Settles when the input ends. */
  readonly whole: Promise<void>;
  /** The latest message about the input. */
  notice: string | undefined;
  onChange: () => void = () => {};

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
    return this.count >= MOST_ITEMS || this.items.haystack.size >= MOST_BYTES;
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

  search(query: string, { exact, ignoreCase, rank, tac }: MenuOptions, previous?: Search): Search {
    const { items } = this;
    const options = {
      exact,
      ignoreCase,
      noSort: rank === false,
      reversed: tac,
      hasFields: items.hasFields,
      fieldNamed: (name: string) => items.fieldNamed?.(name),
    };
    return new Search(items.haystack, query, options, previous);
  }
}

/** How a menu ended. */
export type Choice = { query: string; key: string; items: number[] } | 'cancelled';
