import type { Batch } from '../../batch/batch.js';
import { RowStore } from '../../batch/row-store.js';
import type { Stage } from '../../batch/stage.js';
import type { TableOptions } from '../table-options.js';
import type { SettingsPart } from '../table-settings.js';

const MAX_TEXT_HELD = 8 * 1024 * 1024;
/** Tiny or sparse cells cost far more to hold than their text does. */
const MAX_MEMORY_HELD = 32 * 1024 * 1024;
const MAX_WAIT_MS = 200;

export interface LookAheadSwitches {
  /** True if the caller holds all the rows in memory already, so a temporary file would save nothing. */
  readonly inMemory?: boolean;
}

export type LookAheadSettings = SettingsPart<never, 'sample'> & LookAheadSwitches;

/** Why the look-ahead stopped. */
export type StopReason = 'complete' | 'more' | 'paused';

/**
 * A stage that must see some rows before it can print any. Each row of the sample goes to `survey`; then `begin` is
 * called once; then every row, from the first, goes to `write`.
 */
export abstract class LookAhead<Out> implements Stage<Batch, Out> {
  private readonly store: RowStore;
  /** The store, until its rows are let go. */
  private held: RowStore | undefined;
  private heldText = 0;
  private heldMemory = 0;

  constructor(
    private readonly sample: TableOptions['sample'],
    inMemory = false,
  ) {
    this.store = new RowStore(sample === undefined || inMemory ? Infinity : MAX_TEXT_HELD);
    this.held = this.store;
  }

  protected abstract survey(batch: Batch): void;
  protected abstract begin(outlook: StopReason, sample: RowStore): Iterable<Out>;
  protected abstract write(batch: Batch): Iterable<Out>;
  protected abstract finish(): Iterable<Out>;

  get keepsNothing(): boolean {
    return !this.held || this.held.batchCount === 0;
  }

  get maxWaitMs(): number | undefined {
    return this.sample === undefined && this.held && this.held.rows > 0 ? MAX_WAIT_MS : undefined;
  }

  *push(batch: Batch): Generator<Out> {
    const { held, sample } = this;
    if (!held) return yield* this.write(batch);
    const wanted = typeof sample === 'number' ? sample - held.rows : Infinity;
    const part = batch.slice(0, Math.min(batch.rows, wanted));
    this.survey(part);
    held.append(part);
    this.heldText += part.textBytes;
    this.heldMemory += part.memory;
    const full = sample === undefined && (this.heldText >= MAX_TEXT_HELD || this.heldMemory >= MAX_MEMORY_HELD);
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

  private *release(outlook: StopReason): Generator<Out> {
    const { held } = this;
    if (!held) return;
    this.held = undefined;
    try {
      yield* this.begin(outlook, held);
      for (const batch of held.batches()) yield* this.write(batch);
    } finally {
      held.close();
    }
  }
}
