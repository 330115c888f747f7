// Kernel jobs that convert columns to packed row records and back. lib/batch/records.ts describes the format. Each job
// returns undefined if the kernel declines it.

import type { Kernel } from '../kernel.js';
import { type CellList, runOverCells, textAddress } from './cells.js';

/** A cell's header takes up to 6 bytes, and may follow another header of up to 6 bytes that skips absent columns. */
const MAX_HEADER_BYTES_PER_CELL = 12;
/** Enough for the two zero bytes that end a record, and its padding to a whole 32-bit word. */
const MAX_TRAILER_BYTES = 6;
/** The kernel's `copy` writes whole vectors, so it may write this far past the end of its data. */
const COPY_OVERRUN_BYTES = 32;
const INTS_PER_COLUMN = 4;

export interface Records {
  words: Int32Array;
  /** Offsets into `words`: the record of row `i` runs from `edges[i]` to `edges[i + 1]`. */
  edges: Int32Array;
}

/**
 * Packs each row into a record. `ids` has the id of each column, in ascending order. The result is never a view of
 * reusable kernel memory, so the caller may keep it.
 */
export function packRecords(kernel: Kernel, columns: readonly CellList[], ids: readonly number[]): Records | undefined {
  if (columns.length === 0) return undefined;
  return runOverCells(kernel, columns[0], (loops, rows) => {
    const sources = new Int32Array(INTS_PER_COLUMN * columns.length);
    let size = (MAX_TRAILER_BYTES + MAX_HEADER_BYTES_PER_CELL * columns.length) * rows;
    for (const [at, cells] of columns.entries()) {
      const spans = kernel.addressOf(cells.spans);
      sources.set([ids[at], textAddress(kernel, cells), spans, kernel.addressOf(cells.tags)], INTS_PER_COLUMN * at);
      size += loops.totalLength(spans, rows);
    }
    const [table, edges, start] = [kernel.copyIn(sources), kernel.allocate(4 * rows + 4), kernel.allocate(size)];
    const end = loops.packRecords(table, columns.length, rows, edges, start);
    kernel.trim(end);
    return { words: kernel.exportInts(start, (end - start) / 4), edges: kernel.exportInts(edges, rows + 1) };
  });
}

/**
 * Unpacks the records that begin at the offsets `starts`, and whose column ids are all below `idCount`. Returns a map from id to column for the ids that
 * have at least one cell. Each column's `bytes` holds only its own text.
 */
export function unpackRecords(
  kernel: Kernel,
  words: Int32Array,
  starts: Int32Array,
  idCount: number,
): Map<number, CellList> | undefined {
  return kernel.run(words.byteLength, (loops) => {
    const rows = starts.length;
    const [records, startTable, sizeTable] = [
      kernel.copyIn(words),
      kernel.copyIn(starts),
      kernel.allocate(4 * idCount),
    ];
    loops.measureRecords(records, startTable, rows, sizeTable, idCount);
    const sizes = kernel.exportInts(sizeTable, idCount);
    const present = [...sizes.keys()].filter((id) => sizes[id] >= 0);
    const [tagsAt, textAt] = [8 * rows * present.length, 9 * rows * present.length];
    const size = present.reduce((total, id) => total + sizes[id] + COPY_OVERRUN_BYTES, textAt);
    const start = kernel.allocateZeroed(size);
    const targets = new Int32Array(INTS_PER_COLUMN * idCount);
    let text = textAt;
    const offsets = present.map((id, at) => {
      const columnOffsets = [text, 8 * rows * at, tagsAt + rows * at];
      targets.set([0, ...columnOffsets.map((offset) => start + offset)], INTS_PER_COLUMN * id);
      text += sizes[id] + COPY_OVERRUN_BYTES;
      return columnOffsets;
    });
    loops.unpackRecords(records, startTable, rows, kernel.copyIn(targets));
    const all = kernel.exportBuffer(start, start + size);
    const columnAt = ([text, spans, tags]: number[], id: number): CellList => ({
      bytes: all.subarray(text, text + sizes[id]),
      spans: new Int32Array(all.buffer, all.byteOffset + spans, 2 * rows),
      tags: new Uint8Array(all.buffer, all.byteOffset + tags, rows),
    });
    return new Map(present.map((id, at) => [id, columnAt(offsets[at], id)]));
  });
}
