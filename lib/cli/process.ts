import { closeSync, readFileSync, writeSync } from 'node:fs';
import { errorCode, reasonOf } from '../base/failure.js';
import type { Reporter } from '../read/contract.js';
import { makeSafe } from '../text/safe.js';
import { isDevice, OutputClosed } from './stdout.js';

export const EXIT = { done: 0, skipped: 1, failed: 2, interrupted: 130 } as const;

export function writeError(text: string): void {
  // Plain writes to the Windows console are read in its code page.
  if (process.platform === 'win32' && isDevice(2)) return void process.stderr.write(text);
  let rest = Buffer.from(text);
  while (rest.length > 0) {
    try {
      rest = rest.subarray(writeSync(2, rest));
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') return;
    }
  }
}

/** Puts messages on standard error, and keeps the exit status that they add up to. */
export class Messages implements Reporter {
  status: number = EXIT.done;
  /** Where the lines go. A screen that is in the way takes this over. */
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
 * Ends the process at once, though a producer may still hold standard input open. Node resets the terminal's mode as it
 * exits, which would undo that of a menu or pager further down the pipeline; it cannot once the descriptors are closed.
 */
export function exit(status: number): never {
  for (const descriptor of [0, 1, 2].filter(isDevice)) closeSync(descriptor);
  process.exit(status);
}

/** Turns the signals that would kill the process into exits, so that it restores the terminal and cleans up. */
export function exitOnSignals(): void {
  // After the screen's own listener, whenever that is added.
  for (const [signal, status] of Object.entries({ SIGHUP: 129, SIGINT: EXIT.interrupted, SIGTERM: 143 })) {
    process.on(signal, () => process.nextTick(exit, status));
  }
}

/** While a screen is open, messages go to it. They reach standard error when it has closed. */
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

/** Runs a command to its exit. No error ends in a stack trace. */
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
