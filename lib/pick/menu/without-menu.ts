// Decides whether the choice can be made without showing a menu, as with `--select-1`, `--exit-0` or an empty input.
import { plural } from '../../base/failure.js';
import type { Input } from '../../screen/keys.js';
import { Screen } from '../../screen/screen.js';
import type { Terminal } from '../../screen/terminal.js';
import { cut } from '../../text/cut.js';
import { SPINNER_MS, spinnerGlyph } from '../../widget/spinner.js';
import type { Choice, Feed } from '../items/feed.js';
import { cancels, canReload, startsByReload } from '../keys/bindings.js';
import type { PickerOptions } from '../options.js';

/** Returns true if the options make the menu wait for input, with no time limit, before it opens. */
export function waitsForInput({ sync, selectOne, exitZero }: PickerOptions): boolean {
  return Boolean(sync || selectOne || exitZero);
}

/**
 * Returns the choice if the user need not be asked, because the input is empty or `selectOne` or `exitZero` applies.
 * Returns undefined if a menu is needed.
 */
async function automaticChoice(feed: Feed, options: PickerOptions): Promise<Choice | undefined> {
  const { query = '', sync, selectOne, exitZero } = options;
  if (startsByReload(options)) return undefined;
  if (sync) await feed.finished;
  if (selectOne || exitZero) {
    const search = feed.search(options.disabled ? '' : query, options);
    const matches = (): number => {
      search.finish();
      return search.count;
    };
    await feed.until(() => matches() > (selectOne ? 1 : 0));
    if (matches() === 1 && selectOne) return { feed, query, key: '', items: [search.itemAt(0)] };
    if (matches() === 0 && exitZero) return { feed, query, key: '', items: [] };
  }
  return feed.ended && feed.count === 0 && !canReload(options) ? { feed, query, key: '', items: [] } : undefined;
}

/**
 * Waits until it is known whether a menu is needed. The resulting `choice` is undefined if one is.
 * If the wait is noticeable and `open` returns a terminal, a spinner is shown and the user can cancel. Other keys
 * pressed meanwhile are returned in `typed`, for the menu to handle.
 */
export async function choiceWithoutMenu(
  feed: Feed,
  options: PickerOptions,
  open: () => Terminal | undefined,
  signal?: AbortSignal,
): Promise<{ choice: Choice | undefined; typed: Input[] }> {
  const typed: Input[] = [];
  let screen: Screen | undefined;
  let tick = 0;
  let cancel = (): void => {};
  const cancelled = new Promise<Choice>((resolve) => {
    cancel = () => resolve('cancelled');
  });
  const ticker = setInterval(() => {
    const terminal = tick++ === 0 && open();
    if (terminal) {
      screen = new Screen(terminal, {
        view: ({ columns }) => ({
          lines: [cut(`${spinnerGlyph(tick)} ${plural(feed.count, 'item')} so far; Esc cancels`, columns)],
        }),
        onInput: (input) => (input.type === 'key' && cancels(options, input.key.name) ? cancel() : typed.push(input)),
        onAbort: cancel,
      });
    }
    screen?.redraw();
  }, SPINNER_MS);
  signal?.addEventListener('abort', cancel);
  try {
    return { choice: await Promise.race([automaticChoice(feed, options), cancelled]), typed };
  } finally {
    signal?.removeEventListener('abort', cancel);
    clearInterval(ticker);
    screen?.close();
  }
}
