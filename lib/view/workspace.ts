import { Failure } from '../base/failure.js';
import type { Sheet } from './data/sheet.js';
import { Tasks } from './data/tasks.js';
import type { ViewerHost } from './host.js';
import { Pane } from './ui/pane.js';
import type { Scene } from './ui/scene.js';

export const SEARCHING = 'searching';

/** A table of frequencies, a histogram or a summary, opened on top of the table that it describes. */
export interface SubTable {
  pane: Pane;
  about: NonNullable<Scene['about']>;
  /** True if more rows could still arrive when the table was computed. */
  isPartial: boolean;
  /** What Enter does on a row, in place of opening its record. */
  choose?(pane: Pane): void;
}

/** The viewer's open tables, the tasks that work on them, and whether more rows may come. */
export class Workspace {
  readonly tasks = new Tasks();
  readonly main: Pane;
  isReading = true;
  isFollowing = false;
  /** The stack of tables that are open on top of the main one. The last is on screen. */
  private readonly subTables: SubTable[] = [];

  /** `measure` recomputes the bounds of the pane on screen. */
  constructor(
    sheet: Sheet,
    readonly host: ViewerHost,
    private readonly measure: () => void,
  ) {
    this.main = new Pane(sheet, measure);
    if (host.startsFollowing) this.main.set({ follows: true });
  }

  get subTable(): SubTable | undefined {
    return this.subTables.at(-1);
  }

  /** The pane on screen. */
  get pane(): Pane {
    return this.subTable?.pane ?? this.main;
  }

  /** True if a write would cover only the rows so far, because there is no end to wait for. */
  get isPartial(): boolean {
    const isEndless = this.isReading && !this.host.isFinite;
    return this.subTable?.isPartial ?? (isEndless || (this.isFollowing && !!this.host.isFinite));
  }

  open(sheet: Sheet, details: Omit<SubTable, 'pane'>): void {
    this.subTables.push({ pane: new Pane(sheet, this.measure), ...details });
  }

  closeSubTable(): void {
    this.tasks.dropLast();
    this.subTables.pop()?.pane.sheet.rows.store.close();
  }

  close(): void {
    this.tasks.dropLast();
    while (this.subTable) this.closeSubTable();
  }

  /** Runs `act`, and shows the message of a `Failure`. Any other error is rethrown. */
  attempt(act: () => void, onFailure = (message: string): void => this.pane.set({ message })): void {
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
  step(): boolean {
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
}
