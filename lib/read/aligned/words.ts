// Splits a line into words with their screen positions, and tests words and lines for signs of a table.
import { SPACE, TAB } from '../../base/ascii.js';
import { TAB_STOP } from '../../text/tabs.js';
import { displayWidth } from '../../text/width.js';

/** A range of screen columns. `right` is exclusive. */
export interface Span {
  left: number;
  right: number;
}

/** A run of non-blank text. `left` and `right` are screen columns; `start` and `end` are indexes into its line. */
export interface Word extends Span {
  start: number;
  end: number;
}

/**
 * Returns the words of a line. It stops early after a word that starts at or past screen column `until`, provided that
 * it has `atLeast` words by then.
 */
export function wordsOf(line: string, until = Infinity, atLeast = 0): Word[] {
  const words: Word[] = [];
  for (let at = 0, cell = 0; at < line.length; ) {
    let code = line.charCodeAt(at);
    if (code === SPACE || code === TAB) {
      cell += code === TAB ? TAB_STOP - (cell % TAB_STOP) : 1;
      at++;
      continue;
    }
    const start = at;
    const left = cell;
    let isPlain = true;
    for (; at < line.length && code !== SPACE && code !== TAB; code = line.charCodeAt(++at))
      isPlain &&= code > SPACE && code < 0x7f;
    cell += isPlain ? at - start : displayWidth(line.slice(start, at));
    if (words.push({ left, right: cell, start, end: at }) >= atLeast && left >= until) break;
  }
  return words;
}

/** Returns how many screen columns two spans share. A negative result is the size of the gap between them. */
export function overlap(a: Span, b: Span): number {
  return Math.min(a.right, b.right) - Math.max(a.left, b.left);
}

/**
 * True if two words are separated by a tab or by two or more spaces, which is usual in a table but not in a sentence.
 */
export function hasWideGap(line: string): boolean {
  return /\S(?: {2}|\t)/.test(line.trimEnd());
}

/** True if a value starts like a number: `12`, `-3.5`, `4.0K`, `0:01`, `$5`. */
export function startsLikeNumber(text: string | undefined = ''): boolean {
  return /^[-+$(]?\.?\d/.test(text);
}

/** Counts the words in a line that start like a number. */
export function countNumbers(line: string | undefined = ''): number {
  return line.match(/(?:^|\s)[-+$]?\.?\d/g)?.length ?? 0;
}

/** True if a line has exactly `count` words, and at least 60% of them start like a number. */
export function isRowOfNumbers(line: string, count: number): boolean {
  return wordsOf(line, 0, count + 1).length === count && countNumbers(line) >= 0.6 * count;
}
