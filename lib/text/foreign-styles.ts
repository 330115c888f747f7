// Reduces the ways in which other programs style their output to colour codes and hyperlinks.
import { ESCAPE_PATTERN, stripEscapes } from './escapes.js';

/**
 * Codes that come with colour codes and show nothing: "erase in line" from grep, and from `tput sgr0` the choice of a
 * character set (`ESC ( B`) or, under screen and tmux, "shift in".
 */
const IDLE_PATTERN = String.raw`\x1b\[[0-2]?K|\x1b[()*+][0-9A-Za-z]|\x0f`;
const PRINTABLE = String.raw`[^\x00-\x1f\x7f-\x9f]`;
const OVERSTRIKE_PATTERN = String.raw`(?:${PRINTABLE}\x08{1,2}){1,8}${PRINTABLE}`;
const STYLING = new RegExp(`(${ESCAPE_PATTERN})|(${OVERSTRIKE_PATTERN})|${IDLE_PATTERN}`, 'gu');

/** As in man's output, a character struck twice is bold, and one struck with `_` is underlined. */
function resolveOverstrike(strikes: string): string {
  const all = strikes.split(/\x08+/);
  const shown = all.findLast((character) => character !== '_') ?? '_';
  const text = all.indexOf(shown) < all.lastIndexOf(shown) ? `\x1b[1m${shown}\x1b[22m` : shown;
  return shown !== '_' && all.includes('_') ? `\x1b[4m${text}\x1b[24m` : text;
}

/** Turns overstrike into colour codes, and drops the codes that show nothing. */
export function normalizeStyles(text: string): string {
  if (!/[\x08\x0f\x1b]/.test(text)) return text;
  const normal = text.replace(STYLING, (_, kept?: string, strikes?: string) =>
    strikes ? resolveOverstrike(strikes) : (kept ?? ''),
  );
  return text.includes('\b') ? normal.replace(/\x1b\[22m\x1b\[1m|\x1b\[24m\x1b\[4m/g, '') : normal;
}

export function stripStyles(text: string): string {
  return stripEscapes(normalizeStyles(text));
}
