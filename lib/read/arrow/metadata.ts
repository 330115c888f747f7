// Decodes the flatbuffer metadata of Arrow messages and file footers into plain objects.
import type { RecordBatch } from 'apache-arrow/fb/record-batch';
import type { ByteBuffer } from 'flatbuffers';
import { lazyModule } from '../../base/lazy.js';
import { Malformed } from './arrays.js';
import { decodeSchema, listOf, required, type Schema } from './schema.js';

const flatbuffers = lazyModule<typeof import('flatbuffers')>('flatbuffers');
const rawMessage = lazyModule<typeof import('apache-arrow/fb/message')>('apache-arrow/fb/message');
const rawSchema = lazyModule<typeof import('apache-arrow/fb/schema')>('apache-arrow/fb/schema');
const rawBatch = lazyModule<typeof import('apache-arrow/fb/record-batch')>('apache-arrow/fb/record-batch');
const rawDictionary = lazyModule<typeof import('apache-arrow/fb/dictionary-batch')>('apache-arrow/fb/dictionary-batch');
const rawFooter = lazyModule<typeof import('apache-arrow/fb/footer')>('apache-arrow/fb/footer');

/** Message header types, as numbered in Arrow's Message.fbs. */
const SCHEMA = 1;
const DICTIONARY = 2;
const RECORDS = 3;
/** The value of metadata version V4. In earlier versions, each buffer's entry started with a page number. */
const V4 = 3;

export interface BatchHeader {
  version: number;
  length: number;
  nodes: { length: number; nullCount: number }[];
  buffers: { offset: number; length: number }[];
  variadicCounts: number[];
  codec: number | undefined;
}

export type Message = { bodyLength: number } & (
  | { type: 'schema'; schema: Schema }
  | { type: 'dictionary'; header: BatchHeader; id: number; isDelta: boolean }
  | { type: 'records'; header: BatchHeader }
);

/** The position of one message in an Arrow file. */
export interface Block {
  offset: number;
  metadataLength: number;
  bodyLength: number;
}

export interface Footer {
  schema: Schema;
  dictionaries: Block[];
  batches: Block[];
}

/** Valid metadata needs far fewer reads per byte than this. */
const MAX_READS_PER_BYTE = 50;

/**
 * Returns a `ByteBuffer` that throws on an out-of-range 32-bit read, or after too many reads. The flatbuffers library
 * trusts offsets and counts, so corrupt metadata could make it read garbage or loop.
 */
function guarded(bytes: Uint8Array): ByteBuffer {
  const buffer = new (flatbuffers().ByteBuffer)(bytes);
  const readInt32 = buffer.readInt32.bind(buffer);
  let reads = 0;
  buffer.readInt32 = (offset) => {
    if (offset < 0 || offset + 4 > bytes.length || ++reads > bytes.length * MAX_READS_PER_BYTE) {
      throw new Malformed('its metadata cannot be decoded');
    }
    return readInt32(offset);
  };
  return buffer;
}

function decodeBatch(batch: RecordBatch, version: number): BatchHeader {
  return {
    version,
    length: Number(batch.length()),
    nodes: listOf(batch.nodesLength(), (at) => {
      const node = batch.nodes(at);
      return node && { length: Number(node.length()), nullCount: Number(node.nullCount()) };
    }),
    buffers: listOf(batch.buffersLength(), (at) => {
      const buffer = batch.buffers(at);
      if (buffer && version < V4) buffer.bb_pos += 8 * (at + 1);
      return buffer && { offset: Number(buffer.offset()), length: Number(buffer.length()) };
    }),
    variadicCounts: listOf(batch.variadicBufferCountsLength(), (at) => Number(batch.variadicBufferCounts(at))),
    codec: batch.compression()?.codec(),
  };
}

export function decodeMessage(bytes: Uint8Array): Message {
  const raw = rawMessage().Message.getRootAsMessage(guarded(bytes));
  const header = <T>(Table: new () => T): T => required(raw.header(new Table()), 'a message has no header');
  const bodyLength = Number(raw.bodyLength());
  if (bodyLength < 0) throw new Malformed('a message has a negative length');
  switch (raw.headerType() as number) {
    case SCHEMA:
      return { bodyLength, type: 'schema', schema: decodeSchema(header(rawSchema().Schema)) };
    case DICTIONARY: {
      const batch = header(rawDictionary().DictionaryBatch);
      const data = decodeBatch(required(batch.data(), 'a dictionary has no values'), raw.version());
      return { bodyLength, type: 'dictionary', header: data, id: Number(batch.id()), isDelta: batch.isDelta() };
    }
    case RECORDS:
      return { bodyLength, type: 'records', header: decodeBatch(header(rawBatch().RecordBatch), raw.version()) };
    default:
      throw new Malformed('a message is not a schema, a dictionary or a record batch');
  }
}

export function decodeFooter(bytes: Uint8Array): Footer {
  const raw = rawFooter().Footer.getRootAsFooter(guarded(bytes));
  const schema = required(raw.schema(), 'its footer has no schema');
  const blocks = (list: 'dictionaries' | 'recordBatches'): Block[] =>
    listOf(raw[`${list}Length`](), (at) => {
      const block = raw[list](at);
      return (
        block && {
          offset: Number(block.offset()),
          metadataLength: block.metaDataLength(),
          bodyLength: Number(block.bodyLength()),
        }
      );
    });
  return { schema: decodeSchema(schema), dictionaries: blocks('dictionaries'), batches: blocks('recordBatches') };
}
