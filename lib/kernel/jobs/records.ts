// The jobs that turn columns into records and back; see lib/batch/records.ts.

import type { Kernel } from '../kernel.js';
import { type CellList, overCells, textOf } from './cells.js';

/** The longest head of a cell, and that of a skip before it. */
const MAX_PER_CELL = 12;
const MAX_PER_ROW = 6;
/** What a copy may write past its end. */
const EXCESS = 32;
const INTS_PER_COLUMN = 4;

export interface Records {
  words: Int32Array;
  /** A row's record lies between its edge and the next. */
  edges: Int32Array;
}

/** The result is never in memory that will be used again, so it may be kept. */
export function packRecords(kernel: Kernel, columns: readonly CellList[], ids: readonly number[]): Records | undefined {
  if (columns.length === 0) return undefined;
  return overCells(kernel, columns[0], (loops) => {
    const rows = columns[0].tags.length;
    const sources = new Int32Array(INTS_PER_COLUMN * columns.length);
    let size = (MAX_PER_ROW + MAX_PER_CELL * columns.length) * rows;
    for (const [at, cells] of columns.entries()) {
      const spans = kernel.addressOf(cells.spans);
      sources.set([ids[at], textOf(kernel, cells), spans, kernel.addressOf(cells.tags)], INTS_PER_COLUMN * at);
      size += loops.totalLength(spans, rows);
    }
    const [table, edges, start] = [kernel.copyIn(sources), kernel.room(4 * rows + 4), kernel.room(size)];
    const end = loops.packRecords(table, columns.length, rows, edges, start);
    kernel.trim(end);
    return { words: kernel.giveInts(start, (end - start) / 4), edges: kernel.giveInts(edges, rows + 1) };
  });
}

/** The column of each id that has a cell, with text of its own. */
export function unpackRecords(
  kernel: Kernel,
  words: Int32Array,
  rows: number,
  ids: number,
): Map<number, CellList> | undefined {
  return kernel.run(words.byteLength, (loops) => {
    const [records, sizeTable] = [kernel.copyIn(words), kernel.room(4 * ids)];
    loops.measureRecords(records, rows, sizeTable, ids);
    const sizes = kernel.giveInts(sizeTable, ids);
    const present = [...sizes.keys()].filter((id) => sizes[id] >= 0);
    const [tagsAt, textAt] = [8 * rows * present.length, 9 * rows * present.length];
    const size = present.reduce((total, id) => total + sizes[id] + EXCESS, textAt);
    const start = kernel.zeros(size);
    const targets = new Int32Array(INTS_PER_COLUMN * ids);
    let text = textAt;
    const offsets = present.map((id, at) => {
      const own = [text, 8 * rows * at, tagsAt + rows * at];
      targets.set([0, ...own.map((offset) => start + offset)], INTS_PER_COLUMN * id);
      text += sizes[id] + EXCESS;
      return own;
    });
    loops.unpackRecords(records, rows, kernel.copyIn(targets));
    const all = kernel.give(start, start + size);
    return new Map(
      offsets.map(([text, spans, tags], at) => [
        present[at],
        {
          bytes: all.subarray(text, text + sizes[present[at]]),
          spans: new Int32Array(all.buffer, all.byteOffset + spans, 2 * rows),
          tags: new Uint8Array(all.buffer, all.byteOffset + tags, rows),
        },
      ]),
    );
  });
}
