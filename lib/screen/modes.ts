import { closeSync, openSync } from 'node:fs';
import { lazyModule } from '../base/lazy.js';
import { type InputStream, quietly, renewRawMode } from './terminal.js';

const childProcess = lazyModule<typeof import('node:child_process')>('node:child_process');

/** A way to have each key as it is pressed, and not echoed. */
export interface KeyMode {
  /** Also takes the keys back from a process that has changed the mode. */
  take(): void;
  release(): void;
  /** How often it is worth taking them back. */
  readonly retakeMs: number;
  /** Ctrl-C is a key, so a process that reads the terminal in this mode cannot be interrupted. */
  readonly isRaw: boolean;
}

/** Node can set only raw mode, and cannot read any. Gives what `stty` printed, or nothing if it failed. */
function stty(...settings: string[]): string | undefined {
  let printed: string | undefined;
  quietly(() => {
    const terminal = openSync('/dev/tty', 'r');
    const { status, stdout } = childProcess().spawnSync('stty', settings, { stdio: [terminal, 'pipe', 'ignore'] });
    closeSync(terminal);
    if (status === 0) printed = stdout.toString().trim();
  });
  return printed;
}

/** Whether the terminal reads and echoes lines, as it does while no program has a prompt or a screen of its own. */
export function isOrdinaryMode(): boolean {
  return !/\s-(?:echo|icanon)\b/.test(stty('-a') ?? '');
}

/** For another process to read a line in. It may be a password, so nothing is echoed. */
export function enterLineMode(): void {
  stty('icanon', 'isig', 'icrnl', '-echo');
}

export function rawMode(input: InputStream, isShared = false): KeyMode {
  const wasRaw = input.isRaw ?? false;
  const set = (raw: boolean): void => quietly(() => input.setRawMode?.(raw));
  let isTaken = false;
  return {
    take() {
      if (isTaken && isShared) return quietly(renewRawMode);
      // Node does nothing for a mode that it believes to be set.
      if (isTaken) set(false);
      set(true);
      isTaken = true;
    },
    release() {
      set(wasRaw);
      isTaken = false;
    },
    retakeMs: 200,
    isRaw: true,
  };
}

/** Ctrl-C and Ctrl-Z stay signals, so they reach the whole pipeline even while ssh or the like competes for the keys. */
export function signalMode(): KeyMode | undefined {
  const before = stty('-g');
  if (!before) return undefined;
  return {
    take: () => stty('-icanon', '-echo', 'isig', 'min', '1'),
    release: () => stty(before),
    retakeMs: 1000,
    isRaw: false,
  };
}

/** Runs another program on the terminal. Its Ctrl-C and Ctrl-Z are not this process's to handle, and the mode is put back after it. */
export async function runOnTerminal(run: () => void): Promise<void> {
  const mode = stty('-g');
  const ignore = (): void => {};
  const signals = (['SIGINT', 'SIGQUIT', 'SIGTSTP'] as const).map((name) => ({
    name,
    listeners: process.listeners(name),
  }));
  for (const { name } of signals) process.removeAllListeners(name);
  process.on('SIGINT', ignore).on('SIGQUIT', ignore);
  try {
    run();
  } finally {
    if (mode) stty(mode);
    // A signal that came meanwhile is delivered in the next whole turn of the event loop.
    for (let turn = 0; turn < 2; turn++) await new Promise(setImmediate);
    for (const { name, listeners } of signals) {
      for (const listener of listeners) process.on(name, listener);
      process.off(name, ignore);
    }
  }
}
