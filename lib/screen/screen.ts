import { type Frame, FrameWriter, HIDE_CURSOR, SHOW_CURSOR } from './frames.js';
import { type Input, KeyDecoder } from './keys.js';
import { enterLineMode, type KeyMode, rawMode, runOnTerminal, signalMode } from './modes.js';
import { isAnotherAsking } from './neighbours.js';
import { Questions } from './questions.js';
import { type Reflow, reflowOf } from './reflow.js';
import { type InputStream, quietly, type Size, type Terminal } from './terminal.js';

const FRAME_MS = 1000 / 60;
const RESUME_MS = 25;
const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const HAS_JOB_CONTROL = process.platform !== 'win32';

const ASKING_NOTICE = 'Another program is waiting for an answer here, such as a password: ';

const AUTOWRAP = 7;
const ALTERNATE_SCREEN = 1049;
const BRACKETED_PASTE = 2004;
const SYNCHRONISED_OUTPUT = 2026;
const MOUSE = [1000, 1006];
const CLEAR_SCREEN = '\x1b[H\x1b[2J';

function setModes(modes: readonly number[], on: boolean): string {
  return modes.map((mode) => `\x1b[?${mode}${on ? 'h' : 'l'}`).join('');
}

export interface ScreenOptions {
  /** Use the alternate screen, where by default the frame starts under the cursor. */
  fullScreen?: boolean;
  mouse?: boolean;
  /** The last frame stays when the screen closes. */
  keepLastFrame?: boolean;
  /** Ctrl-C and Ctrl-Z signal the whole pipeline, and are no keys. For the controlling terminal. */
  keepsSignals?: boolean;
  maxFps?: number;
  /** A frame that `stays` is the last, which is kept. */
  view(size: Size, stays: boolean): Frame;
  /** Without it the terminal's mode is left alone, and keys are not read. */
  onInput?(input: Input): void;
  /** Whether the owner has a use of its own for Ctrl-L or Ctrl-Z. */
  isBound?(key: string): boolean;
  onResize?(size: Size): void;
  /** The screen has closed by itself: for a signal, a terminal that has gone, or an error in a callback. */
  onAbort(error?: unknown): void;
}

/** The runtime of every interactive part. It owns the terminal while open, and gives it back on every way out. */
export class Screen {
  private readonly frames = new FrameWriter();
  private readonly decoder: KeyDecoder;
  private readonly undo: (() => void)[] = [];
  private readonly modes: number[];
  private keys: { input: InputStream; onInput(input: Input): void; mode: KeyMode } | undefined;
  /** While `aside`, another process is reading the terminal. */
  private state: 'open' | 'suspended' | 'aside' | 'closed' = 'suspended';
  private drawnAt = 0;
  private echoedAt = 0;
  private drawTimer: NodeJS.Timeout | undefined;
  private escTimer: NodeJS.Timeout | undefined;
  private readonly questions = new Questions((text) => this.terminal.write(text));
  /** Nothing is drawn while it is being asked for. */
  private reflow: Reflow | 'asked' | undefined;

  constructor(
    private readonly terminal: Terminal,
    private readonly options: ScreenOptions,
  ) {
    this.modes = [...(options.fullScreen ? [ALTERNATE_SCREEN] : []), ...(options.mouse ? MOUSE : [])];
    this.decoder = new KeyDecoder(options.mouse, (sequence) => this.questions.hear(sequence));

    this.listen(process, 'exit', () => this.close());
    for (const signal of ENDING_SIGNALS) this.listen(process, signal, () => this.endBy(signal));
    if (HAS_JOB_CONTROL) this.listen(process, 'SIGTSTP', this.onStop);
    if (HAS_JOB_CONTROL) this.listen(process, 'SIGCONT', () => this.reclaim());
    this.undo.push(terminal.watchSize(() => this.guarded(() => this.resized())));
    if (options.onInput && terminal.input) this.readKeys(terminal.input, options.onInput);
    this.enter();
  }

  get size(): Size {
    return this.terminal.size();
  }

  private listen(emitter: NodeJS.EventEmitter, event: string, listener: (data: Buffer) => void): void {
    emitter.on(event, listener);
    this.undo.push(() => emitter.off(event, listener));
  }

  /** Starts to read keys. For an owner that did not want them at first. */
  readKeys(input: InputStream, onInput: (input: Input) => void): void {
    if (this.keys || this.state === 'closed') return;
    const mode = (this.options.keepsSignals && signalMode()) || rawMode(input, this.terminal.isShared);
    this.keys = { input, onInput, mode };
    const watch = this.terminal.isShared ? setInterval(() => this.watchNeighbours(), mode.retakeMs) : undefined;
    this.undo.push(() => clearInterval(watch));
    const wasFlowing = (input as { readableFlowing?: boolean | null }).readableFlowing;
    this.listen(input, 'data', (chunk) => this.dispatch(this.decoder.push(chunk)));
    for (const event of ['end', 'error']) this.listen(input, event, () => this.options.onInput && this.abort());
    this.undo.push(() => wasFlowing || input.pause());
    input.resume();
    this.reclaim();
    this.modes.push(BRACKETED_PASTE);
    if (this.state === 'open') this.terminal.write(setModes([BRACKETED_PASTE], true));
  }

  private dispatch(inputs: readonly Input[]): void {
    clearTimeout(this.escTimer);
    if (this.decoder.waiting)
      this.escTimer = setTimeout(() => this.dispatch(this.decoder.flush()), this.decoder.waitMs);
    for (const input of inputs) {
      if (this.state === 'closed') return;
      const key = input.type === 'key' && !this.options.isBound?.(input.key.name) && input.key.name;
      if (key === 'ctrl-l') this.guarded(() => this.drawAfresh());
      // The whole job stops, as it would had the terminal sent the signal.
      if (key === 'ctrl-z' && HAS_JOB_CONTROL && this.keys?.input.isTTY) this.suspend(0);
      else this.guarded(() => this.keys?.onInput(input));
    }
  }

  private guarded(act: () => void): void {
    try {
      act();
    } catch (error) {
      this.abort(error);
    }
  }

  /** Takes the keys back. A Node process earlier in the pipeline resets the terminal's mode as it exits. */
  reclaim(): void {
    if (this.state === 'open') this.keys?.mode.take();
  }

  private watchNeighbours(): void {
    const isAsked = this.state !== 'suspended' && this.keys?.mode.isRaw && isAnotherAsking();
    if (isAsked && this.state === 'open') this.stepAside();
    else if (!isAsked && this.state === 'aside') this.takeBack();
    else this.reclaim();
  }

  /** Raw mode is not released, since the other process will put back the mode that it found, which was that. */
  private stepAside(): void {
    this.undraw(false);
    this.state = 'aside';
    this.keys?.input.pause();
    enterLineMode();
    this.terminal.write(ASKING_NOTICE);
  }

  private takeBack(): void {
    this.state = 'suspended';
    this.keys?.input.resume();
    this.enter();
  }

  private enter(): void {
    if (this.state !== 'suspended') return;
    this.state = 'open';
    this.keys?.mode.take();
    // A line of blanks wraps only if the cursor is past the first column, and so spares any text before it.
    const start = this.options.fullScreen ? CLEAR_SCREEN : `${' '.repeat(this.size.columns)}\r`;
    this.terminal.write(setModes(this.modes, true) + HIDE_CURSOR + start);
    this.frames.forget();
    this.redraw();
  }

  private leave(keepFrame = false): void {
    if (this.state === 'suspended') return;
    if (this.state === 'open') this.undraw(keepFrame);
    this.state = 'suspended';
    this.keys?.mode.release();
    this.keys?.input.resume();
  }

  private undraw(keepFrame: boolean): void {
    let away = this.frames.erase();
    // Written afresh, since a frame is cut to the screen's height, and the terminal may have echoed "^C" on it.
    if (keepFrame)
      quietly(() => {
        away += this.options
          .view(this.size, true)
          .lines.map((line) => `${line}\n`)
          .join('');
      });
    this.terminal.write(away + setModes(this.modes, false) + SHOW_CURSOR);
  }

  private readonly onStop = (): void => this.suspend(process.pid);

  private suspend(target: number): void {
    this.leave();
    process.off('SIGTSTP', this.onStop);
    process.kill(target, 'SIGTSTP');
    // This runs after `fg`, or at once where there is no job control and nothing stopped.
    setTimeout(() => {
      if (this.state !== 'closed') process.on('SIGTSTP', this.onStop);
      this.enter();
    }, RESUME_MS);
  }

  /** Leaves the terminal to a program that `run` waits for. */
  async handOver(run: () => void): Promise<void> {
    this.leave();
    await runOnTerminal(run).finally(() => this.enter());
  }

  /** The line of the screen on which the frame starts, if the terminal tells. */
  async top(): Promise<number | undefined> {
    if (this.options.fullScreen) return 0;
    const { row } = this.frames;
    const line = await this.questions.ask('\x1b[6n', /^\x1b\[(\d+);\d+R$/);
    return line === undefined ? undefined : Number(line) - 1 - row;
  }

  private endBy(signal: NodeJS.Signals): void {
    this.abort();
    // Listening took the signal's usual effect away. Unless someone else listens too, it has that effect now.
    if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
  }

  private abort(error?: unknown): void {
    if (this.state === 'closed') return;
    this.close();
    this.options.onAbort(error);
  }

  private resized(): void {
    if (this.state !== 'open') return;
    const canAsk = !this.reflow && !this.options.fullScreen && this.keys?.input.isTTY;
    if (canAsk && this.frames.wraps(this.size.columns)) {
      this.reflow = 'asked';
      reflowOf(this.questions).then((reflow) => {
        this.reflow = reflow;
        this.guarded(() => this.resized());
      });
    }
    if (this.reflow === 'asked') return;
    this.options.onResize?.(this.size);
    this.frames.rewrapped(this.size.columns, this.reflow ?? 'none');
    this.drawAfresh();
  }

  drawAfresh(): void {
    this.terminal.write(this.options.fullScreen ? CLEAR_SCREEN : this.frames.erase());
    this.frames.forget();
    this.drawNow();
  }

  /** Asks for a frame. However often it is asked, frames come no faster than the rate allows. */
  redraw(): void {
    if (this.drawTimer || this.state !== 'open') return;
    const interval = this.options.maxFps ? 1000 / this.options.maxFps : FRAME_MS;
    this.drawTimer = setTimeout(
      () => this.guarded(() => this.drawNow()),
      Math.max(0, Math.min(interval, this.drawnAt + interval - Date.now())),
    );
  }

  /** Draws a frame that has been asked for, if its time has come. For a caller that is about to be busy. */
  drawIfDue(): void {
    if (this.drawTimer && Date.now() - this.drawnAt >= FRAME_MS) this.drawNow();
  }

  /** The same after a key, which does not wait for the frames that other work has had. */
  echo(): void {
    if (!this.drawTimer || Date.now() - this.echoedAt < FRAME_MS) return;
    this.drawNow();
    this.echoedAt = Date.now();
  }

  /** `above` is whole lines that stay for good, over the frame. */
  drawNow(above = ''): void {
    clearTimeout(this.drawTimer);
    this.drawTimer = undefined;
    if (this.state !== 'open' || (this.reflow === 'asked' && !above)) return;
    this.drawnAt = Date.now();
    const { lines, cursor } = this.options.view(this.size, false);
    const { isShared = false } = this.terminal;
    const origin = isShared && this.options.fullScreen ? this.frames.home() : '';
    const kept = above && this.frames.erase() + above;
    const codes = this.frames.draw({ lines: lines.slice(0, this.size.rows), cursor }, isShared);
    // The terminal may have narrowed since it was measured, and a line that wrapped would shift all the others.
    const frame = isShared ? setModes([AUTOWRAP], false) + codes + setModes([AUTOWRAP], true) : codes;
    if (kept || codes) this.write(origin + kept + frame);
  }

  /** Has `print` write whole lines, which stay above the frame. */
  printAbove(print: () => void): void {
    if (this.state === 'open') this.terminal.write(this.frames.erase());
    print();
    this.redraw();
    this.drawIfDue();
  }

  private write(codes: string): void {
    this.terminal.write(setModes([SYNCHRONISED_OUTPUT], true) + codes + setModes([SYNCHRONISED_OUTPUT], false));
  }

  /** Offers text to the system's clipboard. A terminal does not say whether it took it. */
  copy(text: string): void {
    this.terminal.write(`\x1b]52;c;${Buffer.from(text).toString('base64')}\x07`);
  }

  close(keepFrame = this.options.keepLastFrame): void {
    if (this.state === 'closed') return;
    clearTimeout(this.drawTimer);
    clearTimeout(this.escTimer);
    this.leave(keepFrame);
    this.state = 'closed';
    for (const undo of this.undo) undo();
    this.terminal.close();
  }
}
