import type { Transform } from 'node:stream';
import { errorCode } from '../../../base/failure.js';
import { lazyModule } from '../../../base/lazy.js';
import { CutOff } from './byte-source.js';

export const zlib = lazyModule<typeof import('node:zlib')>('node:zlib');

export const OUTPUT_CHUNK = 256 * 1024;

/**
 * Runs pieces through one of Node's decompression streams, one at a time. Output produced before an error is yielded
 * first.
 */
export async function* inflated(stream: Transform, pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const ready: Buffer[] = [];
  let failure: unknown;
  let settle = (): void => {};
  stream.on('data', (chunk: Buffer) => ready.push(chunk)).on('close', () => settle());
  stream.on('error', (error) => {
    failure = error;
  });
  async function* step(act: () => void): AsyncGenerator<Buffer> {
    await new Promise<void>((resolve) => {
      settle = resolve;
      if (stream.closed) resolve();
      else act();
    });
    yield* ready.splice(0);
    if (failure) throw errorCode(failure) === 'Z_BUF_ERROR' ? new CutOff() : failure;
  }
  try {
    for await (const piece of pieces) yield* step(() => stream.write(piece, (error) => error || settle()));
    yield* step(() => stream.end());
  } finally {
    stream.destroy();
  }
}
