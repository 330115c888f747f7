// Reads the members of compact JSON, the text of a nested cell, straight from its bytes.
import { BACKSLASH, CLOSE_BRACE, COMMA, isCloser, isOpener, OPEN_BRACE, QUOTE } from '../../base/ascii.js';
import type { ByteWriter } from '../../batch/bytes.js';
import { BOOLEAN, NESTED, NULL, NUMBER, UNICODE } from '../../kernel/constants/tags.js';
import { writeUnescaped } from '../json-string.js';

/** One member of an object, or one item of an array, as byte offsets into the compact JSON of a nested cell. */
export interface Member {
  /** The unescaped key. For an array item, its index. */
  key: string;
  /** The offset of the key's opening quote. For an array item, the same as `start`. */
  keyStart: number;
  start: number;
  end: number;
}

function endOfString(bytes: Buffer, quote: number): number {
  let at = quote + 1;
  while (bytes[at] !== QUOTE) at += bytes[at] === BACKSLASH ? 2 : 1;
  return at + 1;
}

function endOfValue(bytes: Buffer, start: number): number {
  let at = start;
  for (let depth = 0; depth > 0 || (bytes[at] !== COMMA && !isCloser(bytes[at])); ) {
    depth += isOpener(bytes[at]) ? 1 : isCloser(bytes[at]) ? -1 : 0;
    at = bytes[at] === QUOTE ? endOfString(bytes, at) : at + 1;
  }
  return at;
}

/**
 * Yields the members of the object or array at `start`, or nothing for a scalar. The syntax is not checked, because a
 * nested cell is always valid, compact JSON.
 */
export function* membersOf(bytes: Buffer, start: number): Generator<Member> {
  if (!isOpener(bytes[start]) || isCloser(bytes[start + 1])) return;
  for (let at = start, index = 0; index === 0 || bytes[at] === COMMA; index++) {
    const keyStart = at + 1;
    const valueStart = bytes[start] === OPEN_BRACE ? endOfString(bytes, keyStart) + 1 : keyStart;
    const raw = valueStart === keyStart ? `${index}` : bytes.toString('utf8', keyStart + 1, valueStart - 2);
    at = endOfValue(bytes, valueStart);
    yield { key: raw.includes('\\') ? JSON.parse(`"${raw}"`) : raw, keyStart, start: valueStart, end: at };
  }
}

/** True if the value at `start` is an object that is not empty. */
export function hasMembers(bytes: Buffer, start: number): boolean {
  return bytes[start] === OPEN_BRACE && bytes[start + 1] !== CLOSE_BRACE;
}

/** Writes a member's value as the text of a cell, and returns its tag. */
export function writeMember(out: ByteWriter, bytes: Buffer, { start, end }: Pick<Member, 'start' | 'end'>): number {
  if (bytes[start] === QUOTE) return writeUnescaped(out, bytes, start + 1, end - 1);
  out.copy(bytes, start, end);
  if (isOpener(bytes[start])) return NESTED | UNICODE;
  return { t: BOOLEAN, f: BOOLEAN, n: NULL }[String.fromCharCode(bytes[start])] ?? NUMBER;
}

/** Decodes the JSON string from `start` to `end`, which include its quotes. */
export function stringAt(bytes: Buffer, start: number, end: number): string {
  const raw = bytes.toString('utf8', start + 1, end - 1);
  return raw.includes('\\') ? JSON.parse(`"${raw}"`) : raw;
}
