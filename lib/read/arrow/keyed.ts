import { ByteWriter } from '../../batch/bytes.js';
import { type Column, type Field, NULL, UNICODE } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { type ArrowArray, integersOf, isNull, Malformed } from './arrays.js';
import type { Values } from './scalars.js';
import { writeValue } from './values.js';

/** Past these, a dictionary's values are unlikely to repeat enough, or take too much room, to be kept as text. */
const MAX_KEPT_VALUES = 1 << 15;
const MAX_KEPT_BYTES = 4 << 20;

/** Spells keys into one array, which is most of the work for Parquet. It is the fast twin of `ValuesFactory`'s dictionaries. */
export class KeyedSpeller {
  private readonly pool = new ByteWriter();
  /** For each value that has been spelt into the pool: its start and end, and its tag, which is never 0. */
  private readonly spans: Int32Array;
  private readonly tags: Uint8Array;

  constructor(
    private readonly values: Values,
    private readonly count: number,
  ) {
    this.tags = new Uint8Array(count <= MAX_KEPT_VALUES ? count : 0);
    this.spans = new Int32Array(2 * this.tags.length);
  }

  private spell(key: number, out: ByteWriter): number {
    const kind = this.values.kind(key);
    if (kind !== NULL) return writeValue(this.values, key, out) ? kind : kind | UNICODE;
    out.text('null');
    return NULL;
  }

  /** It ends early once it has `mostBytes`. */
  column(field: Field, array: ArrowArray, from: number, to: number, mostBytes: number): Column {
    const { pool, spans, tags, count } = this;
    const keys = integersOf(array);
    const builder = new ColumnBuilder(field, to - from);
    const { out } = builder;
    const hasNulls = !!array.nullBitmap?.length;
    for (let index = from; index < to; index++) {
      const row = index - from;
      if (out.length > mostBytes) return builder.finish().slice(0, row);
      if (hasNulls && isNull(array, index)) {
        builder.setText(row, NULL, 'null');
        continue;
      }
      const key = Number(keys[index]);
      if (!(key >= 0 && key < count)) throw new Malformed('a key points outside its dictionary');
      const isKept = key < tags.length && (tags[key] !== 0 || pool.length < MAX_KEPT_BYTES);
      if (isKept && tags[key] === 0) {
        spans[2 * key] = pool.length;
        tags[key] = this.spell(key, pool);
        spans[2 * key + 1] = pool.length;
      }
      if (isKept) out.copy(pool.bytes, spans[2 * key], spans[2 * key + 1]);
      builder.close(row, isKept ? tags[key] : this.spell(key, out));
    }
    return builder.finish();
  }
}
