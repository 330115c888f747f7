import { isBlankLine, ROW_COUNT } from '../detect/sample.js';
import type { Coming, Parser, Sink } from '../text/parser.js';
import { edgeOf, isRule } from '../text/rules.js';
import { isUnderline } from './heads.js';
import type { Table } from './tables.js';
import { isSameHeader, LINES_LEARNT_FROM, opensTable, tableUnder } from './tables.js';
import { isFigure, wordsOf } from './words.js';

/** How many lines may stand between two tables as the second one's title. */
const LONGEST_TITLE = 3;

/** The lines without the edges of a frame around them, so that all keep their places. */
export function unframed(line: string): string {
  if (isRule(line)) return line.replace(/\S/g, '-');
  return edgeOf(line) ? line.replace(/\S/, ' ').trimEnd().slice(0, -1) : line;
}

/** `first` is the first table, whose place is counted from the first line. */
export function alignedParser(first: Table, isFramed: boolean): Parser {
  let table = first;
  let linesRead = 0;
  /** A blank line, or one that is no row, stands between here and the last row. */
  let isSetOff = false;
  const titles = new Set<string>();
  const unframedCopies = new WeakMap<readonly string[], string[]>();

  const readOpening = (lines: readonly string[], at: number, sink: Sink): void => {
    const headerAt = first.header === undefined ? first.rowsAt : first.rowsAt - (first.hasUnderline ? 2 : 1);
    const line = lines[at];
    if (linesRead === headerAt) sink.columns(first.grid.names, true);
    if (linesRead >= headerAt || isBlankLine(line) || isUnderline(line)) return;
    titles.add(line);
    sink.aside(at);
  };

  /** Whether no row follows this line in its block: only the end, a blank line, or another table. */
  const isTrailing = (lines: readonly string[], at: number, coming: Coming): boolean => {
    for (let next = at + 1; next <= at + LONGEST_TITLE; next++) {
      if (next === lines.length) return coming === 'ended';
      if (isBlankLine(lines[next]) || opensTable(lines, next, table.header, true)) return true;
      if (table.grid.read(lines[next]).fit !== 'alien') return false;
    }
    return true;
  };

  const readOddLine = (lines: readonly string[], at: number, coming: Coming, sink: Sink): number => {
    const line = lines[at];
    if (line === table.header || titles.has(line) || isUnderline(line)) return 1;
    const { cells, fit } = table.grid.read(line);
    if (at + LONGEST_TITLE + 1 >= lines.length && coming === 'more') return 0;
    if (opensTable(lines, at, table.header, isSetOff)) {
      if (at + LINES_LEARNT_FROM > lines.length && coming === 'more') return 0;
      const next = tableUnder(lines, at, at + LINES_LEARNT_FROM);
      if (next.rows.length > 0 || !isSameHeader(line, table.header)) table = next;
      sink.columns(table.grid.names, true);
      isSetOff = false;
      return next.rowsAt - at;
    }
    const isSparse = cells.filter(Boolean).length < table.grid.leastFilled;
    const isWordy = !cells.some((cell) => isFigure(cell)) && wordsOf(line).length !== cells.length;
    const isLegend =
      ROW_COUNT.test(line) || (isSetOff && (fit === 'neat' ? isSparse && /:\s/.test(line) : isSparse || isWordy));
    const isStray =
      isLegend || (fit === 'alien' && (isSetOff || isTrailing(lines, at, coming) || table.grid.lacksFigures(line)));
    isSetOff = isStray;
    if (isStray) sink.aside(at);
    else sink.row(cells);
    return 1;
  };

  const read: Parser = (lines, at, coming, sink) => {
    const line = lines[at];
    if (linesRead < first.rowsAt) {
      readOpening(lines, at, sink);
      return 1;
    }
    if (linesRead === first.rowsAt && first.header === undefined) sink.columns(first.grid.names, false);
    if (isBlankLine(line)) {
      isSetOff = true;
      return 1;
    }
    const { cells, fit } = table.grid.read(line);
    const mayBeHeader = isSetOff || cells[0] === table.grid.tracks[0].name || cells[0]?.startsWith('--');
    if (fit !== 'neat' || mayBeHeader) return readOddLine(lines, at, coming, sink);
    sink.row(cells);
    return 1;
  };

  const parser: Parser = (lines, at, coming, sink) => {
    if (isFramed && !unframedCopies.has(lines)) unframedCopies.set(lines, lines.map(unframed));
    const plain = unframedCopies.get(lines) ?? lines;
    const taken = read(
      plain,
      at,
      coming,
      isFramed ? { ...sink, aside: (index) => sink.aside(index, plain[index].trim()) } : sink,
    );
    linesRead += taken;
    return taken;
  };
  parser.scanner = (kernel) =>
    isFramed || isSetOff || linesRead <= first.rowsAt ? undefined : table.grid.scanner(kernel);
  return parser;
}
