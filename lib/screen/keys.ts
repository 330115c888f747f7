import { StringDecoder } from 'node:string_decoder';
import {
  ALT,
  AMBIGUOUS_PREFIX,
  CTRL,
  INCOMPLETE_SEQUENCE,
  type KeyPress,
  readSequence,
  SEQUENCE_NAMES,
  SHIFT,
} from './key-sequences.js';

export interface Key {
  /** The key's name, including modifiers: `a`, `enter`, `ctrl-a`, `alt-left`, `shift-tab`, `f1`, `wheel-up`. */
  name: string;
  /** The text that the key types. Empty for a key that types nothing. */
  text: string;
  ctrl: boolean;
  alt: boolean;
  shift: boolean;
}

/**
 * A key or a paste. For a mouse event, `at` is the cell under the pointer. `alias` is a second name for the key: some
 * terminals send Ctrl-H for Backspace, so Ctrl-H is reported as `backspace` with the alias `ctrl-h`.
 */
export type Input = { type: 'key'; key: Key; at?: KeyPress['at']; alias?: string } | { type: 'paste'; text: string };

const ESC = '\x1b';
const PASTE_START = '\x1b[200~';
const PASTE_END = '\x1b[201~';
const CTRL_H = 8;
const INTERRUPT = '\x03';
/** How long to wait for more input when the pending bytes could be a whole key, such as Esc. */
const AMBIGUOUS_WAIT_MS = 25;
/** How long to wait for more input when the pending bytes can only be the start of a sequence. */
const INCOMPLETE_WAIT_MS = 500;

const KEY_BY_CODE: Readonly<Record<number, string>> = {
  8: 'backspace',
  9: 'tab',
  13: 'enter',
  27: 'esc',
  32: 'space',
  127: 'backspace',
};
export const KEY_NAMES = new Set([...Object.values(KEY_BY_CODE), ...SEQUENCE_NAMES]);

function keyOf(base: string | undefined, modifiers = 0, text = ''): Input | undefined {
  if (base === undefined) return undefined;
  const [shift, alt, ctrl] = [SHIFT, ALT, CTRL].map((bit) => (modifiers & bit) !== 0);
  const name = `${ctrl ? 'ctrl-' : ''}${alt ? 'alt-' : ''}${shift ? 'shift-' : ''}${base}`;
  return { type: 'key', key: { name, text: ctrl || alt ? '' : text, ctrl, alt, shift } };
}

/** Returns the key event for a name such as `ctrl-a`, or undefined if no key has that name. */
export function keyNamed(name: string): Input | undefined {
  const [, ctrl, alt, shift, base] = /^(ctrl-)?(alt-)?(shift-)?(.+)$/s.exec(name) ?? [];
  const isCharacter = base !== undefined && [...base].length === 1;
  if (!isCharacter && !KEY_NAMES.has(base)) return undefined;
  const modifiers = (ctrl ? CTRL : 0) | (alt ? ALT : 0) | (shift ? SHIFT : 0);
  return keyOf(base, modifiers, isCharacter ? base : base === 'space' ? ' ' : '');
}

function fromCode(code: number, modifiers: number): Input | undefined {
  if (code in KEY_BY_CODE) return keyOf(KEY_BY_CODE[code], modifiers, code === 32 ? ' ' : '');
  if (code < 32) return keyOf(code === 0 ? 'space' : String.fromCharCode(code + 64).toLowerCase(), modifiers | CTRL);
  const character = String.fromCodePoint(code);
  const typed = modifiers & SHIFT ? character.toUpperCase() : character;
  return keyOf(typed, modifiers & ~SHIFT, typed);
}

function fromPress({ key, modifiers, at }: KeyPress, extraModifiers: number): Input | undefined {
  const input =
    typeof key === 'number' ? fromCode(key, modifiers | extraModifiers) : keyOf(key, modifiers | extraModifiers);
  return input?.type === 'key' && at ? { ...input, at } : input;
}

/**
 * Decodes terminal input into keys and pastes. The decoder has no timer of its own: while `waiting` is true, the caller
 * must call `flush` if no input arrives for `waitMs`.
 */
export class KeyDecoder {
  private readonly utf8 = new StringDecoder('utf8');
  private pending = '';

  /**
   * Clicks are dropped unless `reportsClicks` is true. `onOther` receives each sequence that is not a key, such as the
   * reply to a query.
   */
  constructor(
    private readonly reportsClicks = false,
    private readonly onOther?: (sequence: string) => void,
  ) {}

  get waiting(): boolean {
    return this.pending !== '' && !this.pending.startsWith(PASTE_START);
  }

  get waitMs(): number {
    return INCOMPLETE_SEQUENCE.test(this.pending) ? INCOMPLETE_WAIT_MS : AMBIGUOUS_WAIT_MS;
  }

  push(chunk: Buffer | string): Input[] {
    const text = typeof chunk === 'string' ? chunk : this.utf8.write(chunk);
    // A lone Ctrl-C discards pending input, so that a paste whose end marker was lost cannot swallow it.
    this.pending = text === INTERRUPT && !AMBIGUOUS_PREFIX.test(this.pending) ? text : this.pending + text;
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
      else if (this.reportsClicks || input.type !== 'key' || !input.key.name.endsWith('click')) inputs.push(input);
      this.pending = this.pending.slice(length);
    }
    return inputs;
  }

  /**
   * Decodes the first pending input, and returns it with its length. A length of 0 means that more bytes are needed.
   */
  private next(flushing: boolean): [input: Input | undefined, length: number] {
    const { pending } = this;
    if (pending[0] !== ESC) return this.plainKey(0);
    if (pending.startsWith(PASTE_START)) {
      const end = pending.indexOf(PASTE_END);
      if (end < 0) return [undefined, 0];
      return [{ type: 'paste', text: pending.slice(PASTE_START.length, end) }, end + PASTE_END.length];
    }
    if (pending.startsWith(PASTE_START, 1)) return this.plainKey(0);
    // Some terminals send Alt plus an arrow as Esc followed by the arrow's sequence, so also try skipping one
    // character.
    for (const skipped of [0, 1]) {
      const sequence = readSequence(pending.slice(skipped));
      if (sequence) return [sequence.press && fromPress(sequence.press, skipped * ALT), skipped + sequence.length];
    }
    if (INCOMPLETE_SEQUENCE.test(pending)) return [undefined, flushing ? pending.length : 0];
    if (AMBIGUOUS_PREFIX.test(pending) && !flushing) return [undefined, 0];
    return this.plainKey(pending.length > 1 && pending[1] !== ESC ? 1 : 0);
  }

  /** Decodes one character as a key. `escapes` is 1 if an Esc precedes the character, which means Alt. */
  private plainKey(escapes: 0 | 1): [input: Input | undefined, length: number] {
    const code = this.pending.codePointAt(escapes) as number;
    const input = fromCode(code, escapes * ALT);
    const alias = code === CTRL_H && { alias: escapes ? 'ctrl-alt-h' : 'ctrl-h' };
    return [input && { ...input, ...alias }, escapes + (code > 0xffff ? 2 : 1)];
  }
}
