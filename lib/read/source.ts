import { closeSync, createReadStream, fstatSync, open, readSync, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { reasonOf } from '../text/failure.js';
import { lazyModule } from '../text/lazy.js';

const net = lazyModule<typeof import('node:net')>('node:net');

export const STANDARD_INPUT = '-';
const FILE_CHUNK = 256 * 1024;

/** What the read stage takes: bytes, the start of the next input, or why the current one cannot be read further. */
export type InputEvent = Buffer | { opens: string } | { unreadable: string };

export function inputName(path: string): string {
  return path === STANDARD_INPUT ? 'stdin' : path;
}

/** Whether any of the inputs can pause, as a pipe can and a regular file cannot. */
export function isLive(paths: readonly string[]): boolean {
  return paths.some((path) => {
    try {
      return !(path === STANDARD_INPUT ? fstatSync(0) : statSync(path)).isFile();
    } catch {
      return false;
    }
  });
}

async function* fileChunks(descriptor: number): AsyncGenerator<Buffer> {
  for (;;) {
    const chunk = Buffer.allocUnsafeSlow(FILE_CHUNK);
    const length = readSync(descriptor, chunk);
    if (length === 0) return;
    yield chunk.subarray(0, length);
    // Signals, timers and keys get their turn.
    await new Promise(setImmediate);
  }
}

/** The bytes of a file or of standard input. Aborting `signal` lets go of a pipe that is still open. */
export async function* chunksOf(path: string, signal?: AbortSignal): AsyncGenerator<Buffer> {
  const descriptor = path === STANDARD_INPUT ? 0 : await promisify(open)(path, 'r');
  const stats = fstatSync(descriptor);
  if (stats.isFile() || stats.isDirectory()) {
    try {
      return yield* fileChunks(descriptor);
    } finally {
      if (descriptor !== 0) closeSync(descriptor);
    }
  }
  let stream: Readable;
  if (descriptor === 0) stream = process.stdin;
  else if (stats.isFIFO()) stream = new (net().Socket)({ fd: descriptor, readable: true, writable: false });
  else stream = createReadStream(path, { fd: descriptor });
  signal?.addEventListener('abort', () => stream.destroy());
  if (!stream.destroyed) yield* stream;
}

/** One input: its name, then its bytes. */
export async function* inputEvents(name: string, chunks: AsyncIterable<Buffer>): AsyncGenerator<InputEvent> {
  yield { opens: name };
  try {
    yield* chunks;
  } catch (error) {
    yield { unreadable: reasonOf(error) };
  }
}

export async function* readFiles(paths: readonly string[], signal?: AbortSignal): AsyncGenerator<InputEvent> {
  for (const path of paths) yield* inputEvents(inputName(path), chunksOf(path, signal));
}
