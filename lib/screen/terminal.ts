import { closeSync, openSync, writeSync } from 'node:fs';
import { Failure } from '../base/failure.js';
import { lazyModule } from '../base/lazy.js';
import type { Environment } from '../text/color.js';
import { isInForeground } from './other-processes.js';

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

/** The device or streams that a screen draws on and reads keys from. */
export interface Terminal {
  readonly input: InputStream | undefined;
  /**
   * True for the controlling terminal, which other processes may write to, read, or switch to another mode at any time.
   */
  readonly isShared?: boolean;
  write(text: string): void;
  size(): Size;
  /** Calls `listener` on each resize. Returns a function that removes the listener. */
  watchSize(listener: () => void): () => void;
  close(): void;
}

const [INPUT_DEVICE, OUTPUT_DEVICE] =
  process.platform === 'win32' ? ['\\\\.\\CONIN$', '\\\\.\\CONOUT$'] : ['/dev/tty', '/dev/tty'];

function sizeOf({ columns, rows }: OutputStream): Size {
  return { columns: columns || 80, rows: rows || 24 };
}

/**
 * Calls `act` and ignores any error. Every operation fails on a terminal that has hung up, and there is then nowhere to
 * report it.
 */
export function ignoringErrors(act: () => void): void {
  try {
    act();
  } catch {}
}

/**
 * Closes a tty stream and its descriptor. Where it can, Node reopens the terminal for the stream and leaves the
 * original descriptor open.
 */
function release(stream: { destroy(): void }, descriptor: number): void {
  stream.destroy();
  ignoringErrors(() => closeSync(descriptor));
}

/** Opens the controlling terminal directly, which leaves standard input and output free for data. */
export function openTerminal(): Terminal {
  let [inputDescriptor, outputDescriptor] = [-1, -1];
  try {
    inputDescriptor = openSync(INPUT_DEVICE, 'r+');
    outputDescriptor = openSync(OUTPUT_DEVICE, 'r+');
  } catch {
    throw new Failure(`there is no terminal to draw on (${INPUT_DEVICE} cannot be opened)`);
  }
  const input = new (tty().ReadStream)(inputDescriptor).on('error', () => {});
  // The Windows console decodes plain writes in its code page, so Unicode has to go through a tty stream.
  const stream =
    process.platform === 'win32' ? new (tty().WriteStream)(outputDescriptor).on('error', () => {}) : undefined;
  let size: Size = sizeOf({} as OutputStream);
  // A tty stream caches its size, so a new stream is opened for each measurement.
  const measure = (): void => {
    const descriptor = openSync(OUTPUT_DEVICE, 'r+');
    const probe = new (tty().WriteStream)(descriptor);
    size = sizeOf(probe);
    release(probe, descriptor);
  };
  ignoringErrors(measure);
  return {
    input,
    isShared: true,
    write(text) {
      if (stream) return void stream.write(text);
      ignoringErrors(() => {
        for (let unwritten = Buffer.from(text); unwritten.length > 0; )
          unwritten = unwritten.subarray(writeSync(outputDescriptor, unwritten));
      });
    },
    size: () => size,
    watchSize(listener) {
      const changed = (): void => {
        ignoringErrors(measure);
        listener();
      };
      // A stopped process misses SIGWINCH, so the size is also measured on SIGCONT.
      process.on('SIGWINCH', changed).on('SIGCONT', changed);
      return () => process.off('SIGWINCH', changed).off('SIGCONT', changed);
    },
    close() {
      release(input, inputDescriptor);
      if (stream) release(stream, outputDescriptor);
      else closeSync(outputDescriptor);
    },
  };
}

/**
 * Puts the controlling terminal back in raw mode, through a new stream. The existing stream would ignore the request,
 * since it believes raw mode is still set, and switching raw mode off first could let a key be echoed.
 */
export function renewRawMode(): void {
  const descriptor = openSync(INPUT_DEVICE, 'r+');
  release(new (tty().ReadStream)(descriptor).setRawMode(true), descriptor);
}

/** Opens the controlling terminal. Returns undefined if there is none, or if this process is a background job. */
export function foregroundTerminal(): Terminal | undefined {
  try {
    return isInForeground() ? openTerminal() : undefined;
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}

/** Wraps the caller's streams as a terminal. Closing the terminal leaves the streams open. */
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

/**
 * True if the environment indicates CI. A CI log may look like a terminal, but it keeps every frame that is drawn on
 * it.
 */
export function isContinuousIntegration(env: Environment): boolean {
  return [env.CI, env.CONTINUOUS_INTEGRATION].some((value) => value && value !== '0' && value !== 'false');
}
