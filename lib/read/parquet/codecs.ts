import type { CompressionCodec } from 'hyparquet';
import { lazyModule } from '../../base/lazy.js';
import { unpackSnappy } from '../../kernel/jobs/pages.js';
import type { Kernel } from '../../kernel/kernel.js';
import { bufferOf, Malformed } from '../arrow/arrays.js';
import { ReadFailure } from '../contract.js';
import { unpackAnyLz4, unpackLz4Block } from '../source/compression/lz4.js';
import { zlib } from '../source/compression/zlib.js';
import { unpackZstd } from '../source/compression/zstd.js';

const snappy = lazyModule<typeof import('hyparquet/src/snappy.js')>('hyparquet/src/snappy.js');

const CODECS: Partial<Record<CompressionCodec, (bytes: Buffer, size: number) => Uint8Array>> = {
  SNAPPY(bytes, size) {
    const out = new Uint8Array(size);
    snappy().snappyUncompress(bytes, out);
    return out;
  },
  GZIP: (bytes, size) => zlib().unzipSync(bytes, { maxOutputLength: size }),
  BROTLI: (bytes, size) => zlib().brotliDecompressSync(bytes, { maxOutputLength: size }),
  ZSTD: unpackZstd,
  LZ4: unpackAnyLz4,
  LZ4_RAW: unpackLz4Block,
};

/** Decompresses a page, which must come to exactly `size` bytes. */
export function unpackPage(bytes: Buffer, size: number, codec: CompressionCodec | undefined, kernel: Kernel): Buffer {
  if (codec === 'UNCOMPRESSED') return bytes;
  if (size === 0) return Buffer.alloc(0);
  const unpack = codec && CODECS[codec];
  if (!unpack)
    throw new ReadFailure(
      `its Parquet codec, ${codec ?? 'an unknown one'}, is not supported; write the file again with Snappy or zstd`,
    );
  const page = (codec === 'SNAPPY' && unpackSnappy(kernel, bytes, size)) || bufferOf(unpack(bytes, size));
  if (page.length !== size) throw new Malformed('a page does not match its stated size');
  return page;
}
