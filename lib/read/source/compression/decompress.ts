import { Failure, reasonOf } from '../../../base/failure.js';
import { peek } from '../peek.js';
import { CutOff } from './byte-source.js';
import { bunzipped } from './bzip2.js';
import { unxzed } from './xz.js';
import { gunzipped } from './zlib.js';
import { unzstded } from './zstd.js';

interface Compression {
  name: string;
  /** The ways in which it can start; `?` is any byte. */
  starts: readonly string[];
  /** Reads every member. It throws `CutOff`, a `Failure`, or any other error for damage. */
  unpack(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer>;
}

const COMPRESSIONS: readonly Compression[] = [
  { name: 'gzip', starts: ['\x1f\x8b'], unpack: gunzipped },
  // pzstd starts with a frame that is to be skipped.
  { name: 'zstd', starts: ['\x28\xb5\x2f\xfd', '?*M\x18'], unpack: unzstded },
  { name: 'xz', starts: ['\xfd7zXZ\0'], unpack: unxzed },
  // Text may well start with "BZh", so this takes in the mark of the first block, or of the end.
  { name: 'bzip2', starts: ['BZh?1AY&SY', 'BZh?\x17rE8P\x90'], unpack: bunzipped },
];

/** A few bytes can swell without end, so signals and keys get a turn after every so many that come out. */
const BYTES_PER_TURN = 1024 * 1024;

/** Whether they agree for as far as both go. */
function agrees(head: Buffer, start: string): boolean {
  return [...start].every((sign, at) => at >= head.length || sign === '?' || sign.charCodeAt(0) === head[at]);
}

function isTooShortToTell(head: Buffer): boolean {
  const mayBecome = (start: string): boolean => head.length < start.length && agrees(head, start);
  return !head.includes('\n') && COMPRESSIONS.some(({ starts }) => starts.some(mayBecome));
}

/** The same bytes, unpacked if they are compressed. A fault comes after all that could be unpacked before it. */
export async function* decompressed(
  chunks: AsyncIterable<Buffer>,
  onCompression?: (name: string) => void,
): AsyncGenerator<Buffer> {
  const [head, all] = await peek(chunks, (start) => !isTooShortToTell(start));
  const compression = COMPRESSIONS.find(({ starts }) =>
    starts.some((start) => head.length >= start.length && agrees(head, start)),
  );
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
    if (error instanceof CutOff) throw new Failure(`the ${name} data is cut off, so the last row may be too`);
    throw new Failure(`the ${name} data is damaged (${reasonOf(error)})`);
  } finally {
    // Not awaited: a read that is under way may never end.
    source.return(undefined).catch(() => {});
  }
}
