import { lazy, lazyModule } from '../base/lazy.js';
import type { InputEvent } from '../read/source/inputs.js';

const v8 = lazyModule<typeof import('node:v8')>('node:v8');
const vm = lazyModule<typeof import('node:vm')>('node:vm');

const MIB = 1024 * 1024;
const BETWEEN_COLLECTIONS = 8 * MIB;
/** Buffers that outlive two quick collections need a full one. It is due when memory has grown by this factor. */
const GROWTH = 1.3;
/** By this collection, the rows that the look-ahead held have been printed, and only a full one frees them. */
const AFTER_LOOK_AHEAD = 4;

const collector = lazy((): ((options?: { type: 'minor' }) => void) => {
  // Once glibc has freed a block this large, it keeps smaller ones for reuse instead of returning them to the system.
  Buffer.allocUnsafeSlow(24 * MIB);
  v8().setFlagsFromString('--expose-gc');
  return vm().runInNewContext('globalThis.gc') ?? (() => {});
});

let spent = 0;
let collections = 0;
let leastHeld = Infinity;

/**
 * Counts bytes that have passed through, and has their buffers collected. Left alone, V8 waits for tens of megabytes of
 * them, so every chunk lands in memory that is new to the process and cold in the cache. This changes the whole
 * process, so it is for the commands and not for the library.
 */
export function spend(bytes: number): void {
  if (process.env.NOGC) return;
  spent += bytes;
  if (spent < BETWEEN_COLLECTIONS) return;
  spent = 0;
  const held = v8().getHeapStatistics().external_memory;
  if (++collections === AFTER_LOOK_AHEAD || held > GROWTH * leastHeld) {
    collector()();
    leastHeld = Infinity;
  } else {
    collector()({ type: 'minor' });
    leastHeld = Math.min(leastHeld, held);
  }
}

export async function* spending(events: AsyncIterable<InputEvent>): AsyncGenerator<InputEvent> {
  for await (const event of events) {
    if (event instanceof Uint8Array) spend(event.length);
    yield event;
  }
}
