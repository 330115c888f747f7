import { type ColorDepth, colorCode } from './color.js';
import { RESET } from './escapes.js';

export interface Style {
  /** A name such as `red` or `blueBright`, `#rrggbb`, or `rgb(r,g,b)`. */
  color?: string;
  backgroundColor?: string;
  bold?: boolean;
  dimColor?: boolean;
  italic?: boolean;
  underline?: boolean;
  strikethrough?: boolean;
  inverse?: boolean;
}

const ATTRIBUTE_CODES = { bold: 1, dimColor: 2, italic: 3, underline: 4, inverse: 7, strikethrough: 9 } as const;
export type Attribute = keyof typeof ATTRIBUTE_CODES;

/** Later styles win, key by key. A loop, because lists of entries made a small table measurably slower to start. */
export function mergeStyles(...styles: (Style | undefined)[]): Style {
  const merged: Record<string, unknown> = {};
  for (const style of styles) {
    for (const key in style) if (style[key as keyof Style] !== undefined) merged[key] = style[key as keyof Style];
  }
  return merged;
}

/** The escape code that turns a style on; empty when there is nothing to turn on. */
export function openStyle(style: Style | undefined, depth: ColorDepth): string {
  if (!style || depth === 0) return '';
  const codes: (string | number)[] = [];
  for (const [attribute, code] of Object.entries(ATTRIBUTE_CODES)) if (style[attribute as Attribute]) codes.push(code);
  if (style.color && depth > 1) codes.push(colorCode(style.color, 'text', depth));
  if (style.backgroundColor && depth > 1) codes.push(colorCode(style.backgroundColor, 'background', depth));
  return codes.length > 0 ? `\x1b[${codes.join(';')}m` : '';
}

/** Styles safe text. The style outlives any styled part inside the text. */
export function styled(text: string, style: Style | undefined, depth: ColorDepth): string {
  const open = openStyle(style, depth);
  return open && text ? open + text.replaceAll(RESET, RESET + open) + RESET : text;
}
