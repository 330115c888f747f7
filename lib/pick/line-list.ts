import { isAscii } from 'node:buffer';
import { lastAtMost } from '../base/search.js';
import { ByteQueue, ByteWriter } from '../batch/bytes.js';
import { viewOf } from '../batch/column.js';
import { Kernel } from '../kernel/kernel.js';
import { type Lines, splitLines } from '../kernel/lines.js';

/** Each piece of an output takes a pass over all the lines. */
const MOST_PIECES = 6;
const LEAST_PIECE = 1 << 20;

export interface Block extends Lines {
  first: number;
  count: number;
}

function splitPlainly(bytes: Buffer, terminator: number): Int32Array {
  const starts = [0];
  for (let at = 0; at < bytes.length; starts.push(at)) at = bytes.indexOf(terminator, at) + 1;
  return Int32Array.from(starts);
}

function writeSizes({ first, count, starts }: Block, places: Int32Array): void {
  for (let line = 0; line < count; line++) places[first + line] = starts[line + 1] - starts[line];
}

/** Returns where the pieces of the output start and end. */
function assignPlaces(order: Int32Array, places: Int32Array, pieceSize: number): number[] {
  const edges = [0];
  let total = 0;
  for (let at = 0; at < order.length; at++) {
    const size = places[order[at]];
    places[order[at]] = ~total;
    total += size;
    if (total - edges[edges.length - 1] >= pieceSize || at === order.length - 1) edges.push(total);
  }
  return edges;
}

function copyLines(
  { first, count, starts, bytes }: Block,
  places: Int32Array,
  out: Buffer,
  base: number,
  terminator: number,
): void {
  const [source, target] = [viewOf(bytes), viewOf(out)];
  for (let line = 0; line < count; line++) {
    let to = ~places[first + line] - base;
    if (to < 0 || to >= out.length) continue;
    const end = starts[line + 1] - 1;
    let from = starts[line];
    for (; from + 4 <= end; from += 4, to += 4) target.setInt32(to, source.getInt32(from, true), true);
    while (from < end) out[to++] = bytes[from++];
    out[to] = terminator;
  }
}

/** Any number of lines, as the bytes that they came in. */
export class LineList {
  readonly blocks: Block[] = [];
  count = 0;
  size = 0;
  private readonly unfinished = new ByteQueue();

  constructor(
    private readonly terminator = 0x0a,
    readonly kernel = new Kernel(),
  ) {}

  /** Takes the next bytes of a stream, without copying more than the line that spans two chunks. */
  feed(chunk: Buffer): void {
    const end = chunk.lastIndexOf(this.terminator) + 1;
    const start = end > 0 && this.unfinished.length > 0 ? chunk.indexOf(this.terminator) + 1 : 0;
    this.unfinished.add(chunk.subarray(0, start));
    if (start > 0) this.split(this.unfinished.take());
    this.split(chunk.subarray(start, end));
    this.unfinished.add(chunk.subarray(end));
    this.size += chunk.length;
  }

  /** The stream has ended, perhaps without a last terminator. */
  finish(): void {
    if (this.unfinished.length > 0) this.feed(Buffer.of(this.terminator));
  }

  /** Adds lines that may hold any character, the terminator too. */
  addAll(lines: readonly string[]): void {
    const out = new ByteWriter();
    const starts = new Int32Array(lines.length + 1);
    for (const [at, line] of lines.entries()) {
      out.text(line);
      out.byte(this.terminator);
      starts[at + 1] = out.length;
    }
    this.size += out.length;
    this.addBlock(Buffer.from(out.written()), starts);
  }

  private split(bytes: Buffer): void {
    if (bytes.length === 0) return;
    this.addBlock(bytes, splitLines(this.kernel, bytes, this.terminator) ?? splitPlainly(bytes, this.terminator));
  }

  private addBlock(bytes: Buffer, starts: Int32Array): void {
    if (starts.length > 1)
      this.blocks.push({ first: this.count, count: starts.length - 1, bytes, starts, isOneByteEach: isAscii(bytes) });
    this.count += starts.length - 1;
  }

  blockOf(index: number): Block {
    const { blocks } = this;
    return blocks[lastAtMost(blocks.length, (at) => blocks[at].first, index)];
  }

  /**
   * These lines, in this order, each with a terminator. They are read in the order in which they lie, which is far
   * quicker. Each piece must be written out before the next is asked for.
   */
  *joined(order: Int32Array, terminator: number): Generator<Buffer> {
    // First the size of each line; then, of those that are wanted, the complement of where it goes.
    const places = new Int32Array(this.count);
    for (const block of this.blocks) writeSizes(block, places);
    const edges = assignPlaces(order, places, Math.max(LEAST_PIECE, this.size / MOST_PIECES));
    const room = Buffer.allocUnsafe(Math.max(...edges.map((edge, at) => edge - (edges[at - 1] ?? 0))));
    for (let piece = 1; piece < edges.length; piece++) {
      const out = room.subarray(0, edges[piece] - edges[piece - 1]);
      for (const block of this.blocks) copyLines(block, places, out, edges[piece - 1], terminator);
      yield out;
    }
  }

  line(index: number): Buffer {
    const { bytes, starts, first } = this.blockOf(index);
    return bytes.subarray(starts[index - first], starts[index - first + 1] - 1);
  }
}
