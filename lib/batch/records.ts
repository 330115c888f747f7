// Row-major storage for rows that will be read in a different order, as after a sort. Each row is packed into one
// contiguous record, so that fetching it touches only one place in memory.
//
// A record holds the row's cells in ascending order of column id. Each cell is a header (a tag byte and a length byte)
// followed by its text. A length byte of LONG_LENGTH means that the real length follows in four bytes. A header with
// the tag MISSING has no text, and its length is the number of column ids to skip. Two zero bytes end the record, which
// is then padded with zeros to a multiple of four bytes.
import type { CellList } from '../kernel/jobs/cells.js';
import { packRecords, type Records, unpackRecords } from '../kernel/jobs/records.js';
import type { Kernel } from '../kernel/kernel.js';
import { Batch, byRank } from './batch.js';
import { ByteWriter } from './bytes.js';
import { Column, type Field, LONG_LENGTH, MISSING } from './column.js';
import { IntList } from './int-list.js';

const WORD_BYTES = 4;
/** Each record takes three integers in `locations`: the index of its block, and its start and end there, in words. */
const INTS_PER_LOCATION = 3;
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
function unpackRecordsFallback(words: Int32Array, rows: number): Map<number, CellList> {
  const bytes = Buffer.from(words.buffer, words.byteOffset, words.byteLength);
  const columns = new Map<number, { out: ByteWriter; spans: Int32Array; tags: Uint8Array }>();
  for (let row = 0, at = 0; row < rows; row++, at = WORD_BYTES * Math.ceil((at + 2) / WORD_BYTES)) {
    for (let id = 0; bytes[at] || bytes[at + 1]; ) {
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
interface Block {
  words: Int32Array;
  firstRow: number;
  /** The JavaScript values that a library caller passed in, by column id. */
  originals: Map<number, readonly unknown[]>;
}

/** Holds copies of rows in memory, and fetches them by row number in any order. */
export class RecordStore {
  /** An estimate of the memory in use, in bytes. */
  memory = 0;
  private readonly blocks: Block[] = [];
  private readonly locations = new IntList();
  private readonly fields: Field[] = [];
  private readonly ids = new Map<Field, number>();
  private readonly idsWithOriginals = new Set<number>();
  private fetched = new Int32Array(0);

  constructor(private readonly kernel: Kernel) {}

  get rows(): number {
    return this.locations.length / INTS_PER_LOCATION;
  }

  append({ rows, columns }: Batch): void {
    const ordered = columns.map((column) => ({ column, id: this.idOf(column.field) })).sort((a, b) => a.id - b.id);
    const [cells, ids] = [ordered.map(({ column }) => column), ordered.map(({ id }) => id)];
    const { words, edges } = packRecords(this.kernel, cells, ids) ?? packRecordsFallback(cells, ids, rows);
    const originals = new Map(ordered.flatMap(({ column, id }) => (column.originals ? [[id, column.originals]] : [])));
    for (const id of originals.keys()) this.idsWithOriginals.add(id);
    this.blocks.push({ words, firstRow: this.rows, originals });
    for (let row = 0; row < rows; row++) {
      this.locations.push(this.blocks.length - 1);
      this.locations.push(edges[row]);
      this.locations.push(edges[row + 1]);
    }
    this.memory += words.byteLength + WORD_BYTES * INTS_PER_LOCATION * rows + BYTES_PER_BLOCK;
  }

  private idOf(field: Field): number {
    if (!this.ids.has(field)) this.ids.set(field, this.fields.push(field) - 1);
    return this.ids.get(field) as number;
  }

  /**
   * Returns a batch of the given rows, in the given order. Fields that none of the rows use are left out, unless they
   * have `originals`.
   */
  gather(rows: Int32Array): Batch {
    const { fields, idsWithOriginals } = this;
    const words = this.fetch(rows);
    const found =
      unpackRecords(this.kernel, words, rows.length, fields.length) ?? unpackRecordsFallback(words, rows.length);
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
      const { originals, firstRow } = this.blocks[this.locations.items[INTS_PER_LOCATION * row]];
      return originals.get(id)?.[row - firstRow];
    });
  }

  /**
   * Copies the records of `rows` into one reused buffer. The records are scattered across memory, so the work is split
   * into short loops, which lets the processor overlap many cache misses.
   */
  private fetch(rows: Int32Array): Int32Array {
    const locations = this.locationsOf(rows);
    const size = this.prefetch(locations);
    if (size > this.fetched.length) this.fetched = new Int32Array(2 * size);
    this.copyOut(locations, this.fetched);
    return this.fetched.subarray(0, size);
  }

  private locationsOf(rows: Int32Array): Int32Array {
    const all = this.locations.items;
    const locations = new Int32Array(INTS_PER_LOCATION * rows.length);
    for (let at = 0; at < rows.length; at++) {
      const from = INTS_PER_LOCATION * rows[at];
      locations[INTS_PER_LOCATION * at] = all[from];
      locations[INTS_PER_LOCATION * at + 1] = all[from + 1];
      locations[INTS_PER_LOCATION * at + 2] = all[from + 2];
    }
    return locations;
  }

  /**
   * Reads the first and last word of each record to load it into the CPU cache. Returns an upper bound on the records'
   * total size in words. One bit of the data read is added to each size, so that the compiler cannot optimise the reads
   * away.
   */
  private prefetch(locations: Int32Array): number {
    const { blocks } = this;
    let size = 0;
    for (let at = 0; at < locations.length; at += INTS_PER_LOCATION) {
      const { words } = blocks[locations[at]];
      const start = locations[at + 1];
      const end = locations[at + 2];
      size += end - start + ((words[start] | words[end - 1]) & 1);
    }
    return size;
  }

  private copyOut(locations: Int32Array, target: Int32Array): void {
    const { blocks } = this;
    for (let at = 0, to = 0; at < locations.length; at += INTS_PER_LOCATION) {
      const { words } = blocks[locations[at]];
      for (let from = locations[at + 1], end = locations[at + 2]; from < end; from++) target[to++] = words[from];
    }
  }
}
