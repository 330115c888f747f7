// A text field of one or more lines. The editing commands are in edit.ts.
import { aString } from '../base/checks.js';
import { cursorNode, linesNode, sizedNode, type UiNode } from '../layout/nodes.js';
import type { Key } from '../screen/keys.js';
import { cut, sliceCells } from '../text/cut.js';
import { makeSafe } from '../text/safe.js';
import { styled } from '../text/style.js';
import { displayWidth, graphemes } from '../text/width.js';
import { MUTED, recordMeasurements, type ViewOptions, withMeasurements } from './common.js';
import { asOneLine, type EditedLine, editLine, insertText, showLine, textOf } from './edit.js';
import { topToReveal } from './scroll.js';

export interface InputOptions {
  value?: string;
  placeholder?: string;
  /** Text to show in place of each character, as for a password. `true` shows a dot. */
  mask?: string | boolean;
  /** True if Enter starts a new line. */
  multiline?: boolean;
}

export interface InputState extends InputOptions {
  readonly kind: 'input';
  readonly value: string;
  /** The cursor's offset into `value`, in UTF-16 code units. */
  readonly cursor: number;
  /** The first line in view, from 0. */
  readonly top: number;
  /** The most recently killed text, which Ctrl-Y inserts again. Never stored for a masked field. */
  readonly killed?: string;
}

/** The keys that can move or delete across a line break. Other editing keys act only on the cursor's line. */
const LINE_CROSSING_KEYS = ['left', 'right', 'ctrl-b', 'ctrl-f', 'backspace', 'delete', 'ctrl-d', 'alt-b', 'alt-f'];

/** Returns the string offset in `line` of the character at display column `column`. */
function offsetAt(line: string, column: number): number {
  let [offset, cells] = [0, 0];
  for (const [grapheme, width] of graphemes(line)) {
    cells += width;
    if (cells > column) break;
    offset += grapheme.length;
  }
  return offset;
}

/**
 * Returns the offset of the cursor's column in the line above (-1) or below (1), or undefined if there is no such line.
 */
function offsetInAdjacentLine({ before, after }: EditedLine, direction: 1 | -1): number | undefined {
  const lines = (before + after).split('\n');
  const row = before.split('\n').length - 1 + direction;
  if (lines[row] === undefined) return undefined;
  const column = displayWidth(before.slice(before.lastIndexOf('\n') + 1));
  return lines.slice(0, row).reduce((offset, line) => offset + line.length + 1, offsetAt(lines[row], column));
}

/** Returns the text after applying a key, or `whole` itself if the key is not an editing key. */
function applyKey(whole: EditedLine, key: Key, multiline = false): EditedLine {
  const typed = multiline && key.name === 'enter' ? '\n' : key.text;
  if (typed) {
    const lines = multiline ? typed.split(/\r\n?|\n/) : [typed];
    return insertText(whole, lines.map(asOneLine).join('\n'), Infinity);
  }
  if (LINE_CROSSING_KEYS.includes(key.name)) return editLine(whole, { type: 'key', key });
  const { before, after } = whole;
  const above = before.slice(0, before.lastIndexOf('\n') + 1);
  const below = /\n.*|$/s.exec(after)?.[0] ?? '';
  const line = { ...whole, before: before.slice(above.length), after: after.slice(0, after.length - below.length) };
  const next = editLine(line, { type: 'key', key });
  return next === line ? whole : { ...next, before: above + next.before, after: next.after + below };
}

function masked(text: string, mask: InputOptions['mask']): string {
  if (!mask) return text;
  return text.replace(/[^\n]+/g, (line) => (mask === true ? '•' : mask).repeat([...graphemes(line)].length));
}

export const input = {
  create(options: InputOptions = {}): InputState {
    const { value = '' } = options;
    aString(value, 'value');
    return { ...options, kind: 'input', value, cursor: value.length, top: 0 };
  },

  update(state: InputState, key: Key): InputState {
    const { value, cursor, killed, multiline } = state;
    const whole = { before: value.slice(0, cursor), after: value.slice(cursor), killed };
    if (key.name === 'up' || key.name === 'down') {
      const offset = offsetInAdjacentLine(whole, key.name === 'up' ? -1 : 1);
      return offset === undefined ? state : { ...withMeasurements(state), cursor: offset };
    }
    const next = applyKey(whole, key, multiline);
    if (next === whole) return state;
    const edited = { value: textOf(next), cursor: next.before.length, killed: state.mask ? undefined : next.killed };
    return { ...withMeasurements(state), ...edited };
  },

  view(state: InputState, { focused = true }: ViewOptions = {}): UiNode {
    const { value, cursor, mask, placeholder = '', multiline } = state;
    const [before, after] = [value.slice(0, cursor), value.slice(cursor)].map((side) => masked(side, mask).split('\n'));
    const [row, count] = [before.length - 1, before.length + after.length - 1];
    const topIn = (height: number): number => topToReveal(state.top, row, Math.max(1, height), count);
    return sizedNode(
      ({ width, height }, { depth }) => {
        const { text, column } = showLine({ before: before[row], after: after[0] }, Math.max(1, width));
        const hint = value === '' ? styled(sliceCells(makeSafe(placeholder), 0, width), MUTED, depth) : '';
        const others = (lines: string[]): string[] => lines.map((line) => cut(makeSafe(line), width));
        // At the end of the text, add a space so that the cursor has a cell to sit on.
        const cursorLine = text + hint + (displayWidth(text + hint) <= column ? ' ' : '');
        const top = topIn(height);
        const lines = [...others(before.slice(0, row)), cursorLine, ...others(after.slice(1))];
        const shown = linesNode(lines.slice(top, top + Math.max(1, height)));
        return focused ? [shown, cursorNode({ position: 'absolute', left: column, top: row - top })] : [shown];
      },
      { flexGrow: 0, flexBasis: undefined, 'aria-role': 'textbox', 'aria-state': { multiline } },
      ({ height }) => recordMeasurements(state, { top: topIn(height) }),
    );
  },
};
