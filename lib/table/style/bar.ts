import type { Column } from '../../batch/column.js';
import type { ColorDepth } from '../../text/color.js';
import { pad } from '../../text/cut.js';
import { type Style, styled } from '../../text/style.js';
import { magnitudeAt } from '../../value/meaning/cell-value.js';
import { type Cells, CellsBuilder } from '../columns/cells.js';

export const BAR_WIDTH = 16;
export const NARROWEST_BAR = 4;
const EIGHTHS = ['', '▏', '▎', '▍', '▌', '▋', '▊', '▉'];

/** The values at the two ends of a bar's room. Zero always lies between them. */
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

/** The first row whose number is off the scale, or -1. */
export function firstOffScale({ min, max }: BarScale, column: Column): number {
  return column.tags.findIndex((_, row) => {
    const number = magnitudeAt(column, row);
    return Number.isFinite(number) && (number < min || number > max);
  });
}

/** Bars grow from zero: to the right in eighths of a cell, and to the left in halves, as far as the glyphs allow. */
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

/** Each number with its bar beside it, in `width` cells. */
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
    const drawn =
      Number.isFinite(number) && cells.widths[row] <= bar.numberWidth
        ? drawBar(number, bar, width - bar.numberWidth - 1)
        : '';
    builder.set(row, drawn ? `${text} ${styled(drawn, style, depth)}` : text, source.kind(row));
  }
  return builder.finish();
}
