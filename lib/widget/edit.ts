// Readline-style editing of one line of text.
import type { Input } from '../screen/keys.js';
import { sliceCells } from '../text/cut.js';
import { makeSafe } from '../text/safe.js';
import { displayWidth, graphemes } from '../text/width.js';

/** A line being edited, split at the cursor. */
export interface EditedLine {
  before: string;
  after: string;
  /** The most recently killed text (deleted by word or by line), which `yank` inserts again. */
  killed?: string;
}

const MAX_LINE_LENGTH = 1000;

/** Returns a line that holds `text`, with the cursor at the end. */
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

type Edit = (line: EditedLine) => EditedLine;
/** Given the text on one side of the cursor, returns the part that an edit acts on, such as the last word. */
type Extent = (text: string) => string;

const all: Extent = (text) => text;
// The patterns are inside the functions to keep start-up fast: Unicode property classes take a millisecond to set up.
const lastWord: Extent = (text) => /[\p{L}\p{M}\p{N}]*[^\p{L}\p{M}\p{N}]*$/u.exec(text)?.[0] ?? '';
const firstWord: Extent = (text) => /^[^\p{L}\p{M}\p{N}]*[\p{L}\p{M}\p{N}]*/u.exec(text)?.[0] ?? '';

function backward(extent: Extent, action: 'move' | 'delete' | 'kill'): Edit {
  return (line) => {
    const text = extent(line.before);
    return {
      before: line.before.slice(0, line.before.length - text.length),
      after: action === 'move' ? text + line.after : line.after,
      killed: (action === 'kill' && text) || line.killed,
    };
  };
}

function forward(extent: Extent, action: 'move' | 'delete' | 'kill'): Edit {
  return (line) => {
    const text = extent(line.after);
    return {
      before: action === 'move' ? line.before + text : line.before,
      after: line.after.slice(text.length),
      killed: (action === 'kill' && text) || line.killed,
    };
  };
}

/** The editing commands by their Readline names, each with its default keys, separated by spaces. */
export const EDITS: Readonly<Record<string, readonly [keys: string, edit: Edit]>> = {
  'backward-char': ['left ctrl-b', backward(lastGrapheme, 'move')],
  'forward-char': ['right ctrl-f', forward(firstGrapheme, 'move')],
  'backward-word': ['alt-b shift-left', backward(lastWord, 'move')],
  'forward-word': ['alt-f shift-right', forward(firstWord, 'move')],
  'beginning-of-line': ['ctrl-a home', backward(all, 'move')],
  'end-of-line': ['ctrl-e end', forward(all, 'move')],
  'backward-delete-char': ['backspace', backward(lastGrapheme, 'delete')],
  'delete-char': ['delete ctrl-d', forward(firstGrapheme, 'delete')],
  'backward-kill-word': ['alt-backspace', backward(lastWord, 'kill')],
  'kill-word': ['alt-d', forward(firstWord, 'kill')],
  'unix-word-rubout': ['ctrl-w', backward((text) => /\S*\s*$/.exec(text)?.[0] ?? '', 'kill')],
  'unix-line-discard': ['ctrl-u', backward(all, 'kill')],
  'kill-line': ['', forward(all, 'kill')],
  yank: ['ctrl-y', (line) => insertText(line, line.killed ?? '')],
};

/** Drops trailing line breaks, and replaces other line breaks and control characters with spaces. */
export function asOneLine(text: string): string {
  return text.replace(/[\r\n]+$/, '').replace(/\r\n|\p{Cc}/gu, ' ');
}

/** Inserts `text` at the cursor, truncating it so that the line does not exceed `maxLength` UTF-16 code units. */
export function insertText(line: EditedLine, text: string, maxLength = MAX_LINE_LENGTH): EditedLine {
  return { ...line, before: line.before + text.slice(0, Math.max(0, maxLength - textOf(line).length)) };
}

/** Returns the line after a key or a paste, or the same object if the key is not an editing key. */
export function editLine(line: EditedLine, input: Input): EditedLine {
  if (input.type === 'paste') return insertText(line, asOneLine(input.text));
  const { name, text } = input.key;
  if (text) return insertText(line, text);
  return Object.values(EDITS).find(([keys]) => keys.split(' ').includes(name))?.[1](line) ?? line;
}

/**
 * Returns the part of the line that fits in `width` cells with the cursor in view, and the cursor's column within that
 * part.
 */
export function showLine(line: EditedLine, width: number): { text: string; column: number } {
  const before = makeSafe(line.before);
  const cursor = displayWidth(before);
  const visible = sliceCells(before, Math.max(0, cursor - width + 1), cursor);
  const column = displayWidth(visible);
  return { text: visible + sliceCells(makeSafe(line.after), 0, width - column), column };
}
