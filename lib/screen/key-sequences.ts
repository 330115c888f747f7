// Parses the escape sequences that terminals send for keys and the mouse. Covers xterm and its keypad, rxvt, the Linux
// console, and kitty's keyboard protocol.

export const SHIFT = 1;
export const ALT = 2;
export const CTRL = 4;
/**
 * The bits for Super, Hyper and Meta. A key with any of them is ignored. The higher bits are Caps Lock and Num Lock.
 */
const OTHER_MODIFIERS = 8 | 16 | 32;

/**
 * A decoded key press. `key` is a name such as `up`, a code point, or undefined for an unknown key. For a mouse event,
 * `at` is the cell under the pointer, counted from 0.
 */
export interface KeyPress {
  key: string | number | undefined;
  modifiers: number;
  at?: { row: number; column: number };
}

// biome-ignore format: a table
const KEY_BY_LETTER: Readonly<Record<string, string>> = {
  A: 'up', B: 'down', C: 'right', D: 'left', H: 'home', F: 'end', M: 'enter', P: 'f1', Q: 'f2', R: 'f3', S: 'f4',
};
// biome-ignore format: a table
const KEY_BY_NUMBER: Readonly<Record<string, string>> = {
  1: 'home', 2: 'insert', 3: 'delete', 4: 'end', 5: 'page-up', 6: 'page-down', 7: 'home', 8: 'end', 11: 'f1', 12: 'f2',
  13: 'f3', 14: 'f4', 15: 'f5', 17: 'f6', 18: 'f7', 19: 'f8', 20: 'f9', 21: 'f10', 23: 'f11', 24: 'f12',
};
/** The Linux console sends `ESC [ [` and a letter for the first five function keys. */
const LINUX_KEY_BY_LETTER: Readonly<Record<string, string>> = { A: 'f1', B: 'f2', C: 'f3', D: 'f4', E: 'f5' };
export const SEQUENCE_NAMES = [...Object.values(KEY_BY_LETTER), ...Object.values(KEY_BY_NUMBER)];

/**
 * In application mode, a keypad key sends the letter whose code is this much above its own character: `p` (0x70) for
 * `0` (0x30).
 */
const KEYPAD_OFFSET = 0x40;
const RXVT_ENDINGS: Readonly<Record<string, number>> = { '~': 0, $: SHIFT, '^': CTRL, '@': CTRL | SHIFT };
const BUTTONS: Readonly<Record<number, string>> = { 0: 'click', 2: 'right-click', 64: 'wheel-up', 65: 'wheel-down' };
const BUTTON_MODIFIERS = 0b11100;

const KITTY_RELEASE = '3';
/** Kitty gives non-printing keys code points in Unicode's Private Use Area. */
const [FIRST_PRIVATE, LAST_PRIVATE] = [0xe000, 0xf8ff];
const KITTY_FIRST_KEYPAD = 57399;
const KITTY_KEYPAD = [
  ...[...'0123456789./*-+\r=,'].map((character) => character.charCodeAt(0)),
  ...'left right up down page-up page-down home end insert delete'.split(' '),
];

function mousePress(button: number, column: number, row: number): KeyPress {
  return { key: BUTTONS[button & ~BUTTON_MODIFIERS], modifiers: 0, at: { row: row - 1, column: column - 1 } };
}

/** The X10 mouse protocol sends each number as one character, whose code is 32 higher. */
const x10Number = (character: string): number => character.charCodeAt(0) - 32;

function keyOfCode(code: number): KeyPress['key'] {
  if (code >= FIRST_PRIVATE && code <= LAST_PRIVATE) return KITTY_KEYPAD[code - KITTY_FIRST_KEYPAD];
  return code <= 0x10ffff ? code : undefined;
}

/**
 * Decodes a CSI sequence (`ESC [`, parameters, a final character). Returns undefined if the sequence is to be ignored.
 */
function decodeCsi(parameters: string, final: string): KeyPress | undefined {
  const [[first, shifted], [state, event] = [], [third] = []] = parameters
    .split(';')
    .map((parameter) => parameter.split(':'));
  const modifiers = Number(state || 1) - 1;
  if (event === KITTY_RELEASE || modifiers & OTHER_MODIFIERS || /^[<=>?]/.test(parameters)) return undefined;
  if (final === 'u')
    return { key: keyOfCode(Number((modifiers & SHIFT && shifted) || first || Number.NaN)), modifiers };
  if (final === '~' && first === '27') return { key: keyOfCode(Number(third)), modifiers };
  if (final in RXVT_ENDINGS) return { key: KEY_BY_NUMBER[first], modifiers: modifiers | RXVT_ENDINGS[final] };
  if (final === 'Z') return { key: 'tab', modifiers: modifiers | SHIFT };
  if (/[a-d]/.test(final) && !parameters) return { key: KEY_BY_LETTER[final.toUpperCase()], modifiers: SHIFT };
  // A key has 1 or nothing as its first parameter. Any other number marks a report, such as the cursor's position.
  return Number(first || 1) === 1 ? { key: KEY_BY_LETTER[final], modifiers } : undefined;
}

/** Decodes an SS3 sequence (`ESC O`), which cursor keys and the keypad send in application mode. */
function decodeSs3(parameters: string, final: string): KeyPress {
  const modifiers = Number(parameters.split(';').at(-1) || 1) - 1;
  if (/[a-d]/.test(final)) return { key: KEY_BY_LETTER[final.toUpperCase()], modifiers: CTRL };
  if (/[j-y]/.test(final)) return { key: final.charCodeAt(0) - KEYPAD_OFFSET, modifiers };
  return { key: final === 'X' ? '='.charCodeAt(0) : KEY_BY_LETTER[final], modifiers };
}

/** The pattern of each type of sequence, with a function that decodes its capture groups. The first match wins. */
const SEQUENCE_PATTERNS: [pattern: RegExp, read: (...groups: string[]) => KeyPress | undefined][] = [
  [/^\x1b\[M(.)(.)(.)/s, (button, column, row) => mousePress(x10Number(button), x10Number(column), x10Number(row))],
  [/^\x1b\[<(\d+);(\d+);(\d+)M/, (button, column, row) => mousePress(Number(button), Number(column), Number(row))],
  [/^\x1b\[\[([A-Z])/, (letter) => ({ key: LINUX_KEY_BY_LETTER[letter], modifiers: 0 })],
  [/^\x1b\[(\d+)(\$)/, decodeCsi],
  [/^\x1b\[(?![M[])([0-?]*)[ -/]*([@-~])/, decodeCsi],
  [/^\x1bO([\d;]*)([@-~])/, decodeSs3],
  // An OSC, DCS or APC string is the terminal's reply to another program's query, and is ignored.
  [/^\x1b(?:\]\d|P[\d>!]|_G)[^\x03\x07\x1b]*(?:\x07|\x1b\\)/, () => undefined],
];

/** Matches an incomplete sequence that is already too long to be Alt plus a key, such as `ESC [ 1 ;`. */
export const INCOMPLETE_SEQUENCE =
  /^\x1b\x1b?(?:\[[0-?]+[ -/]*|\[\[|\[M.{0,2}|O[\d;]+|(?:\]\d|P[\d>!]|_G)[^\x03\x07\x1b]*\x1b?)$/s;
/** Matches input that could be either a whole key (Esc, or Alt plus a key such as `[`) or the start of a sequence. */
export const AMBIGUOUS_PREFIX = /^\x1b\x1b?[[\]OP_]?$/;

/**
 * Parses the escape sequence at the start of `text`. Returns its length and its key press, if it stands for one.
 * Returns undefined if `text` does not start with a complete sequence.
 */
export function readSequence(text: string): { length: number; press: KeyPress | undefined } | undefined {
  for (const [pattern, read] of SEQUENCE_PATTERNS) {
    const [sequence, ...groups] = pattern.exec(text) ?? [];
    if (sequence) return { length: sequence.length, press: read(...groups) };
  }
  return undefined;
}
