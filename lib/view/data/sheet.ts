import { Batch } from '../../batch/batch.js';
import { type Column, type Field, kindsAmong, NESTED } from '../../batch/column.js';
import type { Settings } from '../../options/settings.js';
import type { RunState } from '../../pipeline/run-state.js';
import { doubtText } from '../../shape/interpret.js';
import { typeOf } from '../../table/columns/column-options.js';
import type { TableColumn } from '../../table/columns/table-column.js';
import { RowView } from '../../table/row-view.js';
import { Evidence } from '../../value/meaning/evidence.js';
import { type Meaning, withMeaning } from '../../value/meaning/meaning.js';
import { columnNamed, itemsOf } from '../../value/nested/nested.js';
import { fansOut, isInside } from '../../value/nested/path.js';
import { Rows } from './rows.js';
import type { Job } from './tasks.js';

/** Gives the cells of the column of some name their meaning. */
export type Meanings = <Cells extends Column | undefined>(name: string, cells: Cells) => Column | Cells;

/** A table that the viewer shows: its rows, and what is known of its columns. */
export class Sheet {
  readonly view: RowView<Settings, RunState>;
  /** The latest rows. Others take their place under a key, or when a file is read again. */
  rows = new Rows();
  /** Makes rows that are newer than those, if there are any. It is called only when there is time to show them. */
  newerRows: (() => Rows) | undefined;
  /** Every field that has come, those that are not shown included. */
  readonly fields = new Set<Field>();
  /** For each field, a bit for each kind of cell that it has had. */
  private readonly kinds = new Map<Field, number>();
  /** The columns whose doubtful meaning has had its note. */
  private readonly doubted = new Set<string>();
  private listed:
    | { columns: TableColumn[]; names: Map<TableColumn, string>; namesakes: Map<string, Field> }
    | undefined;

  /** `hasTypes` is for a sheet whose rows are made from another's, and says whether that one's input has types. */
  constructor(
    settings: Settings,
    run: RunState,
    private readonly hasTypes?: boolean,
  ) {
    // Without colour, the cursor is still inverse.
    this.view = new RowView({ ...settings, depth: settings.depth || 1 }, run);
  }

  /** True if the rows tell numbers from text, as JSON does and CSV does not. */
  get isTyped(): boolean {
    return this.hasTypes ?? this.view.run.findings.isTyped;
  }

  add(batch: Batch, rows = this.rows): void {
    const firstRow = rows.count;
    if (batch.rows > 0) rows.store.append(batch);
    for (const { field } of batch.columns) this.fields.add(field);
    this.observe(batch, firstRow);
  }

  private observe(batch: Batch, firstRow: number): void {
    const { columns, run } = this.view;
    const shown = columns.show(batch, run.counts.skipped + firstRow);
    columns.observe(shown);
    for (const { field, tags } of shown.batch.columns)
      this.kinds.set(field, (this.kinds.get(field) ?? 0) | kindsAmong(tags));
    this.listed = undefined;
  }

  private get listing(): NonNullable<Sheet['listed']> {
    if (this.listed) return this.listed;
    const columns = this.view.columns.flatList();
    const [own, names, namesakes] = [
      new Set(columns.map(({ field }) => field.name)),
      new Map<TableColumn, string>(),
      new Map<string, Field>(),
    ];
    const seen = new Set<string>();
    for (const column of columns) {
      let { name } = column.field;
      for (let count = 2; seen.has(name) || (name !== column.field.name && own.has(name)); count++)
        name = `${column.field.name}_${count}`;
      if (name !== column.field.name) namesakes.set(name, column.field);
      seen.add(name);
      names.set(column, name);
    }
    this.listed = { columns, names, namesakes };
    return this.listed;
  }

  get columns(): readonly TableColumn[] {
    return this.listing.columns;
  }

  get names(): string[] {
    return [...this.listing.names.values()];
  }

  /** What a condition calls it. The second column of a name is `name_2`, as in JSON output. */
  nameOf(column: TableColumn): string {
    return this.listing.names.get(column) ?? column.field.name;
  }

  has({ field }: TableColumn, kind: number): boolean {
    return ((this.kinds.get(field) ?? 0) & (1 << kind)) !== 0;
  }

  named(batch: Batch, name: string): Column | undefined {
    const namesake = this.listing.namesakes.get(name);
    return namesake ? batch.column(namesake) : columnNamed(batch, name, this.view.run.kernel);
  }

  /** Whether a name is that of a column, shown or not, or a path into one. */
  knows(name: string): boolean {
    return (
      this.names.includes(name) || [...this.fields].some((field) => field.name === name || isInside(name, field.name))
    );
  }

  /** The meanings of these columns, as the first rows show them. */
  *meaningsOf(names: readonly string[], rows: Rows): Job<Meanings> {
    const { config, host } = this.view.settings;
    const meanings = new Map<string, Meaning | undefined>();
    for (const name of names.filter((own) => (typeOf(config, own) ?? 'auto') === 'auto')) {
      const evidence = new Evidence(name, this.isTyped);
      for (const batch of rows.store.batches()) {
        const column = this.named(batch, name);
        if (column) evidence.add(fansOut(name) ? itemsOf(column).items : column);
        yield 0;
        if (evidence.isComplete || !evidence.hasText) break;
      }
      const { meaning, doubt } = evidence.guess(true);
      const isNoted = this.doubted.has(name) || this.view.run.meanings.has(name);
      if (doubt && !isNoted) host.reporter.note(doubtText(name, doubt));
      if (doubt) this.doubted.add(name);
      meanings.set(name, meaning);
    }
    return (name, cells) => {
      const meaning = meanings.get(name);
      return cells && meaning ? withMeaning(cells, meaning, false) : cells;
    };
  }

  private *isNested(field: Field, rows: Rows): Job<boolean> {
    for (const { batch, share } of rows.parts()) {
      const column = batch.column(field);
      if (column?.tags.some((_, row) => column.kind(row) === NESTED)) return true;
      yield share;
    }
    return false;
  }

  /** Puts the members of a nested column in its place, and tells whether it is one. Cancelled, it leaves it folded. */
  *expand(field: Field, rows: Rows): Job<boolean> {
    if (!(yield* this.isNested(field, rows))) return false;
    let isComplete = false;
    try {
      this.view.columns.flatten(field, true);
      for (const { batch, firstRow, share } of rows.parts()) {
        this.observe(new Batch(batch.rows, [batch.column(field) ?? []].flat()), firstRow);
        yield share;
      }
      isComplete = true;
    } finally {
      if (!isComplete) this.fold(field);
    }
    return true;
  }

  fold(field: Field): void {
    this.view.columns.fold(field);
    this.listed = undefined;
  }
}
