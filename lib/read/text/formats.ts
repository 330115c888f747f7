import { AlignedColumns, looksLikeHeader } from './aligned.js';
import type { LineFormat } from './line-reader.js';

/** The share of rows that must sit under the header before text is taken for columns unasked. */
const LEAST_FIT = 0.6;

function withHeader(columns: AlignedColumns): LineFormat {
  return { names: columns.names, hasHeader: true, cells: (line) => columns.cells(line) };
}

/** Without a header there are as many columns as the shortest line has words, and the last takes the rest. */
function byWords(sample: readonly string[]): LineFormat {
  const count = Math.min(...sample.map((line) => line.trim().split(/\s+/).length));
  const cells = (line: string): string[] => {
    const found: string[] = [];
    for (const { 0: word, index } of line.matchAll(/\S+/g)) {
      if (found.push(found.length + 1 < count ? word : line.slice(index).trimEnd()) === count) break;
    }
    return found;
  };
  return { names: Array.from({ length: count }, (_, at) => `${at + 1}`), hasHeader: false, cells };
}

/** `sample` is the first lines that are not blank, and at least one. */
export function alignedFormat(sample: readonly string[], hasHeader: boolean): LineFormat {
  return hasHeader ? withHeader(new AlignedColumns(sample[0], sample.slice(1))) : byWords(sample);
}

/** The format of a sample that is plainly columns under a header. */
export function detectAligned([header, ...rows]: readonly string[]): LineFormat | undefined {
  const columns = looksLikeHeader(header) ? new AlignedColumns(header, rows) : undefined;
  return columns && columns.names.length > 1 && columns.fit >= LEAST_FIT ? withHeader(columns) : undefined;
}
