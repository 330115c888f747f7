/**
 * Yields the items already `taken` from an iterator, and then its remaining items. Stopping early closes the iterator.
 */
export async function* putBack<T>(
  taken: Iterable<T> | AsyncIterable<T>,
  iterator: AsyncIterator<T>,
): AsyncGenerator<T> {
  try {
    yield* taken;
    yield* { [Symbol.asyncIterator]: () => iterator };
  } finally {
    await iterator.return?.();
  }
}

/** Reads until `isEnough` is true or the input ends. Returns the bytes read, and the whole input from its start. */
export async function peek(
  chunks: AsyncIterable<Buffer>,
  isEnough: (head: Buffer) => boolean,
): Promise<[head: Buffer, all: AsyncIterable<Buffer>]> {
  const iterator = chunks[Symbol.asyncIterator]();
  let head: Buffer = Buffer.alloc(0);
  while (head.length === 0 || !isEnough(head)) {
    const next = await iterator.next();
    if (next.done) break;
    head = head.length === 0 ? next.value : Buffer.concat([head, next.value]);
  }
  return [head, putBack([head], iterator)];
}
