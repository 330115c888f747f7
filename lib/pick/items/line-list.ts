import { isAscii } from 'node:buffer';
import { lastAtMost } from '../../base/search.js';
import { ByteQueue, ByteWriter } from '../../batch/bytes.js';
import { type Lines, splitLines } from '../../kernel/jobs/lines.js';
import { Kernel } from '../../kernel/kernel.js';

export interface Block extends Lines {
  first: number;
  count: number;
}

function splitPlainly(bytes: Buffer, terminator: number): Int32Array {
  const starts = [0];
  for (let at = 0; at < bytes.length; starts.push(at)) at = bytes.indexOf(terminator, at) + 1;
  return Int32Array.from(starts);
}

/** Any number of lines, as the bytes that they came in. */
export class LineList {
  readonly blocks: Block[] = [];
  count = 0;
  size = 0;
  private readonly unfinished = new ByteQueue();

  constructor(
    readonly terminator = 0x0a,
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

  blockNumberOf(index: number): number {
    const { blocks } = this;
    return lastAtMost(blocks.length, (at) => blocks[at].first, index);
  }

  blockOf(index: number): Block {
    return this.blocks[this.blockNumberOf(index)];
  }

  line(index: number): Buffer {
    const { bytes, starts, first } = this.blockOf(index);
    return bytes.subarray(starts[index - first], starts[index - first + 1] - 1);
  }
}
