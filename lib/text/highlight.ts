import { OpenEscapes, RESET, splitEscapes } from './escapes.js';
import { graphemes, isPlainAscii } from './width.js';

/**
 * Highlights every grapheme that contains one of `offsets`, by putting the escape code `open` before it. The offsets
 * are UTF-16 indexes into the text with its escape sequences removed. A highlight ends with a full reset, so `reopen`,
 * the escape code of the surrounding style, is written again after each one.
 */
export function highlight(safeText: string, offsets: ReadonlySet<number>, open: string, reopen = ''): string {
  if (offsets.size === 0 || open === '') return safeText;
  const textEscapes = new OpenEscapes();
  let result = '';
  let offset = 0;
  for (const [index, part] of splitEscapes(safeText).entries()) {
    if (index % 2 === 1) {
      textEscapes.apply(part);
      result += part;
      continue;
    }
    let isOn = false;
    for (const grapheme of isPlainAscii(part) ? part : Array.from(graphemes(part), ([text]) => text)) {
      let marked = false;
      for (let at = 0; at < grapheme.length; at++) marked ||= offsets.has(offset + at);
      if (marked !== isOn) result += marked ? open : RESET + reopen + textEscapes.opening;
      isOn = marked;
      result += grapheme;
      offset += grapheme.length;
    }
    if (isOn) result += RESET + reopen + textEscapes.opening;
  }
  return result;
}
