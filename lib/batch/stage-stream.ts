import type { Readable, Transform, TransformCallback, Writable } from 'node:stream';
import { lazy, lazyModule } from '../base/lazy.js';
import { Checkpoint } from '../kernel/regions.js';
import { type Stage, TURN } from './stage.js';

/** Loading Node's streams takes a tenth of a short run, which has no use for them. */
export const nodeStreams = lazyModule<typeof import('node:stream')>('node:stream');

const TICK_MS = 10;
/** Time spent working counts towards a stage's longest wait at this rate, so that a busy stream shows rows too. */
const BUSY_WEIGHT = 0.1;

// Declared once: V8 keeps a generator function that was made in a call, with all it refers to, until a full collection.
function* lazily<T>(start: () => Iterable<T>): Generator<T> {
  yield* start();
}

/** A stage as a Node stream: its output is made only as fast as it is read, and its longest wait runs on a real timer. */
export interface StageStream extends Transform {
  /** Ends the stage and this stream's output, whether or not more input is coming. */
  close(): void;
  /** Lets the stage have its last word, when the stream is given up before its input has ended. */
  abandon(): void;
}

/** `live` input can pause. Without it there is no timer, and the output is the same on every run. */
export function stageStream<In, Out>(stage: Stage<In, Out>, live: boolean): StageStream {
  return new (stageStreamClass())(stage, live);
}

const stageStreamClass = lazy(
  () =>
    class<In, Out> extends nodeStreams().Transform {
      private readonly work: { output: Iterator<Out | Checkpoint>; after: () => void }[] = [];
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
        // Last, because the work just done may have left a write waiting for this very read.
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

/** A source as a stream that reads no further ahead than it must. */
export function streamOf<T>(source: AsyncIterable<T>): Readable {
  return nodeStreams().Readable.from(source, { highWaterMark: 1 });
}

/** Runs one stage over a source, and hands each output to `take`. */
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
      // A stage can have a great deal to give at once, as a sort does.
      setImmediate(callback);
    },
  });
  return runStreams(streamOf(source), [stageStream(stage, live)], sink);
}

/** Joins the streams. Settles once the sink has everything, which may be long before the source ends. */
export function runStreams(source: Readable, stages: readonly Transform[], sink: Writable): Promise<void> {
  return new Promise((resolve, reject) => {
    sink.once('finish', () => {
      resolve();
      source.destroy();
    });
    nodeStreams().pipeline([source, ...stages, sink], (error) => (error ? reject(error) : resolve()));
  });
}
