import type { BorderGlyphs, BorderName, BoxName } from '../layout/borders.js';
import type { Percentage } from '../layout/share.js';
import type { ReadOptions } from '../read/contract.js';
import type { ColorChoice } from '../text/color.js';
import type { Alignment } from '../text/cut.js';

export const ALIGNMENTS = ['left', 'center', 'right'] as const;
export const VERTICAL_ALIGNMENTS = ['top', 'center', 'bottom'] as const;
export const OVERFLOWS = ['truncate', 'truncate-end', 'truncate-start', 'truncate-middle', 'wrap'] as const;
export const COLOR_CHOICES = ['auto', 'always', 'never'] as const;

export type VerticalAlignment = (typeof VERTICAL_ALIGNMENTS)[number];
export type Overflow = (typeof OVERFLOWS)[number];
export type Padding = number | { left?: number; right?: number };

export interface ColumnConfig {
  /** Shown in place of the column's key. */
  header?: string;
  /** Default: right for a column of numbers, else left. */
  alignment?: Alignment;
  verticalAlignment?: VerticalAlignment;
  overflow?: Overflow;
  padding?: Padding;
  /** Widths exclude padding. A percentage is of the table's width limit. */
  width?: number | Percentage;
  /** Beats `maxWidth`. */
  minWidth?: number | Percentage;
  maxWidth?: number | Percentage;
  /** The column's share of spare width. */
  flexGrow?: number;
}

/** Everything that can be said about a table. Flags and `--config` files resolve into this. */
export interface TableConfig extends ReadOptions {
  /** The width limit. Default: the terminal's width, else `COLUMNS`, else none. */
  maxWidth?: number | Percentage | 'none';
  /** Grow to exactly the width limit. */
  fill?: boolean;
  /** How many rows to measure before printing. Default: as many as come quickly. */
  sample?: number | 'all';
  /** By key. */
  columns?: Record<string, ColumnConfig>;
  /** Defaults for every column. */
  allColumns?: ColumnConfig;
  padding?: Padding;
  /** The mark of a cut. Default: `…`. */
  truncationChar?: string;
  /** Whether wrapped lines lose the spaces at their ends. Default: true. */
  trim?: boolean;
  /** Default: `null`. */
  nullText?: string;
  /** Which lines are drawn; or, as `box` takes them, with which glyphs. */
  border?: BorderName | Partial<BorderGlyphs>;
  box?: BoxName | Partial<BorderGlyphs>;
  color?: ColorChoice;
}
