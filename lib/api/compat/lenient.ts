// The originals check nothing, so their adapters take what a program may have been passing all along.
import { type Check, isObject } from '../../base/checks.js';
import { slipFor } from '../../base/nearest.js';
import { STYLE_CHECKS } from '../../table/style/check-style.js';
import { isColor } from '../../text/color.js';
import type { Style } from '../../text/style.js';

type Options = Record<string, unknown>;

/** Without the options that are null, or unknown. One that is a slip for a known one stays, to be reported. */
export function knownOptions(given: unknown, checks: Readonly<Record<string, Check>>): Options {
  if (!isObject(given)) return given as Options;
  const isMeant = (key: string): boolean =>
    Object.hasOwn(checks, key) || (key.length > 3 && slipFor(key, Object.keys(checks))?.length === key.length);
  return Object.fromEntries(
    Object.entries(given).filter(([key, value]) => value !== null && value !== undefined && isMeant(key)),
  );
}

/** A whole number of cells or a percentage, or nothing for 0. */
export function wholeLength(length: unknown): unknown {
  const number = typeof length === 'string' && /^[\d.]+$/.test(length) ? Number(length) : length;
  if (typeof number !== 'number') return length || undefined;
  return number === Infinity ? 'none' : Math.floor(Math.max(0, number)) || undefined;
}

/** Chalk's `bgRed` is red, and what is no colour is left out. */
export function knownColor(color: unknown): string | undefined {
  const name = `${color}`.replace(/^bg(.)/, (_, initial: string) => initial.toLowerCase());
  return isColor(name) ? name : undefined;
}

/** A style in words stays as it is. */
export function knownStyle<Given>(style: Given): Given | Style {
  if (!isObject(style)) return style;
  const parts = Object.entries(style).filter(([key, value]) => Object.hasOwn(STYLE_CHECKS, key) && value !== undefined);
  return Object.fromEntries(
    parts.map(([key, value]) => [
      key,
      key === 'color' || key === 'backgroundColor' ? knownColor(value) : Boolean(value),
    ]),
  );
}
