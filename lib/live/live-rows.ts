import { BATCH_ROWS, Batch } from '../batch/batch.js';
import { type Column, type Field, MISSING, NUMBER } from '../batch/column.js';
import { columnOfTexts } from '../batch/column-builder.js';
import { Gatherer } from '../batch/gather.js';
import { drain } from '../batch/stage.js';
import type { Kernel } from '../kernel/kernel.js';
import { Tail } from '../shape/slice.js';
import { Sort, type SortKey } from '../shape/sort/sort.js';
import { columnNamed } from '../value/nested/nested.js';

/** Without a key, only this many rows are kept: more than any screen shows. */
const MAX_KEPT = 1000;
/** Rows that were replaced are let go of when there are this many more of them than of live ones. */
const LEAST_GARBAGE = 20_000;
/** A change is marked for this long. */
export const FRESH_MS = 1000;

/** The number of a row's key, in order of first appearance. It stays with the row through filters and sorts. */
const KEY_NUMBER: Field = { name: '\0key', rank: Infinity, hidden: true, isDerived: true };

export interface Place {
  batch: Batch;
  row: number;
}

export interface Latest extends Place {
  /** How many records had come with this one, and with the last that changed anything. */
  arrival: number;
  changed: number;
  /** The row as it stood before the records that are yet to be compared with it. */
  replaced?: Place;
  /** The row before a change that is still fresh. */
  former?: Place & { until: number };
}

export function areSameCells(a: Column | undefined, aRow: number, b: Column | undefined, bRow: number): boolean {
  const kind = a?.kind(aRow) ?? MISSING;
  return kind === (b?.kind(bRow) ?? MISSING) && (kind === MISSING || a?.text(aRow) === b?.text(bRow));
}

function areSameRows(a: Place, b: Place): boolean {
  const isAlike = ({ field }: Column): boolean =>
    areSameCells(a.batch.column(field), a.row, b.batch.column(field), b.row) || field.isDerived === true;
  return a.batch.columns.every(isAlike) && b.batch.columns.every(isAlike);
}

/** The rows of a live table: the latest for each key, in order of first appearance; or the newest, or best, of all. */
export class LiveRows {
  /** How many rows are no longer kept, having no chance of being on screen. */
  dropped = 0;
  /** By the number of the key. */
  readonly latest: Latest[] = [];
  private readonly byKey = new Map<string, Latest>();
  private held: Batch[] = [];
  private heldRows = 0;
  private arrivals = 0;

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
    for (let row = 0; this.key !== undefined && row < batch.rows; row++)
      this.replace(!keys || keys.kind(row) === MISSING ? undefined : keys.text(row), batch, row);
    if (this.heldRows > 2 * this.latest.length + LEAST_GARBAGE || this.held.length > MAX_KEPT + this.latest.length)
      this.batches();
  }

  /** A record without the key replaces nothing. */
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

  /** The rows as they stand. */
  batches(): readonly Batch[] {
    if (this.key === undefined) this.trim();
    else this.compact();
    this.heldRows = this.held.reduce((total, { rows }) => total + rows, 0);
    return this.held;
  }

  private trim(): void {
    const stage = this.order.length > 0 ? new Sort(this.order, this.kernel, MAX_KEPT) : new Tail(MAX_KEPT);
    const gatherer = new Gatherer();
    for (const batch of drain(stage, this.held)) for (let row = 0; row < batch.rows; row++) gatherer.add(batch, row);
    this.dropped += this.heldRows - gatherer.rows;
    this.held = gatherer.rows > 0 ? [gatherer.finish()] : [];
  }

  /** A record that repeats its row, as a poll does, is no change. */
  private noteChanges(): void {
    const now = Date.now();
    for (const latest of this.latest) {
      const { replaced, former } = latest;
      if (former && former.until <= now) latest.former = undefined;
      latest.replaced = undefined;
      if (!replaced || areSameRows(replaced, latest)) continue;
      latest.changed = latest.arrival;
      latest.former = { batch: replaced.batch, row: replaced.row, until: now + FRESH_MS };
    }
  }

  private compact(): void {
    this.noteChanges();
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

/** The number of a row's key, if it is a row that stands for one. */
export function keyNumberAt({ batch, row }: Place): number | undefined {
  const numbers = batch.column(KEY_NUMBER);
  return numbers && Number(numbers.text(row));
}
