import { ByteWriter } from '../../batch/bytes.js';
import { type Column, type Field, NULL, UNICODE } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { type ArrowArray, integersOf, isNull, Malformed } from './arrays.js';
import type { Values } from './scalars.js';
import { writeValue } from './values.js';

/**
 * Limits on the cache. The values of a larger dictionary are unlikely to repeat often enough, or would use too much
 * memory.
 */
const MAX_CACHED_VALUES = 1 << 15;
const MAX_CACHED_BYTES = 4 << 20;

/**
 * Builds columns from dictionary-encoded arrays, formatting each dictionary value once and caching its text. This is
 * most of the work of reading Parquet. It is a faster equivalent of `ValuesFactory.dictionary`.
 */
export class DictionaryFormatter {
  /** The text of the cached values. */
  private readonly pool = new ByteWriter();
  /** For each key, the start and end of its text in `pool`. */
  private readonly spans: Int32Array;
  /** For each key, the tag of its cell, or 0 if the value is not cached yet. */
  private readonly tags: Uint8Array;

  constructor(
    private readonly values: Values,
    private readonly count: number,
  ) {
    this.tags = new Uint8Array(count <= MAX_CACHED_VALUES ? count : 0);
    this.spans = new Int32Array(2 * this.tags.length);
  }

  /** Appends the text of a dictionary value to `out`, and returns its tag. */
  private writeText(key: number, out: ByteWriter): number {
    const kind = this.values.kind(key);
    if (kind !== NULL) return writeValue(this.values, key, out) ? kind : kind | UNICODE;
    out.text('null');
    return NULL;
  }

  /** Builds a column from rows `from` to `to`. It has fewer rows if its text exceeds `maxBytes`. */
  column(field: Field, array: ArrowArray, from: number, to: number, maxBytes: number): Column {
    const { pool, spans, tags, count } = this;
    const keys = integersOf(array);
    const builder = new ColumnBuilder(field, to - from);
    const { out } = builder;
    const hasNulls = !!array.nullBitmap?.length;
    for (let index = from; index < to; index++) {
      const row = index - from;
      if (out.length > maxBytes) return builder.finish().slice(0, row);
      if (hasNulls && isNull(array, index)) {
        builder.setText(row, NULL, 'null');
        continue;
      }
      const key = Number(keys[index]);
      if (!(key >= 0 && key < count)) throw new Malformed('a key points outside its dictionary');
      const isCached = key < tags.length && (tags[key] !== 0 || pool.length < MAX_CACHED_BYTES);
      if (isCached && tags[key] === 0) {
        spans[2 * key] = pool.length;
        tags[key] = this.writeText(key, pool);
        spans[2 * key + 1] = pool.length;
      }
      if (isCached) out.copy(pool.bytes, spans[2 * key], spans[2 * key + 1]);
      builder.close(row, isCached ? tags[key] : this.writeText(key, out));
    }
    return builder.finish();
  }
}
