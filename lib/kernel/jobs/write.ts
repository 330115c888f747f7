// Kernel jobs that write rows as JSON and as CSV. Each returns undefined if the kernel declines it.

import type { Kernel } from '../kernel.js';
import type { Loops } from '../loops.js';
import { addressesOf, type CellList, runOverCells } from './cells.js';

/** A column to write. See `Source` in assembly/write/sources.ts for its label. */
export interface LabelledCells {
  cells: CellList;
  label: Buffer;
}

/** The most bytes that a cell's quotes and delimiter take, and the most that a row's braces and line end take. */
const BYTES_AROUND_CELL = 3;
const BYTES_AROUND_ROW = 4;
/** The room left for escapes, as a multiple of the other bytes: first what is usually enough, then what always is. */
const SPARE_FACTORS = [0.25, 6];

type WriteLoop = (loops: Loops, sources: number, rows: number, spare: number, target: number) => number;

function writeRows(kernel: Kernel, columns: readonly LabelledCells[], write: WriteLoop): Buffer | undefined {
  if (columns.length === 0) return undefined;
  return runOverCells(kernel, columns[0].cells, (loops, rows) => {
    let size = BYTES_AROUND_ROW * rows;
    const sources = columns.flatMap(({ cells, label }) => {
      const [text, spans, tags] = addressesOf(kernel, cells);
      size += loops.totalLength(spans, rows) + (BYTES_AROUND_CELL + label.length) * rows;
      return [text, spans, tags, kernel.copyIn(label), label.length];
    });
    const table = kernel.copyIn(new Int32Array(sources));
    for (const factor of SPARE_FACTORS) {
      const spare = Math.ceil(factor * size);
      const target = kernel.allocateResult(size + spare);
      const end = write(loops, table, rows, spare, target);
      kernel.trim(end || target);
      if (end) return kernel.exportBuffer(target, end);
    }
    return undefined;
  });
}

/** Writes each row as an object and a line feed, or if `inArray`, as a comma, a line feed and an object. */
export function writeJsonRows(kernel: Kernel, columns: readonly LabelledCells[], inArray: boolean): Buffer | undefined {
  return writeRows(kernel, columns, (loops, sources, rows, ...output) =>
    loops.writeJson(sources, columns.length, rows, inArray, ...output),
  );
}

/** Writes lines of fields. `isFormula` is asked about the cells that might need the formula guard, if that is on. */
export function writeDelimitedRows(
  kernel: Kernel,
  columns: readonly LabelledCells[],
  delimiter: number,
  isFormula: ((column: number, row: number) => boolean) | undefined,
): Buffer | undefined {
  return writeRows(kernel, columns, (loops, sources, rows, ...output) => {
    kernel.callback = (column, row) => Number(isFormula?.(column, row));
    return loops.writeDelimited(sources, columns.length, rows, delimiter, isFormula !== undefined, ...output);
  });
}
