// Finds the first table in a sample of space-aligned text: its header line if it has one, or else its first row.

import { lazy } from '../../base/lazy.js';
import { hasTextOverTypedColumn, isHeader, isLogLevel, kindsOfColumns, mayBeData } from '../detect/header.js';
import { isBlankLine, shareOf } from '../detect/sample.js';
import type { DetectContext } from '../format.js';
import { isUnderline } from './headings.js';
import {
  couldBeHeader,
  GRID_SAMPLE_LINES,
  isCapitals,
  looksLikeHeader,
  type Table,
  tableFrom,
  tableUnder,
} from './tables.js';
import { countNumbers, hasWideGap, wordsOf } from './words.js';

/**
 * The minimum share of rows that must fit a header. A header on the first line is tested by `Grid.fit`; otherwise the
 * test is stricter, and counts only the rows that are `neat`.
 */
const MIN_FIT_SHARE = 0.6;
/** The most non-blank lines that may come before the first table's header. */
const MAX_TITLE_LINES = 12;
/** The most words in a column name. A line with a longer "name" is probably a sentence. */
const MAX_NAME_WORDS = 4;
/** Matches a date or a time at the start of a log line: `2024-01-31`, `12:00:00`, `Jan 31 12:` or `I0131 `. */
const timestampPattern = lazy(
  () => /^\W?(?:\d{4}[-/]\d\d[-/]\d\d|\d\d:\d\d:\d\d|\p{L}{3} [ \d]\d \d\d:|[IWEF]\d{4} )/u,
);

/** True if `line` starts with a log level such as `INFO`, and most of the lines after it do too. */
function startsLog(line: string, rest: readonly string[]): boolean {
  const hasLevel = (text: string): boolean => isLogLevel(text.trimStart().split(/\s/, 1)[0]);
  return hasLevel(line) && 2 * rest.filter(hasLevel).length >= rest.length;
}

/** True if nothing but its position marks the header out from the rows, so that it could be one of them. */
export function hasDoubtfulHeader({ grid, rows, header = '', hasUnderline }: Table): boolean {
  if (hasUnderline || isCapitals(header)) return false;
  const body = rows.map((line) => grid.cells(line));
  if (body.length === 0 || mayBeData(grid.names, body)) return true;
  return /\S \p{Ll}{2}/u.test(header) && !/\s\p{Lu}/u.test(header) && !hasTextOverTypedColumn(grid.names, body);
}

/** True if the header holds column names rather than data. A list of `label: value` lines has no header. */
function hasNames({ grid, rows, header = '' }: Table): boolean {
  const areLabels = rows.length > 1 && [header, ...rows].every((line) => /^\s*\p{L}[^:]*: /u.test(line));
  const unnamed = Number(grid.names[0] === '1');
  const body = rows.map((line) => grid.cells(line).slice(unnamed));
  return !areLabels && !startsLog(header, rows) && isHeader(grid.names.slice(unnamed), body);
}

/**
 * True if the supposed header is really a title: it is single-spaced like a sentence, and the lines under it have a
 * header of their own or do not fit its words.
 */
function isTitle({ grid, rows, header = '', rowsAt }: Table, lines: readonly string[]): boolean {
  if (hasWideGap(header)) return false;
  const [next, afterNext] = lines.slice(rowsAt, rowsAt + 2);
  if (looksLikeHeader(next) && countNumbers(next) === 0 && countNumbers(afterNext) > 0) return true;
  const cells = rows.map((line) => Array.from(grid.cells(line), (cell) => cell ?? ''));
  const startsWithRow = rows[0] === lines[rowsAt] || isBlankLine(lines[rowsAt]);
  return (
    !startsWithRow ||
    hasTextOverTypedColumn(cells[0], cells.slice(1)) ||
    shareOf(cells, (row) => row.some(hasWideGap)) >= 0.5
  );
}

/** True if the header looks like one on its own, and enough rows fit it. Used only for the first line of a text. */
export function hasObviousHeader(table: Table): boolean {
  const { header = '' } = table;
  return (
    looksLikeHeader(header) && !header.includes(' | ') && table.grid.names.length > 1 && table.grid.fit >= MIN_FIT_SHARE
  );
}

/** True if the rows or an underline prove the header to be one. This test is for any line, even a single-spaced one. */
function hasProvenHeader(table: Table, lines: readonly string[]): boolean {
  const { grid, rows, header = '', isProvenByUnderline } = table;
  const { columns } = grid;
  if (columns.length < 2 || /[,;](?: |$)|[|\t]/.test(header.replace(/^\S+/, ''))) return false;
  if (isProvenByUnderline) return true;
  if (rows.length === 0) return isCapitals(header) && columns.length > 3 && hasWideGap(header);
  const isWordy = grid.names.some((name) => name.split(' ').length > MAX_NAME_WORDS || /[{}=]$/.test(name));
  if (isWordy || isTitle(table, lines) || (!hasWideGap(header) && countNumbers(header) > 0)) return false;
  if (shareOf(rows, (line) => line.includes('\t')) > 0.5) return false;
  const numeric = columns.filter(({ isNumeric }) => isNumeric).length;
  const flush = shareOf(columns, (track) => track.startsFlush || track.endsFlush);
  const isMostlyNumbers =
    (numeric >= 4 && numeric >= 0.8 * columns.length) || (grid.isMostlyNumeric && hasWideGap(header));
  const isAligned = flush >= 0.5 && shareOf(rows, (line) => grid.read(line).fit === 'neat') >= MIN_FIT_SHARE;
  const isPadded = hasWideGap(header) || rows.some((line) => hasWideGap(line) || line[0] === ' ');
  const isMarked = isCapitals(header) || (numeric > 0 && (hasWideGap(header) || rows.length + numeric > 2));
  return isMostlyNumbers || (isAligned && isPadded && isMarked);
}

/**
 * Returns the table under the best header among the line indexes `starts`, or undefined if none is a header.
 * `trustsHeader` is set by `--input-header`, and skips the check that the names do not look like data.
 */
function findWithHeader(lines: readonly string[], starts: readonly number[], trustsHeader: boolean): Table | undefined {
  const at = (start: number, to: number): Table | undefined => {
    const isNamesLike = couldBeHeader(lines[start]) || (isUnderline(lines[start + 1]) && !isUnderline(lines[start]));
    const table = isNamesLike ? tableUnder(lines, start, to) : undefined;
    return table && (trustsHeader || table.isProvenByUnderline || hasNames(table)) ? table : undefined;
  };
  const first = at(starts[0], Infinity);
  if (first && hasProvenHeader(first, lines) && first.rows.length > 0) return first;
  const plain = first && hasObviousHeader(first) ? first : undefined;
  for (const start of starts.slice(1)) {
    const isRowOfFirst = plain?.rows.includes(lines[start]) && plain.grid.read(lines[start]).fit === 'neat';
    if (isRowOfFirst) break;
    const table = at(start, start + GRID_SAMPLE_LINES);
    const above = lines[start - 1];
    const isAmongRows =
      table &&
      !table.isProvenByUnderline &&
      countNumbers(lines[start]) > 0 &&
      countNumbers(above) > 0 &&
      table.grid.read(above).fit === 'neat';
    if (table && !isAmongRows && hasProvenHeader(table, lines)) return table;
  }
  return plain;
}

/** True if rows without a header clearly form columns. Logs have gutters too, but are better shown as plain lines. */
function areColumns({ grid, rows }: Table): boolean {
  const { columns } = grid;
  if (rows.length < 2 || columns.length < 2 || shareOf(rows, (line) => grid.read(line).fit === 'neat') < 0.8)
    return false;
  const cells = rows.map((line) => grid.cells(line));
  const numbers = kindsOfColumns(cells, columns.length).filter((kind) => kind === 'number').length;
  const isWordy = shareOf(cells, (row) => /\S \S/.test(row[columns.length - 1] ?? '')) >= 0.5;
  const wide = columns.filter((track, at) => at > 0 && track.left - columns[at - 1].right > 1).length;
  const isPadded = rows.some((line) => hasWideGap(line) || line[0] === ' ');
  if (shareOf(rows, (line) => timestampPattern().test(line)) > 0.5 && (isWordy || wide < 2)) return false;
  if (rows.some((line) => line.includes('\t')) || shareOf(rows, (line) => /\p{Ll}[.!?,]$/u.test(line)) > 0.3)
    return false;
  if (rows.every((line) => line[0] === '#')) return false;
  if (isPadded && numbers > 0) return true;
  const isFlush = columns.every(({ startsFlush }) => startsFlush);
  return (
    (numbers >= 3 && columns.length >= 4) ||
    (isFlush && wide > 0 && wide === columns.length - 1 && rows.length + wide > 3 && !/^\s*-/.test(rows[0]))
  );
}

/**
 * Returns the headerless table at the start of the text, if `accept` approves it. Up to three leading lines are skipped
 * if they have at most half the median number of words, such as the `total 8` of `ls -l`.
 */
function findWithoutHeader(
  lines: readonly string[],
  starts: readonly number[],
  accept: (table: Table) => boolean,
): Table | undefined {
  const counts = starts.map((start) => wordsOf(lines[start], 0, 20).length);
  const median = counts.toSorted((a, b) => a - b)[counts.length >> 1];
  const skipped = counts.findIndex((count, at) => 2 * count > median || at === 3 || hasWideGap(lines[starts[at]]));
  const table = tableFrom(lines, starts[skipped]);
  return accept(table) ? table : undefined;
}

/** True for a log whose lines start with their levels, and for a single line whose words are not written as names. */
function isLogOrLoneLine([first, ...rest]: readonly string[], hasUnderline: boolean): boolean {
  if (hasUnderline) return false;
  if (startsLog(first, rest)) return countNumbers(first) === 0;
  return (
    rest.length === 0 &&
    first
      .trim()
      .split(/\s{2,}/)
      .some((name) => /^\p{Ll}.* |[.!:]$/u.test(name))
  );
}

/** Returns the first table in `lines`, or undefined if there is none. If the format is named, there is always one. */
export function firstTable(
  lines: readonly string[],
  { options: { inputHeader, skip }, isNamed }: DetectContext,
): Table | undefined {
  const all = [...lines.keys()].filter((at) => !isBlankLine(lines[at]) && !isUnderline(lines[at]));
  const starts = all.slice(0, skip === undefined ? MAX_TITLE_LINES + 1 : 1);
  if (starts.length === 0)
    return isNamed
      ? tableUnder(
          lines,
          lines.findIndex((line) => !isBlankLine(line)),
          Infinity,
        )
      : undefined;
  if (inputHeader === false)
    return findWithoutHeader(lines, starts, areColumns) ?? (isNamed ? tableFrom(lines, starts[0], true) : undefined);
  if (
    !isNamed &&
    !inputHeader &&
    isLogOrLoneLine(
      all.map((at) => lines[at]),
      lines.some(isUnderline),
    )
  )
    return undefined;
  const headed = findWithHeader(lines, starts, inputHeader === true);
  const headless = headed || inputHeader ? undefined : findWithoutHeader(lines, starts, areColumns);
  return headed ?? headless ?? (isNamed ? tableUnder(lines, starts[0], Infinity) : undefined);
}
