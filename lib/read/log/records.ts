import { isBlankLine } from '../detect/sample.js';
import type { Parser } from '../text/parser.js';

export type NamedCell = [name: string, text: string];

/**
 * Returns a parser for a log whose lines each name their own columns. A line for which `cellsOf` returns undefined is a
 * bad record, with `reason` as its message.
 */
export function recordParser(cellsOf: (line: string) => NamedCell[] | undefined, reason: string): Parser {
  let names: string[] = [];
  return (lines, at, _, sink) => {
    const cells = cellsOf(lines[at]);
    if (!cells) {
      if (!isBlankLine(lines[at])) sink.badRecord(at, reason);
      return 1;
    }
    if (cells.length !== names.length || cells.some(([name], place) => name !== names[place])) {
      names = cells.map(([name]) => name);
      sink.columns(names, false);
    }
    sink.row(cells.map(([, text]) => text));
    return 1;
  };
}
