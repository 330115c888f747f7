// The fast painter, for cells without colours of their own. It draws one blank line with the borders, copies ("stamps")
// that for each row, and then fills in the text column by column. A column with non-ASCII text reserves enough bytes
// for its longest cell, and the unused bytes are removed from each line afterwards.

import { copy, DECLINED, intAt, VECTOR } from '../vector';
import { lengthOn, PIECES_SIZE, paddingOn, Slot, slotAt, writeSpaces } from './slots';

/** Lines are painted in blocks of this size, so that they stay in the L1 cache. */
const BLOCK_BYTES = 16 * 1024;
const MAX_LINE_BYTES = BLOCK_BYTES / 4;
const blankLine = <i32>memory.data(MAX_LINE_BYTES + 2 * VECTOR, 16);
const block = <i32>memory.data(BLOCK_BYTES + 4 * VECTOR, 16);
/** 32 bytes of ones, then 32 of zeros. A load from `masks + 32 - n` gives a mask of the first n bytes. */
const masks = <i32>memory.data<i64>([-1, -1, -1, -1, 0, 0, 0, 0]);

/** Returns the bytes that a line's cell takes, including its padding. */
function sizeOn(slot: Slot, line: i32): i32 {
  return lengthOn(slot, line) + paddingOn(slot, line);
}

/**
 * Draws `blankLine`, and sets each slot's `offset` and `room`. Returns the line's length in bytes, or `DECLINED` if a
 * cell has colours or the line is too long.
 */
function drawBlankLine(slots: i32, slotCount: i32, lines: i32, pool: i32, pieces: i32): i32 {
  let to = blankLine;
  for (let index = 0; index < slotCount; index++) {
    const slot = slotAt(slots, index);
    const cellPieces = pieces + PIECES_SIZE * index;
    let room = slot.width;
    if (slot.widths) for (let line = 0; line < lines; line++) room = max(room, sizeOn(slot, line));
    const hasColours = slot.styleIds !== 0 || intAt(cellPieces, 1) < intAt(cellPieces, 3);
    if (
      hasColours ||
      to + intAt(cellPieces, 4) - intAt(cellPieces, 0) + room + slot.padRight > blankLine + MAX_LINE_BYTES
    )
      return DECLINED;
    to = copy(pool + intAt(cellPieces, 0), intAt(cellPieces, 1) - intAt(cellPieces, 0), to);
    slot.offset = to - blankLine;
    slot.room = room;
    to = copy(
      pool + intAt(cellPieces, 3),
      intAt(cellPieces, 4) - intAt(cellPieces, 3),
      writeSpaces(room + slot.padRight, to),
    );
  }
  return to - blankLine;
}

/** Returns a vector with the bytes at `from` where the mask at `mask` is set, and the bytes at `to` elsewhere. */
function overlaid(from: i32, mask: i32, to: i32): v128 {
  return v128.bitselect(v128.load(from), v128.load(to), v128.load(mask));
}

/**
 * Returns the address of a cell's text. An empty cell's span may point outside the text that was copied in, so the
 * span's own address, which is safe to read, is returned instead.
 */
function startOf(text: i32, span: i32): i32 {
  return intAt(span, 1) > intAt(span, 0) ? text + intAt(span, 0) : span;
}

/** Fills in an ASCII column that is at most 16 wide, with one store per cell. `stride` is the length of a line. */
function fillNarrow(slot: Slot, first: i32, end: i32, target: i32, stride: i32): void {
  const text = slot.text;
  const width = slot.width;
  const halves = slot.halvesBefore;
  const last = slot.spans + 8 * end;
  for (let span = slot.spans + 8 * first, cell = target; span < last; span += 8, cell += stride) {
    const length = intAt(span, 1) - intAt(span, 0);
    const to = cell + (((width - length) * halves) >> 1);
    v128.store(to, overlaid(startOf(text, span), masks + 2 * VECTOR - length, to));
  }
}

function fillAny(slot: Slot, first: i32, end: i32, target: i32, stride: i32): void {
  const text = slot.text;
  const isShifted = slot.halvesBefore > 0;
  for (let line = first, span = slot.spans + 8 * first, cell = target; line < end; line++, span += 8, cell += stride) {
    let from = startOf(text, span);
    let bytesLeft = intAt(span, 1) - intAt(span, 0);
    let to = isShifted ? cell + ((paddingOn(slot, line) * slot.halvesBefore) >> 1) : cell;
    for (; bytesLeft > 2 * VECTOR; bytesLeft -= VECTOR, from += VECTOR, to += VECTOR) v128.store(to, v128.load(from));
    const second = overlaid(from + VECTOR, masks + 3 * VECTOR - bytesLeft, to + VECTOR);
    v128.store(to, overlaid(from, masks + 2 * VECTOR - bytesLeft, to));
    v128.store(to, second, VECTOR);
  }
}

/** Copies a line to `target` without the reserved bytes that its cells did not use. Returns the address after it. */
function compactLine(slots: i32, slotCount: i32, line: i32, start: i32, stride: i32, target: i32): i32 {
  let to = target;
  let offset = 0;
  for (let index = 0; index < slotCount; index++) {
    const slot = slotAt(slots, index);
    if (slot.room === slot.width) continue;
    const unused = slot.room - sizeOn(slot, line);
    to = copy(start + offset, slot.offset + slot.room - offset, to) - unused;
    offset = slot.offset + slot.room;
  }
  return copy(start + offset, stride - offset, to);
}

/**
 * Paints lines at `target`, and returns the address after the last, or `DECLINED`. Up to one line's length past that
 * address may be overwritten.
 */
export function stamp(slots: i32, slotCount: i32, lines: i32, pool: i32, pieces: i32, target: i32): i32 {
  const stride = drawBlankLine(slots, slotCount, lines, pool, pieces);
  if (stride === DECLINED) return DECLINED;
  let hasNoUnusedBytes = true;
  for (let index = 0; index < slotCount; index++)
    if (slotAt(slots, index).room > slotAt(slots, index).width) hasNoUnusedBytes = false;

  let to = target;
  for (let first = 0; first < lines; first += BLOCK_BYTES / stride) {
    const end = min(lines, first + BLOCK_BYTES / stride);
    const start = hasNoUnusedBytes ? to : block;
    for (let line = 0; line < end - first; line++) copy(blankLine, stride, start + line * stride);
    for (let index = 0; index < slotCount; index++) {
      const slot = slotAt(slots, index);
      if (!slot.widths && slot.width <= VECTOR) fillNarrow(slot, first, end, start + slot.offset, stride);
      else fillAny(slot, first, end, start + slot.offset, stride);
    }
    if (hasNoUnusedBytes) to += (end - first) * stride;
    else
      for (let line = first; line < end; line++)
        to = compactLine(slots, slotCount, line, start + (line - first) * stride, stride, to);
  }
  return to;
}
