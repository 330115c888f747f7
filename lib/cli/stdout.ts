import { fstatSync, write, writeSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { errorCode, Failure, reasonOf } from '../base/failure.js';
import { lazyModule } from '../base/lazy.js';
import { nodeStreams } from '../batch/stage-stream.js';
import { Checkpoint } from '../kernel/regions.js';

const tty = lazyModule<typeof import('node:tty')>('node:tty');

/** This much fits any pipe that has not been written to, so the write cannot block. */
const SURE_TO_FIT = 4096;

/** Whoever read standard output has gone, as `head` does. Not a fault. */
export class OutputClosed extends Error {}

export function isTerminal(descriptor: number): boolean {
  return isDevice(descriptor) && tty().isatty(descriptor);
}

/** It may be a terminal. Telling for sure loads a good part of Node. */
export function isDevice(descriptor: number): boolean {
  try {
    return fstatSync(descriptor).isCharacterDevice();
  } catch {
    return false;
  }
}

function writeFailure(error: unknown): Error {
  const closed = errorCode(error) === 'EPIPE' || errorCode(error) === 'ECONNRESET';
  return closed ? new OutputClosed() : new Failure(`cannot write the output: ${reasonOf(error)}`);
}

/** Standard output. Large writes run on another thread, so that the next rows are read while the reader catches up. */
class StandardOutput {
  private written = 0;
  /** A terminal, or a descriptor that someone made non-blocking, is left to Node's own stream. */
  private stream: NodeJS.WriteStream | undefined;

  constructor() {
    if (isTerminal(1)) this.useNodeStream();
  }

  private useNodeStream(): void {
    // Errors reach the callback of each write.
    this.stream = process.stdout.on('error', () => {});
  }

  write(chunk: Buffer, callback: (error?: Error) => void): void {
    const after = (error: unknown, count: number): void => {
      this.written += count;
      const wouldBlock = errorCode(error) === 'EAGAIN';
      if (wouldBlock) this.useNodeStream();
      if (error && !wouldBlock) callback(writeFailure(error));
      else if (count < chunk.length) this.write(chunk.subarray(count), callback);
      else callback();
    };
    if (this.stream) {
      this.stream.write(chunk, (error) => callback(error ? writeFailure(error) : undefined));
    } else if (this.written + chunk.length > SURE_TO_FIT) {
      write(1, chunk, (error, count) => after(error, count ?? 0));
    } else {
      after(...tryWriteSync(chunk));
    }
  }
}

function tryWriteSync(chunk: Buffer): [error: unknown, count: number] {
  try {
    return [undefined, writeSync(1, chunk)];
  } catch (error) {
    return [error, 0];
  }
}

/** Standard output as the end of a pipeline. */
export function outputStream(beforeWriting: () => void): Writable {
  const output = new StandardOutput();
  return new (nodeStreams().Writable)({
    objectMode: true,
    highWaterMark: 4,
    write(chunk: Buffer | Checkpoint, _encoding, callback) {
      if (chunk instanceof Checkpoint) {
        chunk.release();
        return callback();
      }
      if (chunk.length > 0) beforeWriting();
      output.write(chunk, callback);
    },
  });
}

/** Writes the whole of a short output. */
export function print(output: string | Buffer): Promise<void> {
  return printAll([output]);
}

/** Writes chunks as fast as they are taken. */
export async function printAll(chunks: Iterable<string | Buffer>): Promise<void> {
  const output = new StandardOutput();
  for (const chunk of chunks) {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    await new Promise<void>((resolve, reject) => output.write(bytes, (error) => (error ? reject(error) : resolve())));
  }
}
