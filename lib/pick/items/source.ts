import type { Search } from '../match/search.js';
import type { PickerOptions } from '../options.js';
import type { Feed } from './feed.js';

/** The items that a menu shows, the search among them, and the items that are to take their place. */
export class Source {
  search: Search;
  private searched: { items: Feed['items']; isRanked: boolean };
  private incoming: { feed: Feed; isAwaitedWhole: boolean } | undefined;

  /** `onChange`: there are more items, or `areOthers`. */
  constructor(
    public feed: Feed,
    options: PickerOptions,
    private readonly onChange: (areOthers: boolean) => void,
    private readonly onError: (error: unknown) => void,
  ) {
    this.search = feed.search(options.disabled ? '' : (options.query ?? ''), options);
    this.searched = { items: feed.items, isRanked: options.rank !== false };
    this.watch(feed);
  }

  get isReading(): boolean {
    return !this.feed.ended || this.incoming !== undefined;
  }

  /** The items on show are about to be replaced, and so are not to be acted on. */
  get isStale(): boolean {
    return this.incoming?.isAwaitedWhole === false;
  }

  private watch(feed: Feed): void {
    feed.whole.catch((error: unknown) => feed.isStopped || this.onError(error));
    feed.onChange = () => {
      const { incoming } = this;
      const isDue = incoming?.feed === feed && (feed.ended || (!incoming.isAwaitedWhole && feed.count > 0));
      if (isDue) {
        this.feed.items.close?.();
        [this.feed, this.incoming] = [feed, undefined];
      }
      this.onChange(isDue);
    };
  }

  /** The items on show stay until the first of the others comes, or all. */
  replace(feed: Feed, isAwaitedWhole: boolean): void {
    this.stop();
    this.incoming = { feed, isAwaitedWhole };
    this.watch(feed);
  }

  /** Until the first rows are in, it is not known that the items are a table, or what `name:text` means in it. */
  searchFor(query: string, options: PickerOptions): void {
    const { items, count, ended } = this.feed;
    const isRanked = options.rank !== false;
    const areSame = this.searched.items === items;
    if (query === this.search.query && isRanked === this.searched.isRanked && (areSame || (count === 0 && !ended)))
      return;
    this.search = this.feed.search(query, options, areSame ? this.search : undefined);
    if (count > 0 || ended) this.searched = { items, isRanked };
  }

  stop(): void {
    this.feed.stop();
    this.incoming?.feed.stop();
  }
}
