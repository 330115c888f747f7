import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { Failure, reasonOf } from '../base/failure.js';
import { lazyModule } from '../base/lazy.js';

const crypto = lazyModule<typeof import('node:crypto')>('node:crypto');
const os = lazyModule<typeof import('node:os')>('node:os');

function failure(error: unknown): Failure {
  return new Failure(
    `cannot write a temporary file in ${os().tmpdir()}: ${reasonOf(error)}; set TMPDIR to use another place`,
  );
}

/**
 * A private temporary file. It is unlinked as soon as it is opened, so it is never left behind, however the process
 * exits.
 */
export class TempFile {
  size = 0;
  private descriptor: number | undefined;

  private open(): number {
    // The file gets no directory of its own, because Windows could not remove that while the file is open. The `x` flag
    // makes the open fail if the name already exists.
    const path = join(os().tmpdir(), `ttable-${crypto().randomUUID()}`);
    const descriptor = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
    return descriptor;
  }

  /** Appends bytes and returns their offset in the file. If the write fails, earlier data can still be read. */
  append(bytes: Uint8Array): number {
    const position = this.size;
    try {
      this.descriptor ??= this.open();
      for (let done = 0; done < bytes.length; ) {
        done += writeSync(this.descriptor, bytes, done, bytes.length - done, position + done);
      }
    } catch (error) {
      throw failure(error);
    }
    this.size += bytes.length;
    return position;
  }

  /**
   * Reads a byte range. The result starts at offset 0 of its own ArrayBuffer, so typed-array views of it are aligned.
   */
  read(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let done = 0; done < length; ) {
      const count = readSync(this.descriptor ?? -1, bytes, done, length - done, position + done);
      if (count === 0)
        throw new Failure(
          `a temporary file in ${os().tmpdir()} was truncated while in use; set TMPDIR to use another place`,
        );
      done += count;
    }
    return bytes;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
