// Space-aligned columns, as `ps`, `df` and `kubectl` print them.

import { SCORE } from '../detect/detection.js';
import { NO_HEADER_DOUBT } from '../detect/header.js';
import { isBlankLine } from '../detect/sample.js';
import { defineFormat } from '../format.js';
import { LineReader } from '../text/line-reader.js';
import type { TextReading } from '../text/parser.js';
import { isMostlyTables, readingOf, survey } from '../text/parser.js';
import { edgeOf, isRule } from '../text/rules.js';
import { firstTable, isPlain } from './first-table.js';
import { alignedParser, unframed } from './parser.js';
import type { Table } from './tables.js';
import { isSpaced } from './words.js';

interface AlignedReading extends TextReading {
  table: Table;
  isFramed: boolean;
}

export const alignedFormat = defineFormat({
  names: ['text'],
  bestScore: SCORE.aligned,
  guess(sample, question): AlignedReading | undefined {
    const isFramed = sample.filled.slice(0, 3).some((line, at, top) => isRule(line) && edgeOf(top[at + 1] ?? ''));
    const lines = isFramed ? sample.lines.map(unframed) : sample.lines;
    const table = firstTable(lines, question);
    if (!table) return undefined;
    const found = survey(alignedParser(table, isFramed), sample);
    const isPlainTable = found.skip === 0 && isPlain(table);
    const isLaidOut = (line: string): boolean =>
      isSpaced(line) || (!isBlankLine(line) && table.grid.read(line).fit === 'neat');
    const isProse = !isPlainTable && 2 * lines.filter(isLaidOut).length < found.rows;
    if (!question.isNamed && (!isMostlyTables(found) || isProse)) return undefined;
    const isHeadless = table.header === undefined;
    const reading = readingOf('text', isHeadless ? SCORE.unheaded : SCORE.aligned, found);
    return {
      ...reading,
      columns: isPlainTable ? undefined : reading.columns,
      doubts: isHeadless && question.options.inputHeader === undefined ? [NO_HEADER_DOUBT] : [],
      onlyHeader: !isHeadless && found.rows === 0,
      table,
      isFramed,
    };
  },
  open: ({ table, isFramed, headers }, context) => new LineReader(context, alignedParser(table, isFramed), headers),
});
