import { errorCode, Failure, reasonOf } from '../../base/failure.js';
import { lazyModule } from '../../base/lazy.js';
import { peek } from './peek.js';

const zlib = lazyModule<typeof import('node:zlib')>('node:zlib');

const MAGIC = Buffer.of(0x1f, 0x8b);
/** Deflate can swell a thousandfold, so it is fed in pieces small enough that what comes out of one is no burden. */
const PIECE = 32 * 1024;

async function* inflate(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const gunzip = zlib().createGunzip({ chunkSize: 256 * 1024 });
  const inflated: Buffer[] = [];
  let failure: unknown;
  let settle = (): void => {};
  gunzip.on('data', (chunk: Buffer) => inflated.push(chunk)).on('close', () => settle());
  gunzip.on('error', (error) => {
    failure = error;
  });
  // What came out before a fault is passed on before the fault is.
  async function* step(act: () => void): AsyncGenerator<Buffer> {
    await new Promise<void>((resolve) => {
      settle = resolve;
      if (gunzip.closed) resolve();
      else act();
    });
    yield* inflated.splice(0);
    if (errorCode(failure) === 'Z_BUF_ERROR') throw new Failure('the gzip data is cut off, so the last row may be too');
    if (failure) throw new Failure(`the gzip data is damaged (${reasonOf(failure)})`);
  }
  try {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += PIECE) {
        yield* step(() => gunzip.write(chunk.subarray(at, at + PIECE), (error) => error || settle()));
      }
    }
    yield* step(() => gunzip.end());
  } finally {
    gunzip.destroy();
  }
}

/** The same bytes, inflated if they are gzip. */
export async function* gunzipped(
  chunks: AsyncIterable<Buffer>,
  onCompression?: (name: string) => void,
): AsyncGenerator<Buffer> {
  const [head, all] = await peek(chunks, (start) => start.length >= MAGIC.length || start[0] !== MAGIC[0]);
  if (!head.subarray(0, MAGIC.length).equals(MAGIC)) return yield* all;
  onCompression?.('gzip');
  yield* inflate(all);
}
