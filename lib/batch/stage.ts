/**
 * One step of the pipeline. Its methods are synchronous and their results lazy, so the same stage serves a stream
 * (see `StageStream`) and a call that returns a string (see `drain`).
 */
export interface Stage<In, Out> {
  push(input: In): Iterable<Out>;
  end(): Iterable<Out>;
  /** Called in place of `end` when a later stage wants no more of its output. */
  abandon?(): void;
  /** Gives back its temporary files, however far it has come. Nothing is called after this. */
  dispose?(): void;
  /** It wants no more input. */
  readonly done?: boolean;
  /** Set while it holds something back for more input: the milliseconds of waiting after which to call `flushEarly`. */
  readonly maxWaitMs?: number;
  flushEarly?(): Iterable<Out>;
  /** Just now it refers to no bytes or batch that it was given or has made, so their memory may be used again. */
  readonly keepsNothing?: boolean;
}

/**
 * A stage with much to do for one input gives this now and then, among its outputs. It is no output, and reaches no other
 * stage: it lets signals, timers and keys have their turn, even where the stages after it show nothing yet.
 */
export const TURN = Symbol('turn') as never;

/** A stage that turns each input into one output. `convert` must keep neither. */
export function mapStage<In, Out>(convert: (input: In) => Out): Stage<In, Out> {
  return { push: (input) => [convert(input)], end: () => [], keepsNothing: true };
}

/** Two stages as one. The first is not run a step further once the second is done. */
export function chain<In, Between, Out>(first: Stage<In, Between>, second: Stage<Between, Out>): Stage<In, Out> {
  function* feed(items: Iterable<Between>): Generator<Out> {
    for (const item of items) {
      if (item === TURN) yield TURN;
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

/** Runs a stage over input that is all at hand. */
export function* drain<In, Out>(stage: Stage<In, Out>, inputs: Iterable<In>): Generator<Out> {
  for (const input of inputs) {
    for (const output of stage.push(input)) if (output !== TURN) yield output;
    if (stage.done) break;
  }
  for (const output of stage.end()) if (output !== TURN) yield output;
}
