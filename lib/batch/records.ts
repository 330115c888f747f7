// Row-major storage for rows that will be read in a different order, as after a sort. Each row is packed into one
// contiguous record, so that fetching it touches only one place in memory.
//
// A record holds the row's cells in ascending order of column id. Each cell is a header (a tag byte and a length byte)
// followed by its text. A length byte of LONG_LENGTH means that the real length follows in four bytes. A header with
// the tag MISSING has no text, and its length is the number of column ids to skip. Two zero bytes end the record, which
// is then padded with zeros to a multiple of four bytes.

import { lastIndexAtMost } from '../base/search.js';
import type { CellList } from '../kernel/jobs/cells.js';
import { packRecords, type Records, unpackRecords } from '../kernel/jobs/records.js';
import type { Kernel } from '../kernel/kernel.js';
import { Batch, byRank } from './batch.js';
import { ByteWriter } from './bytes.js';
import { Column, type Field, LONG_LENGTH, MISSING } from './column.js';

const WORD_BYTES = 4;
/** The records of one pass take memory twice. Room for a pass over this fraction of them is part of a store's `memory`. */
const MIN_PASS_FRACTION = 1 / 8;
/** A pass writes to all its buckets in turn, which is fast only if they are few. */
const BATCHES_PER_BUCKET = 4;
const BYTES_PER_BLOCK = 800;

function writeCellHeader(out: ByteWriter, tag: number, length: number): void {
  out.byte(tag);
  out.byte(Math.min(length, LONG_LENGTH));
  if (length < LONG_LENGTH) return;
  out.reserve(WORD_BYTES);
  out.length = out.bytes.writeInt32LE(length, out.length);
}

/** The fallback for the kernel's `packRecords`. */
function packRecordsFallback(columns: readonly CellList[], ids: readonly number[], rows: number): Records {
  const out = new ByteWriter();
  const edges = new Int32Array(rows + 1);
  for (let row = 0; row < rows; row++) {
    let nextId = 0;
    for (const [at, { bytes, spans, tags }] of columns.entries()) {
      if (tags[row] === MISSING) continue;
      if (ids[at] > nextId) writeCellHeader(out, MISSING, ids[at] - nextId);
      nextId = ids[at] + 1;
      writeCellHeader(out, tags[row], spans[2 * row + 1] - spans[2 * row]);
      out.copy(bytes, spans[2 * row], spans[2 * row + 1]);
    }
    writeCellHeader(out, MISSING, 0);
    out.repeat(0, -out.length & (WORD_BYTES - 1));
    edges[row + 1] = out.length / WORD_BYTES;
  }
  return { words: new Int32Array(new Uint8Array(out.written()).buffer), edges };
}

/** The fallback for the kernel's `unpackRecords`. Returns the cells by column id. */
function unpackRecordsFallback(words: Int32Array, starts: Int32Array): Map<number, CellList> {
  const rows = starts.length;
  const bytes = Buffer.from(words.buffer, words.byteOffset, words.byteLength);
  const columns = new Map<number, { out: ByteWriter; spans: Int32Array; tags: Uint8Array }>();
  for (let row = 0; row < rows; row++) {
    for (let id = 0, at = WORD_BYTES * starts[row]; bytes[at] || bytes[at + 1]; ) {
      const [tag, isLong] = [bytes[at], bytes[at + 1] === LONG_LENGTH];
      const length = isLong ? bytes.readInt32LE(at + 2) : bytes[at + 1];
      at += isLong ? 2 + WORD_BYTES : 2;
      if (tag === MISSING) {
        id += length;
        continue;
      }
      const column = columns.get(id) ?? {
        out: new ByteWriter(0),
        spans: new Int32Array(2 * rows),
        tags: new Uint8Array(rows),
      };
      columns.set(id++, column);
      column.tags[row] = tag;
      column.spans[2 * row] = column.out.length;
      column.out.copy(bytes, at, at + length);
      column.spans[2 * row + 1] = column.out.length;
      at += length;
    }
  }
  return new Map([...columns].map(([id, { out, ...rest }]) => [id, { bytes: out.written(), ...rest }]));
}

/** The packed records of one appended batch. */
interface Block extends Records {
  firstRow: number;
  /** The JavaScript values that a library caller passed in, by column id. */
  originals: Map<number, readonly unknown[]>;
}

/** One pass over a store, which fetches the records of some consecutive buckets of `size` rows. */
interface Pass {
  /** The place in the output of the first row. */
  firstPlace: number;
  size: number;
  /** For each bucket, where it starts, and where its next record goes. */
  offsets: Int32Array;
  ends: Int32Array;
  /** For each row, where in its bucket its record went. */
  starts: Int32Array;
}

function copyRecords(
  { words, edges, firstRow }: Block,
  places: Int32Array,
  { firstPlace, size, offsets, ends, starts }: Pass,
  target: Int32Array,
): void {
  for (let row = 0; row + 1 < edges.length; row++) {
    const place = places[firstRow + row] - firstPlace;
    if (place >>> 0 >= starts.length) continue;
    const bucket = (place / size) | 0;
    let to = ends[bucket];
    starts[place] = to - offsets[bucket];
    for (let from = edges[row], end = edges[row + 1]; from < end; from++) target[to++] = words[from];
    ends[bucket] = to;
  }
}

/** Holds copies of rows in memory, and gives them back in any order. */
export class RecordStore {
  /** An estimate of the memory in use, in bytes. */
  memory = 0;
  private readonly blocks: Block[] = [];
  rows = 0;
  private words = 0;
  private readonly fields: Field[] = [];
  private readonly ids = new Map<Field, number>();
  private readonly idsWithOriginals = new Set<number>();

  constructor(private readonly kernel: Kernel) {}

  append({ rows, columns }: Batch): void {
    const ordered = columns.map((column) => ({ column, id: this.idOf(column.field) })).sort((a, b) => a.id - b.id);
    const [cells, ids] = [ordered.map(({ column }) => column), ordered.map(({ id }) => id)];
    const { words, edges } = packRecords(this.kernel, cells, ids) ?? packRecordsFallback(cells, ids, rows);
    const originals = new Map(ordered.flatMap(({ column, id }) => (column.originals ? [[id, column.originals]] : [])));
    for (const id of originals.keys()) this.idsWithOriginals.add(id);
    this.blocks.push({ words, edges, firstRow: this.rows, originals });
    this.rows += rows;
    this.words += words.length;
    this.memory += words.byteLength * (1 + MIN_PASS_FRACTION) + edges.byteLength + BYTES_PER_BLOCK;
  }

  private idOf(field: Field): number {
    if (!this.ids.has(field)) this.ids.set(field, this.fields.push(field) - 1);
    return this.ids.get(field) as number;
  }

  /**
   * Yields the rows in `order`, which must be distinct, in batches of `batchRows`. Fetching them one by one would miss the cache
   * several times for each. So the store is read from start to end, and each record is appended to its bucket:
   * the buffer of a few consecutive batches, which is small enough to stay in the cache. With `spareBytes` of memory
   * for more buckets, that takes fewer passes.
   */
  *batchesOf(order: Int32Array, batchRows: number, spareBytes: number): Generator<Batch> {
    const size = BATCHES_PER_BUCKET * batchRows;
    const places = new Int32Array(this.rows).fill(-1);
    for (let place = 0; place < order.length; place++) places[order[place]] = place;
    const bucketWords = this.wordsByBucket(places, size, Math.ceil(order.length / size));
    const maxWords =
      Math.min(this.words / 2, this.words * MIN_PASS_FRACTION + Math.max(0, spareBytes) / WORD_BYTES) + 1;
    let fetched = new Int32Array(0);
    for (let first = 0; first < bucketWords.length; ) {
      const offsets = [0];
      while (first + offsets.length <= bucketWords.length && offsets[offsets.length - 1] < maxWords)
        offsets.push(offsets[offsets.length - 1] + bucketWords[first + offsets.length - 1]);
      const count = offsets.length - 1;
      if (offsets[count] > fetched.length) fetched = new Int32Array(Math.ceil(1.1 * offsets[count]));
      const rows = order.subarray(first * size, (first + count) * size);
      const pass = {
        firstPlace: first * size,
        size,
        offsets: Int32Array.from(offsets),
        ends: Int32Array.from(offsets),
        starts: new Int32Array(rows.length),
      };
      for (const block of this.blocks) copyRecords(block, places, pass, fetched);
      for (let from = 0; from < rows.length; from += batchRows) {
        const bucket = Math.floor(from / size);
        const words = fetched.subarray(offsets[bucket], offsets[bucket + 1]);
        yield this.unpack(words, pass.starts.subarray(from, from + batchRows), rows.subarray(from, from + batchRows));
      }
      first += count;
    }
  }

  /** Returns the total size of each bucket's records. `places` has each row's place in the output, or -1. */
  private wordsByBucket(places: Int32Array, size: number, count: number): Float64Array {
    const totals = new Float64Array(count);
    for (const { edges, firstRow } of this.blocks) {
      for (let row = 0; row + 1 < edges.length; row++)
        if (places[firstRow + row] >= 0) totals[(places[firstRow + row] / size) | 0] += edges[row + 1] - edges[row];
    }
    return totals;
  }

  /** Makes a batch of the records at `starts`. Fields that none of them use are left out, unless they have `originals`. */
  private unpack(words: Int32Array, starts: Int32Array, rows: Int32Array): Batch {
    const { fields, idsWithOriginals } = this;
    const found = unpackRecords(this.kernel, words, starts, fields.length) ?? unpackRecordsFallback(words, starts);
    const columns = [...new Set([...found.keys(), ...idsWithOriginals])]
      .sort((a, b) => a - b)
      .map((id) => {
        const { bytes, spans, tags } = found.get(id) ?? Column.missing(fields[id], rows.length);
        const originals = idsWithOriginals.has(id) ? this.originalsOf(id, rows) : undefined;
        return new Column(fields[id], bytes, spans, tags, originals);
      });
    return new Batch(rows.length, columns.sort(byRank));
  }

  private originalsOf(id: number, rows: Int32Array): unknown[] {
    return Array.from(rows, (row) => {
      const { blocks } = this;
      const { originals, firstRow } = blocks[lastIndexAtMost(blocks.length, (at) => blocks[at].firstRow, row)];
      return originals.get(id)?.[row - firstRow];
    });
  }
}
