// Detects a compressed input by its magic bytes, and decompresses it as a stream.
//
// Each codec has its own file in this folder. Arrow and Parquet also call zstd.ts and lz4.ts for single buffers.
import { Failure, reasonOf } from '../../../base/failure.js';
import { peek } from '../peek.js';
import { CutOff, TrailingBytes } from './byte-source.js';
import { bunzipped } from './bzip2.js';
import { gunzipped } from './gzip.js';
import { unxzed } from './xz.js';
import { unzstded } from './zstd.js';

interface Compression {
  name: string;
  /** The possible magic bytes. `?` matches any byte. */
  starts: readonly string[];
  /**
   * Decompresses all concatenated streams. Throws `CutOff` for truncated data, `TrailingBytes`, a `Failure` that
   * already has a message for the user, or any other error for corrupt data.
   */
  unpack(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer>;
}

const COMPRESSIONS: readonly Compression[] = [
  { name: 'gzip', starts: ['\x1f\x8b'], unpack: gunzipped },
  // The output of pzstd starts with a skippable frame.
  { name: 'zstd', starts: ['\x28\xb5\x2f\xfd', '?*M\x18'], unpack: unzstded },
  { name: 'xz', starts: ['\xfd7zXZ\0'], unpack: unxzed },
  // Text can start with "BZh" too, so these include the magic of the first block, or of the end of the stream.
  { name: 'bzip2', starts: ['BZh?1AY&SY', 'BZh?\x17rE8P\x90'], unpack: bunzipped },
];

/**
 * The event loop gets a turn after this many bytes of output. A tiny input can expand almost without limit, and would
 * otherwise block signals and keys.
 */
const BYTES_PER_TURN = 1024 * 1024;

const MAX_EXCERPT_BYTES = 40;

function describeTrailing(name: string, start: Buffer): string {
  const [text] = start
    .toString('latin1', 0, MAX_EXCERPT_BYTES)
    .trim()
    .split(/[\r\n]/);
  return `ignored the bytes after the end of the ${name} data${/^[ -~]+$/.test(text) ? `: ${text}` : ''}`;
}

/** True if `head` matches the magic bytes `start`, up to the length of the shorter one. */
function matchesMagic(head: Buffer, start: string): boolean {
  return [...start].every((sign, at) => at >= head.length || sign === '?' || sign.charCodeAt(0) === head[at]);
}

/** Returns the compression that the first bytes of an input announce, if any. */
export function compressionOf(head: Buffer): Compression | undefined {
  return COMPRESSIONS.find(({ starts }) =>
    starts.some((start) => head.length >= start.length && matchesMagic(head, start)),
  );
}

function isTooShortToTell(head: Buffer): boolean {
  const mayBecome = (start: string): boolean => head.length < start.length && matchesMagic(head, start);
  return !head.includes('\n') && COMPRESSIONS.some(({ starts }) => starts.some(mayBecome));
}

/**
 * Yields the input, decompressed if it is compressed. An error is thrown only after all the data before it has been
 * yielded. Bytes after the end of compressed data are no error: they are reported to `warn`.
 */
export async function* decompressed(
  chunks: AsyncIterable<Buffer>,
  warn: (message: string) => void,
  onCompression?: (name: string) => void,
): AsyncGenerator<Buffer> {
  const [head, all] = await peek(chunks, (start) => !isTooShortToTell(start));
  const compression = compressionOf(head);
  if (!compression) return yield* all;
  const { name, unpack } = compression;
  onCompression?.(name);
  let unreadable: unknown;
  async function* packed(): AsyncGenerator<Buffer> {
    try {
      yield* all;
    } catch (error) {
      unreadable = error;
      throw error;
    }
  }
  const source = packed();
  let sinceTurn = 0;
  try {
    for await (const chunk of unpack(source)) {
      yield chunk;
      sinceTurn += chunk.length;
      if (sinceTurn < BYTES_PER_TURN) continue;
      sinceTurn = 0;
      await new Promise(setImmediate);
    }
  } catch (error) {
    if (unreadable || error instanceof Failure) throw unreadable ?? error;
    if (error instanceof TrailingBytes) return warn(describeTrailing(name, error.start));
    if (error instanceof CutOff) throw new Failure(`the ${name} data is cut off, so the last row may be too`);
    throw new Failure(`the ${name} data is damaged (${reasonOf(error)})`);
  } finally {
    // Not awaited, because a pending read may never finish.
    source.return(undefined).catch(() => {});
  }
}
