import { type Batch, headerOf } from '../../batch/batch.js';
import type { Field } from '../../batch/column.js';
import { type BadRecord, type ReadContext, recordSizeLimit } from '../contract.js';
import { MemoryBudget } from '../shared/memory-budget.js';
import { type ArrowArray, type ArrowField, type ArrowType, Malformed } from './arrays.js';
import { ArrowConverter } from './columns.js';
import { decompress } from './compression.js';
import { hasUnresolvedKeys, loadArrays } from './load.js';
import type { BatchHeader, Message } from './metadata.js';
import { PandasMetadata, type RangeIndex } from './pandas.js';
import type { Schema } from './schema.js';

/** Turns Arrow messages into batches. It keeps the current schema and dictionaries from one message to the next. */
export class MessageDecoder {
  private schema: Schema | undefined;
  private fields: Field[] = [];
  /** The schema's fields, followed by that of `index` if there is one. */
  private columns: ArrowField[] = [];
  private index: RangeIndex | undefined;
  /**
   * The dictionaries by id. Arrays refer to these objects directly. A delta mutates the object, so arrays loaded
   * earlier see it; a replacement makes a new object, so they do not.
   */
  private readonly dictionaries = new Map<number, { data: ArrowArray[] }>();
  private readonly converter: ArrowConverter;

  constructor(private readonly context: ReadContext) {
    this.converter = new ArrowConverter(recordSizeLimit(context.options));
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
    return headerOf(this.fields);
  }

  /** Ends the current stream. Only now is it known whether its range index describes these rows. */
  end(): void {
    const { index } = this;
    if (index && index.taken > 0 && index.taken !== index.length)
      this.context.warn(
        `the pandas index "${index.field.name}" is for ${index.length} rows, not ${index.taken}, so its values may be wrong`,
      );
    this.schema = this.index = undefined;
    this.dictionaries.clear();
  }

  /**
   * Returns the batches of one message. If `mayWait` is set, it returns undefined for a record batch that uses
   * dictionary values which have not arrived yet.
   */
  decode(message: Message, body: Buffer, mayWait = false): Iterable<Batch | BadRecord> | undefined {
    const { schema } = this;
    if (message.type === 'schema') return [this.begin(message.schema)];
    if (!schema) throw new Malformed('it does not start with a schema');
    if (message.type === 'records') {
      const types = schema.fields.map(({ type }) => type);
      const arrays = this.load(message.header, body, types);
      if (mayWait && arrays.some(hasUnresolvedKeys)) return undefined;
      const rows = message.header.length;
      if (rows < 0) throw new Malformed('a batch has a negative length');
      if (this.index) arrays.push(this.index.take(rows));
      return this.converter.batches(this.fields, this.columns, arrays, rows);
    }
    const { id, isDelta, header } = message;
    const type = schema.dictionaries.get(id);
    if (!type) throw new Malformed('a dictionary belongs to no column');
    const data = this.load(header, body, [type]);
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
