import type { Schema } from 'apache-arrow';
import type { Schema as RawSchema } from 'apache-arrow/fb/schema';
import type { DictionaryBatch, RecordBatch } from 'apache-arrow/ipc/metadata/message';
import type { ByteBuffer } from 'flatbuffers';
import { reasonOf } from '../../base/failure.js';
import { lazyModule } from '../../base/lazy.js';
import { ReadFailure } from '../contract.js';
import { damaged } from './values.js';

const flatbuffers = lazyModule<typeof import('flatbuffers')>('flatbuffers');
const messages = lazyModule<typeof import('apache-arrow/ipc/metadata/message')>('apache-arrow/ipc/metadata/message');
const schemas = lazyModule<typeof import('apache-arrow/schema')>('apache-arrow/schema');
const rawMessage = lazyModule<typeof import('apache-arrow/fb/message')>('apache-arrow/fb/message');
const rawSchema = lazyModule<typeof import('apache-arrow/fb/schema')>('apache-arrow/fb/schema');
const rawBatch = lazyModule<typeof import('apache-arrow/fb/record-batch')>('apache-arrow/fb/record-batch');
const rawDictionary = lazyModule<typeof import('apache-arrow/fb/dictionary-batch')>('apache-arrow/fb/dictionary-batch');
const rawFooter = lazyModule<typeof import('apache-arrow/fb/footer')>('apache-arrow/fb/footer');

/** Header types, as the format's Message.fbs numbers them. */
const SCHEMA = 1;
const DICTIONARY = 2;
const RECORDS = 3;
const LITTLE_ENDIAN = 0;
const UNREAD_TYPES: Readonly<Record<string, string>> = {
  22: 'run-end encoded',
  25: 'list view',
  26: 'large list view',
};

export type Message = { bodyLength: number; version: number } & (
  | { type: 'schema'; schema: Schema }
  | { type: 'dictionary'; header: DictionaryBatch }
  | { type: 'records'; header: RecordBatch }
);

export interface Block {
  offset: number;
  metadataLength: number;
}

export interface Footer {
  schema: Schema;
  dictionaries: Block[];
  batches: Block[];
}

/** Sound metadata is decoded in far fewer reads than this for each of its bytes. */
const MOST_READS_PER_BYTE = 50;

/** Flatbuffers trust their offsets and counts. This one throws where damage would have it read nonsense or loop. */
function guarded(bytes: Uint8Array): ByteBuffer {
  const buffer = new (flatbuffers().ByteBuffer)(bytes);
  const readInt32 = buffer.readInt32.bind(buffer);
  let reads = 0;
  buffer.readInt32 = (offset) => {
    if (offset < 0 || offset + 4 > bytes.length || ++reads > bytes.length * MOST_READS_PER_BYTE) {
      throw damaged('its metadata cannot be decoded');
    }
    return readInt32(offset);
  };
  return buffer;
}

function decodeSchema(raw: RawSchema, version: number): Schema {
  if (raw.endianness() !== LITTLE_ENDIAN) {
    throw new ReadFailure('big-endian Arrow data is not supported; write it again on a little-endian machine');
  }
  // Loading this module is what gives Schema its `decode`.
  messages();
  try {
    return schemas().Schema.decode(raw, new Map(), version);
  } catch (error) {
    const type = UNREAD_TYPES[/^Unrecognized type.*\((\d+)\)$/.exec(reasonOf(error))?.[1] ?? ''];
    throw type ? new ReadFailure(`the Arrow type "${type}" is not supported; cast the column to a plain type`) : error;
  }
}

export function decodeMessage(bytes: Uint8Array): Message {
  const raw = rawMessage().Message.getRootAsMessage(guarded(bytes));
  const common = { bodyLength: Number(raw.bodyLength()), version: raw.version() };
  if (common.bodyLength < 0) throw damaged('a message has a negative length');
  switch (raw.headerType() as number) {
    case SCHEMA:
      return {
        ...common,
        type: 'schema',
        schema: decodeSchema(raw.header(new (rawSchema().Schema)()), common.version),
      };
    case DICTIONARY: {
      const header = raw.header(new (rawDictionary().DictionaryBatch)());
      return { ...common, type: 'dictionary', header: messages().DictionaryBatch.decode(header, common.version) };
    }
    case RECORDS: {
      const header = raw.header(new (rawBatch().RecordBatch)());
      return { ...common, type: 'records', header: messages().RecordBatch.decode(header, common.version) };
    }
    default:
      throw damaged('a message is not a schema, a dictionary or a record batch');
  }
}

export function decodeFooter(bytes: Uint8Array): Footer {
  const raw = rawFooter().Footer.getRootAsFooter(guarded(bytes));
  const schema = raw.schema();
  if (!schema) throw damaged('its footer has no schema');
  const blocks = (list: 'dictionaries' | 'recordBatches'): Block[] => {
    const found: Block[] = [];
    for (let index = 0; index < raw[`${list}Length`](); index++) {
      const block = raw[list](index);
      if (block) found.push({ offset: Number(block.offset()), metadataLength: block.metaDataLength() });
    }
    return found;
  };
  return {
    schema: decodeSchema(schema, raw.version()),
    dictionaries: blocks('dictionaries'),
    batches: blocks('recordBatches'),
  };
}
