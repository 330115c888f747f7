import { makeSafe } from './safe.js';
import { displayWidth } from './width.js';

export const TAB_STOP = 8;

/**
 * Replaces each tab with spaces up to the next tab stop. Used on other programs' output, where tabs align columns and
 * so should not be shown as `→`.
 */
export function expandTabs(line: string): string {
  let cells = 0;
  return line.replace(/([^\t]*)\t|[^\t]+$/g, (whole, before?: string) => {
    if (before === undefined) return whole;
    cells += displayWidth(makeSafe(before, { escapes: 'drop' }));
    const blanks = TAB_STOP - (cells % TAB_STOP);
    cells += blanks;
    return before + ' '.repeat(blanks);
  });
}
