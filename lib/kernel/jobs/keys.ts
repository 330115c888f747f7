// Kernel jobs for sorting, summarising and grouping. Each returns undefined if the kernel declines it.

import type { Kernel } from '../kernel.js';
import type { Loops } from '../loops.js';
import { type CellList, overCells, textOf } from './cells.js';

/**
 * An upper bound for sizing the output. A lone digit takes three bytes in a text key, and the original text may be
 * appended to the key as a tie-breaker.
 */
const KEY_GROWTH = 4;
const KEY_OVERHEAD = 10;

/**
 * Three bit masks that say under which meanings the kernel may read a cell as a plain number, as text and as an ISO
 * time. Bit n stands for the meaning numbered n in a tag, and bit 0 for a cell with no meaning.
 */
export type Readings = readonly [asNumbers: number, asText: number, asTimes: number];

/** The sort keys of a column. The key is empty for a cell that the kernel cannot handle, which needs the fallback. */
export interface Keys {
  bytes: Buffer;
  /** Offsets into `bytes`: the key of row `i` runs from `edges[i]` to `edges[i + 1]`. */
  edges: Int32Array;
}

/** A column's sort keys, with the statistics that a summary needs. Cells with an empty key are left out. */
export interface Survey extends Keys {
  /** For each row, its number or time as the nearest double, or NaN for any other cell. */
  numbers: Float64Array;
  /** For each row that is a number, how many decimal places it has. */
  places: Uint8Array;
  /** The hashes below the threshold, with most duplicates removed. A numeral's text is hashed; otherwise the key is. */
  hashes: Float64Array;
  /** The first row with the smallest key, and the first with the largest. Both are -1 if every key is empty. */
  leastRow: number;
  greatestRow: number;
}

function writeKeys(kernel: Kernel, loops: Loops, cells: CellList, masks: Readings) {
  const rows = cells.tags.length;
  const source = [textOf(kernel, cells), kernel.addressOf(cells.spans), kernel.addressOf(cells.tags), rows];
  const [edges, numbers, places] = [4 * rows + 4, 8 * rows, rows].map((size) => kernel.roomForResult(size));
  const start = kernel.roomForResult(KEY_GROWTH * loops.totalLength(source[1], rows) + KEY_OVERHEAD * rows);
  const end = loops.writeKeys(...source, ...masks, start, edges, numbers, places);
  kernel.trim(end);
  const keys = { bytes: kernel.give(start, end), edges: kernel.giveInts(edges, rows + 1) };
  return { keys, source, start, edges, numbers, places };
}

export function sortKeys(kernel: Kernel, cells: CellList, masks: Readings): Keys | undefined {
  return overCells(kernel, cells, (loops) => writeKeys(kernel, loops, cells, masks).keys);
}

export function surveyCells(kernel: Kernel, cells: CellList, masks: Readings, threshold: number): Survey | undefined {
  return overCells(kernel, cells, (loops) => {
    const rows = cells.tags.length;
    const { keys, source, start, edges, numbers, places } = writeKeys(kernel, loops, cells, masks);
    const hashes = kernel.roomForResult(8 * rows);
    const hashCount = loops.surveyKeys(...source, start, edges, threshold, hashes);
    return {
      ...keys,
      numbers: kernel.giveDoubles(numbers, rows),
      places: kernel.giveBytes(places, rows),
      hashes: kernel.giveDoubles(hashes, hashCount),
      leastRow: kernel.result(0),
      greatestRow: kernel.result(1),
    };
  });
}

/**
 * Returns, for each row, the index of an earlier row with identical cells in these columns, or else the row's own
 * index. Some repeats may be missed.
 */
export function findRepeats(kernel: Kernel, columns: readonly CellList[]): Int32Array | undefined {
  if (columns.length === 0) return undefined;
  return overCells(kernel, columns[0], (loops) => {
    const rows = columns[0].tags.length;
    const bits = 33 - Math.clz32(rows);
    const slots = kernel.room(4 << bits);
    const repeats = columns.reduce(
      (before, cells) => {
        const [spans, tags, after] = [
          kernel.addressOf(cells.spans),
          kernel.addressOf(cells.tags),
          kernel.roomForResult(4 * rows),
        ];
        loops.findRepeats(textOf(kernel, cells), spans, tags, rows, before, after, slots, bits);
        return after;
      },
      kernel.zeros(4 * rows),
    );
    return kernel.giveInts(repeats, rows);
  });
}
