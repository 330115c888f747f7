// Where a narrowed terminal leaves the cursor, once it has wrapped the lines that no longer fit.
import { displayWidth } from '../text/width.js';
import type { Questions } from './questions.js';

/** Which of the frame's lines take the cursor down with them as they wrap. */
export type Reflow = 'none' | 'above' | 'all';

// biome-ignore format: a table
const BY_ANSWER: [answer: RegExp, reflow: Reflow][] = [
  [/^0;276;0$/, 'all'], // xterm.js, as in VS Code
  [/^(?:8[34];|6[15];\d{4};1$|1;4\d{3};)/, 'above'], // screen and tmux, VTE, kitty
];

/** By its secondary device attributes. One that is not known gets `none`, since too much would erase the user's own lines. */
export async function reflowOf(terminal: Questions): Promise<Reflow> {
  const answer = (await terminal.ask('\x1b[>c', /^\x1b\[>([\d;]*)c$/)) ?? '';
  return BY_ANSWER.find(([form]) => form.test(answer))?.[1] ?? 'none';
}

/** How much further from the top of a frame its cursor is, at this width, than when the frame was drawn. */
export function rowsGained(lines: readonly string[], cursorRow: number, columns: number, reflow: Reflow): number {
  const gainedBy = (some: readonly string[]): number =>
    some.reduce((rows, line) => rows + Math.max(0, Math.ceil(displayWidth(line) / columns) - 1), 0);
  if (reflow === 'none') return 0;
  // xterm.js works upwards, and spares the cursor's line only if the cursor is still on it by then.
  return gainedBy(reflow === 'all' && gainedBy(lines.slice(cursorRow + 1)) > 0 ? lines : lines.slice(0, cursorRow));
}
