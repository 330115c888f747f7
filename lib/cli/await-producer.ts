// Delays opening a screen until the program that feeds standard input has started to write, as in `ssh host ls |
// tpick`.
import type { InputEvent } from '../read/source/inputs.js';
import { putBack } from '../read/source/peek.js';
import { isCookedMode } from '../screen/modes.js';
import { isAnotherProcessPrompting } from '../screen/other-processes.js';
import { foregroundTerminal } from '../screen/terminal.js';
import { exitOnSignals } from './process.js';

const NOTICE_DELAY_MS = 400;
const PROMPT_POLL_MS = 50;

/**
 * Shows a dim notice at the right of the line below the cursor, where it will not collide with a later prompt. Returns
 * a function that erases the notice, or undefined if the terminal is unavailable or another program is using it.
 */
function showNotice(text: string): (() => void) | undefined {
  const terminal = isCookedMode() ? foregroundTerminal() : undefined;
  if (!terminal) return undefined;
  const { columns } = terminal.size();
  const notice = text.slice(0, columns - 1);
  const erase = (): void => {
    process.off('exit', erase);
    terminal.write('\x1b[J');
    terminal.close();
  };
  // The handlers come first, so that a signal which arrives just as the notice appears still erases it.
  exitOnSignals();
  process.on('exit', erase);
  terminal.write(`\x1bD\x1b[A\x1b7\x1b[B\x1b[${columns - notice.length}G\x1b[2m${notice}\x1b[0m\x1b8`);
  return erase;
}

/**
 * Waits for the first bytes of `source`, then returns an input with all the same events. Until then the producer may be
 * prompting for a password, so the terminal's keys and mode must be left alone. `notice` is shown if the wait is long.
 */
export async function afterFirstBytes<Event extends InputEvent>(
  source: AsyncIterable<Event>,
  notice: string | undefined,
): Promise<AsyncIterable<Event>> {
  let erase: (() => void) | undefined;
  const timer = setInterval(() => {
    if (notice) erase ??= showNotice(notice);
  }, NOTICE_DELAY_MS);
  try {
    const events = source[Symbol.asyncIterator]();
    const held: Event[] = [];
    for (let next = await events.next(); !next.done; next = await events.next()) {
      held.push(next.value);
      if (next.value instanceof Uint8Array) break;
    }
    while (isAnotherProcessPrompting()) await new Promise((resolve) => setTimeout(resolve, PROMPT_POLL_MS));
    return putBack(held, events);
  } finally {
    clearInterval(timer);
    erase?.();
  }
}
