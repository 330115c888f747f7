import { Batch } from '../../batch/batch.js';
import { Column, type Field, kindsAmong, NESTED } from '../../batch/column.js';
import type { Settings } from '../../options/settings.js';
import type { RunState } from '../../pipeline/run-state.js';
import { RAW_COLUMN } from '../../read/read-stage.js';
import { MeaningNotes } from '../../shape/meaning-notes.js';
import { typeOf } from '../../table/columns/column-options.js';
import type { TableColumn } from '../../table/columns/table-column.js';
import { RowView } from '../../table/row-view.js';
import { Evidence } from '../../value/meaning/evidence.js';
import { type Meaning, withMeaning } from '../../value/meaning/meaning.js';
import { withScalarsUnwrapped } from '../../value/meaning/wrapped-scalars.js';
import { columnNamed, itemsOf } from '../../value/nested/nested.js';
import { fansOut, isInside } from '../../value/nested/path.js';
import { ComputedColumn, ComputedColumns, type Meanings, parseComputed } from './computed.js';
import { Rows } from './rows.js';
import type { Coroutine } from './tasks.js';

/** A table that the viewer shows: its rows, and what is known of its columns. */
export class Sheet {
  readonly view: RowView<Settings, RunState>;
  /** The current rows. The whole object is replaced when rows change under `--key`, or when a file is read again. */
  rows = new Rows();
  /** If set, builds a replacement for `rows`. Building is deferred until the viewer has time to show the result. */
  newerRows: (() => Rows) | undefined;
  /** Every field seen in the input, including those that are not shown. */
  readonly fields = new Set<Field>();
  readonly computed = new ComputedColumns();
  /** For each field, a bit mask of the kinds of cell that it has had. */
  private readonly kinds = new Map<Field, number>();
  /** For each column, what writes the notes about its meaning, each only once. */
  private readonly notes = new Map<string, MeaningNotes>();
  /**
   * The cache for `listing`. `names` has a unique name for each column, and `namesakes` maps each name that was made
   * for a duplicate, such as `id_2`, to its field.
   */
  private listed:
    | { columns: TableColumn[]; names: Map<TableColumn, string>; namesakes: Map<string, Field> }
    | undefined;

  /** `hasTypes` overrides `isTyped`. A sheet derived from another, such as a summary, passes the other's value. */
  constructor(
    settings: Settings,
    run: RunState,
    private readonly hasTypes?: boolean,
  ) {
    // Use a colour depth of at least 1, so that the cursor is drawn in inverse video even when colour is off.
    this.view = new RowView({ ...settings, depth: settings.depth || 1 }, run);
  }

  /** True if the input format distinguishes numbers from text, as JSON does and CSV does not. */
  get isTyped(): boolean {
    return this.hasTypes ?? this.view.run.findings.isTyped;
  }

  /** The name of the column that holds bad records, if they are kept. */
  get rawColumn(): string | undefined {
    return this.view.settings.config.onError === 'keep' ? RAW_COLUMN : undefined;
  }

  add(batch: Batch, rows = this.rows): void {
    rows.computed = this.computed;
    const firstRow = rows.count;
    if (batch.rows > 0) rows.store.append(batch);
    for (const { field } of batch.columns) this.fields.add(field);
    this.observe(rows.complete(batch), firstRow);
  }

  private observe(batch: Batch, firstRow: number): void {
    const { columns, run } = this.view;
    const shown = columns.show(batch, run.counts.skipped + firstRow);
    columns.observe(shown);
    this.noteKinds(shown.batch);
    this.listed = undefined;
  }

  private noteKinds({ columns }: Batch): void {
    for (const { field, tags } of columns) this.kinds.set(field, (this.kinds.get(field) ?? 0) | kindsAmong(tags));
  }

  private get listing(): NonNullable<Sheet['listed']> {
    if (this.listed) return this.listed;
    const columns = this.view.columns.flatList();
    const inputNames = new Set(columns.map(({ field }) => field.name));
    const names = new Map<TableColumn, string>();
    const namesakes = new Map<string, Field>();
    const seen = new Set<string>();
    for (const column of columns) {
      let { name } = column.field;
      for (let count = 2; seen.has(name) || (name !== column.field.name && inputNames.has(name)); count++)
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

  /**
   * Returns the unique name by which a condition refers to a column. The second column called `name` is `name_2`, as in
   * JSON output.
   */
  nameOf(column: TableColumn): string {
    return this.listing.names.get(column) ?? column.field.name;
  }

  /** True if the column has had a cell of this kind. */
  hasKind({ field }: TableColumn, kind: number): boolean {
    return ((this.kinds.get(field) ?? 0) & (1 << kind)) !== 0;
  }

  /** Returns the batch's column for a path, or for a name as `nameOf` gives it. */
  columnIn(batch: Batch, name: string): Column | undefined {
    const namesake = this.listing.namesakes.get(name);
    return namesake ? batch.column(namesake) : columnNamed(batch, name, this.view.run.kernel);
  }

  /** True if `name` is a column, shown or not, or a path into one. */
  hasColumn(name: string): boolean {
    if (this.names.includes(name)) return true;
    return [...this.fields].some((field) => field.name === name || isInside(name, field.name));
  }

  /** Infers the meanings of the named columns from all the rows. Columns whose type the user has set are skipped. */
  *meaningsOf(names: readonly string[], rows: Rows): Coroutine<Meanings> {
    const { config, host } = this.view.settings;
    const meanings = new Map<string, Meaning | undefined>();
    for (const name of names.filter((each) => (typeOf(config, each) ?? 'auto') === 'auto')) {
      const evidence = new Evidence(name);
      for (const batch of rows.store.batches()) {
        const column = this.columnIn(rows.complete(batch), name);
        const cells = column && (fansOut(name) ? itemsOf(column).items : column);
        if (cells) evidence.add(withScalarsUnwrapped(cells), { input: 0, isTyped: this.isTyped });
        yield 0;
        if (evidence.isFinal) break;
      }
      const guess = evidence.guess();
      if (!this.notes.has(name) && !this.view.run.meanings.has(name))
        this.notes.set(name, new MeaningNotes(name, {}, host.reporter));
      this.notes.get(name)?.check(guess, evidence);
      meanings.set(name, guess.meaning);
    }
    return (name, cells) => {
      const meaning = meanings.get(name);
      return cells && meaning ? withMeaning(cells, meaning, false) : cells;
    };
  }

  private *isNested(field: Field, rows: Rows): Coroutine<boolean> {
    for (const { batch, progress } of rows.parts()) {
      const column = batch.column(field);
      if (column?.tags.some((_, row) => column.kind(row) === NESTED)) return true;
      yield progress;
    }
    return false;
  }

  /**
   * Replaces a nested column with its members. Returns false if the column has no nested values. If cancelled, it
   * leaves the column folded.
   */
  *expand(field: Field, rows: Rows): Coroutine<boolean> {
    if (!(yield* this.isNested(field, rows))) return false;
    let isComplete = false;
    try {
      this.view.columns.flatten(field, true);
      for (const { batch, firstRow, progress } of rows.parts()) {
        this.observe(new Batch(batch.rows, [batch.column(field) ?? []].flat()), firstRow);
        yield progress;
      }
      isComplete = true;
    } finally {
      if (!isComplete) this.fold(field);
    }
    return true;
  }

  /** Adds the column that `NAME = EXPRESSION` describes. If that fails or is cancelled, the sheet stays as it was. */
  *addComputed(text: string): Coroutine<ComputedColumn> {
    const addition = parseComputed(text, this);
    const meanings = yield* this.meaningsOf(addition.formula.namesWithMeaning, this.rows);
    const column = new ComputedColumn(text, addition, this, meanings);
    // The column is measured apart from the table, so that it is not drawn before every row has proved computable.
    const { rows } = this;
    for (let end = 0; end < rows.count; ) {
      for (const { batch, firstRow, progress } of rows.parts(end)) {
        const shown = this.view.columns.show(column.addTo(batch), firstRow, [column.field]);
        this.view.columns.observe(shown);
        this.view.columns.remove(column.field);
        this.noteKinds(shown.batch);
        end = firstRow + batch.rows;
        yield progress;
      }
    }
    this.computed.list = [...this.computed.list, column];
    this.fields.add(column.field);
    this.observe(new Batch(0, [Column.missing(column.field, 0)]), 0);
    return column;
  }

  /** Removes a computed column, and those after it, which may depend on it. */
  removeComputed(column: ComputedColumn): void {
    const { list } = this.computed;
    const kept = list.filter(({ field }) => field.rank < column.field.rank);
    for (const { field } of list.slice(kept.length)) {
      this.fold(field);
      this.view.columns.remove(field);
      this.fields.delete(field);
    }
    this.computed.list = kept;
  }

  fold(field: Field): void {
    this.view.columns.unflatten(field);
    this.listed = undefined;
  }
}
