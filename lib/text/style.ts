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

/**
 * Merges styles, with later ones overriding earlier ones key by key. Uses plain loops because building arrays of
 * entries measurably slowed the start-up of a small table.
 */
export function mergeStyles(...styles: (Style | undefined)[]): Style {
  const merged: Record<string, unknown> = {};
  for (const style of styles) {
    for (const key in style) if (style[key as keyof Style] !== undefined) merged[key] = style[key as keyof Style];
  }
  return merged;
}

/** Returns the escape code that turns a style on, or '' if the style has no effect at this colour depth. */
export function openStyle(style: Style | undefined, depth: ColorDepth): string {
  if (!style || depth === 0) return '';
  const codes: (string | number)[] = [];
  for (const [attribute, code] of Object.entries(ATTRIBUTE_CODES)) if (style[attribute as Attribute]) codes.push(code);
  if (style.color && depth > 1) codes.push(colorCode(style.color, 'text', depth));
  if (style.backgroundColor && depth > 1) codes.push(colorCode(style.backgroundColor, 'background', depth));
  return codes.length > 0 ? `\x1b[${codes.join(';')}m` : '';
}

/** Applies a style to safe text. The style is reapplied after each reset in the text, so styled text can be nested. */
export function styled(text: string, style: Style | undefined, depth: ColorDepth): string {
  const open = openStyle(style, depth);
  return open && text ? open + text.replaceAll(RESET, RESET + open) + RESET : text;
}
