// The options that control how a table looks.
// The subfolders hold the steps that draw a table. `columns/` formats and measures cells. `fit/` chooses the columns to
// show and their widths. `paginate/` decides when to do that, and splits the rows into pages. `style/` colours the
// pages, and `paint/` turns them into bytes. lib/write/table.ts joins these steps into a pipeline.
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

/** One or more styles. A style given as a string may end in a condition: `'red if status >= 500'`. */
export type StyleRules = StyleSpec | readonly StyleSpec[];

export type RowStyle<T = Row> = StyleRules | { style(row: T): Style | undefined }['style'];

export interface ColumnConfig<Value = unknown> {
  /** The text to show as the header, instead of the column's key. */
  header?: string;
  /** Default: right for a column of numbers, else left. */
  alignment?: Alignment;
  verticalAlignment?: VerticalAlignment;
  overflow?: Overflow;
  padding?: Padding;
  /** A fixed width in terminal cells, without padding. A percentage refers to the table's width limit. */
  width?: number | Percentage;
  /** Takes precedence over `maxWidth` if the two conflict. */
  minWidth?: number | Percentage;
  maxWidth?: number | Percentage;
  /** The column's weight when spare width is shared out, like CSS `flex-grow`. */
  flexGrow?: number;
  /** The type of the column's values, instead of the inferred one. JSON output then holds values of that type. */
  type?: TypeName;
  /** A printf pattern, or `bytes`, `percent`, `duration` or `datetime`. */
  format?: string;
  /**
   * Returns the text of a cell, and takes precedence over `format`. `rowIndex` counts from 0, and includes the rows
   * that an offset skipped.
   */
  formatter?(value: Value, rowIndex: number): string;
  style?: StyleRules;
  /** Returns a style for one cell, which is applied on top of `style`. */
  cellStyle?(value: Value): Style | undefined;
  headerStyle?: StyleSpec;
  /** True to draw a bar beside each number. */
  bar?: boolean;
}

export interface FooterInfo {
  totalRows: number;
  displayedRows: number;
  /** The index of the first row shown, counting from 0. */
  startRow: number;
  /** The index just past the last row shown. */
  endRow: number;
  isTruncated: boolean;
}

/** The options that control how a table looks. */
export interface TableOptions<T = Row> {
  /** The width limit. Default: the terminal's width, else `COLUMNS`, else none. */
  maxWidth?: number | Percentage | 'none';
  /** True to widen the table to exactly the width limit. */
  fill?: boolean;
  /**
   * What to do when the columns do not fit. `hide` (the default) hides those on the right, `auto` keeps the most
   * important ones, and `records` shows each row as a block of labels and values.
   */
  fit?: (typeof FITS)[number];
  /** How many rows to measure before printing. Default: all rows until the input pauses or the buffer is full. */
  sample?: number | 'all';
  /** Options for single columns, by key or by dotted path. */
  columns?: { [Key in keyof T]?: ColumnConfig<T[Key]> } & Record<string, ColumnConfig | undefined>;
  /** Defaults for every column. */
  allColumns?: ColumnConfig;
  padding?: Padding;
  /** The text that marks a truncated cell. Default: `…`. */
  truncationChar?: string;
  /** True to remove the spaces at the ends of wrapped lines. Default: true. */
  trim?: boolean;
  title?: string;
  hideHeader?: boolean;
  /**
   * A last row that spans the table. A string may hold `{start}`, `{end}`, `{shown}`, `{total}`, `{page}` and
   * `{pages}`.
   */
  footer?: string | ((info: FooterInfo) => string);
  /**
   * Draws one table for each input file, in a row or in a column, with `gap` as the space between them. Only the
   * command reads files, so neither option has any use in the library.
   */
  tile?: (typeof TILES)[number];
  gap?: number;

  /** A name selects which border lines are drawn. An object sets the border's glyphs, as it does for `box`. */
  border?: BorderName | Partial<BorderGlyphs>;
  box?: BoxName | Partial<BorderGlyphs>;
  borderColor?: StyleSpec;
  headerCase?: HeaderCase | ((key: string) => string);
  /** The text to show for a null value. Default: `null`. */
  nullText?: string;
  /** The name of a theme, or an object of styles that override the default theme. */
  theme?: ThemeName | Theme;
  alternatingRows?: boolean;
  /** Show a log's values as written. Otherwise, on a terminal, the commands shorten its times and name its levels. */
  verbatim?: boolean;
  rowStyle?: RowStyle<T>;
  titleStyle?: StyleSpec;
  footerStyle?: StyleSpec;
  /** True to pass colour codes and links in the data through. By default they are shown as visible symbols. */
  ansi?: boolean;
  color?: ColorChoice;
}
