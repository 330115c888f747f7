// Space-aligned columns, as `ps`, `df` and `kubectl` print them.
//
// words.ts splits a line into words with screen positions. headings.ts derives column positions from those words, and
// grid.ts uses the positions to split each row into cells. tables.ts finds where tables start and end, and
// first-table.ts finds the first one in the sample. parser.ts then reads the whole input, line by line.

import { SCORE } from '../detect/detection.js';
import { HEADER_DOUBT, NO_HEADER_DOUBT } from '../detect/header.js';
import { isBlankLine } from '../detect/sample.js';
import { defineFormat } from '../format.js';
import { LineReader } from '../text/line-reader.js';
import { detectionOf, isMostlyTables, survey, type TextDetection } from '../text/parser.js';
import { edgeOf, isRule } from '../text/rules.js';
import { firstTable, hasDoubtfulHeader, hasObviousHeader } from './first-table.js';
import { alignedParser, unframed } from './parser.js';
import type { Table } from './tables.js';
import { hasWideGap } from './words.js';

interface AlignedDetection extends TextDetection {
  table: Table;
  /** True if the text has a box drawn around it, with no lines between its columns. */
  isFramed: boolean;
}

export const alignedFormat = defineFormat({
  names: ['text'],
  maxScore: SCORE.aligned,
  guess(sample, context): AlignedDetection | undefined {
    const isFramed = sample.nonBlank.slice(0, 3).some((line, at, top) => isRule(line) && edgeOf(top[at + 1] ?? ''));
    const lines = isFramed ? sample.lines.map(unframed) : sample.lines;
    const table = firstTable(lines, context);
    if (!table) return undefined;
    // A box whose header has no wide gap is a drawn table of one column.
    if (isFramed && !context.isNamed && table.hasUnderline && !hasWideGap(table.header ?? '')) return undefined;
    const found = survey(alignedParser(table, isFramed), sample);
    const isPlainTable = found.skip === 0 && hasObviousHeader(table);
    const isLaidOut = (line: string): boolean =>
      hasWideGap(line) || (!isBlankLine(line) && table.grid.read(line).fit === 'neat');
    const isProse = !isPlainTable && 2 * lines.filter(isLaidOut).length < found.rows;
    if (!context.isNamed && (!isMostlyTables(found) || isProse)) return undefined;
    const isHeadless = table.header === undefined;
    const doubt = isHeadless ? NO_HEADER_DOUBT : !context.isNamed && hasDoubtfulHeader(table) && HEADER_DOUBT;
    const detection = detectionOf('text', isHeadless ? SCORE.unheaded : SCORE.aligned, found);
    return {
      ...detection,
      columns: isPlainTable ? undefined : detection.columns,
      doubts: doubt && context.options.inputHeader === undefined ? [doubt] : [],
      onlyHeader: !isHeadless && found.rows === 0,
      table,
      isFramed,
    };
  },
  open: ({ table, isFramed, headers }, context) => new LineReader(context, alignedParser(table, isFramed), headers),
});
