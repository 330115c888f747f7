// Reads a pipe or a socket in large chunks, without holding back data from a slow producer.
import { closeSync, constants, openSync, read, readSync } from 'node:fs';
import type { Socket, SocketConstructorOpts } from 'node:net';
import { endOfWholeLines } from '../../base/ascii.js';
import { errorCode } from '../../base/failure.js';
import { lazyModule } from '../../base/lazy.js';

const net = lazyModule<typeof import('node:net')>('node:net');

/** When a pipe has been idle for this long, the bytes gathered so far are passed on. */
const IDLE_MS = 1;
/** If data keeps trickling in, the gathered bytes are passed on anyway after this many waits of `IDLE_MS`. */
const MAX_WAITS = 10;
/** The most bytes expected from one read of a pipe. */
const PIPE_CAPACITY = 64 * 1024;

/**
 * Reads what a pipe already holds, without blocking. Returns the byte count, and whether the writer has finished.
 *
 * This works only on Linux, where the pipe can be reopened through /proc. It spares a short input the `net.Socket`,
 * which takes longer to set up than the table takes to draw.
 */
function readAvailable(descriptor: number, into: Buffer): { count: number; ended: boolean } {
  let count = 0;
  let reopened: number | undefined;
  try {
    if (process.platform !== 'linux') return { count, ended: false };
    reopened = openSync(`/proc/self/fd/${descriptor}`, constants.O_RDONLY | constants.O_NONBLOCK);
    count = readSync(reopened, into, 0, PIPE_CAPACITY, null);
    const more = readSync(reopened, into, count, PIPE_CAPACITY, null);
    return { count: count + more, ended: more === 0 };
  } catch {
    // The pipe is empty, or is a socket. Any real error will occur again on the ordinary read.
    return { count, ended: false };
  } finally {
    if (reopened !== undefined) closeSync(reopened);
  }
}

/**
 * Reads with blocking calls on a worker thread. This is for pipes that cannot be polled, such as a Unix pipe under
 * Wine.
 */
async function* chunksOnThread(descriptor: number): AsyncGenerator<Buffer> {
  for (const buffer = Buffer.allocUnsafeSlow(PIPE_CAPACITY); ; ) {
    const count = await new Promise<number>((resolve, reject) =>
      read(descriptor, buffer, 0, buffer.length, null, (error, length) =>
        error && errorCode(error) !== 'EOF' ? reject(error) : resolve(error ? 0 : length),
      ),
    );
    if (count === 0) return;
    yield Buffer.from(buffer.subarray(0, count));
  }
}

/**
 * Yields the bytes of a pipe or socket. Reads that follow each other without a pause are gathered into one chunk, up to
 * the size of a buffer from `newSlab`.
 */
export async function* pipeChunks(descriptor: number, newSlab: () => Buffer): AsyncGenerator<Buffer> {
  const ready: Buffer[] = [];
  let slab = newSlab();
  const waiting = readAvailable(descriptor, slab);
  // A named pipe that no writer has opened yet also reads as empty and ended, so an empty result is trusted only for
  // stdin.
  if (waiting.ended && (waiting.count > 0 || descriptor === 0)) {
    if (descriptor !== 0) closeSync(descriptor);
    return yield* waiting.count > 0 ? [slab.subarray(0, waiting.count)] : [];
  }
  let start = 0;
  let end = waiting.count;
  let outcome: Error | 'ended' | undefined;
  let idleTimer: NodeJS.Timeout | undefined;
  let wake = (): void => {};

  const release = (): void => {
    clearTimeout(idleTimer);
    idleTimer = undefined;
    if (end > start) ready.push(slab.subarray(start, end));
    start = end;
    wake();
  };
  const awaitIdle = (waits: number): void => {
    const endBefore = end;
    const check = (): void => {
      if (idleTimer !== timer) return;
      if (end === endBefore || waits === MAX_WAITS) release();
      else awaitIdle(waits + 1);
    };
    // `setImmediate` lets the pipe be polled once more, since the timer may have expired while other work was running.
    const timer = setTimeout(() => setImmediate(check), IDLE_MS);
    idleTimer = timer;
  };
  const onread = {
    buffer: (): Buffer => slab.subarray(end),
    callback(count: number): boolean {
      end += count;
      if (slab.length - end < PIPE_CAPACITY) {
        const carried = slab.subarray(start + endOfWholeLines(slab.subarray(start, end)), end);
        end -= carried.length;
        release();
        slab = newSlab();
        start = 0;
        end = carried.copy(slab);
      }
      if (!idleTimer) awaitIdle(1);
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
  // Ctrl-C also ends the producer. Wait a whole turn of the event loop, so that our own SIGINT is handled before that
  // end.
  socket.on('end', () => setImmediate(() => setImmediate(finish, 'ended'))).on('error', finish);
  if (end > 0) awaitIdle(1);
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
