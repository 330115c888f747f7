import { BATCH_CELLS, BATCH_ROWS, Batch, byRank } from './batch.js';
import { ByteWriter } from './bytes.js';
import { Column, type Field, UNICODE } from './column.js';
import type { Fields } from './fields.js';
import { copyOut, createWorkspace, reserve } from './workspace.js';

const ENTRY = 3;
const TAG_BITS = 8;
const USUAL_CELLS = 1.25 * BATCH_CELLS;

/** The cells in the order they came, three integers each: rank and tag, start, end. */
const log = createWorkspace(4 * ENTRY * USUAL_CELLS);
const rowEnds = new Int32Array(BATCH_ROWS + 1);
/** For each rank: 0 if the batch has no such column, else 2 more than the last row with a cell there. */
const lastRows = createWorkspace(1 << 17);
/** For each rank, where its column starts among the sorted cells. */
const firstCells = createWorkspace(1 << 17);
/** The cells column by column: all the spans, then all the tags. */
const sorted = createWorkspace(9 * USUAL_CELLS);

function dealOut(rows: number, base: number, tagsAt: number): void {
  for (let row = 0, at = 0; row < rows; row++) {
    for (const rowEnd = rowEnds[row + 1]; at < rowEnd; at = (at + ENTRY) | 0) {
      const head = log.ints[at];
      const cell = (firstCells.ints[head >> TAG_BITS] + row) | 0;
      sorted.bytes[(tagsAt + cell) | 0] = head;
      sorted.ints[cell << 1] = log.ints[(at + 1) | 0] - base;
      sorted.ints[(cell << 1) | 1] = log.ints[(at + 2) | 0] - base;
    }
  }
}

/**
 * Builds batches row by row, from rising spans of one buffer. Cells are logged as they come and dealt out to their
 * columns at the end, so a row costs only the cells it has, and can be taken back. The log is a workspace: a batch must
 * be finished before its reader yields or throws.
 */
export class BatchBuilder {
  rows = 0;
  private logLength = 0;
  private ranks: number[] = [];

  constructor(protected readonly fields: Fields) {}

  /** A second cell for one field in one row goes to a second column of that name. */
  add(rank: number, tag: number, start: number, end: number): void {
    const { rows } = this;
    const slot = lastRows.ints[rank] === rows + 1 ? rank : this.claim(rank);
    lastRows.ints[slot] = rows + 2;
    this.propose(0, slot, tag, start, end);
    this.logLength += ENTRY;
  }

  /** Writes the cell at `index` of a row that `accept` may then add. Its fields are distinct, and in the batch already. */
  propose(index: number, rank: number, tag: number, start: number, end: number): void {
    const at = (this.logLength + Math.imul(index, ENTRY)) | 0;
    log.ints[at] = (rank << TAG_BITS) | tag;
    log.ints[(at + 1) | 0] = start;
    log.ints[(at + 2) | 0] = end;
  }

  accept(cells: number): void {
    this.logLength += cells * ENTRY;
    this.endRow();
  }

  lastRow(): { rank: number; tag: number; start: number; end: number }[] {
    const cells = [];
    for (let at = rowEnds[this.rows - 1]; at < rowEnds[this.rows]; at += ENTRY) {
      cells.push({
        rank: log.ints[at] >> TAG_BITS,
        tag: log.ints[at] & 0xff,
        start: log.ints[at + 1],
        end: log.ints[at + 2],
      });
    }
    return cells;
  }

  private claim(rank: number): number {
    let slot = rank;
    for (let occurrence = 1; lastRows.ints[slot] === this.rows + 2; occurrence++) {
      slot = this.fields.named(this.fields.list[rank].name, occurrence).rank;
    }
    if (!lastRows.ints[slot]) {
      this.ranks.push(slot);
      reserve(lastRows, 4 * (slot + 1));
      reserve(log, 4 * ENTRY * (BATCH_CELLS + 2 * this.ranks.length));
    }
    return slot;
  }

  endRow(): void {
    rowEnds[++this.rows] = this.logLength;
  }

  /** Takes back the cells added since the last row ended. */
  dropRow(): void {
    for (; this.logLength > rowEnds[this.rows]; this.logLength -= ENTRY) {
      lastRows.ints[log.ints[this.logLength - ENTRY] >> TAG_BITS] = -1;
    }
  }

  get full(): boolean {
    return this.rows === BATCH_ROWS || this.rows * this.ranks.length >= BATCH_CELLS;
  }

  /** The finished rows, as spans of `buffer`. The builder starts afresh. */
  finish(buffer: Buffer): Batch {
    const { rows, ranks } = this;
    for (const rank of ranks) lastRows.ints[rank] = 0;
    this.rows = this.logLength = 0;
    this.ranks = [];
    if (rowEnds[rows] === 0) return new Batch(rows, []);

    const fields = ranks.flatMap((rank): Field | [] => this.fields.list[rank] ?? []);
    const count = fields.length * rows;
    reserve(sorted, 9 * count);
    reserve(firstCells, 4 * this.fields.list.length);
    for (const [index, field] of fields.entries()) firstCells.ints[field.rank] = index * rows;
    // The batch refers only to its own part of the buffer, so that storing it does not store its neighbours.
    const base = log.ints[1];
    const bytes = buffer.subarray(base, log.ints[rowEnds[rows] - 1]);
    if (rowEnds[rows] < ENTRY * count) sorted.bytes.fill(0, 0, 9 * count);
    dealOut(rows, base, 8 * count);

    const cells = copyOut(sorted, 0, 9 * count).buffer;
    const columns = fields.map((field, index) => {
      const spans = new Int32Array(cells, 8 * index * rows, 2 * rows);
      return new Column(field, bytes, spans, new Uint8Array(cells, 8 * count + index * rows, rows));
    });
    return new Batch(rows, columns.sort(byRank));
  }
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
