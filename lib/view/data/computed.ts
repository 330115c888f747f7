// The columns that the user adds in the viewer (the `a` key). Their cells are not stored: the stage of `--add` computes
// them whenever rows are read, so they also cover rows that arrive later, and removing one costs nothing.

import { Failure } from '../../base/failure.js';
import { Batch } from '../../batch/batch.js';
import type { Column, Field } from '../../batch/column.js';
import { isMarker, type Stage } from '../../batch/stage.js';
import type { Settings } from '../../options/settings.js';
import { type Addition, addColumn, FIRST_ADDED_RANK, parseAdditions } from '../../shape/add.js';
import { unknownColumnMessage } from '../../shape/check-names.js';
import { isRawRecord } from '../../shape/raw-record.js';

/** Returns `cells` tagged with the meaning (size, duration, date...) that was inferred for the column called `name`. */
export type Meanings = <Cells extends Column | undefined>(name: string, cells: Cells) => Column | Cells;

/** What a computed column needs of the sheet that it belongs to. */
interface Owner {
  readonly view: { readonly settings: Settings };
  readonly rows: { readonly count: number };
  readonly computed: ComputedColumns;
  readonly names: readonly string[];
  readonly rawColumn: string | undefined;
  hasColumn(name: string): boolean;
  columnIn(batch: Batch, name: string): Column | undefined;
}

export class ComputedColumn {
  readonly field: Field;
  /** The notes about cells that the expression could not use. */
  private readonly notes = new Set<string>();
  private readonly stage: Stage<Batch, Batch>;

  /** `text` is as the user typed it, and as `--add` takes it. */
  constructor(
    readonly text: string,
    readonly addition: Addition,
    private readonly sheet: Owner,
    private readonly meanings: Meanings,
  ) {
    const { settings } = sheet.view;
    const position = [settings.config.add ?? []].flat().length + sheet.computed.list.length;
    const note = (message: string): void => void this.notes.add(message);
    const reporter = { note, warn: note, fail: note };
    this.field = { name: addition.name, rank: FIRST_ADDED_RANK + position, declared: true, isComputed: true };
    // The stage gets no kernel, whose memory a reader may reuse while the results are still in view.
    this.stage = addColumn(addition, position, { reporter, rawColumn: sheet.rawColumn });
  }

  /** Returns the first note about the rows that have been computed so far. */
  firstNote(): string | undefined {
    Array.from(this.stage.end());
    return [...this.notes][0];
  }

  addTo(batch: Batch): Batch {
    const { sheet, field } = this;
    if (isRawRecord(batch, sheet.rawColumn) || batch.rows === 0) return batch;
    const { names } = this.addition.formula;
    const operands = names.flatMap(
      (name) => this.meanings(name, sheet.columnIn(batch, name))?.as({ name, rank: 0, isDerived: true }) ?? [],
    );
    const others = batch.columns.filter((column) => column.field.name !== field.name);
    const input = [...operands, ...others.filter((column) => !names.includes(column.field.name))];
    const result = [...this.stage.push(new Batch(batch.rows, input))].find((output) => !isMarker(output));
    const added = result?.columns.find((column) => column.field.name === field.name);
    return added ? new Batch(batch.rows, [...others, added.as(field)]) : batch;
  }
}

/** The computed columns of a sheet. Each may use those before it. */
export class ComputedColumns {
  /** Replaced on each change, so that a cache can tell that it is out of date. */
  list: readonly ComputedColumn[] = [];

  addTo(batch: Batch): Batch {
    return this.list.reduce((result, column) => column.addTo(result), batch);
  }
}

/** Parses `NAME = EXPRESSION`. Throws if the name is taken, or if the expression names a column that the rows lack. */
export function parseComputed(text: string, sheet: Owner): Addition {
  const [addition] = parseAdditions(text, sheet.view.settings.config.role?.level);
  const { name, formula } = addition;
  if (sheet.rows.count === 0) throw new Failure('there are no rows to compute a column from');
  // A filter or a sort may depend on the old values, which `--add` would replace before either saw them.
  if (sheet.hasColumn(name)) throw new Failure(`there is a column "${name}" already; choose another name`);
  const unknown = formula.names.find((used) => !sheet.hasColumn(used));
  if (unknown !== undefined) throw new Failure(unknownColumnMessage(unknown, sheet.names, true));
  return addition;
}
