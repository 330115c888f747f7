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

/** Only what a screen can show of a cell is searched for highlights. */
const LONGEST_HIGHLIGHTED = 2000;

const INVERSE_OFF = '\x1b[27m';

/** What an interactive view adds to one row. */
export interface RowTouches {
  row?: Style;
  /** In place of the row's. */
  cell?(column: TableColumn): Style | undefined;
  /** The offsets to highlight in a cell's text, in rising order if the cell `slides`. */
  marks?(column: TableColumn, text: string, kind: number): ReadonlySet<number>;
  markStyle?(column: TableColumn): Style;
  /** A cell that is cut shows the part with its first highlight. */
  slides?: boolean;
}

/** The part of a long text around its first mark, and the marks that lie there. */
function excerptOf(text: string, marks: ReadonlySet<number>): [text: string, marks: Set<number>] {
  const [first] = marks;
  const start = Math.max(0, first - LONGEST_HIGHLIGHTED / 2);
  return [
    stripEscapes(text).slice(start, start + LONGEST_HIGHLIGHTED),
    new Set([...marks].map((mark) => mark - start)),
  ];
}

/** Where the first run of marks ends, or is as long as is worth showing. */
function endOfFirst(marks: ReadonlySet<number>, most: number): number {
  const [first] = marks;
  let last = first;
  while (last < first + most && marks.has(last + 1)) last++;
  return last;
}

/** The table engine for those who draw rows one at a time, in any order, each on one line. */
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

  private marked(cells: Cells, { column, width }: Slot, touches: RowTouches, around: Style): Cells {
    const isLong = cells.widest > LONGEST_HIGHLIGHTED;
    const whole = touches.marks && (touches.slides || !isLong) ? cells.column.text(0) : '';
    const found = whole ? touches.marks?.(column, stripEscapes(whole), cells.column.kind(0)) : undefined;
    if (!found?.size) return cells;
    const { depth } = this.settings;
    const [text, marks] = isLong ? excerptOf(whole, found) : [whole, found];
    const style = touches.markStyle?.(column);
    const open = (style?.backgroundColor && around.inverse ? INVERSE_OFF : '') + openStyle(style, depth);
    const marked = highlight(text, marks, open, openStyle(around, depth));
    return cellsOfTexts([touches.slides ? cutAround(marked, endOfFirst(marks, width >> 1), width) : marked]);
  }

  /** `position` is the row's place on the list, which stripes follow; `index` its place in the data. */
  line(layout: Layout, batch: Batch, row: number, index: number, position: number, touches: RowTouches): string {
    const rows = this.columns.show(
      batch.slice(row, row + 1),
      index,
      layout.slots.map(({ column }) => column.field),
    );
    const page = this.styler.style({ layout, rows, firstOnPage: position });
    const { palette } = page;
    const columns = page.columns.map(({ cells, styleIds }, at) => {
      const slot = layout.slots[at];
      const own = touches.cell?.(slot.column);
      const styleId = (own ? palette.layer(own, 'cell') : palette.layer(touches.row, 'row'))(styleIds?.[0] ?? 0);
      return {
        cells: this.marked(cells, slot, touches, cellStyleOf(palette.stacks[styleId])),
        styleIds: Int32Array.of(styleId),
      };
    });
    return [...this.drawingOf(layout).rows({ ...page, columns }, false)].join('').slice(0, -1);
  }
}
