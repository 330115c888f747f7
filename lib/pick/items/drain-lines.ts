// Outputs a large number of lines in ranked order. Such lines are scattered across memory, so fetching them one by one
// is slow. Instead, each block is first reordered in place, while it is in the CPU cache, and then whole runs of lines
// are copied.
import { ByteWriter } from '../../batch/bytes.js';
import { IntList } from '../../batch/int-list.js';
import { type Lines, rearrangeLines } from '../../kernel/jobs/lines.js';
import type { LineList } from './line-list.js';

const OUTPUT_CHUNK_BYTES = 256 * 1024;

/**
 * Splits `order` into runs of lines from the same block. Returns three integers for each run: the block's number, and
 * the run's start and end in `order`.
 */
function runsOf(list: LineList, order: Int32Array): IntList {
  const runs = new IntList();
  for (let at = 0; at < order.length; ) {
    const number = list.blockNumberOf(order[at]);
    const { first, count } = list.blocks[number];
    runs.push(number);
    runs.push(at);
    while (at < order.length && order[at] >= first && order[at] < first + count) at++;
    runs.push(at);
  }
  return runs;
}

/** The fallback for the kernel's `rearrangeLines`. */
function rearrangeFallback({ bytes, starts }: Lines, wanted: Int32Array): void {
  const out = new ByteWriter(bytes.length);
  const ends = wanted.map((line) => {
    out.copy(bytes, starts[line], starts[line + 1]);
    return out.length;
  });
  bytes.set(out.written());
  starts.set(ends, 1);
}

/** Rewrites each block in place so that it holds only its lines that are in `order`, in that order. */
function rearrange({ blocks, count, kernel }: LineList, order: Int32Array, { items: runs, length }: IntList): void {
  const wanted = new Int32Array(count);
  const ends = Int32Array.from(blocks, ({ first }) => first);
  for (let at = 0; at < length; at += 3) {
    const { first } = blocks[runs[at]];
    for (let from = runs[at + 1]; from < runs[at + 2]; from++) wanted[ends[runs[at]]++] = order[from] - first;
  }
  for (const [number, block] of blocks.entries()) {
    const lines = wanted.subarray(block.first, ends[number]);
    if (!rearrangeLines(kernel, block, lines)) rearrangeFallback(block, lines);
  }
}

/**
 * Yields the bytes of the lines whose indexes are in `order`, which must not contain duplicates. This destroys `list`.
 * Each yielded buffer is valid only until the next one is requested.
 */
export function* drainLines(list: LineList, order: Int32Array): Generator<Buffer> {
  const { blocks } = list;
  const allRuns = runsOf(list, order);
  rearrange(list, order, allRuns);
  const { items: runs, length } = allRuns;
  const counts = new Int32Array(blocks.length);
  const out = new ByteWriter(2 * OUTPUT_CHUNK_BYTES);
  for (let at = 0; at < length; at += 3) {
    const { bytes, starts } = blocks[runs[at]];
    const start = starts[counts[runs[at]]];
    counts[runs[at]] += runs[at + 2] - runs[at + 1];
    out.copy(bytes, start, starts[counts[runs[at]]]);
    if (out.length < OUTPUT_CHUNK_BYTES) continue;
    yield out.written();
    out.length = 0;
  }
  yield out.written();
}
