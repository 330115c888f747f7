import { isAscii } from 'node:buffer';
import { lastIndexAtMost } from '../../base/search.js';
import { ByteQueue, ByteWriter } from '../../batch/bytes.js';
import { type Lines, splitLines } from '../../kernel/jobs/lines.js';
import { Kernel } from '../../kernel/kernel.js';

/** Consecutive lines that share one buffer. `first` is the index of the first of them in the whole list. */
export interface Block extends Lines {
  first: number;
  count: number;
}

/** The fallback for the kernel's `splitLines`. */
function splitFallback(bytes: Buffer, terminator: number): Int32Array {
  const starts = [0];
  for (let at = 0; at < bytes.length; starts.push(at)) at = bytes.indexOf(terminator, at) + 1;
  return Int32Array.from(starts);
}

/** An append-only list of lines, stored as raw bytes in the chunks that they arrived in. */
export class LineList {
  readonly blocks: Block[] = [];
  count = 0;
  /** The total size in bytes. */
  size = 0;
  private readonly unfinished = new ByteQueue();

  constructor(
    readonly terminator = 0x0a,
    readonly kernel = new Kernel(),
  ) {}

  /** Adds the next chunk of a stream. Only a line that spans chunks is copied. */
  feed(chunk: Buffer): void {
    const end = chunk.lastIndexOf(this.terminator) + 1;
    const start = end > 0 && this.unfinished.length > 0 ? chunk.indexOf(this.terminator) + 1 : 0;
    this.unfinished.add(chunk.subarray(0, start));
    if (start > 0) this.split(this.unfinished.take());
    this.split(chunk.subarray(start, end));
    this.unfinished.add(chunk.subarray(end));
    this.size += chunk.length;
  }

  /** Ends the stream, adding its last line if that has no terminator. */
  finish(): void {
    if (this.unfinished.length > 0) this.feed(Buffer.of(this.terminator));
  }

  /** Adds lines given as strings. They may contain any character, including the terminator. */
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
    this.addBlock(bytes, splitLines(this.kernel, bytes, this.terminator) ?? splitFallback(bytes, this.terminator));
  }

  private addBlock(bytes: Buffer, starts: Int32Array): void {
    if (starts.length > 1)
      this.blocks.push({ first: this.count, count: starts.length - 1, bytes, starts, isOneByteEach: isAscii(bytes) });
    this.count += starts.length - 1;
  }

  blockNumberOf(index: number): number {
    const { blocks } = this;
    return lastIndexAtMost(blocks.length, (at) => blocks[at].first, index);
  }

  blockOf(index: number): Block {
    return this.blocks[this.blockNumberOf(index)];
  }

  line(index: number): Buffer {
    const { bytes, starts, first } = this.blockOf(index);
    return bytes.subarray(starts[index - first], starts[index - first + 1] - 1);
  }
}
