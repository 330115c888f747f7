// Finds the column positions of aligned text: from the names in a header, from the dashes that underline it, or from
// the gutters (blank vertical strips) between the values.

import { isRule } from '../text/rules.js';
import { isRowOfNumbers, overlap, type Span, type Word, wordsOf } from './words.js';

/** A column's name, and the screen columns that mark its position. */
export interface Heading extends Span {
  name: string;
}

/** Counts of how the words in the rows lie under one word of the header. */
interface Evidence {
  /** Words that are under this header word and no other. */
  own: number;
  /** Words that start or end exactly where this header word does, and do not overlap the previous header word. */
  liningUp: number;
  /** Words that start exactly where this header word does. */
  starting: number;
  /** Words that overlap both the previous header word and this one. */
  spanning: number;
}

function evidenceFor(names: readonly Word[], rows: readonly Word[][]): Evidence[] {
  const all = names.map(() => ({ own: 0, liningUp: 0, starting: 0, spanning: 0 }));
  for (const words of rows) {
    let first = 0;
    for (const word of words) {
      while (first < names.length && names[first].right <= word.left) first++;
      let last = first;
      while (last < names.length && names[last].left < word.right) last++;
      if (last === first) continue;
      for (let at = first + 1; at < last; at++) all[at].spanning++;
      if (last === first + 1) all[first].own++;
      if (word.left === names[first].left) all[first].starting++;
      if (word.left === names[first].left || word.right === names[first].right) all[first].liningUp++;
    }
  }
  return all;
}

/**
 * Returns the words of a header, splitting names that have run together, such as `Address:PortProcess` from `ss`. The
 * split is made at the capital letter, and only if no value crosses that position.
 */
function splitJoinedNames(header: string, rows: readonly Word[][]): Word[] {
  return wordsOf(header).flatMap((word) => {
    const splitAt = /(?<=:[A-Z][a-z]+)[A-Z]/.exec(header.slice(word.start, word.end))?.index ?? 0;
    const [cell, index] = [word.left + splitAt, word.start + splitAt];
    if (splitAt === 0 || rows.some((words) => words.some(({ left, right }) => left < cell && right > cell + 1)))
      return word;
    return [
      { ...word, right: cell, end: index },
      { ...word, left: cell, start: index },
    ];
  });
}

/**
 * For each word of a header, returns true if it starts a column name, or false if it continues one, as in `Mounted on`.
 */
function startsOfNames(
  header: string,
  words: readonly Word[],
  lines: readonly string[],
  rows: readonly Word[][],
): boolean[] {
  if (rows.length === 0 || lines.every((line) => isRowOfNumbers(line, words.length))) return words.map(() => true);
  const evidence = evidenceFor(words, rows);
  const text = (at: number): string => header.slice(words[at].start, words[at].end);
  const isClose = (at: number): boolean => words[at].left - words[at - 1].right === 1;
  const isBare = (at: number): boolean =>
    evidence[at].own + evidence[at].spanning + (evidence[at + 1]?.spanning ?? 0) === 0;
  const proven = words.map((_, at) => {
    if (at === 0 || !isClose(at)) return true;
    const { own, liningUp, spanning } = evidence[at];
    if (liningUp > 0 && 4 * liningUp >= spanning)
      return !(/^\p{Ll}+$/u.test(text(at)) && /^\p{Lu}\p{Ll}/u.test(text(at - 1)) && isBare(at - 1));
    return (
      spanning === 0 && own === rows.length && evidence[at - 1].own === rows.length && !/^\p{Ll}{1,2}$/u.test(text(at))
    );
  });
  const isTight = proven.filter((isStart, at) => at > 0 && isStart && isClose(at)).length >= 2;
  const starts = proven.map(
    (isStart, at) => isStart || (isTight && evidence[at].spanning === 0 && !/\p{Ll}/u.test(text(at - 1) + text(at))),
  );
  for (let at = 1; at < words.length; at++) {
    // A symbol, as in `USED / LIMIT` or `CPU %`, is part of a longer name.
    if (isClose(at) && (/^[/%&]$/.test(text(at)) || /^[/&]$/.test(text(at - 1)))) starts[at] = false;
    // In a name such as `Local Address:Port`, the values line up with the colon rather than with the words.
    if (!/^\p{Lu}\p{Ll}+:\p{Lu}/u.test(text(at))) continue;
    if (isClose(at) && evidence[at - 1].own === 0) [starts[at - 1], starts[at]] = [true, false];
    if (at + 1 < words.length) starts[at + 1] = true;
  }
  return starts;
}

/** Returns the headings in a header line. The rows in `lines` decide which neighbouring words form one name. */
export function headingsFromHeader(header: string, lines: readonly string[]): Heading[] {
  const all = wordsOf(header);
  // Treat a pair such as `3MB / 8GB` as one word.
  const rows = lines.map((line) =>
    wordsOf(line.replace(/(?<=\S) \/ (?=\S)/g, '_/_'), all[all.length - 1].right + 1, all.length),
  );
  const words = splitJoinedNames(header, rows);
  const spans: Word[] = [];
  // The first column may have values but no name, as in the output of `free`.
  const hasUnnamedFirst =
    rows.length > 0 && rows.every(([first]) => first.left === 0 && first.right + 1 < words[0].left);
  if (hasUnnamedFirst) spans.push({ left: 0, right: 1, start: 0, end: 0 });
  for (const [at, isStart] of startsOfNames(header, words, lines, rows).entries()) {
    if (isStart) spans.push({ ...words[at] });
    else Object.assign(spans[spans.length - 1], { right: words[at].right, end: words[at].end });
  }
  return spans.map(({ left, right, start, end }, at) => ({
    left,
    right,
    name: header.slice(start, end) || `${at + 1}`,
  }));
}

/** True if a line could underline a header: one run of dashes or the like, or one run per column. */
export function isUnderline(line: string | undefined): boolean {
  return (
    line !== undefined &&
    /^[-=─━═+~\s]+$/.test(line) &&
    /[-=─━═]{2}/.test(line) &&
    (isRule(line) || !/(?:^|\s)-\s+-(?:\s|$)/.test(line))
  );
}

/**
 * Returns one heading per run of dashes in an underline. Returns undefined unless there are at least two runs and each
 * header word lies over exactly one.
 */
export function headingsFromUnderline(header: string, underline: string): Heading[] | undefined {
  const pieces = wordsOf(underline.includes('=') ? underline.replaceAll('-', ' ') : underline);
  const spans = pieces.map((piece) => ({ ...piece, start: Infinity, end: 0 }));
  let at = 0;
  for (const word of wordsOf(header)) {
    while (at + 1 < spans.length && spans[at].right <= word.left) at++;
    if (overlap(word, spans[at]) <= 0 || (spans[at + 1] && overlap(word, spans[at + 1]) > 0)) return undefined;
    Object.assign(spans[at], { start: Math.min(spans[at].start, word.start), end: word.end });
  }
  const headings = spans.map(({ left, right, start, end }, place) => ({
    left,
    right,
    name: header.slice(start, end) || `${place + 1}`,
  }));
  return headings.length > 1 ? headings : undefined;
}

/** Gutters are looked for only in this many screen columns. */
const MAX_GUTTER_SEARCH_WIDTH = 400;

/**
 * Returns numbered headings for rows without a header. The columns lie between gutters that are blank in nearly every
 * row.
 */
export function headingsFromGutters(lines: readonly string[]): Heading[] {
  const rows = lines.map((line) => wordsOf(line, MAX_GUTTER_SEARCH_WIDTH));
  const covered = new Int32Array(MAX_GUTTER_SEARCH_WIDTH);
  const reached = new Int32Array(MAX_GUTTER_SEARCH_WIDTH);
  for (const words of rows) {
    for (const { left, right } of words)
      for (let cell = left; cell < Math.min(right, MAX_GUTTER_SEARCH_WIDTH); cell++) covered[cell]++;
    for (let cell = 0; cell < Math.min(words[words.length - 1].right, MAX_GUTTER_SEARCH_WIDTH); cell++) reached[cell]++;
  }
  const spans: Span[] = [];
  for (let cell = 0; cell < MAX_GUTTER_SEARCH_WIDTH; cell++) {
    const last = spans.at(-1);
    if (covered[cell] <= Math.floor(reached[cell] / 20)) continue;
    if (last?.right === cell) last.right++;
    else spans.push({ left: cell, right: cell + 1 });
  }
  const filled = spans.map(({ left, right }) => Math.max(...covered.subarray(left, right)) / rows.length);
  const headings: Heading[] = [];
  for (const [at, span] of spans.entries()) {
    // A one-space gutter separates columns only if nearly every row has text on both sides, and a wider one only if
    // half the rows reach past it. Any other gutter is a coincidence.
    const isNarrow = at > 0 && span.left - spans[at - 1].right === 1;
    const isCoincidence =
      at > 0 && (isNarrow ? Math.min(filled[at - 1], filled[at]) < 0.9 : 2 * reached[span.left] < rows.length);
    if (isCoincidence) headings[headings.length - 1].right = span.right;
    else headings.push({ ...span, name: `${headings.length + 1}` });
  }
  // The last column may be free text, in which a few rows can all have a space at one position. Merge such false
  // columns.
  const isWords = (span: Span): boolean => lines.every((line) => /^\D/.test(line.slice(span.left, span.right).trim()));
  while (headings.length > 4) {
    const [before, last] = headings.slice(-2);
    if (last.left - before.right > 1 || !isWords(before) || !isWords(last)) break;
    before.right = (headings.pop() as Heading).right;
  }
  return headings;
}
