// Cuts and wraps cells so that each fits its column, turning table rows into screen lines.
import { SPACE } from '../../base/ascii.js';
import { Column, isNumeric, UNICODE } from '../../batch/column.js';
import { cutEnds } from '../../kernel/jobs/cells.js';
import type { Kernel } from '../../kernel/kernel.js';
import { cutSide } from '../../layout/nodes.js';
import { cut, leftPaddingOf, truncate } from '../../text/cut.js';
import { hasEscapes } from '../../text/escapes.js';
import { displayWidth, standsAlone } from '../../text/width.js';
import { wrap } from '../../text/wrap.js';
import { type Cells, CellsBuilder, listedWidths, MeasuredCells } from '../columns/cells.js';
import type { Slot } from '../fit/fit.js';
import type { StyledCells } from '../style/style.js';
import type { VerticalAlignment } from '../table-options.js';
import type { LineSwitches, SettingsPart } from '../table-settings.js';

const AS_HORIZONTAL = { top: 'left', center: 'center', bottom: 'right' } as const;

export type LineSettings = SettingsPart<'ellipsis', 'trim'> & LineSwitches;
export type CellBox = Pick<Slot, 'width' | 'overflow'> & { verticalAlignment?: VerticalAlignment };

/** Rows split into screen lines. Each cell here is a single line that fits its slot. */
export interface Lines {
  count: number;
  columns: readonly StyledCells[];
  /** The line on which each row starts, followed by the total. Undefined if no cell needed wrapping. */
  rowStarts?: Int32Array;
}

const cutCell: typeof cut = (line, ...how) => (hasEscapes(line) ? truncate : cut)(line, ...how);

function cutCells(cells: Cells, { width, overflow }: CellBox, ellipsis: string, kernel: Kernel): Cells {
  const { column } = cells;
  const side = cutSide(overflow);
  const mark = { bytes: Buffer.from(ellipsis), width: displayWidth(ellipsis) };
  const isPlainCut = side === 'end' && mark.width <= width && !cells.hasNewlines;
  const fromKernel =
    isPlainCut &&
    standsAlone(ellipsis.codePointAt(0) ?? SPACE) &&
    cutEnds(kernel, column, listedWidths(cells), width, mark);
  if (fromKernel) return new MeasuredCells(Column.of(column.field, fromKernel.cells), fromKernel.measures);
  const builder = new CellsBuilder(column.rows);
  for (let row = 0; row < column.rows; row++) {
    if (cells.widths[row] <= width) builder.setFrom(row, cells, row);
    else builder.set(row, cutCell(column.text(row), width, side, ellipsis), column.kind(row));
  }
  return builder.finish();
}

/** Returns, by row, the lines of each cell that is too wide or may hold newlines. Numbers are wrapped, never cut. */
function wrapCells(cells: Cells, room: CellBox, settings: LineSettings): Map<number, string[]> {
  const { config, ellipsis, trimsStarts } = settings;
  const wrapped = new Map<number, string[]>();
  const { column, widths, hasNewlines } = cells;
  if (cells.widest <= room.width && !hasNewlines) return wrapped;
  for (let row = 0; row < widths.length; row++) {
    if (widths[row] <= room.width && !(hasNewlines && column.tags[row] & UNICODE)) continue;
    const text = column.text(row);
    const wraps = room.overflow === 'wrap' || isNumeric(column.kind(row));
    const lines = wraps
      ? wrap(trimsStarts ? text.replace(/^ +| +$/gm, '').replace(/^\n/, '') : text, room.width, config.trim)
      : text.split('\n').map((line) => cutCell(line, room.width, cutSide(room.overflow), ellipsis));
    wrapped.set(row, lines);
  }
  return wrapped;
}

/** Returns a column with one cell for each screen line, placing each row's lines by its vertical alignment. */
function spreadOverLines(
  { cells, styleIds }: StyledCells,
  wrapped: Map<number, string[]>,
  rowStarts: Int32Array,
  room: CellBox,
): StyledCells {
  const count = rowStarts[rowStarts.length - 1];
  const builder = new CellsBuilder(count);
  const lineStyleIds = styleIds && new Int32Array(count);
  const single = { column: cells.column, widths: cells.widths, hasNewlines: false };
  for (let row = 0; row < cells.widths.length; row++) {
    const lines = wrapped.get(row);
    const spare = rowStarts[row + 1] - rowStarts[row] - (lines?.length ?? 1);
    const first = rowStarts[row] + leftPaddingOf(spare, AS_HORIZONTAL[room.verticalAlignment ?? 'top']);
    if (lines) for (const [at, line] of lines.entries()) builder.set(first + at, line);
    else builder.setFrom(first, single, row);
    if (styleIds) lineStyleIds?.fill(styleIds[row], rowStarts[row], rowStarts[row + 1]);
  }
  return { cells: builder.finish(), styleIds: lineStyleIds };
}

/** Cuts and wraps cells to fit their slots. If every column already fits, the columns are returned unchanged. */
export function toLines(
  rows: number,
  columns: readonly StyledCells[],
  rooms: readonly CellBox[],
  settings: LineSettings,
  kernel: Kernel,
): Lines {
  const fits = ({ cells }: StyledCells, at: number): boolean => cells.widest <= rooms[at].width && !cells.hasNewlines;
  if (columns.every(fits)) return { count: rows, columns };
  const fitted = columns.map(({ cells, styleIds }, at) => {
    const room = rooms[at];
    const mayCut =
      settings.oneLineRows || (room.overflow !== 'wrap' && !cells.hasNewlines && cells.widestNumber <= room.width);
    const isCut = mayCut && cells.widest > room.width;
    return { cells: isCut ? cutCells(cells, room, settings.ellipsis, kernel) : cells, styleIds };
  });
  if (fitted.every(fits)) return { count: rows, columns: fitted };

  const wrapped = fitted.map(({ cells }, at) => wrapCells(cells, rooms[at], settings));
  const rowStarts = new Int32Array(rows + 1).fill(1, 1);
  for (const column of wrapped) {
    for (const [row, lines] of column) rowStarts[row + 1] = Math.max(rowStarts[row + 1], lines.length);
  }
  for (let row = 0; row < rows; row++) rowStarts[row + 1] += rowStarts[row];
  const spread = fitted.map((column, at) => spreadOverLines(column, wrapped[at], rowStarts, rooms[at]));
  return { count: rowStarts[rows], columns: spread, rowStarts };
}
