// Recovery from invalid JSON: finding where a bad record ends, and wording the error message.
import {
  BACKSLASH,
  CLOSE_BRACKET,
  COMMA,
  isBlank,
  isCloser,
  isLineEnd,
  isOpener,
  QUOTE,
  RECORD_SEPARATOR,
} from '../../base/ascii.js';

/** Stands for a position or an indent that cannot be determined. */
export const UNKNOWN = -1;

/** The context in which a bad record starts. */
export interface BadRecordContext {
  /** The number of blanks before the record on its line, or `UNKNOWN` if something else comes first on that line. */
  indent: number;
  /** True if the record is an item of a top-level array. */
  inArray: boolean;
  /** True if every record is exactly one line, as in strict NDJSON. */
  oneLine: boolean;
}

/**
 * Returns the position at which the bad record at `start` ends, so that reading resumes at the next record and never at
 * a value nested in this one. Returns `UNKNOWN` if the bytes before `end` are not enough to decide.
 *
 * Brackets are matched leniently, since they may be what is broken. Even if some are still open, the record ends before
 * a line that is indented less than it, or equally unless that line starts with a closing bracket.
 */
export function endOfBadRecord(
  bytes: Buffer,
  start: number,
  end: number,
  { indent, inArray, oneLine }: BadRecordContext,
): number {
  const bracketed = !oneLine && (inArray || isOpener(bytes[start]));
  const level = inArray ? indent : Math.max(0, indent);
  let depth = 0;
  let quoted = false;
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    if (byte === RECORD_SEPARATOR && at > start) return at;
    if (isLineEnd(byte)) {
      if (!bracketed || (!inArray && depth <= 0)) return at;
      let next = at;
      while (next < end && (isLineEnd(bytes[next]) || isBlank(bytes[next]))) next++;
      if (next === end) return UNKNOWN;
      let nextIndent = 0;
      while (isBlank(bytes[next - nextIndent - 1])) nextIndent++;
      if (nextIndent < level || (nextIndent === level && !isCloser(bytes[next]))) return at;
      quoted = false;
      at = next - 1;
    } else if (quoted) {
      if (byte === BACKSLASH && !isLineEnd(bytes[at + 1])) at++;
      quoted = byte !== QUOTE;
    } else if (inArray && depth <= 0 && at > start && (byte === COMMA || byte === CLOSE_BRACKET)) {
      return at;
    } else {
      quoted = byte === QUOTE;
      depth += isOpener(byte) ? 1 : isCloser(byte) ? -1 : 0;
    }
  }
  return UNKNOWN;
}

/** Returns the message for a syntax error at position `at`: what was expected, and what was found instead. */
export function describeSyntaxError(bytes: Buffer, at: number, expected: string): string {
  if (at >= bytes.length || isLineEnd(bytes[at])) return `broken JSON: expected ${expected} before the end of the line`;
  const found = /^(?:[\p{L}\p{N}]{1,12}|.)/su.exec(bytes.toString('utf8', at, at + 48))?.[0];
  return `broken JSON: expected ${expected} but found ${found === '"' ? 'a quote' : `"${found}"`}`;
}
