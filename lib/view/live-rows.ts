import { BATCH_ROWS, type Batch } from '../batch/batch.js';
import { MISSING } from '../batch/column.js';
import { Gatherer } from '../batch/gather.js';
import { drain } from '../batch/stage.js';
import type { Kernel } from '../kernel/kernel.js';
import { Tail } from '../shape/slice.js';
import { Sort, type SortKey } from '../shape/sort.js';
import { columnNamed } from '../value/nested.js';

/** Without a key, only this many rows are kept: more than any screen shows. */
const MOST_KEPT = 1000;
/** Rows that were replaced are let go of when there are this many more of them than of live ones. */
const LEAST_GARBAGE = 20_000;

/** The rows of a live table: the latest for each key, in order of first appearance; or the newest, or best, of all. */
export class LiveRows {
  /** How many rows are no longer kept, having no chance of being on screen. */
  dropped = 0;
  private readonly latest = new Map<string | symbol, { batch: Batch; row: number }>();
  private held: Batch[] = [];
  private heldRows = 0;

  constructor(
    private readonly key: string | undefined,
    private readonly order: readonly SortKey[],
    private readonly kernel: Kernel,
  ) {}

  add(batch: Batch): void {
    if (batch.rows === 0) return;
    this.heldRows += batch.rows;
    this.held.push(batch);
    const keys = this.key === undefined ? undefined : columnNamed(batch, this.key);
    for (let row = 0; this.key !== undefined && row < batch.rows; row++) {
      // A record without the key replaces nothing.
      this.latest.set(!keys || keys.kind(row) === MISSING ? Symbol() : keys.text(row), { batch, row });
    }
    if (this.heldRows > 2 * this.latest.size + LEAST_GARBAGE || this.held.length > MOST_KEPT + this.latest.size)
      this.batches();
  }

  /** The rows as they stand. */
  batches(): readonly Batch[] {
    if (this.key === undefined) this.trim();
    else this.compact();
    this.heldRows = this.held.reduce((total, { rows }) => total + rows, 0);
    return this.held;
  }

  private trim(): void {
    const tally = { read: 0, total: 0, skipped: 0 };
    const stage = this.order.length > 0 ? new Sort(this.order, this.kernel, MOST_KEPT) : new Tail(MOST_KEPT, tally);
    const gatherer = new Gatherer();
    for (const batch of drain(stage, this.held)) for (let row = 0; row < batch.rows; row++) gatherer.add(batch, row);
    this.dropped += this.heldRows - gatherer.rows;
    this.held = gatherer.rows > 0 ? [gatherer.finish()] : [];
  }

  private compact(): void {
    const places = [...this.latest.values()];
    this.held = [];
    for (let from = 0; from < places.length; from += BATCH_ROWS) {
      const gatherer = new Gatherer();
      const part = places.slice(from, from + BATCH_ROWS);
      for (const { batch, row } of part) gatherer.add(batch, row);
      const batch = gatherer.finish();
      for (const [row, place] of part.entries()) Object.assign(place, { batch, row });
      this.held.push(batch);
    }
  }
}
