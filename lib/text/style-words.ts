// Parses styles written as words, such as `bold red on white`.
import { Failure } from '../base/failure.js';
import { nearest } from '../base/nearest.js';
import { COLOR_NAMES, isColor } from './color.js';
import type { Attribute, Style } from './style.js';

/** A Style object, or a style written as words, such as `'bold red on #202020'`. */
export type StyleSpec = Style | string;

const ATTRIBUTES = new Map<string, Attribute>([
  ['bold', 'bold'],
  ['dim', 'dimColor'],
  ['italic', 'italic'],
  ['underline', 'underline'],
  ['strikethrough', 'strikethrough'],
  ['inverse', 'inverse'],
]);

/**
 * Returns `word` if it is a colour, and otherwise throws. `alternatives` are more words to consider for "did you mean".
 */
export function checkedColor(word: string, alternatives: Iterable<string> = []): string {
  if (isColor(word)) return word;
  const suggestion = nearest(word, [...COLOR_NAMES, ...alternatives]);
  const names = COLOR_NAMES.filter((name) => !name.endsWith('Bright')).join(', ');
  const advice = suggestion
    ? `did you mean ${suggestion}?`
    : `use ${names}, a bright one such as redBright, #rrggbb or rgb(r,g,b)`;
  throw new Failure(`"${word}" is not a colour; ${advice}`);
}

export function toStyle(spec: StyleSpec | undefined): Style | undefined {
  if (typeof spec !== 'string') return spec;
  const words = spec.match(/rgb\([^)]*\)|[^\s,]+/g) ?? [];
  if (words.length === 0 || words.at(-1) === 'on') throw new Failure('expected a style, as in "bold red on white"');
  const style: Style = {};
  for (let at = 0; at < words.length; at++) {
    const attribute = ATTRIBUTES.get(words[at]);
    if (attribute) style[attribute] = true;
    else if (words[at] === 'on') style.backgroundColor = checkedColor(words[++at]);
    else style.color = checkedColor(words[at], ATTRIBUTES.keys());
  }
  return style;
}
