import { ByteQueue } from '../../batch/bytes.js';
import type { Stage } from '../../batch/stage.js';

const DETECTION_MAX_WAIT_MS = 80;
const ASK_FREELY = 4096;

/** Why a choice is asked for: more bytes came, the producer has paused, or the input has ended. */
export type Urgency = 'more' | 'paused' | 'ended';

/** A stage that holds the head of its input until `choose` can tell which stage should read it. */
export class Deferred<Out> implements Stage<Buffer, Out> {
  private readonly head = new ByteQueue();
  private chosen: Stage<Buffer, Out> | undefined;
  private askedAt = 0;
  private hurriedAt = 0;

  /** `choose` must choose once the input has ended. */
  constructor(private readonly choose: (head: Buffer, urgency: Urgency) => Stage<Buffer, Out> | undefined) {}

  get done(): boolean | undefined {
    return this.chosen?.done;
  }

  get keepsNothing(): boolean {
    return this.chosen ? this.chosen.keepsNothing === true : this.head.length === 0;
  }

  get maxWaitMs(): number | undefined {
    if (this.chosen) return this.chosen.maxWaitMs;
    return this.head.length > this.hurriedAt ? DETECTION_MAX_WAIT_MS : undefined;
  }

  push(chunk: Buffer): Iterable<Out> {
    if (this.chosen) return this.chosen.push(chunk);
    this.head.add(chunk);
    return this.head.length < ASK_FREELY || this.head.length >= 2 * this.askedAt ? this.ask('more') : [];
  }

  flushEarly(): Iterable<Out> {
    this.hurriedAt = this.head.length;
    return this.chosen ? (this.chosen.flushEarly?.() ?? []) : this.ask('paused');
  }

  *end(): Generator<Out> {
    if (!this.chosen && this.head.length > 0) yield* this.ask('ended');
    if (this.chosen) yield* this.chosen.end();
  }

  dispose(): void {
    this.chosen?.dispose?.();
  }

  private *ask(urgency: Urgency): Generator<Out> {
    this.askedAt = this.head.length;
    this.chosen = this.choose(this.head.peek(), urgency);
    if (!this.chosen) return;
    yield* this.chosen.push(this.head.take());
    if (urgency === 'paused' && this.chosen.maxWaitMs !== undefined) yield* this.chosen.flushEarly?.() ?? [];
  }
}
