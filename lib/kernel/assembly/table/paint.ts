// The general painter, which writes lines cell by cell. stamp.ts is a faster one for cells without colours. The
// fallback is lib/table/paint/paint-fallback.ts.

import { byteAt, copy, intAt } from '../vector';
import { lengthOn, PIECES_SIZE, paddingOn, slotAt, writeSpaces } from './slots';

/**
 * Paints lines at `target`, and returns the address after the last. `rule` is drawn above each line whose byte in
 * `ruled` is set; `ruled` is 0 if there are no rules. For `pool` and `pieces`, see `Stencil` in jobs/paint.ts.
 */
export function paint(
  slots: i32,
  slotCount: i32,
  lines: i32,
  pool: i32,
  pieces: i32,
  rule: i32,
  ruleLength: i32,
  ruled: i32,
  target: i32,
): i32 {
  let to = target;
  for (let line = 0; line < lines; line++) {
    if (ruled && byteAt(ruled + line)) to = copy(rule, ruleLength, to);
    for (let index = 0; index < slotCount; index++) {
      const slot = slotAt(slots, index);
      const cellPieces =
        pieces + PIECES_SIZE * (slot.styleIds ? intAt(slot.styleIds, line) * slotCount + index : index);
      const lead = intAt(cellPieces, 0);
      const opening = intAt(cellPieces, 1);
      const closing = intAt(cellPieces, 2);
      const trail = intAt(cellPieces, 3);
      const end = intAt(cellPieces, 4);
      const start = intAt(slot.spans, 2 * line);
      const length = lengthOn(slot, line);
      const spare = paddingOn(slot, line);
      const before = (spare * slot.halvesBefore) >> 1;

      to = copy(pool + lead, opening - lead, to);
      if (slot.halvesBefore) to = writeSpaces(before, to);
      if (closing > opening) to = copy(pool + opening, closing - opening, to);
      // An empty cell's span may point outside the text that was copied in, so read from `pool` instead.
      to = copy(length ? slot.text + start : pool, length, to);
      if (trail > closing) to = copy(pool + closing, trail - closing, to);
      to = writeSpaces(spare - before + slot.padRight, to);
      if (end > trail) to = copy(pool + trail, end - trail, to);
    }
  }
  return to;
}
