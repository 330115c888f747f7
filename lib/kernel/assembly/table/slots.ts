// The column description and helpers that paint.ts and stamp.ts share. `Stencil`, in lib/kernel/jobs/paint.ts,
// describes the four pieces that surround each cell.
import { SPACE } from '../../../base/ascii';
import { intAt, splatByte, VECTOR } from '../vector';

/** A column to paint. If `widths` is 0, byte lengths are used as widths. If `styleIds` is 0, every cell has style 0. */
export class Slot {
  text: i32;
  spans: i32;
  widths: i32;
  styleIds: i32;
  width: i32;
  padRight: i32;
  /** The alignment, as how many halves of the padding go before the text: 0 is left, 1 is centre and 2 is right. */
  halvesBefore: i32;
  /** Set by stamp.ts: the cell's byte offset in the blank line, and the number of bytes reserved for it there. */
  offset: i32;
  room: i32;
}

/** The size of one cell's entry in `pieces`: four `i32` offsets. */
export const PIECES_SIZE = 4 * 4;

export function slotAt(slots: i32, index: i32): Slot {
  return changetype<Slot>(slots + index * <i32>offsetof<Slot>());
}

export function lengthOn(slot: Slot, line: i32): i32 {
  return intAt(slot.spans, 2 * line + 1) - intAt(slot.spans, 2 * line);
}

/** Returns the number of spaces needed to pad a line's cell to the column's width. */
export function paddingOn(slot: Slot, line: i32): i32 {
  return max(0, slot.width - (slot.widths ? intAt(slot.widths, line) : lengthOn(slot, line)));
}

export function writeSpaces(count: i32, to: i32): i32 {
  v128.store(to, splatByte(SPACE));
  v128.store(to, splatByte(SPACE), VECTOR);
  for (let offset = 2 * VECTOR; offset < count; offset += VECTOR) v128.store(to + offset, splatByte(SPACE));
  return to + count;
}
