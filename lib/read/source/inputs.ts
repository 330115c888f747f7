// Turns files, pipes and devices into one sequence of `InputEvent`s for the read stage.
//
// pipe.ts reads pipes, follow.ts reads growing files, and compression/ decompresses any of them. random-access.ts
// serves the formats that must seek. encoding.ts and utf8.ts convert text to UTF-8 afterwards, during detection.
import { closeSync, constants, fstatSync, open, openSync, readSync, type Stats, statSync } from 'node:fs';
import { endOfWholeLines } from '../../base/ascii.js';
import { errorCode, reasonOf } from '../../base/failure.js';
import { decompressed } from './compression/decompress.js';
import { pipeChunks } from './pipe.js';
import { RegularFile } from './random-access.js';

export const STANDARD_INPUT = '-';
/** The most bytes read at once. It is large enough that per-batch overhead is small next to the per-row work. */
export const CHUNK_SIZE = 1024 * 1024;

/** How long to wait before retrying a device that has no data. */
const DEVICE_POLL_MS = 10;
const DEVICE_CHUNK_BYTES = 64 * 1024;
const NON_BLOCKING_FLAGS = constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY;

/**
 * What the read stage consumes: a chunk of bytes, the start of the next input, or the reason why the rest of the
 * current one is unreadable. With `isTrailing`, that rest comes after complete data, and so deserves only a warning.
 */
export type InputEvent = Buffer | { opens: string; file?: RegularFile } | { unreadable: string; isTrailing?: boolean };

type Allocator = (size: number) => Buffer;

export function inputName(path: string): string {
  return path === STANDARD_INPUT ? 'stdin' : path;
}

/** True if any of the inputs is not a regular file, and so can pause as a pipe does. */
export function isLive(paths: readonly string[]): boolean {
  return paths.some((path) => {
    try {
      return !(path === STANDARD_INPUT ? fstatSync(0) : statSync(path)).isFile();
    } catch {
      return false;
    }
  });
}

/**
 * True if any input is piped from another process of the same shell job, as with `cmd |` or `<(cmd)`. Such a process
 * may prompt on the terminal.
 */
export function hasProducer(paths: readonly string[]): boolean {
  return isLive(paths.filter((path) => path === STANDARD_INPUT || /^\/(?:dev\/(?:fd\/|stdin$)|proc\/)/.test(path)));
}

/** Reads a file into buffers from `newSlab`. A short unfinished line at the end of one is carried over to the next. */
async function* fileChunks(descriptor: number, newSlab: () => Buffer): AsyncGenerator<Buffer> {
  for (let carried: Buffer = Buffer.alloc(0); ; ) {
    const slab = newSlab();
    const size = slab.length;
    let length = carried.copy(slab);
    for (let count = -1; count !== 0 && length < size; length += count)
      count = readSync(descriptor, slab.subarray(length));
    if (length < size) return yield* length > 0 ? [slab.subarray(0, length)] : [];
    const end = endOfWholeLines(slab);
    carried = slab.subarray(end);
    yield slab.subarray(0, end);
    // Let the event loop handle signals, timers and keys.
    await new Promise(setImmediate);
  }
}

async function* deviceChunks(descriptor: number): AsyncGenerator<Buffer> {
  const buffer = Buffer.allocUnsafeSlow(DEVICE_CHUNK_BYTES);
  for (let count = -1; count !== 0; ) {
    try {
      count = readSync(descriptor, buffer);
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
      count = -1;
    }
    if (count > 0) yield Buffer.from(buffer.subarray(0, count));
    await new Promise((resolve) =>
      count < 0 ? setTimeout(resolve, DEVICE_POLL_MS) : setImmediate(resolve, undefined),
    );
  }
}

/**
 * Opens a path and returns its descriptor. Pipes and devices are opened non-blocking, because an open or a read that
 * blocks on a worker thread would keep the process from exiting.
 *
 * The exception is a named pipe outside Linux. Only Linux is known to distinguish a non-blocking pipe whose writer has
 * not arrived yet from one that has ended.
 */
async function openToRead(path: string): Promise<number> {
  if (!isLive([path])) return openSync(path, 'r');
  if (process.platform === 'linux' || statSync(path).isCharacterDevice()) return openSync(path, NON_BLOCKING_FLAGS);
  return new Promise((resolve, reject) =>
    open(path, 'r', (error, descriptor) => (error ? reject(error) : resolve(descriptor))),
  );
}

/**
 * Opens a separate, non-blocking descriptor for standard input, or returns undefined if that fails. Descriptor 0 is
 * shared with other processes, so it must stay blocking.
 */
function reopenedInput(): number | undefined {
  try {
    return openSync('/proc/self/fd/0', NON_BLOCKING_FLAGS);
  } catch {
    return undefined;
  }
}

/** True for a pipe or a socket. On Windows, Node identifies a pipe only by its being none of the other file types. */
function isPipe(stats: Stats): boolean {
  return !stats.isFile() && !stats.isDirectory() && !stats.isCharacterDevice() && !stats.isBlockDevice();
}

/**
 * Yields the bytes of standard input, blocking the process while it waits for them. That is the fastest way to read a
 * pipe, for a caller that has nothing else to do.
 */
export async function* blockingChunks(): AsyncGenerator<Buffer> {
  for (let count = -1; count !== 0; ) {
    const slab = Buffer.allocUnsafeSlow(CHUNK_SIZE);
    let length = 0;
    try {
      for (; count !== 0 && length < slab.length; length += count)
        count = readSync(0, slab, length, slab.length - length, null);
    } catch {
      // Another process has made the descriptor non-blocking, or this is Windows. Any real error will occur again.
      if (length > 0) yield slab.subarray(0, length);
      return yield* chunksOf(STANDARD_INPUT);
    }
    if (length > 0) yield slab.subarray(0, length);
  }
}

/** Yields the bytes of a file, or of standard input if `path` is `-`. */
export async function* chunksOf(path: string, allocate: Allocator = Buffer.allocUnsafeSlow): AsyncGenerator<Buffer> {
  const opened = path === STANDARD_INPUT ? 0 : await openToRead(path);
  const newSlab = (): Buffer => allocate(CHUNK_SIZE);
  const stats = fstatSync(opened);
  if (isPipe(stats)) return yield* pipeChunks(opened, newSlab);
  const descriptor = opened === 0 && stats.isCharacterDevice() ? reopenedInput() : opened;
  if (descriptor === undefined) return yield* process.stdin;
  try {
    yield* stats.isCharacterDevice() ? deviceChunks(descriptor) : fileChunks(descriptor, newSlab);
  } finally {
    if (descriptor !== 0) closeSync(descriptor);
  }
}

/**
 * Splits chunks into pieces of at most `size` bytes. The event loop runs after each, so that key presses are handled.
 */
export async function* inPieces(chunks: AsyncIterable<Buffer>, size: number): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += size) {
      yield chunk.subarray(at, at + size);
      await new Promise(setImmediate);
    }
  }
}

/**
 * Yields the events of one input: its name, then its decompressed bytes. It stops early if the format's reader takes
 * `file` over for random access.
 */
export async function* inputEvents(
  name: string,
  chunks: AsyncIterable<Buffer>,
  file?: RegularFile,
  onCompression?: (name: string) => void,
): AsyncGenerator<InputEvent> {
  yield { opens: name, file };
  const trailing: InputEvent[] = [];
  const warn = (unreadable: string): void => void trailing.push({ unreadable, isTrailing: true });
  try {
    for await (const chunk of decompressed(chunks, warn, onCompression)) {
      yield chunk;
      if (file?.isTaken) return;
    }
    yield* trailing;
  } catch (error) {
    yield { unreadable: reasonOf(error) };
  }
}

export async function* readFiles(
  paths: readonly string[],
  allocate?: Allocator,
  onCompression?: (name: string) => void,
): AsyncGenerator<InputEvent> {
  for (const path of paths) {
    const file = isLive([path]) ? undefined : new RegularFile(path === STANDARD_INPUT ? 0 : path);
    yield* inputEvents(inputName(path), chunksOf(path, allocate), file, onCompression);
  }
}
