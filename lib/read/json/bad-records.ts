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

export const UNKNOWN = -1;

/** Where a damaged record stands. */
export interface Surroundings {
  /** The blanks before it on its line, or `UNKNOWN` where it does not begin the line. */
  indent: number;
  inArray: boolean;
  oneLine: boolean;
}

/**
 * Where a damaged record ends, so that reading resumes at the next one and never at a value inside this one. Brackets
 * are followed leniently; a line that is indented no deeper than the record ends it whatever the brackets say.
 * Gives `UNKNOWN` when the input up to `end` does not tell.
 */
export function endOfDamage(
  bytes: Buffer,
  start: number,
  end: number,
  { indent, inArray, oneLine }: Surroundings,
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

/** Says what stands at a fault in the grammar. */
export function describeFault(bytes: Buffer, at: number, expected: string): string {
  if (at >= bytes.length || isLineEnd(bytes[at])) return `broken JSON: expected ${expected} before the end of the line`;
  const found = /^(?:[\p{L}\p{N}]{1,12}|.)/su.exec(bytes.toString('utf8', at, at + 48))?.[0];
  return `broken JSON: expected ${expected} but found ${found === '"' ? 'a quote' : `"${found}"`}`;
}
