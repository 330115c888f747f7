import { closeSync, constants, fstatSync, open, openSync, readSync, type Stats, statSync } from 'node:fs';
import { endOfWholeLines } from '../../base/ascii.js';
import { errorCode, reasonOf } from '../../base/failure.js';
import { decompressed } from './compression/decompress.js';
import { pipeChunks } from './pipe.js';
import { RegularFile } from './random-access.js';

export const STANDARD_INPUT = '-';
/** Large enough that the work for each batch is small beside the work for its rows. */
export const CHUNK_SIZE = 1024 * 1024;

/** How often a device that has nothing to give is asked again. */
const DEVICE_POLL_MS = 10;
const DEVICE_CHUNK = 64 * 1024;
const WITHOUT_WAITING = constants.O_RDONLY | constants.O_NONBLOCK | constants.O_NOCTTY;

/** What the read stage takes: bytes, the start of the next input, or why the current one cannot be read further. */
export type InputEvent = Buffer | { opens: string; file?: RegularFile } | { unreadable: string };

type Allocator = (size: number) => Buffer;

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

/** Whether any of the inputs is a pipe from a process of this same job, which may therefore ask something on the terminal. */
export function hasProducer(paths: readonly string[]): boolean {
  return isLive(paths.filter((path) => path === STANDARD_INPUT || /^\/(?:dev\/(?:fd\/|stdin$)|proc\/)/.test(path)));
}

async function* fileChunks(descriptor: number, newSlab: () => Buffer): AsyncGenerator<Buffer> {
  for (let rest: Buffer = Buffer.alloc(0); ; ) {
    const slab = newSlab();
    const size = slab.length;
    let length = rest.copy(slab);
    for (let count = -1; count !== 0 && length < size; length += count)
      count = readSync(descriptor, slab.subarray(length));
    if (length < size) return yield* length > 0 ? [slab.subarray(0, length)] : [];
    const end = endOfWholeLines(slab);
    rest = slab.subarray(end);
    yield slab.subarray(0, end);
    // Signals, timers and keys get their turn.
    await new Promise(setImmediate);
  }
}

async function* deviceChunks(descriptor: number): AsyncGenerator<Buffer> {
  const room = Buffer.allocUnsafeSlow(DEVICE_CHUNK);
  for (let count = -1; count !== 0; ) {
    try {
      count = readSync(descriptor, room);
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
      count = -1;
    }
    if (count > 0) yield Buffer.from(room.subarray(0, count));
    await new Promise((resolve) =>
      count < 0 ? setTimeout(resolve, DEVICE_POLL_MS) : setImmediate(resolve, undefined),
    );
  }
}

/**
 * An open or a read that waits on another thread would keep the process from ever exiting, so pipes and devices are opened
 * not to wait. But only Linux is known to tell a named pipe whose writer is yet to come from one that has ended.
 */
async function openToRead(path: string): Promise<number> {
  if (!isLive([path])) return openSync(path, 'r');
  if (process.platform === 'linux' || statSync(path).isCharacterDevice()) return openSync(path, WITHOUT_WAITING);
  return new Promise((resolve, reject) =>
    open(path, 'r', (error, descriptor) => (error ? reject(error) : resolve(descriptor))),
  );
}

/** Standard input itself is shared with other processes, and must go on waiting for them. */
function reopenedInput(): number | undefined {
  try {
    return openSync('/proc/self/fd/0', WITHOUT_WAITING);
  } catch {
    return undefined;
  }
}

/** On Windows, Node says of a pipe only that it is nothing else. */
function isPipe(stats: Stats): boolean {
  return !stats.isFile() && !stats.isDirectory() && !stats.isCharacterDevice() && !stats.isBlockDevice();
}

/** The bytes of a file or of standard input. */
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

/** The same bytes in pieces of at most `size`, with a turn of the event loop after each, for those who also have keys to read. */
export async function* inPieces(chunks: AsyncIterable<Buffer>, size: number): AsyncGenerator<Buffer> {
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length; at += size) {
      yield chunk.subarray(at, at + size);
      await new Promise(setImmediate);
    }
  }
}

/** One input: its name, then its bytes, for as long as its reader has not taken its `file` over. */
export async function* inputEvents(
  name: string,
  chunks: AsyncIterable<Buffer>,
  file?: RegularFile,
  onCompression?: (name: string) => void,
): AsyncGenerator<InputEvent> {
  yield { opens: name, file };
  try {
    for await (const chunk of decompressed(chunks, onCompression)) {
      yield chunk;
      if (file?.isTaken) return;
    }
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
