// Parses `--preview-window`, whose syntax is fzf's.

import { Failure } from '../../base/failure.js';
import { sum } from '../../base/sum.js';
import type { Percentage } from '../../layout/share.js';

export interface PreviewWindow {
  side: 'up' | 'down' | 'left' | 'right';
  /** The size of the text area in lines or columns, depending on `side`, or a percentage of the menu. */
  size: number | Percentage;
  hidden?: boolean;
  wrap?: boolean;
  follow?: boolean;
  cycle?: boolean;
  /** The number of header lines that stay visible while the rest scrolls (`~3`). */
  fixedLines?: number;
  /** An expression for the line to scroll to at first, as in `+{2}-5` or `+{2}+3/2`. */
  offset?: string;
  /** Extra settings that apply if the window would be smaller than `size` lines or columns, as in `<40(up)`. */
  ifSmall?: { size: number; settings: string };
}

const DEFAULT_WINDOW: PreviewWindow = { side: 'right', size: '50%' };
const SYNONYMS: Readonly<Record<string, string>> = { top: 'up', bottom: 'down', 'wrap-word': 'wrap' };

/** The pattern of each setting, with a function that converts its capture groups to window properties. */
const SETTING_PATTERNS: [form: RegExp, read: (...groups: string[]) => Partial<PreviewWindow>][] = [
  [/^(up|down|left|right)$/, (side) => ({ side: side as PreviewWindow['side'] })],
  [/^(\d\d?)%$/, (share) => ({ size: `${Number(share)}%` })],
  [/^(\d+)$/, (size) => ({ size: Number(size) })],
  [/^(no)?(hidden|wrap|follow|cycle)$/, (no, name) => ({ [name]: !no })],
  [/^~(\d+)$/, (lines) => ({ fixedLines: Number(lines) })],
  [/^((?:\+\{[^{}]+\}|[+-]\d+)+(?:-?\/[1-9]\d*)?)$/, (offset) => ({ offset })],
  [
    /^<(\d+)\((.*)\)$/,
    (size, settings) => parsePreviewWindow(settings) && { ifSmall: { size: Number(size), settings } },
  ],
  [/^(?:(?:no)?(?:border|info)|border-[a-z]+|rounded|sharp)$/, () => ({})],
];

function settingOf(typed: string): Partial<PreviewWindow> {
  for (const [form, read] of SETTING_PATTERNS) {
    const groups = form.exec(Object.hasOwn(SYNONYMS, typed) ? SYNONYMS[typed] : typed);
    if (groups) return read(...groups.slice(1));
  }
  throw new Failure(
    `expected a position, a size, or an option such as wrap or hidden, as in up,40%,wrap; not "${typed}"`,
  );
}

/**
 * Applies the settings in `source`, separated by commas or colons, on top of `base`. Later settings override earlier
 * ones.
 */
export function parsePreviewWindow(source = '', base = DEFAULT_WINDOW): PreviewWindow {
  let window = base;
  for (const typed of source.match(/<\d+\([^()]*\)|[^,:]+/g) ?? [])
    window = typed === 'default' ? DEFAULT_WINDOW : { ...window, ...settingOf(typed) };
  return window;
}

/**
 * Evaluates the window's `offset` and returns the first line to show, from 0. `fieldOf` returns the value of a
 * placeholder, such as `2` in `+{2}-5`. A final `/2` moves the target line half way down the window.
 */
export function startingLine(window: PreviewWindow, rows: number, fieldOf: (name: string) => string): number {
  const { offset = '', fixedLines = 0 } = window;
  const [terms, divisor] = offset.split(/-?\/(?=\d+$)/);
  const parts = [...terms.matchAll(/\+\{([^{}]+)\}|[+-]\d+/g)];
  const line = sum(parts.map(([number, name]) => Number.parseInt(name ? fieldOf(name) : number, 10) || 0));
  return Math.max(0, line - 1 - (divisor ? Math.floor((rows - fixedLines) / Number(divisor)) : 0));
}
