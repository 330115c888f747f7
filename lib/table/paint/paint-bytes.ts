import { ByteWriter } from '../../batch/bytes.js';
import { createWorkspace, reserve } from '../../batch/workspace.js';
import { leadOf } from '../../text/cut.js';
import type { Slot } from '../paginate/fit.js';
import type { StyledCells } from '../style/style.js';
import { out, painted, placeFor } from './canvas.js';

export type PaintSlot = Pick<Slot, 'width' | 'padLeft' | 'padRight' | 'alignment'>;

/** All of a line that is not the cells' text. */
export interface Stencil {
  slots: readonly PaintSlot[];
  /** The bytes of borders and colour codes. */
  pool: Buffer;
  /** Offsets in the pool; see `pieceTable`. */
  pieces: readonly number[];
  /** The most bytes that a line can take, apart from its text. */
  longestLine: number;
}

/** A rule to draw before some lines. */
export interface Rules {
  bytes: Buffer;
  before: Uint8Array;
}

const SPACE = 0x20;
const WORD = 8;

const BLANK_WORD = Buffer.alloc(WORD, SPACE).readDoubleLE();

/** The pool of borders and colour codes, then the text of the cells. */
const source = createWorkspace(1 << 22);
/** For each slot in turn: the spans of its lines, their widths, and their looks. */
const cells = createWorkspace(1 << 22);
const INTS_PER_CELL = 4;
/** For each slot, these integers. */
const slotTable = createWorkspace(1 << 18);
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
const pieceTable = createWorkspace(1 << 20);
export const INTS_PER_LOOK = 5;

/**
 * Copies whole words, and blanks what it overshot. The words travel as doubles, whose bits only a NaN could lose, and
 * no eight bytes of UTF-8 and blanks are a NaN.
 */
function put(start: number, end: number, to: number): number {
  const length = (end - start) | 0;
  out.view.setFloat64(to, source.view.getFloat64(start, true), true);
  for (let i = WORD; i < length; i = (i + WORD) | 0) {
    out.view.setFloat64((to + i) | 0, source.view.getFloat64((start + i) | 0, true), true);
  }
  out.view.setFloat64((to + length) | 0, BLANK_WORD, true);
  return (to + length) | 0;
}

/** Paints one line of the loaded cells over the blanks at `from`, and returns where it ends. */
function paintLine(line: number, lines: number, slots: number, from: number): number {
  let to = from | 0;
  for (let slot = 0, own = 0; slot < slots; slot++, own += INTS_PER_CELL * lines) {
    const facts = slot * INTS_PER_SLOT;
    const look = (cells.ints[own + 3 * lines + line] * slots + slot) * INTS_PER_LOOK;
    const opening = pieceTable.ints[look + 1];
    const closing = pieceTable.ints[look + 2];
    const trail = pieceTable.ints[look + 3];
    const start = cells.ints[own + 2 * line];
    const end = cells.ints[own + 2 * line + 1];
    const textAt = slotTable.ints[facts + TEXT_AT];
    const spare = slotTable.ints[facts + WIDTH] - cells.ints[own + 2 * lines + line];
    const before = (spare * slotTable.ints[facts + HALVES_BEFORE]) >> 1;

    to = put(pieceTable.ints[look], opening, to) + before;
    if (closing > opening) to = put(opening, closing, to);
    if (end > start) to = put(textAt + start, textAt + end, to);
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

/** Fills the workspaces with some lines, and returns how many bytes of text they hold. */
function load({ slots, pool, pieces }: Stencil, columns: readonly StyledCells[], from: number, count: number): number {
  reserve(cells, 4 * INTS_PER_CELL * count * columns.length);
  reserve(slotTable, 4 * INTS_PER_SLOT * columns.length);
  reserve(pieceTable, 4 * pieces.length);
  pieceTable.ints.set(pieces);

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

  let used = appendSource(pool, 0);
  let textBytes = 0;
  for (const [bytes, extent] of extents) {
    extent.shift = used - extent.start;
    used = appendSource(bytes.subarray(extent.start, extent.end), used);
    textBytes += extent.size;
  }
  for (const [slot, { width, padRight, alignment }] of slots.entries()) {
    const facts = slot * INTS_PER_SLOT;
    slotTable.ints[facts + TEXT_AT] = slotExtents[slot].shift;
    slotTable.ints[facts + WIDTH] = width;
    slotTable.ints[facts + PAD_RIGHT] = padRight;
    slotTable.ints[facts + HALVES_BEFORE] = leadOf(2, alignment);
  }
  return textBytes;
}

/** Paints any lines: it copies borders, colours and cells over a field of blanks. */
export function paintLines(
  stencil: Stencil,
  columns: readonly StyledCells[],
  from: number,
  count: number,
  rules?: Rules,
): Buffer {
  const size =
    load(stencil, columns, from, count) + count * (stencil.longestLine + (rules?.bytes.length ?? 0)) + 2 * WORD;
  const start = placeFor(size);
  out.bytes.fill(SPACE, start, start + size);
  let to = start;
  for (let line = 0; line < count; line++) {
    if (rules?.before[from + line]) to += rules.bytes.copy(out.bytes, to);
    to = paintLine(line, count, columns.length, to);
  }
  return painted(start, to);
}

/** Copies the loaded spans to one place in each line, keeping the bytes that the last word runs over. */
function stamp(count: number, lineLength: number, place: number, width: number, halvesBefore: number): void {
  for (let at = 0, lineAt = place | 0; at < count << 1; at = (at + 2) | 0, lineAt = (lineAt + lineLength) | 0) {
    const start = cells.ints[at];
    const length = (cells.ints[at | 1] - start) | 0;
    const to = (lineAt + (Math.imul((width - length) | 0, halvesBefore) >> 1)) | 0;
    const after = out.view.getFloat64((to + length) | 0, true);
    for (let i = 0; i < length; i = (i + WORD) | 0) {
      out.view.setFloat64((to + i) | 0, source.view.getFloat64((start + i) | 0, true), true);
    }
    out.view.setFloat64((to + length) | 0, after, true);
  }
}

/** A line with blank cells in no style, and where each cell starts in it. */
export interface Template {
  line: Buffer;
  places: number[];
}

export function templateOf({ slots, pool, pieces }: Stencil): Template {
  const out = new ByteWriter();
  const places = slots.map(({ width, padRight }, slot) => {
    const [leadStart, leadEnd, , trailStart, trailEnd] = pieces.slice(slot * INTS_PER_LOOK, (slot + 1) * INTS_PER_LOOK);
    out.copy(pool, leadStart, leadEnd);
    const place = out.length;
    out.text(' '.repeat(width + padRight));
    out.copy(pool, trailStart, trailEnd);
    return place;
  });
  return { line: out.written(), places };
}

/** The fast twin of `paintLines`, for plain ASCII cells: every line is a copy of one, with the cells stamped on it. */
export function stampLines(
  { slots }: Stencil,
  { line, places }: Template,
  columns: readonly StyledCells[],
  from: number,
  count: number,
): Buffer {
  const lineLength = line.length;
  const size = count * lineLength;
  const start = placeFor(size + WORD);
  reserve(cells, 8 * count);
  out.bytes.fill(line, start, start + size + WORD);
  let loaded: Buffer | undefined;
  for (const [
    slot,
    {
      cells: { column, widest },
    },
  ] of columns.entries()) {
    if (widest === 0) continue;
    if (column.bytes !== loaded) appendSource(column.bytes, 0);
    loaded = column.bytes;
    cells.ints.set(column.spans.subarray(2 * from, 2 * (from + count)));
    stamp(count, lineLength, start + places[slot], slots[slot].width, leadOf(2, slots[slot].alignment));
  }
  return painted(start, start + size);
}
