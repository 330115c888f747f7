import { lastIndexAtMost } from '../base/search.js';
import { Batch } from './batch.js';
import { ByteWriter } from './bytes.js';
import { Column, type Field } from './column.js';
import { TempFile } from './temp-file.js';

const MAX_CACHED_BATCHES = 8;
const HEADER_WORDS_PER_COLUMN = 3;

interface Entry {
  firstRow: number;
  rows: number;
  /** The batch itself if it is in memory, or else its byte range in the temporary file. */
  place: Batch | { position: number; length: number };
}

/**
 * Stores any number of rows for access by row number. Batches stay in memory up to `memoryLimit` bytes, and later ones
 * spill to a temporary file.
 *
 * A batch in the file consists of: the number of columns; each column's field id, text offset and text length; all the
 * spans; all the tags; and the text.
 */
export class RowStore {
  rows = 0;
  private readonly entries: Entry[] = [];
  private readonly file = new TempFile();
  private readonly fields: Field[] = [];
  private readonly fieldIds = new Map<Field, number>();
  private readonly cache = new Map<Entry, Batch>();
  private readonly out = new ByteWriter();
  private memoryUsed = 0;

  constructor(private readonly memoryLimit: number) {}

  append(batch: Batch): void {
    this.memoryUsed += batch.memory;
    // A library caller's JavaScript values cannot be written to a file, so a batch that has any stays in memory.
    const staysInMemory = this.memoryUsed <= this.memoryLimit || batch.columns.some(({ originals }) => originals);
    const place = staysInMemory ? batch : this.write(batch);
    this.entries.push({ firstRow: this.rows, rows: batch.rows, place });
    this.rows += batch.rows;
  }

  get batchCount(): number {
    return this.entries.length;
  }

  /**
   * Yields the batches from index `from` up to `to`. By default it yields all, including any appended during iteration.
   */
  *batches(from = 0, to = Infinity): Generator<Batch> {
    for (let index = from; index < Math.min(to, this.batchCount); index++) yield this.load(this.entries[index]);
  }

  /** Returns the batch that contains `row`, and the row number at which that batch starts. */
  locate(row: number): { batch: Batch; firstRow: number } {
    const { entries } = this;
    const entry = entries[lastIndexAtMost(entries.length, (at) => entries[at].firstRow, row)];
    const batch = this.cache.get(entry) ?? this.load(entry);
    this.cache.delete(entry);
    this.cache.set(entry, batch);
    if (this.cache.size > MAX_CACHED_BATCHES) this.cache.delete(this.cache.keys().next().value as Entry);
    return { batch, firstRow: entry.firstRow };
  }

  close(): void {
    this.file.close();
    this.entries.length = 0;
    this.cache.clear();
  }

  private idOf(field: Field): number {
    if (!this.fieldIds.has(field)) this.fieldIds.set(field, this.fields.push(field) - 1);
    return this.fieldIds.get(field) as number;
  }

  private write({ columns }: Batch): Entry['place'] {
    const header = new Int32Array(1 + columns.length * HEADER_WORDS_PER_COLUMN);
    const textOffsets = new Map<Buffer, number>();
    let textLength = 0;
    header[0] = columns.length;
    for (const [index, { field, bytes }] of columns.entries()) {
      if (!textOffsets.has(bytes)) {
        textOffsets.set(bytes, textLength);
        textLength += bytes.length;
      }
      const words = [this.idOf(field), textOffsets.get(bytes) as number, bytes.length];
      header.set(words, 1 + index * HEADER_WORDS_PER_COLUMN);
    }
    const [spans, tags] = [columns.map((column) => column.spans), columns.map((column) => column.tags)];
    const parts = [header, ...spans, ...tags, ...textOffsets.keys()];
    this.out.length = 0;
    for (const part of parts) this.out.copy(new Uint8Array(part.buffer, part.byteOffset, part.byteLength));
    return { position: this.file.append(this.out.written()), length: this.out.length };
  }

  private load({ rows, place }: Entry): Batch {
    if (place instanceof Batch) return place;
    const stored = this.file.read(place.position, place.length);
    const words = new Int32Array(stored.buffer, 0, stored.length >> 2);
    const count = words[0];
    const spansAt = 1 + count * HEADER_WORDS_PER_COLUMN;
    const tagsAt = 4 * (spansAt + count * rows * 2);
    const text = stored.subarray(tagsAt + count * rows);
    const texts = new Map<string, Buffer>();
    const columns = Array.from({ length: count }, (_, index) => {
      const [id, offset, length] = words.subarray(1 + index * HEADER_WORDS_PER_COLUMN);
      const bytes = texts.get(`${offset}+${length}`) ?? text.subarray(offset, offset + length);
      texts.set(`${offset}+${length}`, bytes);
      const spans = words.subarray(spansAt + index * rows * 2, spansAt + (index + 1) * rows * 2);
      return new Column(this.fields[id], bytes, spans, new Uint8Array(stored.buffer, tagsAt + index * rows, rows));
    });
    return new Batch(rows, columns);
  }
}
