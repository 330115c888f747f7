import { isAscii } from 'node:buffer';
import { lastAtMost } from '../base/search.js';
import { ByteQueue, ByteWriter } from '../batch/bytes.js';
import { createWorkspace, reserve } from '../batch/workspace.js';

/** Lines that lie one after another in one buffer. Line `i` runs from `starts[i]` to just before `starts[i + 1] - 1`. */
export interface Block {
  first: number;
  count: number;
  bytes: Buffer;
  starts: Int32Array;
  isAscii: boolean;
}

const PADDING = 8;

/** The block that is being split or searched. */
export const text = createWorkspace(1 << 21);
const loaded: { bytes: Buffer | undefined } = { bytes: undefined };
const found = createWorkspace(1 << 22);

export function loadText(bytes: Buffer): void {
  if (loaded.bytes === bytes) return;
  loaded.bytes = bytes;
  // What follows the block is room for one of its lines, respelt.
  reserve(text, 2 * (bytes.length + PADDING));
  text.bytes.set(bytes);
}

/** The first place before `end` whose byte, with `caseBit` set, is `wanted`; else `end` or more. Four bytes at a time. */
export function findByte(from: number, end: number, wanted: number, caseBit: number): number {
  const wantedWord = Math.imul(wanted, 0x01010101);
  const caseWord = Math.imul(caseBit, 0x01010101);
  let at = from | 0;
  for (; at < end; at = (at + 4) | 0) {
    const difference = (text.view.getInt32(at, true) | caseWord) ^ wantedWord;
    const zeros = (difference - 0x01010101) & ~difference & 0x80808080;
    if (zeros !== 0) return (at + ((31 - Math.clz32(zeros & -zeros)) >> 3)) | 0;
  }
  return at;
}

function findStarts(length: number, terminator: number): Int32Array {
  let count = 1;
  for (let at = 0; at < length; count++) {
    at = (findByte(at, length, terminator, 0) + 1) | 0;
    found.ints[count] = at;
  }
  return found.ints.slice(0, count);
}

/** Any number of lines, as the bytes that they came in. */
export class LineList {
  readonly blocks: Block[] = [];
  count = 0;
  size = 0;
  private readonly unfinished = new ByteQueue();

  constructor(private readonly terminator = 0x0a) {}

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
    loadText(bytes);
    reserve(found, 4 * (bytes.length + 1));
    this.addBlock(bytes, findStarts(bytes.length, this.terminator));
  }

  private addBlock(bytes: Buffer, starts: Int32Array): void {
    if (starts.length > 1)
      this.blocks.push({ first: this.count, count: starts.length - 1, bytes, starts, isAscii: isAscii(bytes) });
    this.count += starts.length - 1;
  }

  blockOf(index: number): Block {
    const { blocks } = this;
    return blocks[lastAtMost(blocks.length, (at) => blocks[at].first, index)];
  }

  copyLine(index: number, out: ByteWriter): void {
    const { bytes, starts, first } = this.blockOf(index);
    out.copy(bytes, starts[index - first], starts[index - first + 1] - 1);
  }

  line(index: number): Buffer {
    const { bytes, starts, first } = this.blockOf(index);
    return bytes.subarray(starts[index - first], starts[index - first + 1] - 1);
  }
}
