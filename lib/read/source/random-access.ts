import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { ByteQueue } from '../../batch/bytes.js';
import { TempFile } from '../../batch/temp-file.js';

/** Bytes that can be read in any order. The caller must not read past `size`. */
export interface RandomAccess {
  readonly size: number;
  read(position: number, length: number): Buffer;
  close(): void;
}

const MAX_IN_MEMORY_BYTES = 1024 * 1024;
/** How many leading bytes are compared, to check that the streamed input is the file's own bytes from its start. */
const COMPARED_PREFIX_BYTES = 64;

/** Reads `length` bytes at `position`, or fewer if the file ends first. */
export function bytesAt(descriptor: number, position: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(length);
  let done = 0;
  for (let count = -1; count !== 0 && done < length; done += count)
    count = readSync(descriptor, bytes, done, length - done, position + done);
  return bytes.subarray(0, done);
}

/**
 * Stores streamed bytes for random access: in memory up to `MAX_IN_MEMORY_BYTES`, and in a temporary file beyond that.
 */
export class Spool implements RandomAccess {
  private readonly queue = new ByteQueue();
  private readonly file = new TempFile();

  get size(): number {
    return this.file.size + this.queue.length;
  }

  add(chunk: Buffer): void {
    this.queue.add(chunk);
    if (this.size > MAX_IN_MEMORY_BYTES) this.file.append(this.queue.take());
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

/** An input that is a regular file. A format's reader may `take` it for random access, after which streaming stops. */
export class RegularFile {
  isTaken = false;

  /** `source` is the file's path, or a descriptor that this class will not close. */
  constructor(private readonly source: string | number) {}

  /**
   * Opens the file for random access. `head` is the first chunk that the reader received. Returns undefined if the file
   * does not start with those bytes, as when it is compressed, or if `isSuitable` says no.
   */
  take(head: Buffer, isSuitable: (file: RandomAccess) => boolean = () => true): RandomAccess | undefined {
    const { source } = this;
    let descriptor: number;
    try {
      descriptor = typeof source === 'string' ? openSync(source, 'r') : source;
    } catch {
      // The file has been renamed or deleted since it was opened. It can still be read as a stream.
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
    const prefix = head.subarray(0, COMPARED_PREFIX_BYTES);
    this.isTaken = file.read(0, prefix.length).equals(prefix) && isSuitable(file);
    if (!this.isTaken) file.close();
    return this.isTaken ? file : undefined;
  }
}
