import { readFileSync, writeFileSync } from 'node:fs';
import type { Server, Socket } from 'node:net';
import { basename, join } from 'node:path';
import { Failure } from '../base/failure.js';
import { lazyModule } from '../base/lazy.js';
import { ByteQueue } from '../batch/bytes.js';
import type { InputEvent } from '../read/source/inputs.js';

const net = lazyModule<typeof import('node:net')>('node:net');

/**
 * The new window finds a private folder with a file of options and a socket. Connecting is how it reports in. The data
 * then comes through the socket, so nothing piles up on disk, and a closed window is noticed at once.
 */
const OPTIONS_FILE = 'options.json';
const SOCKET = 'data';

/** Each event is sent as its kind, its length, and its bytes. */
const [BYTES, JSON_EVENT] = [0, 1];
const HEAD = 5;

/** A socket's path may be only about 100 bytes long, so it is named from within its folder. */
function atSocket<T>(folder: string, use: (path: string) => T): T {
  if (process.platform === 'win32') return use(`\\\\.\\pipe\\${basename(folder)}`);
  const before = process.cwd();
  process.chdir(folder);
  try {
    return use(SOCKET);
  } finally {
    process.chdir(before);
  }
}

export function offer(folder: string, options: unknown): Server {
  writeFileSync(join(folder, OPTIONS_FILE), JSON.stringify(options), { mode: 0o600 });
  return atSocket(folder, (path) => net().createServer().listen(path));
}

/** Closing a server deletes its socket by the path that it was given, so that too must be done from within the folder. */
export function withdraw(folder: string, server: Server): void {
  atSocket(folder, () => server.close());
}

export function readOffer(folder: string): unknown {
  try {
    return JSON.parse(readFileSync(join(folder, OPTIONS_FILE), 'utf8'));
  } catch {
    throw new Failure('the command that opened this window has gone');
  }
}

export function reportIn(folder: string): Socket {
  return atSocket(folder, (path) => net().connect(path));
}

export async function* packed(events: AsyncIterable<InputEvent>): AsyncGenerator<Buffer> {
  for await (const event of events) {
    const bytes = event instanceof Uint8Array ? event : Buffer.from(JSON.stringify({ ...event, file: undefined }));
    const head = Buffer.of(event instanceof Uint8Array ? BYTES : JSON_EVENT, 0, 0, 0, 0);
    head.writeUInt32LE(bytes.length, 1);
    yield Buffer.concat([head, bytes]);
  }
}

export async function* unpacked(chunks: AsyncIterable<Buffer>): AsyncGenerator<InputEvent> {
  const queue = new ByteQueue();
  for await (const chunk of chunks) {
    queue.add(chunk);
    while (queue.length >= HEAD && queue.length >= HEAD + queue.peek(HEAD).readUInt32LE(1)) {
      const head = queue.take(HEAD);
      const bytes = queue.take(head.readUInt32LE(1));
      yield head[0] === BYTES ? bytes : JSON.parse(bytes.toString());
    }
  }
  if (queue.length > 0) yield { unreadable: 'the command that fed this window was stopped' };
}
