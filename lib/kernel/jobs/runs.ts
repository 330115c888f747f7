// Kernel jobs that parse input into rows. A scanner reads consecutive well-formed records, called a run, and stops at
// the first record that needs the fallback.

import { BATCH_ROWS } from '../constants/tags.js';
import type { Kernel } from '../kernel.js';
import type { Loops } from '../loops.js';
import { addressesOf, type CellList } from './cells.js';

/** The rows that one call of a scanner parsed. */
export interface Run {
  rows: number;
  /** The offset in the input at which the last record ends. */
  end: number;
  /** The number of line ends that the run covers. */
  lineEnds: number;
  /** The range of the input that contains the cells. Their spans are relative to `textStart`. */
  textStart: number;
  textEnd: number;
  /**
   * The keys exactly as written in the input, such as `"name"` or `level=`, each followed by a line feed. Positional
   * columns, as in CSV, have no key and come before the keyed ones.
   */
  keys: string;
  /** For each column, the bitwise OR of its tags. Zero means that the column has no cells. */
  allTags: Uint8Array;
  /** The spans of every column, followed by the tags of every column. Use `cellsOfRun` to read them. */
  cells: Buffer;
}

/** Calls one of the kernel's scanners on the addresses from `from` to `limit`. Returns the address where it stopped. */
export type Scan = (loops: Loops, from: number, limit: number, maxRows: number) => number;

export function cellsOfRun({ rows, allTags, cells }: Run, column: number): [spans: Int32Array, tags: Uint8Array] {
  const { buffer, byteOffset } = cells;
  return [
    new Int32Array(buffer, byteOffset + 8 * column * rows, 2 * rows),
    new Uint8Array(buffer, byteOffset + (8 * allTags.length + column) * rows, rows),
  ];
}

/**
 * Collects the rows of the scanner that has just run, or returns undefined if there are none. `text` is the address of
 * the input, `end` is the address where the scanner stopped, and `length` is the number of bytes scanned.
 */
function collectRun(kernel: Kernel, loops: Loops, text: number, end: number, length: number): Run | undefined {
  const [rows, columns, lineEnds, textStart, textEnd] = [0, 1, 2, 3, 4].map((index) => kernel.extraResult(index));
  if (rows === 0) return undefined;
  const names = kernel.allocate(length + columns);
  const keys = kernel.text(names, loops.listKeys(names));
  kernel.trim(names);
  const size = 9 * rows * columns;
  const target = kernel.allocateResult(size + columns);
  loops.takeCells(textStart, target);
  const cells = kernel.exportBuffer(target, target + size + columns);
  return {
    rows,
    end: end - text,
    lineEnds,
    textStart: textStart - text,
    textEnd: textEnd - text,
    keys,
    allTags: cells.subarray(size),
    cells,
  };
}

/** Scans a run that starts at offset `at`. Returns undefined if the first record must be read by the fallback. */
export function scanRun(kernel: Kernel, bytes: Buffer, at: number, maxRows: number, scan: Scan): Run | undefined {
  return kernel.run(bytes.length - at, (loops) => {
    const text = kernel.addressOf(bytes);
    const end = scan(loops, text + at, text + bytes.length, maxRows);
    return collectRun(kernel, loops, text, end, end - text - at);
  });
}

/**
 * Splits a column of JSON objects into one column per key. Returns undefined if the kernel declines, for example
 * because an object repeats a key, or because a cell is an array and `skipsArrays` is false.
 */
export function scanMembers(kernel: Kernel, cells: CellList, skipsArrays: boolean): Run | undefined {
  const rows = cells.tags.length;
  if (rows > BATCH_ROWS) return undefined;
  return kernel.run(cells.spans.byteLength, (loops) => {
    const [text, spans, tags] = addressesOf(kernel, cells);
    loops.scanMembers(text, spans, tags, rows, skipsArrays, kernel.allocate(1));
    if (kernel.extraResult(0) !== rows) return undefined;
    return collectRun(kernel, loops, text, text, loops.totalLength(spans, rows));
  });
}
