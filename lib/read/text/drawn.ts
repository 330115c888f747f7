// Tables with a line between their columns, as psql, mysql, sqlite, DuckDB and ttable itself draw them.

import { plural } from '../../base/failure.js';
import { displayWidth } from '../../text/width.js';
import { SCORE } from '../detect/detection.js';
import { isTyped, numberedNames } from '../detect/header.js';
import { isBlankLine, ROW_COUNT } from '../detect/sample.js';
import { defineFormat } from '../format.js';
import { LineReader } from './line-reader.js';
import { detectionOf, type InputState, isMostlyTables, type Parser, type Sink, survey } from './parser.js';
import { edgeOf, isBottomRule, isRule, isTopRule, junctionsOf } from './rules.js';

/**
 * The lines needed to recognise a table's start: a top rule, up to three header lines, a rule, and one row to show that
 * this rule is not the bottom one.
 */
const OPENING_LINES = 6;
const MAX_LINES_IN_A_ROW = 1000;

interface Table {
  /** The number of columns. */
  columnCount: number;
  /** The screen positions of the borders between columns. */
  junctions: number[];
  /** True if each row starts and ends with a vertical border. */
  hasEdges: boolean;
  /** The length of the table's rule. In psql's last column, only a continuation mark reaches this far. */
  ruleLength: number;
}

/**
 * Splits a line at its vertical borders. If a cell contains a border glyph too, the junction positions decide which
 * glyphs are borders. Returns undefined if the table has edges and the line does not.
 */
function split(line: string, table: Pick<Table, 'hasEdges' | 'junctions'>): string[] | undefined {
  const { hasEdges, junctions } = table;
  if (hasEdges && !edgeOf(line)) return undefined;
  const start = hasEdges ? line.search(/\S/) + 1 : 0;
  const inner = hasEdges ? line.trimEnd().slice(start, -1) : line;
  if (junctions.length === 0) return [inner];
  const parts = inner.split(/[│┃║]/.test(line) ? /([│┃║┆])/ : /(\|)/);
  if (parts.length <= 2 * junctions.length + 1) return parts.filter((_, at) => at % 2 === 0);
  for (const measure of [displayWidth, (text: string): number => [...text].length]) {
    const cells = [parts[0]];
    for (
      let at = 1, place = start + measure(parts[0]);
      at < parts.length;
      place += 1 + measure(parts[at + 1]), at += 2
    ) {
      if (place === junctions[cells.length - 1]) cells.push(parts[at + 1]);
      else cells[cells.length - 1] += parts[at] + parts[at + 1];
    }
    if (cells.length === junctions.length + 1) return cells;
  }
  return parts.filter((_, at) => at % 2 === 0);
}

function tableOf(rule: string, firstLine: string): Table {
  const junctions = junctionsOf(rule);
  const hasEdges = edgeOf(firstLine) !== undefined;
  return { columnCount: junctions.length + 1, junctions, hasEdges, ruleLength: rule.trimEnd().length };
}

/** Makes up the rule that would fit under a line, for a table that has vertical borders but no rules. */
function ruleUnder(line: string): string {
  return line.replace(/[^│┃║|]+/g, (text) => '-'.repeat(displayWidth(text)));
}

/** The start of a table: its top rule and its header, if it has them. */
interface Opening {
  table: Table;
  names?: string[];
  /** The number of lines before the first row. */
  lineCount: number;
  /** The index of a line that is reported as a caption, namely the column types under the names. */
  captionAt?: number;
}

/**
 * Returns the column names in `line`, or undefined if it does not fit the table. In a table with edges, names may be
 * separated by three or more spaces instead of borders.
 */
function namesOf(line: string, table: Table): string[] | undefined {
  const cells = split(line, table);
  if (cells?.length === table.columnCount) {
    const [first] = cells;
    const meetsRule = table.columnCount === 1 || [displayWidth(first), [...first].length].includes(table.junctions[0]);
    return table.hasEdges || meetsRule ? cells : undefined;
  }
  const phrases = table.hasEdges && cells?.length === 1 ? cells[0].trim().split(/ {3,}/) : [];
  return phrases.length === table.columnCount ? phrases : undefined;
}

/** Returns the opening of the table that starts at `lines[at]`, or undefined if none starts there. */
function openingAt(lines: readonly string[], at: number): Opening | undefined {
  const hasTop = isRule(lines[at]) && !isBottomRule(lines[at]);
  const first = at + Number(hasTop);
  const line = lines[first];
  if (line === undefined || isRule(line) || isBlankLine(line)) return undefined;
  // DuckDB and Polars put each column's type under its name.
  const types = hasTop && isTopRule(lines[at]) ? Math.max(0, lines.slice(first + 1, first + 4).findIndex(isRule)) : 0;
  const typeLines = /^\s*[├╞┡╠┣╟]/.test(lines[first + 1 + types] ?? '') ? types : 0;
  const [under, after] = lines.slice(first + 1 + typeLines, first + 3 + typeLines);
  if (isRule(under) && !isBottomRule(under)) {
    const table = tableOf(under, line);
    const names = namesOf(line, table);
    const isLoneColumn = table.columnCount === 1 && !table.hasEdges;
    const isPsql =
      /^ +\S/.test(line) &&
      /^-+$/.test(under) &&
      under.length >= line.trimEnd().length &&
      (after === undefined || /^[ (]/.test(after));
    const isLastRow = hasTop && names?.some(isTyped) && !isRule(after) && !(after && edgeOf(after));
    if (names && !isLastRow && (!isLoneColumn || (isPsql && !/\S {2,}\S/.test(line))))
      return {
        table,
        names,
        lineCount: first - at + 2 + typeLines,
        captionAt: typeLines > 0 ? first + typeLines : undefined,
      };
  }
  const table = tableOf(hasTop ? lines[at] : ruleUnder(line), line);
  const cells = split(line, table);
  if (!table.hasEdges || cells?.length !== table.columnCount) return undefined;
  if (hasTop) return { table, lineCount: 1 };
  return table.columnCount > 1 && /^\s*\S /.test(line) && edgeOf(lines[first + 1] ?? line)
    ? { table, names: cells, lineCount: 1 }
    : undefined;
}

/** True if the last lines of the input so far are a top rule or a header, with no row yet to show what they are. */
function isUnfinishedOpening(lines: readonly string[]): boolean {
  const hasTop = isRule(lines[0]);
  if (hasTop ? isBottomRule(lines[0]) : !/[|│┃║]/.test(lines[0])) return false;
  return (
    lines.length <= Number(hasTop) + 1 || (hasTop && lines.length === 3 && isRule(lines[2]) && !isBottomRule(lines[2]))
  );
}

/** True if the rule at `at` starts a title box: one cell that spans the table, with the columns beginning under it. */
function isSpanningTitle(lines: readonly string[], at: number): boolean {
  const [top, line = '', under] = lines.slice(at, at + 3);
  if (!isRule(top) || junctionsOf(top).length > 0 || !edgeOf(line) || !isRule(under)) return false;
  const table = tableOf(under, line);
  return table.columnCount > 1 && !namesOf(line, table);
}

/**
 * True if a cell ends in psql's continuation mark, `+` or `↵`, which means that its value continues on the next line.
 */
function hasContinuationMark(cells: readonly string[], line: string, table: Table): boolean {
  const isMarked = (cell: string, at: number): boolean =>
    /^ .*[+↵]$/s.test(cell) && (table.hasEdges || at + 1 < cells.length || displayWidth(line) >= table.ruleLength);
  return cells.some(isMarked);
}

/** Appends the cells of a continuation line to those of its row. */
function joined(first: readonly string[], next: readonly string[]): string[] {
  return first.map((cell, at) => (next[at].trim() === '' ? cell : `${cell.trim()}\n${next[at].trim()}`));
}

/**
 * `hasRuledRows` is true if a rule separates every two rows, so that several lines between two rules may be one row.
 */
function drawnParser(hasRuledRows: boolean): Parser {
  let table: Table | undefined;

  /** Reads one row, which may span several lines. Returns the number of lines consumed, or 0 to wait for more. */
  const readRow = (
    current: Table,
    lines: readonly string[],
    at: number,
    inputState: InputState,
    sink: Sink,
  ): number => {
    let line = lines[at];
    let end = at + 1;
    const mayContinue = (): boolean => end < lines.length && end - at < MAX_LINES_IN_A_ROW && !isRule(lines[end]);
    // mysql prints a newline inside a value unescaped, which breaks the row across lines.
    const isUnfinished = (): boolean =>
      current.hasEdges &&
      line[0] === '|' &&
      (!edgeOf(line) || line.split('|').length < current.columnCount + 2) &&
      !edgeOf(lines[end] ?? '');
    while (!edgeOf(lines[at]) && isUnfinished() && mayContinue()) line += `\n${lines[end++]}`;
    if (isUnfinished() && end === lines.length && inputState !== 'ended') return 0;
    let cells = split(line, current);
    if (!cells || cells.length < current.columnCount) {
      // A line with too few cells is a footer that spans the table, or text after the table.
      sink.caption(at, cells?.join(' ').trim() ?? lines[at].trim());
      if (!cells || !current.hasEdges) table = undefined;
      return 1;
    }
    if (cells.length > current.columnCount) {
      sink.badRecord(
        at,
        `this row has ${cells.length} cells, but the table has ${plural(current.columnCount, 'column')}`,
      );
      return end - at;
    }
    for (let last = cells; ; end++) {
      const isMarked = hasContinuationMark(last, lines[end - 1], current);
      if (!isMarked && !hasRuledRows) break;
      if (end === lines.length && (isMarked ? inputState !== 'ended' : inputState === 'more')) return 0;
      const next = mayContinue() ? split(lines[end], current) : undefined;
      if (next?.length !== current.columnCount || (!isMarked && next.every((cell) => cell.trim() !== ''))) break;
      cells = joined(isMarked ? cells.map((cell) => cell.replace(/[+↵]$/, '')) : cells, next);
      if (isMarked)
        cells = cells.map((cell, place) => (/[+↵]$/.test(next[place]) && !/[+↵]$/.test(cell) ? `${cell}+` : cell));
      last = next;
    }
    sink.row(cells.map((cell) => cell.trim()));
    return end - at;
  };

  return (lines, at, inputState, sink) => {
    const line = lines[at];
    if (table && !isRule(line)) {
      const isLone = table.columnCount === 1 && !table.hasEdges;
      const hasEnded = line === '' || (isLone ? line[0] !== ' ' : isBlankLine(line) || ROW_COUNT.test(line));
      if (!hasEnded) return readRow(table, lines, at, inputState, sink);
      table = undefined;
    }
    if (isBlankLine(line)) return 1;
    if (at + OPENING_LINES > lines.length && inputState === 'more') return 0;
    if (table && !isTopRule(line)) {
      // ASCII rules all look alike, so a rule is also taken as the bottom one when another rule follows it.
      if (isBottomRule(line) || isRule(lines[at + 1])) table = undefined;
      return 1;
    }
    if (inputState === 'paused' && isUnfinishedOpening(lines.slice(at, at + OPENING_LINES))) return 0;
    if (isSpanningTitle(lines, at)) {
      sink.caption(at + 1, lines[at + 1].trim().slice(1, -1).trim());
      table = undefined;
      return 2;
    }
    const opening = openingAt(lines, at);
    table = opening?.table;
    if (!opening) {
      if (!isRule(line)) sink.caption(at);
      return 1;
    }
    const names = opening.names?.map((name, place) => name.trim() || `${place + 1}`);
    sink.columns(names ?? numberedNames(opening.table.columnCount), names !== undefined);
    if (opening.captionAt)
      sink.caption(
        opening.captionAt,
        split(lines[opening.captionAt], opening.table)
          ?.map((cell) => cell.trim())
          .join(', '),
      );
    return opening.lineCount;
  };
}

/**
 * True if the table has rules between its rows, not only under its header, with at most three lines per rule on
 * average.
 */
function hasRuledRows(lines: readonly string[]): boolean {
  const bars = (line = ''): number => (edgeOf(line) ? line.split(/[│┃║]|(?<=^| )\|(?= |$)/).length : 0);
  const inner = lines.filter(
    (line, at) => isRule(line) && bars(lines[at - 1]) > 0 && bars(lines[at + 1]) === bars(lines[at - 1]),
  ).length;
  const tables = Math.max(1, lines.filter(isTopRule).length);
  return inner > tables && lines.filter((line) => edgeOf(line) && !isRule(line)).length <= 3 * (inner + tables);
}

export const drawnFormat = defineFormat({
  names: ['drawn', 'text'],
  guess(sample, { isNamed }) {
    const { lines, nonBlank } = sample;
    if (!isNamed && !nonBlank.some(isRule) && !nonBlank.slice(0, 3).some(edgeOf)) return undefined;
    const ruledRows = hasRuledRows(lines);
    const found = survey(drawnParser(ruledRows), sample);
    const isLone = found.headers.every((names) => names.length === 1);
    // A single column is weak evidence: it may be a box around aligned text, or an underlined heading.
    const isProven = !isLone || nonBlank.some((line) => ROW_COUNT.test(line));
    if (!isNamed && !(isMostlyTables(found) && (isProven || nonBlank.some(edgeOf)))) return undefined;
    return { ...detectionOf('drawn', isProven ? SCORE.marked : SCORE.faint, found), ruledRows };
  },
  open: ({ headers, ruledRows }, context) => new LineReader(context, drawnParser(ruledRows), headers),
});
