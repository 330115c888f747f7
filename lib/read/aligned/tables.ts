// Where the tables of aligned text start and end.

import { areOrdinals } from '../detect/header.js';
import { isBlankLine, ROW_COUNT } from '../detect/sample.js';
import { isRule } from '../text/rules.js';
import { Grid } from './grid.js';
import type { Heading } from './heads.js';
import { headsBetweenGutters, headsOver, headsUnder, isUnderline } from './heads.js';
import { countFigures, isFigure, isSpaced, wordsOf } from './words.js';

/** The rows from which a table that starts in mid-stream learns its columns. */
export const LINES_LEARNT_FROM = 100;
const LONGEST_HEADER = 2000;

/** A table, and where its rows start. */
export interface Table {
  grid: Grid;
  header?: string;
  rowsAt: number;
  /** The rows that it was learnt from. */
  rows: string[];
  /** A rule stands under its header; and that rule proves it to be one. */
  hasUnderline: boolean;
  isUnderlined: boolean;
}

function namesIn(line: string): string[] {
  return line.length > LONGEST_HEADER ? [] : line.trim().split(/\s+/);
}

export function isCapitals(line: string): boolean {
  return !/\p{Ll}/u.test(line) && /\p{Lu}{2}/u.test(line);
}

/** Whether the words of a line could be names: short, and no bare numbers but years. */
export function couldBeHeader(line: string): boolean {
  const words = namesIn(line);
  const numbers = words.filter((word) => /^[-+\d.:/]+$/.test(word) && word !== '/');
  const areNames =
    words.length > 1 && words.every((word) => word.length <= 30) && (numbers.length === 0 || areOrdinals(numbers));
  const isSentence = words.length > 5 && /\p{Ll}{3}\.$/u.test(line);
  return areNames && !isSentence && /^(?:#\s+|\W)?[\p{L}\d]/u.test(line.trim());
}

/** Whether a line is a header on its face: such names, with room between them or all in capitals. */
export function looksLikeHeader(line: string): boolean {
  return couldBeHeader(line) && (/ {2}/.test(line.trimEnd()) || (namesIn(line).length > 2 && !/\p{Ll}|\./u.test(line)));
}

/** Whether every run of words in a line starts or ends where a name does. */
function linesUp(line: string, header: string): boolean {
  const names = wordsOf(header);
  const [lefts, rights] = [new Set(names.map(({ left }) => left)), new Set(names.map(({ right }) => right))];
  const words = wordsOf(line, names[names.length - 1].right);
  let isFlush = false;
  return words.every((word, at) => {
    isFlush ||= lefts.has(word.left) || rights.has(word.right);
    if (words[at + 1]?.left - word.right === 1) return true;
    const verdict = isFlush;
    isFlush = false;
    return verdict;
  });
}

export function isSameHeader(line: string, header: string | undefined): boolean {
  return header !== undefined && namesIn(line).join(' ') === namesIn(header).join(' ');
}

/** Whether the line at `at`, which stands among or after the rows under `header`, is the header of another table. */
export function opensTable(
  lines: readonly string[],
  at: number,
  header: string | undefined,
  isSetOff: boolean,
): boolean {
  const line = lines[at];
  if (isSameHeader(line, header)) return true;
  const figures = countFigures(line);
  if (figures > 1 || !couldBeHeader(line)) return false;
  if (isUnderline(lines[at + 1]) && (isSetOff || !isRule(lines[at + 1])) && headsOver(line, lines[at + 1])) return true;
  const headsFigures = figures === 0 && countFigures(lines[at + 1]) > 0;
  if (!looksLikeHeader(line) && !(isSetOff && headsFigures && isSpaced(lines[at + 1]))) return false;
  if (header === undefined) return isSetOff && headsFigures;
  const isAlike = isCapitals(header) && isCapitals(line) && figures === 0;
  if (isAlike && namesIn(line)[0] === namesIn(header)[0]) return true;
  if (linesUp(line, header)) return isSetOff && isAlike && !isCapitals(lines[at + 1] ?? '');
  if (isSetOff)
    return (
      isAlike || headsFigures || (!isCapitals(header) && isSpaced(lines[at + 1] ?? '') && linesUp(lines[at + 1], line))
    );
  return (
    headsFigures && countFigures(lines[at - 1]) > 1 && countFigures(lines[at + 1]) > 1 && linesUp(lines[at + 1], line)
  );
}

function isLike(line: string, row: string, header: string | undefined): boolean {
  const lacksFigures = countFigures(row) > 0 && countFigures(line) === 0;
  return header !== undefined && isSpaced(line) && linesUp(line, header) && !lacksFigures;
}

/** The lines that are not blank or rules, from `from` up to `to` or the next table. */
function bodyOf(lines: readonly string[], from: number, to: number, header: string | undefined): string[] {
  const body: string[] = [];
  for (let at = from; at < Math.min(to, lines.length); at++) {
    if (isBlankLine(lines[at]) || isUnderline(lines[at]) || ROW_COUNT.test(lines[at])) continue;
    const followsBlank = at > from && isBlankLine(lines[at - 1]);
    const followsTitle = at > from && !followsBlank && !isSpaced(lines[at - 1]) && countFigures(lines[at - 1]) === 0;
    if (opensTable(lines, at, header, followsBlank || followsTitle)) return followsTitle ? body.slice(0, -1) : body;
    // What follows a blank line may be a legend, and the rows before it are enough to learn from.
    if (followsBlank && body.length > 0 && !isLike(lines[at], body[body.length - 1], header)) break;
    body.push(lines[at]);
  }
  return body;
}

/** Learns from the rows, and then again without the lines that proved to be none. */
function learn(body: string[], make: (rows: string[]) => Grid): Pick<Table, 'grid' | 'rows'> {
  const spaced = body.filter(isSpaced);
  const first = make(spaced.length > 0 && 2 * spaced.length >= body.length ? spaced : body);
  const rows = body.filter((line) => first.read(line).fit !== 'alien');
  return rows.length === spaced.length && rows.length === body.length
    ? { grid: first, rows }
    : { grid: rows.length > 0 ? make(rows) : first, rows };
}

/** The table whose header is the line at `at`, learnt from the lines up to `to`. */
export function tableUnder(lines: readonly string[], at: number, to: number): Table {
  const header = lines[at];
  const underline = isUnderline(lines[at + 1]) ? lines[at + 1] : undefined;
  const rowsAt = at + (underline ? 2 : 1);
  const marked = underline && headsOver(header, underline);
  // A header may be written as a comment.
  const names =
    /^#\s+\p{Lu}/u.test(header) && /^\S/.test(lines[rowsAt] ?? '') && !isFigure(lines[rowsAt])
      ? header.replace(/^(#\s+)(\S+)/, (_, mark, name) => name + ' '.repeat(mark.length))
      : header;
  const learnt = learn(bodyOf(lines, rowsAt, to, header), (rows) => new Grid(marked || headsUnder(names, rows), rows));
  return {
    ...learnt,
    header,
    rowsAt,
    hasUnderline: !!underline,
    isUnderlined: !!marked || (!!underline && isSpaced(header)),
  };
}

/** As many columns as the shortest line has words, of which the last takes the rest. */
function headsByCount(rows: readonly string[]): Heading[] {
  const shortest = rows.map((line) => wordsOf(line)).reduce((a, b) => (b.length < a.length ? b : a));
  return shortest.map(({ left, right }, at) => ({ left, right, name: `${at + 1}` }));
}

/** The table whose rows start at `at`, with no header. `byCount`: its words are counted, since they do not line up. */
export function tableFrom(lines: readonly string[], at: number, byCount = false): Table {
  const body = byCount
    ? lines.filter((line) => !isBlankLine(line))
    : [lines[at], ...bodyOf(lines, at + 1, Infinity, undefined)];
  const make = (rows: string[]): Grid => {
    const heads = byCount ? [] : headsBetweenGutters(rows);
    return heads.length > 0 ? new Grid(heads, rows, 'gutters') : new Grid(headsByCount(rows), rows, 'count');
  };
  return {
    ...(byCount ? { grid: make(body), rows: body } : learn(body, make)),
    rowsAt: at,
    hasUnderline: false,
    isUnderlined: false,
  };
}
