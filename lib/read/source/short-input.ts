import type { InputEvent } from './inputs.js';
import { putBack } from './peek.js';

const MAX_SHORT_INPUT_BYTES = 16 * 1024;
/** An input that has not ended this long after its first bytes is treated as a stream. */
const PAUSE_MS = 5;

/**
 * Returns all the events as an array if the input is short and ends promptly, so that the caller need not set up
 * streams. Otherwise returns an async iterable of the same events.
 */
export async function wholeIfShort(
  events: AsyncGenerator<InputEvent>,
): Promise<InputEvent[] | AsyncIterable<InputEvent>> {
  const held: InputEvent[] = [];
  let next = events.next();
  let pause: Promise<undefined> | undefined;
  for (let size = 0; size <= MAX_SHORT_INPUT_BYTES; next = events.next()) {
    const result = await Promise.race([next, pause ?? next]);
    if (!result) break;
    if (result.done) return held;
    held.push(result.value);
    if (!(result.value instanceof Uint8Array)) continue;
    size += result.value.length;
    pause ??= new Promise((resolve) => setTimeout(resolve, PAUSE_MS, undefined));
  }
  async function* taken(): AsyncGenerator<InputEvent> {
    yield* held.splice(0);
    const result = await next;
    if (!result.done) yield result.value;
  }
  return putBack(taken(), events);
}
