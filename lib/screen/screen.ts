// The main file of lib/screen. A `Screen` draws on a `Terminal` (terminal.ts), whose input mode it sets with modes.ts.
// Input bytes become keys in keys.ts and key-sequences.ts. Frames become escape codes in frames.ts, which uses
// reflow.ts after a resize. queries.ts sends queries to the terminal, and other-processes.ts detects another program's
// prompt.
// Two helpers stand alone: slices.ts runs long work between keys, and intercept.ts captures a program's own output.

import { clamp } from '../layout/share.js';
import { type Frame, FrameWriter, HIDE_CURSOR, SHOW_CURSOR } from './frames.js';
import { type Input, KeyDecoder } from './keys.js';
import { cbreakMode, enterLineMode, type KeyMode, rawMode, runOnTerminal } from './modes.js';
import { isAnotherProcessPrompting } from './other-processes.js';
import { TerminalQueries } from './queries.js';
import { detectReflow, type Reflow } from './reflow.js';
import { type InputStream, ignoringErrors, type Size, type Terminal } from './terminal.js';

const FRAME_MS = 1000 / 60;
const RESUME_DELAY_MS = 25;
const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const HAS_JOB_CONTROL = process.platform !== 'win32';

const PROMPT_NOTICE = 'Another program is waiting for an answer here, such as a password: ';

// The numbers of DEC private modes, which `setModes` switches on and off.
const AUTOWRAP = 7;
const ALTERNATE_SCREEN = 1049;
const BRACKETED_PASTE = 2004;
const SYNCHRONISED_OUTPUT = 2026;
const MOUSE = [1000, 1006];
const CLEAR_SCREEN = '\x1b[H\x1b[2J';

function setModes(modes: readonly number[], on: boolean): string {
  return modes.map((mode) => `\x1b[?${mode}${on ? 'h' : 'l'}`).join('');
}

/** Returns `codes` with a mode switched on or off before them, and switched back after them. */
function withMode(mode: number, on: boolean, codes: string): string {
  return setModes([mode], on) + codes + setModes([mode], !on);
}

export interface ScreenOptions {
  /** True to use the alternate screen. By default the frame is drawn inline, starting at the cursor. */
  fullScreen?: boolean;
  mouse?: boolean;
  /** True if the last frame stays visible after the screen closes. */
  keepLastFrame?: boolean;
  /**
   * True if Ctrl-C and Ctrl-Z signal the whole pipeline instead of arriving as keys. Only for the controlling terminal.
   */
  keepsSignals?: boolean;
  maxFps?: number;
  /** Returns the frame to draw. `isFinal` is true for the frame that stays visible after the screen closes. */
  view(size: Size, isFinal: boolean): Frame;
  /** Receives each key and paste. If this is omitted, keys are not read and the terminal's mode is left alone. */
  onInput?(input: Input): void;
  /**
   * True if the caller has bound this key itself. The screen then skips its own handling of Ctrl-L (redraw) or Ctrl-Z
   * (suspend).
   */
  isBound?(key: string): boolean;
  onResize?(size: Size): void;
  /**
   * Called when the screen has closed itself, because of a signal, the end of the terminal's input, or an error in a
   * callback.
   */
  onAbort(error?: unknown): void;
}

/**
 * Runs an interactive display, such as the picker or the viewer: reads keys and draws frames. A screen owns the
 * terminal while it is open, and restores the terminal on close, exit, signal or error.
 */
export class Screen {
  private readonly frames = new FrameWriter();
  private readonly decoder: KeyDecoder;
  private readonly cleanups: (() => void)[] = [];
  private readonly modes: number[];
  private keys: { input: InputStream; onInput(input: Input): void; mode: KeyMode } | undefined;
  /**
   * `suspended` means that the terminal is released, as after Ctrl-Z. `aside` means that another process is prompting
   * on it.
   */
  private state: 'open' | 'suspended' | 'aside' | 'closed' = 'suspended';
  private drawnAt = 0;
  private keyDrawnAt = 0;
  private drawTimer: NodeJS.Timeout | undefined;
  private escTimer: NodeJS.Timeout | undefined;
  private readonly queries = new TerminalQueries((text) => this.terminal.write(text));
  /**
   * How the terminal rewraps lines when it narrows, once known. `asked` means that the query is pending, and drawing
   * waits for it.
   */
  private reflow: Reflow | 'asked' | undefined;

  constructor(
    private readonly terminal: Terminal,
    private readonly options: ScreenOptions,
  ) {
    this.modes = [...(options.fullScreen ? [ALTERNATE_SCREEN] : []), ...(options.mouse ? MOUSE : [])];
    this.decoder = new KeyDecoder(options.mouse, (sequence) => this.queries.receive(sequence));

    this.listen(process, 'exit', () => this.close());
    for (const signal of ENDING_SIGNALS) this.listen(process, signal, () => this.onEndingSignal(signal));
    if (HAS_JOB_CONTROL) this.listen(process, 'SIGTSTP', this.onStop);
    if (HAS_JOB_CONTROL) this.listen(process, 'SIGCONT', () => this.restoreKeyMode());
    this.cleanups.push(terminal.watchSize(() => this.guarded(() => this.resized())));
    if (options.onInput && terminal.input) this.readKeys(terminal.input, options.onInput);
    this.enter();
  }

  get size(): Size {
    return this.terminal.size();
  }

  private listen(emitter: NodeJS.EventEmitter, event: string, listener: (data: Buffer) => void): void {
    emitter.on(event, listener);
    this.cleanups.push(() => emitter.off(event, listener));
  }

  /**
   * Starts reading keys, unless they are being read already. A caller that gave no `onInput` option can call this
   * later.
   */
  readKeys(input: InputStream, onInput: (input: Input) => void): void {
    if (this.keys || this.state === 'closed') return;
    const mode = (this.options.keepsSignals && cbreakMode()) || rawMode(input, this.terminal.isShared);
    this.keys = { input, onInput, mode };
    const watch = this.terminal.isShared ? setInterval(() => this.checkForPrompt(), mode.reenterMs) : undefined;
    this.cleanups.push(() => clearInterval(watch));
    const wasFlowing = (input as { readableFlowing?: boolean | null }).readableFlowing;
    this.listen(input, 'data', (chunk) => this.dispatch(this.decoder.push(chunk)));
    for (const event of ['end', 'error']) this.listen(input, event, () => this.options.onInput && this.abort());
    this.cleanups.push(() => wasFlowing || input.pause());
    input.resume();
    this.restoreKeyMode();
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
      if (key === 'ctrl-l') this.guarded(() => this.clearAndDraw());
      // Process ID 0 stops the whole process group, as the terminal itself would on Ctrl-Z.
      if (key === 'ctrl-z' && HAS_JOB_CONTROL && this.keys?.input.isTTY) this.suspend(0);
      else this.guarded(() => this.keys?.onInput(input));
    }
  }

  /** Calls `act`, and aborts the screen if it throws. */
  private guarded(act: () => void): void {
    try {
      act();
    } catch (error) {
      this.abort(error);
    }
  }

  /**
   * Sets the terminal's key mode again. This is needed because a Node process earlier in the pipeline resets the mode
   * as it exits.
   */
  restoreKeyMode(): void {
    if (this.state === 'open') this.keys?.mode.enter();
  }

  /**
   * Runs on a timer. Yields the terminal while another process is prompting on it, and otherwise restores the key mode.
   */
  private checkForPrompt(): void {
    const isPrompting = this.state !== 'suspended' && this.keys?.mode.isRaw && isAnotherProcessPrompting();
    if (isPrompting && this.state === 'open') this.yieldToPrompt();
    else if (!isPrompting && this.state === 'aside') this.resumeAfterPrompt();
    else this.restoreKeyMode();
  }

  /**
   * Lets another process read a line from the terminal. The key mode is not released, because the other process found
   * the terminal in raw mode and will restore raw mode when it is done.
   */
  private yieldToPrompt(): void {
    this.eraseFrame(false);
    this.state = 'aside';
    this.keys?.input.pause();
    enterLineMode();
    this.terminal.write(PROMPT_NOTICE);
  }

  private resumeAfterPrompt(): void {
    this.state = 'suspended';
    this.keys?.input.resume();
    this.enter();
  }

  private enter(): void {
    if (this.state !== 'suspended') return;
    this.state = 'open';
    this.keys?.mode.enter();
    // Move to the start of an empty line. A full line of spaces wraps only if the cursor is past the first column, so
    // any text before the cursor is preserved.
    const start = this.options.fullScreen ? CLEAR_SCREEN : `${' '.repeat(this.size.columns)}\r`;
    this.terminal.write(setModes(this.modes, true) + HIDE_CURSOR + start);
    this.frames.reset();
    this.redraw();
  }

  private leave(keepFrame = false): void {
    if (this.state === 'suspended') return;
    if (this.state === 'open') this.eraseFrame(keepFrame);
    this.state = 'suspended';
    this.keys?.mode.release();
    this.keys?.input.resume();
  }

  private eraseFrame(keepFrame: boolean): void {
    let codes = this.frames.erase();
    // The final frame is written again in full, because a live frame is cut to the terminal's height and the terminal
    // may have echoed "^C" over it.
    if (keepFrame)
      ignoringErrors(() => {
        const { lines } = this.options.view(this.size, true);
        codes += lines.map((line) => `${line}\n`).join('');
      });
    this.terminal.write(codes + setModes(this.modes, false) + SHOW_CURSOR);
  }

  private readonly onStop = (): void => this.suspend(process.pid);

  /** Releases the terminal and sends SIGTSTP to `pid`, where 0 means the whole process group. */
  private suspend(pid: number): void {
    this.leave();
    process.off('SIGTSTP', this.onStop);
    process.kill(pid, 'SIGTSTP');
    // The timer fires after `fg` resumes the process, or straight away if there is no job control and the process never
    // stopped.
    setTimeout(() => {
      if (this.state !== 'closed') process.on('SIGTSTP', this.onStop);
      this.enter();
    }, RESUME_DELAY_MS);
  }

  /** Releases the terminal while `run` runs another program and waits for it, then takes the terminal back. */
  async handOver(run: () => void): Promise<void> {
    this.leave();
    await runOnTerminal(run).finally(() => this.enter());
  }

  /**
   * Returns the terminal row on which the frame starts, from 0, or undefined if the terminal does not report the
   * cursor's position.
   */
  async topRow(): Promise<number | undefined> {
    if (this.options.fullScreen) return 0;
    const { row } = this.frames;
    const line = await this.queries.ask('\x1b[6n', /^\x1b\[(\d+);\d+R$/);
    return line === undefined ? undefined : Number(line) - 1 - row;
  }

  private onEndingSignal(signal: NodeJS.Signals): void {
    this.abort();
    // Adding a listener disabled the signal's default action. If no other listener remains, raise the signal again to
    // get that action.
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
      detectReflow(this.queries).then((reflow) => {
        this.reflow = reflow;
        this.guarded(() => this.resized());
      });
    }
    if (this.reflow === 'asked') return;
    this.options.onResize?.(this.size);
    this.frames.rewrapped(this.size.columns, this.reflow ?? 'none');
    this.clearAndDraw();
  }

  clearAndDraw(): void {
    this.terminal.write(this.options.fullScreen ? CLEAR_SCREEN : this.frames.erase());
    this.frames.reset();
    this.drawNow();
  }

  /** Schedules a frame. However often this is called, frames are drawn no faster than `maxFps` (60 by default). */
  redraw(): void {
    if (this.drawTimer || this.state !== 'open') return;
    const interval = this.options.maxFps ? 1000 / this.options.maxFps : FRAME_MS;
    const delay = clamp(this.drawnAt + interval - Date.now(), 0, interval);
    this.drawTimer = setTimeout(() => this.guarded(() => this.drawNow()), delay);
  }

  /**
   * Draws the scheduled frame now if it is due. Call this before long synchronous work, which would delay the timer.
   */
  drawIfDue(): void {
    if (this.drawTimer && Date.now() - this.drawnAt >= FRAME_MS) this.drawNow();
  }

  /**
   * Draws the scheduled frame now, in response to a key. These frames have their own rate limit, so a frame just drawn
   * for background work does not delay the response.
   */
  drawAfterKey(): void {
    if (!this.drawTimer || Date.now() - this.keyDrawnAt < FRAME_MS) return;
    this.drawNow();
    this.keyDrawnAt = Date.now();
  }

  /** Draws a frame immediately. `above` holds complete lines to print permanently above the frame. */
  drawNow(above = ''): void {
    clearTimeout(this.drawTimer);
    this.drawTimer = undefined;
    if (this.state !== 'open' || (this.reflow === 'asked' && !above)) return;
    this.drawnAt = Date.now();
    const { lines, cursor } = this.options.view(this.size, false);
    const { isShared = false } = this.terminal;
    const origin = isShared && this.options.fullScreen ? this.frames.home() : '';
    const permanent = above && this.frames.erase() + above;
    const codes = this.frames.draw({ lines: lines.slice(0, this.size.rows), cursor }, isShared);
    // Switch off autowrap: the terminal may have narrowed since it was measured, and a wrapped line would shift all the
    // others.
    const frame = isShared ? withMode(AUTOWRAP, false, codes) : codes;
    if (permanent || codes) this.terminal.write(withMode(SYNCHRONISED_OUTPUT, true, origin + permanent + frame));
  }

  /** Erases the frame, calls `print` to write complete lines, and schedules a new frame below them. */
  printAbove(print: () => void): void {
    if (this.state === 'open') this.terminal.write(this.frames.erase());
    print();
    this.redraw();
    this.drawIfDue();
  }

  /** Copies text to the system clipboard with OSC 52. The terminal does not report whether that worked. */
  copy(text: string): void {
    this.terminal.write(`\x1b]52;c;${Buffer.from(text).toString('base64')}\x07`);
  }

  close(keepFrame = this.options.keepLastFrame): void {
    if (this.state === 'closed') return;
    clearTimeout(this.drawTimer);
    clearTimeout(this.escTimer);
    this.leave(keepFrame);
    this.state = 'closed';
    for (const undo of this.cleanups) undo();
    this.terminal.close();
  }
}
