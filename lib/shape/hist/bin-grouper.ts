// The stage for `--hist`: a grouping whose first key is a bin. hist-option.ts parses the option, measures.ts reads the
// values and labels the bins, axis.ts chooses the bins (bins.ts) and, if need be, their width (round-widths.ts).
import { Failure, plural } from '../../base/failure.js';
import type { Batch } from '../../batch/batch.js';
import { type Column, MISSING, NULL } from '../../batch/column.js';
import { Amount, type CellValue, cellValueAt, isExactDouble } from '../../value/meaning/cell-value.js';
import { MEANINGS, meaningAt } from '../../value/meaning/meaning.js';
import { normalisePath } from '../../value/nested/path.js';
import { numberAt } from '../../value/number/numbers.js';
import type { Cell } from '../aggregate/accumulators.js';
import { type Group, type GroupedRows, Grouper, type GrouperNeeds, groupAt } from '../aggregate/group.js';
import { KNOWN_FIELDS } from '../log/known-fields.js';
import { groupNames, type ShapeOptions } from '../shape-options.js';
import { excerptOf } from '../where/misses.js';
import { Axis, type BinRange } from './axis.js';
import { type BinIndex, type Bins, toIndex } from './bins.js';
import type { HistOption } from './hist-option.js';
import { measureOf, quantityIn } from './measures.js';

/** The bins that have rows, for one combination of the `group` columns. */
type Series = Map<BinIndex, Group>;

/** Sets the values of the cells that a double holds exactly, and returns how many there are. */
function readShortNumbers(column: Column, values: (number | Amount)[]): number {
  const { spans, rows } = column;
  let count = 0;
  for (let row = 0; row < rows; row++) {
    const number = numberAt(column, row);
    if (!isExactDouble(number, spans[2 * row + 1] - spans[2 * row])) continue;
    if ((meaningAt(column, row)?.scale ?? 'number') !== 'number') continue;
    values[row] = number;
    count++;
  }
  return count;
}

/** Outputs a row for each bin, in order and with the empty ones. With `group`, each bin has a row for every group. */
export class BinGrouper extends Grouper {
  private axis: Axis | undefined;
  /** The series of each group, in the bins of the axis's grain. */
  private series = new Map<Group, Series>();
  private readonly isTimeRole: boolean;
  private leftOut = { empty: 0, unfit: 0, example: '' };

  constructor(
    private readonly option: HistOption,
    options: ShapeOptions,
    needs: GrouperNeeds,
  ) {
    super([option.column, ...groupNames(options)], options.agg, needs, options.memory);
    const isColumn = (name: string): boolean => normalisePath(name) === normalisePath(option.column);
    if (groupNames(options).some(isColumn))
      throw new Failure(`--hist and --group both name "${option.column}"; remove it from --group`);
    this.isTimeRole = (options.role?.time === undefined ? KNOWN_FIELDS.time : [options.role.time]).some(isColumn);
  }

  override get count(): number {
    return [...this.series.values()].reduce((total, { size }) => total + size, 0);
  }

  /** Returns the range of each bin that `end` would output now, in order. */
  ranges(): BinRange[] {
    if (!this.axis) return [];
    const { measure, bins } = this.axis;
    return Array.from(this.axis.labelled(), ([index]) => ({
      measure,
      start: bins.startOf(index),
      end: bins.startOf(toIndex(BigInt(index) + 1n)),
    }));
  }

  protected override groupsOf([column, ...keys]: readonly (Column | undefined)[], rows: number): GroupedRows {
    const values = this.valuesOf(column, rows);
    const { axis } = this;
    if (!axis || rows === 0) return { groups: [] };
    const before = axis.grain;
    axis.cover(values);
    const { grain } = axis;
    if (grain !== before) this.changeGrain(before, grain);
    const owners = super.groupsOf(keys, keys.length > 0 ? rows : 1);
    const seriesAt = (row: number): Series => this.seriesOf(groupAt(owners, row) as Group);
    const only = keys.length > 0 ? undefined : seriesAt(0);
    return { groups: this.place(values, grain, only ? () => only : seriesAt) };
  }

  /** Counts each row in its bin, and returns the bins. */
  private place(
    values: readonly (number | Amount)[],
    grain: Bins,
    seriesAt: (row: number) => Series,
  ): (Group | undefined)[] {
    const groups = new Array<Group | undefined>(values.length);
    for (let row = 0; row < values.length; row++) {
      if (Number.isNaN(values[row])) continue;
      const series = seriesAt(row);
      const index = grain.indexOf(values[row]);
      const group = series.get(index) ?? this.addBin(series, index);
      group.rows++;
      groups[row] = group;
    }
    return groups;
  }

  private addBin(series: Series, index: BinIndex): Group {
    const group = this.emptyGroup([]);
    series.set(index, group);
    this.size += this.sizeOf(group);
    return group;
  }

  /**
   * Returns the value to bin for each row, and counts the rows that have none. Those get NaN, which keeps an array of
   * plain numbers unboxed. The first value starts the axis.
   */
  private valuesOf(column: Column | undefined, rows: number): (number | Amount)[] {
    const { option, leftOut } = this;
    const cellIn = (row: number): CellValue => (column ? cellValueAt(column, row) : null);
    const firstCells = this.axis ? [] : Array.from({ length: rows }, (_, row) => cellIn(row));
    const measure = this.axis?.measure ?? measureOf(firstCells, option, this.isTimeRole);
    const values = new Array<number | Amount>(rows).fill(Number.NaN);
    if (column && this.axis?.measure === 'number' && readShortNumbers(column, values) === rows) return values;
    for (let row = 0; row < rows; row++) {
      if (!Number.isNaN(values[row])) continue;
      const cell = cellIn(row);
      const value = measure && quantityIn(measure, cell);
      values[row] = value ?? Number.NaN;
      if (measure && value !== undefined) this.axis ??= new Axis(measure, option, value);
      else if (cell === null) leftOut.empty++;
      else if (leftOut.unfit++ === 0) leftOut.example = excerptOf(column?.text(row) ?? '');
    }
    return values;
  }

  private seriesOf(owner: Group): Series {
    let series = this.series.get(owner);
    if (!series) {
      series = new Map();
      this.series.set(owner, series);
    }
    return series;
  }

  private changeGrain(from: Bins, to: Bins): void {
    for (const [owner, series] of this.series) {
      const regrouped = this.regrouped(series, from, to);
      for (const group of series.values()) this.size -= this.sizeOf(group);
      for (const group of regrouped.values()) this.size += this.sizeOf(group);
      this.series.set(owner, regrouped);
    }
  }

  /** Returns a series in other bins, and leaves the given one as it is. */
  private regrouped(series: Series, from: Bins, to: Bins): Series {
    if (from === to) return series;
    const result: Series = new Map();
    for (const [old, { rows, accumulators }] of series) {
      const index = to.indexOf(new Amount(`${from.startOf(old)}`, MEANINGS.point));
      const group = result.get(index) ?? this.emptyGroup([]);
      result.set(index, group);
      group.rows += rows;
      for (const [at, accumulator] of accumulators.entries()) group.accumulators[at].merge(accumulator);
    }
    return result;
  }

  protected override *resultRows(): Generator<Cell[]> {
    const { axis } = this;
    if (!axis) return;
    const all = this.orderedGroups().flatMap((owner) => {
      const series = this.series.get(owner);
      return series ? { keys: owner.keys, series: this.regrouped(series, axis.grain, axis.bins) } : [];
    });
    const empty = this.figuresOf(this.emptyGroup([])).map(
      (cell): Cell => (cell[0] === MISSING ? [NULL, 'null'] : cell),
    );
    for (const [index, label] of axis.labelled()) {
      for (const { keys, series } of all) {
        const group = series.get(index);
        yield [label, ...keys, ...(group ? this.figuresOf(group) : empty)];
      }
    }
  }

  override clear(): void {
    super.clear();
    this.axis = undefined;
    this.series = new Map();
    this.leftOut = { empty: 0, unfit: 0, example: '' };
  }

  override *end(): Generator<Batch> {
    const { unfit, example } = this.leftOut;
    if (!this.axis && unfit > 0) {
      this.clear();
      throw new Failure(
        `--hist needs numbers, sizes, durations or times, and "${this.option.column}" has values such as "${example}"; --group counts each value`,
      );
    }

    yield* super.end();
  }

  override abandon(): void {
    const { empty, unfit, example } = this.leftOut;
    const { column } = this.option;
    const { reporter } = this.needs;
    if (unfit > 0) reporter.note(`--hist leaves out ${plural(unfit, 'cell')} of "${column}", such as "${example}"`);
    if (empty > 0) reporter.note(`--hist leaves out ${plural(empty, 'row')} with no value in "${column}"`);
    this.leftOut = { empty: 0, unfit: 0, example: '' };
    super.abandon();
  }
}
