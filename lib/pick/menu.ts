import type { Input } from '../screen/keys.js';
import { textOf } from '../screen/line-editor.js';
import { Screen } from '../screen/screen.js';
import { SlicedWork } from '../screen/slices.js';
import type { Terminal } from '../screen/terminal.js';
import { SPINNER_MS } from '../screen/viewport.js';
import type { ColorDepth } from '../text/color.js';
import type { Choice, Feed } from './feed.js';
import type { Items } from './items.js';
import type { MenuOptions } from './options.js';
import { Preview } from './preview.js';
import { previewScript } from './preview-command.js';
import type { Search } from './search.js';
import { actsOnItem, chosenItems, currentItem, initialState, type MenuState, update } from './state.js';
import { isFullScreen, planMenu, type Scene, viewMenu } from './view.js';

/** A key that is only echoed waits for no more of the search than this. */
const FIRST_SLICE_MS = 2;

/** Ties a menu's state and view to the screen, the items as they arrive, the search and the preview. */
class Menu {
  private readonly screen: Screen;
  private readonly work: SlicedWork;
  private readonly preview: Preview;
  private readonly ticker: NodeJS.Timeout;
  private search: Search;
  private searched: Items;
  private state: MenuState;
  private tick = 0;
  private isOver = false;

  constructor(
    private readonly feed: Feed,
    private readonly options: MenuOptions,
    terminal: Terminal,
    private readonly depth: ColorDepth,
    private readonly settle: (result: { choice: Choice } | { error: unknown }) => void,
  ) {
    this.searched = feed.items;
    this.search = feed.search(options.query ?? '', options);
    this.state = initialState(options, this.search);
    this.preview = new Preview(depth, () => this.screen.redraw());
    this.work = new SlicedWork(
      () => this.search.step(),
      () => this.refresh(),
      (error) => this.end({ error }),
    );
    this.screen = new Screen(terminal, {
      fullScreen: isFullScreen(options),
      mouse: true,
      view: (size) => viewMenu(this.state, this.scene, size),
      onInput: (input) => this.handle(input),
      onResize: () => this.refresh(),
      onAbort: (error) => this.end(error ? { error } : { choice: 'cancelled' }),
    });
    this.ticker = setInterval(() => this.whileReading(), SPINNER_MS);
    feed.onChange = () => this.itemsChanged();
    feed.whole.catch((error: unknown) => this.end({ error }));
    this.work.wake();
  }

  private get scene(): Scene {
    const { feed, depth, tick } = this;
    return {
      items: feed.items,
      matcher: this.search.matcher,
      depth,
      reading: !feed.ended,
      tick,
      preview: this.preview.lines,
      notice: feed.notice,
    };
  }

  private whileReading(): void {
    this.screen.redraw();
    this.tick++;
    if (this.feed.ended) clearInterval(this.ticker);
  }

  private itemsChanged(): void {
    const { feed } = this;
    if (feed.ended) this.screen.reclaim();
    if (feed.ended && feed.count === 0) this.end({ choice: { query: textOf(this.state.query), key: '', items: [] } });
    else this.work.wake();
    // Until the first rows are in, it is not known that the items are a table, or what `name:text` means in it.
    if (this.searched !== feed.items && feed.count > 0) {
      this.searched = feed.items;
      this.search = feed.search(this.search.query, this.options);
    }
  }

  private refresh(): void {
    const { grid, previewSize } = planMenu(this.options, this.scene, this.screen.size);
    this.state = update(this.state, { type: 'listing', listing: this.search, grid });
    this.screen.redraw();
    const { preview } = this.options;
    const item = preview ? currentItem(this.state) : undefined;
    if (preview)
      this.preview.show(
        item === undefined ? undefined : previewScript(preview, (name) => this.placeholder(item, name)),
        previewSize,
      );
  }

  private placeholder(item: number, name: string): Buffer | undefined {
    const { items } = this.feed;
    if (name === '') return items.original(item);
    return (
      items.part(item, name) ??
      (name === 'q' ? Buffer.from(this.search.query) : name === 'n' ? Buffer.from(`${item}`) : undefined)
    );
  }

  handle(input: Input): void {
    if (this.isOver) return;
    if (input.type === 'key' && actsOnItem(this.options, input.key.name)) this.search.finish();
    this.refresh();
    this.state = update(this.state, input);
    const { outcome } = this.state;
    const query = textOf(this.state.query);
    if (outcome) {
      this.end({
        choice: outcome === 'cancelled' ? outcome : { query, key: outcome.key, items: chosenItems(this.state) },
      });
      return;
    }
    if (query !== this.search.query)
      this.search = this.feed.search(query, this.options, this.searched === this.feed.items ? this.search : undefined);
    this.work.runSlice(FIRST_SLICE_MS);
    this.screen.drawIfDue();
  }

  end(result: { choice: Choice } | { error: unknown }): void {
    if (this.isOver) return;
    this.isOver = true;
    this.feed.onChange = () => {};
    clearInterval(this.ticker);
    this.work.stop();
    this.preview.stop();
    this.screen.close();
    this.settle(result);
  }
}

/** Shows a menu until it is accepted or cancelled. It closes the terminal. `typed` came before it opened. */
export function runMenu(
  feed: Feed,
  options: MenuOptions,
  terminal: Terminal,
  depth: ColorDepth,
  typed: readonly Input[] = [],
  signal?: AbortSignal,
): Promise<Choice> {
  return new Promise((resolve, reject) => {
    const abort = (): void => menu.end({ choice: 'cancelled' });
    const menu = new Menu(
      feed,
      { ...options, grid: options.grid || (options.gridColumns ?? options.columnWidth) !== undefined },
      terminal,
      depth,
      (result) => {
        signal?.removeEventListener('abort', abort);
        if ('choice' in result) resolve(result.choice);
        else reject(result.error);
      },
    );
    signal?.addEventListener('abort', abort);
    for (const input of typed) menu.handle(input);
  });
}
