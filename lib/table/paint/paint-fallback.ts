import { SPACE } from '../../base/ascii.js';
import { ByteWriter } from '../../batch/bytes.js';
import { type PaintedColumn, PIECES_PER_CELL, type Rules, type Stencil } from '../../kernel/jobs/paint.js';

/** The TypeScript fallback for the kernel's `paintLines`. Paints `count` lines, starting at line `from`. */
export function paintLinesFallback(
  { pool, pieces }: Stencil,
  columns: readonly PaintedColumn[],
  from: number,
  count: number,
  rules?: Rules,
): Buffer {
  const out = new ByteWriter();
  for (let line = from; line < from + count; line++) {
    if (rules?.before[line]) out.copy(rules.bytes);
    for (let at = 0; at < columns.length; at++) {
      const { cells, widths, styleIds, width, padRight, halvesBefore } = columns[at];
      const own = PIECES_PER_CELL * ((styleIds?.[line] ?? 0) * columns.length + at);
      const start = cells.spans[2 * line];
      const end = cells.spans[2 * line + 1];
      const spare = Math.max(0, width - (widths?.[line] ?? end - start));
      const before = (spare * halvesBefore) >> 1;
      out.copy(pool, pieces[own], pieces[own + 1]);
      out.repeat(SPACE, before);
      out.copy(pool, pieces[own + 1], pieces[own + 2]);
      out.copy(cells.bytes, start, end);
      out.copy(pool, pieces[own + 2], pieces[own + 3]);
      out.repeat(SPACE, spare - before + padRight);
      out.copy(pool, pieces[own + 3], pieces[own + 4]);
    }
  }
  return out.written();
}
