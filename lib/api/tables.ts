// The library's functions that produce table text: `renderTable` returns a string, and `createTable` a stream.
import { PassThrough, type Readable, Transform, type TransformCallback, Writable } from 'node:stream';
import { aListOf, anObjectWith, aSignal, aString } from '../base/checks.js';
import { Failure } from '../base/failure.js';
import { runStreams, type StageStream, streamOf } from '../batch/stage-stream.js';
import { CONFIG_CHECKS, checkedConfig } from '../options/check-config.js';
import type { TableConfig } from '../options/config.js';
import { resolveSettings, type Settings, withHost } from '../options/settings.js';
import { checkShowsWhileFollowing, combineFiles } from '../pipeline/combine/combine.js';
import { resolveFiles } from '../pipeline/files.js';
import { reading, tableStreams } from '../pipeline/pipeline.js';
import { RunState } from '../pipeline/run-state.js';
import type { RunInput } from '../pipeline/wiring.js';
import type { Reporter } from '../read/contract.js';
import { isArrowTable } from '../read/objects/object-reader.js';
import { CHUNK_SIZE, inPieces, inputEvents, readFiles } from '../read/source/inputs.js';
import { makeSafe } from '../text/safe.js';
import type { Row } from '../value/js-values.js';
import { RowSnapshot } from '../value/row-snapshot.js';
import { checkNeedsNoFiles, hostOf, type Rows, readingObjects, THROWING_REPORTER, tableText } from './run.js';
import { sourceStopper } from './stop-sources.js';

/** Returns the table as a string that ends in a line feed, or an empty string if there is nothing to show. */
export function renderTable<T = Row>(rows: Rows<T>, options?: TableConfig<NoInfer<T>>): string;
export function renderTable(rows: Rows<unknown>, options: TableConfig): string;
export function renderTable(rows: Rows<unknown>, options: TableConfig = {}): string {
  return tableText(rows, checkedConfig(options), hostOf(THROWING_REPORTER));
}

export interface CreateTableOptions<T = Row> extends TableConfig<T> {
  /** The paths of the files or folders to read. The stream then takes no input. */
  files?: readonly string[];
  /** Ends the table early, with its bottom border. */
  signal?: AbortSignal;
}

function isBytes(chunk: unknown): chunk is string | Uint8Array {
  return typeof chunk === 'string' || chunk instanceof Uint8Array;
}

/**
 * Wraps the pipeline's chain of streams in a single `Transform`. The first chunk written decides whether the input is
 * bytes or row objects, so the pipeline is not built until then.
 */
class TableStream extends Transform {
  private readonly settings: Settings;
  /** Carries the chunks that the caller writes into the pipeline. */
  private readonly inlet = new PassThrough({ objectMode: true, highWaterMark: 1 });
  /** True if the input is bytes or strings, and false if it is row objects. Undefined before the first chunk. */
  private takesBytes: boolean | undefined;
  private finished: Promise<void> | undefined;
  private lastStream: StageStream | undefined;
  /** A failure that was reported while reading. The stream is destroyed with it once the pipeline has finished. */
  private failure: Failure | undefined;
  /** The pending write callback of the pipeline's output, held until the consumer reads more. */
  private resumeOutput: (() => void) | undefined;
  /** The pending `_transform` callback, held until `inlet` drains or closes. */
  private resumeInput: (() => void) | undefined;

  private readonly stopSources = sourceStopper(this);

  private readonly files: readonly string[] | undefined;
  private readonly signal: AbortSignal | undefined;

  constructor({ files, signal, ...config }: CreateTableOptions) {
    super({ writableObjectMode: true });
    const warn = (message: string): void => {
      const warning = new Failure(makeSafe(message));
      if (!this.emit('warning', warning)) process.emitWarning(warning);
    };
    const fail = (message: string): void => {
      this.failure = new Failure(makeSafe(message));
      // The stream may not end for a long time.
      if (config.follow) this.destroy(this.failure);
    };
    const reporter = { note: warn, warn, fail };
    const settings = resolveSettings(config, { ...hostOf(reporter), live: !files });
    // Messages about folders wait until the caller has had a chance to listen.
    const later = (level: keyof Reporter) => (message: string) => process.nextTick(reporter[level], message);
    const early = { note: later('note'), warn: later('warn'), fail: later('fail') };
    const found = files && resolveFiles(files, withHost(settings, { reporter: early }));
    this.settings = found ? withHost(found.settings, { reporter }) : settings;
    this.files = found?.paths;
    this.signal = signal;
    if (files) checkShowsWhileFollowing(this.settings);
    else checkNeedsNoFiles(config);
    signal?.addEventListener('abort', this.stop);
    if (signal?.aborted) this.stop();
    this.inlet.on('drain', () => this.releaseInput()).on('close', () => this.releaseInput());
  }

  private readonly stop = (): void => {
    if (this.finished) this.lastStream?.close();
    else this.finished = Promise.resolve().then(() => this.endOutput());
    this.inlet.end();
  };

  private endOutput(): void {
    this.push(null);
    this.stopSources();
  }

  private openSource(run: RunState): Readable {
    const { settings, inlet, files } = this;
    if (files)
      return streamOf<RunInput>(settings.host.combined ? combineFiles(files, settings, run) : readFiles(files));
    return this.takesBytes ? streamOf(inputEvents('input', inPieces(inlet, CHUNK_SIZE))) : inlet;
  }

  private start(): Promise<void> {
    const { settings, inlet, takesBytes, files } = this;
    const sink = new Writable({
      write: (chunk: Buffer, _encoding, callback) => {
        this.resumeOutput = callback;
        if (chunk.length === 0 || this.push(chunk)) this.releaseOutput();
      },
    });
    this.once('close', () => sink.destroy());
    const run = new RunState();
    const streams = tableStreams(settings, run, (takesBytes || files ? reading : readingObjects)(settings, run));
    this.lastStream = streams.at(-1);
    const end = (): void => {
      inlet.destroy();
      if (this.failure) this.destroy(this.failure);
      else this.endOutput();
      if (files && !this.destroyed) this.end();
    };
    return runStreams(this.openSource(run), streams, sink).then(end, (error: Error) => void this.destroy(error));
  }

  private releaseOutput(): void {
    const resume = this.resumeOutput;
    this.resumeOutput = undefined;
    resume?.();
  }

  private releaseInput(): void {
    const resume = this.resumeInput;
    this.resumeInput = undefined;
    resume?.();
  }

  override _transform(chunk: unknown, _encoding: string, callback: TransformCallback): void {
    if (this.files) {
      callback(new Failure('createTable takes no input when it is given files'));
      return;
    }
    this.takesBytes ??= isBytes(chunk);
    this.finished ??= this.start();
    if (this.takesBytes && !isBytes(chunk)) {
      callback(new Failure('createTable takes bytes or row objects, not both; this stream began with bytes'));
      return;
    }
    // Copy the chunk, because the caller may reuse its buffer or object.
    const item =
      this.takesBytes && isBytes(chunk) ? Buffer.from(chunk) : isArrowTable(chunk) ? chunk : RowSnapshot.of(chunk);
    // The inlet is destroyed when the pipeline ends early, as at `rowLimit`. Input that still comes is discarded.
    if (!this.inlet.writable) this.stopSources();
    if (!this.inlet.writable || this.inlet.write(item)) callback();
    else this.resumeInput = callback;
  }

  override _flush(callback: TransformCallback): void {
    this.inlet.end();
    (this.finished ?? Promise.resolve()).then(() => callback());
  }

  override _read(size: number): void {
    if (this.files) this.finished ??= this.start();
    this.releaseOutput();
    super._read(size);
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.signal?.removeEventListener('abort', this.stop);
    this.inlet.destroy();
    callback(error);
  }
}

/**
 * Returns a stream that takes bytes in any input format, or row objects, and outputs table text, or the bytes of
 * the format `to`. A bad record is emitted as a `warning` event, or as a process warning if that event has no listener.
 */
export function createTable<T = Row>(options: CreateTableOptions<T> = {}): Transform {
  anObjectWith<CreateTableOptions>({ ...CONFIG_CHECKS, files: aListOf(aString), signal: aSignal })(options, '');
  return new TableStream(options as CreateTableOptions);
}
