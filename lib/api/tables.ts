import { PassThrough, Readable, Transform, type TransformCallback, Writable } from 'node:stream';
import { Failure } from '../base/failure.js';
import { runStreams } from '../batch/stage-stream.js';
import { checkedConfig } from '../options/check-config.js';
import type { TableConfig } from '../options/config.js';
import { resolveSettings, type Settings } from '../options/settings.js';
import { reading, tableStreams } from '../pipeline/pipeline.js';
import { RunState } from '../pipeline/run-state.js';
import { isArrowTable } from '../read/objects/object-reader.js';
import { CHUNK_SIZE, inPieces, inputEvents } from '../read/source/inputs.js';
import { makeSafe } from '../text/safe.js';
import type { Row } from '../value/js-values.js';
import { RowSnapshot } from '../value/row-snapshot.js';
import { hostOf, type Rows, readingObjects, THROWING, tableText } from './run.js';

/** The table as a string that ends in a line feed, or is empty if there is nothing to show. */
export function renderTable<T = Row>(rows: Rows<T>, options?: TableConfig<NoInfer<T>>): string;
export function renderTable(rows: Rows<unknown>, options: TableConfig): string;
export function renderTable(rows: Rows<unknown>, options: TableConfig = {}): string {
  return tableText(rows, checkedConfig(options), hostOf(THROWING));
}

function isBytes(chunk: unknown): chunk is string | Uint8Array {
  return typeof chunk === 'string' || chunk instanceof Uint8Array;
}

/** The whole pipeline behind one stream. The first chunk tells whether it reads bytes or rows. */
class TableStream extends Transform {
  private readonly settings: Settings;
  private readonly inlet = new PassThrough({ objectMode: true, highWaterMark: 1 });
  private takesBytes: boolean | undefined;
  private finished: Promise<void> | undefined;
  private failure: Failure | undefined;
  private resumeOutput: (() => void) | undefined;
  private resumeInput: (() => void) | undefined;

  constructor(config: TableConfig) {
    super({ writableObjectMode: true });
    const warn = (message: string): void => {
      const warning = new Failure(makeSafe(message));
      if (!this.emit('warning', warning)) process.emitWarning(warning);
    };
    const fail = (message: string): void => {
      this.failure = new Failure(makeSafe(message));
    };
    this.settings = resolveSettings(config, { ...hostOf({ note: warn, warn, fail }), live: true });
    this.inlet.on('drain', () => this.release()).on('close', () => this.release());
  }

  private start(): Promise<void> {
    const { settings, inlet, takesBytes } = this;
    const source = takesBytes
      ? Readable.from(inputEvents('input', inPieces(inlet, CHUNK_SIZE)), { highWaterMark: 1 })
      : inlet;
    const sink = new Writable({
      write: (chunk: Buffer, _encoding, callback) => {
        this.resumeOutput = callback;
        if (chunk.length === 0 || this.push(chunk)) this.takeMore();
      },
    });
    this.once('close', () => sink.destroy());
    const run = new RunState();
    const streams = tableStreams(settings, run, (takesBytes ? reading : readingObjects)(settings, run));
    const end = (): void => {
      inlet.destroy();
      if (this.failure) this.destroy(this.failure);
      else this.push(null);
    };
    return runStreams(source, streams, sink).then(end, (error: Error) => void this.destroy(error));
  }

  private takeMore(): void {
    const resume = this.resumeOutput;
    this.resumeOutput = undefined;
    resume?.();
  }

  private release(): void {
    const resume = this.resumeInput;
    this.resumeInput = undefined;
    resume?.();
  }

  override _transform(chunk: unknown, _encoding: string, callback: TransformCallback): void {
    this.takesBytes ??= isBytes(chunk);
    this.finished ??= this.start();
    if (this.takesBytes && !isBytes(chunk)) {
      callback(new Failure('createTable takes bytes or row objects, and this stream began with bytes'));
      return;
    }
    // A copy, since the caller may use its buffer or object again.
    const item =
      this.takesBytes && isBytes(chunk) ? Buffer.from(chunk) : isArrowTable(chunk) ? chunk : RowSnapshot.of(chunk);
    // Once a limit is reached, the rest of the input is let go by.
    if (this.inlet.destroyed || this.inlet.write(item)) callback();
    else this.resumeInput = callback;
  }

  override _flush(callback: TransformCallback): void {
    this.inlet.end();
    (this.finished ?? Promise.resolve()).then(() => callback());
  }

  override _read(size: number): void {
    this.takeMore();
    super._read(size);
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.inlet.destroy();
    callback(error);
  }
}

/**
 * A stream that takes bytes in any input format, or row objects, and gives table text. A bad record is emitted as a
 * `warning` event, or else as a process warning.
 */
export function createTable<T = Row>(options: TableConfig<T> = {}): Transform {
  return new TableStream(checkedConfig(options));
}
