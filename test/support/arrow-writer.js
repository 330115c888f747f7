// Writes Arrow messages from their parts, for the layouts that apache-arrow cannot write.
import * as messages from 'apache-arrow/fb/Message_generated';
import * as schemas from 'apache-arrow/fb/Schema_generated';
import { Builder } from 'flatbuffers';

const fb = { ...schemas, ...messages };
const V5 = 4;

/** Builds a flatbuffer table. A member such as `{ Name: x }` becomes the call `Table.addName(builder, x)`. */
function table(builder, Table, members) {
  Table[`start${Table.name}`](builder);
  for (const [name, value] of Object.entries(members)) if (value !== undefined) Table[`add${name}`](builder, value);
  return builder.endObject();
}

function field(builder, { name = '', type, parameters = {}, children = [], extension }) {
  const text = (value) => builder.createString(value);
  const marks = extension
    ? [table(builder, fb.KeyValue, { Key: text('ARROW:extension:name'), Value: text(extension) })]
    : [];
  const Parameters = Object.keys(parameters).length > 0 ? fb[type] : fb.Null;
  return table(builder, fb.Field, {
    Name: text(name),
    TypeType: fb.Type[type],
    Type: table(builder, Parameters, parameters),
    Children: fb.Field.createChildrenVector(
      builder,
      children.map((child) => field(builder, child)),
    ),
    CustomMetadata: fb.Field.createCustomMetadataVector(builder, marks),
  });
}

const padded = (bytes) => Buffer.concat([bytes], (bytes.length + 7) & ~7);

function message(type, header, body = Buffer.alloc(0)) {
  const builder = new Builder();
  const members = {
    Version: V5,
    HeaderType: fb.MessageHeader[type],
    Header: header(builder),
    BodyLength: BigInt(body.length),
  };
  builder.finish(table(builder, fb.Message, members));
  const metadata = padded(builder.asUint8Array());
  return Buffer.concat([Buffer.from(Int32Array.of(-1, metadata.length).buffer), metadata, body]);
}

function pairs(builder, list) {
  builder.startVector(16, list.length, 8);
  for (const [first, second] of list.toReversed()) fb.Buffer.createBuffer(builder, BigInt(first), BigInt(second));
  return builder.endVector();
}

/**
 * Returns an Arrow IPC stream of one batch. Each column has the members that `field` takes, and also `length`, `nulls` (a
 * count) and `buffers` (typed arrays). `compress` is a pair: Arrow's number for a codec, and a function that compresses.
 */
export function arrowStream(columns, { isBigEndian = false, compress } = {}) {
  const flat = (column) => [column, ...(column.children ?? []).flatMap(flat)];
  const arrays = columns.flatMap(flat);
  const stored = arrays
    .flatMap(({ buffers = [] }) => buffers)
    .map((array) => {
      const bytes = Buffer.from(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
      if (isBigEndian) bytes[`swap${8 * array.BYTES_PER_ELEMENT}`]?.();
      if (!compress || bytes.length === 0) return bytes;
      return Buffer.concat([Buffer.from(BigInt64Array.of(BigInt(bytes.length)).buffer), compress[1](bytes)]);
    });
  const places = stored.map(({ length }, at) => [Buffer.concat(stored.slice(0, at).map(padded)).length, length]);
  const schema = (builder) =>
    table(builder, fb.Schema, {
      Endianness: Number(isBigEndian),
      Fields: fb.Schema.createFieldsVector(
        builder,
        columns.map((column) => field(builder, column)),
      ),
    });
  const batch = (builder) =>
    table(builder, fb.RecordBatch, {
      Length: BigInt(columns[0].length),
      Nodes: pairs(
        builder,
        arrays.map(({ length, nulls = 0 }) => [length, nulls]),
      ),
      Buffers: pairs(builder, places),
      VariadicBufferCounts: fb.RecordBatch.createVariadicBufferCountsVector(
        builder,
        arrays.flatMap(({ variadic }) => (variadic ? BigInt(variadic) : [])),
      ),
      Compression: compress && table(builder, fb.BodyCompression, { Codec: compress[0] }),
    });
  return Buffer.concat([message('Schema', schema), message('RecordBatch', batch, Buffer.concat(stored.map(padded)))]);
}

export const NO_NULLS = new Uint8Array(0);

export function integers(name, values, bits = 8 * values.BYTES_PER_ELEMENT, isSigned = true) {
  const parameters = { BitWidth: bits, IsSigned: isSigned };
  return { name, type: 'Int', parameters, length: (8 * values.byteLength) / bits, buffers: [NO_NULLS, values] };
}

export function strings(name, texts) {
  const ends = texts.map((_, at) => Buffer.byteLength(texts.slice(0, at + 1).join('')));
  const buffers = [NO_NULLS, Int32Array.of(0, ...ends), Buffer.from(texts.join(''))];
  return { name, type: 'Utf8', length: texts.length, buffers };
}
