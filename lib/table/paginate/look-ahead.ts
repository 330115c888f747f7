import { type Batch, WAKE_UP } from '../../batch/batch.js';
import { detachedFrom } from '../../batch/gather.js';
import { RowStore } from '../../batch/row-store.js';
import type { Stage } from '../../batch/stage.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { TableOptions } from '../table-options.js';
import type { SettingsPart } from '../table-settings.js';

/** The most cell text held in memory. The default sample ends here, and a requested one spills to a temporary file. */
const MAX_HELD_TEXT_BYTES = 8 * 1024 * 1024;
/**
 * The default sample also ends at this much memory, since tiny or sparse cells take far more memory than their text.
 */
const MAX_HELD_MEMORY_BYTES = 32 * 1024 * 1024;
const LARGE_BATCH_BYTES = 256 * 1024;
/** The default sample also ends once this much time in all has been spent waiting for input. */
const MAX_WAIT_MS = 200;

export interface LookAheadSwitches {
  /** True if the caller holds all the rows in memory already, so a temporary file would save nothing. */
  readonly inMemory?: boolean;
}

export type LookAheadSettings = SettingsPart<never, 'sample'> & LookAheadSwitches;

/** Why sampling stopped: the input ended (`complete`), the sample is full (`more`), or the input stalled (`paused`). */
export type StopReason = 'complete' | 'more' | 'paused';

/**
 * A stage that must see a sample of rows before it can print any. Each batch of the sample goes to `survey`. Then
 * `begin` is called once, and then every row, starting from the first, goes to `write`. `finish` is called last.
 */
export abstract class LookAhead<Out> implements Stage<Batch, Out> {
  private readonly store: RowStore;
  /** The same object as `store` while sampling, and undefined once the sampled rows have been released. */
  private held: RowStore | undefined;
  private heldText = 0;
  private heldMemory = 0;
  /** True if the first batch was large. */
  private fillsQuickly: boolean | undefined;

  constructor(
    private readonly kernel: Kernel,
    private readonly sample: TableOptions['sample'],
    inMemory = false,
  ) {
    this.store = new RowStore(sample === undefined || inMemory ? Infinity : MAX_HELD_TEXT_BYTES);
    this.held = this.store;
  }

  protected abstract survey(batch: Batch): void;
  protected abstract begin(stopReason: StopReason, sample: RowStore): Iterable<Out>;
  protected abstract write(batch: Batch): Iterable<Out>;
  protected abstract finish(): Iterable<Out>;

  /**
   * The sample is a copy, so the reader's memory may be reused while it fills. That matters if a filter lets few rows
   * through. If the sample fills quickly, the reusable memory is better left untouched until the sample has been freed.
   */
  get keepsNothing(): boolean {
    return !(this.held && this.fillsQuickly);
  }

  get maxWaitMs(): number | undefined {
    return this.sample === undefined && this.held && this.held.rows > 0 ? MAX_WAIT_MS : undefined;
  }

  *push(batch: Batch): Generator<Out> {
    const { held, sample } = this;
    if (!held) return yield* this.write(batch);
    if (batch === WAKE_UP) return;
    const wanted = typeof sample === 'number' ? sample - held.rows : Infinity;
    const part = detachedFrom(this.kernel, batch.slice(0, Math.min(batch.rows, wanted)));
    this.kernel.outsideRegions(() => this.survey(part));
    held.append(part);
    if (part.rows > 0) this.fillsQuickly ??= part.textBytes > LARGE_BATCH_BYTES;
    this.heldText += part.textBytes;
    this.heldMemory += part.memory;
    const full =
      sample === undefined && (this.heldText >= MAX_HELD_TEXT_BYTES || this.heldMemory >= MAX_HELD_MEMORY_BYTES);
    if (full || held.rows === sample) yield* this.release('more');
    if (part.rows < batch.rows) yield* this.write(batch.slice(part.rows));
  }

  flushEarly(): Iterable<Out> {
    return this.release('paused');
  }

  *end(): Generator<Out> {
    yield* this.release('complete');
    yield* this.finish();
  }

  dispose(): void {
    this.store.close();
  }

  private *release(stopReason: StopReason): Generator<Out> {
    const { held } = this;
    if (!held) return;
    this.held = undefined;
    try {
      yield* this.begin(stopReason, held);
      for (const batch of held.batches()) yield* this.write(batch);
    } finally {
      held.close();
    }
  }
}
