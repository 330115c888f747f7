// The jobs that serve sorts, summaries and groups.

import type { Kernel } from '../kernel.js';
import type { Loops } from '../loops.js';
import { type CellList, overCells, textOf } from './cells.js';

/** A digit alone takes three bytes of a key, and the text may follow the key. */
const KEY_GROWTH = 4;
const KEY_OVERHEAD = 10;

/** For each way to read a cell, a bit for each meaning under which it is read so. The lowest is for no meaning. */
export type Readings = readonly [asNumbers: number, asText: number, asTimes: number];

/** The sort keys of a column. Those of the cells that are not quick to read are left empty. */
export interface Keys {
  bytes: Buffer;
  /** A row's key lies between its edge and the next. */
  edges: Int32Array;
}

export interface Survey extends Keys {
  /** Of a number or a time, the nearest double; of a number, its decimal places too. */
  numbers: Float64Array;
  places: Uint8Array;
  /** Those below the threshold, with few repeats: of the keys, or for a numeral of its text. */
  hashes: Float64Array;
  /** The first rows that have the least and the greatest key. */
  leastRow: number;
  greatestRow: number;
}

function writeKeys(kernel: Kernel, loops: Loops, cells: CellList, readings: Readings) {
  const rows = cells.tags.length;
  const source = [textOf(kernel, cells), kernel.addressOf(cells.spans), kernel.addressOf(cells.tags), rows];
  const [edges, numbers, places] = [4 * rows + 4, 8 * rows, rows].map((size) => kernel.roomForResult(size));
  const start = kernel.roomForResult(KEY_GROWTH * loops.totalLength(source[1], rows) + KEY_OVERHEAD * rows);
  const end = loops.writeKeys(...source, ...readings, start, edges, numbers, places);
  kernel.trim(end);
  const keys = { bytes: kernel.give(start, end), edges: kernel.giveInts(edges, rows + 1) };
  return { keys, source, start, edges, numbers, places };
}

export function sortKeys(kernel: Kernel, cells: CellList, readings: Readings): Keys | undefined {
  return overCells(kernel, cells, (loops) => writeKeys(kernel, loops, cells, readings).keys);
}

export function surveyCells(
  kernel: Kernel,
  cells: CellList,
  readings: Readings,
  threshold: number,
): Survey | undefined {
  return overCells(kernel, cells, (loops) => {
    const rows = cells.tags.length;
    const { keys, source, start, edges, numbers, places } = writeKeys(kernel, loops, cells, readings);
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

/** For each row, an earlier one that has the very same cells in these columns, or else itself. */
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
