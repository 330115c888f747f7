import {
  BACKSLASH,
  COLON,
  COMMA,
  CR,
  DOT,
  isBlank,
  isDigit,
  isLineEnd,
  isOpener,
  LF,
  LOWER_CASE,
  LOWER_E,
  LOWER_U,
  MINUS,
  OPEN_BRACE,
  PLUS,
  QUOTE,
  RECORD_SEPARATOR,
  SLASH,
  SPACE,
  STAR,
  UPPER_I,
  ZERO,
} from '../../base/ascii.js';
import { Failure } from '../../base/failure.js';
import { BOOLEAN, NESTED, NULL, NUMBER, NUMERAL, TEXT, UNICODE } from '../../batch/column.js';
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
/** What Python and others write for floats that JSON has no spelling for. */
const NOT_FINITE = ['NaN', 'Infinity', '-Infinity'];
const TRUE_WORD = 0x65757274;
const ALSE_WORD = 0x65736c61;
const NULL_WORD = 0x6c6c756e;
const SHORT_ESCAPES = new Uint8Array(256);
for (const letter of '"\\bfnrt') SHORT_ESCAPES[letter.charCodeAt(0)] = 1;

function isHexDigit(byte: number): boolean {
  return isDigit(byte) || ((byte | LOWER_CASE) >= 0x61 && (byte | LOWER_CASE) <= 0x66);
}

/** A slash at the end of the input may yet become one. */
export function startsComment(at: number): boolean {
  const next = input.bytes[at + 1];
  return input.bytes[at] === SLASH && (next === SLASH || next === STAR || next === 0);
}

/** Whether `space` has anything to pass at a byte, which spares most tokens the call. */
export function mayBeSpace(byte: number): boolean {
  return byte <= SPACE || byte === SLASH;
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

  /** Passes blanks and comments. */
  space(from: number): number {
    const { bytes } = input;
    for (let at = from; ; at++) {
      const byte = bytes[at];
      if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) this.lines++;
      else if (byte === SLASH && startsComment(at)) at = this.comment(at) - 1;
      else if (!isBlank(byte) && byte !== CR) return at;
    }
  }

  spaceBetweenDocuments(from: number): number {
    let at = this.space(from);
    while (input.bytes[at] === RECORD_SEPARATOR) at = this.space(at + 1);
    return at;
  }

  /** The end of the comment at `start`, or of the input if that comes first. */
  comment(start: number): number {
    const { bytes } = input;
    const isBlock = bytes[start + 1] === STAR;
    let at = start + 1;
    for (; bytes[at] !== 0 && (isBlock || !isLineEnd(bytes[at])); at++) {
      if (isBlock && at > start + 2 && bytes[at] === SLASH && bytes[at - 1] === STAR) return at + 1;
      if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) this.lines++;
    }
    return at;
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
    if (bytes[at] === UPPER_I) return this.unusualLiteral(start);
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
    return this.unusualLiteral(at);
  }

  /** A literal that runs into the end of the input faults there, since more input may complete it. */
  private unusualLiteral(at: number): number {
    const [word, ending] = /^[-\w]*(\0?)/.exec(input.bytes.toString('latin1', at, at + 10)) as RegExpExecArray;
    const text = word.slice(0, word.length - ending.length);
    this.tag = NUMERAL;
    if (NOT_FINITE.includes(text)) return at + text.length;
    const isBegun = ending && ['true', 'false', 'null', ...NOT_FINITE].some((literal) => literal.startsWith(text));
    return this.fault(isBegun ? at + text.length : at, 'a value');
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

  /** The text of the key that `key` has found sound at `start`. */
  keyText(start: number): string {
    const text = input.bytes.toString('utf8', start + 1, this.string(start) - 1);
    return text.includes('\\') ? JSON.parse(`"${text}"`) : text;
  }

  /** An object or array inside a record, which is itself the first level. */
  private nested(start: number): number {
    const { bytes } = input;
    let flags = 0;
    let depth = 0;
    let at = start;
    let next: 'value' | 'first' | 'member' | 'separator' = 'value';
    do {
      if (mayBeSpace(bytes[at])) {
        at = this.space(at);
        flags |= RESPELL;
      }
      const byte = bytes[at];
      if (next !== 'value' && byte === closers[depth - 1]) {
        if (next === 'member') flags |= RESPELL;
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
        flags |= this.tag === NUMERAL ? RESPELL : this.tag;
        next = 'separator';
      }
    } while (at >= 0 && depth > 0);
    this.tag = NESTED | (flags & UNICODE) | (flags & RESPELL ? REWRITE : 0);
    return at;
  }
}

/** Whether some bytes are one sound value and nothing else. */
export function isOneValue(bytes: Buffer): boolean {
  const scanner = new ValueScanner();
  loadInput(bytes);
  try {
    const end = scanner.value(scanner.space(0));
    return end >= 0 && scanner.space(end) === bytes.length;
  } catch (error) {
    if (error instanceof Failure) return false;
    throw error;
  }
}
