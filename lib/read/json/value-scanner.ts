import {
  BACKSLASH,
  COLON,
  COMMA,
  CR,
  DOT,
  isBlank,
  isDigit,
  isOpener,
  LF,
  LOWER_CASE,
  LOWER_E,
  LOWER_U,
  MINUS,
  OPEN_BRACE,
  PLUS,
  QUOTE,
  SLASH,
  SPACE,
  ZERO,
} from '../../base/ascii.js';
import { BOOLEAN, NESTED, NULL, NUMBER, TEXT, UNICODE } from '../../batch/column.js';
import { createWorkspace, reserve } from '../../batch/workspace.js';
import { MAX_NESTING, nestedTooDeep } from '../contract.js';

/** Zero bytes that must follow the input. No token holds one, so the scanner needs no other check for the end. */
const PADDING = 16;

/** What is being scanned. */
export const input = createWorkspace(1 << 21);
const loaded: { bytes: Buffer | undefined } = { bytes: undefined };
/** The closing bracket of each open level. */
const closers = new Uint8Array(MAX_NESTING);

export function loadInput(bytes: Buffer): void {
  if (loaded.bytes === bytes) return;
  loaded.bytes = bytes;
  reserve(input, bytes.length + PADDING);
  input.bytes.set(bytes);
  input.bytes.fill(0, bytes.length, bytes.length + PADDING);
}

/** Set in a tag when the span is not yet the cell's text: a string with escapes, or JSON that is not compact. */
export const REWRITE = 16;
/** A string has an escape that compact JSON spells otherwise. Always comes with `REWRITE`. */
const RESPELL = 32;

/** In ASCII a closing bracket or brace comes two after its opening one. */
const OPENER_TO_CLOSER = 2;
const TRUE_WORD = 0x65757274;
const ALSE_WORD = 0x65736c61;
const NULL_WORD = 0x6c6c756e;
const SHORT_ESCAPES = new Uint8Array(256);
for (const letter of '"\\bfnrt') SHORT_ESCAPES[letter.charCodeAt(0)] = 1;

function isHexDigit(byte: number): boolean {
  return isDigit(byte) || ((byte | LOWER_CASE) >= 0x61 && (byte | LOWER_CASE) <= 0x66);
}

/** The first byte from `from` on that is a quote, a backslash, or not printable ASCII. It looks at four at a time. */
export function endOfPlainText(from: number): number {
  for (let at = from; ; at = (at + 4) | 0) {
    const word = input.view.getInt32(at, true);
    const quotes = (word ^ 0x22222222) - 0x01010101;
    const backslashes = (word ^ 0x5c5c5c5c) - 0x01010101;
    // The top bit is set in the first such byte, and in none before it.
    const special = (quotes | backslashes | (word - 0x20202020) | (word + 0x01010101) | word) & 0x80808080;
    if (special !== 0) return (at + ((31 - Math.clz32(special & -special)) >> 3)) | 0;
  }
}

/**
 * Checks JSON against its grammar without building anything. Each method takes a position and returns the position
 * after what it scanned. At a fault it returns `~position`, which is negative, and sets `expected`.
 */
export class ValueScanner {
  /** The kind and flags of the last value. */
  tag = 0;
  /** Counts the line ends passed. */
  lines = 0;
  expected = '';

  fault(at: number, expected: string): number {
    this.expected = expected;
    return ~at;
  }

  space(from: number): number {
    const { bytes } = input;
    for (let at = from; ; at++) {
      const byte = bytes[at];
      if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) this.lines++;
      else if (!isBlank(byte) && byte !== CR) return at;
    }
  }

  value(at: number): number {
    return isOpener(input.bytes[at]) ? this.nested(at) : this.scalar(at);
  }

  scalar(at: number): number {
    const byte = input.bytes[at];
    if (byte === QUOTE) return this.string(at);
    return isDigit(byte) || byte === MINUS ? this.number(at) : this.literal(at);
  }

  string(quote: number): number {
    const { bytes } = input;
    let tag = TEXT;
    for (let at = quote + 1; ; ) {
      at = endOfPlainText(at);
      const byte = bytes[at];
      if (byte === QUOTE) {
        this.tag = tag;
        return at + 1;
      }
      if (byte === BACKSLASH) {
        tag |= SHORT_ESCAPES[bytes[at + 1]] ? REWRITE : REWRITE | RESPELL;
        at = this.escape(at + 1);
        if (at < 0) return at;
      } else if (byte < SPACE) {
        return this.fault(at, 'a closing quote');
      } else {
        tag |= UNICODE;
        do at++;
        while (bytes[at] >= 0x80);
      }
    }
  }

  private escape(letter: number): number {
    const { bytes } = input;
    if (SHORT_ESCAPES[bytes[letter]] || bytes[letter] === SLASH) return letter + 1;
    if (bytes[letter] !== LOWER_U) return this.fault(letter, 'a valid escape after "\\"');
    for (let at = letter + 1; at <= letter + 4; at++) {
      if (!isHexDigit(bytes[at])) return this.fault(at, 'four hex digits after "\\u"');
    }
    return letter + 5;
  }

  private number(start: number): number {
    const { bytes } = input;
    let at = bytes[start] === MINUS ? start + 1 : start;
    at = bytes[at] === ZERO ? at + 1 : this.digits(at);
    if (at >= 0 && bytes[at] === DOT) at = this.digits(at + 1);
    if (at >= 0 && (bytes[at] | LOWER_CASE) === LOWER_E) {
      at = this.digits(bytes[at + 1] === PLUS || bytes[at + 1] === MINUS ? at + 2 : at + 1);
    }
    this.tag = NUMBER;
    return at;
  }

  private digits(start: number): number {
    const { bytes } = input;
    let at = start;
    while (isDigit(bytes[at])) at++;
    return at > start ? at : this.fault(at, 'a digit');
  }

  private literal(at: number): number {
    const word = input.view.getInt32(at, true);
    this.tag = word === NULL_WORD ? NULL : BOOLEAN;
    if (word === TRUE_WORD || word === NULL_WORD) return at + 4;
    if ((word & 0xff) === 0x66 && input.view.getInt32(at + 1, true) === ALSE_WORD) return at + 5;
    return this.brokenLiteral(at);
  }

  /** A literal that runs into the end of the input faults there, since more input may complete it. */
  private brokenLiteral(at: number): number {
    const begun = /^(t|tr|tru|f|fa|fal|fals|n|nu|nul)\0/.exec(input.bytes.toString('latin1', at, at + 5));
    return this.fault(at + (begun?.[1].length ?? 0), 'a value');
  }

  /** A key and its colon. */
  key(at: number): number {
    if (input.bytes[at] !== QUOTE) return this.fault(at, 'a key in double quotes');
    let end = this.string(at);
    if (end < 0) return end;
    if (input.bytes[end] !== COLON) {
      end = this.space(end);
      this.tag |= REWRITE | RESPELL;
    }
    return input.bytes[end] === COLON ? end + 1 : this.fault(end, '":"');
  }

  /** An object or array inside a record, which is itself the first level. */
  private nested(start: number): number {
    const { bytes } = input;
    let flags = 0;
    let depth = 0;
    let at = start;
    let next: 'value' | 'first' | 'member' | 'separator' = 'value';
    do {
      if (bytes[at] <= SPACE) {
        at = this.space(at);
        flags |= RESPELL;
      }
      const byte = bytes[at];
      if ((next === 'first' || next === 'separator') && byte === closers[depth - 1]) {
        depth--;
        at++;
        next = 'separator';
      } else if (next === 'separator') {
        if (byte !== COMMA) return this.fault(at, `"," or "${String.fromCharCode(closers[depth - 1])}"`);
        at++;
        next = 'member';
      } else if (next !== 'value' && closers[depth - 1] === OPEN_BRACE + OPENER_TO_CLOSER) {
        at = this.key(at);
        flags |= this.tag;
        next = 'value';
      } else if (isOpener(byte)) {
        if (depth + 1 >= MAX_NESTING) throw nestedTooDeep();
        closers[depth++] = byte + OPENER_TO_CLOSER;
        at++;
        next = 'first';
      } else {
        at = this.scalar(at);
        flags |= this.tag;
        next = 'separator';
      }
    } while (at >= 0 && depth > 0);
    this.tag = NESTED | (flags & UNICODE) | (flags & RESPELL ? REWRITE : 0);
    return at;
  }
}
