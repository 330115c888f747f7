// Runs stages as Node streams, which supply back-pressure and error propagation.
import type { Readable, Transform, TransformCallback, Writable } from 'node:stream';
import { lazy, lazyModule } from '../base/lazy.js';
import { Checkpoint } from '../kernel/regions.js';
import { type Stage, TURN } from './stage.js';

/** Loaded lazily: loading `node:stream` would take a tenth of the time of a short run, which uses no streams. */
export const nodeStreams = lazyModule<typeof import('node:stream')>('node:stream');

const TICK_MS = 10;
/**
 * Idle time counts fully towards a stage's `maxWaitMs`, and busy time counts at this fraction. Counting busy time
 * ensures that held rows are eventually shown even if the input never pauses.
 */
const BUSY_WEIGHT = 0.1;

// Defers the call to `start` until the first item is requested. Declared at the top level because V8 keeps a generator
// function created inside a call, and everything it refers to, until a full garbage collection.
function* lazily<T>(start: () => Iterable<T>): Generator<T> {
  yield* start();
}

/**
 * A stage wrapped as a Node stream. Output is produced only as fast as it is read, and a timer enforces the stage's
 * `maxWaitMs`.
 */
export interface StageStream extends Transform {
  /** Ends the stage and this stream's output, even if more input is still to come. */
  close(): void;
  /**
   * Calls the stage's `abandon`, unless the stage is already ending. For use when the stream is dropped before its
   * input has ended.
   */
  abandon(): void;
}

/**
 * Wraps a stage as a stream. Set `live` if the input can pause. If it is false, the `maxWaitMs` timer never runs, so
 * the output does not depend on timing.
 */
export function stageStream<In, Out>(stage: Stage<In, Out>, live: boolean): StageStream {
  return new (stageStreamClass())(stage, live);
}

const stageStreamClass = lazy(
  () =>
    class<In, Out> extends nodeStreams().Transform {
      private readonly work: { output: Iterator<Out | Checkpoint>; after: () => void }[] = [];
      /** True while the consumer is ready for more output. */
      private wanted = true;
      private pumping = false;
      private closing = false;
      private timer: NodeJS.Timeout | undefined;

      constructor(
        private readonly stage: Stage<In, Out>,
        private readonly live: boolean,
      ) {
        super({ objectMode: true, highWaterMark: 1 });
      }

      override _transform(input: In | Checkpoint, _encoding: string, callback: TransformCallback): void {
        if (this.closing) return;
        this.schedule(
          () => (input instanceof Checkpoint ? this.inspect(input) : this.stage.push(input)),
          () => (this.stage.done ? this.close() : callback()),
        );
      }

      private inspect(checkpoint: Checkpoint): Checkpoint[] {
        checkpoint.isInUse ||= !this.stage.keepsNothing;
        return [checkpoint];
      }

      override _flush(callback: TransformCallback): void {
        this.close(callback);
      }

      override _read(size: number): void {
        this.wanted = true;
        this.pump();
        // This must come last, because `pump` may have completed a write whose callback is now waiting for this read.
        super._read(size);
      }

      override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
        clearInterval(this.timer);
        this.stage.dispose?.();
        callback(error);
      }

      close(after: () => void = () => this.push(null)): void {
        if (this.closing) return;
        this.closing = true;
        this.schedule(() => this.stage.end(), after);
      }

      abandon(): void {
        if (!this.closing) this.stage.abandon?.();
      }

      private schedule(start: () => Iterable<Out | Checkpoint>, after: () => void): void {
        this.work.push({ output: lazily(start), after });
        this.pump();
      }

      private pump(): void {
        if (this.pumping) return;
        this.pumping = true;
        try {
          while (this.wanted && this.work.length > 0 && !this.destroyed) {
            const next = this.work[0].output.next();
            if (next.done) {
              this.watchWait();
              this.work.shift()?.after();
            } else if (next.value === TURN) {
              setImmediate(() => {
                this.pumping = false;
                this.pump();
              });
              return;
            } else {
              this.wanted = false;
              if (this.push(next.value)) this.wanted = true;
            }
          }
        } catch (error) {
          this.destroy(error as Error);
        }
        this.pumping = false;
      }

      /** Starts the `maxWaitMs` timer if the stage is holding output back, and stops it otherwise. */
      private watchWait(): void {
        if (!this.live || this.closing || this.stage.maxWaitMs === undefined) this.stopTimer();
        else this.timer ??= this.startTimer();
      }

      private stopTimer(): void {
        clearInterval(this.timer);
        this.timer = undefined;
      }

      private startTimer(): NodeJS.Timeout {
        let waited = 0;
        let last: { idle: number; active: number } | undefined;
        return setInterval(() => {
          const now = performance.eventLoopUtilization();
          waited += last ? now.idle - last.idle + (now.active - last.active) * BUSY_WEIGHT : TICK_MS;
          last = now;
          if (waited < (this.stage.maxWaitMs ?? 0)) return;
          this.stopTimer();
          this.schedule(
            () => (this.closing || this.stage.maxWaitMs === undefined ? [] : (this.stage.flushEarly?.() ?? [])),
            () => this.stage.done && this.close(),
          );
        }, TICK_MS);
      }
    },
);

/** Wraps an async iterable as a stream that buffers at most one item. */
export function streamOf<T>(source: AsyncIterable<T>): Readable {
  return nodeStreams().Readable.from(source, { highWaterMark: 1 });
}

/** Runs one stage over a source, and calls `take` with each output. */
export function runStage<In, Out>(
  source: AsyncIterable<In>,
  stage: Stage<In, Out>,
  live: boolean,
  take: (output: Out) => void,
): Promise<void> {
  const sink = new (nodeStreams().Writable)({
    objectMode: true,
    write(output: Out, _encoding, callback) {
      try {
        take(output);
      } catch (error) {
        return callback(error as Error);
      }
      // Yield to the event loop between outputs, because a stage such as a sort can produce very many at once.
      setImmediate(callback);
    },
  });
  return runStreams(streamOf(source), [stageStream(stage, live)], sink);
}

/**
 * Pipes the streams together. Resolves as soon as the sink finishes, which can be long before the source ends, as with
 * `--limit`.
 */
export function runStreams(source: Readable, stages: readonly Transform[], sink: Writable): Promise<void> {
  return new Promise((resolve, reject) => {
    sink.once('finish', () => {
      resolve();
      source.destroy();
    });
    nodeStreams().pipeline([source, ...stages, sink], (error) => (error ? reject(error) : resolve()));
  });
}
