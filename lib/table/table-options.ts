import type { BorderGlyphs, BorderName, BoxName } from '../layout/borders.js';
import type { TextWrap } from '../layout/nodes.js';
import type { Percentage } from '../layout/share.js';
import type { ColorChoice } from '../text/color.js';
import type { Alignment } from '../text/cut.js';
import type { Style } from '../text/style.js';
import type { StyleSpec } from '../text/style-words.js';
import type { Row } from '../value/js-values.js';
import type { TypeName } from '../value/meaning/meaning.js';
import type { Theme, ThemeName } from './style/themes.js';

export const ALIGNMENTS = ['left', 'center', 'right'] as const;
export const VERTICAL_ALIGNMENTS = ['top', 'center', 'bottom'] as const;
export const COLOR_CHOICES = ['auto', 'always', 'never'] as const;
export const FITS = ['auto', 'hide', 'records'] as const;
export const TILES = ['row', 'column'] as const;
export const HEADER_CASES = ['camel', 'capital', 'constant', 'kebab', 'pascal', 'sentence', 'snake'] as const;

export type VerticalAlignment = (typeof VERTICAL_ALIGNMENTS)[number];
export type Overflow = TextWrap;
export type HeaderCase = (typeof HEADER_CASES)[number];
export type Padding = number | { left?: number; right?: number };

/** One or more styles. A style in words may end in a condition: `'red if status >= 500'`. */
export type StyleRules = StyleSpec | readonly StyleSpec[];

export type RowStyle<T = Row> = StyleRules | { style(row: T): Style | undefined }['style'];

export interface ColumnConfig<Value = unknown> {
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
  /** What its text means, in place of the guess. JSON output is then typed. */
  type?: TypeName;
  /** A printf pattern, or `bytes`, `percent`, `duration` or `datetime`. */
  format?: string;
  /** Beats `format`. `rowIndex` counts from 0, and includes the rows that an offset passed over. */
  formatter?(value: Value, rowIndex: number): string;
  style?: StyleRules;
  /** Beats `style`. */
  cellStyle?(value: Value): Style | undefined;
  headerStyle?: StyleSpec;
  /** A bar beside each number. */
  bar?: boolean;
}

export interface FooterInfo {
  totalRows: number;
  displayedRows: number;
  /** From 0. */
  startRow: number;
  /** Exclusive. */
  endRow: number;
  isTruncated: boolean;
}

/** The options that say how a table looks. */
export interface TableOptions<T = Row> {
  /** The width limit. Default: the terminal's width, else `COLUMNS`, else none. */
  maxWidth?: number | Percentage | 'none';
  /** Grow to exactly the width limit. */
  fill?: boolean;
  /** When columns do not fit: hide those on the right (the default), keep those worth the most, or show records. */
  fit?: (typeof FITS)[number];
  /** How many rows to measure before printing. Default: as many as come quickly. */
  sample?: number | 'all';
  /** By key, or by dotted path. */
  columns?: { [Key in keyof T]?: ColumnConfig<T[Key]> } & Record<string, ColumnConfig | undefined>;
  /** Defaults for every column. */
  allColumns?: ColumnConfig;
  padding?: Padding;
  /** The mark of a cut. Default: `…`. */
  truncationChar?: string;
  /** Whether wrapped lines lose the spaces at their ends. Default: true. */
  trim?: boolean;
  title?: string;
  hideHeader?: boolean;
  /** A full-width last row. Text may hold `{start}`, `{end}`, `{shown}`, `{total}`, `{page}` and `{pages}`. */
  footer?: string | ((info: FooterInfo) => string);
  /** One table for each file. Only the command reads files, so the library has no use for this or `gap`. */
  tile?: (typeof TILES)[number];
  gap?: number;

  /** Which lines are drawn; or, as `box` takes them, with which glyphs. */
  border?: BorderName | Partial<BorderGlyphs>;
  box?: BoxName | Partial<BorderGlyphs>;
  borderColor?: StyleSpec;
  headerCase?: HeaderCase | ((key: string) => string);
  /** Default: `null`. */
  nullText?: string;
  /** A theme by name, or changes to the default one. */
  theme?: ThemeName | Theme;
  alternatingRows?: boolean;
  rowStyle?: RowStyle<T>;
  titleStyle?: StyleSpec;
  footerStyle?: StyleSpec;
  /** Pass colour codes and links in the data through, where they would be shown as stand-ins. */
  ansi?: boolean;
  color?: ColorChoice;
}
