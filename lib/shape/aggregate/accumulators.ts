// The accumulators behind `--summary` and `--group`. Each reduces a column's cells to one result, in bounded memory.

import { DOT, isDigit, MINUS } from '../../base/ascii.js';
import { Batch } from '../../batch/batch.js';
import type { ByteWriter } from '../../batch/bytes.js';
import {
  type Column,
  DECIMAL_COMMA,
  type Field,
  MEANING_MASK,
  MISSING,
  NESTED,
  NUMBER,
  NUMERAL,
  TEXT,
} from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import type { Subtotal } from '../../kernel/jobs/groups.js';
import {
  type Amount,
  type CellValue,
  cellValueAt,
  doubleOf,
  isQuantity,
  scaleOf,
} from '../../value/meaning/cell-value.js';
import { MEANINGS, type Scale } from '../../value/meaning/meaning.js';
import { Exact, ExactSum } from '../../value/number/exact.js';
import { numberText, parseDecimal } from '../../value/number/numbers.js';
import { scaled } from '../../value/number/printf.js';
import { writeIdentity, writeKeyOf } from '../sort/sort-key.js';
import { compareQuantities } from '../where/compare.js';
import { DistinctCounter, hashOf } from './sketches.js';

/** One cell on its own, outside any column. */
export type Cell = [tag: number, text: string];
export const NO_CELL: Cell = [MISSING, ''];

export function cellAt(column: Column, row: number): Cell {
  return [column.tags[row], column.text(row)];
}

export interface Accumulator {
  /** Adds a cell that is not null. Returns false if the cell had to be skipped, as text is by a sum. */
  add(value: NonNullable<CellValue>, column: Column, row: number): boolean;
  /**
   * Adds short decimals that the kernel has added up. Returns the rows that must still be given to `add`, or undefined,
   * having done nothing, if they all must.
   */
  addSubtotal?(subtotal: Subtotal): readonly number[] | undefined;
  /** Adds all the cells that another accumulator of the same aggregate has had. The other is not changed. */
  merge(other: this): void;
  /** Returns the result so far. */
  cell(): Cell;
  /** The approximate number of bytes that the accumulator has grown by since it was created. */
  readonly size?: number;
}

/** Makes a cell from a computed result, tagged so that it still sorts by value. An estimate gets a leading `~`. */
function resultCell(plain: string, scale: Scale | undefined, isEstimate = false): Cell {
  if (scale === 'time')
    return [
      TEXT | MEANINGS.time.mark,
      `${isEstimate ? '~' : ''}${new Date(Math.round(1000 * Number(plain))).toISOString()}`,
    ];
  const text = (isEstimate ? '~' : '') + plain;
  if (scale === 'duration')
    return [TEXT | MEANINGS.duration.mark, `${text.replace(/[\d.]+e[-+]\d+/, (number) => `${Exact.of(number)}`)}s`];
  return [isEstimate || !/\d$/.test(plain) ? NUMERAL : NUMBER, text];
}

export class Count implements Accumulator {
  count = 0;

  add(): boolean {
    this.count++;
    return true;
  }

  addSubtotal({ count }: Subtotal): number[] {
    this.count += count;
    return [];
  }

  merge(other: this): void {
    this.count += other.count;
  }

  cell(): Cell {
    return [NUMBER, `${this.count}`];
  }
}

/** Tracks the minimum (`direction` -1) or the maximum (1). The result is the winning cell with its original text. */
export class Extreme implements Accumulator {
  private best: Cell = NO_CELL;
  /** The best value so far, if it is a quantity. Any other value is compared by its sort key, in `key`. */
  private quantity: number | Amount | undefined;
  private key: Buffer | undefined;

  constructor(
    private readonly direction: 1 | -1,
    private readonly scratch: ByteWriter,
  ) {}

  add(value: NonNullable<CellValue>, column: Column, row: number): boolean {
    if (column.kind(row) === NESTED) return false;
    const order =
      isQuantity(value) && this.quantity !== undefined ? compareQuantities(value, this.quantity) : Number.NaN;
    if ((Number.isNaN(order) ? this.orderByKey(value, column, row) : order) * this.direction <= 0) return true;
    this.quantity = isQuantity(value) ? value : undefined;
    this.key = isQuantity(value) ? undefined : Buffer.from(this.scratch.written());
    this.best = cellAt(column, row);
    return true;
  }

  addSubtotal({ leastRow, greatestRow }: Subtotal): number[] {
    return [this.direction > 0 ? greatestRow : leastRow];
  }

  /**
   * Compares a cell with the best so far by sort key, and leaves the cell's key in `scratch`. The first cell always
   * wins.
   */
  private orderByKey(value: NonNullable<CellValue>, column: Column, row: number): number {
    const { scratch } = this;
    scratch.length = 0;
    if (this.quantity !== undefined) {
      writeKeyOf(scratch, this.quantity, column, row);
      this.key ??= Buffer.from(scratch.written());
      scratch.length = 0;
    }
    writeKeyOf(scratch, value, column, row);
    const { key } = this;
    if (!key) return this.direction;
    let at = 0;
    while (at < scratch.length && scratch.bytes[at] === key[at]) at++;
    return at === scratch.length ? 0 : scratch.bytes[at] - key[at];
  }

  merge({ best, quantity }: this): void {
    if (best === NO_CELL) return;
    const [column] = batchOfCells([{ name: '', rank: 0 }], [[best]]).columns;
    const value = quantity ?? cellValueAt(column, 0);
    if (value !== null) this.add(value, column, 0);
  }

  cell(): Cell {
    return this.best;
  }
}

/** Returns a cell's number of decimal places, or -1 if it has anything but digits, a minus sign and a decimal point. */
function placesAt({ bytes, spans, tags }: Column, row: number): number {
  const end = spans[2 * row + 1];
  let places = 0;
  for (let at = spans[2 * row]; at < end; at++) {
    if (bytes[at] === DOT && (tags[row] & MEANING_MASK) !== DECIMAL_COMMA) places = end - at - 1;
    else if (!isDigit(bytes[at]) && bytes[at] !== MINUS) return -1;
  }
  return places;
}

/**
 * Rounds a mean to six significant digits, or to two decimal places if that keeps more. From 1e15 on, where a double
 * has no reliable decimals, exponent notation is used.
 */
function meanText(mean: number): string {
  if (Math.abs(mean) >= 1e15) return mean.toExponential(5);
  const decimal = parseDecimal(`${mean}`);
  const places = Math.abs(mean) >= 1e4 ? 2 : 6 - decimal.digits.length - decimal.exponent;
  return `${Number(`${decimal.negative ? '-' : ''}${scaled(decimal, places)}e${-places}`)}`;
}

/**
 * Computes a sum or a mean. The first value sets the scale (number, duration or time); values on another are skipped.
 */
export class Total implements Accumulator {
  scale: Scale | undefined;
  private count = 0;
  private readonly sum = new ExactSum();

  constructor(private readonly wanted: 'sum' | 'mean') {}

  add(value: NonNullable<CellValue>, column: Column, row: number): boolean {
    if (!isQuantity(value) || (this.wanted === 'sum' && scaleOf(value) === 'time')) return false;
    if (!this.acceptsScale(scaleOf(value))) return false;
    this.count++;
    if (typeof value !== 'number') this.sum.add(value.plain);
    else if (!this.sum.addShort(value, placesAt(column, row))) this.sum.add(numberText(column, row) as string);
    return true;
  }

  /** True if values on this scale can be added. The first call fixes the scale. */
  acceptsScale(scale: Scale): boolean {
    this.scale ??= scale;
    return scale === this.scale;
  }

  addSubtotal({ count, units, places }: Subtotal): number[] | undefined {
    if (!this.acceptsScale('number')) return undefined;
    this.count += count;
    this.sum.addUnits(units, places);
    return [];
  }

  /** Like `add`, for a short decimal that the kernel has parsed. */
  addShort(number: number, places: number): boolean {
    if (!this.acceptsScale('number')) return false;
    this.count++;
    return this.sum.addShort(number, places);
  }

  merge({ scale, count, sum }: this): void {
    if (scale === undefined || !this.acceptsScale(scale)) return;
    this.count += count;
    this.sum.merge(sum);
  }

  cell(): Cell {
    if (this.count === 0) return NO_CELL;
    const sum = `${this.sum}`;
    if (this.wanted === 'sum') return resultCell(sum, this.scale);
    // If the sum overflows a double, the mean may still fit, so scale the sum down before dividing.
    const mean =
      /\d$/.test(sum) && !Number.isFinite(Number(sum))
        ? (Number(`${sum}e-20`) / this.count) * 1e20
        : Number(sum) / this.count;
    return Number.isFinite(mean) ? resultCell(this.scale === 'time' ? `${mean}` : meanText(mean), this.scale) : NO_CELL;
  }
}

const BYTES_PER_HASH = 40;

/** Counts distinct values: exactly up to `capacity`, and as an estimate above that. */
export class Distinct implements Accumulator {
  private readonly counter = new DistinctCounter();
  private count = 0;

  constructor(
    public capacity: number,
    private readonly scratch: ByteWriter,
    private readonly identify: typeof writeKeyOf = writeIdentity,
  ) {}

  get size(): number {
    return BYTES_PER_HASH * this.counter.held;
  }

  add(value: NonNullable<CellValue>, column: Column, row: number): boolean {
    const { scratch } = this;
    scratch.length = 0;
    this.identify(scratch, value, column, row);
    this.count++;
    this.counter.add(hashOf(scratch.bytes, scratch.length), this.capacity);
    return true;
  }

  hasAtMost(values: number): boolean {
    return this.counter.count <= values;
  }

  get threshold(): number {
    return this.counter.threshold;
  }

  /**
   * Adds `count` cells that the kernel has hashed. `hashes` may be shorter than `count`, since it can omit repeats and
   * hashes at or above `threshold`.
   */
  addHashes(hashes: ArrayLike<number>, count: number): void {
    this.count += count;
    this.counter.addAll(hashes, this.capacity);
  }

  merge(other: this): void {
    this.count += other.count;
    this.counter.merge(other.counter, this.capacity);
  }

  cell(): Cell {
    const { isExact, count } = this.counter;
    return resultCell(`${isExact ? count : Math.min(this.count, Number(count.toPrecision(3)))}`, 'number', !isExact);
  }
}

/**
 * A percentile is exact up to this many distinct values. Above that, the values are merged into at most this many bins.
 */
const MAX_PERCENTILE_ENTRIES = 2048;
const BYTES_PER_VALUE = 150;
/**
 * Bins are logarithmic. At first each is wider than the previous one by this fraction, which also bounds the relative
 * error. The fraction triples whenever there are too many bins.
 */
const INITIAL_BIN_GROWTH = 0.002;

/** Computes a nearest-rank percentile: the smallest value that at least `percent` % of the values are at or below. */
export class Percentile implements Accumulator {
  private entries = new Map<number | string, { value: number | Amount; count: number; cell?: Cell }>();
  private count = 0;
  private scale: Scale | undefined;
  /** The logarithmic width of a bin, or 0 while the values are still stored exactly. */
  private growth = 0;
  /** The point that bins are measured from, and where they are narrowest: zero, or for times the first value seen. */
  private origin = 0;
  private cachedResult: Cell | undefined;

  constructor(private readonly percent: number) {}

  get size(): number {
    return BYTES_PER_VALUE * this.entries.size;
  }

  add(value: NonNullable<CellValue>, column: Column, row: number): boolean {
    if (!isQuantity(value)) return false;
    if (this.scale === undefined && scaleOf(value) === 'time') this.origin = doubleOf(value);
    this.scale ??= scaleOf(value);
    if (scaleOf(value) !== this.scale) return false;
    this.count++;
    this.cachedResult = undefined;
    const key = this.growth > 0 ? this.binOf(doubleOf(value)) : typeof value === 'number' ? value : value.plain;
    const entry = this.entries.get(key);
    if (entry) entry.count++;
    else
      this.entries.set(
        key,
        this.growth > 0 ? { value: key as number, count: 1 } : { value, count: 1, cell: cellAt(column, row) },
      );
    while (this.entries.size > MAX_PERCENTILE_ENTRIES) this.coarsen();
    return true;
  }

  merge(other: this): void {
    if (this.scale === undefined) [this.scale, this.origin] = [other.scale, other.origin];
    if (other.scale !== this.scale) return;
    this.count += other.count;
    this.cachedResult = undefined;
    while (this.growth < other.growth) this.coarsen();
    for (const [exactKey, { value, count, cell }] of other.entries) {
      const key = this.growth > 0 ? this.binOf(doubleOf(value)) : exactKey;
      const total = count + (this.entries.get(key)?.count ?? 0);
      this.entries.set(key, this.growth > 0 ? { value: key as number, count: total } : { value, count: total, cell });
    }
    while (this.entries.size > MAX_PERCENTILE_ENTRIES) this.coarsen();
  }

  /** Returns the centre of the bin that a value falls in. */
  private binOf(value: number): number {
    const distance = value - this.origin;
    const step = Math.round(Math.log(Math.abs(distance)) / this.growth);
    return this.origin + Math.sign(distance) * Math.exp(step * this.growth);
  }

  private coarsen(): void {
    const old = this.entries.values();
    this.growth = 3 * this.growth || INITIAL_BIN_GROWTH;
    this.entries = new Map();
    for (const { value, count } of old) {
      const bin = this.binOf(doubleOf(value));
      this.entries.set(bin, { value: bin, count: count + (this.entries.get(bin)?.count ?? 0) });
    }
  }

  cell(): Cell {
    this.cachedResult ??= this.find();
    return this.cachedResult;
  }

  private find(): Cell {
    let left = Math.max(1, Math.ceil(Number(((this.percent * this.count) / 100).toPrecision(15))));
    for (const { value, count, cell } of [...this.entries.values()].sort((a, b) =>
      compareQuantities(a.value, b.value),
    )) {
      left -= count;
      if (left <= 0)
        return (
          cell ??
          resultCell(`${this.scale === 'time' ? value : Number(doubleOf(value).toPrecision(3))}`, this.scale, true)
        );
    }
    return NO_CELL;
  }
}

export function batchOfCells(fields: readonly Field[], rows: readonly (readonly Cell[])[]): Batch {
  const columns = fields.map((field, at) => {
    const builder = new ColumnBuilder(field, rows.length);
    for (const [row, cells] of rows.entries()) builder.setText(row, ...cells[at]);
    return builder.finish();
  });
  return new Batch(rows.length, columns);
}
