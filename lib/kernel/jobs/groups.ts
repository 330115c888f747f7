// Kernel jobs for grouping and adding up. Each returns undefined if the kernel declines it.
import type { Kernel } from '../kernel.js';
import { addressesOf, type CellList, runOverCells } from './cells.js';
import type { Numbers } from './keys.js';

/** The sizes of `Group` and `Subtotal` in assembly/shape/groups.ts. */
const GROUP_BYTES = 16;
const DOUBLES_PER_SUBTOTAL = 7;

/** The distinct rows of some columns, numbered in order of appearance. Rows are equal if their bytes and tags are. */
export interface DistinctRows {
  /** The number of each row. */
  ids: Int32Array;
  /** For each number, the first row that has it, and how many do. */
  firstRows: Int32Array;
  counts: Int32Array;
}

export function findDistinctRows(kernel: Kernel, columns: readonly CellList[]): DistinctRows | undefined {
  if (columns.length === 0) return undefined;
  return runOverCells(kernel, columns[0], (loops, rows) => {
    const bits = 33 - Math.clz32(rows);
    const ids = kernel.allocateZeroed(4 * rows);
    const [firstRows, counts, groups, slots] = [4 * rows, 4 * rows, GROUP_BYTES * rows, 4 << bits].map((size) =>
      kernel.allocate(size),
    );
    let count = 0;
    for (const cells of columns)
      count = loops.numberGroups(...addressesOf(kernel, cells), rows, ids, firstRows, counts, groups, slots, bits);
    return {
      ids: kernel.exportInts(ids, rows),
      firstRows: kernel.exportInts(firstRows, count),
      counts: kernel.exportInts(counts, count),
    };
  });
}

/** The figures of some short decimals. Their sum is `units` divided by ten to the power of `places`. */
export interface Subtotal {
  count: number;
  units: number;
  places: number;
  /** The first rows with the least and the greatest number. */
  leastRow: number;
  greatestRow: number;
}

/**
 * Returns the subtotal of each group, or of all the rows if there are no `groups`. Declines unless every cell is null or
 * has a number.
 */
export function addUpGroups(
  kernel: Kernel,
  cells: CellList,
  { numbers, places }: Numbers,
  groups?: DistinctRows,
): Subtotal[] | undefined {
  const count = groups?.counts.length ?? 1;
  return runOverCells(kernel, cells, (loops, rows) => {
    const source = [numbers, places, cells.tags].map((array) => kernel.addressOf(array));
    const ids = groups ? kernel.addressOf(groups.ids) : 0;
    const target = kernel.allocateZeroed(8 * DOUBLES_PER_SUBTOTAL * count);
    if (!loops.addUpGroups(...source, rows, ids, target)) return undefined;
    const all = kernel.exportDoubles(target, DOUBLES_PER_SUBTOTAL * count);
    return Array.from({ length: count }, (_, id) => {
      const at = DOUBLES_PER_SUBTOTAL * id;
      return {
        count: all[at],
        units: all[at + 1],
        places: all[at + 2],
        leastRow: all[at + 3],
        greatestRow: all[at + 4],
      };
    });
  });
}

/**
 * Counts numbers by their bin of this width, leaving out NaN. Returns the least and the greatest number, and then each
 * bin and its count. Declines if there are more than `maxBins`.
 */
export function tallyBins(
  kernel: Kernel,
  numbers: Float64Array,
  width: number,
  maxBins: number,
): Float64Array | undefined {
  return kernel.run(numbers.byteLength, (loops) => {
    const source = kernel.addressOf(numbers);
    const target = kernel.allocateResult(16 * (maxBins + 1));
    const end = loops.tallyBins(source, numbers.length, width, maxBins, target);
    return end ? kernel.exportDoubles(target, (end - target) / 8) : undefined;
  });
}
