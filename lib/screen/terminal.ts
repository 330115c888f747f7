import { closeSync, openSync, writeSync } from 'node:fs';
import { Failure } from '../base/failure.js';
import { lazyModule } from '../base/lazy.js';
import type { Environment } from '../text/color.js';
import { isInForeground } from './neighbours.js';

const tty = lazyModule<typeof import('node:tty')>('node:tty');

export interface Size {
  columns: number;
  rows: number;
}

export type InputStream = NodeJS.ReadableStream & {
  isTTY?: boolean;
  isRaw?: boolean;
  setRawMode?(raw: boolean): unknown;
};
export type OutputStream = NodeJS.WritableStream & { isTTY?: boolean; columns?: number; rows?: number };

/** Where a screen draws, and where its keys come from. */
export interface Terminal {
  readonly input: InputStream | undefined;
  /** It is the controlling terminal, which other processes may write to, read, or put in another mode at any time. */
  readonly isShared?: boolean;
  write(text: string): void;
  size(): Size;
  /** Returns the function that stops the watching. */
  watchSize(listener: () => void): () => void;
  close(): void;
}

const [INPUT_DEVICE, OUTPUT_DEVICE] =
  process.platform === 'win32' ? ['\\\\.\\CONIN$', '\\\\.\\CONOUT$'] : ['/dev/tty', '/dev/tty'];

function sizeOf({ columns, rows }: OutputStream): Size {
  return { columns: columns || 80, rows: rows || 24 };
}

/** A terminal that has hung up fails at everything, and then there is nobody left to tell. */
export function quietly(act: () => void): void {
  try {
    act();
  } catch {}
}

/** A terminal stream works on a descriptor of its own where it can, and then leaves the first one open. */
function release(stream: { destroy(): void }, descriptor: number): void {
  stream.destroy();
  quietly(() => closeSync(descriptor));
}

/** The controlling terminal itself, which leaves standard input and output free for data. */
export function openTerminal(): Terminal {
  let [reading, writing] = [-1, -1];
  try {
    reading = openSync(INPUT_DEVICE, 'r+');
    writing = openSync(OUTPUT_DEVICE, 'r+');
  } catch {
    throw new Failure(`there is no terminal to draw on (${INPUT_DEVICE} cannot be opened)`);
  }
  const input = new (tty().ReadStream)(reading).on('error', () => {});
  // Plain writes to the Windows console are read in its code page. Only a terminal stream gives it Unicode.
  const stream = process.platform === 'win32' ? new (tty().WriteStream)(writing).on('error', () => {}) : undefined;
  let size: Size = sizeOf({} as OutputStream);
  // Only a fresh stream knows the current size.
  const measure = (): void => {
    const descriptor = openSync(OUTPUT_DEVICE, 'r+');
    const probe = new (tty().WriteStream)(descriptor);
    size = sizeOf(probe);
    release(probe, descriptor);
  };
  quietly(measure);
  return {
    input,
    isShared: true,
    write(text) {
      if (stream) return void stream.write(text);
      quietly(() => {
        for (let rest = Buffer.from(text); rest.length > 0; ) rest = rest.subarray(writeSync(writing, rest));
      });
    },
    size: () => size,
    watchSize(listener) {
      const changed = (): void => {
        quietly(measure);
        listener();
      };
      // A resize while the process was stopped sent it no signal.
      process.on('SIGWINCH', changed).on('SIGCONT', changed);
      return () => process.off('SIGWINCH', changed).off('SIGCONT', changed);
    },
    close() {
      release(input, reading);
      if (stream) release(stream, writing);
      else closeSync(writing);
    },
  };
}

/**
 * Puts the controlling terminal back in raw mode. A stream does nothing for a mode that it believes to be set, and to switch
 * it off first would let a key be echoed meanwhile, so this uses a fresh one.
 */
export function renewRawMode(): void {
  const descriptor = openSync(INPUT_DEVICE, 'r+');
  release(new (tty().ReadStream)(descriptor).setRawMode(true), descriptor);
}

/** The terminal, if there is one and this job may use it. */
export function foregroundTerminal(): Terminal | undefined {
  try {
    return isInForeground() ? openTerminal() : undefined;
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}

/** Streams that belong to someone else, and are left open. */
export function streamTerminal(input: InputStream | undefined, output: OutputStream): Terminal {
  return {
    input,
    write: (text) => void output.write(text),
    size: () => sizeOf(output),
    watchSize(listener) {
      output.on('resize', listener);
      return () => output.off('resize', listener);
    },
    close() {},
  };
}

/** A CI log may be a terminal, but keeps every frame that is drawn on it. */
export function isContinuousIntegration(env: Environment): boolean {
  return [env.CI, env.CONTINUOUS_INTEGRATION].some((value) => value && value !== '0' && value !== 'false');
}
