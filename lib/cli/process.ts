// Process handling that both commands share: messages on standard error, exit statuses and signals.
import { closeSync, readFileSync, writeSync } from 'node:fs';
import { errorCode, reasonOf } from '../base/failure.js';
import type { Reporter } from '../read/contract.js';
import { makeSafe } from '../text/safe.js';
import { isDevice, OutputClosed } from './stdout.js';

export const EXIT = { done: 0, skipped: 1, failed: 2, interrupted: 130 } as const;

export function writeError(text: string): void {
  // The Windows console decodes plain writes in its code page, so Unicode has to go through Node's stream.
  if (process.platform === 'win32' && isDevice(2)) return void process.stderr.write(text);
  let unwritten = Buffer.from(text);
  while (unwritten.length > 0) {
    try {
      unwritten = unwritten.subarray(writeSync(2, unwritten));
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') return;
    }
  }
}

/** Prints messages on standard error, and tracks the exit status that the most severe one implies. */
export class Messages implements Reporter {
  status: number = EXIT.done;
  /** Outputs one line. `holdMessages` replaces this function while a screen is open. */
  show: (line: string) => void = (line) => writeError(`${line}\n`);

  constructor(private readonly command: string) {}

  note(message: string): void {
    this.show(`${this.command}: ${makeSafe(message)}`);
  }

  warn(message: string): void {
    this.note(message);
    this.status = Math.max(this.status, EXIT.skipped);
  }

  fail(message: string): void {
    this.note(message);
    this.status = EXIT.failed;
  }
}

export function version(): string {
  return JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')).version;
}

/**
 * Exits immediately, even if a producer still holds standard input open. Terminal descriptors are closed first.
 * Otherwise Node would reset the terminal's mode as it exits, undoing the mode set by a menu or pager later in the
 * pipeline.
 */
export function exit(status: number): never {
  for (const descriptor of [0, 1, 2].filter(isDevice)) closeSync(descriptor);
  process.exit(status);
}

/** Turns SIGHUP, SIGINT and SIGTERM into normal exits, so that the process restores the terminal and cleans up. */
export function exitOnSignals(): void {
  // The exit waits for the next tick, so that a screen's own signal listener runs first even if it was added later.
  for (const [signal, status] of Object.entries({ SIGHUP: 129, SIGINT: EXIT.interrupted, SIGTERM: 143 })) {
    process.on(signal, () => process.nextTick(exit, status));
  }
}

/**
 * Calls `run`, which shows a screen. Meanwhile messages go to `onMessage`. They are printed on standard error when
 * `run` ends.
 */
export async function holdMessages<T>(
  messages: Messages,
  onMessage: (line: string) => void,
  run: () => Promise<T>,
): Promise<T> {
  const { show } = messages;
  const held: string[] = [];
  messages.show = (line) => {
    held.push(line);
    onMessage(line);
  };
  try {
    return await run();
  } finally {
    messages.show = show;
    for (const line of held) show(line);
  }
}

/** Runs a command's `main` and exits with its status. Any error is reported as a message, never as a stack trace. */
export function runCommand(name: string, main: (args: string[], messages: Messages) => Promise<number>): void {
  const messages = new Messages(name);
  const fail = (error: unknown): never => {
    if (error instanceof OutputClosed) exit(EXIT.done);
    messages.fail(reasonOf(error));
    exit(EXIT.failed);
  };
  process.on('uncaughtException', fail);
  process.on('beforeExit', () => fail(new Error('stopped before its work was done, which is a bug')));
  main(process.argv.slice(2), messages).then(exit, fail);
}
