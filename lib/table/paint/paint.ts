import { sum } from '../../base/sum.js';
import { ByteWriter } from '../../batch/bytes.js';
import { PIECES_PER_CELL, paintLines, type Rules, type Stencil } from '../../kernel/jobs/paint.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { BorderLine } from '../../layout/borders.js';
import type { ColorDepth } from '../../text/color.js';
import { leftPaddingOf } from '../../text/cut.js';
import { RESET } from '../../text/escapes.js';
import { mergeStyles, openStyle, type Style, styled } from '../../text/style.js';
import { listedWidths } from '../columns/cells.js';
import type { Slot } from '../fit/fit.js';
import { cellStyleOf, type Palette, rowStyleOf, type StyleStack } from '../style/palette.js';
import type { Lines } from './lines.js';
import { paintLinesFallback } from './paint-fallback.js';

export type PaintSlot = Pick<Slot, 'width' | 'padLeft' | 'padRight' | 'alignment'>;

export interface RowBorders {
  line: BorderLine;
  borderStyle?: Style;
  /** The padded text of an extra last column, such as ` … ` for hidden columns. */
  marker?: string;
  depth: ColorDepth;
}

/** Output is yielded in chunks of about this many terminal cells, however wide the table is. */
const CELLS_PER_CHUNK = 1 << 20;

/**
 * Paints the rows of every table. The border and colour bytes for each style stack and slot are built once, in a
 * `Stencil`, so painting a line only copies bytes.
 */
export class RowPainter {
  private readonly pool = new ByteWriter();
  private readonly pieces: number[] = [];
  private readonly linesPerChunk: number;
  private stencil: Stencil | undefined;
  /**
   * For each slot, the most bytes that a painted cell can take, counting its text as one byte for each terminal cell.
   */
  private readonly maxCellBytes: number[] = [];

  constructor(
    private readonly slots: readonly PaintSlot[],
    private readonly borders: RowBorders,
    readonly palette: Palette,
    private readonly kernel: Kernel,
  ) {
    this.linesPerChunk = Math.ceil(CELLS_PER_CHUNK / slots.reduce((total, { width }) => total + width + 3, 0));
  }

  *paint({ count: all, columns }: Lines, rules?: Rules): Generator<Buffer> {
    const stencil = this.currentStencil();
    const painted = columns.map(({ cells, styleIds }, at) => {
      const { width, padRight, alignment } = this.slots[at];
      const halvesBefore = leftPaddingOf(2, alignment);
      return { cells: cells.column, widths: listedWidths(cells), styleIds, width, padRight, halvesBefore };
    });
    for (let from = 0; from < all; from += this.linesPerChunk) {
      const request = [stencil, painted, from, Math.min(all - from, this.linesPerChunk), rules] as const;
      yield paintLines(this.kernel, ...request) ?? paintLinesFallback(...request);
    }
  }

  /**
   * Returns the stencil, first extending it with any style stacks that were added to the palette since the last call.
   */
  private currentStencil(): Stencil {
    const { pieces, pool, slots } = this;
    const newStacks = this.palette.stacks.slice(pieces.length / PIECES_PER_CELL / slots.length);
    if (this.stencil && newStacks.length === 0) return this.stencil;
    for (const stack of newStacks) {
      let own: Buffer[] = [];
      for (const [at, { width, padLeft, padRight }] of slots.entries()) {
        const start = pool.length;
        const isLikeLast = at > 1 && at < slots.length - 1 && padLeft === slots[at - 1].padLeft;
        if (!isLikeLast) own = this.piecesOf(at, stack).map((piece) => Buffer.from(piece));
        for (const piece of own) {
          pieces.push(pool.length);
          pool.copy(piece);
        }
        this.maxCellBytes[at] = Math.max(this.maxCellBytes[at] ?? 0, pool.length - start + width + padRight);
      }
    }
    const edges = new Int32Array(pieces.concat(pool.length));
    this.stencil = { pool: pool.written(), pieces: edges, maxLineBytes: sum(this.maxCellBytes) };
    return this.stencil;
  }

  /**
   * Returns the four fixed pieces of a cell in slot `at`: the left border and padding, the codes before the text, the
   * codes after the text, and the trail. In the last slot, the trail includes the right border and the newline.
   */
  private piecesOf(at: number, stack: StyleStack): string[] {
    const cell = cellStyleOf(stack);
    const { line, borderStyle, marker, depth } = this.borders;
    const row = rowStyleOf(stack);
    const rowBackground = row.inverse
      ? { color: row.color, backgroundColor: row.backgroundColor, inverse: true }
      : { backgroundColor: row.backgroundColor };
    const cross = styled(line.cross, mergeStyles(borderStyle, rowBackground), depth);
    // A background colour or inverse video fills the whole cell, padding included. Other styles apply only to the text.
    const { color, backgroundColor, inverse } = cell;
    const fill = backgroundColor || inverse ? openStyle({ color, backgroundColor, inverse }, depth) : '';
    const whole = openStyle(cell, depth);
    const opening = whole === fill ? '' : whole;
    let trail = fill && RESET;
    if (at === this.slots.length - 1) {
      if (marker) trail += cross + styled(marker, rowBackground, depth);
      trail += `${styled(line.right, borderStyle, depth)}\n`;
    }
    // The fill is set again after the text, because the text may end in a reset code of its own.
    const lead = at === 0 ? styled(line.left, borderStyle, depth) : cross;
    return [lead + fill + ' '.repeat(this.slots[at].padLeft), opening, (opening && RESET) + fill, trail];
  }
}
