// Switches the terminal between its input modes (line by line, or key by key), using `stty` where Node cannot.
import { closeSync, openSync } from 'node:fs';
import { lazyModule } from '../base/lazy.js';
import { type InputStream, ignoringErrors, renewRawMode } from './terminal.js';

const childProcess = lazyModule<typeof import('node:child_process')>('node:child_process');

const KEYBOARD_SIGNALS = ['SIGINT', 'SIGQUIT', 'SIGTSTP'] as const;

/** A terminal mode in which each key is delivered as it is pressed, without being echoed. */
export interface KeyMode {
  /** Enters the mode. Calling this again restores the mode after another process has changed it. */
  enter(): void;
  /** Restores the mode that the terminal had before. */
  release(): void;
  /** How often to call `enter` again on a shared terminal, in case another process has changed the mode. */
  readonly reenterMs: number;
  /**
   * True if Ctrl-C arrives as a key and not as a signal, so another process that is reading the terminal cannot be
   * interrupted.
   */
  readonly isRaw: boolean;
}

/**
 * Runs `stty` on the controlling terminal. Returns its output, or undefined if it failed. Node itself can set only raw
 * mode, and cannot read the current mode.
 */
function stty(...settings: string[]): string | undefined {
  let output: string | undefined;
  ignoringErrors(() => {
    const terminal = openSync('/dev/tty', 'r');
    const { status, stdout } = childProcess().spawnSync('stty', settings, { stdio: [terminal, 'pipe', 'ignore'] });
    closeSync(terminal);
    if (status === 0) output = stdout.toString().trim();
  });
  return output;
}

/**
 * True if the terminal is in canonical mode with echo, as it is while no program has a prompt or a screen of its own.
 */
export function isCookedMode(): boolean {
  return !/\s-(?:echo|icanon)\b/.test(stty('-a') ?? '');
}

/** Enters canonical mode, so that another process can read a line. Echo stays off, since the line may be a password. */
export function enterLineMode(): void {
  stty('icanon', 'isig', 'icrnl', '-echo');
}

/** Node's raw mode. `isShared` is true for the controlling terminal, whose mode other processes may change. */
export function rawMode(input: InputStream, isShared = false): KeyMode {
  const wasRaw = input.isRaw ?? false;
  const set = (raw: boolean): void => ignoringErrors(() => input.setRawMode?.(raw));
  let isEntered = false;
  return {
    enter() {
      if (isEntered && isShared) return ignoringErrors(renewRawMode);
      // Node ignores a request for the mode that it believes is already set, so raw mode is switched off first.
      if (isEntered) set(false);
      set(true);
      isEntered = true;
    },
    release() {
      set(wasRaw);
      isEntered = false;
    },
    reenterMs: 200,
    isRaw: true,
  };
}

/**
 * A mode like raw mode, except that Ctrl-C and Ctrl-Z remain signals (cbreak mode). The signals reach the whole
 * pipeline even while another program, such as ssh, is reading the keys too. Returns undefined if `stty` fails.
 */
export function cbreakMode(): KeyMode | undefined {
  const before = stty('-g');
  if (!before) return undefined;
  return {
    enter: () => stty('-icanon', '-echo', 'isig', 'min', '1'),
    release: () => stty(before),
    reenterMs: 1000,
    isRaw: false,
  };
}

/**
 * Calls `run`, which runs another program on the terminal and waits for it. Meanwhile this process's own handlers for
 * Ctrl-C, Ctrl-\ and Ctrl-Z are removed. The handlers and the terminal's mode are restored afterwards.
 */
export async function runOnTerminal(run: () => void): Promise<void> {
  const mode = stty('-g');
  const ignore = (): void => {};
  const signals = KEYBOARD_SIGNALS.map((name) => ({ name, listeners: process.listeners(name) }));
  for (const name of KEYBOARD_SIGNALS) process.removeAllListeners(name);
  process.on('SIGINT', ignore).on('SIGQUIT', ignore);
  try {
    run();
  } finally {
    if (mode) stty(mode);
    // A signal that arrived during `run` is delivered in the next full turn of the event loop. Wait for that turn, so
    // that the restored handlers do not receive the signal.
    for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate);
    for (const { name, listeners } of signals) {
      for (const listener of listeners) process.on(name, listener);
      process.off(name, ignore);
    }
  }
}
