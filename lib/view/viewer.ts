// The full-screen table viewer (`ttable -i`). `data/` holds a table's rows (`Sheet`), and filters, sorts, searches and
// saves them. In `ui/`, `update` turns a key into a new `ViewerState`, `view.ts` draws that state, and a `Pane` pairs
// it with a sheet. workspace.ts has the open panes and their tasks, and `requests/` carries out the requests that
// `update` leaves in the state. This file connects them to the terminal.
import { Failure } from '../base/failure.js';
import type { Frame } from '../screen/frames.js';
import type { Input } from '../screen/keys.js';
import { Screen } from '../screen/screen.js';
import { SlicedWork } from '../screen/slices.js';
import type { Size, Terminal } from '../screen/terminal.js';
import { SPINNER_MS } from '../widget/spinner.js';
import type { Sheet } from './data/sheet.js';
import type { ViewerHost, ViewerOptions, ViewerResult } from './host.js';
import { handlersFor } from './requests/handlers.js';
import type { Pane } from './ui/pane.js';
import type { Scene } from './ui/scene.js';
import { withBounds } from './ui/state.js';
import { update } from './ui/update.js';
import { drawViewer, planViewer } from './ui/view.js';
import { Workspace } from './workspace.js';

/**
 * Work on a table of this many rows is quick, but a busy machine can stretch it past an ordinary slice of time. So it
 * gets a longer one, and keys that were typed ahead find it done.
 */
const MAX_SMALL_TABLE_ROWS = 1000;
const SMALL_TABLE_SLICE_MS = 500;

/** Connects the workspace to the screen, to the keys, and to the rows as they arrive. */
export class Viewer {
  readonly closed: Promise<ViewerResult>;
  private settle: { resolve(ending: ViewerResult): void; reject(error: unknown): void } | undefined;
  private readonly screen: Screen;
  private readonly work: SlicedWork;
  private readonly ticker: NodeJS.Timeout;
  private readonly space: Workspace;
  private readonly handlers: ReturnType<typeof handlersFor>;
  private tick = 0;
  private warningCount = 0;

  constructor(
    sheet: Sheet,
    private readonly options: ViewerOptions,
    terminal: Terminal,
    host: ViewerHost = {},
  ) {
    this.closed = new Promise((resolve, reject) => {
      this.settle = { resolve, reject };
    });
    this.space = new Workspace(sheet, host, () => this.measure());
    this.handlers = handlersFor(this.space, {
      copy: (text) => this.screen.copy(text),
      close: (result) => this.close(result),
    });
    this.work = new SlicedWork(
      () => this.space.step(),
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
      if (this.space.isReading || this.pane.shouldCatchUp) this.work.wake();
    }, SPINNER_MS);
  }

  /** Call this when the sheet has gained rows, or its rows have been replaced. */
  rowsChanged(): void {
    this.work.wake();
    this.screen.drawIfDue();
  }

  inputEnded(): void {
    this.space.isReading = false;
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
    this.space.close();
    this.screen.close();
    if (error) this.settle?.reject(error);
    else this.settle?.resolve(ending);
  }

  private get pane(): Pane {
    return this.space.pane;
  }

  private get scene(): Scene {
    const { pane, tick, warningCount } = this;
    const about = this.space.subTable?.about;
    return {
      sheet: pane.sheet,
      arrangement: pane.arrangement,
      pattern: pane.pattern,
      freeze: about ? 1 : (this.options.freeze ?? 1),
      page: pane.pageText(this.screen.size.columns),
      about,
      isReading: this.space.isReading && !about,
      isPartial: this.space.isPartial,
      tick,
      progress: this.space.tasks.progress,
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

  private handle(input: Input): void {
    // A key that was typed ahead may be meant for a column that is being added, so that work gets another slice first.
    if (this.space.tasks.last?.isUndoable) this.work.runSlice();
    const { pane } = this;
    this.measure();
    const before = pane.state;
    pane.state = update(before, input);
    const { request } = pane.state;
    if (request) this.space.attempt(() => this.handlers[request.to](request.text ?? ''));
    if (request?.to !== 'undo') pane.history.recordLayout(before, pane.state);
    // Run a slice at once, so that a short task finishes before the next key, which may already be buffered.
    const isSmall = this.space.main.sheet.rows.count <= MAX_SMALL_TABLE_ROWS;
    if (request) this.work.runSlice(isSmall ? SMALL_TABLE_SLICE_MS : undefined);
    this.screen.redraw();
    this.screen.drawAfterKey();
  }
}
