// What both painters know of a table. lib/kernel/jobs/paint.ts describes the pieces.
import { SPACE } from '../../../base/ascii';
import { intAt, repeated, VECTOR } from '../vector';

/** A column of the table. Without `widths` its cells are as wide as they are long, and without `styleIds` all are plain. */
export class Slot {
  text: i32;
  spans: i32;
  widths: i32;
  styleIds: i32;
  width: i32;
  padRight: i32;
  /** How many halves of the spare room go before the text. */
  halvesBefore: i32;
  /** Where its cell lies in a stamped line, and how many bytes it has there. */
  offset: i32;
  room: i32;
}

export const PIECES_SIZE = 4 * 4;

export function slotAt(slots: i32, index: i32): Slot {
  return changetype<Slot>(slots + index * <i32>offsetof<Slot>());
}

export function lengthOn(slot: Slot, line: i32): i32 {
  return intAt(slot.spans, 2 * line + 1) - intAt(slot.spans, 2 * line);
}

export function spareOn(slot: Slot, line: i32): i32 {
  return max(0, slot.width - (slot.widths ? intAt(slot.widths, line) : lengthOn(slot, line)));
}

export function blanks(count: i32, to: i32): i32 {
  v128.store(to, repeated(SPACE));
  v128.store(to, repeated(SPACE), VECTOR);
  for (let offset = 2 * VECTOR; offset < count; offset += VECTOR) v128.store(to + offset, repeated(SPACE));
  return to + count;
}
