// Builds Arrow arrays from the flat lists of nodes and buffers in a record batch.
import {
  type ArrowArray,
  type ArrowType,
  INTERVAL_UNIT,
  integersOf,
  isNull,
  MAX_INLINE_BYTES,
  Malformed,
  offsetSize,
  TYPE,
  VIEW_SIZE,
  valueSize,
} from './arrays.js';
import type { BatchHeader } from './metadata.js';

/** The value of metadata version V5 (Arrow 1.0). From this version on, a union has no null bitmap. */
const V5 = 4;
const DENSE = 1;

/**
 * Returns a copy of a buffer with its byte order swapped. `sizes` gives the size in bytes of each field of one value.
 */
function byteSwapped(buffer: Buffer, sizes: readonly number[]): Buffer {
  const bytes = Buffer.from(buffer);
  const [first] = sizes;
  if (!(first > 1)) return bytes;
  if (sizes.length === 1 && bytes.length % first === 0 && first <= 8)
    return first === 2 ? bytes.swap16() : first === 4 ? bytes.swap32() : bytes.swap64();
  for (let at = 0, word = 0; at < bytes.length; at += sizes[word++ % sizes.length])
    bytes.subarray(at, at + sizes[word % sizes.length]).reverse();
  return bytes;
}

/**
 * Returns a copy of a buffer of string views with the byte order of their integers swapped. Inline text is unchanged.
 */
function swappedViews(buffer: Buffer): Buffer {
  const bytes = Buffer.from(buffer);
  for (let at = 0; at + VIEW_SIZE <= bytes.length; at += VIEW_SIZE) {
    const size = bytes.subarray(at, at + 4).swap32();
    if (size.readUInt32LE() > MAX_INLINE_BYTES) bytes.subarray(at + 8, at + 16).swap32();
  }
  return bytes;
}

/** Returns the sizes in bytes of the fields that `byteSwapped` must swap for this type. */
function fieldSizesOf(type: ArrowType): number[] {
  if (type.typeId !== TYPE.Interval) return [valueSize(type)];
  return type.unit === INTERVAL_UNIT.monthDayNano ? [4, 4, 8] : [4];
}

export interface Body {
  header: BatchHeader;
  buffers: readonly Buffer[];
  isBigEndian: boolean;
  dictionary(id: number): NonNullable<ArrowArray['dictionary']>;
}

/** Builds one array for each of `types`, consuming the batch's nodes and buffers in order. */
export function loadArrays(types: readonly ArrowType[], body: Body): ArrowArray[] {
  const { header, buffers, isBigEndian, dictionary } = body;
  const takerOf = <T>(items: readonly T[], what: string): (() => T) => {
    let taken = 0;
    return () => {
      if (taken === items.length) throw new Malformed(`a batch has too few ${what} for its schema`);
      return items[taken++];
    };
  };
  const [nextNode, bytes] = [takerOf(header.nodes, 'arrays'), takerOf(buffers, 'buffers')];
  const variadicCount = takerOf(header.variadicCounts, 'counts');
  const words = (...sizes: number[]): Buffer => (isBigEndian ? byteSwapped(bytes(), sizes) : bytes());

  function buffersOf(type: ArrowType): Partial<ArrowArray> {
    const offsets = (): Buffer => words(offsetSize(type));
    switch (type.typeId) {
      case TYPE.Null:
      case TYPE.Struct:
      case TYPE.FixedSizeList:
      case TYPE.RunEndEncoded:
        return {};
      case TYPE.Bool:
      case TYPE.FixedSizeBinary:
        return { values: bytes() };
      case TYPE.Utf8:
      case TYPE.LargeUtf8:
      case TYPE.Binary:
      case TYPE.LargeBinary:
        return { valueOffsets: offsets(), values: bytes() };
      case TYPE.Utf8View:
      case TYPE.BinaryView:
        return {
          values: isBigEndian ? swappedViews(bytes()) : bytes(),
          variadicBuffers: Array.from({ length: Math.min(variadicCount(), buffers.length) }, bytes),
        };
      case TYPE.List:
      case TYPE.LargeList:
      case TYPE.Map:
        return { valueOffsets: offsets() };
      case TYPE.ListView:
      case TYPE.LargeListView:
        return { valueOffsets: offsets(), valueSizes: offsets() };
      case TYPE.Union:
        return { typeIds: bytes(), valueOffsets: type.mode === DENSE ? offsets() : undefined };
      case TYPE.Dictionary:
        return { values: words(valueSize(type.indices ?? type)), dictionary: dictionary(type.id ?? 0) };
      default:
        return { values: words(...fieldSizesOf(type)) };
    }
  }

  function load(type: ArrowType): ArrowArray {
    const { length, nullCount } = nextNode();
    const { typeId } = type;
    const hasBitmap =
      typeId === TYPE.Union ? header.version < V5 : typeId !== TYPE.Null && typeId !== TYPE.RunEndEncoded;
    const bitmap = hasBitmap ? bytes() : undefined;
    if (length < 0) throw new Malformed('an array has a negative length');
    if (nullCount > 0 && bitmap?.length === 0) throw new Malformed('an array has nulls, but not their bitmap');
    const nullBitmap = nullCount > 0 ? bitmap : undefined;
    return { type, length, nullBitmap, ...buffersOf(type), children: type.children?.map((child) => load(child.type)) };
  }

  return types.map(load);
}

/** True if any key, at any depth of nesting, points past the dictionary values that have arrived so far. */
export function hasUnresolvedKeys(array: ArrowArray): boolean {
  const { dictionary, children = [], length } = array;
  if (!dictionary) return children.some(hasUnresolvedKeys);
  const keys = integersOf(array);
  const size = dictionary.data.reduce((sum, part) => sum + part.length, 0);
  for (let index = 0; index < length; index++) if (keys[index] >= size && !isNull(array, index)) return true;
  return dictionary.data.some(hasUnresolvedKeys);
}
