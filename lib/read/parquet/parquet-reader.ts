// Reads Parquet files by decoding them into Arrow arrays, which ../arrow/columns.ts converts to batches.
//
// footer.ts reads the metadata. schema.ts and leaf-types.ts map the schema to Arrow types. pages.ts decodes pages,
// using codecs.ts, encodings.ts and runs.ts. leaf-reader.ts collects whole rows from the pages of one column, and
// assemble.ts rebuilds their nulls and nesting.

import { lazy } from '../../base/lazy.js';
import { type Batch, headerOf } from '../../batch/batch.js';
import { TURN } from '../../batch/stage.js';
import { Malformed } from '../arrow/arrays.js';
import { ArrowConverter, withFormatErrors } from '../arrow/columns.js';
import { PANDAS_KEY, PandasMetadata, type RangeIndex } from '../arrow/pandas.js';
import { storedPaths } from '../arrow/stored-types.js';
import { type BadRecord, type FormatReader, type ReadContext, recordSizeLimit } from '../contract.js';
import { MemoryBudget } from '../shared/memory-budget.js';
import { skippedRows, unusedRange } from '../shared/row-ends.js';
import { type RandomAccess, Spool } from '../source/random-access.js';
import { ARROW_SCHEMA_KEY, withArrowTypes } from './arrow-schema.js';
import { assemble } from './assemble.js';
import { decoding, filesIn, type ParquetFile } from './footer.js';
import { LeafReader } from './leaf-reader.js';
import { columnsOf, type Node, valueFieldOf } from './schema.js';
import { storedSchemaOf } from './stored-schema.js';

/** Returns a file's columns, with the types that its metadata and the user give them, and its pandas range index. */
function schemaOf({ footer, root }: ParquetFile, context: ReadContext): { stored: Node[]; index?: RangeIndex } {
  const metadata = new Map(footer.key_value_metadata?.map(({ key, value }) => [key, value]));
  const pandas = new PandasMetadata(metadata.get(PANDAS_KEY));
  const stored = withArrowTypes(columnsOf(root), metadata.get(ARROW_SCHEMA_KEY), context.warn).map((column) => ({
    ...pandas.annotate(column),
    isText: context.isText(column.name),
  }));
  const index = pandas.rangeIndex(stored);
  // A tool that filters or splits a table may copy its metadata unchanged. pandas then ignores the range too.
  return { stored, index: index?.length === Number(footer.num_rows) ? index : undefined };
}

/** Yields the batches of one file, decoding only the needed columns. Values are formatted just as Arrow's are. */
function* batchesOf(parquet: ParquetFile, context: ReadContext): Generator<Batch | BadRecord> {
  const { file, footer } = parquet;
  const { stored, index } = decoding('its schema', () => schemaOf(parquet, context));
  const all = index ? [...stored, index.field] : stored;
  const allFields = context.fields.declare(all.map(({ name }) => name));
  context.findings.addStoredFields(stored.map(valueFieldOf));
  if (context.options.schema || context.options.peek)
    context.findings.pathTrees.push(storedPaths(all, storedSchemaOf(parquet, context)));
  yield headerOf(allFields);
  const needed = new Set(context.needed(all.map(({ name }) => name)));
  const isNeeded = ({ name }: { name: string }): boolean => needed.has(name);
  const [columns, schema, fields] = [stored.filter(isNeeded), all.filter(isNeeded), allFields.filter(isNeeded)];
  const leaves = columns.flatMap((column) => column.leaves);
  const maxRecordSize = recordSizeLimit(context.options);
  const converter = new ArrowConverter(context.kernel, maxRecordSize, 'a Parquet string');
  const counts = footer.row_groups.map(({ num_rows }) => Number(num_rows));
  if (!counts.every((count) => count >= 0)) throw new Malformed('a row group has no sound count of rows');
  let [before, after] = [0, counts.reduce((a, b) => a + b, 0)];
  for (const [position, group] of footer.row_groups.entries()) {
    const count = counts[position];
    after -= count;
    const [from, to] = unusedRange(context.ends, before, count, after);
    before += count;
    const budget = new MemoryBudget(context.options);
    const readers = lazy(() =>
      leaves.map(
        (leaf) => new LeafReader(file, leaf, group.columns[leaf.index], budget, maxRecordSize, context.kernel),
      ),
    );
    function* read(wanted: number): Generator<Batch | BadRecord> {
      for (let left = wanted; left > 0; ) {
        const rows = Math.min(left, converter.sliceRows(leaves.length));
        const entries = new Map(leaves.map((leaf, at) => [leaf, readers()[at].take(rows)]));
        const arrays = columns.map((column) => assemble(column, entries));
        if (index && isNeeded(index.field)) arrays.push(index.take(rows));
        yield* converter.batches(fields, schema, arrays, rows);
        yield TURN;
        left -= rows;
      }
    }
    yield* read(from);
    yield* skippedRows(to - from);
    index?.skip(to - from);
    if (count === 0 || (from < to && to === count)) continue;
    for (const reader of readers()) reader.skip(to - from);
    yield* read(count - to);
    if (readers().some(({ hasMore }) => hasMore)) throw new Malformed('a row group has more values than rows');
  }
}

function* batchesOfAll(input: RandomAccess, context: ReadContext): Generator<Batch | BadRecord> {
  const files = filesIn(input);
  context.findings.mayHaveMoreSchemas ||= files.length > 1;
  for (const file of files) yield* batchesOf(file, context);
}

/**
 * Parquet needs random access, because its metadata is at the end. A regular file is read directly; any other input is
 * spooled in full first.
 */
export class ParquetReader implements FormatReader {
  private file: RandomAccess | undefined;
  private spool: Spool | undefined;

  constructor(private readonly context: ReadContext) {}

  push(chunk: Buffer): Iterable<Batch | BadRecord> {
    if (!this.file) {
      this.file = this.context.file()?.take(chunk);
      if (this.file) return this.read(this.file);
      this.file = this.spool = new Spool();
    }
    this.spool?.add(chunk);
    return [];
  }

  end(): Iterable<Batch | BadRecord> {
    return this.spool ? this.read(this.spool) : [];
  }

  dispose(): void {
    this.file?.close();
  }

  private *read(file: RandomAccess): Generator<Batch | BadRecord> {
    try {
      yield* withFormatErrors('Parquet', this.context.kernel.reusingRegions(batchesOfAll(file, this.context)));
    } finally {
      this.dispose();
    }
  }
}
