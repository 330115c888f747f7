import { ByteWriter } from '../batch/bytes.js';
import { createWorkspace, reserve } from '../batch/workspace.js';
import type { BorderLine } from '../layout/borders.js';
import { sum } from '../layout/share.js';
import type { ColorDepth } from '../text/color.js';
import { leadOf } from '../text/cut.js';
import { RESET } from '../text/escapes.js';
import { mergeStyles, openStyle, type Style, styled } from '../text/style.js';
import type { Slot } from './fit.js';
import type { Lines } from './lines.js';
import { cellStyleOf, type Look, type Palette, rowStyleOf } from './palette.js';
import type { StyledCells } from './style.js';

export type PaintSlot = Pick<Slot, 'width' | 'padLeft' | 'padRight' | 'alignment'>;

export interface Frame {
  line: BorderLine;
  borderStyle?: Style;
  /** Text that follows the last slot in a column of its own, with its padding. */
  marker?: string;
  depth: ColorDepth;
}

/** A rule to draw before some lines. */
export interface Rules {
  bytes: Buffer;
  before: Uint8Array;
}

const SPACE = 0x20;
const WORD = 8;
const BLANK_WORD = Buffer.alloc(WORD, SPACE).readDoubleLE();
/** Output is handed on in pieces of about this many terminal cells, however wide the table is. */
const CELLS_PER_PIECE = 1 << 18;

/** The pool of borders and colour codes, then the text of the cells. */
const source = createWorkspace(1 << 23);
/** For each slot in turn: the spans of its lines, their widths, and their looks. */
const cells = createWorkspace(1 << 22);
const INTS_PER_CELL = 4;
/** For each slot, these integers. */
const slotTable = createWorkspace(1 << 20);
const TEXT_AT = 0;
const WIDTH = 1;
const PAD_RIGHT = 2;
const HALVES_BEFORE = 3;
const INTS_PER_SLOT = 4;
/**
 * A painted cell is a lead, blanks, an opening, the text, a closing, blanks and a trail. The lead holds the border
 * before the cell, and the last trail the border after it. For each look and slot this has the starts of the four
 * pieces in the pool, and then their end.
 */
const pieceTable = createWorkspace(1 << 22);
const INTS_PER_LOOK = 5;
const out = createWorkspace(1 << 22);

/**
 * Copies whole words, and blanks what it overshot. The words travel as doubles, whose bits only a NaN could lose, and
 * no eight bytes of UTF-8 and blanks are a NaN.
 */
function put(start: number, end: number, to: number): number {
  for (let i = 0; i < end - start; i += WORD)
    out.view.setFloat64(to + i, source.view.getFloat64(start + i, true), true);
  out.view.setFloat64(to + end - start, BLANK_WORD, true);
  return to + end - start;
}

/** Paints one line of the loaded cells over the blanks at `from`, and returns where it ends. */
function paintLine(line: number, lines: number, slots: number, from: number): number {
  let to = from;
  for (let slot = 0, own = 0; slot < slots; slot++, own += INTS_PER_CELL * lines) {
    const facts = slot * INTS_PER_SLOT;
    const look = (cells.ints[own + 3 * lines + line] * slots + slot) * INTS_PER_LOOK;
    const opening = pieceTable.ints[look + 1];
    const closing = pieceTable.ints[look + 2];
    const trail = pieceTable.ints[look + 3];
    const textAt = slotTable.ints[facts + TEXT_AT];
    const spare = slotTable.ints[facts + WIDTH] - cells.ints[own + 2 * lines + line];
    const before = (spare * slotTable.ints[facts + HALVES_BEFORE]) >> 1;

    to = put(pieceTable.ints[look], opening, to) + before;
    if (closing > opening) to = put(opening, closing, to);
    to = put(textAt + cells.ints[own + 2 * line], textAt + cells.ints[own + 2 * line + 1], to);
    if (trail > closing) to = put(closing, trail, to);
    to += spare - before + slotTable.ints[facts + PAD_RIGHT];
    if (pieceTable.ints[look + 4] > trail) to = put(trail, pieceTable.ints[look + 4], to);
  }
  return to;
}

/** The part of a buffer that some cells lie in, their total size, and how far the part moves when it is loaded. */
interface Extent {
  start: number;
  end: number;
  size: number;
  shift: number;
}

function extend(extent: Extent, spansAt: number, count: number): void {
  let { start, end, size } = extent;
  for (let at = spansAt; at < spansAt + 2 * count; at += 2) {
    const cellStart = cells.ints[at];
    const cellEnd = cells.ints[at + 1];
    if (cellEnd === cellStart) continue;
    if (cellStart < start) start = cellStart;
    if (cellEnd > end) end = cellEnd;
    size += cellEnd - cellStart;
  }
  extent.start = start;
  extent.end = end;
  extent.size = size;
}

function appendSource(bytes: Buffer, at: number): number {
  reserve(source, at + bytes.length + WORD);
  source.bytes.set(bytes, at);
  source.view.setFloat64(at + bytes.length, BLANK_WORD, true);
  return at + bytes.length;
}

/** The one row painter: copies borders, colours and cells over a field of blanks. */
export class RowPainter {
  private readonly pool = new ByteWriter();
  private readonly pieces: number[] = [];
  private readonly linesPerPiece: number;
  /** The most bytes that a cell of each slot can take, apart from its text. */
  private readonly longestCells: number[] = [];

  constructor(
    private readonly slots: readonly PaintSlot[],
    private readonly frame: Frame,
    readonly palette: Palette,
  ) {
    this.linesPerPiece = Math.ceil(CELLS_PER_PIECE / slots.reduce((total, { width }) => total + width + 3, 0));
  }

  *paint(lines: Lines, rules?: Rules): Generator<Buffer> {
    this.preparePieces();
    for (let from = 0; from < lines.count; from += this.linesPerPiece) {
      const count = Math.min(lines.count - from, this.linesPerPiece);
      const textBytes = this.load(lines.columns, from, count);
      const size = count * (sum(this.longestCells) + (rules?.bytes.length ?? 0)) + textBytes + 2 * WORD;
      reserve(out, size);
      out.bytes.fill(SPACE, 0, size);
      yield Buffer.from(out.bytes.subarray(0, this.paintLines(from, count, rules)));
    }
  }

  private paintLines(from: number, count: number, rules: Rules | undefined): number {
    let to = 0;
    for (let line = 0; line < count; line++) {
      if (rules?.before[from + line]) to += rules.bytes.copy(out.bytes, to);
      to = paintLine(line, count, this.slots.length, to);
    }
    return to;
  }

  /** Fills the workspaces with some lines, and returns how many bytes of text they hold. */
  private load(columns: readonly StyledCells[], from: number, count: number): number {
    reserve(cells, 4 * INTS_PER_CELL * count * columns.length);
    reserve(slotTable, 4 * INTS_PER_SLOT * columns.length);
    reserve(pieceTable, 4 * this.pieces.length);
    pieceTable.ints.set(this.pieces);

    // Columns that share a buffer, as those of NDJSON do, share one copy of the part that these lines use.
    const extents = new Map<Buffer, Extent>();
    const slotExtents = columns.map(({ cells: { column, widths }, looks }, slot) => {
      const own = slot * INTS_PER_CELL * count;
      cells.ints.set(column.spans.subarray(2 * from, 2 * (from + count)), own);
      cells.ints.set(widths.subarray(from, from + count), own + 2 * count);
      if (looks) cells.ints.set(looks.subarray(from, from + count), own + 3 * count);
      else cells.ints.fill(0, own + 3 * count, own + 4 * count);
      const extent = extents.get(column.bytes) ?? { start: column.bytes.length, end: 0, size: 0, shift: 0 };
      extents.set(column.bytes, extent);
      extend(extent, own, count);
      return extent;
    });

    let used = appendSource(this.pool.written(), 0);
    let textBytes = 0;
    for (const [bytes, extent] of extents) {
      extent.shift = used - extent.start;
      used = appendSource(bytes.subarray(extent.start, extent.end), used);
      textBytes += extent.size;
    }
    for (const [slot, { width, padRight, alignment }] of this.slots.entries()) {
      const facts = slot * INTS_PER_SLOT;
      slotTable.ints[facts + TEXT_AT] = slotExtents[slot].shift;
      slotTable.ints[facts + WIDTH] = width;
      slotTable.ints[facts + PAD_RIGHT] = padRight;
      slotTable.ints[facts + HALVES_BEFORE] = leadOf(2, alignment);
    }
    return textBytes;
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
    const rowBackground = { backgroundColor: rowStyleOf(look).backgroundColor };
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
