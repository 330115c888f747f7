// Which line of a text is the header of its first table, if any is.

import { isHeader, kindsOfColumns, standsOut } from '../detect/header.js';
import { isBlankLine, shareOf } from '../detect/sample.js';
import type { DetectContext } from '../format.js';
import { isUnderline } from './heads.js';
import type { Table } from './tables.js';
import { couldBeHeader, isCapitals, LINES_LEARNT_FROM, looksLikeHeader, tableFrom, tableUnder } from './tables.js';
import { countFigures, isSpaced, wordsOf } from './words.js';

/** The share of rows that must sit under a header on the first line; and of those under any other, neatly. */
const LEAST_FIT = 0.6;
const LONGEST_TITLE = 12;
/** In words. */
const LONGEST_NAME = 4;
/** A date or a time at the start of a line, as in a log. */
const TIMESTAMP = /^\W?(?:\d{4}[-/]\d\d[-/]\d\d|\d\d:\d\d:\d\d|\p{L}{3} [ \d]\d \d\d:|[IWEF]\d{4} )/u;

function hasNames({ grid, rows, header = '' }: Table): boolean {
  const areLabels = rows.length > 1 && [header, ...rows].every((line) => /^\s*\p{L}[^:]*: /u.test(line));
  const unnamed = Number(grid.names[0] === '1');
  const body = rows.map((line) => grid.cells(line).slice(unnamed));
  return !areLabels && isHeader(grid.names.slice(unnamed), body);
}

/** Whether a line could as well be a sentence, and what follows it is a table that its words do not fit. */
function isTitle({ grid, rows, header = '', rowsAt }: Table, lines: readonly string[]): boolean {
  if (isSpaced(header)) return false;
  const [next, afterNext] = lines.slice(rowsAt, rowsAt + 2);
  if (looksLikeHeader(next) && countFigures(next) === 0 && countFigures(afterNext) > 0) return true;
  const cells = rows.map((line) => Array.from(grid.cells(line), (cell) => cell ?? ''));
  const startsWithRow = rows[0] === lines[rowsAt] || isBlankLine(lines[rowsAt]);
  return !startsWithRow || standsOut(cells[0], cells.slice(1)) || shareOf(cells, (row) => row.some(isSpaced)) >= 0.5;
}

/** Whether the first line of a text is plainly a header. */
export function isPlain(table: Table): boolean {
  const { header = '' } = table;
  return (
    looksLikeHeader(header) && !header.includes(' | ') && table.grid.names.length > 1 && table.grid.fit >= LEAST_FIT
  );
}

/** Whether rows prove a line to be their header, wherever it stands and however it is spaced. */
function isProven(table: Table, lines: readonly string[]): boolean {
  const { grid, rows, header = '', isUnderlined } = table;
  const { tracks } = grid;
  if (tracks.length < 2 || /[,;](?: |$)|[|\t]/.test(header.replace(/^\S+/, ''))) return false;
  if (isUnderlined) return true;
  if (rows.length === 0) return isCapitals(header) && tracks.length > 3 && isSpaced(header);
  const isWordy = grid.names.some((name) => name.split(' ').length > LONGEST_NAME || /[{}=]$/.test(name));
  if (isWordy || isTitle(table, lines) || (!isSpaced(header) && countFigures(header) > 0)) return false;
  if (shareOf(rows, (line) => line.includes('\t')) > 0.5) return false;
  const numeric = tracks.filter(({ isNumeric }) => isNumeric).length;
  const flush = shareOf(tracks, (track) => track.startsFlush || track.endsFlush);
  const isFigures = (numeric >= 4 && numeric >= 0.8 * tracks.length) || (grid.isOfFigures && isSpaced(header));
  const isAligned = flush >= 0.5 && shareOf(rows, (line) => grid.read(line).fit === 'neat') >= LEAST_FIT;
  const isPadded = isSpaced(header) || rows.some((line) => isSpaced(line) || line[0] === ' ');
  const isMarked = isCapitals(header) || (numeric > 0 && (isSpaced(header) || rows.length + numeric > 2));
  return isFigures || (isAligned && isPadded && isMarked);
}

function findHeaded(lines: readonly string[], starts: readonly number[], trustsHeader: boolean): Table | undefined {
  const at = (start: number, to: number): Table | undefined => {
    const isNamesLike = couldBeHeader(lines[start]) || (isUnderline(lines[start + 1]) && !isUnderline(lines[start]));
    const table = isNamesLike ? tableUnder(lines, start, to) : undefined;
    return table && (trustsHeader || table.isUnderlined || hasNames(table)) ? table : undefined;
  };
  const first = at(starts[0], Infinity);
  if (first && isProven(first, lines) && first.rows.length > 0) return first;
  const plain = first && isPlain(first) ? first : undefined;
  for (const start of starts.slice(1)) {
    const isItsRow = plain?.rows.includes(lines[start]) && plain.grid.read(lines[start]).fit === 'neat';
    if (isItsRow) break;
    const table = at(start, start + LINES_LEARNT_FROM);
    const above = lines[start - 1];
    const isAmongRows =
      table &&
      !table.isUnderlined &&
      countFigures(lines[start]) > 0 &&
      countFigures(above) > 0 &&
      table.grid.read(above).fit === 'neat';
    if (table && !isAmongRows && isProven(table, lines)) return table;
  }
  return plain;
}

/** Whether rows are columns on their own showing. A log has gutters too, and is wanted as lines. */
function areColumns({ grid, rows }: Table): boolean {
  const { tracks } = grid;
  if (rows.length < 2 || tracks.length < 2 || shareOf(rows, (line) => grid.read(line).fit === 'neat') < 0.8)
    return false;
  const cells = rows.map((line) => grid.cells(line));
  const numbers = kindsOfColumns(cells, tracks.length).filter((kind) => kind === 'number').length;
  const isWordy = shareOf(cells, (row) => /\S \S/.test(row[tracks.length - 1] ?? '')) >= 0.5;
  const wide = tracks.filter((track, at) => at > 0 && track.left - tracks[at - 1].right > 1).length;
  const isPadded = rows.some((line) => isSpaced(line) || line[0] === ' ');
  if (shareOf(rows, (line) => TIMESTAMP.test(line)) > 0.5 && (isWordy || wide < 2)) return false;
  if (rows.some((line) => line.includes('\t')) || shareOf(rows, (line) => /\p{Ll}[.!?,]$/u.test(line)) > 0.3)
    return false;
  if (rows.every((line) => line[0] === '#')) return false;
  if (isPadded && numbers > 0) return true;
  const isFlush = tracks.every(({ startsFlush }) => startsFlush);
  return (
    (numbers >= 3 && tracks.length >= 4) ||
    (isFlush && wide > 0 && wide === tracks.length - 1 && rows.length + wide > 3 && !/^\s*-/.test(rows[0]))
  );
}

/** Lines such as `total 8` have far fewer words than the rows under them. */
function findHeadless(
  lines: readonly string[],
  starts: readonly number[],
  accept: (table: Table) => boolean,
): Table | undefined {
  const counts = starts.map((start) => wordsOf(lines[start], 0, 20).length);
  const usual = counts.toSorted((a, b) => a - b)[counts.length >> 1];
  const skipped = counts.findIndex((count, at) => 2 * count > usual || at === 3 || isSpaced(lines[starts[at]]));
  const table = tableFrom(lines, starts[skipped]);
  return accept(table) ? table : undefined;
}

/** The first table. A named format always has one. */
export function firstTable(
  lines: readonly string[],
  { options: { inputHeader, skip }, isNamed }: DetectContext,
): Table | undefined {
  const all = [...lines.keys()].filter((at) => !isBlankLine(lines[at]) && !isUnderline(lines[at]));
  const starts = all.slice(0, skip === undefined ? LONGEST_TITLE + 1 : 1);
  if (starts.length === 0)
    return isNamed
      ? tableUnder(
          lines,
          lines.findIndex((line) => !isBlankLine(line)),
          Infinity,
        )
      : undefined;
  if (inputHeader === false)
    return findHeadless(lines, starts, areColumns) ?? (isNamed ? tableFrom(lines, starts[0], true) : undefined);
  const headed = findHeaded(lines, starts, inputHeader === true);
  const headless = headed || inputHeader ? undefined : findHeadless(lines, starts, areColumns);
  return headed ?? headless ?? (isNamed ? tableUnder(lines, starts[0], Infinity) : undefined);
}
