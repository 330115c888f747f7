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
  LOWER_CASE_BIT,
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
import { BOOLEAN, NESTED, NON_CANONICAL, NULL, NUMBER, NUMERAL, REWRITE, TEXT, UNICODE } from '../../batch/column.js';
import { MAX_NESTING_DEPTH, nestedTooDeep } from '../contract.js';

/** In ASCII, `]` is `[` + 2 and `}` is `{` + 2. */
const OPENER_TO_CLOSER = 2;
/** Non-finite floats as Python and others write them. Standard JSON has no syntax for these. */
const NOT_FINITE = ['NaN', 'Infinity', '-Infinity'];
const LITERALS = ['true', 'false', 'null'];
const SHORT_ESCAPES = new Uint8Array(256);
for (const letter of '"\\bfnrt') SHORT_ESCAPES[letter.charCodeAt(0)] = 1;

function isHexDigit(byte: number): boolean {
  return isDigit(byte) || ((byte | LOWER_CASE_BIT) >= 0x61 && (byte | LOWER_CASE_BIT) <= 0x66);
}

/**
 * Validates JSON without building values. Each method takes a position and returns the position after what it scanned.
 * On a syntax error it returns `~position`, which is negative, and sets `expected`.
 *
 * This is the fallback for lib/kernel/assembly/read/json-values.ts, and also handles what the kernel declines:
 * comments, trailing commas, NaN and syntax errors.
 */
export class ValueScanner {
  /** The input buffer. */
  bytes: Buffer = Buffer.alloc(0);
  /** The kind and flags of the value scanned last. */
  tag = 0;
  /** Incremented for each line break scanned. */
  lines = 0;
  /** What the grammar required at the last syntax error, worded for a message: "a closing quote". */
  expected = '';

  syntaxError(at: number, expected: string): number {
    this.expected = expected;
    return ~at;
  }

  /** Skips whitespace and comments. */
  space(from: number): number {
    const { bytes } = this;
    for (let at = from; ; at++) {
      const byte = bytes[at];
      if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) this.lines++;
      else if (byte === SLASH && this.startsComment(at)) at = this.comment(at) - 1;
      else if (!isBlank(byte) && byte !== CR) return at;
    }
  }

  /** True if the slash starts a comment. A slash at the end of the buffer counts, since more input may make it one. */
  private startsComment(slash: number): boolean {
    const next = this.bytes[slash + 1];
    return next === SLASH || next === STAR || !next;
  }

  spaceBetweenDocuments(from: number): number {
    let at = this.space(from);
    while (this.bytes[at] === RECORD_SEPARATOR) at = this.space(at + 1);
    return at;
  }

  /** Returns the end of the comment at `start`, or the end of the buffer if the comment is unterminated. */
  comment(start: number): number {
    const { bytes } = this;
    const isBlock = bytes[start + 1] === STAR;
    let at = start + 1;
    for (; bytes[at] && (isBlock || !isLineEnd(bytes[at])); at++) {
      if (isBlock && at > start + 2 && bytes[at] === SLASH && bytes[at - 1] === STAR) return at + 1;
      if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) this.lines++;
    }
    return at;
  }

  value(at: number): number {
    return isOpener(this.bytes[at]) ? this.nested(at) : this.scalar(at);
  }

  scalar(at: number): number {
    const byte = this.bytes[at];
    if (byte === QUOTE) return this.string(at);
    return isDigit(byte) || byte === MINUS ? this.number(at) : this.literal(at);
  }

  string(quote: number): number {
    const { bytes } = this;
    let tag = TEXT;
    for (let at = quote + 1; ; ) {
      const byte = bytes[at] ?? 0;
      if (byte === QUOTE) {
        this.tag = tag;
        return at + 1;
      }
      if (byte === BACKSLASH) {
        tag |= SHORT_ESCAPES[bytes[at + 1]] ? REWRITE : REWRITE | NON_CANONICAL;
        at = this.escape(at + 1);
        if (at < 0) return at;
      } else if (byte < SPACE) {
        return this.syntaxError(at, 'a closing quote');
      } else {
        if (byte > 0x7e) tag |= UNICODE;
        at++;
      }
    }
  }

  private escape(letter: number): number {
    const { bytes } = this;
    if (SHORT_ESCAPES[bytes[letter]] || bytes[letter] === SLASH) return letter + 1;
    if (bytes[letter] !== LOWER_U) return this.syntaxError(letter, 'a valid escape after "\\"');
    for (let at = letter + 1; at <= letter + 4; at++) {
      if (!isHexDigit(bytes[at])) return this.syntaxError(at, 'four hex digits after "\\u"');
    }
    return letter + 5;
  }

  private number(start: number): number {
    const { bytes } = this;
    let at = bytes[start] === MINUS ? start + 1 : start;
    if (bytes[at] === UPPER_I) return this.nonFiniteLiteral(start);
    at = bytes[at] === ZERO ? at + 1 : this.digits(at);
    if (at >= 0 && bytes[at] === DOT) at = this.digits(at + 1);
    if (at >= 0 && (bytes[at] | LOWER_CASE_BIT) === LOWER_E) {
      at = this.digits(bytes[at + 1] === PLUS || bytes[at + 1] === MINUS ? at + 2 : at + 1);
    }
    this.tag = NUMBER;
    return at;
  }

  private digits(start: number): number {
    const { bytes } = this;
    let at = start;
    while (isDigit(bytes[at])) at++;
    return at > start ? at : this.syntaxError(at, 'a digit');
  }

  private literal(at: number): number {
    const word = LITERALS.find((literal) => literal.charCodeAt(0) === this.bytes[at]) ?? '';
    let length = 0;
    while (length < word.length && word.charCodeAt(length) === this.bytes[at + length]) length++;
    this.tag = word === 'null' ? NULL : BOOLEAN;
    return word && length === word.length ? at + length : this.nonFiniteLiteral(at);
  }

  /**
   * Scans `NaN`, `Infinity` or `-Infinity`; anything else is a syntax error. For a literal cut off by the end of the
   * buffer, such as `tru`, the error is placed at that end, so that the caller waits for more input.
   */
  private nonFiniteLiteral(at: number): number {
    const [text] = /^[-\w]*/.exec(this.bytes.toString('latin1', at, at + 10)) as RegExpExecArray;
    this.tag = NUMERAL;
    if (NOT_FINITE.includes(text)) return at + text.length;
    const isBegun =
      !this.bytes[at + text.length] && [...LITERALS, ...NOT_FINITE].some((literal) => literal.startsWith(text));
    return this.syntaxError(isBegun ? at + text.length : at, 'a value');
  }

  /** Scans a key and the colon after it. */
  key(at: number): number {
    if (this.bytes[at] !== QUOTE) return this.syntaxError(at, 'a key in double quotes');
    let end = this.string(at);
    if (end < 0) return end;
    if (this.bytes[end] !== COLON) {
      end = this.space(end);
      this.tag |= REWRITE | NON_CANONICAL;
    }
    return this.bytes[end] === COLON ? end + 1 : this.syntaxError(end, '":"');
  }

  /** Returns the decoded text of the key at `start`, which `key` must already have validated. */
  keyText(start: number): string {
    const text = this.bytes.toString('utf8', start + 1, this.string(start) - 1);
    return text.includes('\\') ? JSON.parse(`"${text}"`) : text;
  }

  /** Scans an object or array inside a record. The record itself counts as the first level of `MAX_NESTING_DEPTH`. */
  private nested(start: number): number {
    const { bytes } = this;
    let flags = 0;
    /** A stack of the closing bracket expected at each open level. */
    const closers: number[] = [];
    let depth = 0;
    let at = start;
    let next: 'value' | 'first' | 'member' | 'separator' = 'value';
    do {
      const token = this.space(at);
      if (token > at) flags |= NON_CANONICAL;
      at = token;
      const byte = bytes[at];
      if (next !== 'value' && byte === closers[depth - 1]) {
        if (next === 'member') flags |= NON_CANONICAL;
        depth--;
        at++;
        next = 'separator';
      } else if (next === 'separator') {
        if (byte !== COMMA) return this.syntaxError(at, `"," or "${String.fromCharCode(closers[depth - 1])}"`);
        at++;
        next = 'member';
      } else if (next !== 'value' && closers[depth - 1] === OPEN_BRACE + OPENER_TO_CLOSER) {
        at = this.key(at);
        flags |= this.tag;
        next = 'value';
      } else if (isOpener(byte)) {
        if (depth + 1 >= MAX_NESTING_DEPTH) throw nestedTooDeep();
        closers[depth++] = byte + OPENER_TO_CLOSER;
        at++;
        next = 'first';
      } else {
        at = this.scalar(at);
        flags |= this.tag === NUMERAL ? NON_CANONICAL : this.tag;
        next = 'separator';
      }
    } while (at >= 0 && depth > 0);
    this.tag = NESTED | (flags & UNICODE) | (flags & NON_CANONICAL ? REWRITE : 0);
    return at;
  }
}

/** True if `bytes` holds exactly one valid JSON value, apart from whitespace and comments. */
export function isOneValue(bytes: Buffer): boolean {
  const scanner = new ValueScanner();
  scanner.bytes = bytes;
  try {
    const end = scanner.value(scanner.space(0));
    return end >= 0 && scanner.space(end) === bytes.length;
  } catch (error) {
    if (error instanceof Failure) return false;
    throw error;
  }
}
