// Validates the styles that users give as options or return from callbacks.
import { aBoolean, anObjectWith, byKind, type Check, parsedBy } from '../../base/checks.js';
import type { Style } from '../../text/style.js';
import { checkedColor, toStyle } from '../../text/style-words.js';

export const aColor = parsedBy(checkedColor);
export const STYLE_CHECKS: Record<keyof Style, Check> = {
  color: aColor,
  backgroundColor: aColor,
  bold: aBoolean,
  dimColor: aBoolean,
  italic: aBoolean,
  underline: aBoolean,
  strikethrough: aBoolean,
  inverse: aBoolean,
};
export const aStyleObject = anObjectWith<Style>(STYLE_CHECKS);
export const aStyle = byKind({ object: aStyleObject, string: parsedBy(toStyle) });
