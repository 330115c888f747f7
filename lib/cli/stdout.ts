import { fstatSync, write, writeSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { errorCode, Failure, reasonOf } from '../base/failure.js';
import { lazyModule } from '../base/lazy.js';
import { nodeStreams } from '../batch/stage-stream.js';
import { Checkpoint } from '../kernel/regions.js';

const tty = lazyModule<typeof import('node:tty')>('node:tty');

/**
 * An empty pipe holds at least this many bytes, so output up to this total can be written synchronously without
 * blocking.
 */
const MAX_SYNC_BYTES = 4096;

/** Thrown when the reader of standard output has closed it, as `head` does. The command treats this as success. */
export class OutputClosed extends Error {}

export function isTerminal(descriptor: number): boolean {
  return isDevice(descriptor) && tty().isatty(descriptor);
}

/**
 * True for a character device, which may be a terminal. This check is cheap, whereas `isatty` loads a large part of
 * Node.
 */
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

/**
 * Writes to standard output. Large writes run on another thread, so that more input can be read while the consumer
 * catches up.
 */
class StandardOutput {
  private written = 0;
  /** Node's own stream, which is used only for a terminal or for a descriptor that turns out to be non-blocking. */
  private stream: NodeJS.WriteStream | undefined;

  constructor() {
    if (isTerminal(1)) this.useNodeStream();
  }

  private useNodeStream(): void {
    // The error event is ignored, because each write's callback receives the error too.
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
    } else if (this.written + chunk.length > MAX_SYNC_BYTES) {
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

/** Returns standard output as the last stream of a pipeline. `beforeWriting` is called before each non-empty chunk. */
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

/** Writes a short output in full. */
export function print(output: string | Buffer): Promise<void> {
  return printAll([output]);
}

/** Writes the chunks in order, waiting for each to be written before taking the next. */
export async function printAll(chunks: Iterable<string | Buffer>): Promise<void> {
  const output = new StandardOutput();
  for (const chunk of chunks) {
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
    await new Promise<void>((resolve, reject) => output.write(bytes, (error) => (error ? reject(error) : resolve())));
  }
}
