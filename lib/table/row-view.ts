import type { Batch } from '../batch/batch.js';
import type { Settings } from '../options/settings.js';
import { stripEscapes } from '../text/escapes.js';
import { highlight } from '../text/highlight.js';
import { openStyle, type Style } from '../text/style.js';
import { cellsOfTexts } from './paginate/cells.js';
import type { Layout } from './paginate/fit.js';
import { type TableColumn, TableColumns } from './paginate/table-column.js';
import { Drawing } from './paint/drawing.js';
import { cellStyleOf } from './style/palette.js';
import { Styler } from './style/style.js';

/** Only what a screen can show of a cell is searched for highlights. */
const LONGEST_HIGHLIGHTED = 2000;

/** What an interactive view adds to one row. */
export interface RowTouches {
  row?: Style;
  cell?(column: TableColumn): Style | undefined;
  /** The offsets to highlight in a cell's text. */
  marks?(column: TableColumn, text: string, kind: number): ReadonlySet<number>;
  markStyle?: Style;
}

/** The table engine for those who draw rows one at a time, in any order, each on one line. */
export class RowView {
  readonly columns: TableColumns;
  readonly settings: Settings;
  private readonly styler: Styler;
  private drawing: Drawing | undefined;

  constructor(settings: Settings) {
    this.settings = { ...settings, oneLineRows: true };
    this.columns = new TableColumns(this.settings);
    this.styler = new Styler(this.settings);
  }

  drawingOf(layout: Layout): Drawing {
    if (this.drawing?.layout !== layout) this.drawing = new Drawing(layout, this.settings);
    return this.drawing;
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
    const { depth } = this.settings;
    const columns = page.columns.map(({ cells, looks }, at) => {
      const { column } = layout.slots[at];
      const look = palette.layer(touches.cell?.(column), 'cell')(palette.layer(touches.row, 'row')(looks?.[0] ?? 0));
      const text = cells.widest <= LONGEST_HIGHLIGHTED && touches.marks ? cells.column.text(0) : '';
      const marks = text ? touches.marks?.(column, stripEscapes(text), cells.column.kind(0)) : undefined;
      const marked =
        marks?.size &&
        highlight(text, marks, openStyle(touches.markStyle, depth), openStyle(cellStyleOf(palette.looks[look]), depth));
      return { cells: marked ? cellsOfTexts([marked]) : cells, looks: Int32Array.of(look) };
    });
    return [...this.drawingOf(layout).rows({ ...page, columns }, false)].join('').slice(0, -1);
  }
}
