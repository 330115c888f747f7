import { closeSync, createReadStream, fstatSync, open, openSync, readSync, statSync } from 'node:fs';
import { endOfWholeLines } from '../../base/ascii.js';
import { reasonOf } from '../../base/failure.js';
import { gunzipped } from './gzip.js';
import { pipeChunks } from './pipe.js';

export const STANDARD_INPUT = '-';
/** Large enough that the work for each batch is small beside the work for its rows. */
export const CHUNK_SIZE = 1024 * 1024;

/** What the read stage takes: bytes, the start of the next input, or why the current one cannot be read further. */
export type InputEvent = Buffer | { opens: string } | { unreadable: string };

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

/** Opening a named pipe waits for its writer, so only a regular file is opened on this thread. */
async function openToRead(path: string): Promise<number> {
  if (!isLive([path])) return openSync(path, 'r');
  return new Promise((resolve, reject) =>
    open(path, 'r', (error, descriptor) => (error ? reject(error) : resolve(descriptor))),
  );
}

/** The bytes of a file or of standard input. */
export async function* chunksOf(path: string, allocate: Allocator = Buffer.allocUnsafeSlow): AsyncGenerator<Buffer> {
  const descriptor = path === STANDARD_INPUT ? 0 : await openToRead(path);
  const newSlab = (): Buffer => allocate(CHUNK_SIZE);
  const stats = fstatSync(descriptor);
  if (stats.isFIFO() || stats.isSocket()) return yield* pipeChunks(descriptor, newSlab);
  if (stats.isCharacterDevice())
    return yield* descriptor === 0 ? process.stdin : createReadStream(path, { fd: descriptor });
  try {
    yield* fileChunks(descriptor, newSlab);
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

/** One input: its name, then its bytes. */
export async function* inputEvents(
  name: string,
  chunks: AsyncIterable<Buffer>,
  onCompression?: (name: string) => void,
): AsyncGenerator<InputEvent> {
  yield { opens: name };
  try {
    yield* gunzipped(chunks, onCompression);
  } catch (error) {
    yield { unreadable: reasonOf(error) };
  }
}

export async function* readFiles(paths: readonly string[], allocate?: Allocator): AsyncGenerator<InputEvent> {
  for (const path of paths) yield* inputEvents(inputName(path), chunksOf(path, allocate));
}
