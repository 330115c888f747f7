import { OpenEscapes, RESET, splitEscapes } from './escapes.js';
import { graphemes, isPlainAscii } from './width.js';

/**
 * Puts `open` on each grapheme of safe text that holds one of `offsets`, which count the UTF-16 units of the text
 * without its escapes. `reopen` is the style that the text is in, which ending a highlight would otherwise lose.
 */
export function highlight(safeText: string, offsets: ReadonlySet<number>, open: string, reopen = ''): string {
  if (offsets.size === 0 || open === '') return safeText;
  const own = new OpenEscapes();
  let result = '';
  let offset = 0;
  for (const [index, part] of splitEscapes(safeText).entries()) {
    if (index % 2 === 1) {
      own.apply(part);
      result += part;
      continue;
    }
    let isOn = false;
    for (const grapheme of isPlainAscii(part) ? part : Array.from(graphemes(part), ([text]) => text)) {
      let marked = false;
      for (let at = 0; at < grapheme.length; at++) marked ||= offsets.has(offset + at);
      if (marked !== isOn) result += marked ? open : RESET + reopen + own.opening;
      isOn = marked;
      result += grapheme;
      offset += grapheme.length;
    }
    if (isOn) result += RESET + reopen + own.opening;
  }
  return result;
}
