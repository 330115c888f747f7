import type { FileMetaData, ParquetParsers, SchemaTree } from 'hyparquet';
import { Failure } from '../../base/failure.js';
import { lazyModule } from '../../base/lazy.js';
import { Malformed } from '../arrow/arrays.js';
import { ReadFailure } from '../contract.js';
import type { RandomAccess } from '../source/random-access.js';

const metadata = lazyModule<typeof import('hyparquet/src/metadata.js')>('hyparquet/src/metadata.js');

const MAGIC = 'PAR1';
const ENCRYPTED_MAGIC = 'PARE';
/** The footer's length, and the magic. */
const TAIL = 8;

/** Statistics are not used, so they are neither worth converting nor worth failing over. */
const unread = (): undefined => undefined;
const NO_PARSERS: Partial<ParquetParsers> = { stringFromBytes: unread, uuidFromBytes: unread };

/** hyparquet's own errors speak of its variables, so this says only what could not be decoded. */
export function decoding<T>(what: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    throw error instanceof Failure || error instanceof Malformed ? error : new Malformed(`${what} cannot be decoded`);
  }
}

export function readFooter(file: RandomAccess): { footer: FileMetaData; root: SchemaTree } {
  const tail = file.size >= MAGIC.length + TAIL ? file.read(file.size - TAIL, TAIL) : Buffer.alloc(0);
  const magics = [file.read(0, MAGIC.length), tail.subarray(4)].map((bytes) => bytes.toString('latin1'));
  if (magics.includes(ENCRYPTED_MAGIC))
    throw new ReadFailure('the Parquet file is encrypted; decrypt it with a tool that has its keys');
  if (magics[1] !== MAGIC)
    throw new ReadFailure('the Parquet file is cut off: it has no footer, without which none of it can be read');
  const length = tail.readUInt32LE(0) + TAIL;
  if (length > file.size - MAGIC.length) throw new Malformed('its footer is longer than the file');
  const bytes = file.read(file.size - length, length);
  return decoding('its footer', () => {
    const footer = metadata().parquetMetadata(bytes, { parsers: NO_PARSERS, geoparquet: false });
    return { footer, root: metadata().parquetSchema(footer) };
  });
}
