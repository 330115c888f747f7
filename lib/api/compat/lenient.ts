// Cleans up the options that are given to the adapters in this folder. The packages that they replace validate nothing,
// so an existing program may pass unknown options or odd values. These functions drop or convert such values before
// ttable's strict checks see them.
import { type Check, isObject } from '../../base/checks.js';
import { isTypo } from '../../base/nearest.js';
import { STYLE_CHECKS } from '../../table/style/check-style.js';
import { isColor } from '../../text/color.js';
import type { Style } from '../../text/style.js';

type Options = Record<string, unknown>;

/**
 * Returns a copy of `given` without the options that are null, undefined or not listed in `checks`. An unknown key that
 * looks like a typo of a known key of the same length (`titel` for `title`) is kept, so that validation reports it. A
 * value that is not an object is returned unchanged.
 */
export function knownOptions(given: unknown, checks: Readonly<Record<string, Check>>): Options {
  if (!isObject(given)) return given as Options;
  const isKnownOrTypo = (key: string): boolean =>
    Object.hasOwn(checks, key) ||
    (key.length > 3 && Object.keys(checks).some((known) => known.length === key.length && isTypo(key, known)));
  return Object.fromEntries(
    Object.entries(given).filter(([key, value]) => value !== null && value !== undefined && isKnownOrTypo(key)),
  );
}

/**
 * Normalises a width option. A number or numeric string is rounded down to whole cells (`'40.5'` gives 40), and
 * Infinity gives `'none'`. Zero and other falsy values give undefined, meaning unset. Anything else, such as `'50%'`,
 * is returned unchanged.
 */
export function normalizeLength(length: unknown): unknown {
  const number = typeof length === 'string' && /^[\d.]+$/.test(length) ? Number(length) : length;
  if (typeof number !== 'number') return length || undefined;
  return number === Infinity ? 'none' : Math.floor(Math.max(0, number)) || undefined;
}

/**
 * Returns a valid colour name, or undefined if `color` is not one. Chalk's `bg` prefix is removed: `bgRed` gives `red`.
 */
export function normalizeColor(color: unknown): string | undefined {
  const name = `${color}`.replace(/^bg(.)/, (_, initial: string) => initial.toLowerCase());
  return isColor(name) ? name : undefined;
}

/**
 * Returns a style object without its unknown keys and invalid colours, and with its other values made boolean. A value
 * that is not an object, such as the string `'bold red'`, is returned unchanged.
 */
export function normalizeStyle<Given>(style: Given): Given | Style {
  if (!isObject(style)) return style;
  const parts = Object.entries(style).filter(([key, value]) => Object.hasOwn(STYLE_CHECKS, key) && value !== undefined);
  return Object.fromEntries(
    parts.map(([key, value]) => [
      key,
      key === 'color' || key === 'backgroundColor' ? normalizeColor(value) : Boolean(value),
    ]),
  );
}
