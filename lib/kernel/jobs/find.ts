// The kernel job that rules out cells which lack a piece of text, before the slower test that decides.
import type { Kernel } from '../kernel.js';
import type { Loops } from '../loops.js';
import { addressesOf, type CellList, runOverCells } from './cells.js';

/** The kernel reads this far past the end of its input at most, which the padding of its allocations allows. */
const MAX_NEEDLE_BYTES = 24;

/** Text that every match contains. Case can be ignored only for ASCII letters. */
export interface Needle {
  bytes: Buffer;
  ignoresCase: boolean;
}

/** Returns a needle for the longest part of `text` that the kernel can search for, or undefined if there is none. */
export function needleFor(text: string, ignoresCase: boolean): Needle | undefined {
  const parts = ignoresCase
    ? text.split(/(?![\0-\x7f])[\p{Cased}\p{CWCM}\p{CWCF}]|[\p{Cs}\ufffd]/u)
    : text.split(/[\p{Cs}\ufffd]/u);
  const longest = parts.reduce((a, b) => (b.length > a.length ? b : a));
  return longest ? { bytes: Buffer.from(longest).subarray(0, MAX_NEEDLE_BYTES), ignoresCase } : undefined;
}

/** Makes a needle the one that the next loops search for. */
export function useNeedle(kernel: Kernel, loops: Loops, { bytes, ignoresCase }: Needle): void {
  loops.useNeedle(kernel.copyIn(bytes), bytes.length, ignoresCase);
}

/** Returns a 1 for each row in which some column's cell may contain one of the needles. A 0 means that none does. */
export function findCandidates(
  kernel: Kernel,
  columns: readonly CellList[],
  needles: readonly Needle[],
): Uint8Array | undefined {
  if (columns.length === 0) return undefined;
  return runOverCells(kernel, columns[0], (loops, rows) =>
    kernel.exportBytes(markCandidates(kernel, loops, columns, needles), rows),
  );
}

/** The work of `findCandidates`, for use inside a job. Returns the address of the result. */
export function markCandidates(
  kernel: Kernel,
  loops: Loops,
  columns: readonly CellList[],
  needles: readonly Needle[],
): number {
  const rows = columns[0].tags.length;
  const marks = kernel.allocateZeroed(rows);
  for (const needle of needles) {
    useNeedle(kernel, loops, needle);
    for (const cells of columns) loops.markCandidates(...addressesOf(kernel, cells), rows, marks);
  }
  return marks;
}
