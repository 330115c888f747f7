import { ByteQueue } from '../../batch/bytes.js';
import type { Stage } from '../../batch/stage.js';

const DETECTION_MAX_WAIT_MS = 80;
/** Below this size, `choose` is called after every chunk. Above it, only when the buffered input has doubled. */
const MAX_EAGER_DETECTION_BYTES = 4096;

/**
 * The state of the input when detection runs: `more` bytes have just arrived, the producer has `paused`, or it has
 * `ended`.
 */
export type Urgency = 'more' | 'paused' | 'ended';

/** A stage that buffers the start of its input until `choose` returns the stage that should read it, then delegates. */
export class Deferred<Out> implements Stage<Buffer, Out> {
  private readonly head = new ByteQueue();
  private chosen: (Stage<Buffer, Out> & { readonly line?: number }) | undefined;
  private bytesAtLastAttempt = 0;
  private bytesAtLastFlush = 0;
  private hasStalled = false;

  /**
   * `choose` returns undefined to wait for more input. It must return a stage if `urgency` is `ended`. If a pause goes
   * on for `stallMs`, it is called once more, with `hasStalled` set.
   */
  constructor(
    private readonly choose: (head: Buffer, urgency: Urgency, hasStalled: boolean) => Stage<Buffer, Out> | undefined,
    private readonly stallMs?: number,
  ) {}

  get done(): boolean | undefined {
    return this.chosen?.done;
  }

  /** The line that the chosen stage has reached, if it reads text. */
  get line(): number | undefined {
    return this.chosen?.line;
  }

  get keepsNothing(): boolean {
    return this.chosen ? this.chosen.keepsNothing === true : this.head.length === 0;
  }

  get maxWaitMs(): number | undefined {
    if (this.chosen) return this.chosen.maxWaitMs;
    if (this.head.length > this.bytesAtLastFlush) return DETECTION_MAX_WAIT_MS;
    return this.head.length > 0 && !this.hasStalled ? this.stallMs : undefined;
  }

  push(chunk: Buffer): Iterable<Out> {
    if (this.chosen) return this.chosen.push(chunk);
    this.head.add(chunk);
    return this.head.length < MAX_EAGER_DETECTION_BYTES || this.head.length >= 2 * this.bytesAtLastAttempt
      ? this.tryToChoose('more')
      : [];
  }

  flushEarly(): Iterable<Out> {
    this.hasStalled = this.head.length === this.bytesAtLastFlush;
    this.bytesAtLastFlush = this.head.length;
    return this.chosen ? (this.chosen.flushEarly?.() ?? []) : this.tryToChoose('paused');
  }

  *end(): Generator<Out> {
    if (!this.chosen && this.head.length > 0) yield* this.tryToChoose('ended');
    if (this.chosen) yield* this.chosen.end();
  }

  dispose(): void {
    this.chosen?.dispose?.();
  }

  private *tryToChoose(urgency: Urgency): Generator<Out> {
    this.bytesAtLastAttempt = this.head.length;
    this.chosen = this.choose(this.head.peek(), urgency, this.hasStalled);
    if (!this.chosen) return;
    yield* this.chosen.push(this.head.take());
    if (urgency === 'paused' && this.chosen.maxWaitMs !== undefined) yield* this.chosen.flushEarly?.() ?? [];
  }
}
