// The kernel job that paints a table's lines: it pads the cells and joins them with borders and colour codes.
import type { Kernel } from '../kernel.js';
import { type CellList, textAddress } from './cells.js';

/** A column ready to paint. Each cell is a single line that is no wider than `width`. */
export interface PaintedColumn {
  cells: CellList;
  /** The display width of each cell. Omitted if every cell's width equals its byte length. */
  widths?: Int32Array;
  /** The style of each cell. Omitted if every cell has style 0. */
  styleIds?: Int32Array;
  width: number;
  padRight: number;
  /** The alignment, as how many halves of the padding go before the text: 0 is left, 1 is centre and 2 is right. */
  halvesBefore: number;
}

/**
 * The bytes of a line other than the cells' text and padding. Each cell is painted in this order: lead, padding,
 * opening, text, closing, padding, trail. The opening and closing are colour codes. The lead includes the border before
 * the cell, and the last column's trail includes the right border.
 */
export interface Stencil {
  /** The bytes of borders and colour codes. */
  pool: Buffer;
  /**
   * The offsets in `pool` of the lead, opening, closing and trail, for each style and within that for each column. A
   * final entry holds the length of the pool.
   */
  pieces: Int32Array;
  /** The most bytes that a painted line can take if its cells are ASCII. */
  maxLineBytes: number;
}

/** A horizontal rule, which is drawn above each line whose entry in `before` is not zero. */
export interface Rules {
  bytes: Buffer;
  before: Uint8Array;
}

export const PIECES_PER_CELL = 4;
/** The size of `Slot` in assembly/table/slots.ts, in 32-bit integers. */
const INTS_PER_COLUMN = 9;
/** The longest line that assembly/table/stamp.ts paints. That loop may write one line's length past its output. */
const MAX_STAMPED_LINE_BYTES = 4096;

/** Paints `count` lines, starting at row `from`. Returns their bytes, or undefined if the kernel declines. */
export function paintLines(
  kernel: Kernel,
  stencil: Stencil,
  columns: readonly PaintedColumn[],
  from: number,
  count: number,
  rules?: Rules,
): Buffer | undefined {
  const size = count * (stencil.maxLineBytes + (rules?.bytes.length ?? 0));
  return kernel.run(size, (loops) => {
    const table = new Int32Array(INTS_PER_COLUMN * columns.length);
    let textSize = 0;
    for (let index = 0; index < columns.length; index++) {
      const { cells, widths, styleIds, width, padRight, halvesBefore } = columns[index];
      let at = INTS_PER_COLUMN * index;
      const spans = kernel.addressOf(cells.spans) + 8 * from;
      if (widths) textSize += loops.totalLength(spans, count);
      table[at++] = textAddress(kernel, cells);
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
    const [slots, target] = [kernel.copyIn(table), kernel.allocateResult(size + textSize + MAX_STAMPED_LINE_BYTES)];
    const stamped = !rules && loops.stamp(slots, columns.length, count, ...frame, target);
    const end = stamped || loops.paint(slots, columns.length, count, ...frame, ...rule, target);
    kernel.trim(end);
    return kernel.exportBuffer(target, end);
  });
}
