import type { InputEvent } from '../read/source/inputs.js';
import { putBack } from '../read/source/peek.js';
import { isOrdinaryMode } from '../screen/modes.js';
import { isAnotherAsking } from '../screen/neighbours.js';
import { foregroundTerminal } from '../screen/terminal.js';
import { exitOnSignals } from './process.js';

const SIGN_MS = 400;
const ASKING_MS = 50;

/** It stands under the cursor and on the right, clear of any prompt that is yet to come. Returns the function that erases it. */
function showSign(text: string): (() => void) | undefined {
  const terminal = isOrdinaryMode() ? foregroundTerminal() : undefined;
  if (!terminal) return undefined;
  const { columns } = terminal.size();
  const sign = text.slice(0, columns - 1);
  terminal.write(`\x1bD\x1b[A\x1b7\x1b[B\x1b[${columns - sign.length}G\x1b[2m${sign}\x1b[0m\x1b8`);
  const erase = (): void => {
    process.off('exit', erase);
    terminal.write('\x1b[J');
    terminal.close();
  };
  exitOnSignals();
  process.on('exit', erase);
  return erase;
}

/**
 * The same input, once its first bytes have come. Until then its producer may be asking for a password, so the
 * terminal's keys and mode are left alone. `sign` shows if that takes a while.
 */
export async function afterFirstBytes<Event extends InputEvent>(
  source: AsyncIterable<Event>,
  sign: string | undefined,
): Promise<AsyncIterable<Event>> {
  let erase: (() => void) | undefined;
  const timer = setInterval(() => {
    if (sign) erase ??= showSign(sign);
  }, SIGN_MS);
  try {
    const events = source[Symbol.asyncIterator]();
    const held: Event[] = [];
    for (let next = await events.next(); !next.done; next = await events.next()) {
      held.push(next.value);
      if (next.value instanceof Uint8Array) break;
    }
    while (isAnotherAsking()) await new Promise((resolve) => setTimeout(resolve, ASKING_MS));
    return putBack(held, events);
  } finally {
    clearInterval(timer);
    erase?.();
  }
}
