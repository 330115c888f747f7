import { ByteQueue } from '../../../batch/bytes.js';

/** Compressed data has ended where it may not. */
export class CutOff extends Error {
  override message = 'compressed data is cut off';
}

/** Chunks, for a decoder that asks for bytes as it needs them. Whoever gave the iterator ends it. */
export class ByteSource {
  readonly queue = new ByteQueue();
  private coming: Promise<IteratorResult<Buffer>> | undefined;

  constructor(private readonly chunks: AsyncIterator<Buffer>) {}

  /** Waits for another chunk, and tells whether there was one. With `orUntil` it gives up then, and the chunk stays awaited. */
  async more(orUntil?: Promise<undefined>): Promise<boolean> {
    this.coming ??= this.chunks.next();
    const next = await (orUntil ? Promise.race([this.coming, orUntil]) : this.coming);
    if (!next || next.done) return false;
    this.coming = undefined;
    this.queue.add(next.value);
    return true;
  }

  /** Passes over the zeros that may pad a stream, and tells whether anything follows them. */
  async hasMember(): Promise<boolean> {
    const { queue } = this;
    while (queue.length > 0 || (await this.more())) {
      const start = queue.peek().findIndex((byte) => byte !== 0);
      queue.take(start < 0 ? queue.length : start);
      if (start >= 0) return true;
    }
    return false;
  }
}
