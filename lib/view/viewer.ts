// The full-screen table viewer (`ttable -i`). `data/` holds a table's rows (`Sheet`), and filters, sorts, searches and
// saves them. In `ui/`, `update` turns a key into a new `ViewerState`, `view.ts` draws that state, and a `Pane` pairs
// it with a sheet. This file connects both to the terminal, and carries out the requests that `update` leaves in the
// state.
import { Failure, plural } from '../base/failure.js';
import type { Frame } from '../screen/frames.js';
import type { Input } from '../screen/keys.js';
import { Screen } from '../screen/screen.js';
import { SlicedWork } from '../screen/slices.js';
import type { Size, Terminal } from '../screen/terminal.js';
import type { TableColumn } from '../table/columns/table-column.js';
import { SPINNER_MS } from '../widget/spinner.js';
import type { Ordering } from './data/arrangement.js';
import { type Filter, parseFilter } from './data/filter.js';
import { save, type Target, targetOf } from './data/save.js';
import type { Sheet } from './data/sheet.js';
import { frequenciesOf, summaryOf } from './data/statistics.js';
import { type Coroutine, Tasks } from './data/tasks.js';
import { recordJson } from './ui/pages.js';
import { Pane } from './ui/pane.js';
import type { Scene } from './ui/scene.js';
import { currentColumn, type RequestName, withBounds } from './ui/state.js';
import { update } from './ui/update.js';
import { drawViewer, planViewer } from './ui/view.js';

const SEARCHING = 'searching';
const WRITING = 'writing';
/** Many terminals ignore a request to copy more than this to the clipboard. */
const MAX_RELIABLE_COPY_BYTES = 74_000;

export interface ViewerOptions {
  /** How many columns stay in view on the left. Default: 1. */
  freeze?: number;
}

/**
 * What the viewer's caller knows about the input, and the features that only the command line provides. A method may
 * throw a `Failure`, whose message is shown in the status bar.
 */
export interface ViewerHost {
  /** Starts watching the input for new rows, if the input is a file. */
  follow?(): void;
  /** True if the cursor is to keep to the newest row from the start. */
  startsFollowing?: boolean;
  /** Returns the command line that reproduces the pane's view. */
  commandFor?(pane: Pane): string;
  /** True if the viewer runs in a window of its own, where nothing printed after it closes would be seen. */
  isWindow?: boolean;
  /** True if the input is sure to end, so that a write can wait for all of it. */
  isFinite?: boolean;
  /** True if the file at `path` is one of the inputs. */
  isInput?(path: string): boolean;
}

export interface ViewerResult {
  interrupted?: boolean;
  /** The command line that reproduces the view, if the user quit with `Q`. */
  command?: string;
}

/** A table of frequencies or a summary, opened on top of the table that it describes. */
interface SubTable {
  pane: Pane;
  about: NonNullable<Scene['about']>;
  /** True if more rows could still arrive when the table was computed. */
  isPartial: boolean;
  /** For a table of frequencies, the column whose values were counted. */
  countedColumn?: TableColumn;
}

/** Connects the panes to the screen, to the rows as they arrive, and to the tasks that keys start. */
export class Viewer {
  readonly closed: Promise<ViewerResult>;
  private settle: { resolve(ending: ViewerResult): void; reject(error: unknown): void } | undefined;
  private readonly screen: Screen;
  private readonly work: SlicedWork;
  private readonly ticker: NodeJS.Timeout;
  private readonly tasks = new Tasks();
  private readonly main: Pane;
  /** The stack of tables that are open on top of the main one. The last is on screen. */
  private readonly subTables: SubTable[] = [];
  private isReading = true;
  private isFollowing = false;
  private tick = 0;
  private warningCount = 0;

  constructor(
    sheet: Sheet,
    private readonly options: ViewerOptions,
    terminal: Terminal,
    private readonly host: ViewerHost = {},
  ) {
    this.closed = new Promise((resolve, reject) => {
      this.settle = { resolve, reject };
    });
    this.main = new Pane(sheet, () => this.measure());
    if (host.startsFollowing) this.main.set({ follows: true });
    this.work = new SlicedWork(
      () => this.step(),
      () => this.screen.redraw(),
      (error) => this.close({}, error),
    );
    this.screen = new Screen(terminal, {
      fullScreen: true,
      mouse: true,
      view: (size) => this.frame(size),
      onInput: (input) => this.handle(input),
      onAbort: (error) => this.close({ interrupted: true }, error),
    });
    this.ticker = setInterval(() => {
      this.tick++;
      if (this.isReading || this.pane.shouldCatchUp) this.work.wake();
    }, SPINNER_MS);
  }

  /** Call this when the sheet has gained rows, or its rows have been replaced. */
  rowsChanged(): void {
    this.work.wake();
    this.screen.drawIfDue();
  }

  inputEnded(): void {
    this.isReading = false;
    this.screen.restoreKeyMode();
    this.work.wake();
  }

  /** Shows a warning about the input, and adds it to the count in the status bar. */
  warn(message: string): void {
    this.warningCount++;
    this.showMessage(message);
  }

  showMessage(message: string): void {
    this.pane.set({ message });
    this.screen.redraw();
  }

  close(ending: ViewerResult, error?: unknown): void {
    clearInterval(this.ticker);
    this.work.stop();
    this.tasks.dropLast();
    while (this.subTables.length > 0) this.closeSubTable();
    this.screen.close();
    if (error) this.settle?.reject(error);
    else this.settle?.resolve(ending);
  }

  private get pane(): Pane {
    return this.subTables.at(-1)?.pane ?? this.main;
  }

  /** True if a write would cover only the rows so far, because there is no end to wait for. */
  private get isPartial(): boolean {
    const isEndless = this.isReading && !this.host.isFinite;
    return this.subTables.at(-1)?.isPartial ?? (isEndless || (this.isFollowing && !!this.host.isFinite));
  }

  private get scene(): Scene {
    const { pane, tick, warningCount } = this;
    const about = this.subTables.at(-1)?.about;
    return {
      sheet: pane.sheet,
      arrangement: pane.arrangement,
      pattern: pane.pattern,
      freeze: about ? 1 : (this.options.freeze ?? 1),
      page: pane.pageText(this.screen.size.columns),
      about,
      isReading: this.isReading && !about,
      isPartial: this.isPartial,
      tick,
      progress: this.tasks.progress,
      warningCount,
    };
  }

  /** Recomputes the current pane's bounds for the present rows and screen size. */
  private measure(): void {
    const { pane } = this;
    pane.state = withBounds(pane.state, planViewer(pane.state, this.scene, this.screen.size).bounds);
  }

  /**
   * Builds the frame to draw. If highlighting the search times out, the search is cleared and the frame is built again.
   */
  private frame(size: Size): Frame {
    try {
      this.measure();
      return drawViewer(this.pane.state, this.scene, size);
    } catch (error) {
      if (!(error instanceof Failure) || !this.pane.state.search) throw error;
      this.pane.set({ search: '', message: error.message });
      return this.frame(size);
    }
  }

  /** Runs `act`, and passes the message of a `Failure` to `onFailure`, or shows it. Any other error is rethrown. */
  private attempt(act: () => void, onFailure = (message: string): void => this.showMessage(message)): void {
    try {
      act();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      onFailure(error.message);
    }
  }

  /**
   * Runs one step of the first queued task or, if there is none, of catching up with new rows. Returns false if there
   * was nothing to do.
   */
  private step(): boolean {
    const { pane, tasks } = this;
    if (tasks.isIdle && pane.shouldCatchUp) tasks.add({ coroutine: pane.catchUp() });
    if (tasks.isIdle || tasks.isWaiting) return false;
    const isSearch = tasks.progress?.startsWith(SEARCHING);
    this.attempt(
      () => tasks.step(),
      (message) => {
        if (isSearch) pane.set({ search: '' });
        pane.revert(message);
      },
    );
    return true;
  }

  private handle(input: Input): void {
    const { pane } = this;
    this.measure();
    pane.state = update(pane.state, input);
    const { request } = pane.state;
    if (request) {
      const report = (message: string): void => pane.set({ message });
      this.attempt(() => this.handlers[request.to](request.text ?? ''), report);
      // Run a slice at once, so that a short task finishes before the next key, which may already be buffered.
      this.work.runSlice();
    }
    this.screen.redraw();
    this.screen.drawAfterKey();
  }

  private readonly handlers: Record<RequestName, (text: string) => void> = {
    interrupt: () => this.close({ interrupted: true }),
    quit: () => this.afterWriting(() => (this.subTables.length > 0 ? this.closeSubTable() : this.close({}))),
    printCommand: () => this.afterWriting(() => this.attempt(() => this.quitWithCommand())),
    cancel: () => this.cancel(),
    choose: () => this.choose(),
    follow: () => this.toggleFollowing(),
    sort: () => this.arrange(this.pane.state.filter, this.pane.nextOrdering()),
    filter: (text) => this.arrange(parseFilter(text, this.pane.sheet), this.pane.state.ordering),
    keepValue: () => this.filterByCell('=='),
    dropValue: () => this.filterByCell('!='),
    search: () => this.find(1, true),
    nextHit: () => this.find(1, false),
    previousHit: () => this.find(-1, false),
    findColumn: (text) => this.pane.findColumn(text),
    expand: () => this.tasks.add({ name: 'expanding', coroutine: this.pane.toggleExpansion() }),
    frequencies: () =>
      this.tasks.add({ name: 'counting', coroutine: this.openFrequencies(this.pane, currentColumn(this.pane.state)) }),
    summary: () => this.tasks.add({ name: 'summarising', coroutine: this.openSummary(this.pane) }),
    mark: () => this.pane.toggleMark(),
    unmark: () => this.pane.set({ marks: new Set() }),
    copyCell: () =>
      this.copy('cell', this.pane.currentRow && (this.pane.cellIn(currentColumn(this.pane.state))?.text(0) ?? '')),
    copyRecord: () => this.copy('record', this.pane.currentRow && recordJson(this.pane.currentRow)),
    write: (name) => this.write(targetOf(name), false),
    overwrite: (name) => this.write(targetOf(name), true),
  };

  private find(direction: 1 | -1, fromHere: boolean): void {
    const { pane, tasks } = this;
    if (pane.state.search)
      tasks.add({ name: SEARCHING, coroutine: pane.find(direction, fromHere), isOutdatedByArranging: true });
    else this.showMessage('press / to search');
  }

  private filterByCell(operator: '==' | '!='): void {
    const { pane } = this;
    const column = currentColumn(pane.state);
    if (column && pane.currentRow)
      this.arrange(pane.filterWith(column, pane.cellIn(column), operator), pane.state.ordering);
  }

  /**
   * Runs `act` once any queued writes to files have finished, or at once if there are none. It waits for no other task,
   * unless a write is queued.
   */
  private afterWriting(act: () => void): void {
    function* later(): Coroutine {
      yield 1;
      // Run `act` outside this generator, since closing the viewer would cancel the generator while it is running.
      setImmediate(act);
    }
    if (this.tasks.has(WRITING)) this.tasks.add({ name: WRITING, coroutine: later() });
    else act();
  }

  /** Handles Esc: cancels the running tasks, or else clears the search, or else closes the sub-table. */
  private cancel(): void {
    const { pane, tasks } = this;
    if (tasks.progress) {
      tasks.dropLast();
      pane.revert('cancelled');
    } else if (pane.state.search || this.subTables.length === 0) {
      pane.set({ search: '' });
    } else {
      this.closeSubTable();
    }
  }

  private arrange(filter: Filter, ordering: Ordering | undefined): void {
    const { pane, tasks } = this;
    pane.set({ filter, ordering, row: 0, top: 0 });
    tasks.dropLast(({ isOutdatedByArranging }) => isOutdatedByArranging);
    const arranging = pane.arrange(filter, ordering, !this.isReading && !this.isFollowing);
    tasks.add({ name: ordering ? 'sorting' : 'filtering', coroutine: arranging, isOutdatedByArranging: true });
  }

  /**
   * Handles Enter: in a table of frequencies, filters the parent table by the current value; elsewhere, opens the
   * record.
   */
  private choose(): void {
    const { pane } = this;
    const counted = this.subTables.at(-1)?.countedColumn;
    if (!pane.currentRow) return;
    if (counted) {
      const value = pane.cellIn(pane.sheet.columns[0]);
      this.closeSubTable();
      this.arrange(this.pane.filterWith(counted, value, '==', true), this.pane.state.ordering);
    } else {
      pane.set({ follows: false, page: { kind: 'record', top: 0 } });
    }
  }

  private toggleFollowing(): void {
    const follows = !this.pane.state.follows;
    if (follows && this.pane === this.main) {
      this.host.follow?.();
      this.isFollowing = true;
    }
    this.pane.set({ follows });
  }

  private *openFrequencies(from: Pane, column: TableColumn | undefined): Coroutine {
    if (!column) return;
    const isPartial = this.isReading || this.isPartial;
    const sheet = yield* frequenciesOf(from.sheet, from.arrangement, column);
    this.open(sheet, {
      about: { name: 'frequencies', hint: 'Enter filters  Esc closes' },
      isPartial,
      countedColumn: column,
    });
  }

  private *openSummary(from: Pane): Coroutine {
    const isPartial = this.isReading || this.isPartial;
    const sheet = yield* summaryOf(from.sheet, from.arrangement, from.shownColumns);
    this.open(sheet, { about: { name: 'summary', hint: 'Esc closes' }, isPartial });
  }

  private open(sheet: Sheet, details: Omit<SubTable, 'pane'>): void {
    this.subTables.push({ pane: new Pane(sheet, () => this.measure()), ...details });
  }

  private closeSubTable(): void {
    this.tasks.dropLast();
    this.subTables.pop()?.pane.sheet.rows.store.close();
  }

  private copy(what: string, text: string | undefined): void {
    if (text === undefined) return;
    this.screen.copy(text);
    const caveat = Buffer.byteLength(text) > MAX_RELIABLE_COPY_BYTES ? ', if the terminal takes so much' : '';
    this.showMessage(`copied the ${what}${caveat}`);
  }

  /**
   * Handles `Q`: quits with the command line that reproduces the view, or copies that line if the viewer has its own
   * window.
   */
  private quitWithCommand(): void {
    if (this.subTables.length > 0) {
      this.showMessage('Q is for the table itself; Esc goes back to it');
      return;
    }
    const command = this.host.commandFor?.(this.main);
    if (command !== undefined && this.host.isWindow) this.copy('command line', command);
    else this.close({ command });
  }

  private write(target: Target, overwrites: boolean): void {
    const { pane } = this;
    if (this.host.isInput?.(target.path)) throw new Failure(`cannot write ${target.name}: it is an input of this view`);
    if (target.mode !== undefined && !overwrites) {
      pane.set({ overwriting: target.name });
      return;
    }
    const waitingFor = (): string | undefined =>
      this.isReading && this.host.isFinite && pane === this.main ? 'reading all rows before writing' : undefined;
    this.tasks.add({ name: WRITING, coroutine: this.writeAndReport(target, pane, pane.state.marks), waitingFor });
  }

  private *writeAndReport(target: Target, pane: Pane, marks: ReadonlySet<number>): Coroutine {
    const { isPartial } = this;
    if (pane.isBehind) yield* pane.catchUp();
    const columns = pane.sheet.view.columns.asInInput(pane.shownColumns);
    const count = yield* save(target, pane.sheet, pane.arrangement, columns, marks);
    const caveat =
      count < marks.size ? `; the filter hides ${marks.size - count} more` : isPartial ? '; more may come' : '';
    this.showMessage(`wrote ${plural(count, marks.size > 0 ? 'marked row' : 'row')} to ${target.name}${caveat}`);
  }
}
