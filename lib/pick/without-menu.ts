import type { Choice, Feed } from './feed.js';
import type { MenuOptions } from './options.js';

/** Whether the menu waits for the input, however long that takes, before it opens. */
export function waitsForInput({ sync, selectOne, exitZero }: MenuOptions): boolean {
  return Boolean(sync || selectOne || exitZero);
}

/** The choice, if there is nothing to ask: the input is empty, or `selectOne` or `exitZero` applies. */
export async function choiceWithoutMenu(feed: Feed, options: MenuOptions): Promise<Choice | undefined> {
  const { query = '', sync, selectOne, exitZero } = options;
  if (sync) await feed.whole;
  if (selectOne || exitZero) {
    const search = feed.search(query, options);
    const matches = (): number => {
      search.finish();
      return search.count;
    };
    await feed.until(() => matches() > (selectOne ? 1 : 0));
    if (matches() === 1 && selectOne) return { query, key: '', items: [search.itemAt(0)] };
    if (matches() === 0 && exitZero) return { query, key: '', items: [] };
  }
  return feed.ended && feed.count === 0 ? { query, key: '', items: [] } : undefined;
}
