import { OPEN_BRACE } from '../../base/ascii.js';
import { type Batch, byRank } from '../../batch/batch.js';
import { ByteWriter } from '../../batch/bytes.js';
import { type Column, type Field, KIND_MASK, NESTED, NUMBER, NUMERAL, TEXT } from '../../batch/column.js';
import type { Stage } from '../../batch/stage.js';
import { addUpGroups, findDistinctRows } from '../../kernel/jobs/groups.js';
import { type Survey, surveyCells } from '../../kernel/jobs/keys.js';
import type { Kernel } from '../../kernel/kernel.js';
import { Amount, type CellValue, doubleOf, isQuantity, scaleOf } from '../../value/meaning/cell-value.js';
import { meaningAt } from '../../value/meaning/meaning.js';
import { splitAmount } from '../../value/number/amounts.js';
import { remarksIn, unitOf } from '../../value/number/units.js';
import { KERNEL_MEANING_MASKS, sortValueAt, writeKeyOf } from '../sort/sort-key.js';
import { batchOfCells, type Cell, Distinct, Extreme, NO_CELL, Total } from './accumulators.js';
import { Histogram } from './sketches.js';

export const SUMMARY_COLUMNS = ['column', 'type', 'count', 'nulls', 'min', 'max', 'mean', 'distinct', 'histogram'];

/** The number of hashes that one column may keep for counting distinct values. */
const MAX_HASHES = 1 << 15;
/** The number of hashes shared out among all columns. Each column still gets at least `MIN_HASHES`. */
const HASH_BUDGET = 1 << 20;
const MIN_HASHES = 128;
/** Up to this many distinct values, decoding each once for a batch is faster than surveying every cell. */
const MAX_FEW_VALUES = 64;

function typeOf(value: CellValue, column: Column, row: number): string {
  if (column.kind(row) === NESTED) return column.bytes[column.spans[2 * row]] === OPEN_BRACE ? 'object' : 'array';
  if (!isQuantity(value)) return typeof value === 'boolean' ? 'boolean' : 'text';
  const name = meaningAt(column, row)?.name ?? 'number';
  if (scaleOf(value) !== 'number') return name === 'duration' ? name : 'time';
  if (name === 'size' || typeof value === 'number' || value.text === undefined)
    return name === 'size' ? name : 'number';
  const unit = splitAmount(value.text)?.unit;
  return unit === undefined ? 'number' : unit === '%' ? 'percent' : 'money';
}

/**
 * Writes the key for the distinct count. A numeral is keyed by its text, so `1.0` and `1` in CSV count as two values.
 */
function writeDistinctKey(out: ByteWriter, value: NonNullable<CellValue>, column: Column, row: number): void {
  if (column.kind(row) === NUMERAL) out.copy(column.bytes, column.spans[2 * row], column.spans[2 * row + 1]);
  else writeKeyOf(out, value, column, row);
  if (value instanceof Amount && value.text && column.kind(row) === TEXT)
    out.text(remarksIn(value.text) + (scaleOf(value) === 'number' ? unitOf(value.text) : ''));
}

class ColumnSummary {
  private count = 0;
  private readonly types = new Set<string>();
  private readonly min: Extreme;
  private readonly max: Extreme;
  private readonly mean = new Total('mean');
  private readonly distinct: Distinct;
  private readonly histogram = new Histogram();

  constructor(
    readonly field: Field,
    scratch: ByteWriter,
  ) {
    this.min = new Extreme(-1, scratch);
    this.max = new Extreme(1, scratch);
    this.distinct = new Distinct(MAX_HASHES, scratch, writeDistinctKey);
  }

  add(column: Column, capacity: number, kernel: Kernel): void {
    this.distinct.capacity = capacity;
    if (this.addFewWords(column, kernel)) return;
    const survey = surveyCells(kernel, column, KERNEL_MEANING_MASKS, this.distinct.threshold);
    if (survey) this.addSurveyed(column, survey, kernel);
    else for (let row = 0; row < column.rows; row++) this.addCell(column, row);
  }

  /** Adds a column that has had only a few values, none of them quantities, by looking at each distinct cell once. */
  private addFewWords(column: Column, kernel: Kernel): boolean {
    const isLikely = this.count > 0 && this.mean.scale === undefined && this.distinct.hasAtMost(MAX_FEW_VALUES);
    const found = isLikely ? findDistinctRows(kernel, [column]) : undefined;
    if (!found || found.counts.length > MAX_FEW_VALUES) return false;
    const values = Array.from(found.firstRows, (row) => sortValueAt(column, row));
    if (values.some(isQuantity)) return false;
    for (const [id, row] of found.firstRows.entries()) {
      if (values[id] === null) continue;
      this.addCell(column, row);
      this.count += found.counts[id] - 1;
      this.distinct.addHashes([], found.counts[id] - 1);
    }
    return true;
  }

  private addCell(column: Column, row: number): void {
    const value = sortValueAt(column, row);
    if (value === null) return;
    this.count++;
    this.addToRange(value, column, row);
    this.distinct.add(value, column, row);
    if (isQuantity(value) && this.mean.add(value, column, row) && Number.isFinite(doubleOf(value)))
      this.histogram.add(doubleOf(value));
  }

  private addToRange(value: NonNullable<CellValue>, column: Column, row: number): void {
    this.types.add(typeOf(value, column, row));
    this.min.add(value, column, row);
    this.max.add(value, column, row);
  }

  /**
   * Adds a column using the kernel's results. A cell is decoded again only if the kernel made no key for it, or if it
   * may contribute a new type, minimum or maximum.
   */
  private addSurveyed(column: Column, survey: Survey, kernel: Kernel): void {
    const { rowsToDecode, edges, keyedRows } = survey;
    const areAdded = this.addAllNumbers(column, survey, kernel);
    let from = 0;
    for (const row of rowsToDecode) {
      if (edges[row] < edges[row + 1]) {
        this.addToRange(sortValueAt(column, row) as NonNullable<CellValue>, column, row);
        continue;
      }
      if (!areAdded) this.addParsedNumbers(column.tags, survey, from, row);
      this.addCell(column, row);
      from = row + 1;
    }
    if (!areAdded) this.addParsedNumbers(column.tags, survey, from, column.rows);
    this.count += keyedRows;
    this.distinct.addHashes(survey.hashes, keyedRows);
  }

  /**
   * Has the kernel add a column's numbers to the mean and the histogram. Returns false, having done nothing, if their
   * order may matter, as it does among numbers and times together.
   */
  private addAllNumbers(column: Column, survey: Survey, kernel: Kernel): boolean {
    const { rowsToDecode, edges, numbers } = survey;
    const kinds = new Set(rowsToDecode.filter((row) => !Number.isNaN(numbers[row])).map((row) => column.kind(row)));
    if (kinds.size === 0) return true;
    if (rowsToDecode.some((row) => edges[row] === edges[row + 1]) || (kinds.has(TEXT) && kinds.size > 1)) return false;
    // A text cell with a number is a time.
    const scale = kinds.has(TEXT) ? 'time' : 'number';
    const subtotals = scale === 'time' ? [] : addUpGroups(kernel, column, survey);
    if (!subtotals || !this.mean.acceptsScale(scale) || !this.histogram.addAll(numbers, kernel)) return false;
    for (const subtotal of subtotals) this.mean.addSubtotal(subtotal);
    return true;
  }

  /** Adds rows to the mean and the histogram, using the numbers that the kernel has parsed. */
  private addParsedNumbers(tags: Uint8Array, { numbers, places }: Survey, from: number, to: number): void {
    const { mean, histogram } = this;
    for (let row = from; row < to; row++) {
      const number = numbers[row];
      if (Number.isNaN(number)) continue;
      // A text cell with a number is a time. Times are not summed, because no mean is shown for a column that has any.
      const isTime = (tags[row] & KIND_MASK) === TEXT;
      if (isTime ? mean.acceptsScale('time') : mean.addShort(number, places[row])) histogram.add(number);
    }
  }

  cells(rows: number): Cell[] {
    const { count, mean } = this;
    const histogram = this.histogram.draw();
    return [
      [TEXT, this.field.name],
      [TEXT, [...this.types].join(', ') || 'null'],
      [NUMBER, `${count}`],
      [NUMBER, `${rows - count}`],
      this.min.cell(),
      this.max.cell(),
      this.types.has('time') ? NO_CELL : mean.cell(),
      this.distinct.cell(),
      histogram ? [TEXT, histogram] : NO_CELL,
    ];
  }
}

/** The stage for `--summary`. It outputs one row of statistics for each column, in one pass and in bounded memory. */
export class Summary implements Stage<Batch, Batch> {
  readonly keepsNothing = true;
  private readonly summaries = new Map<Field, ColumnSummary>();
  private readonly scratch = new ByteWriter();
  private rows = 0;

  constructor(private readonly kernel: Kernel) {}

  push(batch: Batch): Batch[] {
    this.rows += batch.rows;
    const capacity = Math.max(
      MIN_HASHES,
      Math.min(MAX_HASHES, HASH_BUDGET / Math.max(this.summaries.size, batch.columns.length)),
    );
    for (const column of batch.columns) {
      const { field } = column;
      if (field.hidden || (!field.declared && column.firstPresent() < 0)) continue;
      const summary = this.summaries.get(field) ?? new ColumnSummary(field, this.scratch);
      this.summaries.set(field, summary);
      summary.add(column, capacity, this.kernel);
    }
    return [];
  }

  end(): Batch[] {
    const rows = [...this.summaries.values()].sort(byRank).map((summary) => summary.cells(this.rows));
    const fields = SUMMARY_COLUMNS.map((name, rank) => ({ name, rank, declared: true }));
    return rows.length > 0 ? [batchOfCells(fields, rows)] : [];
  }
}
