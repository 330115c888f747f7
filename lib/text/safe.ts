import { ESCAPE_PATTERN, hasEscapes, sealLines } from './escapes.js';

/** What becomes of colour codes and links: stand-ins like any control character, passed through, or dropped. */
export type EscapeHandling = 'show' | 'keep' | 'drop';

export interface SafeOptions {
  escapes?: EscapeHandling;
  /** Line ends stay, as `\n`. */
  newlines?: boolean;
}

/** Controls, line and paragraph separators, and the bidirectional overrides and isolates. */
const UNSAFE_PATTERN = String.raw`\r\n|[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]`;
const UNSAFE = new RegExp(UNSAFE_PATTERN, 'g');
/** `grep --color` ends each code with "erase to the end of the line", which is dropped. */
export const ERASE = '\x1b[K';
const ESCAPE_OR_UNSAFE = new RegExp(String.raw`${ESCAPE_PATTERN}|\x1b\[K|${UNSAFE_PATTERN}`, 'g');
const LEADING_SKIN_TONE = /^\ud83c[\udffb-\udfff]/;
const ZERO_WIDTH_SPACE = '\u200b';
const CONTROL_PICTURES = 0x2400;

/** Whether `makeSafe` leaves text as it is. */
export function isSafe(text: string): boolean {
  return text.search(UNSAFE) < 0 && !LEADING_SKIN_TONE.test(text);
}

function standIn(codePoint: number): string {
  if (codePoint === 0x0a) return '↵';
  if (codePoint === 0x09) return '→';
  if (codePoint === 0x7f) return '␡';
  if (codePoint < 0x20) return String.fromCharCode(CONTROL_PICTURES + codePoint);
  return `<U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}>`;
}

/** The one gate between users' text and a terminal: the result cannot move the cursor or change anything else. */
export function makeSafe(text: string, { escapes = 'show', newlines = false }: SafeOptions = {}): string {
  const safe = text.replace(escapes === 'show' ? UNSAFE : ESCAPE_OR_UNSAFE, (found) => {
    if (found === '\n' || found === '\r\n') return newlines ? '\n' : standIn(0x0a);
    if (found.length === 1) return standIn(found.charCodeAt(0));
    return escapes === 'keep' && found !== ERASE ? found : '';
  });
  if (hasEscapes(safe)) return sealLines(safe.split('\n')).join('\n');
  // A lone skin tone would merge with the padding before it.
  return LEADING_SKIN_TONE.test(safe) ? ZERO_WIDTH_SPACE + safe : safe;
}

/** JSON with the controls that it may hold raw (C1, bidirectional overrides) as escapes: the same value, but safe. */
export function escapeUnsafe(json: string): string {
  return json.replace(UNSAFE, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
