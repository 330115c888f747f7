import { type Batch, headerOf } from '../../batch/batch.js';
import type { Field } from '../../batch/column.js';
import { type BadRecord, type ReadContext, recordSizeLimit } from '../contract.js';
import { MemoryBudget } from '../shared/memory-budget.js';
import { type RowEnds, skippedRows, unusedRange } from '../shared/row-ends.js';
import { type ArrowArray, type ArrowField, type ArrowType, Malformed } from './arrays.js';
import { ArrowConverter } from './columns.js';
import { decompress } from './compression.js';
import { hasUnresolvedKeys, loadArrays } from './load.js';
import type { BatchHeader, Message } from './metadata.js';
import { PandasMetadata, type RangeIndex } from './pandas.js';
import type { Schema } from './schema.js';
import { hasNestedPaths, storedPaths } from './stored-types.js';

/** Turns Arrow messages into batches. It keeps the current schema and dictionaries from one message to the next. */
export class MessageDecoder {
  private schema: Schema | undefined;
  private fields: Field[] = [];
  /** The schema's fields, followed by that of `index` if there is one. */
  private columns: ArrowField[] = [];
  private index: RangeIndex | undefined;
  private ends: RowEnds | undefined;
  /** The number of rows under the current schema so far. */
  private rows = 0;
  /**
   * The dictionaries by id. Arrays refer to these objects directly. A delta mutates the object, so arrays loaded
   * earlier see it; a replacement makes a new object, so they do not.
   */
  private readonly dictionaries = new Map<number, { data: ArrowArray[] }>();
  private readonly converter: ArrowConverter;

  constructor(private readonly context: ReadContext) {
    this.converter = new ArrowConverter(context.kernel, recordSizeLimit(context.options));
  }

  get hasSchema(): boolean {
    return this.schema !== undefined;
  }

  /** Starts a new stream with this schema, and returns a batch that holds only its header. */
  begin(schema: Schema): Batch {
    this.end();
    this.schema = schema;
    const pandas = new PandasMetadata(schema.pandas);
    this.columns = schema.fields.map((field) => ({
      ...pandas.annotate(field),
      isText: this.context.isText(field.name),
    }));
    this.index = pandas.rangeIndex(schema.fields);
    if (this.index) this.columns.push(this.index.field);
    this.fields = this.context.fields.declare(this.columns.map(({ name }) => name));
    this.context.findings.addStoredFields(this.columns);
    const { options, findings, ends } = this.context;
    const valueTypeOf = ({ type }: ArrowField): ArrowType => schema.dictionaries.get(type.id ?? Number.NaN) ?? type;
    const paths = options.schema || options.peek ? storedPaths(this.columns, { valueTypeOf }) : undefined;
    if (paths) findings.pathTrees.push(paths);
    this.ends = options.schema && paths && hasNestedPaths(paths) ? undefined : ends;
    this.rows = 0;
    return headerOf(this.fields);
  }

  /** Ends the current stream. Only now is it known whether its range index describes these rows. */
  end(): void {
    const { index } = this;
    if (index && index.taken > 0 && index.taken !== index.length)
      this.context.warn(
        `the pandas index "${index.field.name}" describes ${index.length} rows, but the data has ${index.taken}, so its values may be wrong`,
      );
    this.schema = this.index = undefined;
    this.dictionaries.clear();
  }

  /**
   * Returns the batches of one message. If `mayWait` is set, it returns undefined for a record batch that uses
   * dictionary values which have not arrived yet. `rowsAfter` is how many rows are known to follow. `readBody` is not
   * called for a batch whose rows are all skipped.
   */
  decode(
    message: Message,
    readBody: () => Buffer,
    { mayWait = false, rowsAfter = 0 } = {},
  ): Iterable<Batch | BadRecord> | undefined {
    const { schema } = this;
    if (message.type === 'schema') return [this.begin(message.schema)];
    if (!schema) throw new Malformed('it does not start with a schema');
    if (message.type === 'records') {
      const rows = message.header.length;
      if (rows < 0) throw new Malformed('a batch has a negative length');
      const [from, to] = unusedRange(this.ends, this.rows, rows, rowsAfter);
      const isSkipped = rows > 0 && to - from === rows;
      const types = schema.fields.map(({ type }) => type);
      const arrays = isSkipped ? [] : this.load(message.header, readBody(), types);
      if (mayWait && arrays.some(hasUnresolvedKeys)) return undefined;
      this.rows += rows;
      if (isSkipped) {
        this.index?.skip(rows);
        return skippedRows(rows);
      }
      if (this.index) arrays.push(this.index.take(rows));
      return this.converter.batches(this.fields, this.columns, arrays, rows, [from, to]);
    }
    const { id, isDelta, header } = message;
    const type = schema.dictionaries.get(id);
    if (!type) throw new Malformed('a dictionary belongs to no column');
    const data = this.load(header, readBody(), [type]);
    const known = this.dictionary(id);
    if (isDelta || known.data.length === 0) known.data = [...known.data, ...data];
    else this.dictionaries.set(id, { data });
    return [];
  }

  private dictionary(id: number): { data: ArrowArray[] } {
    const dictionary = this.dictionaries.get(id) ?? { data: [] };
    this.dictionaries.set(id, dictionary);
    return dictionary;
  }

  private load(header: BatchHeader, body: Buffer, types: ArrowType[]): ArrowArray[] {
    const budget = new MemoryBudget(this.context.options);
    const buffers = header.buffers.map(({ offset, length }) => {
      if (offset < 0 || length < 0 || offset + length > body.length)
        throw new Malformed('a buffer lies outside its message');
      const stored = body.subarray(offset, offset + length);
      return header.codec === undefined ? stored : decompress(stored, header.codec, budget);
    });
    const isBigEndian = this.schema?.isBigEndian ?? false;
    return loadArrays(types, { header, buffers, isBigEndian, dictionary: (id) => this.dictionary(id) });
  }
}
