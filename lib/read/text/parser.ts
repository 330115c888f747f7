// The contract between the text formats, which each only make sense of lines, and their one reader.

import type { Scan } from '../../kernel/jobs/runs.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Detection } from '../detect/detection.js';
import type { Sample } from '../detect/sample.js';

export type RowCells = readonly (string | undefined)[];

/** Takes what a parser finds. An index is a line's place among those that the parser was given. */
export interface Sink {
  /** The rows that follow have these columns. Those of a header are shown even while they have no cells. */
  columns(names: readonly string[], isHeader: boolean): void;
  row(cells: RowCells): void;
  /** A line that is no row. */
  aside(index: number, text?: string): void;
  damage(index: number, reason: string): void;
}

/** Whether more lines will come: soon, after a pause that is not to be waited out, or never. */
export type Coming = 'more' | 'paused' | 'ended';

/** Reads from `lines[at]` on, and returns how many lines it took. It may take none only while `more` are to come. */
export interface Parser {
  (lines: readonly string[], at: number, coming: Coming, sink: Sink): number;
  /** Where it stands now, this scanner takes the very rows that it would; they would change nothing of its state. */
  scanner?(kernel: Kernel): Scan | undefined;
}

/** What a parser makes of a sample. */
export interface Survey {
  /** The names of every table in it. */
  headers: (readonly string[])[];
  hasHeader: boolean;
  rows: number;
  /** The lines that are neither rows nor part of a table's frame, and how many of them stand before the first table. */
  strays: number;
  skip: number;
}

export function survey(parse: Parser, { lines }: Sample): Survey {
  const found: Survey = { headers: [], hasHeader: false, rows: 0, strays: 0, skip: 0 };
  const sink: Sink = {
    columns(names, isHeader) {
      if (found.headers.push(names) === 1) found.hasHeader = isHeader;
    },
    row: () => found.rows++,
    aside(index) {
      found.strays++;
      if (found.headers.length === 0) found.skip = index + 1;
    },
    damage: () => found.strays++,
  };
  for (let at = 0; at < lines.length; ) at += parse(lines, at, 'ended', sink);
  return found;
}

export interface TextReading extends Detection {
  /** Those of the tables in the sample, so that a flag can name a column of a later one. */
  headers: (readonly string[])[];
}

/** A title and a legend can outnumber the rows of a short table. */
const FEW_STRAYS = 5;

/** A table in a page of prose is no reason to pass over the page. */
export function isMostlyTables({ headers, rows, strays }: Survey): boolean {
  return headers.length > 0 && strays <= rows + headers.length + FEW_STRAYS;
}

export function readingOf(format: string, score: number, { headers, hasHeader, skip }: Survey): TextReading {
  const distinct = [...new Map(headers.map((names) => [names.join('\n'), names])).values()];
  return { format, score, header: hasHeader, skip, headers: hasHeader ? distinct : [], columns: distinct.flat() };
}
