// What JSON looks like from outside, sound or broken.

import type { Urgency } from '../detect/deferred.js';
import type { JsonLayout } from './json-reader.js';
import { isOneValue } from './value-scanner.js';

/** A first line longer than this is a document, not a row. */
const LONGEST_ARRAY_ROW = 1024 * 1024;
const LONGEST_PROOF = 64 * 1024;

const SCALAR = String.raw`(?:-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)`;
/** These take broken JSON too, such as `{a: 1}`, so that it is reported as that. `{id}.txt` and `[INFO] up` are not taken. */
const OBJECT = String.raw`\{\s*(?:["']|\}[ \t]*(?:$|[\r\n{,\]])|[\w$]+\s*:|//|/\*|$)`;
const ARRAY = String.raw`(?:\[\s*)+(?:${OBJECT}|["']|//\s|/\*\s|$|(?:(?:${SCALAR}|NaN|-?Infinity)\s*)?(?:,|$|(?:\][ \t]*)+(?:$|[\r\n,[{])))`;
/** `[0] {"a":1}` is a record after the number of the job that wrote it. */
const START = new RegExp(String.raw`^(?!\[\d+\] +\{)(?:${OBJECT}|${ARRAY})`);
const UNDECIDED = /^[\s[]*(?:\{\s*[\w$]*|[-\w.+]*|\/[/*]?)\s*[\]}]*[ \t]*$/;
const SCALAR_LINE = new RegExp(String.raw`^\s*(?:${SCALAR}|"(?:[^"\\]|\\.){0,2000}")\s*$`);
const RECORD_LINE = /^\x1e?(?:\{\s*"[^"]|\[\s*\{\s*"|[[{]\s*$)/;
/** Blanks, the record separator of RFC 7464, or one whole comment. */
const GAP = /[\s\x1e]+|\/\/[^\r\n]*[\r\n]|\/\*[\s*!][^\0]*?(?<=\*)\//y;

/** The text from its first token on. */
export function fromFirstToken(text: string): string {
  let at = 0;
  for (GAP.lastIndex = 0; GAP.test(text); ) at = GAP.lastIndex;
  return text.slice(at);
}

/** Whether text starts as JSON does. Nothing while more of it could change the answer. */
export function startsLikeJson(text: string, urgency: Urgency): boolean | undefined {
  const start = text.slice(0, 4096);
  if (urgency === 'ended' || start.length === 4096) return START.test(start);
  if (/^\/(?:$|\/|\*(?:$|[\s*!]))/.test(start)) return undefined;
  return /^(?:[[{]|$)/.test(start) && UNDECIDED.test(start) ? undefined : START.test(start);
}

function parses(line: string): boolean {
  try {
    return typeof JSON.parse(line) === 'object';
  } catch {
    // What the scanner takes beyond strict JSON cannot be in a file name by chance either.
    return /^\s*\{\s*"/.test(line) && isOneValue(Buffer.from(line, 'latin1'));
  }
}

/** Whether its first lines show text to be records, where a mere bracket could start a file name. Nothing: too soon to say. */
export function provesJson(whole: string, ended: boolean): boolean | undefined {
  const text = whole.slice(0, LONGEST_PROOF);
  const final = ended || text.length === LONGEST_PROOF;
  if (!/^[[{]/.test(text)) return final || text !== '' ? false : undefined;
  const lines = text
    .replaceAll('\x1e', '')
    .split(/\r?\n/)
    .slice(0, final ? undefined : -1)
    .filter((line) => line.trim() !== '');
  const [first, second] = lines;
  if (first === undefined) return undefined;
  if (parses(first) && /\{\s*"/.test(first)) return true;
  if (text.length === LONGEST_PROOF && second === undefined) return startsLikeJson(text, 'ended');
  if (!parses(first) && !/[[{,]\s*$/.test(first)) return false;
  if (second === undefined) return final ? parses(first) : undefined;
  if (parses(first)) return [...lines.slice(0, -1), second].every(parses);
  return startsLikeJson(`${first}\n${second}`, 'ended');
}

/** `0042` is no JSON number, and a column of such codes is text. */
export function areScalars(lines: readonly string[]): boolean {
  return lines.every((line) => SCALAR_LINE.test(line) && !/^\s*-?0\d/.test(line));
}

/** How many of these lines start a record. */
export function countRecords(lines: readonly string[]): number {
  const isRecord = (line: string, at: number): boolean =>
    RECORD_LINE.test(line) && (line.includes('"') || /^\s+["{]/.test(lines[at + 1] ?? ''));
  return lines.filter(isRecord).length;
}

/** Tells `[1,2]` on each of several lines, which are rows, from a lone `[1,2]`, which is a list of two rows. */
export function jsonLayout(text: string, urgency: Urgency): JsonLayout | undefined {
  if (urgency !== 'ended' && /^\[?[ \t]*$/.test(text)) return undefined;
  if (text[0] === '{') return 'records';
  if (!/^\[[ \t]*[^\s[{/]/.test(text)) return 'documents';
  const lineEnd = text.search(/[\r\n]/);
  if (lineEnd < 0) return urgency === 'ended' || text.length > LONGEST_ARRAY_ROW ? 'documents' : undefined;
  if (lineEnd > LONGEST_ARRAY_ROW || !text.slice(0, lineEnd).trimEnd().endsWith(']')) return 'documents';
  if (/\S/.test(text.slice(lineEnd)) || urgency === 'paused') return 'records';
  return urgency === 'ended' ? 'documents' : undefined;
}
