import { Failure } from '../base/failure.js';
import { Kernel } from '../kernel/kernel.js';
import { BOXES, type Border, makeBorder } from '../layout/borders.js';
import { resolveLength } from '../layout/share.js';
import type { Reporter, WrapperHandling } from '../read/contract.js';
import { Findings } from '../read/findings.js';
import type { RowCounts } from '../shape/slice.js';
import { type ColorDepth, colorDepth, type Environment } from '../text/color.js';
import { type EscapeHandling, makeSafe } from '../text/safe.js';
import { mergeStyles, type Style } from '../text/style.js';
import { toStyle } from '../text/style-words.js';
import type { TableConfig } from './config.js';
import { THEMES, type Theme } from './themes.js';

/** Two edges and one wide character. */
export const NARROWEST_TABLE = 4;
/** What a percentage is of when no terminal or limit says. */
export const ASSUMED_WIDTH = 80;

/** What a run knows of the world outside it, read once and passed down. */
export interface Host {
  env: Environment;
  isTerminal: boolean;
  /** The terminal's width, when the output is one. */
  columns?: number;
  /** The input can pause. */
  live: boolean;
  reporter: Reporter;
  /** What becomes of a JSON document that wraps its rows, when no option says. Default: `keep`. */
  wrappers?: WrapperHandling;
  /** A command is showing the table to a person, so it may add touches of its own. */
  presents?: boolean;
  /** There is only one input. */
  oneInput?: boolean;
  /** Keys of `config.columns` that are to be reported if the input never has them. */
  expectedColumns?: readonly string[];
}

/** The width that a column asks for, that of its header, and its padding. */
export interface Narrowed {
  size: number;
  header: number;
  padding: number;
}

/** A config resolved against its host. */
export interface Settings {
  config: TableConfig;
  host: Host;
  /** The width limit, or Infinity. */
  limit: number;
  depth: ColorDepth;
  border: Border;
  escapes: EscapeHandling;
  ellipsis: string;
  theme: Record<keyof Theme, Style | undefined>;
  counts: RowCounts;
  findings: Findings;
  kernel: Kernel;
  /** The rows are in memory already, so nothing is gained by putting them in a temporary file. */
  inMemory?: boolean;
  /** Asked before any column is hidden: widths, without padding, at which they are all to be shown. */
  narrow?(columns: readonly Narrowed[], room: number): number[] | undefined;
  /** In a cell that wraps, every line loses the blanks at its start too, and an empty first line goes. */
  trimsStarts?: boolean;
  /** Nothing wraps, not even a number: what is cut can be seen by other means. */
  oneLineRows?: boolean;
}

function widthLimit(maxWidth: TableConfig['maxWidth'], { columns, env }: Host): number {
  const available = columns || (/^[1-9]\d*$/.test(env.COLUMNS ?? '') ? Number(env.COLUMNS) : undefined);
  if (maxWidth === 'none') return Infinity;
  const limit = maxWidth === undefined ? (available ?? Infinity) : resolveLength(maxWidth, available ?? ASSUMED_WIDTH);
  return Math.max(NARROWEST_TABLE, Math.floor(limit));
}

function resolveBorder({ border, box }: TableConfig): Border {
  const glyphs = typeof box === 'string' ? BOXES[box] : { ...BOXES.single, ...box };
  return typeof border === 'string'
    ? makeBorder(border, glyphs)
    : makeBorder('vertical-with-outline', { ...glyphs, ...border });
}

function resolveTheme({ theme = 'default', titleStyle, footerStyle, borderColor }: TableConfig): Settings['theme'] {
  const specs: Theme = typeof theme === 'string' ? THEMES[theme] : { ...THEMES.default, ...theme };
  const styles = Object.fromEntries(
    Object.entries(specs).map(([part, spec]) => [part, toStyle(spec)]),
  ) as Settings['theme'];
  return {
    ...styles,
    title: mergeStyles(styles.title, toStyle(titleStyle)),
    footer: mergeStyles(styles.footer, toStyle(footerStyle)),
    border: mergeStyles(styles.border, toStyle(borderColor)),
  };
}

export function resolveSettings(config: TableConfig, host: Host): Settings {
  if (config.page !== undefined && config.pageSize === undefined) {
    throw new Failure('a page number needs a page size, as in --page-size 20 --page 2 (pageSize, in options)');
  }
  const depth = colorDepth(config.color ?? 'auto', host.isTerminal, host.env);
  return {
    config,
    host,
    limit: widthLimit(config.maxWidth, host),
    depth,
    border: resolveBorder(config),
    escapes: config.ansi ? (depth > 0 ? 'keep' : 'drop') : 'show',
    theme: resolveTheme(config),
    counts: { read: 0, total: 0, skipped: 0 },
    findings: new Findings(),
    kernel: new Kernel(),
    ellipsis: makeSafe(config.truncationChar ?? '…'),
  };
}
