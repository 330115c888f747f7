import { StringDecoder } from 'node:string_decoder';
import { ALT, CTRL, CUT_OFF, type Press, readSequence, SEQUENCE_NAMES, SHIFT, UNDECIDED } from './key-sequences.js';

export interface Key {
  /** With its modifiers: `a`, `enter`, `ctrl-a`, `alt-left`, `shift-tab`, `f1`, `wheel-up`. */
  name: string;
  /** What it types, if anything. */
  text: string;
  ctrl: boolean;
  alt: boolean;
  shift: boolean;
}

/** `at` is where the mouse is. Some terminals send Backspace as Ctrl-H, so that is Backspace, with an `alias`. */
export type Input = { type: 'key'; key: Key; at?: Press['at']; alias?: string } | { type: 'paste'; text: string };

const ESC = '\x1b';
const PASTE_START = '\x1b[200~';
const PASTE_END = '\x1b[201~';
const CTRL_H = 8;
const INTERRUPT = '\x03';
/** How long the rest of a sequence is waited for: where what has come may be a key by itself, and where it cannot. */
const UNDECIDED_MS = 25;
const CUT_OFF_MS = 500;

const BY_CODE: Readonly<Record<number, string>> = {
  8: 'backspace',
  9: 'tab',
  13: 'enter',
  27: 'esc',
  32: 'space',
  127: 'backspace',
};
export const KEY_NAMES = new Set([...Object.values(BY_CODE), ...SEQUENCE_NAMES]);

function keyOf(base: string | undefined, modifiers = 0, text = ''): Input | undefined {
  const [shift, alt, ctrl] = [SHIFT, ALT, CTRL].map((bit) => (modifiers & bit) !== 0);
  const name = `${ctrl ? 'ctrl-' : ''}${alt ? 'alt-' : ''}${shift ? 'shift-' : ''}${base}`;
  return base === undefined
    ? undefined
    : { type: 'key', key: { name, text: ctrl || alt ? '' : text, ctrl, alt, shift } };
}

/** The key that has this name, if any has. */
export function keyNamed(name: string): Input | undefined {
  const [, ctrl, alt, shift, base] = /^(ctrl-)?(alt-)?(shift-)?(.+)$/s.exec(name) ?? [];
  const isCharacter = base !== undefined && [...base].length === 1;
  if (!isCharacter && !KEY_NAMES.has(base)) return undefined;
  return keyOf(
    base,
    (ctrl ? CTRL : 0) | (alt ? ALT : 0) | (shift ? SHIFT : 0),
    isCharacter ? base : base === 'space' ? ' ' : '',
  );
}

function fromCode(code: number, modifiers: number): Input | undefined {
  if (code in BY_CODE) return keyOf(BY_CODE[code], modifiers, code === 32 ? ' ' : '');
  if (code < 32) return keyOf(code === 0 ? 'space' : String.fromCharCode(code + 64).toLowerCase(), modifiers | CTRL);
  const character = String.fromCodePoint(code);
  const typed = modifiers & SHIFT ? character.toUpperCase() : character;
  return keyOf(typed, modifiers & ~SHIFT, typed);
}

function fromPress({ key, modifiers, at }: Press, extra: number): Input | undefined {
  const input = typeof key === 'number' ? fromCode(key, modifiers | extra) : keyOf(key, modifiers | extra);
  return input?.type === 'key' && at ? { ...input, at } : input;
}

/** Bytes to keys and pastes. It has no timer: while `waiting`, its owner calls `flush` if nothing comes for `waitMs`. */
export class KeyDecoder {
  private readonly utf8 = new StringDecoder('utf8');
  private pending = '';

  /** `onOther` is told of each sequence that is no key, such as the answer to a question. */
  constructor(
    private readonly takesClicks = false,
    private readonly onOther?: (sequence: string) => void,
  ) {}

  get waiting(): boolean {
    return this.pending !== '' && !this.pending.startsWith(PASTE_START);
  }

  get waitMs(): number {
    return CUT_OFF.test(this.pending) ? CUT_OFF_MS : UNDECIDED_MS;
  }

  push(chunk: Buffer | string): Input[] {
    const text = typeof chunk === 'string' ? chunk : this.utf8.write(chunk);
    // A paste whose end was lost must not swallow Ctrl-C.
    this.pending = text === INTERRUPT && !UNDECIDED.test(this.pending) ? text : this.pending + text;
    return this.decode(false);
  }

  flush(): Input[] {
    return this.decode(true);
  }

  private decode(flushing: boolean): Input[] {
    const inputs: Input[] = [];
    while (this.pending !== '') {
      const [input, length] = this.next(flushing);
      if (length === 0) break;
      if (!input) this.onOther?.(this.pending.slice(0, length));
      else if (this.takesClicks || input.type !== 'key' || input.key.name !== 'click') inputs.push(input);
      this.pending = this.pending.slice(length);
    }
    return inputs;
  }

  /** A length of 0: it is too soon to say. */
  private next(flushing: boolean): [input: Input | undefined, length: number] {
    const { pending } = this;
    if (pending[0] !== ESC) return this.plainKey(0);
    if (pending.startsWith(PASTE_START)) {
      const end = pending.indexOf(PASTE_END);
      return end < 0
        ? [undefined, 0]
        : [{ type: 'paste', text: pending.slice(PASTE_START.length, end) }, end + PASTE_END.length];
    }
    if (pending.startsWith(PASTE_START, 1)) return this.plainKey(0);
    // Some terminals send Alt with an arrow as Esc and then the arrow.
    for (const skipped of [0, 1]) {
      const sequence = readSequence(pending.slice(skipped));
      if (sequence) return [sequence.press && fromPress(sequence.press, skipped * ALT), skipped + sequence.length];
    }
    if (CUT_OFF.test(pending)) return [undefined, flushing ? pending.length : 0];
    if (UNDECIDED.test(pending) && !flushing) return [undefined, 0];
    return this.plainKey(pending.length > 1 && pending[1] !== ESC ? 1 : 0);
  }

  private plainKey(escapes: 0 | 1): [input: Input | undefined, length: number] {
    const code = this.pending.codePointAt(escapes) as number;
    const input = fromCode(code, escapes * ALT);
    const alias = code === CTRL_H && { alias: escapes ? 'ctrl-alt-h' : 'ctrl-h' };
    return [input && { ...input, ...alias }, escapes + (code > 0xffff ? 2 : 1)];
  }
}
