import type { Batch } from '../../batch/batch.js';
import type { Cells } from '../../table/columns/cells.js';
import type { TableColumn } from '../../table/columns/table-column.js';
import { stripEscapes } from '../../text/escapes.js';
import type { Arrangement } from './arrangement.js';
import type { Pattern } from './pattern.js';
import type { Rows } from './rows.js';
import type { Sheet } from './sheet.js';
import type { Coroutine } from './tasks.js';

const POSITIONS_PER_STEP = 20_000;
const [UNKNOWN, MISS, HIT] = [0, 1, 2];

export interface CellPosition {
  /** The row's position in the arrangement. */
  row: number;
  /** The column's index among those that are not hidden. */
  column: number;
}

/** Searches the displayed text of a sheet's cells for a pattern. */
export class Finder {
  /**
   * For each row number, `HIT` if any cell matches, `MISS` if none does, or `UNKNOWN`. Each batch is searched whole,
   * and only once.
   */
  private rowResults = new Uint8Array(0);

  constructor(
    readonly pattern: Pattern,
    private readonly sheet: Sheet,
    readonly rows: Rows,
  ) {}

  private isIn(text: string): boolean {
    return this.pattern.isIn(stripEscapes(text));
  }

  private cellsOf(batch: Batch, firstRow: number): ReadonlyMap<TableColumn, Cells> {
    const { columns, run } = this.sheet.view;
    return columns.show(batch, run.counts.skipped + firstRow).cells;
  }

  private searchBatchOf(number: number): void {
    const { store } = this.rows;
    const { batch, firstRow } = store.locate(number);
    if (this.rowResults.length < store.rows) {
      const larger = new Uint8Array(Math.ceil(store.rows * 1.5));
      larger.set(this.rowResults);
      this.rowResults = larger;
    }
    const batchResults = new Uint8Array(batch.rows).fill(MISS);
    const all = [...this.cellsOf(this.rows.complete(batch), firstRow).values()];
    // Most batches do not contain a literal pattern at all, so search each whole buffer once before searching its
    // cells.
    const buffers = new Map<Buffer, boolean>();
    this.pattern.withTimeout(() => {
      for (const { column } of all) {
        if (!buffers.has(column.bytes))
          buffers.set(column.bytes, !this.pattern.isLiteral || this.isIn(column.bytes.toString()));
        for (let row = 0; buffers.get(column.bytes) && row < batch.rows; row++)
          if (batchResults[row] === MISS && this.isIn(column.text(row))) batchResults[row] = HIT;
      }
    });
    this.rowResults.set(batchResults, firstRow);
  }

  /**
   * Finds the next matching cell after `from` (`direction` 1) or before it (-1), wrapping around once. Returns
   * undefined if no cell matches.
   */
  *find(
    from: CellPosition,
    direction: 1 | -1,
    arrangement: Arrangement,
    columns: readonly TableColumn[],
  ): Coroutine<CellPosition | undefined> {
    const { count } = arrangement;
    for (let step = 0; step <= count && count > 0; step++) {
      const row = (from.row + direction * step + count) % count;
      const number = arrangement.rowAt(row);
      const isNew = (this.rowResults[number] ?? UNKNOWN) === UNKNOWN;
      if (isNew) this.searchBatchOf(number);
      if (this.rowResults[number] === HIT) {
        const cells = this.cellsOf(this.rows.row(number), number);
        const isAhead = (at: number): boolean => step > 0 || (at - from.column) * direction > 0;
        const isHit = (at: number): boolean => isAhead(at) && this.isIn(cells.get(columns[at])?.column.text(0) ?? '');
        const hits = this.pattern.withTimeout(() => [...columns.keys()].filter(isHit));
        if (hits.length > 0) return { row, column: hits[direction > 0 ? 0 : hits.length - 1] };
      }
      if (isNew || this.rowResults[number] === HIT || step % POSITIONS_PER_STEP === 0) yield step / count;
    }
    return undefined;
  }
}
