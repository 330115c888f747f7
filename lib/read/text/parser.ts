// The interface between the line-based text formats and the reader that they share.
//
// Each format (drawn.ts, markdown.ts, stanzas.ts, lines.ts and ../aligned) supplies a `Parser`, which reports what it
// finds to a `Sink`. Detection runs the parser over a sample with `survey`. Reading runs the same parser through
// line-reader.ts, which builds the batches. rules.ts recognises table borders.

import type { Scan } from '../../kernel/jobs/runs.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Detection } from '../detect/detection.js';
import type { Sample } from '../detect/sample.js';

export type RowCells = readonly (string | undefined)[];

/** Receives what a parser finds. Each `index` refers to the array of lines that the parser was given. */
export interface Sink {
  /** Sets the columns of the rows that follow. Columns named by a header are shown even if they get no cells. */
  columns(names: readonly string[], isHeader: boolean): void;
  /** Adds a row. A cell with several values becomes a list. */
  row(cells: readonly (RowCells[number] | readonly string[])[]): void;
  /** Reports a line that is not a row, such as a title or a footer. `text` defaults to the trimmed line. */
  caption(index: number, text?: string): void;
  badRecord(index: number, reason: string): void;
}

/**
 * What follows the lines that a parser has been given.
 * - `more`: more lines are expected soon, so the parser may wait for them.
 * - `paused`: more lines may come, but not soon. The parser should wait only in the middle of a header or a record.
 * - `ended`: the input is over.
 */
export type InputState = 'more' | 'paused' | 'ended';

/**
 * Parses from `lines[at]`, and returns the number of lines consumed. It may return 0, to wait, unless the state is
 * `ended`.
 */
export interface Parser {
  (lines: readonly string[], at: number, inputState: InputState, sink: Sink): number;
  /**
   * Returns a kernel scanner that gives the same rows as the parser would in its current state, or undefined if there
   * is none. The scanner must accept only lines that would leave the parser's state unchanged.
   */
  scanner?(kernel: Kernel): Scan | undefined;
}

/** A summary of what a parser found in a sample. */
export interface Survey {
  /** The column names of each table. */
  headers: (readonly string[])[];
  /** True if the first table has a header. */
  hasHeader: boolean;
  rows: number;
  /** The number of captions and bad records. */
  strays: number;
  /** The number of lines up to and including the last caption above the first table. */
  skip: number;
}

/** Runs a parser over a sample, and counts what it finds. */
export function survey(parse: Parser, { lines }: Sample): Survey {
  const found: Survey = { headers: [], hasHeader: false, rows: 0, strays: 0, skip: 0 };
  const sink: Sink = {
    columns(names, isHeader) {
      if (found.headers.push(names) === 1) found.hasHeader = isHeader;
    },
    row: () => found.rows++,
    caption(index) {
      found.strays++;
      if (found.headers.length === 0) found.skip = index + 1;
    },
    badRecord: () => found.strays++,
  };
  for (let at = 0; at < lines.length; ) at += parse(lines, at, 'ended', sink);
  return found;
}

export interface TextDetection extends Detection {
  /** The headers of all tables in the sample, so that a flag can name a column that only a later table has. */
  headers: (readonly string[])[];
}

/**
 * How many more stray lines than table lines are tolerated. A title and a legend can outnumber the rows of a short
 * table.
 */
const MAX_EXTRA_STRAY_LINES = 5;

/**
 * True if the sample is mainly tables. A page of prose that happens to contain a table should not be read as that
 * table.
 */
export function isMostlyTables({ headers, rows, strays }: Survey): boolean {
  return headers.length > 0 && strays <= rows + headers.length + MAX_EXTRA_STRAY_LINES;
}

export function detectionOf(format: string, score: number, { headers, hasHeader, skip }: Survey): TextDetection {
  const distinct = [...new Map(headers.map((names) => [names.join('\n'), names])).values()];
  return { format, score, header: hasHeader, skip, headers: hasHeader ? distinct : [], columns: distinct.flat() };
}
