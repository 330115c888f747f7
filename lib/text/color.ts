// Parses colours, converts them to ANSI codes, and detects how many colours the terminal supports.

/**
 * Bits of colour that the output supports: 4 is 16 colours, 8 is 256, and 24 is true colour. 1 allows only attributes
 * such as bold and inverse, and 0 allows no escape codes at all.
 */
export type ColorDepth = 0 | 1 | 4 | 8 | 24;
export type ColorChoice = 'auto' | 'always' | 'never';
export type Environment = Readonly<Record<string, string | undefined>>;

type Rgb = readonly [number, number, number];

const BASE_NAMES = ['black', 'red', 'green', 'yellow', 'blue', 'magenta', 'cyan', 'white'];
export const COLOR_NAMES = [...BASE_NAMES, ...BASE_NAMES.map((name) => `${name}Bright`), 'gray', 'grey', 'reset'];
const GRAY = 8;
const CUBE_LEVELS = [0, 95, 135, 175, 215, 255];

/**
 * Returns an index (0 to 15) into the terminal's palette for a colour name, an RGB triple for `#f80` or
 * `rgb(255,136,0)`, 'reset' for the terminal's default colour, or undefined if the colour is invalid.
 */
function parseColor(color: string): number | Rgb | 'reset' | undefined {
  const name = color
    .toLowerCase()
    .replace(/^bg(?=[a-z])/, '')
    .replace(/^bright-?(.+)/, '$1bright');
  const named = COLOR_NAMES.findIndex((known) => known.toLowerCase() === name);
  if (name === 'reset') return name;
  if (named >= 0) return named < 16 ? named : GRAY;
  const hex = /^#([0-9a-f]{3}|[0-9a-f]{6})$/.exec(name)?.[1];
  if (hex) {
    const value = Number.parseInt(hex.length === 3 ? hex.replace(/./g, '$&$&') : hex, 16);
    return [value >> 16, (value >> 8) & 0xff, value & 0xff];
  }
  const parts = /^rgb\(\s*(\d+)\s*,\s*(\d+)\s*,\s*(\d+)\s*\)$/.exec(name)?.slice(1).map(Number);
  return parts?.every((part) => part <= 255) ? [parts[0], parts[1], parts[2]] : undefined;
}

export function isColor(color: string): boolean {
  return parseColor(color) !== undefined;
}

function nearestOf256(rgb: Rgb): number {
  const error = (other: readonly number[]): number => rgb.reduce((sum, part, i) => sum + (part - other[i]) ** 2, 0);
  const steps = rgb.map((part) => (part < 48 ? 0 : Math.max(1, Math.floor((part - 35) / 40))));
  const grayStep = Math.min(23, Math.max(0, Math.round(((rgb[0] + rgb[1] + rgb[2]) / 3 - 8) / 10)));
  const gray = 8 + grayStep * 10;
  const grayIsNearer = error([gray, gray, gray]) < error(steps.map((step) => CUBE_LEVELS[step]));
  return grayIsNearer ? 232 + grayStep : 16 + 36 * steps[0] + 6 * steps[1] + steps[2];
}

/**
 * Returns the index of the closest of the 16 basic colours. Matches by hue, because matching by RGB distance would turn
 * every pastel colour grey.
 */
function nearestOf16(rgb: Rgb): number {
  const high = Math.max(...rgb);
  const low = Math.min(...rgb);
  if (high - low < 64) return [0, GRAY, 7, 15][high < 72 ? 0 : high < 168 ? 1 : high < 240 ? 2 : 3];
  const hue = rgb.reduce((bits, part, i) => bits | (part > low + (high - low) * 0.66 ? 1 << i : 0), 0);
  return high > 240 ? hue + 8 : hue;
}

/**
 * Returns the SGR parameters for a valid colour, such as `31` or `38;5;208`. An RGB colour is approximated if `depth`
 * is less than 24.
 */
export function colorCode(color: string, layer: 'text' | 'background', depth: ColorDepth): string {
  const base = layer === 'text' ? 30 : 40;
  const parsed = parseColor(color) ?? 'reset';
  if (parsed === 'reset') return `${base + 9}`;
  if (typeof parsed !== 'number' && depth === 24) return `${base + 8};2;${parsed.join(';')}`;
  if (typeof parsed !== 'number' && depth === 8) return `${base + 8};5;${nearestOf256(parsed)}`;
  const index = typeof parsed === 'number' ? parsed : nearestOf16(parsed);
  return `${index < 8 ? base + index : base + 52 + index}`;
}

/**
 * The environment variables that turn colour on or off, in order of precedence. Each function returns true for on,
 * false for off, or undefined to defer to the next variable. Empty variables are ignored.
 */
const COLOR_SWITCHES: Readonly<Record<string, (value: string) => boolean | undefined>> = {
  FORCE_COLOR: (value) => value !== '0' && value !== 'false',
  NO_COLOR: () => false,
  CLICOLOR_FORCE: (value) => value !== '0' || undefined,
  CLICOLOR: (value) => (value === '0' ? false : undefined),
};
export const COLOR_VARIABLES = Object.keys(COLOR_SWITCHES);

function wantsColor(isTerminal: boolean, env: Environment): boolean {
  for (const name of COLOR_VARIABLES) {
    const answer = env[name] ? COLOR_SWITCHES[name](env[name]) : undefined;
    if (answer !== undefined) return answer;
  }
  return isTerminal && env.TERM !== 'dumb';
}

export function colorDepth(choice: ColorChoice, isTerminal: boolean, env: Environment): ColorDepth {
  const forced = env.FORCE_COLOR;
  if (choice === 'never' || (choice === 'auto' && !wantsColor(isTerminal, env))) return 0;
  if (forced === '2') return 8;
  if (forced === '3' || /^(truecolor|24bit)$/.test(env.COLORTERM ?? '') || env.WT_SESSION) return 24;
  if (/direct|kitty|ghostty|alacritty|foot|wezterm/.test(env.TERM ?? '')) return 24;
  return env.TERM?.includes('256') ? 8 : 4;
}
