import type { Data, DataType, Schema, Vector } from 'apache-arrow';
import type { RecordBatch } from 'apache-arrow/ipc/metadata/message';
import { lazyModule } from '../../base/lazy.js';
import { type Batch, headerOf } from '../../batch/batch.js';
import type { Field } from '../../batch/column.js';
import { type Damage, type ReadContext, ReadFailure, recordSizeLimit } from '../contract.js';
import { ArrowConverter } from './columns.js';
import { decompress } from './compression.js';
import type { Message } from './metadata.js';
import { damaged, TYPE } from './values.js';

const loaders = lazyModule<typeof import('apache-arrow/visitor/vectorloader')>('apache-arrow/visitor/vectorloader');
const vectors = lazyModule<typeof import('apache-arrow/vector')>('apache-arrow/vector');

const ALIGNMENT = 8;

/** The loader drops what it cannot use without a word: the nulls of an old union, or a bitmap that is not there. */
function checkNulls(arrays: readonly Data[], nodes: { nullCount: number }[]): void {
  for (const { type, nullBitmap, children } of arrays) {
    const hasNulls = (nodes.shift()?.nullCount ?? 0) > 0;
    if (hasNulls && type.typeId === TYPE.Union)
      throw new ReadFailure('the Arrow type "union" is not supported as it was written before Arrow 1.0');
    if (hasNulls && type.typeId !== TYPE.Null && !nullBitmap?.length)
      throw damaged('an array has nulls, but not their bitmap');
    checkNulls(children, nodes);
  }
}

/** Turns the messages of Arrow streams into batches, keeping the schema and the dictionaries between them. */
export class MessageDecoder {
  private schema: Schema | undefined;
  private fields: Field[] = [];
  private readonly dictionaries = new Map<number, Vector>();
  private readonly converter: ArrowConverter;

  constructor(private readonly context: ReadContext) {
    this.converter = new ArrowConverter(recordSizeLimit(context.options));
  }

  get hasSchema(): boolean {
    return this.schema !== undefined;
  }

  get lacksDictionaries(): boolean {
    return this.dictionaries.size < (this.schema?.dictionaries.size ?? 0);
  }

  begin(schema: Schema): Batch {
    this.schema = schema;
    this.fields = this.context.fields.declare(schema.fields.map(({ name }) => name ?? ''));
    this.dictionaries.clear();
    return headerOf(this.fields);
  }

  *decode(message: Message, body: Buffer): Generator<Batch | Damage> {
    const { schema } = this;
    if (message.type === 'schema') {
      yield this.begin(message.schema);
    } else if (!schema) {
      throw damaged('it does not start with a schema');
    } else if (message.type === 'records') {
      const types = schema.fields.map(({ type }) => type);
      yield* this.converter.batches(
        this.fields,
        this.load(message.header, message.version, body, types),
        message.header.length,
      );
    } else {
      const { id, isDelta, data } = message.header;
      const type = schema.dictionaries.get(id);
      if (!type) throw damaged('a dictionary belongs to no column');
      const earlier = isDelta ? (this.dictionaries.get(id)?.data ?? []) : [];
      this.dictionaries.set(
        id,
        new (vectors().Vector)([...earlier, ...this.load(data, message.version, body, [type])]),
      );
    }
  }

  private load(header: RecordBatch, version: number, body: Buffer, types: DataType[]): Data[] {
    const buffers = header.buffers.map(({ offset, length }) => {
      if (offset < 0 || length < 0 || offset + length > body.length) throw damaged('a buffer lies outside its message');
      const stored = body.subarray(offset, offset + length);
      const bytes = header.compression ? decompress(stored, header.compression.type) : stored;
      return bytes.byteOffset % ALIGNMENT === 0 ? bytes : new Uint8Array(bytes);
    });
    const { nodes, variadicBufferCounts: counts } = header;
    if (counts.some((count) => count > buffers.length)) throw damaged('a batch counts more buffers than it has');
    // Despite its name, this is the loader that takes buffers one by one.
    const loader = new (loaders().CompressedVectorLoader)(
      buffers,
      nodes,
      header.buffers,
      this.dictionaries,
      version,
      counts,
    );
    const arrays = loader.visitMany(types);
    checkNulls(arrays, [...nodes]);
    return arrays;
  }
}
