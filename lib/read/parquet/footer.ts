// Reads the footer of a Parquet file, and finds the separate files in an input that has several concatenated.
import type { FileMetaData, SchemaTree } from 'hyparquet';
import { Failure } from '../../base/failure.js';
import { lazyModule } from '../../base/lazy.js';
import { Malformed } from '../arrow/arrays.js';
import { ReadFailure } from '../contract.js';
import type { RandomAccess } from '../source/random-access.js';
import { STATISTICS_PARSERS } from './statistics.js';

const metadata = lazyModule<typeof import('hyparquet/src/metadata.js')>('hyparquet/src/metadata.js');

const MAGIC = 'PAR1';
const ENCRYPTED_MAGIC = 'PARE';
/** The bytes at the end of a file: the footer's length (4) and the magic (4). */
const TAIL_BYTES = 8;

/** The largest gap expected between the last data that a footer describes and the footer itself. */
const MAX_GAP_BYTES = 16 * 1024 * 1024;

/**
 * Runs `decode`, and replaces any unexpected error with "WHAT cannot be decoded". hyparquet's own messages refer to its
 * internal variables.
 */
export function decoding<T>(what: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    throw error instanceof Failure || error instanceof Malformed ? error : new Malformed(`${what} cannot be decoded`);
  }
}

export interface ParquetFile {
  file: RandomAccess;
  footer: FileMetaData;
  root: SchemaTree;
}

function readFooter(file: RandomAccess): ParquetFile {
  const tail = file.size >= MAGIC.length + TAIL_BYTES ? file.read(file.size - TAIL_BYTES, TAIL_BYTES) : Buffer.alloc(0);
  const magics = [file.read(0, MAGIC.length), tail.subarray(4)].map((bytes) => bytes.toString('latin1'));
  if (magics.includes(ENCRYPTED_MAGIC))
    throw new ReadFailure('the Parquet file is encrypted; decrypt it with a tool that has its keys');
  if (magics[1] !== MAGIC)
    throw new ReadFailure('the Parquet file is cut off: it has no footer, without which none of it can be read');
  const length = tail.readUInt32LE(0) + TAIL_BYTES;
  if (length > file.size - MAGIC.length) throw new Malformed('its footer is longer than the file');
  const bytes = file.read(file.size - length, length);
  return decoding('its footer', () => {
    const footer = metadata().parquetMetadata(bytes, { parsers: STATISTICS_PARSERS, geoparquet: false });
    return { file, footer, root: metadata().parquetSchema(footer) };
  });
}

/** Returns a view of the bytes of `input` from `start` to `end`. */
function part(input: RandomAccess, start: number, end: number): RandomAccess {
  return { size: end - start, read: (position, length) => input.read(start + position, length), close() {} };
}

/** Returns how many of the bytes before the footer are not covered by its column chunks, indexes or Bloom filters. */
function unaccountedBytes({ file, footer }: ParquetFile): number {
  let end = MAGIC.length;
  for (const { meta_data: chunk, ...indexes } of footer.row_groups.flatMap(({ columns }) => columns)) {
    const ends = [
      Number(chunk?.dictionary_page_offset || chunk?.data_page_offset) + Number(chunk?.total_compressed_size),
      Number(chunk?.bloom_filter_offset) + Number(chunk?.bloom_filter_length ?? 0),
      Number(indexes.offset_index_offset) + Number(indexes.offset_index_length),
      Number(indexes.column_index_offset) + Number(indexes.column_index_length),
    ];
    end = Math.max(end, ...ends.filter(Number.isFinite));
  }
  return file.size - TAIL_BYTES - footer.metadata_length - end;
}

/**
 * Returns the Parquet file that comes directly before `last` in a concatenation, or undefined if there is none. The
 * boundary, `PAR1PAR1`, is searched for near the offset given by the bytes that `last` does not account for.
 */
function fileBefore(last: ParquetFile): ParquetFile | undefined {
  const end = unaccountedBytes(last) + MAGIC.length;
  if (end <= TAIL_BYTES) return undefined;
  const start = Math.max(0, end - MAX_GAP_BYTES);
  const boundary = last.file.read(start, end - start).lastIndexOf(MAGIC + MAGIC);
  try {
    return boundary < 0 ? undefined : readFooter(part(last.file, 0, start + boundary + MAGIC.length));
  } catch (error) {
    // The `PAR1PAR1` was part of a value, not a boundary between files.
    if (error instanceof Malformed) return undefined;
    throw error;
  }
}

/**
 * Returns the Parquet files in an input. There are several if they were concatenated, as by `cat`. Each gets its own
 * view of the input, because a footer's offsets count from the start of its own file.
 */
export function filesIn(input: RandomAccess): ParquetFile[] {
  const files: ParquetFile[] = [];
  for (let last: ParquetFile | undefined = readFooter(input); last; ) {
    const before = fileBefore(last);
    files.unshift({ ...last, file: part(input, before?.file.size ?? 0, last.file.size) });
    last = before;
  }
  return files;
}
