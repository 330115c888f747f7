import type { Urgency } from '../deferred.js';
import type { JsonLayout } from './json-reader.js';

/** A first line longer than this is a document, not a row. */
const LONGEST_ARRAY_ROW = 1024 * 1024;

const SCALAR = String.raw`(?:-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)`;
/** These take broken JSON too, such as `{a: 1}`, so that it is reported as that. `{id}.txt` and `[INFO] up` are not taken. */
const OBJECT = String.raw`\{\s*(?:["']|\}[ \t]*(?:$|[\r\n{,\]])|[\w$]+\s*:|//|/\*|$)`;
const ARRAY = String.raw`(?:\[\s*)+(?:${OBJECT}|["']|$|(?:${SCALAR}\s*)?(?:,|$|(?:\][ \t]*)+(?:$|[\r\n,[{])))`;
const START = new RegExp(String.raw`^\s*(?:${OBJECT}|${ARRAY})`);
const UNDECIDED = /^[\s[]*(?:\{\s*[\w$]*|[-\w.+]*)\s*[\]}]*[ \t]*$/;
const SCALAR_LINE = new RegExp(String.raw`^\s*(?:${SCALAR}|"(?:[^"\\]|\\.){0,2000}")\s*$`);
const RECORD_LINE = /^(?:\{\s*"[^"]|\[\s*\{\s*"|[[{]\s*$)/;

/** Whether text starts as JSON does, sound or broken. Nothing while more of it could change the answer. */
export function startsLikeJson(head: string, urgency: Urgency): boolean | undefined {
  const start = head.trimStart().slice(0, 4096);
  return urgency !== 'ended' && start.length < 4096 && /^(?:[[{]|$)/.test(start) && UNDECIDED.test(start)
    ? undefined
    : START.test(start);
}

/** Whether these lines, which do not start as JSON, are JSON all the same: all scalars, or records among plain lines. */
export function holdsJson(lines: readonly string[]): 'scalars' | 'records' | undefined {
  // `0042` is no JSON number, and a column of such codes is text.
  if (lines.every((line) => SCALAR_LINE.test(line) && !/^\s*-?0\d/.test(line))) return 'scalars';
  const isRecord = (line: string, at: number): boolean =>
    RECORD_LINE.test(line) && (line.includes('"') || /^\s+["{]/.test(lines[at + 1] ?? ''));
  return lines.some(isRecord) ? 'records' : undefined;
}

/** Tells `[1,2]` on each of several lines, which are rows, from a lone `[1,2]`, which is a list of two rows. */
export function jsonLayout(head: string, urgency: Urgency): JsonLayout | undefined {
  const text = head.trimStart();
  if (urgency !== 'ended' && /^\[?[ \t]*$/.test(text)) return undefined;
  if (text[0] === '{') return 'records';
  if (!/^\[[ \t]*[^\s[{]/.test(text)) return 'documents';
  const lineEnd = text.search(/[\r\n]/);
  if (lineEnd < 0) return urgency === 'ended' || text.length > LONGEST_ARRAY_ROW ? 'documents' : undefined;
  if (lineEnd > LONGEST_ARRAY_ROW || !text.slice(0, lineEnd).trimEnd().endsWith(']')) return 'documents';
  if (/\S/.test(text.slice(lineEnd)) || urgency === 'paused') return 'records';
  return urgency === 'ended' ? 'documents' : undefined;
}
