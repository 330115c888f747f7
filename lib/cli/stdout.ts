import { fstatSync, writeSync, writev } from 'node:fs';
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

/** The pipeline waits once this much output is queued behind the write that is under way. */
const MAX_QUEUED_BYTES = 1024 * 1024;
const MAX_QUEUED_CHUNKS = 64;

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

  writeAll(chunks: readonly Buffer[]): Promise<void> {
    return new Promise((resolve, reject) => this.write(chunks, (error) => (error ? reject(error) : resolve())));
  }

  private write(chunks: readonly Buffer[], callback: (error?: Error) => void): void {
    const size = chunks.reduce((total, { length }) => total + length, 0);
    if (size === 0) return void callback();
    const after = (error: unknown, count: number): void => {
      this.written += count;
      const wouldBlock = errorCode(error) === 'EAGAIN';
      if (wouldBlock) this.useNodeStream();
      if (error && !wouldBlock) callback(writeFailure(error));
      else if (count < size) this.write([Buffer.concat(chunks).subarray(count)], callback);
      else callback();
    };
    const joined = (): Buffer => (chunks.length === 1 ? chunks[0] : Buffer.concat(chunks));
    if (this.stream) {
      this.stream.write(joined(), (error) => callback(error ? writeFailure(error) : undefined));
    } else if (this.written + size > MAX_SYNC_BYTES) {
      writev(1, chunks, (error, count) => after(error, count ?? 0));
    } else {
      after(...tryWriteSync(joined()));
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

/**
 * The end of a pipeline. Chunks are accepted while earlier ones are being written, and then go out together. So the
 * pipeline need not wait for each write, nor the reader of the pipe for each chunk.
 */
export class OutputQueue {
  private readonly output = new StandardOutput();
  private queued: (Buffer | Checkpoint)[] = [];
  private queuedBytes = 0;
  /** The write that is under way. It resolves once the next has begun, and is kept if it fails. */
  private writing: Promise<void> | undefined;

  /** `beforeWriting` is called before each non-empty chunk. `onError` is called as soon as a write fails. */
  constructor(
    private readonly beforeWriting: () => void,
    private readonly onError: (error: Error) => void = () => {},
  ) {}

  /** Resolves when the next chunk may be added. A checkpoint is released once everything before it has been written. */
  async add(chunk: Buffer | Checkpoint): Promise<void> {
    if (!(chunk instanceof Checkpoint) && chunk.length > 0) {
      this.beforeWriting();
      this.queuedBytes += chunk.length;
    }
    this.queued.push(chunk);
    if (!this.writing) this.writeQueued();
    const isFull = this.queuedBytes > MAX_QUEUED_BYTES || this.queued.length > MAX_QUEUED_CHUNKS;
    // The next write can start only from the event loop.
    await (isFull ? this.writing : Promise.race([this.writing, new Promise(setImmediate)]));
  }

  async flush(): Promise<void> {
    while (this.writing) await this.writing;
  }

  private writeQueued(): void {
    const items = this.queued;
    [this.queued, this.queuedBytes] = [[], 0];
    this.writing = this.output.writeAll(items.filter((item) => item instanceof Uint8Array)).then(() => {
      for (const item of items) if (item instanceof Checkpoint) item.release();
      this.writing = undefined;
      if (this.queued.length > 0) this.writeQueued();
    });
    this.writing.catch(this.onError);
  }
}

/** Returns standard output as the last stream of a pipeline. `beforeWriting` is called before each non-empty chunk. */
export function outputStream(beforeWriting: () => void): Writable {
  const stream = new (nodeStreams().Writable)({
    objectMode: true,
    highWaterMark: 1,
    write: (chunk: Buffer | Checkpoint, _encoding, callback) => void queue.add(chunk).then(() => callback(), callback),
    final: (callback) => void queue.flush().then(() => callback(), callback),
  });
  const queue: OutputQueue = new OutputQueue(beforeWriting, (error) => stream.destroy(error));
  return stream;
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
    await output.writeAll([bytes]);
  }
}
