// Finds where each table in aligned text starts and ends, and learns its grid.

import { areOrdinals } from '../detect/header.js';
import { isBlankLine, ROW_COUNT } from '../detect/sample.js';
import { isRule } from '../text/rules.js';
import { Grid } from './grid.js';
import {
  type Heading,
  headingsFromGutters,
  headingsFromHeader,
  headingsFromUnderline,
  isUnderline,
} from './headings.js';
import { countNumbers, hasWideGap, startsLikeNumber, wordsOf } from './words.js';

/** How many lines are used to learn the columns of a table that starts partway through the input. */
export const GRID_SAMPLE_LINES = 100;
/** A longer line is never a header. */
const MAX_HEADER_CHARS = 2000;

/** One table of aligned text. */
export interface Table {
  grid: Grid;
  header?: string;
  /** The line index of the first row. */
  rowsAt: number;
  /** The rows from which the grid was learnt. */
  rows: string[];
  /** True if a line of dashes follows the header. */
  hasUnderline: boolean;
  /**
   * True if those dashes prove the header to be one: they mark out its columns, or it has wide gaps between its words.
   */
  isProvenByUnderline: boolean;
}

function namesInRow(line: string): string[] {
  return line.length > MAX_HEADER_CHARS ? [] : line.trim().split(/\s+/);
}

export function isCapitals(line: string): boolean {
  return !/\p{Ll}/u.test(line) && /\p{Lu}{2}/u.test(line);
}

/**
 * True if a line could be a header: two or more short words, not a sentence, and no bare numbers other than years or 1,
 * 2, 3.
 */
export function couldBeHeader(line: string): boolean {
  const words = namesInRow(line);
  const numbers = words.filter((word) => /^[-+\d.:/]+$/.test(word) && word !== '/');
  const areNames =
    words.length > 1 && words.every((word) => word.length <= 30) && (numbers.length === 0 || areOrdinals(numbers));
  const isSentence = words.length > 5 && /\p{Ll}{3}\.$/u.test(line);
  return areNames && !isSentence && /^(?:#\s+|\W)?[\p{L}\d]/u.test(line.trim());
}

/**
 * True if a line looks like a header even without its rows: its names are padded with spaces, or are all in capitals.
 */
export function looksLikeHeader(line: string): boolean {
  return (
    couldBeHeader(line) && (/ {2}/.test(line.trimEnd()) || (namesInRow(line).length > 2 && !/\p{Ll}|\./u.test(line)))
  );
}

/** True if every run of single-spaced words in `line` has a word that starts or ends where a header word does. */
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
  return header !== undefined && namesInRow(line).join(' ') === namesInRow(header).join(' ');
}

/**
 * True if `lines[at]` is the header of a new table, or repeats `header`, the header of the current one.
 * `followsBreak` is true if a blank line or a caption comes before it, in which case less evidence is needed.
 */
export function opensTable(
  lines: readonly string[],
  at: number,
  header: string | undefined,
  followsBreak: boolean,
): boolean {
  const line = lines[at];
  if (isSameHeader(line, header)) return true;
  const numbers = countNumbers(line);
  if (numbers > 1 || !couldBeHeader(line)) return false;
  if (
    isUnderline(lines[at + 1]) &&
    (followsBreak || !isRule(lines[at + 1])) &&
    headingsFromUnderline(line, lines[at + 1])
  )
    return true;
  const isAboveNumbers = numbers === 0 && countNumbers(lines[at + 1]) > 0;
  if (!looksLikeHeader(line) && !(followsBreak && isAboveNumbers && hasWideGap(lines[at + 1]))) return false;
  if (header === undefined) return followsBreak && isAboveNumbers;
  const isAlike = isCapitals(header) && isCapitals(line) && numbers === 0;
  if (isAlike && namesInRow(line)[0] === namesInRow(header)[0]) return true;
  if (linesUp(line, header)) return followsBreak && isAlike && !isCapitals(lines[at + 1] ?? '');
  if (followsBreak)
    return (
      isAlike ||
      isAboveNumbers ||
      (!isCapitals(header) && hasWideGap(lines[at + 1] ?? '') && linesUp(lines[at + 1], line))
    );
  return (
    isAboveNumbers && countNumbers(lines[at - 1]) > 1 && countNumbers(lines[at + 1]) > 1 && linesUp(lines[at + 1], line)
  );
}

/** True if `line` looks like another row of the same table as `row`. */
function isSimilarRow(line: string, row: string, header: string | undefined): boolean {
  const lacksNumbers = countNumbers(row) > 0 && countNumbers(line) === 0;
  return header !== undefined && hasWideGap(line) && linesUp(line, header) && !lacksNumbers;
}

/**
 * Returns the likely rows from line `from` up to line `to` or the next table, without blanks, underlines or row counts.
 */
function bodyOf(lines: readonly string[], from: number, to: number, header: string | undefined): string[] {
  const body: string[] = [];
  for (let at = from; at < Math.min(to, lines.length); at++) {
    if (isBlankLine(lines[at]) || isUnderline(lines[at]) || ROW_COUNT.test(lines[at])) continue;
    const followsBlank = at > from && isBlankLine(lines[at - 1]);
    const followsTitle = at > from && !followsBlank && !hasWideGap(lines[at - 1]) && countNumbers(lines[at - 1]) === 0;
    if (opensTable(lines, at, header, followsBlank || followsTitle)) return followsTitle ? body.slice(0, -1) : body;
    // Text after a blank line may be a legend, and the rows before it are enough to learn from.
    if (followsBlank && body.length > 0 && !isSimilarRow(lines[at], body[body.length - 1], header)) break;
    body.push(lines[at]);
  }
  return body;
}

/** Learns a grid from `body`, drops the lines that do not fit it, and learns again from the remaining rows. */
function learn(body: string[], make: (rows: string[]) => Grid): Pick<Table, 'grid' | 'rows'> {
  const spaced = body.filter(hasWideGap);
  const first = make(spaced.length > 0 && 2 * spaced.length >= body.length ? spaced : body);
  const rows = body.filter((line) => first.read(line).fit !== 'alien');
  return rows.length === spaced.length && rows.length === body.length
    ? { grid: first, rows }
    : { grid: rows.length > 0 ? make(rows) : first, rows };
}

/** Returns the table whose header is `lines[at]`. Its grid is learnt from the lines before index `to`. */
export function tableUnder(lines: readonly string[], at: number, to: number): Table {
  const header = lines[at];
  const underline = isUnderline(lines[at + 1]) ? lines[at + 1] : undefined;
  const rowsAt = at + (underline ? 2 : 1);
  const marked = underline && headingsFromUnderline(header, underline);
  // A header may be written as a comment, as in `# Name  Size`. Move its first name left, over the `#`.
  const names =
    /^#\s+\p{Lu}/u.test(header) && /^\S/.test(lines[rowsAt] ?? '') && !startsLikeNumber(lines[rowsAt])
      ? header.replace(/^(#\s+)(\S+)/, (_, mark, name) => name + ' '.repeat(mark.length))
      : header;
  const learnt = learn(
    bodyOf(lines, rowsAt, to, header),
    (rows) => new Grid(marked || headingsFromHeader(names, rows), rows),
  );
  return {
    ...learnt,
    header,
    rowsAt,
    hasUnderline: !!underline,
    isProvenByUnderline: !!marked || (!!underline && hasWideGap(header)),
  };
}

/**
 * Returns one numbered heading per word of the row with the fewest words. In other rows, the last column takes the
 * extra words.
 */
function headingsByCount(rows: readonly string[]): Heading[] {
  const shortest = rows.map((line) => wordsOf(line)).reduce((a, b) => (b.length < a.length ? b : a));
  return shortest.map(({ left, right }, at) => ({ left, right, name: `${at + 1}` }));
}

/**
 * Returns the headerless table whose rows start at `lines[at]`. With `byCount`, for rows that do not line up, words go
 * to columns by their order.
 */
export function tableFrom(lines: readonly string[], at: number, byCount = false): Table {
  const body = byCount
    ? lines.filter((line) => !isBlankLine(line))
    : [lines[at], ...bodyOf(lines, at + 1, Infinity, undefined)];
  const make = (rows: string[]): Grid => {
    const headings = byCount ? [] : headingsFromGutters(rows);
    return headings.length > 0 ? new Grid(headings, rows, 'gutters') : new Grid(headingsByCount(rows), rows, 'count');
  };
  return {
    ...(byCount ? { grid: make(body), rows: body } : learn(body, make)),
    rowsAt: at,
    hasUnderline: false,
    isProvenByUnderline: false,
  };
}
