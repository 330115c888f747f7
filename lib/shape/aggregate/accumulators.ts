// The figures that --summary and --group keep of a column, each in bounded memory.

import { DOT, isDigit, MINUS } from '../../base/ascii.js';
import { Batch } from '../../batch/batch.js';
import type { ByteWriter } from '../../batch/bytes.js';
import type { Column, Field } from '../../batch/column.js';
import { DECIMAL_COMMA, MEANING_MASK, MISSING, NESTED, NUMBER, NUMERAL, TEXT } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import type { Amount, CellValue } from '../../value/meaning/cell-value.js';
import { doubleOf, isQuantity, scaleOf } from '../../value/meaning/cell-value.js';
import type { Scale } from '../../value/meaning/meaning.js';
import { MEANINGS } from '../../value/meaning/meaning.js';
import { Exact, ExactSum } from '../../value/number/exact.js';
import { numberText, parseDecimal } from '../../value/number/numbers.js';
import { scaled } from '../../value/number/printf.js';
import { writeIdentity, writeKeyOf } from '../sort/sort-key.js';
import { compareQuantities } from '../where/compare.js';
import { DistinctCounter, hashOf } from './sketches.js';

/** A tag, and a text. */
export type Cell = [tag: number, text: string];
export const NO_CELL: Cell = [MISSING, ''];

export function cellAt(column: Column, row: number): Cell {
  return [column.tags[row], column.text(row)];
}

export interface Accumulator {
  /** Takes a cell that has a value, and tells whether it was of any use. */
  add(value: NonNullable<CellValue>, column: Column, row: number): boolean;
  cell(): Cell;
  /** Roughly the bytes that it has come to hold, beyond those that it starts with. */
  readonly size?: number;
}

/** Spells a figure that was worked out, so that it still sorts by its value. */
function spelt(plain: string, scale: Scale | undefined, isEstimate = false): Cell {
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

  cell(): Cell {
    return [NUMBER, `${this.count}`];
  }
}

/** The least or the greatest value so far, as written. */
export class Extreme implements Accumulator {
  private best: Cell = NO_CELL;
  /** The best so far is known by its value if it is a quantity, and otherwise by its sort key. */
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

  /** Leaves the cell's key in the scratch memory. */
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

  cell(): Cell {
    return this.best;
  }
}

/** The decimal places of a cell that is only a sign, digits and a point; otherwise -1. */
function placesAt({ bytes, spans, tags }: Column, row: number): number {
  const end = spans[2 * row + 1];
  let places = 0;
  for (let at = spans[2 * row]; at < end; at++) {
    if (bytes[at] === DOT && (tags[row] & MEANING_MASK) !== DECIMAL_COMMA) places = end - at - 1;
    else if (!isDigit(bytes[at]) && bytes[at] !== MINUS) return -1;
  }
  return places;
}

/** Six significant digits, or two decimals where that is more; never more digits than a double has. */
function meanText(mean: number): string {
  if (Math.abs(mean) >= 1e15) return mean.toExponential(5);
  const decimal = parseDecimal(`${mean}`);
  const places = Math.abs(mean) >= 1e4 ? 2 : 6 - decimal.digits.length - decimal.exponent;
  return `${Number(`${decimal.negative ? '-' : ''}${scaled(decimal, places)}e${-places}`)}`;
}

/** The sum or the mean of the values on one scale, which is that of the first. */
export class Total implements Accumulator {
  scale: Scale | undefined;
  private count = 0;
  private readonly sum = new ExactSum();

  constructor(private readonly wanted: 'sum' | 'mean') {}

  add(value: NonNullable<CellValue>, column: Column, row: number): boolean {
    if (!isQuantity(value) || (this.wanted === 'sum' && scaleOf(value) === 'time')) return false;
    if (!this.takes(scaleOf(value))) return false;
    this.count++;
    if (typeof value !== 'number') this.sum.add(value.plain);
    else if (!this.sum.addShort(value, placesAt(column, row))) this.sum.add(numberText(column, row) as string);
    return true;
  }

  takes(scale: Scale): boolean {
    this.scale ??= scale;
    return scale === this.scale;
  }

  /** As `add`, for a number that the kernel has read. */
  addShort(number: number, places: number): boolean {
    if (!this.takes('number')) return false;
    this.count++;
    return this.sum.addShort(number, places);
  }

  cell(): Cell {
    if (this.count === 0) return NO_CELL;
    const sum = `${this.sum}`;
    if (this.wanted === 'sum') return spelt(sum, this.scale);
    // A sum can be past the range of a double where the mean is not.
    const mean =
      /\d$/.test(sum) && !Number.isFinite(Number(sum))
        ? (Number(`${sum}e-20`) / this.count) * 1e20
        : Number(sum) / this.count;
    return Number.isFinite(mean) ? spelt(this.scale === 'time' ? `${mean}` : meanText(mean), this.scale) : NO_CELL;
  }
}

const BYTES_PER_HASH = 40;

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

  get threshold(): number {
    return this.counter.threshold;
  }

  /** Takes `count` more cells, whose hashes are among these unless they are known or of no interest. */
  addHashes(hashes: Float64Array, count: number): void {
    const { counter, capacity } = this;
    this.count += count;
    for (let at = 0; at < hashes.length; at++) counter.add(hashes[at], capacity);
  }

  cell(): Cell {
    const { isExact, count } = this.counter;
    return spelt(`${isExact ? count : Math.min(this.count, Number(count.toPrecision(3)))}`, 'number', !isExact);
  }
}

/** Up to this many distinct values are kept as they are. */
const MAX_KEPT = 2048;
const BYTES_PER_VALUE = 150;
/** Beyond that they go in bins that are each this much wider than the one before, which is then the largest error. */
const FIRST_GROWTH = 0.002;

/** The least value that so many percent of all are not above. */
export class Percentile implements Accumulator {
  private kept = new Map<number | string, { value: number | Amount; count: number; cell?: Cell }>();
  private count = 0;
  private scale: Scale | undefined;
  private growth = 0;
  /** Where the bins are narrowest: at zero, or for times at the first. */
  private origin = 0;
  private latest: Cell | undefined;

  constructor(private readonly percent: number) {}

  get size(): number {
    return BYTES_PER_VALUE * this.kept.size;
  }

  add(value: NonNullable<CellValue>, column: Column, row: number): boolean {
    if (!isQuantity(value)) return false;
    if (this.scale === undefined && scaleOf(value) === 'time') this.origin = doubleOf(value);
    this.scale ??= scaleOf(value);
    if (scaleOf(value) !== this.scale) return false;
    this.count++;
    this.latest = undefined;
    const key = this.growth > 0 ? this.binOf(doubleOf(value)) : typeof value === 'number' ? value : value.plain;
    const entry = this.kept.get(key);
    if (entry) entry.count++;
    else
      this.kept.set(
        key,
        this.growth > 0 ? { value: key as number, count: 1 } : { value, count: 1, cell: cellAt(column, row) },
      );
    while (this.kept.size > MAX_KEPT) this.coarsen();
    return true;
  }

  /** The middle of a value's bin. */
  private binOf(value: number): number {
    const distance = value - this.origin;
    const step = Math.round(Math.log(Math.abs(distance)) / this.growth);
    return this.origin + Math.sign(distance) * Math.exp(step * this.growth);
  }

  private coarsen(): void {
    const old = this.kept.values();
    this.growth = 3 * this.growth || FIRST_GROWTH;
    this.kept = new Map();
    for (const { value, count } of old) {
      const bin = this.binOf(doubleOf(value));
      this.kept.set(bin, { value: bin, count: count + (this.kept.get(bin)?.count ?? 0) });
    }
  }

  cell(): Cell {
    this.latest ??= this.find();
    return this.latest;
  }

  private find(): Cell {
    let left = Math.max(1, Math.ceil(Number(((this.percent * this.count) / 100).toPrecision(15))));
    for (const { value, count, cell } of [...this.kept.values()].sort((a, b) => compareQuantities(a.value, b.value))) {
      left -= count;
      if (left <= 0)
        return (
          cell ?? spelt(`${this.scale === 'time' ? value : Number(doubleOf(value).toPrecision(3))}`, this.scale, true)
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
