import type { Batch } from '../batch/batch.js';
import type { Cells } from '../table/paginate/cells.js';
import type { TableColumn } from '../table/paginate/table-column.js';
import { stripEscapes } from '../text/escapes.js';
import type { Job, Sheet } from './sheet.js';

const POSITIONS_PER_STEP = 20_000;
const [UNKNOWN, MISS, HIT] = [0, 1, 2];

export interface Place {
  /** A position in the arrangement, and an index among the columns shown. */
  row: number;
  column: number;
}

/** Finds text in what the cells show. Case matters only if the text has a capital. */
export class Finder {
  private readonly pattern: RegExp;
  /** For each row of the sheet, whether any cell has the text. A batch is searched whole, and only once. */
  private verdicts = new Uint8Array(0);

  constructor(
    readonly text: string,
    private readonly sheet: Sheet,
  ) {
    this.pattern = new RegExp(text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'), text === text.toLowerCase() ? 'gi' : 'g');
  }

  /** The offsets to highlight in a text. */
  marks(text: string): Set<number> {
    return new Set(
      [...text.matchAll(this.pattern)].flatMap(({ 0: found, index }) =>
        Array.from({ length: found.length }, (_, at) => index + at),
      ),
    );
  }

  private isIn(text: string): boolean {
    return stripEscapes(text).search(this.pattern) >= 0;
  }

  private cellsOf(batch: Batch, firstRow: number): ReadonlyMap<TableColumn, Cells> {
    const { columns, settings } = this.sheet.view;
    return columns.show(batch, settings.tally.skipped + firstRow).cells;
  }

  private judgeBatchOf(number: number): void {
    const { store } = this.sheet;
    const { batch, firstRow } = store.locate(number);
    if (this.verdicts.length < store.rows) {
      const larger = new Uint8Array(Math.ceil(store.rows * 1.5));
      larger.set(this.verdicts);
      this.verdicts = larger;
    }
    this.verdicts.fill(MISS, firstRow, firstRow + batch.rows);
    // Most batches do not have the text at all, which one look at each whole buffer shows.
    const buffers = new Map<Buffer, boolean>();
    for (const { column } of this.cellsOf(batch, firstRow).values()) {
      if (!buffers.has(column.bytes)) buffers.set(column.bytes, this.isIn(column.bytes.toString()));
      for (let row = 0; buffers.get(column.bytes) && row < batch.rows; row++)
        if (this.isIn(column.text(row))) this.verdicts[firstRow + row] = HIT;
    }
  }

  /** The next cell with the text after `from`, or before it, going round once. */
  *find(
    from: Place,
    direction: 1 | -1,
    count: number,
    rowAt: (position: number) => number,
    columns: readonly TableColumn[],
  ): Job<Place | undefined> {
    for (let step = 0; step <= count && count > 0; step++) {
      const row = (from.row + direction * step + count) % count;
      const number = rowAt(row);
      const isNew = (this.verdicts[number] ?? UNKNOWN) === UNKNOWN;
      if (isNew) this.judgeBatchOf(number);
      if (this.verdicts[number] === HIT) {
        const cells = this.cellsOf(this.sheet.row(number), number);
        const isAhead = (at: number): boolean => step > 0 || (at - from.column) * direction > 0;
        const hits = columns.flatMap((column, at) =>
          isAhead(at) && this.isIn(cells.get(column)?.column.text(0) ?? '') ? at : [],
        );
        if (hits.length > 0) return { row, column: hits[direction > 0 ? 0 : hits.length - 1] };
      }
      if (isNew || this.verdicts[number] === HIT || step % POSITIONS_PER_STEP === 0) yield step / count;
    }
    return undefined;
  }
}
