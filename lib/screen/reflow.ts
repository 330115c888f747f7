// When a terminal is narrowed, it may rewrap the lines that no longer fit, which moves the cursor. This file works out
// how far.
import { displayWidth } from '../text/width.js';
import type { TerminalQueries } from './queries.js';

/**
 * Which lines of the frame push the cursor down when the terminal rewraps them: none, those above the cursor, or all.
 */
export type Reflow = 'none' | 'above' | 'all';

// biome-ignore format: a table
const REFLOW_BY_REPLY: [reply: RegExp, reflow: Reflow][] = [
  [/^0;276;0$/, 'all'], // xterm.js, as in VS Code
  [/^(?:8[34];|6[15];\d{4};1$|1;4\d{3};)/, 'above'], // screen and tmux, VTE, kitty
];

/**
 * Identifies the terminal by its secondary device attributes, and returns how it rewraps. An unknown terminal gets
 * `none`, since overestimating the cursor's movement would erase the user's own lines above the frame.
 */
export async function detectReflow(queries: TerminalQueries): Promise<Reflow> {
  const reply = (await queries.ask('\x1b[>c', /^\x1b\[>([\d;]*)c$/)) ?? '';
  return REFLOW_BY_REPLY.find(([pattern]) => pattern.test(reply))?.[1] ?? 'none';
}

/**
 * Returns the number of extra rows between the top of the frame and the cursor once the terminal has rewrapped to
 * `columns`.
 */
export function rowsGained(lines: readonly string[], cursorRow: number, columns: number, reflow: Reflow): number {
  const gainedBy = (some: readonly string[]): number =>
    some.reduce((rows, line) => rows + Math.max(0, Math.ceil(displayWidth(line) / columns) - 1), 0);
  if (reflow === 'none') return 0;
  // xterm.js (`all`) rewraps from the bottom up and skips the line that the cursor is on. So if a line below the cursor
  // wraps and moves the cursor, every line counts. Otherwise only the lines above the cursor do.
  return gainedBy(reflow === 'all' && gainedBy(lines.slice(cursorRow + 1)) > 0 ? lines : lines.slice(0, cursorRow));
}
