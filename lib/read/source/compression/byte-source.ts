import { ByteQueue } from '../../../batch/bytes.js';

/** Thrown when compressed data is truncated. */
export class CutOff extends Error {
  override message = 'compressed data is cut off';
}

/** Buffers chunks for a decoder that pulls bytes on demand. The caller is responsible for closing the iterator. */
export class ByteSource {
  readonly queue = new ByteQueue();
  private pendingRead: Promise<IteratorResult<Buffer>> | undefined;

  constructor(private readonly chunks: AsyncIterator<Buffer>) {}

  /**
   * Adds the next chunk to `queue`. Returns false if the input has ended, or if `timeout` resolves first. After a
   * timeout the read stays pending, and the next call picks it up.
   */
  async more(timeout?: Promise<undefined>): Promise<boolean> {
    this.pendingRead ??= this.chunks.next();
    const next = await (timeout ? Promise.race([this.pendingRead, timeout]) : this.pendingRead);
    if (!next || next.done) return false;
    this.pendingRead = undefined;
    this.queue.add(next.value);
    return true;
  }

  /**
   * Skips any zero padding, and returns true if data follows. A member is one of several concatenated compressed
   * streams.
   */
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
