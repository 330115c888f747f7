// Kernel jobs that decode the pages of a Parquet file. Each returns undefined if the kernel declines it, which it also
// does for bytes that are not valid. A page outlives a batch, so the results are never views of kernel memory.
import type { Kernel } from '../kernel.js';

export function unpackSnappy(kernel: Kernel, bytes: Buffer, size: number): Buffer | undefined {
  return kernel.run(size, (loops) => {
    const start = kernel.addressOf(bytes);
    const target = kernel.allocate(size);
    return loops.unpackSnappy(start, start + bytes.length, target, size)
      ? kernel.exportBuffer(target, target + size)
      : undefined;
  });
}

/** Decodes `count` keys of `width` bits, for a dictionary of `dictionarySize` values. */
export function readKeys(
  kernel: Kernel,
  bytes: Buffer,
  width: number,
  count: number,
  dictionarySize: number,
): Int32Array | undefined {
  if (width === 0 || width > 32) return undefined;
  return kernel.run(4 * count, (loops) => {
    const start = kernel.addressOf(bytes);
    const keys = kernel.allocate(4 * count);
    return loops.readKeys(start, start + bytes.length, width, count, dictionarySize, keys)
      ? kernel.exportInts(keys, count)
      : undefined;
  });
}

/** Decodes `count` strings, each preceded by its 4-byte length, into one buffer and its offsets. */
export function joinStrings(
  kernel: Kernel,
  bytes: Buffer,
  count: number,
): { values: Buffer; valueOffsets: Int32Array } | undefined {
  return kernel.run(bytes.length, (loops) => {
    const start = kernel.addressOf(bytes);
    const [offsets, target] = [kernel.allocate(4 * count + 4), kernel.allocate(bytes.length)];
    if (!loops.joinStrings(start, start + bytes.length, count, target, offsets)) return undefined;
    const valueOffsets = kernel.exportInts(offsets, count + 1);
    return { values: kernel.exportBuffer(target, target + valueOffsets[count]), valueOffsets };
  });
}
