import { Failure, reasonOf } from '../base/failure.js';
import type { Batch } from '../batch/batch.js';
import type { Input } from '../screen/keys.js';
import { Screen } from '../screen/screen.js';
import { SlicedWork } from '../screen/slices.js';
import type { Terminal } from '../screen/terminal.js';
import { SPINNER_MS } from '../screen/viewport.js';
import { noSuchColumn } from '../shape/check-names.js';
import { Condition } from '../shape/expression.js';
import { styled } from '../text/style.js';
import { columnNamed } from '../value/nested.js';
import { isInside } from '../value/path.js';
import { Finder, type Place } from './finder.js';
import { recordLines } from './record.js';
import type { Arrangement, Job, Ordering, Sheet } from './sheet.js';
import { INITIAL_STATE, moveTo, type Request, update, type ViewerState } from './state.js';
import { HELP, planViewer, type Scene, viewViewer } from './view.js';

/** Sorting again for rows that have come since takes at most about a third of the time. */
const RESORT_PAUSE = 2;

export interface ViewerOptions {
  /** How many columns stay in view on the left. Default: 1. */
  freeze?: number;
}

interface Task {
  /** What the status bar calls it. A task without a name goes on in the background, and gives way to any other. */
  name?: string;
  job: Job<void>;
  done: number;
  /** Searches that wait for it. */
  next?: Job<void>[];
}

/** Ties the viewer's state and view to the screen, the rows as they arrive, and the work that keys ask for. */
export class Viewer {
  /** Settles when the viewer is quit; true if by Ctrl-C. */
  readonly closed: Promise<boolean>;
  private settle: { resolve(interrupted: boolean): void; reject(error: unknown): void } | undefined;
  private readonly screen: Screen;
  private readonly work: SlicedWork;
  private readonly ticker: NodeJS.Timeout;
  private state: ViewerState = INITIAL_STATE;
  private arrangement: Arrangement = { covers: Infinity };
  private applied: Pick<ViewerState, 'filter' | 'ordering'> = { filter: '', ordering: undefined };
  private task: Task | undefined;
  private finder: Finder | undefined;
  private page: { key: string; lines: string[] } | undefined;
  private reading = true;
  private tick = 0;
  private problems = 0;
  private resortAt = 0;

  constructor(
    private readonly sheet: Sheet,
    private readonly options: ViewerOptions,
    terminal: Terminal,
  ) {
    this.closed = new Promise((resolve, reject) => {
      this.settle = { resolve, reject };
    });
    this.work = new SlicedWork(
      () => this.step(),
      () => this.screen.redraw(),
      (error) => this.close(false, error),
    );
    this.screen = new Screen(terminal, {
      fullScreen: true,
      mouse: true,
      view: (size) => {
        this.measure();
        return viewViewer(this.state, this.scene, size);
      },
      onInput: (input) => this.handle(input),
      onAbort: (error) => this.close(true, error),
    });
    this.ticker = setInterval(() => this.everyTick(), SPINNER_MS);
  }

  /** The sheet has gained rows. */
  rowsCame(): void {
    this.work.wake();
    this.screen.drawIfDue();
  }

  inputEnded(): void {
    this.reading = false;
    this.screen.reclaim();
    this.work.wake();
  }

  /** Shows a message about the input. */
  warn(message: string): void {
    this.problems++;
    this.say(message);
  }

  close(interrupted: boolean, error?: unknown): void {
    clearInterval(this.ticker);
    this.work.stop();
    this.setTask(undefined);
    this.screen.close();
    if (error) this.settle?.reject(error);
    else this.settle?.resolve(interrupted);
  }

  private say(message: string): void {
    this.state = { ...this.state, message };
    this.screen.redraw();
  }

  private everyTick(): void {
    this.tick++;
    // A producer that exits may have reset the terminal's mode.
    if (this.reading) this.screen.reclaim();
    if (this.reading || this.isBehind) this.work.wake();
  }

  private get isBehind(): boolean {
    return this.arrangement.covers < this.sheet.store.rows;
  }

  private get scene(): Scene {
    const { sheet, task, reading, tick, problems, finder } = this;
    const { rows } = this.arrangement;
    return {
      sheet,
      reading,
      tick,
      problems,
      finder,
      count: rows?.length ?? sheet.store.rows,
      rowAt: (position) => (rows ? rows.items[position] : position),
      freeze: this.options.freeze ?? 1,
      page: this.pageLines(),
      progress: task?.name && `${task.name} ${Math.floor(task.done * 100)}%`,
    };
  }

  private pageLines(): string[] {
    const { focus, row } = this.state;
    if (focus.part !== 'page') this.page = undefined;
    if (focus.part !== 'page') return [];
    const { settings } = this.sheet.view;
    const { columns } = this.screen.size;
    const key = `${focus.kind} ${columns}`;
    if (this.page?.key !== key) {
      const help = (): string[] =>
        HELP.map(([keys, meaning]) => `${styled(keys.padEnd(20), { bold: true }, settings.depth)}${meaning}`);
      this.page = {
        key,
        lines:
          focus.kind === 'help'
            ? help()
            : recordLines(this.sheet.row(this.arrangement.rows?.items[row] ?? row), columns, settings),
      };
    }
    return this.page.lines;
  }

  private measure(): void {
    this.state = update(this.state, {
      type: 'extent',
      extent: planViewer(this.state, this.scene, this.screen.size).extent,
    });
  }

  private handle(input: Input): void {
    this.measure();
    this.state = update(this.state, input);
    const { request, search } = this.state;
    if (search !== (this.finder?.text ?? '')) this.finder = search ? new Finder(search, this.sheet) : undefined;
    if (request?.to === 'quit') {
      this.close(request.interrupted);
      return;
    }
    if (request) this.serve(request);
    // Work that is short is done before the next key, which may be waiting already.
    if (request) this.work.runSlice();
    this.screen.redraw();
    this.screen.drawIfDue();
  }

  private serve(request: Exclude<Request, { to: 'quit' }>): void {
    const { task } = this;
    if (request.to === 'arrange') {
      this.state = { ...this.state, row: 0, top: 0 };
      this.setTask({
        name: request.ordering ? 'sorting' : 'filtering',
        job: this.arrange(request.filter, request.ordering),
        done: 0,
      });
    } else if (request.to === 'find') {
      // A search that is asked for during other work follows it.
      const job = this.find(request.direction, request.fromHere);
      if (task?.name) task.next = [...(task.next ?? []), job];
      else this.setTask({ name: 'searching', job, done: 0 });
    } else if (task?.name) {
      this.setTask(undefined);
      this.state = { ...this.state, ...this.applied, message: 'cancelled' };
    } else {
      this.state = { ...this.state, search: '' };
      this.finder = undefined;
    }
  }

  private setTask(task: Task | undefined): void {
    this.task?.job.return();
    this.task = task;
  }

  private step(): boolean {
    const { arrangement } = this;
    if (
      !this.task &&
      this.isBehind &&
      this.state.focus.part !== 'page' &&
      (!arrangement.ordering || Date.now() >= this.resortAt)
    ) {
      this.task = { job: this.catchUp(arrangement), done: 0 };
    }
    const { task } = this;
    if (!task) return false;
    try {
      const next = task.job.next();
      const job = next.done ? task.next?.shift() : undefined;
      if (next.done) this.task = job && { name: 'searching', job, done: 0, next: task.next };
      else task.done = next.value;
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.task = undefined;
      this.resortAt = Infinity;
      this.state = { ...this.state, ...this.applied };
      this.say(reasonOf(error));
    }
    return true;
  }

  private *sorted(condition: Condition | undefined, ordering: Ordering | undefined): Job<void> {
    const start = Date.now();
    this.arrangement = yield* this.sheet.arrange(condition, ordering);
    this.resortAt = Date.now() + RESORT_PAUSE * (Date.now() - start);
  }

  private *catchUp(arrangement: Arrangement): Job<void> {
    if (arrangement.ordering) yield* this.sorted(arrangement.condition, arrangement.ordering);
    else yield* this.sheet.extend(arrangement);
  }

  private *arrange(filter: string, ordering: Ordering | undefined): Job<void> {
    const condition = filter ? new Condition(filter) : undefined;
    for (const name of condition?.names ?? []) this.checkName(name);
    yield* this.sorted(condition, ordering);
    this.applied = { filter, ordering };
    this.state = { ...this.state, ...this.applied };
  }

  private checkName(name: string): void {
    const { view, store } = this.sheet;
    const names = view.columns.list().map(({ field }) => field.name);
    const first: Batch | undefined = store.rows > 0 ? store.locate(0).batch : undefined;
    if (!first || columnNamed(first, name) || names.some((known) => known === name || isInside(name, known))) return;
    throw new Failure(noSuchColumn(name, names, true));
  }

  private *find(direction: 1 | -1, fromHere: boolean): Job<void> {
    this.measure();
    const { row, column, extent, search } = this.state;
    if (!this.finder) return;
    const from: Place = { row, column: fromHere ? column - 1 : column };
    const found = yield* this.finder.find(from, direction, extent.rows, this.scene.rowAt, extent.columns);
    if (found) this.state = moveTo({ ...this.state, follows: false }, found.row, found.column);
    if (!found) this.say(`not found: ${search}`);
    else if ((found.row - row) * direction < 0) this.say(`went round to the ${direction > 0 ? 'top' : 'bottom'}`);
  }
}
