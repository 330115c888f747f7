// Paints lines whose cells have no colours of their own: a blank line is copied many times, and filled in column by
// column. A column of more than ASCII gets room for its longest cell, and the lines are closed up afterwards.

import { copy, DECLINED, intAt, VECTOR } from '../vector';
import { blanks, lengthOn, PIECES_SIZE, Slot, slotAt, spareOn } from './slots';

/** So many bytes of lines are done at a time, since they stay in the nearest cache. */
const BLOCK_SIZE = 16 * 1024;
const LONGEST_LINE = BLOCK_SIZE / 4;
const blankLine = <i32>memory.data(LONGEST_LINE + 2 * VECTOR, 16);
const block = <i32>memory.data(BLOCK_SIZE + 4 * VECTOR, 16);
/** Two vectors of ones, then two of zeros: a load from the right place is a mask of any length. */
const masks = <i32>memory.data<i64>([-1, -1, -1, -1, 0, 0, 0, 0]);

function sizeOn(slot: Slot, line: i32): i32 {
  return lengthOn(slot, line) + spareOn(slot, line);
}

/** Returns its length. */
function drawBlankLine(slots: i32, slotCount: i32, lines: i32, pool: i32, pieces: i32): i32 {
  let to = blankLine;
  for (let index = 0; index < slotCount; index++) {
    const slot = slotAt(slots, index);
    const own = pieces + PIECES_SIZE * index;
    let room = slot.width;
    if (slot.widths) for (let line = 0; line < lines; line++) room = max(room, sizeOn(slot, line));
    const hasColours = slot.styleIds !== 0 || intAt(own, 1) < intAt(own, 3);
    if (hasColours || to + intAt(own, 4) - intAt(own, 0) + room + slot.padRight > blankLine + LONGEST_LINE)
      return DECLINED;
    to = copy(pool + intAt(own, 0), intAt(own, 1) - intAt(own, 0), to);
    slot.offset = to - blankLine;
    slot.room = room;
    to = copy(pool + intAt(own, 3), intAt(own, 4) - intAt(own, 3), blanks(room + slot.padRight, to));
  }
  return to - blankLine;
}

/** The text at `from` as far as a mask goes, and beyond that the bytes at `to`. */
function overlaid(from: i32, mask: i32, to: i32): v128 {
  return v128.bitselect(v128.load(from), v128.load(to), v128.load(mask));
}

/** The span of an empty cell may lie outside the text that was loaded. */
function startOf(text: i32, span: i32): i32 {
  return intAt(span, 1) > intAt(span, 0) ? text + intAt(span, 0) : span;
}

/** For a column of ASCII that is no wider than a vector. */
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
    let left = intAt(span, 1) - intAt(span, 0);
    let to = isShifted ? cell + ((spareOn(slot, line) * slot.halvesBefore) >> 1) : cell;
    for (; left > 2 * VECTOR; left -= VECTOR, from += VECTOR, to += VECTOR) v128.store(to, v128.load(from));
    const second = overlaid(from + VECTOR, masks + 3 * VECTOR - left, to + VECTOR);
    v128.store(to, overlaid(from, masks + 2 * VECTOR - left, to));
    v128.store(to, second, VECTOR);
  }
}

/** Copies a line without the room that its cells did not need. */
function closeUp(slots: i32, slotCount: i32, line: i32, start: i32, stride: i32, target: i32): i32 {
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

/** Returns where the lines end. It may write a line's length past that. */
export function stamp(slots: i32, slotCount: i32, lines: i32, pool: i32, pieces: i32, target: i32): i32 {
  const stride = drawBlankLine(slots, slotCount, lines, pool, pieces);
  if (stride === DECLINED) return DECLINED;
  let isSnug = true;
  for (let index = 0; index < slotCount; index++)
    if (slotAt(slots, index).room > slotAt(slots, index).width) isSnug = false;

  let to = target;
  for (let first = 0; first < lines; first += BLOCK_SIZE / stride) {
    const end = min(lines, first + BLOCK_SIZE / stride);
    const start = isSnug ? to : block;
    for (let line = 0; line < end - first; line++) copy(blankLine, stride, start + line * stride);
    for (let index = 0; index < slotCount; index++) {
      const slot = slotAt(slots, index);
      if (!slot.widths && slot.width <= VECTOR) fillNarrow(slot, first, end, start + slot.offset, stride);
      else fillAny(slot, first, end, start + slot.offset, stride);
    }
    if (isSnug) to += (end - first) * stride;
    else
      for (let line = first; line < end; line++)
        to = closeUp(slots, slotCount, line, start + (line - first) * stride, stride, to);
  }
  return to;
}
