// Validates the styles that users give as options or return from callbacks.
import { anObjectWith, aSwitch, byKind, type Check, parsedBy } from '../../base/checks.js';
import type { Style } from '../../text/style.js';
import { checkedColor, toStyle } from '../../text/style-words.js';

export const aColor = parsedBy(checkedColor);
export const STYLE_CHECKS: Record<keyof Style, Check> = {
  color: aColor,
  backgroundColor: aColor,
  bold: aSwitch,
  dimColor: aSwitch,
  italic: aSwitch,
  underline: aSwitch,
  strikethrough: aSwitch,
  inverse: aSwitch,
};
export const aStyleObject = anObjectWith<Style>(STYLE_CHECKS);
export const aStyle = byKind({ object: aStyleObject, string: parsedBy(toStyle) });
