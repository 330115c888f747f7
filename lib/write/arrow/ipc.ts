// The part that uses apache-arrow: its types, and its writer of the IPC stream format.

import type { Data, DataType, Field, Struct as StructType } from 'apache-arrow';
import { lazyModule } from '../../base/lazy.js';
import { EXTENSION_KEY, EXTENSION_METADATA_KEY } from '../../read/arrow/arrays.js';
import { JSON_TEXT } from '../../read/arrow/extensions.js';
import { MILLISECONDS } from '../../value/time/time-text.js';
import type { EncodedArray } from './encode.js';
import { MAX_DECIMAL_DIGITS, type OutputType } from './types.js';

const arrow = lazyModule<typeof import('apache-arrow')>('apache-arrow');

function dataTypeOf(type: OutputType): DataType {
  const types = arrow();
  switch (type.name) {
    case 'null':
      return new types.Null();
    case 'boolean':
      return new types.Bool();
    case 'string':
    case 'json':
      return new types.Utf8();
    case 'int64':
      return new types.Int64();
    case 'uint64':
      return new types.Uint64();
    case 'float64':
      return new types.Float64();
    case 'decimal':
      return new types.Decimal(type.scale, MAX_DECIMAL_DIGITS, 128);
    case 'date':
      return new types.DateDay();
    case 'time':
      return new types.Time(type.unit, type.unit > MILLISECONDS ? 64 : 32);
    case 'timestamp':
      return new types.Timestamp(type.unit, type.timezone);
    case 'list':
      return new types.List(fieldOf('item', type.item));
    case 'struct':
      return new types.Struct(type.keys.map((key, at) => fieldOf(key, type.members[at])));
  }
}

function fieldOf(name: string, type: OutputType): Field {
  const metadata = new Map<string, string>();
  if (type.name === 'json') metadata.set(EXTENSION_KEY, JSON_TEXT).set(EXTENSION_METADATA_KEY, '');
  // apache-arrow leaves out a name that is falsy, and readers then call the field `null` or refuse the stream.
  const truthyName = name || (Object(name) as string);
  return new (arrow().Field)(truthyName, dataTypeOf(type), true, metadata);
}

function dataOf(type: DataType, { length, nullCount, nullBitmap, offsets, values, children }: EncodedArray): Data {
  const data =
    values &&
    new type.ArrayType(values.buffer, values.byteOffset, values.byteLength / type.ArrayType.BYTES_PER_ELEMENT);
  const childData = children?.map((child, at) => dataOf(type.children[at].type, child));
  return new (arrow().Data)(type, 0, length, nullCount, [offsets, data, nullBitmap], childData);
}

/** An Arrow IPC stream. Each method returns its bytes at once, in a buffer of their own. */
export class IpcStream {
  private readonly writer = new (arrow().RecordBatchStreamWriter)();
  private readonly chunks: Uint8Array[] = [];
  private schema = new (arrow().Schema)();

  begin(columns: readonly { name: string; type: OutputType }[]): Buffer {
    this.schema = new (arrow().Schema)(columns.map(({ name, type }) => fieldOf(name, type)));
    // The writer's own queue can be read only asynchronously, or after the stream's end.
    const sink = new (arrow().AsyncByteQueue)();
    sink.write = (chunk: Uint8Array) => void this.chunks.push(chunk);
    this.writer.reset(sink, this.schema);
    return this.written();
  }

  write(length: number, children: EncodedArray[]): Buffer {
    const { RecordBatch, Schema, Struct } = arrow();
    const data = dataOf(new Struct(this.schema.fields), { length, nullCount: 0, children });
    // The constructor would copy the schema, in quadratic time. The writer drops a batch whose schema it finds unequal.
    const batch = Object.assign(new RecordBatch(new Schema(), data as Data<StructType>), { schema: this.schema });
    this.writer.write(batch);
    return this.written();
  }

  end(): Buffer {
    this.writer.finish();
    return this.written();
  }

  private written(): Buffer {
    return Buffer.concat(this.chunks.splice(0));
  }
}
