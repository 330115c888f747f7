// The line parser for aligned text. It classifies each line as a row, the header of a new table, or a caption.
import { isBlankLine, ROW_COUNT } from '../detect/sample.js';
import type { InputState, Parser, Sink } from '../text/parser.js';
import { edgeOf, isRule } from '../text/rules.js';
import { isUnderline } from './headings.js';
import { GRID_SAMPLE_LINES, isSameHeader, opensTable, type Table, tableUnder } from './tables.js';
import { startsLikeNumber, wordsOf } from './words.js';

/** The most lines between two tables that can be the second table's title. */
const MAX_TITLE_LINES = 3;

/** Removes the surrounding box from a line, without moving its text. A horizontal border becomes plain dashes. */
export function unframed(line: string): string {
  if (isRule(line)) return line.replace(/\S/g, '-');
  return edgeOf(line) ? line.replace(/\S/, ' ').trimEnd().slice(0, -1) : line;
}

/** Returns a parser that starts with the table `first`, whose `rowsAt` counts from the first line of the input. */
export function alignedParser(first: Table, isFramed: boolean): Parser {
  let table = first;
  let linesRead = 0;
  /** True if a blank line or a caption has come since the last row. */
  let followsBreak = false;
  const titles = new Set<string>();
  const unframedCopies = new WeakMap<readonly string[], string[]>();

  /** Handles a line above the first table's rows: its title, header or underline. */
  const readOpening = (lines: readonly string[], at: number, sink: Sink): void => {
    const headerAt = first.header === undefined ? first.rowsAt : first.rowsAt - (first.hasUnderline ? 2 : 1);
    const line = lines[at];
    if (linesRead === headerAt) sink.columns(first.grid.names, true);
    if (linesRead >= headerAt || isBlankLine(line) || isUnderline(line)) return;
    titles.add(line);
    sink.caption(at);
  };

  /**
   * True if the line is followed by no row before the end of the input, a blank line or another table. After
   * `MAX_TITLE_LINES` lines that are not rows, the answer is also true.
   */
  const isTrailing = (lines: readonly string[], at: number, inputState: InputState): boolean => {
    for (let next = at + 1; next <= at + MAX_TITLE_LINES; next++) {
      if (next === lines.length) return inputState === 'ended';
      if (isBlankLine(lines[next]) || opensTable(lines, next, table.header, true)) return true;
      if (table.grid.read(lines[next]).fit !== 'alien') return false;
    }
    return true;
  };

  /** Handles a line that may not be an ordinary row. Returns the number of lines consumed, or 0 to wait for more. */
  const readDoubtfulLine = (lines: readonly string[], at: number, inputState: InputState, sink: Sink): number => {
    const line = lines[at];
    if (line === table.header || titles.has(line) || isUnderline(line)) return 1;
    const { cells, fit } = table.grid.read(line);
    if (at + MAX_TITLE_LINES + 1 >= lines.length && inputState === 'more') return 0;
    if (opensTable(lines, at, table.header, followsBreak)) {
      if (at + GRID_SAMPLE_LINES > lines.length && inputState === 'more') return 0;
      const next = tableUnder(lines, at, at + GRID_SAMPLE_LINES);
      if (next.rows.length > 0 || !isSameHeader(line, table.header)) table = next;
      sink.columns(table.grid.names, true);
      followsBreak = false;
      return next.rowsAt - at;
    }
    const isSparse = cells.filter(Boolean).length < table.grid.minFilledCells;
    const isWordy = !cells.some((cell) => startsLikeNumber(cell)) && wordsOf(line).length !== cells.length;
    const isLegend =
      ROW_COUNT.test(line) || (followsBreak && (fit === 'neat' ? isSparse && /:\s/.test(line) : isSparse || isWordy));
    const isShortRow =
      !followsBreak &&
      table.grid.isFirstCellOnly(line) &&
      !(at + 1 < lines.length && opensTable(lines, at + 1, table.header, true));
    const isStray =
      isLegend ||
      (fit === 'alien' &&
        !isShortRow &&
        (followsBreak || isTrailing(lines, at, inputState) || table.grid.lacksNumbers(line)));
    followsBreak = isStray;
    if (isStray) sink.caption(at);
    else sink.row(cells);
    return 1;
  };

  const read: Parser = (lines, at, inputState, sink) => {
    const line = lines[at];
    if (linesRead < first.rowsAt) {
      readOpening(lines, at, sink);
      return 1;
    }
    if (linesRead === first.rowsAt && first.header === undefined) sink.columns(first.grid.names, false);
    if (isBlankLine(line)) {
      followsBreak = true;
      return 1;
    }
    const { cells, fit } = table.grid.read(line);
    const mayBeHeader = followsBreak || cells[0] === table.grid.columns[0].name || cells[0]?.startsWith('--');
    if (fit !== 'neat' || mayBeHeader) return readDoubtfulLine(lines, at, inputState, sink);
    sink.row(cells);
    return 1;
  };

  const parser: Parser = (lines, at, inputState, sink) => {
    if (isFramed && !unframedCopies.has(lines)) unframedCopies.set(lines, lines.map(unframed));
    const plain = unframedCopies.get(lines) ?? lines;
    const taken = read(
      plain,
      at,
      inputState,
      isFramed ? { ...sink, caption: (index) => sink.caption(index, plain[index].trim()) } : sink,
    );
    linesRead += taken;
    return taken;
  };
  parser.scanner = (kernel) =>
    isFramed || followsBreak || linesRead <= first.rowsAt ? undefined : table.grid.scanner(kernel);
  return parser;
}
