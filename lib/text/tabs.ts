import { makeSafe } from './safe.js';
import { displayWidth } from './width.js';

export const TAB_STOP = 8;

/** For a line of another program's output, where tabs line things up and so are better as blanks than as stand-ins. */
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
