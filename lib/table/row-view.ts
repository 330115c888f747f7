// Draws single rows of a table for the viewer, the picker and live tables.
import type { Batch } from '../batch/batch.js';
import { cutAround } from '../text/cut.js';
import { stripEscapes } from '../text/escapes.js';
import { highlight } from '../text/highlight.js';
import { openStyle, type Style } from '../text/style.js';
import { type Cells, cellsOfTexts } from './columns/cells.js';
import { type TableColumn, TableColumns } from './columns/table-column.js';
import type { Layout, Slot } from './fit/fit.js';
import { Drawing } from './paint/drawing.js';
import { cellStyleOf } from './style/palette.js';
import { Styler } from './style/style.js';
import type { LineSwitches, TableRun, TableSettings } from './table-settings.js';

/**
 * The most characters of a cell that are highlighted, since a screen cannot show more. A longer cell is searched only
 * under `scrollsToMark`, and is then reduced to an excerpt of this length.
 */
const MAX_HIGHLIGHTED_CHARS = 2000;

const INVERSE_OFF = '\x1b[27m';

/** The styles and highlights that an interactive view adds to one row. */
export interface RowDecorations {
  row?: Style;
  /** Returns a style for one cell, such as the cursor's. That cell then does not get the `row` style. */
  cell?(column: TableColumn): Style | undefined;
  /**
   * Returns the character offsets to highlight in a cell's text. Under `scrollsToMark` they must be in ascending order.
   */
  marks?(column: TableColumn, text: string, kind: number): ReadonlySet<number>;
  markStyle?(column: TableColumn): Style;
  /** True if a cell that is too wide shows the part around its first highlight, instead of its start. */
  scrollsToMark?: boolean;
}

/** Returns the part of a long text around its first mark, and the marks as offsets into that part. */
function excerptOf(text: string, marks: ReadonlySet<number>): [text: string, marks: Set<number>] {
  const [first] = marks;
  const start = Math.max(0, first - MAX_HIGHLIGHTED_CHARS / 2);
  const excerpt = stripEscapes(text).slice(start, start + MAX_HIGHLIGHTED_CHARS);
  return [excerpt, new Set([...marks].map((mark) => mark - start))];
}

/** Returns the last offset of the first run of consecutive marks, looking at most `maxLength` past the run's start. */
function endOfFirstRun(marks: ReadonlySet<number>, maxLength: number): number {
  const [first] = marks;
  let last = first;
  while (last < first + maxLength && marks.has(last + 1)) last++;
  return last;
}

/** Formats, styles and paints table rows one at a time, in any order, each on a single line. */
export class RowView<Given extends TableSettings = TableSettings, Run extends TableRun = TableRun> {
  readonly columns: TableColumns;
  readonly settings: Given & LineSwitches;
  private readonly styler: Styler;
  private drawing: Drawing | undefined;

  constructor(
    settings: Given,
    readonly run: Run,
  ) {
    this.settings = { ...settings, oneLineRows: true };
    this.columns = new TableColumns(this.settings, run);
    this.styler = new Styler(this.settings);
  }

  drawingOf(layout: Layout): Drawing {
    if (this.drawing?.layout !== layout) this.drawing = new Drawing(layout, this.settings, this.run.kernel);
    return this.drawing;
  }

  /** Returns a one-row `cells` with its highlights applied. `around` is the cell's style, which resumes after each. */
  private withHighlights(cells: Cells, { column, width }: Slot, decorations: RowDecorations, around: Style): Cells {
    const isLong = cells.widest > MAX_HIGHLIGHTED_CHARS;
    const whole = decorations.marks && (decorations.scrollsToMark || !isLong) ? cells.column.text(0) : '';
    const found = whole ? decorations.marks?.(column, stripEscapes(whole), cells.column.kind(0)) : undefined;
    if (!found?.size) return cells;
    const { depth } = this.settings;
    const [text, marks] = isLong ? excerptOf(whole, found) : [whole, found];
    const style = decorations.markStyle?.(column);
    const open = (style?.backgroundColor && around.inverse ? INVERSE_OFF : '') + openStyle(style, depth);
    const marked = highlight(text, marks, open, openStyle(around, depth));
    const shown = decorations.scrollsToMark ? cutAround(marked, endOfFirstRun(marks, width >> 1), width) : marked;
    return cellsOfTexts([shown]);
  }

  /**
   * Draws row `row` of `batch`, without a final newline. `index` is the row's number in the data, which callbacks are
   * given. `position` is its place in the displayed list, which decides the alternating row style.
   */
  line(
    layout: Layout,
    batch: Batch,
    row: number,
    index: number,
    position: number,
    decorations: RowDecorations,
  ): string {
    const fields = layout.slots.map(({ column }) => column.field);
    const rows = this.columns.show(batch.slice(row, row + 1), index, fields);
    const page = this.styler.style({ layout, rows, firstOnPage: position });
    const { palette } = page;
    const columns = page.columns.map(({ cells, styleIds }, at) => {
      const slot = layout.slots[at];
      const own = decorations.cell?.(slot.column);
      const styleId = (own ? palette.layer(own, 'cell') : palette.layer(decorations.row, 'row'))(styleIds?.[0] ?? 0);
      const around = cellStyleOf(palette.stacks[styleId]);
      return { cells: this.withHighlights(cells, slot, decorations, around), styleIds: Int32Array.of(styleId) };
    });
    return [...this.drawingOf(layout).rows({ ...page, columns }, false)].join('').slice(0, -1);
  }
}
