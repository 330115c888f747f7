import { ByteQueue } from '../../../batch/bytes.js';

/** Thrown when compressed data is truncated. */
export class CutOff extends Error {
  override message = 'compressed data is cut off';
}

/** Thrown when bytes that are not compressed data follow its end. `start` has the first of them. */
export class TrailingBytes extends Error {
  override message = 'unexpected bytes follow the compressed data';

  constructor(readonly start: Buffer) {
    super();
  }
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

  /** Waits for `count` bytes and removes them from the queue. */
  async take(count: number): Promise<Buffer> {
    while (this.queue.length < count) if (!(await this.more())) throw new CutOff();
    return this.queue.take(count);
  }

  /**
   * Skips any zero padding, which must be a multiple of `paddingUnit` bytes at the end of the input. Returns true if a
   * member follows, and false at the end. A member is one of several concatenated streams, and starts with `magic`.
   */
  async hasMember(magic: Buffer, paddingUnit = 1): Promise<boolean> {
    const { queue } = this;
    let padding = 0;
    do {
      const start = queue.peek().findIndex((byte) => byte !== 0);
      padding += queue.take(start < 0 ? queue.length : start).length;
      const head = queue.peek(Math.min(queue.length, magic.length));
      if (!head.equals(magic.subarray(0, head.length))) throw new TrailingBytes(queue.peek());
      if (head.length === magic.length) return true;
    } while (await this.more());
    if (queue.length > 0) throw new CutOff();
    if (padding % paddingUnit > 0) throw new TrailingBytes(Buffer.alloc(padding % paddingUnit));
    return false;
  }
}
