// Heuristics that decide whether text is meant to be JSON, valid or not, and which layout it has.

import type { Urgency } from '../detect/deferred.js';
import type { JsonLayout } from './json-reader.js';
import { isOneValue } from './value-scanner.js';

/** If the input's first line is an array longer than this, the array is a list of rows rather than one row. */
const MAX_ARRAY_ROW_BYTES = 1024 * 1024;
/** How much of the input `provesJson` examines. */
const MAX_PROOF_BYTES = 64 * 1024;

/** How far into the first line `startsRowOfTsv` looks for a tab. */
const MAX_TSV_CELL_CHARS = 4096;

const SCALAR = String.raw`(?:-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null)`;
/**
 * `OBJECT` and `ARRAY` match the start of a JSON value. They also match invalid JSON such as `{a: 1}`, so that the user
 * gets a syntax error. They do not match ordinary text such as `{id}.txt` or `[INFO] up`.
 */
const OBJECT = String.raw`\{\s*(?:["']|\}[ \t]*(?:$|[\r\n{,\]])|[\w$]+\s*:|//|/\*|$)`;
const ARRAY = String.raw`(?:\[\s*)+(?:${OBJECT}|["']|//\s|/\*\s|$|(?:(?:${SCALAR}|NaN|-?Infinity)\s*)?(?:,|$|(?:\][ \t]*)+(?:$|[\r\n,[{])))`;
/**
 * Matches the start of JSON. Excludes `[0] {"a":1}`, where `[0]` is a log prefix: the number of the job that wrote it.
 */
const START = new RegExp(String.raw`^(?!\[\d+\] +\{)(?:${OBJECT}|${ARRAY})`);
/** Matches a start that is too short to classify, such as `[` or `{na`. */
const UNDECIDED = /^[\s[]*(?:\{\s*[\w$]*|[-\w.+]*|\/[/*]?)\s*[\]}]*[ \t]*$/;
const SCALAR_LINE = new RegExp(String.raw`^\s*(?:${SCALAR}|"(?:[^"\\]|\\.){0,2000}")\s*$`);
const RECORD_LINE = /^\x1e?(?:\{\s*"[^"]|\[\s*\{\s*"|[[{]\s*$)/;
/** Matches whitespace and RFC 7464 record separators, or one complete comment. */
const GAP = /[\s\x1e]+|\/\/[^\r\n]*[\r\n]|\/\*[\s*!][^\0]*?(?<=\*)\//y;

/** Returns `text` without its leading whitespace and comments. */
export function fromFirstToken(text: string): string {
  let at = 0;
  for (GAP.lastIndex = 0; GAP.test(text); ) at = GAP.lastIndex;
  return text.slice(at);
}

/** True if `text` starts like JSON, or undefined if more input could change the answer. */
export function startsLikeJson(text: string, urgency: Urgency): boolean | undefined {
  const start = text.slice(0, 4096);
  if (urgency === 'ended' || start.length === 4096) return START.test(start);
  if (/^\/(?:$|\/|\*(?:$|[\s*!]))/.test(start)) return undefined;
  return /^(?:[[{]|$)/.test(start) && UNDECIDED.test(start) ? undefined : START.test(start);
}

/**
 * True if the first line is a JSON value, a tab and then more cells, and so is a row of TSV. Undefined if the line is
 * still arriving.
 */
export function startsRowOfTsv(text: string, urgency: Urgency): boolean | undefined {
  const start = text.slice(0, MAX_TSV_CELL_CHARS);
  const cell = /^([^\t\r\n]+)\t+[^\s[{/]/.exec(start)?.[1];
  if (cell !== undefined) return parses(cell);
  return urgency === 'more' && start.length < MAX_TSV_CELL_CHARS && !/[\r\n]/.test(start) ? undefined : false;
}

function parses(line: string): boolean {
  try {
    return typeof JSON.parse(line) === 'object';
  } catch {
    // Accept the scanner's extensions too (comments, trailing commas, NaN): a file name is no likelier to match those.
    return /^\s*\{\s*"/.test(line) && isOneValue(Buffer.from(line, 'latin1'));
  }
}

/**
 * True if the first lines are convincingly JSON records, or undefined if more input is needed. This is stricter than
 * `startsLikeJson`, for input such as a list of file names, which may start with a bracket by chance.
 */
export function provesJson(whole: string, ended: boolean): boolean | undefined {
  const text = whole.slice(0, MAX_PROOF_BYTES);
  const final = ended || text.length === MAX_PROOF_BYTES;
  if (!/^[[{]/.test(text)) return final || text !== '' ? false : undefined;
  const lines = text
    .replaceAll('\x1e', '')
    .split(/\r?\n/)
    .slice(0, final ? undefined : -1)
    .filter((line) => line.trim() !== '');
  const [first, second] = lines;
  if (first === undefined) return undefined;
  if (parses(first) && /\{\s*"/.test(first)) return true;
  if (text.length === MAX_PROOF_BYTES && second === undefined) return startsLikeJson(text, 'ended');
  if (!parses(first) && !/[[{,]\s*$/.test(first)) return false;
  if (second === undefined) return final ? parses(first) : undefined;
  if (parses(first)) return [...lines.slice(0, -1), second].every(parses);
  return startsLikeJson(`${first}\n${second}`, 'ended');
}

/** True if every line is a JSON scalar. `0042` is not a JSON number, so a list of such codes stays text. */
export function areScalars(lines: readonly string[]): boolean {
  return lines.every((line) => SCALAR_LINE.test(line) && !/^\s*-?0\d/.test(line));
}

/** Counts the lines that look like the start of a JSON record. */
export function countRecords(lines: readonly string[]): number {
  const isRecord = (line: string, at: number): boolean =>
    RECORD_LINE.test(line) && (line.includes('"') || /^\s+["{]/.test(lines[at + 1] ?? ''));
  return lines.filter(isRecord).length;
}

/**
 * Chooses the layout, or returns undefined if more input is needed. The hard case is a first line such as `[1,2]`. If
 * more lines follow, each is one row (`records`). If it is the whole input, it is a list of two rows (`documents`).
 */
export function jsonLayout(text: string, urgency: Urgency): JsonLayout | undefined {
  if (urgency !== 'ended' && /^\[?[ \t]*$/.test(text)) return undefined;
  if (text[0] === '{') return 'records';
  if (!/^\[[ \t]*[^\s[{/]/.test(text)) return 'documents';
  const lineEnd = text.search(/[\r\n]/);
  if (lineEnd < 0) return urgency === 'ended' || text.length > MAX_ARRAY_ROW_BYTES ? 'documents' : undefined;
  if (lineEnd > MAX_ARRAY_ROW_BYTES || !text.slice(0, lineEnd).trimEnd().endsWith(']')) return 'documents';
  if (/\S/.test(text.slice(lineEnd)) || urgency === 'paused') return 'records';
  return urgency === 'ended' ? 'documents' : undefined;
}
