// ASCII byte values, and helpers for finding line ends in a buffer.

export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
/** The byte that starts each record of a JSON text sequence (RFC 7464). */
export const RECORD_SEPARATOR = 0x1e;
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const STAR = 0x2a;
export const PLUS = 0x2b;
export const COMMA = 0x2c;
export const MINUS = 0x2d;
export const DOT = 0x2e;
export const SLASH = 0x2f;
export const OPEN_PARENTHESIS = 0x28;
export const ZERO = 0x30;
export const NINE = 0x39;
export const COLON = 0x3a;
export const EQUALS = 0x3d;
export const UPPER_I = 0x49;
export const UPPER_N = 0x4e;
export const OPEN_BRACKET = 0x5b;
export const BACKSLASH = 0x5c;
export const CLOSE_BRACKET = 0x5d;
export const LOWER_E = 0x65;
export const LOWER_U = 0x75;
export const OPEN_BRACE = 0x7b;
export const BAR = 0x7c;
export const CLOSE_BRACE = 0x7d;
/** The bit that makes an ASCII letter lower case: `byte | LOWER_CASE_BIT`. */
export const LOWER_CASE_BIT = 0x20;

export function isDigit(byte: number): boolean {
  return byte >= ZERO && byte <= NINE;
}

export function isLineEnd(byte: number): boolean {
  return byte === LF || byte === CR;
}

export function isBlank(byte: number): boolean {
  return byte === SPACE || byte === TAB;
}

export function isOpener(byte: number): boolean {
  return byte === OPEN_BRACE || byte === OPEN_BRACKET;
}

export function isCloser(byte: number): boolean {
  return byte === CLOSE_BRACE || byte === CLOSE_BRACKET;
}

/** Counts the line ends from `start` up to `end`. LF, CRLF and a lone CR each count as one. */
export function countLineEnds(bytes: Uint8Array, start: number, end: number): number {
  let count = 0;
  for (let at = start; at < end; at++) if (bytes[at] === LF || (bytes[at] === CR && bytes[at + 1] !== LF)) count++;
  return count;
}

/** Returns the index of the first CR or LF at or after `start`, or `bytes.length` if there is none. */
export function endOfLine(bytes: Uint8Array, start: number): number {
  let at = start;
  while (at < bytes.length && !isLineEnd(bytes[at])) at++;
  return at;
}

export function startOfNextLine(bytes: Uint8Array, lineEnd: number): number {
  if (lineEnd + 1 >= bytes.length) return bytes.length;
  return lineEnd + (bytes[lineEnd] === CR && bytes[lineEnd + 1] === LF ? 2 : 1);
}

const MAX_CARRIED_LINE_BYTES = 4096;

/**
 * Returns the offset at which to split a full chunk: just after its last LF, so that the reader need not join a partial
 * line to the next chunk. Returns `chunk.length` if the last MAX_CARRIED_LINE_BYTES contain no LF.
 */
export function endOfWholeLines(chunk: Buffer): number {
  const from = Math.max(0, chunk.length - MAX_CARRIED_LINE_BYTES);
  const last = chunk.subarray(from).lastIndexOf(LF);
  return last < 0 ? chunk.length : from + last + 1;
}
