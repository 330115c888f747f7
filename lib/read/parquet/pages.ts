import type { ColumnMetaData, Encoding, PageHeader } from 'hyparquet';
import { isIntegerAtLeast } from '../../base/checks.js';
import { lazyModule } from '../../base/lazy.js';
import { viewOf } from '../../batch/column.js';
import { readKeys } from '../../kernel/jobs/pages.js';
import type { Kernel } from '../../kernel/kernel.js';
import { type ArrowArray, Malformed } from '../arrow/arrays.js';
import type { MemoryBudget } from '../shared/memory-budget.js';
import { zlib } from '../source/compression/zlib.js';
import type { RandomAccess } from '../source/random-access.js';
import { unpackPage } from './codecs.js';
import { decodeValues } from './encodings.js';
import { decoding } from './footer.js';
import { isOneRun, readPackedLevels, readRuns } from './runs.js';
import type { Leaf } from './schema.js';

const columns = lazyModule<typeof import('hyparquet/src/column.js')>('hyparquet/src/column.js');

/**
 * The read sizes, in bytes, to try in turn for a page header. A header does not state its length, and is long only if
 * it holds statistics of long strings.
 */
const HEADER_SIZES = [1 << 10, 1 << 16, 1 << 24];
/** The most memory that decoding uses per entry: two levels, and a key or a number. */
const BYTES_PER_ENTRY = 12;

export interface Page {
  /** The number of entries, including nulls. */
  count: number;
  /** True if every entry has a value. */
  isAllPresent: boolean;
  /** Each entry's definition level and repetition level. The first may be absent if every entry has a value, and the second is if no field repeats. */
  definitions?: Uint16Array;
  repetitions?: Uint16Array;
  /**
   * The values of the non-null entries, in order. If `keys` is set, this is instead the dictionary that `keys` indexes.
   */
  values: ArrowArray;
  keys?: Int32Array;
}

/** Returns how many of a page's entries have a value. Throws if a level is too high. */
function countPresent(leaf: Leaf, count: number, definitions?: Uint16Array, repetitions?: Uint16Array): number {
  if (!definitions && !repetitions) return count;
  let present = 0;
  for (let entry = 0; entry < count; entry++) {
    const defined = definitions ? definitions[entry] : leaf.definition;
    if (defined > leaf.definition || (repetitions && repetitions[entry] > leaf.repetition))
      throw new Malformed('a nesting level is too deep for its column');
    if (defined === leaf.definition) present++;
  }
  return present;
}

function readKeysFallback(bytes: Buffer, width: number, count: number, dictionarySize: number): Int32Array {
  const keys = readRuns(bytes, width, new Int32Array(count));
  if (keys.some((key) => key >>> 0 >= dictionarySize)) throw new Malformed('a key points outside its dictionary');
  return keys;
}

/** Reads the pages of one column of one row group, one at a time. */
export class PageReader {
  private position: number;
  private dictionary: ArrowArray | undefined;
  /** The bytes claimed from the memory budget: for the dictionary, for the latest page, and in total. */
  private readonly claimed = { dictionary: 0, latest: 0, all: 0 };

  constructor(
    private readonly file: RandomAccess,
    private readonly leaf: Leaf,
    private readonly chunk: ColumnMetaData,
    private readonly budget: MemoryBudget,
    private readonly kernel: Kernel,
  ) {
    // Some writers store 0 for a missing offset.
    const offsets = [chunk.dictionary_page_offset, chunk.data_page_offset].map(Number);
    this.position = Math.min(...offsets.filter((offset) => offset > 0));
  }

  /** Releases the memory budget claimed for all data pages before the latest one. */
  releaseEarlierPages(): void {
    const { claimed } = this;
    this.budget.release(claimed.all - claimed.dictionary - claimed.latest);
    claimed.all = claimed.dictionary + claimed.latest;
  }

  next(): Page {
    for (;;) {
      const page = this.read(this.header());
      if (page) return page;
    }
  }

  /** Passes over as many whole pages as have at most `entries` entries together, and returns how many they have. */
  skipEntries(entries: number): number {
    let skipped = 0;
    while (skipped < entries) {
      const start = this.position;
      const header = this.header();
      const count = (header.data_page_header ?? header.data_page_header_v2)?.num_values;
      if (count === undefined) {
        this.read(header);
      } else if (isIntegerAtLeast(count, 0) && skipped + count <= entries) {
        this.position += header.compressed_page_size;
        skipped += count;
      } else {
        this.position = start;
        break;
      }
    }
    return skipped;
  }

  /** Reads the page that follows `header`. Returns undefined unless it is a data page. */
  private read(header: PageHeader): Page | undefined {
    const { compressed_page_size: length, crc } = header;
    const bytes = this.file.read(this.position, length);
    this.position += length;
    if (crc !== undefined && zlib().crc32(bytes) !== crc >>> 0) throw new Malformed("a page's checksum does not match");
    this.claimed.latest = 0;
    return decoding('a page', () => this.decode(header, bytes));
  }

  private header(): PageHeader {
    const header = this.decodeHeader();
    const { compressed_page_size: length, uncompressed_page_size: size } = header;
    if (!(isIntegerAtLeast(length, 0) && isIntegerAtLeast(size, 0) && this.position + length <= this.file.size))
      throw new Malformed('a page lies outside the file');
    return header;
  }

  private decodeHeader(): PageHeader {
    const { file, position } = this;
    if (!(position < file.size)) throw new Malformed('a page lies outside the file');
    for (const size of HEADER_SIZES) {
      const reader = { view: viewOf(file.read(position, Math.min(size, file.size - position))), offset: 0 };
      try {
        const header = columns().parquetHeader(reader);
        this.position += reader.offset;
        return header;
      } catch {
        // The header may be longer than `size`, so try the next size.
      }
    }
    throw new Malformed("a page's header cannot be decoded");
  }

  private claim(size: number, stored: number): void {
    const excess = this.budget.claim(size, stored);
    this.claimed.latest += excess;
    this.claimed.all += excess;
  }

  private values(bytes: Buffer, count: number, encoding: Encoding): ArrowArray {
    const { element, type, toArrowLayout } = this.leaf;
    const stored = decodeValues(bytes, count, encoding, element, (size) => this.claim(size, bytes.length), this.kernel);
    return toArrowLayout ? toArrowLayout(stored) : { ...stored, type };
  }

  /** Decodes a data page. Returns undefined for any other page; a dictionary page is kept for the pages after it. */
  private decode(header: PageHeader, stored: Buffer): Page | undefined {
    const { dictionary_page_header: ofDictionary, data_page_header: v1, data_page_header_v2: v2 } = header;
    const count = (ofDictionary ?? v1 ?? v2)?.num_values;
    if (count === undefined) return undefined;
    const { uncompressed_page_size: size } = header;
    if (!isIntegerAtLeast(count, 0)) throw new Malformed('a page has an invalid value count');
    this.claim(size + BYTES_PER_ENTRY * count, stored.length);
    const { leaf, chunk } = this;
    if (ofDictionary) {
      this.dictionary = this.values(unpackPage(stored, size, chunk.codec, this.kernel), count, 'PLAIN');
      this.claimed.dictionary += this.claimed.latest;
      return undefined;
    }

    let rest = v1 ? unpackPage(stored, size, chunk.codec, this.kernel) : stored;
    const take = (length: number): Buffer => {
      if (!(length >= 0 && length <= rest.length)) throw new Malformed('a page is shorter than its levels');
      const taken = rest.subarray(0, length);
      rest = rest.subarray(length);
      return taken;
    };
    const levels = (
      highest: number,
      omitsHighest: boolean,
      encoding?: Encoding,
      length?: number,
    ): Uint16Array | undefined => {
      const width = 32 - Math.clz32(highest);
      const known =
        length ?? (width === 0 ? 0 : encoding === 'BIT_PACKED' ? Math.ceil((count * width) / 8) : undefined);
      const bytes = take(known ?? take(4).readUInt32LE());
      if (width === 0 || (omitsHighest && encoding !== 'BIT_PACKED' && isOneRun(bytes, count, highest)))
        return undefined;
      return (encoding === 'BIT_PACKED' ? readPackedLevels : readRuns)(bytes, width, new Uint16Array(count));
    };
    const repetitions = levels(
      leaf.repetition,
      false,
      v1?.repetition_level_encoding,
      v2?.repetition_levels_byte_length,
    );
    const definitions = levels(leaf.definition, true, v1?.definition_level_encoding, v2?.definition_levels_byte_length);
    if (v2?.is_compressed) rest = unpackPage(rest, size - (stored.length - rest.length), chunk.codec, this.kernel);
    const present = countPresent(leaf, count, definitions, repetitions);

    const page = { count, definitions, repetitions, isAllPresent: present === count };
    const encoding = (v1 ?? v2)?.encoding as Encoding;
    if (!encoding?.endsWith('_DICTIONARY') || present === 0)
      return { ...page, values: this.values(rest, present, encoding) };
    const { dictionary } = this;
    if (!dictionary) throw new Malformed('a page has keys, but there is no dictionary');
    const encoded = [rest.subarray(1), rest.readUInt8(), present, dictionary.length] as const;
    return { ...page, values: dictionary, keys: readKeys(this.kernel, ...encoded) ?? readKeysFallback(...encoded) };
  }
}
