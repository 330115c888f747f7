import { StringDecoder } from 'node:string_decoder';

export interface Key {
  /** With its modifiers: `a`, `enter`, `ctrl-a`, `alt-left`, `shift-tab`, `f1`, `wheel-up`. */
  name: string;
  /** What it types, if anything. */
  text: string;
  ctrl: boolean;
  alt: boolean;
  shift: boolean;
}

export type Input = { type: 'key'; key: Key } | { type: 'paste'; text: string };

const ESC = '\x1b';
const PASTE_START = '\x1b[200~';
const PASTE_END = '\x1b[201~';
export const SHIFT = 1;
const ALT = 2;
export const CTRL = 4;
const KITTY_RELEASE = '3';
const KITTY_FUNCTION_KEYS = 57344;

const BY_CODE: Readonly<Record<number, string>> = {
  8: 'backspace',
  9: 'tab',
  13: 'enter',
  27: 'esc',
  32: 'space',
  127: 'backspace',
  57414: 'enter',
};
const BY_LETTER: Readonly<Record<string, string>> = {
  A: 'up',
  B: 'down',
  C: 'right',
  D: 'left',
  H: 'home',
  F: 'end',
  M: 'enter',
  P: 'f1',
  Q: 'f2',
  R: 'f3',
  S: 'f4',
};
// biome-ignore format: a table
const BY_NUMBER: Readonly<Record<string, string>> = {
  1: 'home', 2: 'insert', 3: 'delete', 4: 'end', 5: 'page-up', 6: 'page-down', 7: 'home', 8: 'end', 11: 'f1', 12: 'f2',
  13: 'f3', 14: 'f4', 15: 'f5', 17: 'f6', 18: 'f7', 19: 'f8', 20: 'f9', 21: 'f10', 23: 'f11', 24: 'f12',
};
const WHEEL: Readonly<Record<number, string>> = { 64: 'wheel-up', 65: 'wheel-down' };
export const KEY_NAMES = new Set([...Object.values(BY_CODE), ...Object.values(BY_LETTER), ...Object.values(BY_NUMBER)]);

/** An old-style mouse report, a control sequence, or an application-mode key. */
const SEQUENCE = /^\x1b(?:\[M([\s\S])[\s\S]{2}|\[(?!M)([0-?]*)[ -/]*([@-~])|O([@-~]))/;
const UNFINISHED = /^\x1b(?:\x1b?(?:\[[0-?]*[ -/]*|O)?|\[M[\s\S]{0,2})$/;

export function keyOf(base: string | undefined, modifiers = 0, text = ''): Input | undefined {
  const [shift, alt, ctrl] = [SHIFT, ALT, CTRL].map((bit) => (modifiers & bit) !== 0);
  const name = `${ctrl ? 'ctrl-' : ''}${alt ? 'alt-' : ''}${shift ? 'shift-' : ''}${base}`;
  return base === undefined
    ? undefined
    : { type: 'key', key: { name, text: ctrl || alt ? '' : text, ctrl, alt, shift } };
}

function fromCode(code: number, modifiers: number): Input | undefined {
  if (code in BY_CODE) return keyOf(BY_CODE[code], modifiers, code === 32 ? ' ' : '');
  if (code < 32) return keyOf(code === 0 ? 'space' : String.fromCharCode(code + 64).toLowerCase(), modifiers | CTRL);
  const character = String.fromCodePoint(code);
  const typed = modifiers & SHIFT ? character.toUpperCase() : character;
  return keyOf(typed, modifiers & ~SHIFT, typed);
}

function fromSequence(
  [, oldButton, parameters = '', final, application]: RegExpExecArray,
  extra: number,
): Input | undefined {
  if (oldButton !== undefined) return keyOf(WHEEL[oldButton.charCodeAt(0) - 32]);
  if (parameters.startsWith('<')) return keyOf(WHEEL[Number.parseInt(parameters.slice(1), 10) & ~0b11100]);
  const [[first], [state = '1', event] = [], [third] = []] = parameters
    .split(';')
    .map((parameter) => parameter.split(':'));
  const modifiers = ((Number(state || 1) - 1) & (SHIFT | ALT | CTRL)) | extra;
  const code = Number(final === 'u' ? first : first === '27' && final === '~' ? third : Number.NaN);
  if (event === KITTY_RELEASE) return undefined;
  if (code <= 0x10ffff)
    return code >= KITTY_FUNCTION_KEYS && code < 0xf900 && !(code in BY_CODE) ? undefined : fromCode(code, modifiers);
  if (final === 'Z') return keyOf('tab', modifiers | SHIFT);
  return keyOf(final === '~' ? BY_NUMBER[first] : BY_LETTER[final ?? application], modifiers);
}

/** Bytes to keys and pastes. It has no timer: while `waiting`, its owner calls `flush` if nothing more comes soon. */
export class KeyDecoder {
  private readonly utf8 = new StringDecoder('utf8');
  private pending = '';

  /** What has come could be Esc, or the start of a longer sequence. */
  get waiting(): boolean {
    return this.pending !== '' && !this.pending.startsWith(PASTE_START);
  }

  push(chunk: Buffer | string): Input[] {
    this.pending += typeof chunk === 'string' ? chunk : this.utf8.write(chunk);
    return this.decode(false);
  }

  flush(): Input[] {
    return this.decode(true);
  }

  private decode(flushing: boolean): Input[] {
    const inputs: Input[] = [];
    while (this.pending !== '' && (flushing || !UNFINISHED.test(this.pending))) {
      const [input, length] = this.next();
      if (length === 0) break;
      if (input) inputs.push(input);
      this.pending = this.pending.slice(length);
    }
    return inputs;
  }

  private next(): [input: Input | undefined, length: number] {
    const { pending } = this;
    if (pending.startsWith(PASTE_START)) {
      const end = pending.indexOf(PASTE_END);
      return end < 0
        ? [undefined, 0]
        : [{ type: 'paste', text: pending.slice(PASTE_START.length, end) }, end + PASTE_END.length];
    }
    // Some terminals send Alt with an arrow as Esc and then the arrow.
    for (const skipped of [0, 1]) {
      const sequence = pending[0] === ESC && SEQUENCE.exec(pending.slice(skipped));
      if (sequence) return [fromSequence(sequence, skipped * ALT), skipped + sequence[0].length];
    }
    const withAlt = pending[0] === ESC && pending.length > 1 && pending[1] !== ESC ? 1 : 0;
    const code = pending.codePointAt(withAlt) as number;
    return [fromCode(code, withAlt * ALT), withAlt + (code > 0xffff ? 2 : 1)];
  }
}
