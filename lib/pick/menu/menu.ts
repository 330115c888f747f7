// The interactive menu's event loop and side effects. state.ts holds its state, plan.ts computes the layout, and
// view.ts draws it. without-menu.ts handles the cases that need no menu, and spoken-menu.ts replaces it for screen
// readers.
import { Failure } from '../../base/failure.js';
import type { Input } from '../../screen/keys.js';
import { Screen } from '../../screen/screen.js';
import { SlicedWork } from '../../screen/slices.js';
import type { Terminal } from '../../screen/terminal.js';
import type { ColorDepth } from '../../text/color.js';
import { SPINNER_MS } from '../../widget/spinner.js';
import type { Accepted, Choice, Feed } from '../items/feed.js';
import { Source } from '../items/source.js';
import { ACTIONS, type Action } from '../keys/actions.js';
import { cancels, canReload, readSteps, startsByReload, stepsFor } from '../keys/bindings.js';
import { EventDetector } from '../keys/events.js';
import type { PickerOptions, Step } from '../options.js';
import { hasItemPlaceholder, scriptFor } from '../placeholders.js';
import { Preview } from '../preview/preview.js';
import { syncPreview } from '../preview/sync.js';
import { outputOf, runOnTerminal, type Script, start, textFrom } from '../shell.js';
import { ClickNamer, positionAt } from './mouse.js';
import { isFullScreen, isInPreview, type Plan, planMenu, type Scene } from './plan.js';
import {
  afterReload,
  chosenItems,
  currentItem,
  effectiveQuery,
  initialState,
  type MenuState,
  moveTo,
  queryOf,
  type Request,
  type RequestName,
  withListing,
} from './state.js';
import { viewMenu } from './view.js';

/** After a key press, the search runs for about this long before the key is echoed on screen. */
const FIRST_SLICE_MS = 2;
/**
 * Events can trigger each other for ever, so after this many the menu handles pending keys and yields to the event
 * loop.
 */
const MAX_EVENTS_PER_TURN = 50;

export interface MenuHost {
  terminal: Terminal;
  depth: ColorDepth;
  /** Keys that were typed before the menu opened. */
  typed?: readonly Input[];
  signal?: AbortSignal;
  /** Reads the output of a `reload` command into a new feed, with the same options as the original input. */
  read?(chunks: AsyncIterable<Buffer>): Feed;
}

/** How a menu ended: with a choice, or with a script that the `become` action runs in place of tpick. */
export type MenuResult = Choice | { become: Script; query: string };

/** Connects a menu's state and view to the screen, the items and the preview, and runs actions one at a time. */
class Menu {
  private readonly screen: Screen;
  private readonly work: SlicedWork;
  private readonly preview: Preview;
  private readonly source: Source;
  private readonly events: EventDetector;
  private readonly ticker: NodeJS.Timeout;
  private readonly inputs: Input[] = [];
  private readonly clicks = new ClickNamer();
  private steps: Step[] = [];
  private state: MenuState;
  private notice: string | undefined;
  /** Set while an asynchronous action is running. Ctrl-C calls this function to stop that action. */
  private interrupt: (() => void) | undefined;
  private tick = 0;
  private isOver = false;

  constructor(
    feed: Feed,
    options: PickerOptions,
    private readonly host: MenuHost,
    private readonly settle: (result: { ending: MenuResult } | { error: unknown }) => void,
  ) {
    const fail = (error: unknown): void => this.end({ error });
    this.source = new Source(feed, options, (isReplaced) => this.itemsChanged(isReplaced), fail);
    this.state = initialState(options, this.source.search);
    this.events = new EventDetector(this.state);
    this.preview = new Preview(() => this.work.wake());
    this.work = new SlicedWork(
      () => this.source.search.step(),
      () => this.runPending(),
      fail,
    );
    this.screen = new Screen(host.terminal, {
      fullScreen: isFullScreen(options),
      mouse: options.mouse !== false,
      view: (size) => viewMenu(this.state, this.scene, size),
      isBound: (key) => key === 'ctrl-l' || this.stepsFor(key) !== undefined,
      onInput: (input) => this.handle(input),
      onResize: () => {
        this.steps.push(...(this.stepsFor('resize') ?? []));
        this.runPending();
      },
      onAbort: (error) => this.end(error ? { error } : { ending: 'cancelled' }),
    });
    this.ticker = setInterval(() => {
      this.tick++;
      if (this.source.isReading) this.screen.redraw();
    }, SPINNER_MS);
    this.work.wake();
  }

  private get scene(): Scene {
    const { feed, search, isReading } = this.source;
    return {
      items: feed.items,
      matcher: search.matcher,
      depth: this.host.depth,
      isReading,
      mayReload: canReload(this.state.options),
      tick: this.tick,
      preview: this.preview.lines,
      notice: this.notice ?? feed.notice,
    };
  }

  private get plan(): Plan {
    return planMenu(this.state, this.scene, this.screen.size);
  }

  private itemsChanged(isReplaced: boolean): void {
    const { feed } = this.source;
    if (feed.ended) this.screen.restoreKeyMode();
    if (isReplaced) {
      this.state = afterReload(this.state);
      this.events.reloaded();
    }
    this.updateListing();
    if (feed.ended && feed.count === 0 && !canReload(this.state.options)) this.accept({ items: [] });
    else this.work.wake();
  }

  /**
   * Updates the search for the current query, then copies its matches into the state. With `needsAll`, the search is
   * run to completion first.
   */
  private updateListing(needsAll = false): void {
    const { source } = this;
    source.searchFor(effectiveQuery(this.state), this.state.options);
    if (needsAll) source.search.finish();
    this.state = withListing(this.state, source.search, this.plan.grid);
  }

  private stepsFor(name: string): readonly Step[] | undefined {
    const { options, unbound } = this.state;
    return unbound.has(name) ? undefined : stepsFor(options, name);
  }

  handle(input: Input): void {
    if (this.isOver) return;
    const key = input.type === 'key' ? input.key.name : '';
    const isWaiting = this.interrupt !== undefined || this.steps.length > 0;
    if (isWaiting && (key === 'ctrl-c' || cancels(this.state.options, key))) {
      if (key === 'ctrl-c') this.interrupt?.();
      this.end({ ending: 'cancelled' });
      return;
    }
    this.notice = undefined;
    this.inputs.push(this.clicks.named(input));
    this.runPending();
    if (!this.isOver) this.work.runSlice(FIRST_SLICE_MS);
    this.screen.drawAfterKey();
  }

  /**
   * Runs everything that is ready, then redraws. Queued actions come first, then those of events, then those of keys.
   */
  private runPending(): void {
    for (let events = 0; !this.isOver; ) {
      this.updateListing();
      const [step] = this.steps;
      if (this.interrupt || (step && this.source.isStale && this.needsMatches(step))) break;
      if (step) {
        this.perform(this.steps.shift() as Step);
        continue;
      }
      const event =
        events < MAX_EVENTS_PER_TURN &&
        this.events.next(this.state, this.source, (name) => this.stepsOfEvent(name).length > 0);
      if (event) this.steps = this.stepsOfEvent(event);
      else if (this.inputs.length > 0) this.queueInput(this.inputs.shift() as Input);
      else break;
      if (event && ++events === MAX_EVENTS_PER_TURN) this.work.wake();
    }
    if (this.isOver) return;
    this.state = syncPreview(this.preview, this.state, this.source.feed.items, this.plan.preview);
    this.screen.redraw();
  }

  /**
   * Returns the actions to run for an event. If the first items come from `start:reload(...)`, `selectOne` and
   * `exitZero` are applied here, on the `load` event.
   */
  private stepsOfEvent(event: string): Step[] {
    const { options, query } = this.state;
    const { count } = this.source.search;
    const isUntouched = event === 'load' && startsByReload(options) && query.before === (options.query ?? '');
    const settles = isUntouched && ((options.selectOne && count === 1) || (options.exitZero && count === 0));
    return [...(this.stepsFor(event) ?? []), ...(settles ? [['accept'] as const] : [])];
  }

  /** Queues the actions for a key press, a paste or a mouse event. */
  private queueInput(input: Input): void {
    const types = (text: string): Step[] => (text && this.state.options.search !== false ? [['put', text]] : []);
    if (input.type === 'paste') {
      this.steps = types(input.text);
      return;
    }
    const { key, alias, at } = input;
    const act = (name: string): void => {
      const steps = this.stepsFor(alias ?? name) ?? this.stepsFor(name) ?? types(key.text);
      const isAtStart = steps[0]?.[0] === 'backward-delete-char' && queryOf(this.state) === '';
      const queued = isAtStart ? (this.stepsFor('backward-eof') ?? []) : steps;
      this.steps = queued.map(([action, text]) => [action, text ?? (action === 'put' ? key.text : '')]);
    };
    if (at && key.name.endsWith('-click')) {
      if (!this.state.options.mouse) return;
      // If the terminal does not say where the menu is, the click is ignored, since a guess could accept a wrong item.
      this.waitFor(
        this.screen.topRow().then((top) => top !== undefined && this.click(key.name, at.row - top, at.column, act)),
      );
      return;
    }
    if (!at || !this.plan.preview) {
      act(key.name);
      return;
    }
    const overPreview = key.name.replace('wheel', 'preview-scroll');
    const actAt = (top = 0): void => act(isInPreview(this.plan, at.row - top, at.column) ? overPreview : key.name);
    this.waitFor(this.screen.topRow().then(actAt));
  }

  /** Moves the cursor to the item at a cell of the menu, if there is one, and then calls `act` with the click's name. */
  private click(name: string, row: number, column: number, act: (name: string) => void): void {
    const position = positionAt(this.state, this.plan, row, column);
    if (position === undefined) return;
    // Two quick clicks can hit different items: in a grid, or while the list changes.
    const isOnOther = position !== this.state.cursor.index;
    this.state = moveTo(this.state, position);
    act(name === 'double-click' && isOnOther ? 'left-click' : name);
  }

  private needsMatches([name, argument = '']: Step): boolean {
    const { needsMatches = false, argument: kind } = ACTIONS.get(name) as Action;
    return needsMatches || (kind === 'COMMAND' && hasItemPlaceholder(argument));
  }

  private perform(step: Step): void {
    const [name, argument = ''] = step;
    if (this.needsMatches(step)) this.updateListing(true);
    const { request, next = [], ...state } = (ACTIONS.get(name) as Action).change(this.state, argument);
    this.state = state;
    this.steps.unshift(...next);
    try {
      if (request) this.handlers[request.to](request);
    } catch (error) {
      this.fail(error);
    }
  }

  /**
   * Handles a failed action by dropping the actions queued after it. A `Failure` is shown as a notice, and any other
   * error ends the menu.
   */
  private fail(error: unknown): void {
    this.steps = [];
    if (error instanceof Failure) this.notice = error.message;
    else this.end({ error });
  }

  /** Holds back all other actions until `action` settles. Ctrl-C calls `interrupt` in the meantime. */
  private waitFor(action: Promise<unknown>, interrupt = (): void => {}): void {
    this.interrupt = interrupt;
    action
      .catch((error: unknown) => this.fail(error))
      .then(() => {
        this.interrupt = undefined;
        if (!this.isOver) this.work.wake();
      });
  }

  private withScript(run: (script: Script, request: Request) => void): (request: Request) => void {
    return (request) => {
      const script = scriptFor(request.text, this.state, this.source.feed.items, true);
      if (script) run(script, request);
    };
  }

  private readonly showNotice = (message: string): void => {
    this.notice = message;
  };

  private readonly handlers: Record<RequestName, (request: Request) => void> = {
    accept: ({ text }) => this.accept({ key: text, items: chosenItems(this.state) }),
    printQuery: () => this.accept({ items: [], isQuery: true }),
    abort: () => this.end({ ending: 'cancelled' }),
    redraw: () => this.screen.clearAndDraw(),
    replaceQuery: () => {
      const item = currentItem(this.state);
      if (item !== undefined)
        this.steps.unshift(['change-query', this.source.feed.items.matchedText(item, this.scene.matcher, false).text]);
    },
    execute: this.withScript((script) => this.waitFor(this.screen.handOver(() => runOnTerminal(script)))),
    executeSilently: this.withScript((script) => {
      const { ended, kill } = start(script, { stdio: 'ignore' });
      this.waitFor(ended, kill);
    }),
    become: this.withScript((script) => this.end({ ending: { become: script, query: queryOf(this.state) } })),
    reload: this.withScript((script) => this.reload(script, false)),
    reloadWhole: this.withScript((script) => this.reload(script, true)),
    transform: this.withScript((script, { into }) => {
      const output = outputOf(script, this.showNotice);
      const stepsIn = (text: string): Step[] =>
        into ? [[into, text]] : text.trim() ? readSteps(text.trimStart())[0] : [];
      const queued = textFrom(output).then((text) => this.steps.unshift(...stepsIn(text)));
      this.waitFor(queued, output.kill);
    }),
  };

  private reload(script: Script, waitsForAll: boolean): void {
    if (!this.host.read) return;
    const { chunks, kill } = outputOf(script, (message) => Object.assign(feed, { notice: message }));
    const feed: Feed = this.host.read(chunks);
    feed.onStop = kill;
    this.source.replace(feed, waitsForAll);
  }

  private accept(choice: Partial<Accepted> & Pick<Accepted, 'items'>): void {
    const { state, source } = this;
    this.end({ ending: { feed: source.feed, query: queryOf(state), key: '', printed: state.printed, ...choice } });
  }

  end(result: { ending: MenuResult } | { error: unknown }): void {
    if (this.isOver) return;
    this.isOver = true;
    this.source.stop();
    clearInterval(this.ticker);
    this.work.stop();
    this.preview.stop();
    this.screen.close();
    this.settle(result);
  }
}

/** Shows a menu and resolves with how it ended. Closes the terminal afterwards. */
export function runMenu(feed: Feed, options: PickerOptions, host: MenuHost): Promise<MenuResult> {
  const { signal, typed = [] } = host;
  const grid = options.grid || (options.gridColumns ?? options.columnWidth) !== undefined;
  return new Promise((resolve, reject) => {
    const abort = (): void => menu.end({ ending: 'cancelled' });
    const menu = new Menu(feed, { ...options, grid }, host, (result) => {
      signal?.removeEventListener('abort', abort);
      if ('ending' in result) resolve(result.ending);
      else reject(result.error);
    });
    signal?.addEventListener('abort', abort);
    for (const input of typed) menu.handle(input);
  });
}
