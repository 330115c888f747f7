import type { Search } from '../match/search.js';
import type { PickerOptions } from '../options.js';
import type { Feed } from './feed.js';

/**
 * Holds the feed that a menu shows and the search over it. During a reload, also holds the feed that will replace it.
 */
export class Source {
  search: Search;
  private lastSearched: { items: Feed['items']; isRanked: boolean };
  private incoming: { feed: Feed; waitsForAll: boolean } | undefined;

  /**
   * `onChange` is called when items arrive or the input ends. `isReplaced` is true if a reload has just replaced the
   * items.
   */
  constructor(
    public feed: Feed,
    options: PickerOptions,
    private readonly onChange: (isReplaced: boolean) => void,
    private readonly onError: (error: unknown) => void,
  ) {
    this.search = feed.search(options.disabled ? '' : (options.query ?? ''), options);
    this.lastSearched = { items: feed.items, isRanked: options.rank !== false };
    this.watch(feed);
  }

  get isReading(): boolean {
    return !this.feed.ended || this.incoming !== undefined;
  }

  /**
   * True if a `reload` is about to replace the visible items, so actions on them must wait. False during `reload-sync`.
   */
  get isStale(): boolean {
    return this.incoming?.waitsForAll === false;
  }

  private watch(feed: Feed): void {
    feed.finished.catch((error: unknown) => feed.isStopped || this.onError(error));
    feed.onChange = () => {
      const { incoming } = this;
      const isDue = incoming?.feed === feed && (feed.ended || (!incoming.waitsForAll && feed.count > 0));
      if (isDue) {
        this.feed.items.close?.();
        [this.feed, this.incoming] = [feed, undefined];
      }
      this.onChange(isDue);
    };
  }

  /**
   * Starts switching to another feed. The current items stay visible until its first item arrives or, with
   * `waitsForAll`, until it ends.
   */
  replace(feed: Feed, waitsForAll: boolean): void {
    this.stop();
    this.incoming = { feed, waitsForAll };
    this.watch(feed);
  }

  /**
   * Starts a new search if the query, the ranking or the items have changed. A search that began before the first items
   * arrived may have to be redone, because only they show whether the input is a table and what `name:text` means.
   */
  searchFor(query: string, options: PickerOptions): void {
    const { items, count, ended } = this.feed;
    const isRanked = options.rank !== false;
    const areSame = this.lastSearched.items === items;
    if (query === this.search.query && isRanked === this.lastSearched.isRanked && (areSame || (count === 0 && !ended)))
      return;
    this.search = this.feed.search(query, options, areSame ? this.search : undefined);
    if (count > 0 || ended) this.lastSearched = { items, isRanked };
  }

  stop(): void {
    this.feed.stop();
    this.incoming?.feed.stop();
  }
}
