// Tables with a line between their columns, as psql, mysql, sqlite, DuckDB and ttable itself draw them.

import { plural } from '../../base/failure.js';
import { displayWidth } from '../../text/width.js';
import { SCORE } from '../detect/detection.js';
import { isTyped, numberedNames } from '../detect/header.js';
import { isBlankLine, ROW_COUNT } from '../detect/sample.js';
import { defineFormat } from '../format.js';
import { LineReader } from './line-reader.js';
import type { Coming, Parser, Sink } from './parser.js';
import { isMostlyTables, readingOf, survey } from './parser.js';
import { edgeOf, isBottomRule, isRule, isTopRule, junctionsOf } from './rules.js';

/** A top rule, a header of up to three lines, a rule, and a row to tell that rule from a bottom one. */
const OPENING_LINES = 6;
const MAX_LINES_IN_A_ROW = 1000;

interface Table {
  width: number;
  /** Where the columns part, by display cell. */
  junctions: number[];
  hasEdges: boolean;
  /** The length of its rule, which a psql cell reaches only with the mark that it goes on. */
  length: number;
}

/** The text between a line's vertical glyphs. Where a cell holds one too, the junctions tell which is which. */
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
  return { width: junctions.length + 1, junctions, hasEdges, length: rule.trimEnd().length };
}

/** A table with edges but no rules is its own measure. */
function ruleUnder(line: string): string {
  return line.replace(/[^│┃║|]+/g, (text) => '-'.repeat(displayWidth(text)));
}

interface Opening {
  table: Table;
  names?: string[];
  /** How many lines it takes, and which of them, such as a line of types, is no part of the header. */
  length: number;
  aside?: number;
}

/** The header of a table that has no junctions may still be aligned over those of the rule under it. */
function namesOf(line: string, table: Table): string[] | undefined {
  const cells = split(line, table);
  if (cells?.length === table.width) {
    const [first] = cells;
    const meetsRule = table.width === 1 || [displayWidth(first), [...first].length].includes(table.junctions[0]);
    return table.hasEdges || meetsRule ? cells : undefined;
  }
  const phrases = table.hasEdges && cells?.length === 1 ? cells[0].trim().split(/ {3,}/) : [];
  return phrases.length === table.width ? phrases : undefined;
}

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
    const isLoneColumn = table.width === 1 && !table.hasEdges;
    const isPsql =
      /^ +\S/.test(line) &&
      /^-+$/.test(under) &&
      under.length >= line.trimEnd().length &&
      (after === undefined || /^[ (]/.test(after));
    const isLastRow = hasTop && names?.some(isTyped) && !isRule(after) && !(after && edgeOf(after));
    if (names && !isLastRow && (!isLoneColumn || (isPsql && !/\S {2,}\S/.test(line))))
      return { table, names, length: first - at + 2 + typeLines, aside: typeLines > 0 ? first + typeLines : undefined };
  }
  const table = tableOf(hasTop ? lines[at] : ruleUnder(line), line);
  const cells = split(line, table);
  if (!table.hasEdges || cells?.length !== table.width) return undefined;
  if (hasTop) return { table, length: 1 };
  return table.width > 1 && /^\s*\S /.test(line) && edgeOf(lines[first + 1] ?? line)
    ? { table, names: cells, length: 1 }
    : undefined;
}

/** Whether the rule at `at` opens a box of one cell, under which the columns begin. */
function isSpanningTitle(lines: readonly string[], at: number): boolean {
  const [top, line = '', under] = lines.slice(at, at + 3);
  if (!isRule(top) || junctionsOf(top).length > 0 || !edgeOf(line) || !isRule(under)) return false;
  const table = tableOf(under, line);
  return table.width > 1 && !namesOf(line, table);
}

/** Whether a cell ends in psql's mark that it goes on in the next line. */
function goesOn(cells: readonly string[], line: string, table: Table): boolean {
  const isMarked = (cell: string, at: number): boolean =>
    /^ .*[+↵]$/s.test(cell) && (table.hasEdges || at + 1 < cells.length || displayWidth(line) >= table.length);
  return cells.some(isMarked);
}

function joined(first: readonly string[], next: readonly string[]): string[] {
  return first.map((cell, at) => (next[at].trim() === '' ? cell : `${cell.trim()}\n${next[at].trim()}`));
}

/** `hasRuledRows`: a rule stands between every two rows, so lines with none between them are one row. */
function drawnParser(hasRuledRows: boolean): Parser {
  let table: Table | undefined;

  const readRow = (current: Table, lines: readonly string[], at: number, coming: Coming, sink: Sink): number => {
    let line = lines[at];
    let end = at + 1;
    const mayGoOn = (): boolean => end < lines.length && end - at < MAX_LINES_IN_A_ROW && !isRule(lines[end]);
    // mysql writes a line end in a value as it is.
    const isUnfinished = (): boolean =>
      current.hasEdges &&
      line[0] === '|' &&
      (!edgeOf(line) || line.split('|').length < current.width + 2) &&
      !edgeOf(lines[end] ?? '');
    while (!edgeOf(lines[at]) && isUnfinished() && mayGoOn()) line += `\n${lines[end++]}`;
    if (isUnfinished() && end === lines.length && coming === 'more') return 0;
    let cells = split(line, current);
    if (!cells || cells.length < current.width) {
      // A footer spans the table.
      sink.aside(at, cells?.join(' ').trim() ?? lines[at].trim());
      if (!cells || !current.hasEdges) table = undefined;
      return 1;
    }
    if (cells.length > current.width) {
      sink.damage(at, `this row has ${cells.length} cells, and its table ${plural(current.width, 'column')}`);
      return end - at;
    }
    for (let last = cells; ; end++) {
      const isMarked = goesOn(last, lines[end - 1], current);
      if (!isMarked && !hasRuledRows) break;
      if (end === lines.length && coming === 'more') return 0;
      const next = mayGoOn() ? split(lines[end], current) : undefined;
      if (next?.length !== current.width || (!isMarked && next.every((cell) => cell.trim() !== ''))) break;
      cells = joined(isMarked ? cells.map((cell) => cell.replace(/[+↵]$/, '')) : cells, next);
      if (isMarked)
        cells = cells.map((cell, place) => (/[+↵]$/.test(next[place]) && !/[+↵]$/.test(cell) ? `${cell}+` : cell));
      last = next;
    }
    sink.row(cells.map((cell) => cell.trim()));
    return end - at;
  };

  return (lines, at, coming, sink) => {
    const line = lines[at];
    if (table && !isRule(line)) {
      const isLone = table.width === 1 && !table.hasEdges;
      const hasEnded = line === '' || (isLone ? line[0] !== ' ' : isBlankLine(line) || ROW_COUNT.test(line));
      if (!hasEnded) return readRow(table, lines, at, coming, sink);
      table = undefined;
    }
    if (isBlankLine(line)) return 1;
    if (at + OPENING_LINES > lines.length && coming === 'more') return 0;
    if (table && !isTopRule(line)) {
      // In ASCII all rules look alike, and the bottom one is that which no row follows.
      if (isBottomRule(line) || isRule(lines[at + 1])) table = undefined;
      return 1;
    }
    if (isSpanningTitle(lines, at)) {
      sink.aside(at + 1, lines[at + 1].trim().slice(1, -1).trim());
      table = undefined;
      return 2;
    }
    const opening = openingAt(lines, at);
    table = opening?.table;
    if (!opening) {
      if (!isRule(line)) sink.aside(at);
      return 1;
    }
    const names = opening.names?.map((name, place) => name.trim() || `${place + 1}`);
    sink.columns(names ?? numberedNames(opening.table.width), names !== undefined);
    if (opening.aside)
      sink.aside(
        opening.aside,
        split(lines[opening.aside], opening.table)
          ?.map((cell) => cell.trim())
          .join(', '),
      );
    return opening.length;
  };
}

/** Whether most rules that follow the header stand between short runs of lines. */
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
    const { lines, filled } = sample;
    if (!isNamed && !filled.some(isRule) && !filled.slice(0, 3).some(edgeOf)) return undefined;
    const ruledRows = hasRuledRows(lines);
    const found = survey(drawnParser(ruledRows), sample);
    const isLone = found.headers.every((names) => names.length === 1);
    // A lone column may be a frame around aligned text, or a heading that is underlined.
    const isProven = !isLone || filled.some((line) => ROW_COUNT.test(line));
    if (!isNamed && !(isMostlyTables(found) && (isProven || filled.some(edgeOf)))) return undefined;
    return { ...readingOf('drawn', isProven ? SCORE.marked : SCORE.faint, found), ruledRows };
  },
  open: ({ headers, ruledRows }, context) => new LineReader(context, drawnParser(ruledRows), headers),
});
