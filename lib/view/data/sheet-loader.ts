import { Batch } from '../../batch/batch.js';
import type { Field } from '../../batch/column.js';
import type { Stage } from '../../batch/stage.js';
import { ChangingRows } from '../../live/changing-rows.js';
import type { Settings } from '../../options/settings.js';
import { reading } from '../../pipeline/pipeline.js';
import type { RunState } from '../../pipeline/run-state.js';
import type { RunInput } from '../../pipeline/wiring.js';
import { Rows } from './rows.js';
import type { Sheet } from './sheet.js';

/**
 * Loads one pass over the input into a sheet. When a file is read again in order to follow it, the new columns are
 * mapped by name to the fields that the sheet already has.
 */
export class SheetLoader {
  readonly stage: Stage<RunInput, Batch>;
  private readonly changing: ChangingRows | undefined;
  private readonly rows: Rows;
  /** The sheet's existing fields that no field of this pass has been mapped to yet. */
  private readonly unmatchedFields: Field[];
  /** Maps each field of this pass to the field that the sheet uses for it. */
  private readonly fieldMap = new Map<Field, Field>();
  private isShown: boolean;
  /** The latest snapshots that have temporary files. */
  private readonly spilledSnapshots: Rows[] = [];

  /**
   * If `replaces` is true, the rows are collected separately, and replace the sheet's rows once there are as many of
   * them, or when `show` is called. Otherwise they are appended. `key` is the column of `--key`.
   */
  constructor(
    private readonly sheet: Sheet,
    settings: Settings,
    run: RunState,
    key: string | undefined,
    replaces = false,
  ) {
    this.changing = key === undefined ? undefined : new ChangingRows(settings, run, key);
    this.stage = this.changing?.input() ?? reading(settings, run);
    this.rows = replaces ? new Rows() : sheet.rows;
    this.unmatchedFields = [...sheet.fields];
    this.isShown = !replaces;
  }

  add(batch: Batch): void {
    const { changing, sheet, rows } = this;
    if (changing) changing.add(batch);
    else sheet.add(this.withKnownFields(batch), rows);
    if (this.isShown || (!changing && rows.count >= sheet.rows.count)) this.show();
  }

  show(): void {
    const { changing, sheet } = this;
    this.isShown = true;
    if (changing) sheet.newerRows = () => this.rowsOf(changing.snapshot());
    else sheet.rows = this.rows;
  }

  /**
   * Call this when the input ends. Under `--key`, it schedules the final snapshot, which may report notes that earlier
   * snapshots hold back.
   */
  end(): void {
    const { changing, sheet } = this;
    if (changing) sheet.newerRows = () => this.rowsOf(changing.snapshot(true));
  }

  /** Wraps a snapshot in a `Rows`. If its batches are in memory already, a temporary file would save nothing. */
  private rowsOf(batches: Iterable<Batch>): Rows {
    const rows = this.changing?.rows.spilled ? new Rows() : new Rows(Infinity);
    // The viewer may still be drawing the previous snapshot, so only the one before that is closed.
    if (this.changing?.rows.spilled && this.spilledSnapshots.push(rows) > 2)
      this.spilledSnapshots.shift()?.store.close();
    for (const batch of batches) this.sheet.add(this.withKnownFields(batch), rows);
    return rows;
  }

  private mapField(field: Field): Field {
    const { fieldMap, unmatchedFields } = this;
    if (!fieldMap.has(field)) {
      const at = unmatchedFields.findIndex(({ name, hidden }) => name === field.name && !hidden === !field.hidden);
      fieldMap.set(field, at < 0 || field.isDerived ? field : unmatchedFields.splice(at, 1)[0]);
    }
    return fieldMap.get(field) as Field;
  }

  private withKnownFields(batch: Batch): Batch {
    if (this.unmatchedFields.length + this.fieldMap.size === 0) return batch;
    const columns = batch.columns.map((column) => column.as(this.mapField(column.field)));
    return new Batch(batch.rows, columns);
  }
}
