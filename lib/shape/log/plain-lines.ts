import { Batch } from '../../batch/batch.js';
import type { Field } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { NUMBER } from '../../kernel/constants/tags.js';
import type { BadRecord, BadRecordSink } from '../../read/contract.js';
import { MAX_ROWS_TO_RECOGNISE, recogniseLog } from './recognise.js';
import type { RoleOptions } from './roles.js';

/** A hidden column that numbers a log's records from 1 as they are read, so that a filtered row still finds its lines. */
export const RECORD_NUMBER: Field = { name: '', rank: Number.MAX_SAFE_INTEGER, hidden: true, isDerived: true };

/** Beyond this much text that waits to be shown, further lines are reported as bad records. */
const MAX_WAITING_CHARS = 16 * 1024 * 1024;
/** Matches text that was meant as a JSON record. */
const JSON_RECORD = /^\s*\{|^\s*\[\s*[{"]|\{\s*"/;

/**
 * The lines among a log's records that are not records, such as a stack trace. Reading adds them, and the printed table
 * takes those of each row that it shows. They are not rows, so nothing counts, filters or measures them.
 */
export class PlainLines implements BadRecordSink {
  /** The lines after each record, by its number. Those before the first record are under 0. */
  private readonly waiting = new Map<number, string[]>();
  private chars = 0;
  private records = 0;
  private isLog = false;

  constructor(private readonly options: RoleOptions) {}

  get isEmpty(): boolean {
    return this.waiting.size === 0;
  }

  number(batch: Batch): Batch {
    this.isLog ||= this.records < MAX_ROWS_TO_RECOGNISE && recogniseLog(batch, this.options) !== undefined;
    const first = this.records + 1;
    this.records += batch.rows;
    if (!this.isLog) return batch;
    const builder = new ColumnBuilder(RECORD_NUMBER, batch.rows);
    for (let row = 0; row < batch.rows; row++) {
      builder.out.digits(first + row);
      builder.close(row, NUMBER);
    }
    return new Batch(batch.rows, [...batch.columns, builder.finish()]);
  }

  take({ text, indent }: BadRecord, isLeading: boolean): boolean {
    if (!this.isLog || text === '' || JSON_RECORD.test(text) || this.chars > MAX_WAITING_CHARS) return false;
    const record = isLeading ? 0 : this.records;
    const lines = this.waiting.get(record) ?? [];
    const line = ' '.repeat(indent) + text;
    this.waiting.set(record, lines);
    lines.push(line);
    this.chars += line.length;
    return true;
  }

  /** Removes and returns the lines after a record. Those of earlier records, which were filtered out, are dropped. */
  after(record: number): string[] {
    for (const [number, lines] of this.waiting) {
      if (number > record) break;
      this.waiting.delete(number);
      for (const line of lines) this.chars -= line.length;
      if (number === record) return lines;
    }
    return [];
  }
}
