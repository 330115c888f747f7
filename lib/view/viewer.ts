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
import { type Job, Tasks } from './data/tasks.js';
import { recordJson } from './ui/pages.js';
import { Pane } from './ui/pane.js';
import type { Scene } from './ui/scene.js';
import { currentColumn, type RequestName, withBounds } from './ui/state.js';
import { update } from './ui/update.js';
import { planViewer, viewViewer } from './ui/view.js';

const SEARCHING = 'searching';
const WRITING = 'writing';
/** Many terminals ignore a longer text for the clipboard. */
const SURE_TO_COPY = 74_000;

export interface ViewerOptions {
  /** How many columns stay in view on the left. Default: 1. */
  freeze?: number;
}

/** What only a command can do for the viewer. Each may throw a `Failure`, which is shown. */
export interface ViewerHost {
  /** Starts to follow the input, if it is a file. */
  follow?(): void;
  commandFor?(pane: Pane): string;
  /** Nothing that is printed after the viewer would be seen. */
  isWindow?: boolean;
}

export interface Ending {
  interrupted?: boolean;
  /** The command line that the user asked for. */
  command?: string;
}

/** A table that was opened from another. Frequencies have the column that they are of. */
interface SubTable {
  pane: Pane;
  about: NonNullable<Scene['about']>;
  of?: TableColumn;
}

/** Ties the viewer's tables to the screen, the rows as they arrive, and the work that keys ask for. */
export class Viewer {
  readonly closed: Promise<Ending>;
  private settle: { resolve(ending: Ending): void; reject(error: unknown): void } | undefined;
  private readonly screen: Screen;
  private readonly work: SlicedWork;
  private readonly ticker: NodeJS.Timeout;
  private readonly tasks = new Tasks();
  private readonly main: Pane;
  private readonly detours: SubTable[] = [];
  private reading = true;
  private isFollowing = false;
  private tick = 0;
  private problems = 0;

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
      if (this.reading || this.pane.isDue) this.work.wake();
    }, SPINNER_MS);
  }

  /** The sheet has gained rows, or has newer ones. */
  rowsCame(): void {
    this.work.wake();
    this.screen.drawIfDue();
  }

  inputEnded(): void {
    this.reading = false;
    this.screen.reclaim();
    this.work.wake();
  }

  /** Shows a message about the input, and counts it. */
  warn(message: string): void {
    this.problems++;
    this.say(message);
  }

  say(message: string): void {
    this.pane.set({ message });
    this.screen.redraw();
  }

  close(ending: Ending, error?: unknown): void {
    clearInterval(this.ticker);
    this.work.stop();
    this.tasks.dropLast();
    while (this.detours.length > 0) this.goBack();
    this.screen.close();
    if (error) this.settle?.reject(error);
    else this.settle?.resolve(ending);
  }

  private get pane(): Pane {
    return this.detours.at(-1)?.pane ?? this.main;
  }

  private get scene(): Scene {
    const { pane, tick, problems } = this;
    const about = this.detours.at(-1)?.about;
    return {
      sheet: pane.sheet,
      arrangement: pane.arrangement,
      pattern: pane.pattern,
      freeze: about ? 1 : (this.options.freeze ?? 1),
      page: pane.pageText(this.screen.size.columns),
      about,
      reading: this.reading && !about,
      tick,
      progress: this.tasks.progress,
      problems,
    };
  }

  private measure(): void {
    const { pane } = this;
    pane.state = withBounds(pane.state, planViewer(pane.state, this.scene, this.screen.size).bounds);
  }

  private frame(size: Size): Frame {
    try {
      this.measure();
      return viewViewer(this.pane.state, this.scene, size);
    } catch (error) {
      if (!(error instanceof Failure) || !this.pane.state.search) throw error;
      this.pane.set({ search: '', message: error.message });
      return this.frame(size);
    }
  }

  /** What cannot be done is said, and changes nothing. */
  private attempt(act: () => void, onFailure: (message: string) => void): void {
    try {
      act();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      onFailure(error.message);
    }
  }

  private step(): boolean {
    const { pane, tasks } = this;
    if (tasks.isIdle && pane.isDue) tasks.add({ job: pane.catchUp() });
    if (tasks.isIdle) return false;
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
      this.attempt(
        () => this.handlers[request.to](request.text ?? ''),
        (message) => pane.set({ message }),
      );
      // Work that is short is done before the next key, which may be waiting already.
      this.work.runSlice();
    }
    this.screen.redraw();
    this.screen.echo();
  }

  private readonly handlers: Record<RequestName, (text: string) => void> = {
    interrupt: () => this.close({ interrupted: true }),
    quit: () => this.afterWriting(() => (this.detours.length > 0 ? this.goBack() : this.close({}))),
    printCommand: () =>
      this.afterWriting(() =>
        this.attempt(
          () => this.giveCommand(),
          (message) => this.say(message),
        ),
      ),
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
    expand: () => this.tasks.add({ name: 'expanding', job: this.pane.toggleExpansion() }),
    frequencies: () =>
      this.tasks.add({ name: 'counting', job: this.openFrequencies(this.pane, currentColumn(this.pane.state)) }),
    summary: () => this.tasks.add({ name: 'summarising', job: this.openSummary(this.pane) }),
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
      tasks.add({ name: SEARCHING, job: pane.find(direction, fromHere), isOutdatedByArranging: true });
    else this.say('press / to search');
  }

  private filterByCell(operator: '==' | '!='): void {
    const { pane } = this;
    const column = currentColumn(pane.state);
    if (column && pane.currentRow)
      this.arrange(pane.filterWith(column, pane.cellIn(column), operator), pane.state.ordering);
  }

  /** A file that is being written is finished first; other work is dropped. */
  private afterWriting(act: () => void): void {
    function* later(): Job {
      yield 1;
      // Outside the job, which closing would cancel while it runs.
      setImmediate(act);
    }
    if (this.tasks.has(WRITING)) this.tasks.add({ name: WRITING, job: later() });
    else act();
  }

  private cancel(): void {
    const { pane, tasks } = this;
    if (tasks.progress) {
      tasks.dropLast();
      pane.revert('cancelled');
    } else if (pane.state.search || this.detours.length === 0) {
      pane.set({ search: '' });
    } else {
      this.goBack();
    }
  }

  private arrange(filter: Filter, ordering: Ordering | undefined): void {
    const { pane, tasks } = this;
    pane.set({ filter, ordering, row: 0, top: 0 });
    tasks.dropLast(({ isOutdatedByArranging }) => isOutdatedByArranging);
    const job = pane.arrange(filter, ordering, !this.reading && !this.isFollowing);
    tasks.add({ name: ordering ? 'sorting' : 'filtering', job, isOutdatedByArranging: true });
  }

  private choose(): void {
    const { pane } = this;
    const counted = this.detours.at(-1)?.of;
    if (!pane.currentRow) return;
    if (counted) {
      const value = pane.cellIn(pane.sheet.columns[0]);
      this.goBack();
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

  private *openFrequencies(from: Pane, column: TableColumn | undefined): Job {
    if (!column) return;
    const sheet = yield* frequenciesOf(from.sheet, from.arrangement, column);
    this.open(sheet, { name: 'frequencies', hint: 'Enter filters  Esc closes' }, column);
  }

  private *openSummary(from: Pane): Job {
    this.open(yield* summaryOf(from.sheet, from.arrangement, from.shownColumns), {
      name: 'summary',
      hint: 'Esc closes',
    });
  }

  private open(sheet: Sheet, about: SubTable['about'], of?: TableColumn): void {
    this.detours.push({ pane: new Pane(sheet, () => this.measure()), about, of });
  }

  private goBack(): void {
    this.tasks.dropLast();
    this.detours.pop()?.pane.sheet.rows.store.close();
  }

  private copy(what: string, text: string | undefined): void {
    if (text === undefined) return;
    this.screen.copy(text);
    this.say(`copied the ${what}${Buffer.byteLength(text) > SURE_TO_COPY ? ', if the terminal takes so much' : ''}`);
  }

  private giveCommand(): void {
    if (this.detours.length > 0) {
      this.say('Q is for the table itself; Esc goes back to it');
      return;
    }
    const command = this.host.commandFor?.(this.main);
    if (command !== undefined && this.host.isWindow) this.copy('command line', command);
    else this.close({ command });
  }

  private write(target: Target, overwrites: boolean): void {
    const { pane } = this;
    if (target.mode !== undefined && !overwrites) pane.set({ overwriting: target.name });
    else this.tasks.add({ name: WRITING, job: this.written(target, pane, pane.state.marks) });
  }

  private *written(target: Target, pane: Pane, marks: ReadonlySet<number>): Job {
    const isPart = this.reading && pane === this.main;
    const count = yield* save(target, pane.sheet, pane.arrangement, pane.shownColumns, marks);
    const left = count < marks.size ? `; the filter hides ${marks.size - count} more` : isPart ? '; more may come' : '';
    this.say(`wrote ${plural(count, marks.size > 0 ? 'marked row' : 'row')} to ${target.name}${left}`);
  }
}
