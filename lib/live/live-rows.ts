import { BATCH_ROWS, Batch } from '../batch/batch.js';
import { type Column, MISSING, NUMBER } from '../batch/column.js';
import { columnOfTexts } from '../batch/column-builder.js';
import { Gatherer } from '../batch/gather.js';
import { drain } from '../batch/stage.js';
import type { Kernel } from '../kernel/kernel.js';
import { Tail } from '../shape/slice.js';
import { DEFAULT_MEMORY_BYTES, Sort, type SortKey } from '../shape/sort/sort.js';
import { columnNamed } from '../value/nested/nested.js';
import { KEY_NUMBER, SpilledKeys } from './spilled-keys.js';

/** Without a key, only this many rows are kept, which is more than any screen shows. */
const MAX_UNKEYED_ROWS = 1000;
/** Replaced rows are freed once they outnumber the current rows by this many. */
const MAX_EXCESS_STALE_ROWS = 20_000;
/** How long a changed cell stays highlighted. */
export const HIGHLIGHT_MS = 1000;

/** The approximate memory that a key takes besides its row's cells. */
const BYTES_PER_KEY = 400;

export interface RowRef {
  batch: Batch;
  row: number;
}

/** The latest record for one key. */
export interface LatestRecord extends RowRef {
  /** The sequence number of this record in the input, counting from 1. */
  arrival: number;
  /** The sequence number of the last record that changed any of the row's values. */
  changed: number;
  /** The row as it was before the records that `detectChanges` has not yet examined. */
  replaced?: RowRef;
  /** The row as it was before its last change, kept until the highlight expires at the time `until`. */
  former?: RowRef & { until: number };
}

export function areSameCells(a: Column | undefined, aRow: number, b: Column | undefined, bRow: number): boolean {
  const kind = a?.kind(aRow) ?? MISSING;
  return kind === (b?.kind(bRow) ?? MISSING) && (kind === MISSING || a?.text(aRow) === b?.text(bRow));
}

function areSameRows(a: RowRef, b: RowRef): boolean {
  const isAlike = ({ field }: Column): boolean =>
    areSameCells(a.batch.column(field), a.row, b.batch.column(field), b.row) || field.isDerived === true;
  return a.batch.columns.every(isAlike) && b.batch.columns.every(isAlike);
}

/**
 * Stores the rows of a live table. With a key, it keeps the latest row for each key, in order of first appearance.
 * Without one, it keeps the newest rows, or the first in sort order.
 */
export class LiveRows {
  /** How many rows have been discarded because they can never be on screen. */
  dropped = 0;
  /** The latest record for each key, indexed by key number. */
  readonly latest: LatestRecord[] = [];
  private readonly byKey = new Map<string, LatestRecord>();
  private held: Batch[] = [];
  private heldRows = 0;
  private heldMemory = 0;
  private arrivals = 0;
  /** Takes over once the keys outgrow the memory limit. Changes are then no longer tracked. */
  spilled: SpilledKeys | undefined;

  constructor(
    private readonly key: string | undefined,
    private readonly order: readonly SortKey[],
    private readonly kernel: Kernel,
    private readonly memory = DEFAULT_MEMORY_BYTES,
  ) {}

  add(batch: Batch): void {
    if (batch.rows === 0) return;
    if (this.spilled) {
      this.spilled.add(batch);
      return;
    }
    this.heldRows += batch.rows;
    this.heldMemory += batch.memory;
    this.held.push(batch);
    const keys = this.key === undefined ? undefined : columnNamed(batch, this.key);
    for (let row = 0; this.key !== undefined && row < batch.rows; row++)
      this.replace(!keys || keys.kind(row) === MISSING ? undefined : keys.text(row), batch, row);
    const hasManyStaleRows = this.heldRows > 2 * this.latest.length + MAX_EXCESS_STALE_ROWS;
    if (hasManyStaleRows || this.held.length > MAX_UNKEYED_ROWS + this.latest.length) this.batches();
    if (this.key !== undefined && this.usedMemory > this.memory) this.makeRoom(this.key);
  }

  private get usedMemory(): number {
    return this.heldMemory + BYTES_PER_KEY * this.latest.length;
  }

  /** Frees the replaced rows. If the current ones still take half of the memory, moves them to a temporary file. */
  private makeRoom(key: string): void {
    this.batches();
    if (2 * this.usedMemory <= this.memory) return;
    this.spilled = new SpilledKeys(key, this.kernel, this.memory);
    for (const batch of this.held.splice(0)) this.spilled.add(batch, true);
    this.byKey.clear();
    this.latest.length = 0;
  }

  /** Makes a row the latest for its key. A record that lacks the key (`key` is undefined) always becomes a new row. */
  private replace(key: string | undefined, batch: Batch, row: number): void {
    const arrival = ++this.arrivals;
    const known = key === undefined ? undefined : this.byKey.get(key);
    if (known) {
      known.replaced ??= { batch: known.batch, row: known.row };
      known.batch = batch;
      known.row = row;
      known.arrival = arrival;
      return;
    }
    const first = { batch, row, arrival, changed: arrival, replaced: undefined, former: undefined };
    this.latest.push(first);
    if (key !== undefined) this.byKey.set(key, first);
  }

  /** Frees the rows that are replaced or surplus, and returns the current ones. `TURN` may be among them. */
  batches(): Iterable<Batch> {
    if (this.spilled) return this.spilled.batches();
    if (this.key === undefined) this.trim();
    else this.compact();
    this.heldRows = this.held.reduce((total, { rows }) => total + rows, 0);
    this.heldMemory = this.held.reduce((total, { memory }) => total + memory, 0);
    return this.held;
  }

  private trim(): void {
    const stage =
      this.order.length > 0 ? new Sort(this.order, this.kernel, MAX_UNKEYED_ROWS) : new Tail(MAX_UNKEYED_ROWS);
    const gatherer = new Gatherer();
    for (const batch of drain(stage, this.held)) for (let row = 0; row < batch.rows; row++) gatherer.add(batch, row);
    this.dropped += this.heldRows - gatherer.rows;
    this.held = gatherer.rows > 0 ? [gatherer.finish()] : [];
  }

  /**
   * Compares each replaced row with its replacement, and records the changes. A record that only repeats the row, as
   * polling often produces, is not a change.
   */
  private detectChanges(): void {
    const now = Date.now();
    for (const latest of this.latest) {
      const { replaced, former } = latest;
      if (former && former.until <= now) latest.former = undefined;
      latest.replaced = undefined;
      if (!replaced || areSameRows(replaced, latest)) continue;
      latest.changed = latest.arrival;
      latest.former = { batch: replaced.batch, row: replaced.row, until: now + HIGHLIGHT_MS };
    }
  }

  /** Copies the latest rows into new batches, with their key numbers, so that the old batches can be freed. */
  private compact(): void {
    this.detectChanges();
    this.held = [];
    for (let from = 0; from < this.latest.length; from += BATCH_ROWS) {
      const gatherer = new Gatherer();
      const part = this.latest.slice(from, from + BATCH_ROWS);
      for (const { batch, row } of part) gatherer.add(batch, row);
      const batch = gatherer.finish();
      for (const [row, place] of part.entries()) Object.assign(place, { batch, row });
      const numbers = part.map((_, row) => `${from + row}`);
      this.held.push(new Batch(batch.rows, [...batch.columns, columnOfTexts(KEY_NUMBER, NUMBER, numbers)]));
    }
  }
}

/** Returns the number of a row's key, or undefined if the row has none, as in a table without `--key`. */
export function keyNumberAt({ batch, row }: RowRef): number | undefined {
  const numbers = batch.column(KEY_NUMBER);
  return numbers && Number(numbers.text(row));
}
