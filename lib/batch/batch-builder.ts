import { cellsOfRun, type Run } from '../kernel/jobs/runs.js';
import { BATCH_CELLS, BATCH_ROWS, Batch, byRank } from './batch.js';
import { ByteWriter } from './bytes.js';
import { Column, type Field, MISSING, UNICODE } from './column.js';
import type { Fields } from './fields.js';
import { IntList } from './int-list.js';

/** The integers of a cell in the log: its row, rank, tag, start and end. */
const ENTRY = 5;
/** In `lastRows`, for a column of the batch that has no cell in the open row. */
const EARLIER = -1;

/** Rows that the kernel scanned, with the field of each column that has cells. */
interface PlacedRun {
  firstRow: number;
  run: Run;
  fields: readonly (Field | undefined)[];
}

/**
 * Builds batches from spans of one buffer, a row or a run at a time. Cells are logged as they come and dealt out to their
 * columns at the end, so a row costs only the cells it has, and can be taken back.
 */
export class BatchBuilder {
  rows = 0;
  private readonly log = new IntList();
  private keptLength = 0;
  private runs: PlacedRun[] = [];
  /** The columns of the batch; and by rank, the last row with a cell there. */
  private ranks: number[] = [];
  private readonly lastRows: (number | undefined)[] = [];

  constructor(readonly fields: Fields) {}

  /** A second cell for one field in one row goes to a second column of that name. */
  add(rank: number, tag: number, start: number, end: number): void {
    const { log, lastRows, rows, fields } = this;
    let own = rank;
    for (let occurrence = 1; lastRows[own] === rows; occurrence++)
      own = fields.named(fields.list[rank].name, occurrence).rank;
    this.include(own, rows);
    log.push(rows);
    log.push(own);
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
    this.keptLength = this.log.length;
  }

  /** Takes back the cells added since the last row ended. */
  dropRow(): void {
    const { log } = this;
    for (; log.length > this.keptLength; log.length -= ENTRY)
      this.lastRows[log.items[log.length - ENTRY + 1]] = EARLIER;
  }

  /** How many more rows it takes, if they bring no new column. */
  get room(): number {
    return Math.min(BATCH_ROWS, Math.ceil(BATCH_CELLS / Math.max(1, this.ranks.length))) - this.rows;
  }

  get full(): boolean {
    return this.rows === BATCH_ROWS || this.rows * this.ranks.length >= BATCH_CELLS;
  }

  /** Whether a run leaves the batch as its rows would one by one, in which case it might be full sooner. */
  takes({ rows, allTags }: Run, fields: readonly (Field | undefined)[]): boolean {
    if (this.ranks.length === 0 && this.rows === 0) return true;
    const added = fields.filter((field, at) => allTags[at] && (!field || this.lastRows[field.rank] === undefined));
    return (this.rows + rows - 1) * (this.ranks.length + added.length) < BATCH_CELLS;
  }

  /** `fields` are distinct, and there is one for each column of the run that has cells. */
  addRun(run: Run, fields: readonly (Field | undefined)[]): void {
    const own = fields.map((field, at) => (run.allTags[at] ? field : undefined));
    for (const field of own) if (field) this.include(field.rank, EARLIER);
    this.runs.push({ firstRow: this.rows, run, fields: own });
    this.rows += run.rows;
  }

  /** The finished rows, as spans of `buffer`. The builder starts afresh. */
  finish(buffer: Buffer): Batch {
    const { rows, ranks, runs } = this;
    const log = this.log.items.subarray(0, this.keptLength);
    for (const rank of ranks) this.lastRows[rank] = undefined;
    this.rows = this.keptLength = this.log.length = 0;
    this.ranks = [];
    this.runs = [];

    // The batch refers only to its own part of the buffer, so that storing it does not store its neighbours.
    const filled = runs.flatMap(({ run }) => (run.allTags.some(Boolean) ? run : []));
    if (filled.length + log.length === 0) return new Batch(rows, []);
    const base = Math.min(log[3] ?? Infinity, filled[0]?.textStart ?? Infinity);
    const bytes = buffer.subarray(base, Math.max(log.at(-1) ?? 0, filled.at(-1)?.textEnd ?? 0));

    const whole = runs[0]?.run.rows === rows ? columnsOf(runs[0], bytes) : undefined;
    const fields = (): Field[] => ranks.flatMap((rank): Field | [] => this.fields.list[rank] ?? []);
    const columns =
      whole?.length === ranks.length ? whole : dealOut(blankColumns(fields(), rows, bytes), log, runs, base);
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

/** Fills in the columns, with spans that count from `base`. */
function dealOut(columns: Column[], log: Int32Array, runs: readonly PlacedRun[], base: number): Column[] {
  const ranked: Column[] = [];
  for (const column of columns) ranked[column.field.rank] = column;
  const put = ({ spans, tags }: Column, row: number, tag: number, start: number, end: number): void => {
    tags[row] = tag;
    spans[2 * row] = start - base;
    spans[2 * row + 1] = end - base;
  };
  for (let at = 0; at < log.length; at += ENTRY)
    put(ranked[log[at + 1]], log[at], log[at + 2], log[at + 3], log[at + 4]);
  for (const placed of runs) {
    const { firstRow, run } = placed;
    for (const { field, spans, tags } of columnsOf(placed, columns[0].bytes)) {
      for (let row = 0; row < run.rows; row++) {
        if (tags[row] === MISSING) continue;
        put(
          ranked[field.rank],
          firstRow + row,
          tags[row],
          run.textStart + spans[2 * row],
          run.textStart + spans[2 * row + 1],
        );
      }
    }
  }
  return columns;
}

/** A `BatchBuilder` with a buffer of its own, for cells that are not spans of the input. */
export class TextBatchBuilder extends BatchBuilder {
  out = new ByteWriter();
  private cellStart = 0;

  /** What was written to `out` since the last cell becomes a cell of `field`. */
  close(field: Field, tag: number): void {
    this.add(field.rank, tag, this.cellStart, this.out.length);
    this.cellStart = this.out.length;
  }

  addText(field: Field, kind: number, text: string): void {
    this.close(field, this.out.text(text) ? kind : kind | UNICODE);
  }

  /** The finished rows, if there are any. */
  flush(): Batch[] {
    const batch = this.finish(this.out.written());
    this.out = new ByteWriter(this.out.length);
    this.cellStart = 0;
    return batch.rows > 0 ? [batch] : [];
  }
}
