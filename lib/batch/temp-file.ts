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

/** A private file that loses its name as soon as it is open, so that no way out of the process can leave it behind. */
export class TempFile {
  size = 0;
  private descriptor: number | undefined;

  private open(): number {
    // With no folder of its own, which Windows would not remove while the file is open. `x` refuses a name that is taken.
    const path = join(os().tmpdir(), `ttable-${crypto().randomUUID()}`);
    const descriptor = openSync(path, 'wx+', 0o600);
    unlinkSync(path);
    return descriptor;
  }

  /** Returns the position of the bytes. After a failure, what was appended before is still readable. */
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

  /** The result starts at offset 0 of its own memory, so typed arrays can be laid over it. */
  read(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let done = 0; done < length; ) {
      const count = readSync(this.descriptor ?? -1, bytes, done, length - done, position + done);
      if (count === 0) throw new Failure('a temporary file is shorter than what was written to it');
      done += count;
    }
    return bytes;
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }
}
