// The stage for `--group` and `--agg`. aggregates.ts parses the aggregate functions, and accumulators.ts computes them.
// summary.ts uses the same accumulators for `--summary`, and sketches.ts has the distinct counter and histogram.
import { Failure, plural } from '../../base/failure.js';
import { BATCH_ROWS, type Batch, headerOf } from '../../batch/batch.js';
import { ByteWriter } from '../../batch/bytes.js';
import { type Column, type Field, NUMBER } from '../../batch/column.js';
import { rowsWhere } from '../../batch/gather.js';
import type { Stage } from '../../batch/stage.js';
import { NESTED, TEXT } from '../../kernel/constants/tags.js';
import { addUpGroups, type DistinctRows, findDistinctRows } from '../../kernel/jobs/groups.js';
import { parseNumbers } from '../../kernel/jobs/keys.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Reporter } from '../../read/contract.js';
import { NO_SEVERITY, severityOfWord } from '../../value/levels.js';
import { cellValueAt } from '../../value/meaning/cell-value.js';
import { MEANINGS, meaningAt } from '../../value/meaning/meaning.js';
import { withScalarsUnwrapped } from '../../value/meaning/wrapped-scalars.js';
import { ItemRows } from '../../value/nested/item-rows.js';
import { columnNamed, itemsOf } from '../../value/nested/nested.js';
import { VIRTUAL } from '../log/log-options.js';
import { DEFAULT_MEMORY_BYTES } from '../sort/sort.js';
import { KERNEL_MEANING_MASKS, sortValueAt, writeIdentity } from '../sort/sort-key.js';
import { excerptOf } from '../where/misses.js';
import { type Accumulator, batchOfCells, type Cell, cellAt, Extreme, NO_CELL } from './accumulators.js';
import { type Aggregate, parseAggregates } from './aggregates.js';

/** The approximate memory of an empty group, and of each of its accumulators and key cells. */
const BYTES_PER_GROUP = 250;
const BYTES_PER_ACCUMULATOR = 150;

export interface GrouperNeeds {
  reporter: Reporter;
  kernel: Kernel;
}

export interface Group {
  keys: Cell[];
  rows: number;
  accumulators: Accumulator[];
}

/** The groups of a batch's rows: one for each row, or if `distinct` is set, one for each distinct row. */
export interface GroupedRows {
  groups: readonly (Group | undefined)[];
  distinct?: DistinctRows;
}

export function groupAt({ groups, distinct }: GroupedRows, row: number): Group | undefined {
  return groups[distinct ? distinct.ids[row] : row];
}

/**
 * Outputs one row for each distinct combination of the `by` columns, with aggregates over the rows that have it. Only
 * the groups are kept in memory, never the input rows.
 */
export class Grouper implements Stage<Batch, Batch> {
  readonly keepsNothing = true;
  readonly fields: Field[];
  private groups = new Map<string, Group>();
  readonly aggregates: Aggregate[];
  private readonly scratch = new ByteWriter();
  private readonly misses = new Map<Aggregate, { count: number; example: string }>();
  /** The approximate memory of the groups, in bytes. */
  protected size = 0;
  private sawBatch = false;

  /** Without `agg`, each group's rows are counted and the largest groups come first. `memory` is a limit in bytes. */
  constructor(
    private readonly by: readonly string[],
    private readonly agg: string | readonly string[] | undefined,
    protected readonly needs: GrouperNeeds,
    private readonly memory = DEFAULT_MEMORY_BYTES,
  ) {
    this.aggregates = parseAggregates(agg ?? 'count');
    const names = [...by.map((name) => name.replace(/^\.(?=.)/, '')), ...this.aggregates.map(({ name }) => name)];
    this.fields = names.map((name, rank) => ({ name, rank, declared: true }));
  }

  /** The number of groups so far. */
  get count(): number {
    return this.groups.size;
  }

  /** Returns a row for each item of the lists that the keys go through, or the batch's own rows if there are none. */
  private rowsOf(batch: Batch): ItemRows {
    const names = [...this.by, ...this.aggregates.flatMap(({ of }) => of ?? [])];
    let rows = new ItemRows(batch.rows, (name) => columnNamed(batch, name, this.needs.kernel));
    for (const key of this.by)
      for (let list = rows.listToOpen(key, names); list; list = rows.listToOpen(key, names))
        rows = rows.open(list).items;
    return rows;
  }

  push(batch: Batch): Batch[] {
    this.sawBatch = true;
    const rows = this.rowsOf(batch);
    const grouped = this.groupsOf(this.by.map(rows.column), rows.rows);
    for (const [at, aggregate] of this.aggregates.entries()) {
      const { of } = aggregate;
      const column = of === undefined ? undefined : rows.column(of);
      if (of === undefined || !column) continue;
      const { items, owners } =
        rows.closedListsIn(of).length > 0 ? itemsOf(column) : { items: column, owners: undefined };
      const fed = owners ? undefined : this.addSubtotals(grouped, at, items);
      for (let next = 0; next < (fed?.length ?? items.rows); next++) {
        const row = fed ? fed[next] : next;
        const group = groupAt(grouped, owners ? owners[row] : row);
        if (group) this.feed(group.accumulators[at], aggregate, items, row);
      }
    }
    if (this.size > this.memory) throw this.tooLarge();
    return [];
  }

  /**
   * Has the kernel add up a column of short numbers by group, for the aggregate numbered `at`. Returns the rows that must
   * still be fed, in order, or undefined if they all must.
   */
  private addSubtotals({ groups, distinct }: GroupedRows, at: number, column: Column): number[] | undefined {
    const { kernel } = this.needs;
    if (!distinct || !groups[0]?.accumulators[at].addSubtotal) return undefined;
    const numbers = parseNumbers(kernel, column, KERNEL_MEANING_MASKS[0]);
    const subtotals = numbers && addUpGroups(kernel, column, numbers, distinct);
    const rowsOfGroup = (id: number): number[] => rowsWhere(column.rows, (row) => distinct.ids[row] === id);
    return subtotals
      ?.flatMap((subtotal, id) =>
        subtotal.count > 0 ? (groups[id]?.accumulators[at].addSubtotal?.(subtotal) ?? rowsOfGroup(id)) : [],
      )
      .sort((a, b) => a - b);
  }

  private feed(accumulator: Accumulator, aggregate: Aggregate, given: Column, row: number): void {
    const isUnwrapped = given.kind(row) === NESTED && !/^(?:count|distinct)/i.test(aggregate.name);
    const column = isUnwrapped ? withScalarsUnwrapped(given) : given;
    const isLevel = aggregate.of === VIRTUAL.level.name && accumulator instanceof Extreme && column.kind(row) === TEXT;
    const severity = isLevel ? severityOfWord(column.text(row)) : NO_SEVERITY;
    const value = severity === NO_SEVERITY ? cellValueAt(column, row) : severity;
    if (value === null) return;
    const before = accumulator.size ?? 0;
    // `min` and `max` skip text that does not parse under the column's meaning, such as `unlimited` among sizes.
    // Otherwise it would be the maximum, because text sorts after quantities.
    const isMisfit =
      accumulator instanceof Extreme &&
      typeof value === 'string' &&
      (meaningAt(column, row) ?? MEANINGS.text) !== MEANINGS.text;
    if (isMisfit || !accumulator.add(value, column, row)) {
      const miss = this.misses.get(aggregate) ?? { count: 0, example: excerptOf(column.text(row)) };
      miss.count++;
      this.misses.set(aggregate, miss);
    }
    this.size += (accumulator.size ?? 0) - before;
  }

  /** Returns the group of each row, and adds each row to its group's count. A subclass may leave a row without one. */
  protected groupsOf(keys: readonly (Column | undefined)[], rows: number): GroupedRows {
    const present = keys.filter((column) => column !== undefined);
    const distinct =
      present.length > 0 || rows === 0
        ? findDistinctRows(this.needs.kernel, present)
        : { ids: new Int32Array(rows), firstRows: Int32Array.of(0), counts: Int32Array.of(rows) };
    const groups = Array.from({ length: distinct?.counts.length ?? rows }, (_, id) => {
      const group = this.groupOf(keys, distinct ? distinct.firstRows[id] : id);
      group.rows += distinct ? distinct.counts[id] : 1;
      return group;
    });
    return { groups, distinct };
  }

  private groupOf(keys: readonly (Column | undefined)[], row: number): Group {
    const { scratch } = this;
    scratch.length = 0;
    for (const column of keys) writeIdentity(scratch, column ? sortValueAt(column, row) : null, column, row);
    const identity = scratch.bytes.toString('latin1', 0, scratch.length);
    return (
      this.groups.get(identity) ??
      this.createGroup(
        identity,
        keys.map((column) => (column ? cellAt(column, row) : NO_CELL)),
      )
    );
  }

  private createGroup(identity: string, keys: Cell[]): Group {
    const group = this.emptyGroup(keys);
    this.groups.set(identity, group);
    this.size += this.sizeOf(group) + 3 * identity.length;
    return group;
  }

  protected emptyGroup(keys: Cell[]): Group {
    return { keys, rows: 0, accumulators: this.aggregates.map(({ make }) => make(this.scratch)) };
  }

  protected sizeOf({ keys, accumulators }: Group): number {
    const empty = BYTES_PER_GROUP + BYTES_PER_ACCUMULATOR * (keys.length + accumulators.length);
    return accumulators.reduce((total, { size = 0 }) => total + size, empty);
  }

  private tooLarge(): Failure {
    const columns = (this.by.length > 0 ? this.by : this.aggregates.map(({ name }) => name))
      .map((name) => `"${name}"`)
      .join(', ');
    return new Failure(
      `the ${this.count} groups of ${columns} so far take more memory than --memory allows; raise it, or group by something with fewer values`,
    );
  }

  protected orderedGroups(): Group[] {
    const groups = [...this.groups.values()];
    return this.agg === undefined ? groups.sort((a, b) => b.rows - a.rows) : groups;
  }

  protected figuresOf({ rows, accumulators }: Group): Cell[] {
    return accumulators.map(
      (accumulator, at): Cell => (this.aggregates[at].of === undefined ? [NUMBER, `${rows}`] : accumulator.cell()),
    );
  }

  protected *resultRows(): Generator<Cell[]> {
    if (this.by.length === 0 && this.groups.size === 0) this.createGroup('', []);
    for (const group of this.orderedGroups()) yield [...group.keys, ...this.figuresOf(group)];
  }

  /** Yields the results so far. More rows may be pushed afterwards. */
  *snapshot(): Generator<Batch> {
    yield headerOf(this.fields);
    const rows: Cell[][] = [];
    for (const row of this.resultRows())
      if (rows.push(row) === BATCH_ROWS) yield batchOfCells(this.fields, rows.splice(0));
    if (rows.length > 0) yield batchOfCells(this.fields, rows);
  }

  clear(): void {
    this.groups = new Map();
    this.misses.clear();
    this.size = 0;
  }

  *end(): Generator<Batch> {
    // The notes come first, since a row limit may stop the output before its end.
    this.abandon();
    if (this.sawBatch) yield* this.snapshot();
  }

  abandon(): void {
    for (const [{ name, of }, { count, example }] of this.misses)
      this.needs.reporter.note(`${name} leaves out ${plural(count, 'cell')} of "${of}", such as "${example}"`);
    this.misses.clear();
  }
}
