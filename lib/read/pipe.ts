import type { Socket, SocketConstructorOpts } from 'node:net';
import { lazyModule } from '../text/lazy.js';
import { endOfWholeLines } from './ascii.js';

const net = lazyModule<typeof import('node:net')>('node:net');

/** A pipe that is quiet for this long has paused, and what has come is passed on. */
const LULL_MS = 1;
/** A trickle that never pauses is passed on after this many lulls' worth of time. */
const MOST_WAITS = 10;
/** What one read of a pipe can bring. */
const PIPE_CAPACITY = 64 * 1024;

/** The bytes of a pipe or socket. While they come without a pause, they are gathered into chunks of up to `size`. */
export async function* pipeChunks(descriptor: number, size: number): AsyncGenerator<Buffer> {
  const ready: Buffer[] = [];
  let slab = Buffer.allocUnsafeSlow(size);
  let start = 0;
  let end = 0;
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
      if (end === endBefore || waits === MOST_WAITS) release();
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
      if (size - end < PIPE_CAPACITY) {
        const rest = slab.subarray(start + endOfWholeLines(slab.subarray(start, end)), end);
        end -= rest.length;
        release();
        slab = Buffer.allocUnsafeSlow(size);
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
  const socket: Socket = new (net().Socket)({
    fd: descriptor,
    readable: true,
    writable: false,
    onread,
  } as SocketConstructorOpts);
  // Ctrl-C ends the producer too. A whole turn of the event loop lets our own signal be seen before that end is.
  socket.on('end', () => setImmediate(() => setImmediate(finish, 'ended'))).on('error', finish);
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
