import { Batch } from '../../batch/batch.js';
import type { Field } from '../../batch/column.js';
import type { Stage } from '../../batch/stage.js';
import { ChangingRows } from '../../live/changing-rows.js';
import type { Settings } from '../../options/settings.js';
import { reading } from '../../pipeline/pipeline.js';
import type { RunState } from '../../pipeline/run-state.js';
import type { InputEvent } from '../../read/source/inputs.js';
import { Rows } from './rows.js';
import type { Sheet } from './sheet.js';

/** One reading of the input into a sheet. In a second reading, each column is the one that the sheet has of that name. */
export class SheetLoader {
  readonly stage: Stage<InputEvent, Batch>;
  private readonly changing: ChangingRows | undefined;
  private readonly rows: Rows;
  private readonly unclaimed: Field[];
  private readonly adopted = new Map<Field, Field>();
  private isShown: boolean;

  /** If it `replaces` the sheet's rows, it does so once it has as many, or is told to `show`. */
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
    this.unclaimed = [...sheet.fields];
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

  /** The input has ended, so what is to be said of the rows under their keys can be. */
  end(): void {
    const { changing, sheet } = this;
    if (changing) sheet.newerRows = () => this.rowsOf(changing.snapshot(true));
  }

  /** The batches are in memory in any case. */
  private rowsOf(batches: readonly Batch[]): Rows {
    const rows = new Rows(Infinity);
    for (const batch of batches) this.sheet.add(this.withKnownFields(batch), rows);
    return rows;
  }

  private adopt(field: Field): Field {
    const { adopted, unclaimed } = this;
    if (!adopted.has(field)) {
      const at = unclaimed.findIndex(({ name, hidden }) => name === field.name && !hidden === !field.hidden);
      adopted.set(field, at < 0 || field.isDerived ? field : unclaimed.splice(at, 1)[0]);
    }
    return adopted.get(field) as Field;
  }

  private withKnownFields(batch: Batch): Batch {
    if (this.unclaimed.length + this.adopted.size === 0) return batch;
    return new Batch(
      batch.rows,
      batch.columns.map((column) => column.as(this.adopt(column.field))),
    );
  }
}
