// Reads Parquet files by decoding them into Arrow arrays, which ../arrow/columns.ts converts to batches.
//
// footer.ts reads the metadata. schema.ts and leaf-types.ts map the schema to Arrow types. pages.ts decodes pages,
// using codecs.ts, encodings.ts and runs.ts. leaf-reader.ts collects whole rows from the pages of one column, and
// assemble.ts rebuilds their nulls and nesting, and row-group.ts joins the columns. statistics.ts and stored-schema.ts
// answer what they can from the footer alone.

import { lazy } from '../../base/lazy.js';
import { type Batch, headerOf } from '../../batch/batch.js';
import { Malformed } from '../arrow/arrays.js';
import { ArrowConverter, withFormatErrors } from '../arrow/columns.js';
import { PANDAS_KEY, PandasMetadata, type RangeIndex } from '../arrow/pandas.js';
import { storedPaths } from '../arrow/stored-types.js';
import { type BadRecord, type FormatReader, type ReadContext, recordSizeLimit } from '../contract.js';
import { skippedRows, unusedRange } from '../shared/row-ends.js';
import { type RandomAccess, Spool } from '../source/random-access.js';
import { ARROW_SCHEMA_KEY, withArrowTypes } from './arrow-schema.js';
import { decoding, filesIn, type ParquetFile } from './footer.js';
import { type Projection, RowGroupReader } from './row-group.js';
import { columnsOf, type Node, valueFieldOf } from './schema.js';
import { isRuledOut, needsNoGuess } from './statistics.js';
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

/** Yields the batches of one file, decoding only the needed columns of the needed rows. */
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
  const projectionOf = (isWanted: (column: Node) => boolean): Projection => {
    const columns = stored.filter((column) => needed.has(column.name) && isWanted(column));
    const ownIndex = index && needed.has(index.field.name) ? index : undefined;
    const chosen = new Set(columns);
    const fields = allFields.filter((_, at) => (at < stored.length ? chosen.has(stored[at]) : ownIndex));
    return { columns, index: ownIndex, fields };
  };
  const { rangeFilter } = context;
  const whole = projectionOf(() => true);
  const watched = projectionOf((column) => !!rangeFilter?.isWatched(column.name) && !needsNoGuess(column));
  const converter = new ArrowConverter(context.kernel, recordSizeLimit(context.options), 'a Parquet string');
  const counts = footer.row_groups.map(({ num_rows }) => Number(num_rows));
  if (!counts.every((count) => count >= 0)) throw new Malformed('a row group has an invalid row count');
  let [before, after] = [0, counts.reduce((a, b) => a + b, 0)];
  for (const [position, group] of footer.row_groups.entries()) {
    const count = counts[position];
    after -= count;
    const projection = rangeFilter && isRuledOut(group, stored, rangeFilter.ranges) ? watched : whole;
    const [from, to] =
      projection !== whole && projection.fields.length === 0
        ? [0, count]
        : unusedRange(context.ends, before, count, after);
    before += count;
    const reader = lazy(() => new RowGroupReader(file, group, projection, converter, context));
    if (from > 0) yield* reader().read(from);
    yield* skippedRows(to - from);
    index?.skip(to - from);
    if (count === 0 || (from < to && to === count)) continue;
    reader().skip(to - from);
    yield* reader().read(count - to);
    reader().checkEnded();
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
