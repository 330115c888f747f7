// Kernel jobs for sorting, summarising and grouping. Each returns undefined if the kernel declines it.

import type { Kernel } from '../kernel.js';
import type { Loops } from '../loops.js';
import { addressesOf, type CellList, runOverCells } from './cells.js';

/**
 * An upper bound for sizing the output. A lone digit takes three bytes in a text key, and the original text may be
 * appended to the key as a tie-breaker.
 */
const MAX_KEY_BYTES_PER_BYTE = 4;
const KEY_OVERHEAD_BYTES = 10;

/**
 * Three bit masks that say under which meanings the kernel may read a cell as a plain number, as text and as an ISO
 * time. Bit n stands for the meaning numbered n in a tag, and bit 0 for a cell with no meaning.
 */
export type MeaningMasks = readonly [asNumbers: number, asText: number, asTimes: number];

/** The sort keys of a column. The key is empty for a cell that the kernel cannot handle, which needs the fallback. */
export interface Keys {
  bytes: Buffer;
  /** Offsets into `bytes`: the key of row `i` runs from `edges[i]` to `edges[i + 1]`. */
  edges: Int32Array;
}

export interface Numbers {
  /** For each row, its number as the nearest double, or NaN for any other cell. */
  numbers: Float64Array;
  /** For each row that is a number, how many decimal places it has. */
  places: Uint8Array;
}

/**
 * A column's sort keys, with the statistics that a summary needs. Times have numbers too. Cells with an empty key are left
 * out.
 */
export interface Survey extends Keys, Numbers {
  /** The hashes below the threshold, with most duplicates removed. A numeral's text is hashed; otherwise the key is. */
  hashes: Float64Array;
  /** How many rows have a key. */
  keyedRows: number;
  /** The rows that are not null and have no key, and those that are the first with their tag or with the smallest or largest key. */
  rowsToDecode: Int32Array;
}

function writeKeys(kernel: Kernel, loops: Loops, cells: CellList, masks: MeaningMasks) {
  const rows = cells.tags.length;
  const source = [...addressesOf(kernel, cells), rows];
  const [edges, numbers, places] = [4 * rows + 4, 8 * rows, rows].map((size) => kernel.allocateResult(size));
  const maxKeyBytes = MAX_KEY_BYTES_PER_BYTE * loops.totalLength(source[1], rows) + KEY_OVERHEAD_BYTES * rows;
  const start = kernel.allocateResult(maxKeyBytes);
  const end = loops.writeKeys(...source, ...masks, start, edges, numbers, places);
  kernel.trim(end);
  const keys = { bytes: kernel.exportBuffer(start, end), edges: kernel.exportInts(edges, rows + 1) };
  return { keys, source, start, edges, numbers, places };
}

/** Parses the short decimals of a column. `meanings` is the first of the `MeaningMasks`. Other cells get NaN. */
export function parseNumbers(kernel: Kernel, cells: CellList, meanings: number): Numbers | undefined {
  return runOverCells(kernel, cells, (loops, rows) => {
    const source = addressesOf(kernel, cells);
    const [numbers, places] = [kernel.allocateResult(8 * rows), kernel.allocateResult(rows)];
    loops.parseNumbers(...source, rows, meanings, numbers, places);
    return { numbers: kernel.exportDoubles(numbers, rows), places: kernel.exportBytes(places, rows) };
  });
}

/** Returns the seconds from 1970 of each cell that is an ISO time with a zone, and NaN for the others. */
export function parseZonedTimes(kernel: Kernel, cells: CellList): Float64Array | undefined {
  return runOverCells(kernel, cells, (loops, rows) => {
    const source = addressesOf(kernel, cells);
    const seconds = kernel.allocateResult(8 * rows);
    loops.parseZonedTimes(...source, rows, false, seconds);
    return kernel.exportDoubles(seconds, rows);
  });
}

/** A column's text cells, counted by the hash of their form. */
export interface Tally {
  /** A hash and then its count, for each hash. */
  pairs: ArrayLike<number>;
  /** How many of the other cells are numbers. */
  numbers: number;
  hasDecimalComma: boolean;
}

/** Counts cells by their form. Those longer than `maxBytes` share one. See lib/value/meaning/evidence.ts. */
export function tallyForms(kernel: Kernel, cells: CellList, maxBytes: number): Tally | undefined {
  return runOverCells(kernel, cells, (loops, rows) => {
    const source = addressesOf(kernel, cells);
    const start = kernel.allocateResult(8 * rows);
    const end = loops.tallyForms(...source, rows, maxBytes, start);
    kernel.trim(end || start);
    if (!end) return undefined;
    return {
      pairs: kernel.exportInts(start, (end - start) / 4),
      numbers: kernel.extraResult(0),
      hasDecimalComma: kernel.extraResult(1) > 0,
    };
  });
}

export function sortKeys(kernel: Kernel, cells: CellList, masks: MeaningMasks): Keys | undefined {
  return runOverCells(kernel, cells, (loops) => writeKeys(kernel, loops, cells, masks).keys);
}

export function surveyCells(
  kernel: Kernel,
  cells: CellList,
  masks: MeaningMasks,
  threshold: number,
): Survey | undefined {
  return runOverCells(kernel, cells, (loops, rows) => {
    const { keys, source, start, edges, numbers, places } = writeKeys(kernel, loops, cells, masks);
    const hashes = kernel.allocateResult(8 * rows);
    const workSpace = [kernel.allocate(4 * rows), kernel.allocate(4 * rows)];
    const hashCount = loops.surveyKeys(...source, start, edges, threshold, ...workSpace, hashes);
    const toDecode = kernel.allocateResult(4 * rows);
    const count = loops.listRowsToDecode(
      source[2],
      edges,
      rows,
      kernel.extraResult(0),
      kernel.extraResult(1),
      toDecode,
    );
    return {
      ...keys,
      numbers: kernel.exportDoubles(numbers, rows),
      places: kernel.exportBytes(places, rows),
      hashes: kernel.exportDoubles(hashes, hashCount),
      keyedRows: kernel.extraResult(0),
      rowsToDecode: kernel.exportInts(toDecode, count),
    };
  });
}
