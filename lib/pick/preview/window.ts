import { Failure } from '../../base/failure.js';
import type { Percentage } from '../../layout/share.js';

export interface PreviewWindow {
  side: 'up' | 'down' | 'left' | 'right';
  /** Lines or columns for the text, or a share of the menu. */
  size: number | Percentage;
  hidden?: boolean;
  wrap?: boolean;
  follow?: boolean;
  cycle?: boolean;
  /** The first lines, which stay in view. */
  fixedLines?: number;
  /** The line to start at, as in `+{2}-5` or `+{2}+3/2`. */
  offset?: string;
  /** What applies as well if the window would be smaller than this. */
  ifSmall?: { size: number; settings: string };
}

const DEFAULT_WINDOW: PreviewWindow = { side: 'right', size: '50%' };
const SYNONYMS: Readonly<Record<string, string>> = { top: 'up', bottom: 'down', 'wrap-word': 'wrap' };

/** Each form of setting, and what its groups mean. */
const FORMS: [form: RegExp, read: (...groups: string[]) => Partial<PreviewWindow>][] = [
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
  for (const [form, read] of FORMS) {
    const groups = form.exec(Object.hasOwn(SYNONYMS, typed) ? SYNONYMS[typed] : typed);
    if (groups) return read(...groups.slice(1));
  }
  throw new Failure(`expected a side, a size, wrap, hidden or the like, as in up,40%,wrap; not "${typed}"`);
}

/** Settings have commas or colons between them, and a later one wins. */
export function parsePreviewWindow(source = '', base = DEFAULT_WINDOW): PreviewWindow {
  let window = base;
  for (const typed of source.match(/<\d+\([^()]*\)|[^,:]+/g) ?? [])
    window = typed === 'default' ? DEFAULT_WINDOW : { ...window, ...settingOf(typed) };
  return window;
}

/** The first line to show, from 0. `fieldOf` gives the text of a placeholder. */
export function startingLine(
  { offset = '', fixedLines = 0 }: PreviewWindow,
  rows: number,
  fieldOf: (name: string) => string,
): number {
  const [terms, divisor] = offset.split(/-?\/(?=\d+$)/);
  const line = [...terms.matchAll(/\+\{([^{}]+)\}|[+-]\d+/g)].reduce(
    (sum, [number, name]) => sum + (Number.parseInt(name ? fieldOf(name) : number, 10) || 0),
    0,
  );
  return Math.max(0, line - 1 - (divisor ? Math.floor((rows - fixedLines) / Number(divisor)) : 0));
}
