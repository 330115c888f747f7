// Passes the options and the input from this process to the viewer in a new window.
//
// The viewer is given a private folder that contains an options file and a socket. It signals that it has started by
// connecting to the socket. The input is then streamed through the socket, so nothing accumulates on disk and a closed
// window is noticed immediately.
import { readFileSync, writeFileSync } from 'node:fs';
import type { Server, Socket } from 'node:net';
import { basename, join } from 'node:path';
import { Failure } from '../base/failure.js';
import { lazyModule } from '../base/lazy.js';
import { ByteQueue } from '../batch/bytes.js';
import type { InputEvent } from '../read/source/inputs.js';

const net = lazyModule<typeof import('node:net')>('node:net');

const OPTIONS_FILE = 'options.json';
const SOCKET = 'data';

/**
 * Each event is sent as one frame: a type byte (raw input bytes, or a JSON event), the payload's length as a
 * little-endian 32-bit integer, and the payload.
 */
const [BYTES, JSON_EVENT] = [0, 1];
const FRAME_HEADER_BYTES = 5;

/**
 * Calls `use` with the socket's path. A Unix socket's path is limited to about 100 bytes, so this temporarily changes
 * into the folder and passes a relative path. Windows uses a named pipe instead.
 */
function withSocketPath<T>(folder: string, use: (path: string) => T): T {
  if (process.platform === 'win32') return use(`\\\\.\\pipe\\${basename(folder)}`);
  const before = process.cwd();
  process.chdir(folder);
  try {
    return use(SOCKET);
  } finally {
    process.chdir(before);
  }
}

/** Writes the options file, and starts listening for the viewer's connection. */
export function listenForViewer(folder: string, options: unknown): Server {
  writeFileSync(join(folder, OPTIONS_FILE), JSON.stringify(options), { mode: 0o600 });
  return withSocketPath(folder, (path) => net().createServer().listen(path));
}

/**
 * Closes the server. Node deletes the socket by the relative path that it was created with, so this must also run
 * inside the folder.
 */
export function stopListening(folder: string, server: Server): void {
  withSocketPath(folder, () => server.close());
}

export function readWindowOptions(folder: string): unknown {
  try {
    return JSON.parse(readFileSync(join(folder, OPTIONS_FILE), 'utf8'));
  } catch {
    throw new Failure('the command that opened this window has exited; run it again');
  }
}

export function connectToLauncher(folder: string): Socket {
  return withSocketPath(folder, (path) => net().connect(path));
}

export async function* encodeEvents(events: AsyncIterable<InputEvent>): AsyncGenerator<Buffer> {
  for await (const event of events) {
    const bytes = event instanceof Uint8Array ? event : Buffer.from(JSON.stringify({ ...event, file: undefined }));
    const head = Buffer.of(event instanceof Uint8Array ? BYTES : JSON_EVENT, 0, 0, 0, 0);
    head.writeUInt32LE(bytes.length, 1);
    yield Buffer.concat([head, bytes]);
  }
}

export async function* decodeEvents(chunks: AsyncIterable<Buffer>): AsyncGenerator<InputEvent> {
  const queue = new ByteQueue();
  for await (const chunk of chunks) {
    queue.add(chunk);
    while (
      queue.length >= FRAME_HEADER_BYTES &&
      queue.length >= FRAME_HEADER_BYTES + queue.peek(FRAME_HEADER_BYTES).readUInt32LE(1)
    ) {
      const head = queue.take(FRAME_HEADER_BYTES);
      const bytes = queue.take(head.readUInt32LE(1));
      yield head[0] === BYTES ? bytes : JSON.parse(bytes.toString());
    }
  }
  if (queue.length > 0) yield { unreadable: 'the command that was sending rows to this window was stopped' };
}
