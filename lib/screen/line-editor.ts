import { sliceCells } from '../text/cut.js';
import { makeSafe } from '../text/safe.js';
import { displayWidth, graphemes } from '../text/width.js';
import type { Input } from './keys.js';

/** A line being typed, on either side of its cursor. */
export interface EditedLine {
  before: string;
  after: string;
}

const LONGEST_LINE = 1000;

export function lineOf(text: string): EditedLine {
  return { before: text, after: '' };
}

export function textOf({ before, after }: EditedLine): string {
  return before + after;
}

function lastGrapheme(text: string): string {
  return [...graphemes(text)].at(-1)?.[0] ?? '';
}

function firstGrapheme(text: string): string {
  return graphemes(text).next().value?.[0] ?? '';
}

function moveBack({ before, after }: EditedLine, text: string): EditedLine {
  return { before: before.slice(0, before.length - text.length), after: text + after };
}

function moveOn({ before, after }: EditedLine, text: string): EditedLine {
  return { before: before + text, after: after.slice(text.length) };
}

const toStart = (line: EditedLine): EditedLine => moveBack(line, line.before);
const toEnd = (line: EditedLine): EditedLine => moveOn(line, line.after);
const left = (line: EditedLine): EditedLine => moveBack(line, lastGrapheme(line.before));
const right = (line: EditedLine): EditedLine => moveOn(line, firstGrapheme(line.after));

const EDITS = new Map<string, (line: EditedLine) => EditedLine>([
  ['left', left],
  ['ctrl-b', left],
  ['right', right],
  ['ctrl-f', right],
  ['home', toStart],
  ['ctrl-a', toStart],
  ['end', toEnd],
  ['ctrl-e', toEnd],
  ['backspace', (line) => ({ ...line, before: left(line).before })],
  ['delete', (line) => ({ ...line, after: right(line).after })],
  ['ctrl-u', (line) => ({ ...line, before: '' })],
  ['ctrl-w', (line) => ({ ...line, before: line.before.replace(/\S*\s*$/, '') })],
]);

/** The line after a key or a paste; the same object if that does not edit it. A pasted line end is only a space. */
export function editLine(line: EditedLine, input: Input): EditedLine {
  const typed =
    input.type === 'paste' ? input.text.replace(/[\r\n]+$/, '').replace(/\r\n|\p{Cc}/gu, ' ') : input.key.text;
  if (typed) return { ...line, before: line.before + typed.slice(0, Math.max(0, LONGEST_LINE - textOf(line).length)) };
  return (input.type === 'key' && EDITS.get(input.key.name)?.(line)) || line;
}

/** The part of the line that fits in `width` cells with the cursor in view, and the cursor's cell within it. */
export function showLine(line: EditedLine, width: number): { text: string; column: number } {
  const before = makeSafe(line.before);
  const cursor = displayWidth(before);
  const visible = sliceCells(before, Math.max(0, cursor - width + 1), cursor);
  const column = displayWidth(visible);
  return { text: visible + sliceCells(makeSafe(line.after), 0, width - column), column };
}
