// Draws the bars that the `bar` option puts beside a column's numbers.
import type { Column } from '../../batch/column.js';
import type { ColorDepth } from '../../text/color.js';
import { pad } from '../../text/cut.js';
import { type Style, styled } from '../../text/style.js';
import { magnitudeAt } from '../../value/meaning/cell-value.js';
import { type Cells, CellsBuilder } from '../columns/cells.js';

export const BAR_WIDTH = 16;
export const MIN_BAR_WIDTH = 4;
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];

/** The values at the left and right ends of the bar area. The range always includes zero. */
export interface BarScale {
  min: number;
  max: number;
}

export interface Bar extends BarScale {
  numberWidth: number;
}

export function widenScale(scale: BarScale, column: Column): void {
  for (let row = 0; row < column.rows; row++) {
    const number = magnitudeAt(column, row);
    if (!Number.isFinite(number)) continue;
    scale.min = Math.min(scale.min, number);
    scale.max = Math.max(scale.max, number);
  }
}

/** Returns the first row whose value is outside the scale, or -1. */
export function firstOffScale({ min, max }: BarScale, column: Column): number {
  return column.tags.findIndex((_, row) => {
    const number = magnitudeAt(column, row);
    return Number.isFinite(number) && (number < min || number > max);
  });
}

/**
 * Draws a bar that starts at zero. A positive bar grows rightwards in eighths of a cell. A negative bar grows leftwards
 * in halves, since the block glyphs allow nothing finer on that side.
 */
function drawBar(number: number, { min, max }: BarScale, width: number): string {
  const zero =
    min === 0 ? 0 : Math.max(1, Math.min(max > 0 ? width - 1 : width, Math.round((width * min) / (min - max))));
  const cellsPerUnit = Math.min(min < 0 ? zero / -min : Infinity, max > 0 ? (width - zero) / max : Infinity);
  const length = Math.abs(number) * cellsPerUnit;
  if (number < 0) {
    const halves = Math.max(1, Math.round(2 * length));
    return ((halves % 2 ? '▐' : '') + '█'.repeat(halves >> 1)).padStart(zero);
  }
  const eighths = Math.max(1, Math.round(8 * length));
  return number === 0 ? '' : ' '.repeat(zero) + '█'.repeat(eighths >> 3) + EIGHTHS[eighths & 7];
}

/** Returns the cells with a bar after each number, `width` cells wide in all. `source` holds the unformatted values. */
export function withBars(
  cells: Cells,
  source: Column,
  bar: Bar,
  width: number,
  style: Style | undefined,
  depth: ColorDepth,
): Cells {
  const builder = new CellsBuilder(source.rows);
  for (let row = 0; row < source.rows; row++) {
    const number = magnitudeAt(source, row);
    const text = pad(cells.column.text(row), bar.numberWidth, 'right');
    const hasBar = Number.isFinite(number) && cells.widths[row] <= bar.numberWidth;
    const drawn = hasBar ? drawBar(number, bar, width - bar.numberWidth - 1) : '';
    builder.set(row, drawn ? `${text} ${styled(drawn, style, depth)}` : text, source.kind(row));
  }
  return builder.finish();
}
