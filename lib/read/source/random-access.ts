import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { ByteQueue } from '../../batch/bytes.js';
import { TempFile } from '../../batch/temp-file.js';

/** Bytes that can be read in any order. The caller keeps within `size`. */
export interface RandomAccess {
  readonly size: number;
  read(position: number, length: number): Buffer;
  close(): void;
}

const LARGEST_IN_MEMORY = 1024 * 1024;
/** So many first bytes are compared, to be sure that a reader is getting a file's own bytes from its start. */
const WITNESS_SIZE = 64;

/** As many of the bytes as the file has. */
export function bytesAt(descriptor: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(length);
  let done = 0;
  for (let count = -1; count !== 0 && done < length; done += count)
    count = readSync(descriptor, bytes, done, length - done, position + done);
  return bytes.subarray(0, done);
}

/** Keeps what comes through a pipe: a little in memory, and more in a temporary file. */
export class Spool implements RandomAccess {
  private readonly queue = new ByteQueue();
  private readonly file = new TempFile();

  get size(): number {
    return this.file.size + this.queue.length;
  }

  add(chunk: Buffer): void {
    this.queue.add(chunk);
    if (this.size > LARGEST_IN_MEMORY) this.file.append(this.queue.take());
  }

  read(position: number, length: number): Buffer {
    return this.file.size > 0
      ? this.file.read(position, length)
      : this.queue.peek().subarray(position, position + length);
  }

  close(): void {
    this.file.close();
  }
}

/** An input that is a regular file. Its reader may take it over, and then gets no more of it as a stream. */
export class RegularFile {
  isTaken = false;

  /** `source` is its path, or a descriptor that stays open. */
  constructor(private readonly source: string | number) {}

  /** Nothing unless the file starts with `head`, which it does not if it is compressed. */
  take(head: Buffer): RandomAccess | undefined {
    const { source } = this;
    let descriptor: number;
    try {
      descriptor = typeof source === 'string' ? openSync(source, 'r') : source;
    } catch {
      // It has lost its name since it was opened, and can still be read as a stream.
      return undefined;
    }
    let isOwn = typeof source === 'string';
    const file: RandomAccess = {
      size: fstatSync(descriptor).size,
      read: (position, length) => bytesAt(descriptor, position, length),
      close() {
        if (isOwn) closeSync(descriptor);
        isOwn = false;
      },
    };
    const witness = head.subarray(0, WITNESS_SIZE);
    this.isTaken = file.read(0, witness.length).equals(witness);
    if (!this.isTaken) file.close();
    return this.isTaken ? file : undefined;
  }
}
