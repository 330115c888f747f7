import { SPACE, TAB } from '../../base/ascii.js';
import { TAB_STOP } from '../../text/tabs.js';
import { displayWidth } from '../../text/width.js';

/** A stretch of the screen, in cells. */
export interface Span {
  left: number;
  right: number;
}

/** A run of text between blanks: where it stands on screen, and in its line (`start`, `end`). */
export interface Word extends Span {
  start: number;
  end: number;
}

/** The words of a line, up to the first that starts at or past cell `until` once there are `atLeast` of them. */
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

/** How many cells two spans share; or, below zero, how far apart they are. */
export function overlap(a: Span, b: Span): number {
  return Math.min(a.right, b.right) - Math.max(a.left, b.left);
}

/** Whether a line has room between its words anywhere, as a sentence does not. */
export function isSpaced(line: string): boolean {
  return /\S(?: {2}|\t)/.test(line.trimEnd());
}

/** A value that starts as a number does: `12`, `-3.5`, `4.0K`, `0:01`, `$5`. */
export function isFigure(text: string | undefined = ''): boolean {
  return /^[-+$(]?\.?\d/.test(text);
}

export function countFigures(line: string | undefined = ''): number {
  return line.match(/(?:^|\s)[-+$]?\.?\d/g)?.length ?? 0;
}

/** Whether a line is just so many words, most of them figures. */
export function isRowOfFigures(line: string, count: number): boolean {
  return wordsOf(line, 0, count + 1).length === count && countFigures(line) >= 0.6 * count;
}
