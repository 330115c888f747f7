import { cellsOfRun, type Run } from '../kernel/jobs/runs.js';
import { BATCH_CELLS, BATCH_ROWS, Batch, byRank } from './batch.js';
import { ByteWriter } from './bytes.js';
import { Column, type Field, MISSING, UNICODE } from './column.js';
import type { Fields } from './fields.js';
import { IntList } from './int-list.js';

/** Each cell takes five integers in the log: its row, its field's rank, its tag, and its start and end offsets. */
const INTS_PER_CELL = 5;
/** A value in `lastRows`: the column is part of this batch, but has no cell in the row being built. */
const NOT_IN_CURRENT_ROW = -1;

/**
 * A run of rows scanned by the kernel, and its position in the batch. `fields` has the field of each of the run's
 * columns, or undefined for a column with no cells.
 */
interface PlacedRun {
  firstRow: number;
  run: Run;
  fields: readonly (Field | undefined)[];
}

/**
 * Builds batches whose cells are spans of one buffer. Rows are added cell by cell, or many at once as a run scanned by
 * the kernel. Cells are appended to a log and only distributed to their columns by `finish`, so a row costs only as
 * much as the cells it has, and an unfinished row can be discarded.
 */
export class BatchBuilder {
  rows = 0;
  private readonly log = new IntList();
  /** The length of the log at the end of the last finished row. */
  private committedLength = 0;
  private runs: PlacedRun[] = [];
  /** The ranks of the fields that have a column in this batch. */
  private ranks: number[] = [];
  /** By field rank, the last row that has a cell in that column. Undefined if the column is not in this batch. */
  private readonly lastRows: (number | undefined)[] = [];

  constructor(readonly fields: Fields) {}

  /**
   * Adds a cell to the current row. If the row already has a cell for this field, as with a duplicate JSON key, the new
   * cell goes into another column of the same name.
   */
  add(rank: number, tag: number, start: number, end: number): void {
    const { log, lastRows, rows, fields } = this;
    let targetRank = rank;
    for (let occurrence = 1; lastRows[targetRank] === rows; occurrence++)
      targetRank = fields.named(fields.list[rank].name, occurrence).rank;
    this.include(targetRank, rows);
    log.push(rows);
    log.push(targetRank);
    log.push(tag);
    log.push(start);
    log.push(end);
  }

  private include(rank: number, lastRow: number): void {
    const { lastRows } = this;
    while (lastRows.length <= rank) lastRows.push(undefined);
    if (lastRows[rank] === undefined) this.ranks.push(rank);
    lastRows[rank] = lastRow;
  }

  endRow(): void {
    this.rows++;
    this.committedLength = this.log.length;
  }

  /** Discards the cells added since the last `endRow`. */
  dropRow(): void {
    const { log } = this;
    for (; log.length > this.committedLength; log.length -= INTS_PER_CELL)
      this.lastRows[log.items[log.length - INTS_PER_CELL + 1]] = NOT_IN_CURRENT_ROW;
  }

  /** The number of rows that can still be added before the batch is full, assuming that they add no columns. */
  get remainingRows(): number {
    return Math.min(BATCH_ROWS, Math.ceil(BATCH_CELLS / Math.max(1, this.ranks.length))) - this.rows;
  }

  get full(): boolean {
    return this.rows === BATCH_ROWS || this.rows * this.ranks.length >= BATCH_CELLS;
  }

  /**
   * True if the whole run fits: adding its rows one by one would not reach BATCH_CELLS before the last row. An empty
   * batch accepts any run.
   */
  hasRoomForRun({ rows, allTags }: Run, fields: readonly (Field | undefined)[]): boolean {
    if (this.ranks.length === 0 && this.rows === 0) return true;
    const added = fields.filter((field, at) => allTags[at] && (!field || this.lastRows[field.rank] === undefined));
    return (this.rows + rows - 1) * (this.ranks.length + added.length) < BATCH_CELLS;
  }

  /** Appends a run. `fields` must have a distinct field for each of the run's columns that has any cells. */
  addRun(run: Run, fields: readonly (Field | undefined)[]): void {
    const usedFields = fields.map((field, at) => (run.allTags[at] ? field : undefined));
    for (const field of usedFields) if (field) this.include(field.rank, NOT_IN_CURRENT_ROW);
    this.runs.push({ firstRow: this.rows, run, fields: usedFields });
    this.rows += run.rows;
  }

  /** Returns the finished rows as a batch whose cells are spans of `buffer`, and resets the builder. */
  finish(buffer: Buffer): Batch {
    const { rows, ranks, runs } = this;
    const log = this.log.items.subarray(0, this.committedLength);
    for (const rank of ranks) this.lastRows[rank] = undefined;
    this.rows = this.committedLength = this.log.length = 0;
    this.ranks = [];
    this.runs = [];

    // Give the batch only the part of the buffer that its cells use, so that storing it does not also store the text of
    // neighbouring batches.
    const filled = runs.flatMap(({ run }) => (run.allTags.some(Boolean) ? run : []));
    if (filled.length + log.length === 0) return new Batch(rows, []);
    const base = Math.min(log[3] ?? Infinity, filled[0]?.textStart ?? Infinity);
    const bytes = buffer.subarray(base, Math.max(log.at(-1) ?? 0, filled.at(-1)?.textEnd ?? 0));

    const runColumns = runs[0]?.run.rows === rows ? columnsOf(runs[0], bytes) : undefined;
    const fields = (): Field[] => ranks.flatMap((rank): Field | [] => this.fields.list[rank] ?? []);
    const columns =
      runColumns?.length === ranks.length
        ? runColumns
        : fillColumns(blankColumns(fields(), rows, bytes), log, runs, base);
    return new Batch(rows, columns.sort(byRank));
  }
}

function columnsOf({ run, fields }: PlacedRun, bytes: Buffer): Column[] {
  const columns: Column[] = [];
  for (const [at, field] of fields.entries()) if (field) columns.push(new Column(field, bytes, ...cellsOfRun(run, at)));
  return columns;
}

function blankColumns(fields: readonly Field[], rows: number, bytes: Buffer): Column[] {
  const cells = new ArrayBuffer(9 * fields.length * rows);
  return fields.map((field, at) => {
    const tags = new Uint8Array(cells, (8 * fields.length + at) * rows, rows);
    return new Column(field, bytes, new Int32Array(cells, 8 * at * rows, 2 * rows), tags);
  });
}

/** Copies each cell's tag and span from the log and the runs into its column. Spans are made relative to `base`. */
function fillColumns(columns: Column[], log: Int32Array, runs: readonly PlacedRun[], base: number): Column[] {
  const ranked: Column[] = [];
  for (const column of columns) ranked[column.field.rank] = column;
  const put = ({ spans, tags }: Column, row: number, tag: number, start: number, end: number): void => {
    tags[row] = tag;
    spans[2 * row] = start - base;
    spans[2 * row + 1] = end - base;
  };
  for (let at = 0; at < log.length; at += INTS_PER_CELL)
    put(ranked[log[at + 1]], log[at], log[at + 2], log[at + 3], log[at + 4]);
  for (const placed of runs) {
    const { firstRow, run } = placed;
    const { textStart } = run;
    for (const { field, spans, tags } of columnsOf(placed, columns[0].bytes)) {
      for (let row = 0; row < run.rows; row++) {
        if (tags[row] === MISSING) continue;
        put(ranked[field.rank], firstRow + row, tags[row], textStart + spans[2 * row], textStart + spans[2 * row + 1]);
      }
    }
  }
  return columns;
}

/** A BatchBuilder that writes cell text into its own buffer, for cells that are not spans of the input. */
export class TextBatchBuilder extends BatchBuilder {
  out = new ByteWriter();
  private cellStart = 0;

  /** Adds a cell for `field`. Its text is everything written to `out` since the previous cell. */
  close(field: Field, tag: number): void {
    this.add(field.rank, tag, this.cellStart, this.out.length);
    this.cellStart = this.out.length;
  }

  addText(field: Field, kind: number, text: string): void {
    this.close(field, this.out.text(text) ? kind : kind | UNICODE);
  }

  /** Returns the finished rows as one batch, or no batch if there are none, and resets the builder. */
  flush(): Batch[] {
    const batch = this.finish(this.out.written());
    this.out = new ByteWriter(this.out.length);
    this.cellStart = 0;
    return batch.rows > 0 ? [batch] : [];
  }
}
