// Sanitises untrusted text for the terminal. Text that has been through `makeSafe` is called "safe" throughout the
// code, and is what the rest of lib/text measures (width.ts), shortens (cut.ts), wraps (wrap.ts) and colours
// (style.ts).
import { ESCAPE_PATTERN, hasEscapes, sealLines } from './escapes.js';
import { normalizeStyles } from './foreign-styles.js';

/**
 * How to treat colour codes and hyperlinks in the text: 'show' makes them visible (`␛[31m`) like any other control
 * character, 'keep' passes them through, and 'drop' removes them.
 */
export type EscapeHandling = 'show' | 'keep' | 'drop';

export interface SafeOptions {
  escapes?: EscapeHandling;
  /** True to keep each LF or CRLF as `\n`. By default they are shown as `↵`. */
  newlines?: boolean;
}

/** Matches control characters, Unicode line and paragraph separators, and bidirectional overrides and isolates. */
const UNSAFE_PATTERN = String.raw`\r\n|[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]`;
const UNSAFE = new RegExp(UNSAFE_PATTERN, 'g');
const ESCAPE_OR_UNSAFE = new RegExp(`${ESCAPE_PATTERN}|${UNSAFE_PATTERN}`, 'g');
const LEADING_SKIN_TONE = /^\ud83c[\udffb-\udfff]/;
const ZERO_WIDTH_SPACE = '\u200b';
const CONTROL_PICTURES = 0x2400;

/** True if `makeSafe`, with its default options, would return the text unchanged. */
export function isSafe(text: string): boolean {
  return text.search(UNSAFE) < 0 && !LEADING_SKIN_TONE.test(text);
}

function visibleSymbol(codePoint: number): string {
  if (codePoint === 0x0a) return '↵';
  if (codePoint === 0x09) return '→';
  if (codePoint === 0x7f) return '␡';
  if (codePoint < 0x20) return String.fromCharCode(CONTROL_PICTURES + codePoint);
  return `<U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}>`;
}

/**
 * Replaces control characters with visible symbols, so that the result cannot move the cursor or change the terminal's
 * state. All user-supplied text must pass through here before it is displayed.
 */
export function makeSafe(text: string, { escapes = 'show', newlines = false }: SafeOptions = {}): string {
  const source = escapes === 'show' ? text : normalizeStyles(text);
  const safe = source.replace(escapes === 'show' ? UNSAFE : ESCAPE_OR_UNSAFE, (found) => {
    if (found === '\n' || found === '\r\n') return newlines ? '\n' : visibleSymbol(0x0a);
    if (found.length === 1) return visibleSymbol(found.charCodeAt(0));
    return escapes === 'keep' ? found : '';
  });
  if (hasEscapes(safe)) return sealLines(safe.split('\n')).join('\n');
  // A leading skin-tone modifier would combine with the padding before it, so put a zero-width space between them.
  return LEADING_SKIN_TONE.test(safe) ? ZERO_WIDTH_SPACE + safe : safe;
}

/**
 * Rewrites as `\uXXXX` the unsafe characters that JSON allows unescaped, such as C1 controls and bidirectional
 * overrides. The JSON keeps its value and becomes safe to print.
 */
export function escapeUnsafe(json: string): string {
  return json.replace(UNSAFE, (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
