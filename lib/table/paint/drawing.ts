import { plural } from '../../base/failure.js';
import { sum } from '../../base/sum.js';
import { MISSING } from '../../batch/column.js';
import type { Kernel } from '../../kernel/kernel.js';
import { type BorderLine, drawRule } from '../../layout/borders.js';
import type { Findings } from '../../read/findings.js';
import { makeSafe } from '../../text/safe.js';
import { mergeStyles, type Style, styled } from '../../text/style.js';
import { widestLine } from '../../text/width.js';
import { wrap } from '../../text/wrap.js';
import { CellsBuilder, cellsOfTexts, sliceRows } from '../columns/cells.js';
import type { TableColumn } from '../columns/table-column.js';
import type { Layout, Slot } from '../fit/fit.js';
import { Palette } from '../style/palette.js';
import type { StyledPage } from '../style/style.js';
import type { SettingsPart } from '../table-settings.js';
import { type CellBox, type LineSettings, type Lines, toLines } from './lines.js';
import { type PaintSlot, type RowBorders, RowPainter } from './paint.js';
import { shortTitle } from './short-title.js';

/** The text of the last column, which stands for hidden columns. It is blank if it is only reserved for later ones. */
const MARKER = ' … ';
const NOTHING_HIDDEN = '   ';
/** In a table with less room than this, a line that spans it may overhang it, without borders, rather than wrap. */
const MIN_SPANNING_WIDTH = 40;
const DIM: Style = { dimColor: true };

type CaptionSettings = SettingsPart<'limit' | 'depth' | 'theme' | 'escapes'>;
export type TitleSettings = CaptionSettings & SettingsPart<'host', 'title'>;
export type DrawingSettings = CaptionSettings & LineSettings & SettingsPart<'border', 'hideHeader'>;

/** The rows of a page as they are drawn. `starts` is set only for records. */
type DrawnRows = Pick<StyledPage, 'rows' | 'columns'> & { starts?: number[] };

/** Wraps and styles text that goes above or below the table. */
function caption(safeText: string, style: Style | undefined, { limit, depth }: CaptionSettings): string {
  return wrap(safeText, limit)
    .map((line) => `${styled(line, style, depth)}\n`)
    .join('');
}

/** Draws the user's title, or else the one that was found in the input. */
export function drawTitle(settings: TitleSettings, found?: Pick<Findings, 'title' | 'titleParts'>): string {
  const { config, theme, escapes, host, limit } = settings;
  const title = config.title ?? found?.title;
  if (!title) return '';
  if (config.title === undefined && found?.titleParts && host.isTerminal) {
    const parts = found.titleParts.parts.map((part) => makeSafe(part, { escapes }));
    const preface = drawTitle(settings, { title: found.titleParts.preface, titleParts: undefined });
    return preface + caption(shortTitle(parts, limit), theme.title, settings);
  }
  return caption(makeSafe(title, { escapes, newlines: config.title === undefined }), theme.title, settings);
}

/** Draws the lines of the input that are not rows and go under the table, such as a legend. */
export function drawCaptions(settings: CaptionSettings, lines: readonly string[]): string {
  const { theme, escapes } = settings;
  return lines.map((text) => caption(makeSafe(text, { escapes }), theme.null, settings)).join('');
}

/** Draws the parts of a table (head, rows and foot) in one layout. Each part consists of whole lines. */
export class Drawing {
  /** The columns that are drawn: the layout's own, or the label and value columns if it shows records. */
  private readonly slots: (PaintSlot & CellBox)[];
  private readonly widths: number[];
  private painter: RowPainter | undefined;

  constructor(
    readonly layout: Layout,
    private readonly settings: DrawingSettings,
    private readonly kernel: Kernel,
  ) {
    this.slots = (layout.records ?? layout).slots.map(({ width, padLeft, padRight, alignment, overflow, column }) => {
      // The properties are listed rather than spread. V8 gives each object made by spreading its own hidden class,
      // which is slow when there are many.
      const { verticalAlignment } = column.config;
      return { width, padLeft, padRight, alignment, overflow, verticalAlignment };
    });
    this.widths = this.slots.map(({ width, padLeft, padRight }) => padLeft + width + padRight);
    if (layout.marker) this.widths.push(MARKER.length);
  }

  rule(line: BorderLine | undefined): string {
    return line ? `${styled(drawRule(line, this.widths), this.settings.theme.border, this.settings.depth)}\n` : '';
  }

  private borders(line: BorderLine, marked = this.layout.marker): RowBorders {
    const { depth, theme } = this.settings;
    const marker = this.layout.hidden.length > 0 ? MARKER : NOTHING_HIDDEN;
    return { line, depth, borderStyle: theme.border, marker: marked ? marker : undefined };
  }

  /** Draws one row of texts that are already terminal-safe. Each text's own style is applied on top of `rowStyle`. */
  private row(
    texts: [text: string, style?: Style][],
    rowStyle: Style | undefined,
    slots: (PaintSlot & CellBox)[],
    borders: RowBorders,
  ): string {
    const palette = new Palette();
    const base = palette.layer(rowStyle, 'row')(0);
    const all = cellsOfTexts(texts.map(([text]) => text));
    const styleIds = Int32Array.from(texts, ([, style]) => palette.layer(style, 'cell')(base));
    const columns = texts.map(([text], at) => ({
      cells: all.hasNewlines ? cellsOfTexts([text]) : sliceRows(all, at, at + 1, this.kernel),
      styleIds: styleIds.subarray(at, at + 1),
    }));
    const lines = toLines(1, columns, slots, this.settings, this.kernel);
    return [...new RowPainter(slots, borders, palette, this.kernel).paint(lines)].join('');
  }

  /** Draws the header row. `styleOf` may return an extra style for a column's header. */
  header(styleOf: (column: TableColumn) => Style | undefined = () => undefined): string {
    const { border, theme } = this.settings;
    const texts = this.layout.slots.map(({ column, header }): [string, Style] => [
      header ?? column.header,
      mergeStyles(column.headerStyle, styleOf(column)),
    ]);
    const isWrapped = this.layout.slots.some(({ header }) => header?.includes('\n'));
    const slots = isWrapped
      ? this.slots.map((slot) => ({ ...slot, verticalAlignment: 'bottom' as const }))
      : this.slots;
    const hasTypes = this.layout.slots.some(({ column }) => column.typeLabel);
    const types = hasTypes ? this.dimRow(({ column }) => column.typeLabel ?? '', border.header) : '';
    return this.row(texts, theme.header, slots, this.borders(border.header)) + types;
  }

  private dimRow(textOf: (slot: Slot) => string, line: BorderLine): string {
    const texts = (this.layout.records ?? this.layout).slots.map((slot): [string] => [textOf(slot)]);
    return this.row(texts, DIM, this.slots, this.borders(line));
  }

  /** Draws the row that stands for the rows that `--peek` leaves out. */
  gap(): string {
    return this.dimRow(() => this.settings.ellipsis, this.settings.border.row);
  }

  /** Returns the top border with the header row, and separately the rule under the header, which may be empty. */
  head(): [header: string, rule: string] {
    const { border, config } = this.settings;
    if (config.hideHeader || this.layout.records) return [this.rule(border.topOfRows), ''];
    return [this.rule(border.top) + this.header(), this.rule(border.belowHeader)];
  }

  /** Paints a page's rows. If `hasRowsAbove`, the first row also gets the rule that separates rows. */
  rows(page: StyledPage, hasRowsAbove: boolean): Iterable<Buffer> {
    const { border } = this.settings;
    const { rows, columns, starts }: DrawnRows = this.layout.records ? this.asRecords(page) : page;
    if (this.painter?.palette !== page.palette)
      this.painter = new RowPainter(this.slots, this.borders(border.row), page.palette, this.kernel);
    const lines = toLines(rows, columns, this.slots, this.settings, this.kernel);
    const between = starts ? border.betweenRecords : border.betweenRows;
    const rules = between && {
      bytes: Buffer.from(this.rule(between)),
      before: firstLines(lines, starts, hasRowsAbove),
    };
    return this.painter.paint(lines, rules);
  }

  /**
   * Transposes a page into records, with one label-and-value row for each cell that is present. A record with no cells
   * gets one blank row. `starts` holds the index of each record's first row.
   */
  private asRecords({ rows, columns, palette }: StyledPage): DrawnRows {
    const places: [row: number, slot: number][] = [];
    const starts: number[] = [];
    for (let row = 0; row < rows; row++) {
      starts.push(places.length);
      for (const [slot, { cells }] of columns.entries())
        if (cells.column.kind(row) !== MISSING) places.push([row, slot]);
      if (places.length === starts[row]) places.push([row, -1]);
    }
    const { theme } = this.settings;
    const labelCells = cellsOfTexts(this.layout.slots.map(({ column }) => column.header));
    const labelStyleIds = this.layout.slots.map(({ column }) =>
      palette.layer(mergeStyles(theme.header, column.headerStyle), 'cell')(0),
    );
    const [labels, values] = [0, 1].map(() => ({
      builder: new CellsBuilder(places.length),
      styleIds: new Int32Array(places.length),
    }));
    for (const [at, [row, slot]] of places.entries()) {
      if (slot < 0) continue;
      labels.builder.setFrom(at, labelCells, slot);
      labels.styleIds[at] = labelStyleIds[slot];
      values.builder.setFrom(at, columns[slot].cells, row);
      values.styleIds[at] = columns[slot].styleIds?.[row] ?? 0;
    }
    const finished = [labels, values].map(({ builder, styleIds }) => ({ cells: builder.finish(), styleIds }));
    return { rows: places.length, columns: finished, starts };
  }

  /** Draws text in one cell that is as wide as the table, wrapped. */
  private across(safeText: string, style: Style | undefined): string {
    const inside = sum(this.widths) + this.widths.length - 1;
    const padding = inside > 3 ? 1 : 0;
    const width = inside - 2 * padding;
    const slot = { width, padLeft: padding, padRight: padding, alignment: 'left', overflow: 'wrap' } as const;
    return this.row([[safeText]], style, [slot], this.borders(this.settings.border.row, false));
  }

  /** Draws lines that are not rows, dimmed, across the table's width. */
  spanning(lines: readonly string[]): string {
    const escapes = this.settings.escapes === 'keep' ? 'keep' : 'drop';
    const text = makeSafe(lines.join('\n'), { escapes, newlines: true });
    const width = sum(this.widths) + this.widths.length - 3;
    const isCramped = width < Math.min(MIN_SPANNING_WIDTH, widestLine(text));
    return isCramped ? caption(text, DIM, this.settings) : this.across(text, DIM);
  }

  /** Draws the note about hidden columns. Returns '' if none are hidden. */
  note(): string {
    const { hidden, note } = this.layout;
    const names = (): string => hidden.map(({ header }) => header.replaceAll('\n', ' ')).join(', ');
    const text = note?.join('\n') ?? `${plural(hidden.length, 'more column')}: ${names()}`;
    return hidden.length > 0 ? caption(text, this.settings.theme.null, this.settings) : '';
  }

  /** Draws everything below the last row: the footer, the bottom border and the note about hidden columns. */
  foot(safeFooter?: string): string {
    const { border, theme } = this.settings;
    const note = this.note();
    if (safeFooter === undefined) return this.rule(border.bottom) + note;

    const footer = this.across(safeFooter, theme.footer);
    return this.rule(border.aboveFooter) + footer + this.rule(border.belowFooter) + note;
  }
}

/**
 * Returns a flag for each line, set to 1 if one of `rows` (by default, any row) starts on it. Line 0 is flagged only if
 * `includingTheFirst`.
 */
function firstLines({ count, rowStarts }: Lines, rows: number[] | undefined, includingTheFirst: boolean): Uint8Array {
  const marks = new Uint8Array(count);
  if (rows) for (const row of rows) marks[rowStarts?.[row] ?? row] = 1;
  else if (rowStarts) for (const line of rowStarts) marks[line] = 1;
  else marks.fill(1);
  marks[0] = includingTheFirst ? 1 : 0;
  return marks;
}
