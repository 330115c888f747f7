// The jobs that scan rows. Each takes the regular records at some place, and stops at the first that needs its twin.

import { BATCH_ROWS } from '../constants/tags.js';
import type { Kernel } from '../kernel.js';
import type { Loops } from '../loops.js';
import { type CellList, textOf } from './cells.js';

/** Rows that one call of a scanner took. */
export interface Run {
  rows: number;
  /** Where the last record ends, and how many line ends come before that. */
  end: number;
  lineEnds: number;
  /** The part of the input that the cells lie in. Their spans count from its start. */
  textStart: number;
  textEnd: number;
  /** The keys as the input spells them, each followed by a line feed. Columns that are known by place come before these. */
  keys: string;
  /** For each column, all the bits of its tags: zero if it has no cell. */
  allTags: Uint8Array;
  /** The spans of each column in turn, then the tags of each. */
  cells: Buffer;
}

/** Calls a scanner with the addresses between which it is to scan, and returns the address at which it stopped. */
export type Scan = (loops: Loops, from: number, limit: number, mostRows: number) => number;

export function cellsOfRun({ rows, allTags, cells }: Run, column: number): [spans: Int32Array, tags: Uint8Array] {
  const { buffer, byteOffset } = cells;
  return [
    new Int32Array(buffer, byteOffset + 8 * column * rows, 2 * rows),
    new Uint8Array(buffer, byteOffset + (8 * allTags.length + column) * rows, rows),
  ];
}

function takeRun(kernel: Kernel, loops: Loops, text: number, end: number, length: number): Run | undefined {
  const [rows, columns, lineEnds, textStart, textEnd] = [0, 1, 2, 3, 4].map((index) => kernel.result(index));
  if (rows === 0) return undefined;
  const names = kernel.room(length + columns);
  const keys = kernel.text(names, loops.listKeys(names));
  kernel.trim(names);
  const size = 9 * rows * columns;
  const target = kernel.roomForResult(size + columns);
  loops.takeCells(textStart, target);
  const cells = kernel.give(target, target + size + columns);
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

/** Nothing if the record at `at` is for the twin. */
export function scanRun(kernel: Kernel, bytes: Buffer, at: number, mostRows: number, scan: Scan): Run | undefined {
  return kernel.run(bytes.length - at, (loops) => {
    const text = kernel.addressOf(bytes);
    const end = scan(loops, text + at, text + bytes.length, mostRows);
    return takeRun(kernel, loops, text, end, end - text - at);
  });
}

/** The members of the cells that are objects. Nothing if one repeats a key, or is an array unless it `passesArrays`. */
export function scanMembers(kernel: Kernel, cells: CellList, passesArrays: boolean): Run | undefined {
  const rows = cells.tags.length;
  return rows > BATCH_ROWS
    ? undefined
    : kernel.run(cells.spans.byteLength, (loops) => {
        const [text, spans, tags] = [
          textOf(kernel, cells),
          kernel.addressOf(cells.spans),
          kernel.addressOf(cells.tags),
        ];
        loops.scanMembers(text, spans, tags, rows, passesArrays, kernel.room(1));
        return kernel.result(0) === rows
          ? takeRun(kernel, loops, text, text, loops.totalLength(spans, rows))
          : undefined;
      });
}
