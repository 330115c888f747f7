import type { RowGroup } from 'hyparquet';
import type { Batch } from '../../batch/batch.js';
import type { Field } from '../../batch/column.js';
import { TURN } from '../../batch/stage.js';
import { Malformed } from '../arrow/arrays.js';
import type { ArrowConverter } from '../arrow/columns.js';
import type { RangeIndex } from '../arrow/pandas.js';
import { type BadRecord, type ReadContext, recordSizeLimit } from '../contract.js';
import { MemoryBudget } from '../shared/memory-budget.js';
import type { RandomAccess } from '../source/random-access.js';
import { assemble } from './assemble.js';
import { LeafReader } from './leaf-reader.js';
import type { Leaf, Node } from './schema.js';

/** Some of a file's columns, each with the field of its cells. */
export interface Projection {
  columns: readonly Node[];
  /** The pandas range index, if it is among them. It comes last. */
  index: RangeIndex | undefined;
  fields: readonly Field[];
}

/** Reads some columns of one row group, from its first row to its last. */
export class RowGroupReader {
  private readonly readers: Map<Leaf, LeafReader>;

  constructor(
    file: RandomAccess,
    group: RowGroup,
    private readonly projection: Projection,
    private readonly converter: ArrowConverter,
    { options, kernel }: ReadContext,
  ) {
    const budget = new MemoryBudget(options);
    const open = (leaf: Leaf): LeafReader =>
      new LeafReader(file, leaf, group.columns[leaf.index], budget, recordSizeLimit(options), kernel);
    this.readers = new Map(projection.columns.flatMap(({ leaves }) => leaves).map((leaf) => [leaf, open(leaf)]));
  }

  /** Yields the next `count` rows. Values are formatted just as Arrow's are. */
  *read(count: number): Generator<Batch | BadRecord> {
    const { readers, converter } = this;
    const { columns, index, fields } = this.projection;
    const schema = index ? [...columns, index.field] : columns;
    for (let left = count; left > 0; ) {
      const rows = Math.min(left, converter.sliceRows(readers.size));
      const entries = new Map([...readers].map(([leaf, reader]) => [leaf, reader.take(rows)]));
      const arrays = columns.map((column) => assemble(column, entries));
      yield* converter.batches(fields, schema, index ? [...arrays, index.take(rows)] : arrays, rows);
      yield TURN;
      left -= rows;
    }
  }

  skip(count: number): void {
    for (const reader of this.readers.values()) reader.skip(count);
  }

  /** Call this after the last row. */
  checkEnded(): void {
    if ([...this.readers.values()].some(({ hasMore }) => hasMore))
      throw new Malformed('a row group has more values than rows');
  }
}
