import { closeSync, constants, openSync, read, readSync } from 'node:fs';
import type { Socket, SocketConstructorOpts } from 'node:net';
import { endOfWholeLines } from '../../base/ascii.js';
import { errorCode } from '../../base/failure.js';
import { lazyModule } from '../../base/lazy.js';

const net = lazyModule<typeof import('node:net')>('node:net');

/** A pipe that is quiet for this long has paused, and what has come is passed on. */
const LULL_MS = 1;
/** A trickle that never pauses is passed on after this many lulls' worth of time. */
const MAX_WAITS = 10;
/** What one read of a pipe can bring. */
const PIPE_CAPACITY = 64 * 1024;

/**
 * Takes what a pipe holds already, and tells whether its writer has finished. Linux can open a pipe a second time, so
 * that reading never waits; a short input then needs no socket, which takes longer to set up than its table does.
 */
function readWaiting(descriptor: number, into: Buffer): { count: number; ended: boolean } {
  let count = 0;
  let twin: number | undefined;
  try {
    if (process.platform !== 'linux') return { count, ended: false };
    twin = openSync(`/proc/self/fd/${descriptor}`, constants.O_RDONLY | constants.O_NONBLOCK);
    count = readSync(twin, into, 0, PIPE_CAPACITY, null);
    const more = readSync(twin, into, count, PIPE_CAPACITY, null);
    return { count: count + more, ended: more === 0 };
  } catch {
    // The pipe is empty, or is a socket. Any real fault comes again when it is read in the ordinary way.
    return { count, ended: false };
  } finally {
    if (twin !== undefined) closeSync(twin);
  }
}

/** For a pipe that cannot be polled, as one from Unix cannot under Wine. */
async function* chunksOnThread(descriptor: number): AsyncGenerator<Buffer> {
  for (const room = Buffer.allocUnsafeSlow(PIPE_CAPACITY); ; ) {
    const count = await new Promise<number>((resolve, reject) =>
      read(descriptor, room, 0, room.length, null, (error, length) =>
        error && errorCode(error) !== 'EOF' ? reject(error) : resolve(error ? 0 : length),
      ),
    );
    if (count === 0) return;
    yield Buffer.from(room.subarray(0, count));
  }
}

/** The bytes of a pipe or socket. While they come without a pause, they are gathered into chunks of up to a slab. */
export async function* pipeChunks(descriptor: number, newSlab: () => Buffer): AsyncGenerator<Buffer> {
  const ready: Buffer[] = [];
  let slab = newSlab();
  const waiting = readWaiting(descriptor, slab);
  // A named pipe that no writer has opened yet also reads as empty and ended.
  if (waiting.ended && (waiting.count > 0 || descriptor === 0)) {
    if (descriptor !== 0) closeSync(descriptor);
    return yield* waiting.count > 0 ? [slab.subarray(0, waiting.count)] : [];
  }
  let start = 0;
  let end = waiting.count;
  let outcome: Error | 'ended' | undefined;
  let lull: NodeJS.Timeout | undefined;
  let wake = (): void => {};

  const release = (): void => {
    clearTimeout(lull);
    lull = undefined;
    if (end > start) ready.push(slab.subarray(start, end));
    start = end;
    wake();
  };
  const awaitLull = (waits: number): void => {
    const endBefore = end;
    const check = (): void => {
      if (lull !== timer) return;
      if (end === endBefore || waits === MAX_WAITS) release();
      else awaitLull(waits + 1);
    };
    // The immediate gives the pipe one more turn, since the timer may have run out while other work went on.
    const timer = setTimeout(() => setImmediate(check), LULL_MS);
    lull = timer;
  };
  const onread = {
    buffer: (): Buffer => slab.subarray(end),
    callback(count: number): boolean {
      end += count;
      if (slab.length - end < PIPE_CAPACITY) {
        const rest = slab.subarray(start + endOfWholeLines(slab.subarray(start, end)), end);
        end -= rest.length;
        release();
        slab = newSlab();
        start = 0;
        end = rest.copy(slab);
      }
      if (!lull) awaitLull(1);
      return ready.length === 0;
    },
  };
  const finish = (result: Error | 'ended'): void => {
    outcome = result;
    release();
  };
  let socket: Socket;
  try {
    socket = new (net().Socket)({ fd: descriptor, readable: true, writable: false, onread } as SocketConstructorOpts);
  } catch {
    if (end > 0) yield slab.subarray(0, end);
    return yield* chunksOnThread(descriptor);
  }
  // Ctrl-C ends the producer too. A whole turn of the event loop lets our own signal be seen before that end is.
  socket.on('end', () => setImmediate(() => setImmediate(finish, 'ended'))).on('error', finish);
  if (end > 0) awaitLull(1);
  try {
    while (ready.length > 0 || outcome === undefined) {
      if (ready.length > 0) {
        yield ready.shift() as Buffer;
      } else {
        socket.resume();
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    }
    if (outcome !== 'ended') throw outcome;
  } finally {
    socket.destroy();
  }
}
