import type { Field as RawField } from 'apache-arrow/fb/field';
import type { Int } from 'apache-arrow/fb/int';
import type { Schema as RawSchema } from 'apache-arrow/fb/schema';
import { lazyModule } from '../../base/lazy.js';
import { ReadFailure } from '../contract.js';
import { type ArrowField, type ArrowType, EXTENSION_KEY, EXTENSION_METADATA_KEY, Malformed, TYPE } from './arrays.js';
import { frequencyIn, PANDAS_KEY, PERIOD } from './pandas.js';

// apache-arrow's `Schema` class lacks list views, run-end encoding and 128-bit integers, so this file uses the
// package's generated flatbuffer accessors instead.
const raw = lazyModule<typeof import('apache-arrow/fb/Schema_generated')>('apache-arrow/fb/Schema_generated');

const BIG_ENDIAN = 1;
const DEFAULT_KEYS: ArrowType = { typeId: TYPE.Int, bitWidth: 32, isSigned: true };

export interface Schema {
  fields: ArrowField[];
  /** The value type of each dictionary, by dictionary id. */
  dictionaries: Map<number, ArrowType>;
  isBigEndian: boolean;
  /** The JSON that pandas stores in the schema's metadata. */
  pandas: string | undefined;
}

/** Collects the non-null items of a flatbuffer vector into an array. */
export function listOf<T>(length: number, at: (index: number) => T | null): T[] {
  const items: T[] = [];
  for (let index = 0; index < length; index++) {
    const item = at(index);
    if (item !== null) items.push(item);
  }
  return items;
}

/** Returns a flatbuffer table that the format requires. `fault` is the message if it is absent. */
export function required<T>(table: T | null, fault: string): T {
  if (table === null) throw new Malformed(fault);
  return table;
}

function metadataValue(owner: RawField | RawSchema, key: string): string | undefined {
  const entries = listOf(owner.customMetadataLength(), (at) => owner.customMetadata(at));
  return entries.find((entry) => entry.key() === key)?.value() ?? undefined;
}

function integerType(int: Int): ArrowType {
  return { typeId: TYPE.Int, bitWidth: int.bitWidth(), isSigned: int.isSigned() };
}

function parametersOf(field: RawField): Omit<ArrowType, 'typeId'> {
  const table = <T>(Table: new () => T): T => required(field.type(new Table()), 'a type has no parameters');
  const tables = raw();
  switch (field.typeType() as number) {
    case TYPE.Int:
      return integerType(table(tables.Int));
    case TYPE.Float:
      return { precision: table(tables.FloatingPoint).precision() };
    case TYPE.Decimal: {
      const decimal = table(tables.Decimal);
      return { digits: decimal.precision(), scale: decimal.scale(), bitWidth: decimal.bitWidth() };
    }
    case TYPE.Date:
      return { unit: table(tables.Date).unit() };
    case TYPE.Time:
      return { unit: table(tables.Time).unit(), bitWidth: table(tables.Time).bitWidth() };
    case TYPE.Timestamp:
      return { unit: table(tables.Timestamp).unit(), timezone: table(tables.Timestamp).timezone() };
    case TYPE.Interval:
      return { unit: table(tables.Interval).unit() };
    case TYPE.Duration:
      return { unit: table(tables.Duration).unit() };
    case TYPE.FixedSizeBinary:
      return { byteWidth: table(tables.FixedSizeBinary).byteWidth() };
    case TYPE.FixedSizeList:
      return { listSize: table(tables.FixedSizeList).listSize() };
    case TYPE.Union: {
      const union = table(tables.Union);
      return { mode: union.mode(), typeIds: listOf(union.typeIdsLength(), (at) => union.typeIds(at)) };
    }
    default:
      return {};
  }
}

function decodeField(field: RawField, dictionaries: Schema['dictionaries']): ArrowField {
  const name = field.name() ?? '';
  const typeId: number = field.typeType() || TYPE.Null;
  if (typeId > TYPE.LargeListView)
    throw new ReadFailure(`column "${name}" has Arrow type ${typeId}, which is not supported; cast it to a plain type`);
  const children = listOf(field.childrenLength(), (at) => field.children(at));
  const type = { ...parametersOf(field), typeId, children: children.map((child) => decodeField(child, dictionaries)) };
  if ((type.unit ?? 0) >>> 2) throw new Malformed('a type has an unknown unit');
  const extension = metadataValue(field, EXTENSION_KEY);
  const metadata = extension ? new Map([[EXTENSION_KEY, extension]]) : undefined;
  const frequency = extension === PERIOD ? frequencyIn(metadataValue(field, EXTENSION_METADATA_KEY)) : undefined;
  const encoding = field.dictionary();
  if (!encoding) return { name, type, metadata, frequency };
  const [id, keys] = [Number(encoding.id()), encoding.indexType()];
  if (!dictionaries.has(id)) dictionaries.set(id, type);
  return {
    name,
    type: { typeId: TYPE.Dictionary, id, indices: keys ? integerType(keys) : DEFAULT_KEYS },
    metadata,
    frequency,
  };
}

export function decodeSchema(schema: RawSchema): Schema {
  const dictionaries: Schema['dictionaries'] = new Map();
  const rawFields = listOf(schema.fieldsLength(), (at) => schema.fields(at));
  const fields = rawFields.map((field) => decodeField(field, dictionaries));
  return {
    fields,
    dictionaries,
    isBigEndian: schema.endianness() === BIG_ENDIAN,
    pandas: metadataValue(schema, PANDAS_KEY),
  };
}
