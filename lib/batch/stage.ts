import { Checkpoint } from '../kernel/regions.js';

/**
 * One step of the pipeline. Its methods are synchronous and their results lazy, so the same stage serves a stream
 * (see `StageStream`) and a call that returns a string (see `drain`).
 */
export interface Stage<In, Out> {
  push(input: In): Iterable<Out>;
  end(): Iterable<Out>;
  /** Called instead of `end` when a later stage needs no more of this stage's output. */
  abandon?(): void;
  /** Releases the stage's temporary files. May be called at any point, and no method is called afterwards. */
  dispose?(): void;
  /** True once the stage needs no more input. */
  readonly done?: boolean;
  /**
   * Set only while the stage is holding output back until more input arrives: how many milliseconds to wait before
   * calling `flushEarly`.
   */
  readonly maxWaitMs?: number;
  flushEarly?(): Iterable<Out>;
  /**
   * True if the stage currently holds no reference to any buffer or batch that it received or produced, so that their
   * memory can be reused.
   */
  readonly keepsNothing?: boolean;
}

/**
 * A marker that a stage yields now and then, among its outputs, during long work on one input. It is never passed to
 * the next stage. It makes the stream return to the event loop, so that signals, timers and key presses are handled
 * even while the later stages have nothing to show.
 */
export const TURN = Symbol('turn') as never;

/** True for the outputs that are not data: `TURN`, and the checkpoints of `Kernel.reusingRegions`. */
export function isMarker(output: unknown): boolean {
  return output === TURN || output instanceof Checkpoint;
}

/** Returns a stage that converts each input to one output. `convert` must not keep a reference to either. */
export function mapStage<In, Out>(convert: (input: In) => Out): Stage<In, Out> {
  return { push: (input) => [convert(input)], end: () => [], keepsNothing: true };
}

/** Combines two stages into one. As soon as `second` is done, no more output is pulled from `first`. */
export function chain<In, Between, Out>(first: Stage<In, Between>, second: Stage<Between, Out>): Stage<In, Out> {
  function* feed(items: Iterable<Between>): Generator<Out> {
    for (const item of items) {
      if (item instanceof Checkpoint) item.isInUse ||= !second.keepsNothing;
      if (isMarker(item)) yield item as never;
      else yield* second.push(item);
      if (second.done) return;
    }
  }
  return {
    push: (input) => feed(first.push(input)),
    *end() {
      if (second.done) first.abandon?.();
      else yield* feed(first.end());
      yield* second.end();
    },
    abandon() {
      first.abandon?.();
      second.abandon?.();
    },
    dispose() {
      first.dispose?.();
      second.dispose?.();
    },
    get done() {
      return first.done || second.done;
    },
    get keepsNothing() {
      return first.keepsNothing && second.keepsNothing;
    },
    get maxWaitMs() {
      return first.maxWaitMs ?? second.maxWaitMs;
    },
    flushEarly: () =>
      first.maxWaitMs === undefined ? (second.flushEarly?.() ?? []) : feed(first.flushEarly?.() ?? []),
  };
}

/** Runs a stage synchronously, without streams, over inputs that are already available. */
export function* drain<In, Out>(stage: Stage<In, Out>, inputs: Iterable<In>): Generator<Out> {
  for (const input of inputs) {
    for (const output of stage.push(input)) if (!isMarker(output)) yield output;
    if (stage.done) break;
  }
  for (const output of stage.end()) if (!isMarker(output)) yield output;
}
