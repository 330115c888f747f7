import type { Kernel } from '../kernel.js';
import { type CellList, textOf } from './cells.js';

/** A column of lines, each of which fits `width`. */
export interface PaintedColumn {
  cells: CellList;
  /** Left out where every cell is as wide as it is long, and where every cell has the first style. */
  widths?: Int32Array;
  styleIds?: Int32Array;
  width: number;
  padRight: number;
  /** How many halves of the spare room go before the text. */
  halvesBefore: number;
}

/**
 * All of a line that is not its cells. A painted cell is a lead, blanks, an opening, the text, a closing, blanks and a
 * trail. The lead holds the border before the cell, and the last trail the border after it.
 */
export interface Stencil {
  /** The bytes of borders and colour codes. */
  pool: Buffer;
  /** For each style and each column, where the four pieces start in the pool; and last, where the pool ends. */
  pieces: Int32Array;
  /** The most bytes that a line of ASCII can take. */
  longestLine: number;
}

/** A rule to draw before some lines. */
export interface Rules {
  bytes: Buffer;
  before: Uint8Array;
}

export const PIECES = 4;
const INTS_PER_COLUMN = 9;
/** A stamped line is no longer than this; see stamp.ts. */
const LONGEST_STAMP = 4096;

export function paintLines(
  kernel: Kernel,
  stencil: Stencil,
  columns: readonly PaintedColumn[],
  from: number,
  count: number,
  rules?: Rules,
): Buffer | undefined {
  const size = count * (stencil.longestLine + (rules?.bytes.length ?? 0));
  return kernel.run(size, (loops) => {
    const table = new Int32Array(INTS_PER_COLUMN * columns.length);
    let textSize = 0;
    for (let index = 0; index < columns.length; index++) {
      const { cells, widths, styleIds, width, padRight, halvesBefore } = columns[index];
      let at = INTS_PER_COLUMN * index;
      const spans = kernel.addressOf(cells.spans) + 8 * from;
      if (widths) textSize += loops.totalLength(spans, count);
      table[at++] = textOf(kernel, cells);
      table[at++] = spans;
      table[at++] = widths ? kernel.addressOf(widths) + 4 * from : 0;
      table[at++] = styleIds ? kernel.addressOf(styleIds) + 4 * from : 0;
      table[at++] = width;
      table[at++] = padRight;
      table[at++] = halvesBefore;
    }
    const frame = [kernel.addressOf(stencil.pool), kernel.addressOf(stencil.pieces)];
    const rule = rules
      ? [kernel.copyIn(rules.bytes), rules.bytes.length, kernel.addressOf(rules.before) + from]
      : [0, 0, 0];
    const [slots, target] = [kernel.copyIn(table), kernel.roomForResult(size + textSize + LONGEST_STAMP)];
    const stamped = !rules && loops.stamp(slots, columns.length, count, ...frame, target);
    const end = stamped || loops.paint(slots, columns.length, count, ...frame, ...rule, target);
    kernel.trim(end);
    return kernel.give(target, end);
  });
}
