import { mergeStyles, type Style } from '../text/style.js';

/** How one cell looks, and how the row around it does. */
export interface Look {
  cell: Style;
  row: Style;
}

/** Numbers the looks of a table, so that styling a cell is setting a number. Look 0 is no style at all. */
export class Palette {
  readonly looks: Look[] = [{ cell: {}, row: {} }];
  private readonly layers = new Map<string, number[]>();

  /** A function from a look to the look with `style` on top. */
  layer(style: Style, scope: keyof Look): (look: number) => number {
    const key = scope + JSON.stringify(style);
    const results = this.layers.get(key) ?? [];
    this.layers.set(key, results);
    return (look) => {
      if (results[look] === undefined) {
        const { cell, row } = this.looks[look];
        results[look] =
          this.looks.push({ cell: mergeStyles(cell, style), row: scope === 'row' ? mergeStyles(row, style) : row }) - 1;
      }
      return results[look];
    };
  }
}
