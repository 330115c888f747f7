// Rows that will be wanted in another order are held as records, so that fetching one reads one place in memory.
// A record is its cells in rising order of their columns' ids. A cell is a head (its tag and length) and its text. A head
// with no tag skips so many ids. Two zeros end the record, and more fill its last word.
import type { CellList } from '../kernel/jobs/cells.js';
import { packRecords, type Records, unpackRecords } from '../kernel/jobs/records.js';
import type { Kernel } from '../kernel/kernel.js';
import { Batch, byRank } from './batch.js';
import { ByteWriter } from './bytes.js';
import { Column, type Field, LONG_LENGTH, MISSING } from './column.js';
import { IntList } from './int-list.js';

const WORD = 4;
/** The place of a record: its block, and its start and end there. */
const PLACE = 3;
const BYTES_PER_BLOCK = 800;

function writeHead(out: ByteWriter, tag: number, length: number): void {
  out.byte(tag);
  out.byte(Math.min(length, LONG_LENGTH));
  if (length < LONG_LENGTH) return;
  out.reserve(WORD);
  out.length = out.bytes.writeInt32LE(length, out.length);
}

function packPlainly(columns: readonly CellList[], ids: readonly number[], rows: number): Records {
  const out = new ByteWriter();
  const edges = new Int32Array(rows + 1);
  for (let row = 0; row < rows; row++) {
    let nextId = 0;
    for (const [at, { bytes, spans, tags }] of columns.entries()) {
      if (tags[row] === MISSING) continue;
      if (ids[at] > nextId) writeHead(out, MISSING, ids[at] - nextId);
      nextId = ids[at] + 1;
      writeHead(out, tags[row], spans[2 * row + 1] - spans[2 * row]);
      out.copy(bytes, spans[2 * row], spans[2 * row + 1]);
    }
    writeHead(out, MISSING, 0);
    out.repeat(0, -out.length & (WORD - 1));
    edges[row + 1] = out.length / WORD;
  }
  return { words: new Int32Array(new Uint8Array(out.written()).buffer), edges };
}

function unpackPlainly(words: Int32Array, rows: number): Map<number, CellList> {
  const bytes = Buffer.from(words.buffer, words.byteOffset, words.byteLength);
  const columns = new Map<number, { out: ByteWriter; spans: Int32Array; tags: Uint8Array }>();
  for (let row = 0, at = 0; row < rows; row++, at = WORD * Math.ceil((at + 2) / WORD)) {
    for (let id = 0; bytes[at] || bytes[at + 1]; ) {
      const [tag, isLong] = [bytes[at], bytes[at + 1] === LONG_LENGTH];
      const length = isLong ? bytes.readInt32LE(at + 2) : bytes[at + 1];
      at += isLong ? 2 + WORD : 2;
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

/** What is kept of one batch. */
interface Block {
  words: Int32Array;
  firstRow: number;
  /** By id, the values that a program passed in. */
  originals: Map<number, readonly unknown[]>;
}

/** Rows by their number, in memory of its own. */
export class RecordStore {
  /** Roughly the bytes that it holds. */
  memory = 0;
  private readonly blocks: Block[] = [];
  private readonly places = new IntList();
  private readonly fields: Field[] = [];
  private readonly ids = new Map<Field, number>();
  private readonly idsWithOriginals = new Set<number>();
  private fetched = new Int32Array(0);

  constructor(private readonly kernel: Kernel) {}

  get rows(): number {
    return this.places.length / PLACE;
  }

  append({ rows, columns }: Batch): void {
    const ordered = columns.map((column) => ({ column, id: this.idOf(column.field) })).sort((a, b) => a.id - b.id);
    const [cells, ids] = [ordered.map(({ column }) => column), ordered.map(({ id }) => id)];
    const { words, edges } = packRecords(this.kernel, cells, ids) ?? packPlainly(cells, ids, rows);
    const originals = new Map(ordered.flatMap(({ column, id }) => (column.originals ? [[id, column.originals]] : [])));
    for (const id of originals.keys()) this.idsWithOriginals.add(id);
    this.blocks.push({ words, firstRow: this.rows, originals });
    for (let row = 0; row < rows; row++) {
      this.places.push(this.blocks.length - 1);
      this.places.push(edges[row]);
      this.places.push(edges[row + 1]);
    }
    this.memory += words.byteLength + WORD * PLACE * rows + BYTES_PER_BLOCK;
  }

  private idOf(field: Field): number {
    if (!this.ids.has(field)) this.ids.set(field, this.fields.push(field) - 1);
    return this.ids.get(field) as number;
  }

  /** These rows, with columns only for the fields that they have. */
  gather(rows: Int32Array): Batch {
    const { fields, idsWithOriginals } = this;
    const words = this.fetch(rows);
    const found = unpackRecords(this.kernel, words, rows.length, fields.length) ?? unpackPlainly(words, rows.length);
    const columns = [...new Set([...found.keys(), ...idsWithOriginals])]
      .sort((a, b) => a - b)
      .map((id) => {
        const { bytes, spans, tags } = found.get(id) ?? Column.missing(fields[id], rows.length);
        return new Column(
          fields[id],
          bytes,
          spans,
          tags,
          idsWithOriginals.has(id) ? this.originalsOf(id, rows) : undefined,
        );
      });
    return new Batch(rows.length, columns.sort(byRank));
  }

  private originalsOf(id: number, rows: Int32Array): unknown[] {
    return Array.from(rows, (row) => {
      const { originals, firstRow } = this.blocks[this.places.items[PLACE * row]];
      return originals.get(id)?.[row - firstRow];
    });
  }

  /** The records lie all over memory, so this takes short loops, in which the processor can wait for many at once. */
  private fetch(rows: Int32Array): Int32Array {
    const places = this.placesOf(rows);
    const size = this.prefetch(places);
    if (size > this.fetched.length) this.fetched = new Int32Array(2 * size);
    this.copyOut(places, this.fetched);
    return this.fetched.subarray(0, size);
  }

  private placesOf(rows: Int32Array): Int32Array {
    const all = this.places.items;
    const places = new Int32Array(PLACE * rows.length);
    for (let at = 0; at < rows.length; at++) {
      const from = PLACE * rows[at];
      places[PLACE * at] = all[from];
      places[PLACE * at + 1] = all[from + 1];
      places[PLACE * at + 2] = all[from + 2];
    }
    return places;
  }

  /** Reads both ends of each record into the cache. Returns room enough for all, with a bit of what it read so that the reads stay. */
  private prefetch(places: Int32Array): number {
    const { blocks } = this;
    let size = 0;
    for (let at = 0; at < places.length; at += PLACE) {
      const { words } = blocks[places[at]];
      const start = places[at + 1];
      const end = places[at + 2];
      size += end - start + ((words[start] | words[end - 1]) & 1);
    }
    return size;
  }

  private copyOut(places: Int32Array, target: Int32Array): void {
    const { blocks } = this;
    for (let at = 0, to = 0; at < places.length; at += PLACE) {
      const { words } = blocks[places[at]];
      for (let from = places[at + 1], end = places[at + 2]; from < end; from++) target[to++] = words[from];
    }
  }
}
