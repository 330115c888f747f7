import { NULL } from '../batch/column.js';
import { lazy } from '../text/lazy.js';
import { blankCells, type Cells } from './cells.js';
import type { Layout } from './fit.js';
import type { Page } from './paginate.js';
import { Palette } from './palette.js';
import type { Settings } from './settings.js';

/** The cells of one slot, and the look of each; without `looks` all are plain. */
export interface StyledCells {
  cells: Cells;
  looks?: Int32Array;
}

export interface StyledPage {
  layout: Layout;
  rows: number;
  /** One for each slot. */
  columns: StyledCells[];
  palette: Palette;
}

/** Gives every cell of a page its look. */
export class Styler {
  private readonly palette = new Palette();

  constructor(private readonly settings: Settings) {}

  style({ layout, rows }: Page): StyledPage {
    const count = rows.batch.rows;
    const blank = lazy(() => blankCells(count));
    const dim = this.palette.layer({ dimColor: true }, 'cell');
    const columns = layout.slots.map(({ column }) => {
      const cells = rows.cells.get(column) ?? blank();
      if (this.settings.depth === 0 || !cells.column.tags.includes(NULL)) return { cells };
      return { cells, looks: Int32Array.from(cells.column.tags, (tag) => (tag === NULL ? dim(0) : 0)) };
    });
    return { layout, rows: count, columns, palette: this.palette };
  }
}
