import { ByteWriter } from '../../batch/bytes.js';
import type { BorderLine } from '../../layout/borders.js';
import { sum } from '../../layout/share.js';
import type { ColorDepth } from '../../text/color.js';
import { RESET } from '../../text/escapes.js';
import { mergeStyles, openStyle, type Style, styled } from '../../text/style.js';
import { cellStyleOf, type Look, type Palette, rowStyleOf } from '../style/palette.js';
import type { StyledCells } from '../style/style.js';
import type { Lines } from './lines.js';
import {
  INTS_PER_LOOK,
  type PaintSlot,
  paintLines,
  type Rules,
  stampLines,
  type Template,
  templateOf,
} from './paint-bytes.js';

export interface Frame {
  line: BorderLine;
  borderStyle?: Style;
  /** Text that follows the last slot in a column of its own, with its padding. */
  marker?: string;
  depth: ColorDepth;
}

/** Output is handed on in pieces of about this many terminal cells, however wide the table is. */
const CELLS_PER_PIECE = 1 << 20;
const LARGEST_STAMPED_TEXT = 1 << 21;

/** The one row painter. It spells out the borders and colours of each look once, and has the bytes copied. */
export class RowPainter {
  private readonly pool = new ByteWriter();
  private readonly pieces: number[] = [];
  private readonly linesPerPiece: number;
  private template: Template | undefined;
  /** The most bytes that a cell of each slot can take, apart from its text. */
  private readonly longestCells: number[] = [];

  constructor(
    private readonly slots: readonly PaintSlot[],
    private readonly frame: Frame,
    readonly palette: Palette,
  ) {
    this.linesPerPiece = Math.ceil(CELLS_PER_PIECE / slots.reduce((total, { width }) => total + width + 3, 0));
  }

  *paint({ count: all, columns }: Lines, rules?: Rules): Generator<Buffer> {
    this.preparePieces();
    const { slots, pieces } = this;
    const stencil = { slots, pieces, pool: this.pool.written(), longestLine: sum(this.longestCells) };
    // Stamping loads each column's whole buffer, which a slice of a huge one would not repay.
    const isPlain = ({ cells, looks }: StyledCells): boolean =>
      cells.isAscii && !looks && cells.column.bytes.length <= LARGEST_STAMPED_TEXT;
    const stamps = !rules && all > 1 && columns.every(isPlain);
    if (stamps) this.template ??= templateOf(stencil);
    for (let from = 0; from < all; from += this.linesPerPiece) {
      const count = Math.min(all - from, this.linesPerPiece);
      yield stamps && this.template
        ? stampLines(stencil, this.template, columns, from, count)
        : paintLines(stencil, columns, from, count, rules);
    }
  }

  /** Adds the pieces of the looks that the palette has gained. */
  private preparePieces(): void {
    const { pieces, pool, slots } = this;
    for (const look of this.palette.looks.slice(pieces.length / INTS_PER_LOOK / slots.length)) {
      for (const [at, { width, padRight }] of slots.entries()) {
        const start = pool.length;
        for (const piece of this.piecesOf(at, look)) {
          pieces.push(pool.length);
          pool.text(piece);
        }
        pieces.push(pool.length);
        this.longestCells[at] = Math.max(this.longestCells[at] ?? 0, pool.length - start + width + padRight);
      }
    }
  }

  private piecesOf(at: number, look: Look): string[] {
    const cell = cellStyleOf(look);
    const { line, borderStyle, marker, depth } = this.frame;
    const row = rowStyleOf(look);
    const rowBackground = row.inverse
      ? { color: row.color, backgroundColor: row.backgroundColor, inverse: true }
      : { backgroundColor: row.backgroundColor };
    const cross = styled(line.cross, mergeStyles(borderStyle, rowBackground), depth);
    // A background, or inverse, fills the whole cell; anything else touches only the text.
    const { color, backgroundColor, inverse } = cell;
    const fill = backgroundColor || inverse ? openStyle({ color, backgroundColor, inverse }, depth) : '';
    const whole = openStyle(cell, depth);
    const opening = whole === fill ? '' : whole;
    let trail = fill && RESET;
    if (at === this.slots.length - 1) {
      if (marker) trail += cross + styled(marker, rowBackground, depth);
      trail += `${styled(line.right, borderStyle, depth)}\n`;
    }
    // The fill is opened again after the text, which may end in a reset of its own.
    const lead = at === 0 ? styled(line.left, borderStyle, depth) : cross;
    return [lead + fill + ' '.repeat(this.slots[at].padLeft), opening, (opening && RESET) + fill, trail];
  }
}
