import { Failure } from '../../base/failure.js';
import { nearest } from '../../base/nearest.js';
import type { Batch } from '../../batch/batch.js';
import { type Column, type Field, NUMBER, NUMERAL, TEXT } from '../../batch/column.js';
import { unknownColumnMessage } from '../../shape/check-names.js';
import type { TableColumn } from '../../table/columns/table-column.js';
import { updateMarks } from '../../widget/cursor.js';
import { topToReveal } from '../../widget/scroll.js';
import { Arrangement, type Ordering } from '../data/arrangement.js';
import type { ComputedColumn } from '../data/computed.js';
import { type Filter, valueCondition } from '../data/filter.js';
import { Finder } from '../data/finder.js';
import { ErrorFinder, lackOf, positionOfTime } from '../data/log-search.js';
import { Pattern } from '../data/pattern.js';
import type { Sheet } from '../data/sheet.js';
import { type Coroutine, runToEnd } from '../data/tasks.js';
import { type ColumnLayout, History } from './history.js';
import { helpEntries, NO_PAGE, type PageText, pageOf, recordEntries } from './pages.js';
import { matchingNames } from './prompts.js';
import { currentColumn, INITIAL_STATE, jumpTo, type Page, type ViewerState } from './state.js';

/**
 * After sorting or rebuilding the arrangement, wait this many times as long as that took (and at least `MIN_PAUSE_MS`)
 * before redoing it for new rows. The work then takes at most about a third of the time.
 */
const PAUSE_TO_WORK_RATIO = 2;
const MIN_PAUSE_MS = 50;
/** A filter word counts as a typo for a column name only if their lengths differ by at most this many characters. */
const MAX_TYPO_LENGTH_DIFFERENCE = 1;

/** One sheet and the user's view of it: the cursor, filter, sort and search, with the operations that change them. */
export class Pane {
  state = INITIAL_STATE;
  arrangement: Arrangement;
  readonly history = new History();
  private finder: Finder | undefined;
  private errorFinder: ErrorFinder | undefined;
  private cachedPattern: Pattern | undefined;
  private page: { key: string; text: PageText } | undefined;
  private nextArrangingAt = 0;

  /** `measure` is a callback that recomputes `state.bounds`. */
  constructor(
    readonly sheet: Sheet,
    private readonly measure: () => void,
  ) {
    this.arrangement = new Arrangement(sheet, sheet.rows);
  }

  set(changes: Partial<ViewerState>): void {
    this.state = { ...this.state, ...changes };
  }

  get pattern(): Pattern | undefined {
    const { search } = this.state;
    if (search !== (this.cachedPattern?.text ?? '')) this.cachedPattern = search ? new Pattern(search) : undefined;
    return this.cachedPattern;
  }

  /** The columns that the user has not hidden. */
  get shownColumns(): TableColumn[] {
    return this.sheet.columns.filter((column) => !this.state.hidden.has(column));
  }

  get currentRow(): Batch | undefined {
    const { arrangement, state } = this;
    return state.row < arrangement.count ? arrangement.rows.row(arrangement.rowAt(state.row)) : undefined;
  }

  /** Returns the current row's cell in `column`, as a column of one row. */
  cellIn(column: TableColumn | undefined): Column | undefined {
    const row = this.currentRow;
    return column && row && this.sheet.view.columns.withMembers(row).column(column.field);
  }

  pageText(width: number): PageText {
    const { page, search } = this.state;
    if (!page) this.page = undefined;
    if (!page) return NO_PAGE;
    const key = `${page.kind} ${width} ${search}`;
    if (this.page?.key !== key) {
      const { currentRow, pattern } = this;
      const { settings } = this.sheet.view;
      const entries = page.kind === 'record' && currentRow ? recordEntries(currentRow, settings) : helpEntries();
      const layOut = (): PageText => pageOf(entries, width, settings, pattern);
      this.page = { key, text: pattern ? pattern.withTimeout(layOut) : layOut() };
    }
    return this.page.text;
  }

  /**
   * True if the arrangement lacks new rows and should be updated now. Always false while a page is open, so that the
   * open record does not change.
   */
  get shouldCatchUp(): boolean {
    if (this.state.page || !this.isBehind) return false;
    return !(this.isReplaced || this.arrangement.ordering) || Date.now() >= this.nextArrangingAt;
  }

  /** True if rows have been added or replaced since the arrangement was made. */
  get isBehind(): boolean {
    return this.isReplaced || this.arrangement.isBehind;
  }

  private get isReplaced(): boolean {
    return this.sheet.newerRows !== undefined || this.sheet.rows !== this.arrangement.rows;
  }

  /** Updates the arrangement with the rows that have been added or replaced since it was made. */
  *catchUp(): Coroutine {
    const { sheet, arrangement } = this;
    const start = Date.now();
    // If this fails (on a full disk, say), the time stays infinite, so a sort or rebuild is not retried until the user
    // sorts or filters again.
    this.nextArrangingAt = Infinity;
    let hasFailed = false;
    try {
      const { newerRows } = sheet;
      sheet.newerRows = undefined;
      if (newerRows) sheet.rows = newerRows();
      if (sheet.rows === arrangement.rows) yield* arrangement.catchUp();
      else this.show(yield* this.buildArrangement(arrangement.filter, arrangement.ordering));
    } catch (error) {
      hasFailed = true;
      throw error;
    } finally {
      if (!hasFailed) this.pauseAfter(start);
    }
  }

  private pauseAfter(start: number): void {
    this.nextArrangingAt = Date.now() + Math.max(MIN_PAUSE_MS, PAUSE_TO_WORK_RATIO * (Date.now() - start));
  }

  private *buildArrangement(filter: Filter, ordering: Ordering | undefined): Coroutine<Arrangement> {
    const arrangement = new Arrangement(this.sheet, this.sheet.rows, filter, ordering);
    yield* arrangement.catchUp();
    return arrangement;
  }

  private show(arrangement: Arrangement): void {
    if (arrangement.rows !== this.arrangement.rows) this.arrangement.rows.store.close();
    this.arrangement = arrangement;
  }

  /**
   * Applies a filter and an ordering. `isInputComplete` is true if no more rows will arrive. In that case, a filter of
   * one word that matches no row but resembles a column name throws a `Failure` that suggests the name.
   */
  *arrange(filter: Filter, ordering: Ordering | undefined, isInputComplete: boolean): Coroutine {
    const start = Date.now();
    const arrangement = yield* this.buildArrangement(filter, ordering);
    const { absentRole } = arrangement;
    if (absentRole && filter.level !== this.arrangement.filter.level) throw lackOf(absentRole, this.sheet);
    const [word, ...others] = filter.words;
    const suggestion = isInputComplete && arrangement.count === 0 && word && nearest(word, this.sheet.names);
    const isTypo =
      suggestion &&
      suggestion !== word &&
      others.length + filter.conditions.length === 0 &&
      suggestion[0] === word[0] &&
      Math.abs(suggestion.length - word.length) <= MAX_TYPO_LENGTH_DIFFERENCE;
    if (isTypo) throw new Failure(`no row has "${word}"; did you mean "${suggestion}"?`);
    this.show(arrangement);
    this.pauseAfter(start);
  }

  /**
   * Resets the state's filter and ordering to those in effect, after a task failed or was cancelled, and shows
   * `message`.
   */
  revert(message: string): void {
    const { filter, ordering } = this.arrangement;
    this.history.abandon(this.state, this.arrangement);
    this.set({ filter, ordering, message });
  }

  /** Returns the next ordering for the cursor's column, in the cycle ascending, descending, unsorted (undefined). */
  nextOrdering(): Ordering | undefined {
    const column = currentColumn(this.state);
    const current = this.state.ordering?.column === column ? this.state.ordering : undefined;
    return current?.descending || !column ? undefined : { column, descending: current !== undefined };
  }

  /**
   * Returns the current filter plus a condition that `column` equals, or differs from, the value of `cell`. `isGroup`
   * is true if the cell comes from a table of frequencies, where the number 42 and the string "42" count as one value.
   */
  filterWith(column: TableColumn, cell: Column | undefined, operator: '==' | '!=', isGroup = false): Filter {
    const { sheet } = this;
    const { isTyped } = sheet;
    const name = sheet.nameOf(column);
    const tagged = runToEnd(sheet.meaningsOf([name], this.arrangement.rows))(name, cell);
    const traits = {
      hasPlaceholders: isGroup && tagged !== cell && sheet.hasKind(column, TEXT),
      hasPadded: !isTyped && sheet.hasKind(column, NUMERAL),
      hasStrings: isGroup && isTyped && sheet.hasKind(column, NUMBER) && sheet.hasKind(column, TEXT),
    };
    const condition = valueCondition(name, tagged, operator, traits);
    const { filter } = this.state;
    return { ...filter, conditions: [...new Set([...filter.conditions, condition])] };
  }

  toggleMark(): void {
    const { arrangement, state } = this;
    if (!this.currentRow) return;
    const identity = arrangement.rows.idOf(arrangement.rowAt(state.row));
    this.set({ marks: updateMarks(state.marks, 'toggle', [identity]) });
  }

  /** Moves the cursor to a column, unhiding it if necessary. */
  private goTo(column: TableColumn | undefined): void {
    if (!column) return;
    this.set({ hidden: new Set([...this.state.hidden].filter((other) => other !== column)) });
    this.set({ column: this.shownColumns.indexOf(column) });
  }

  findColumn(text: string): void {
    const { columns, names } = this.sheet;
    const labels = columns.map(({ label }) => label);
    const [found] = matchingNames(text, [...names, ...labels]);
    if (found === undefined) throw new Failure(unknownColumnMessage(text, names, false));
    this.goTo(columns[names.includes(found) ? names.indexOf(found) : labels.indexOf(found)]);
  }

  /**
   * Expands the nested column under the cursor into its members or, if the cursor is on a member, folds its parent
   * again.
   */
  *toggleExpansion(): Coroutine {
    this.measure();
    const { sheet } = this;
    const column = currentColumn(this.state);
    if (!column) return;
    const { field } = column;
    const { parent } = field;
    if (!(yield* this.setExpanded(parent ?? field, !parent))) {
      this.set({ message: `${column.label} is not nested` });
      return;
    }
    this.history.recordSheet(() => this.undoExpansion(parent ?? field, !!parent));
    if (parent) this.goTo(sheet.columns.find(({ field }) => field === parent));
  }

  /** Expands or folds a column. Returns false if it has nothing to expand. */
  private *setExpanded(field: Field, expands: boolean): Coroutine<boolean> {
    const { sheet } = this;
    if (!expands) sheet.fold(field);
    else if (!(yield* sheet.expand(field, sheet.rows))) return false;
    this.finder = undefined;
    return true;
  }

  private *undoExpansion(field: Field, wasExpanded: boolean): Coroutine {
    yield* this.setExpanded(field, wasExpanded);
    this.restoreLayout(this.state);
    const { filter, ordering } = this.state;
    const present = ordering && this.withPresentColumn(ordering);
    if (present === ordering) return;
    this.set({ ordering: present });
    yield* this.arrange(filter, present, false);
  }

  /** Returns the column that now stands for `column`. The members of a column are new each time that it is expanded. */
  private present(column: TableColumn): TableColumn {
    const { name, parent } = column.field;
    return (parent && this.sheet.columns.find(({ field }) => field.parent === parent && field.name === name)) || column;
  }

  withPresentColumn(ordering: Ordering): Ordering {
    const column = this.present(ordering.column);
    return column === ordering.column ? ordering : { ...ordering, column };
  }

  restoreLayout({ hidden, widths }: ColumnLayout): void {
    this.set({
      hidden: new Set([...hidden].map((column) => this.present(column))),
      widths: new Map([...widths].map(([column, width]) => [this.present(column), width])),
    });
  }

  /** Adds the column that `NAME = EXPRESSION` describes, and moves the cursor to it. */
  *addColumn(text: string): Coroutine {
    const added = yield* this.sheet.addComputed(text);
    this.history.recordSheet(() => this.removeColumn(added));
    this.goTo(this.sheet.columns.find(({ field }) => field === added.field));
    this.set({ message: added.firstNote() });
    yield* this.searchColumnsAgain();
  }

  private *removeColumn(added: ComputedColumn): Coroutine {
    this.sheet.removeComputed(added);
    yield* this.searchColumnsAgain();
  }

  /** Call this when a column has come or gone, since the search and a filter's words look in every column. */
  private *searchColumnsAgain(): Coroutine {
    this.finder = undefined;
    const { filter, ordering } = this.arrangement;
    if (filter.words.length > 0) yield* this.arrange(filter, ordering, false);
  }

  /** Moves to the next (1) or previous (-1) error of a log. */
  *findError(direction: 1 | -1): Coroutine {
    const { arrangement, state } = this;
    if (this.errorFinder?.rows !== arrangement.rows) this.errorFinder = new ErrorFinder(this.sheet, arrangement.rows);
    const found = yield* this.errorFinder.find(state.row, direction, arrangement);
    this.jumpToRow(found);
    this.reportSearch(state.row, found, direction, 'no errors in view');
  }

  *findTime(text: string): Coroutine {
    const found = yield* positionOfTime(text, this.sheet, this.arrangement, this.currentRow);
    this.jumpToRow(found);
    if (found === undefined) this.set({ message: `no row in view is at or after ${text}` });
  }

  private jumpToRow(row: number | undefined): void {
    this.measure();
    if (row !== undefined) this.state = jumpTo(this.state, row);
  }

  /**
   * Moves to the next (1) or previous (-1) search hit. `fromHere` is true for a new search, which may match at the
   * cursor.
   */
  *find(direction: 1 | -1, fromHere: boolean): Coroutine {
    this.measure();
    const { pattern, arrangement, state } = this;
    if (!pattern) return;
    if (state.page) return this.findInPage(state.page, direction, fromHere);
    if (this.finder?.pattern !== pattern || this.finder.rows !== arrangement.rows)
      this.finder = new Finder(pattern, this.sheet, arrangement.rows);
    const from = { row: state.row, column: fromHere ? state.column - 1 : state.column };
    const found = yield* this.finder.find(from, direction, arrangement, state.bounds.columns);
    if (found) this.state = jumpTo(this.state, found.row, found.column);
    this.reportSearch(state.row, found?.row, direction);
  }

  private findInPage(page: Page, direction: 1 | -1, fromHere: boolean): void {
    const hits = this.page?.text.hits ?? [];
    const from = fromHere || page.hit === undefined ? page.top - direction : page.hit;
    const ahead = direction > 0 ? hits.find((line) => line > from) : hits.findLast((line) => line < from);
    const hit = ahead ?? hits.at(direction > 0 ? 0 : -1);
    const { pageRows, pageLines } = this.state.bounds;
    if (hit !== undefined) this.set({ page: { ...page, hit, top: topToReveal(page.top, hit, pageRows, pageLines) } });
    this.reportSearch(from, hit, direction);
  }

  /** Sets a message if the search found nothing, or wrapped around. `from` and `found` are rows, or lines of a page. */
  private reportSearch(
    from: number,
    found: number | undefined,
    direction: 1 | -1,
    notFound = `not found: ${this.state.search}`,
  ): void {
    if (found === undefined) this.set({ message: notFound });
    else if ((found - from) * direction < 0)
      this.set({ message: `wrapped to the ${direction > 0 ? 'top' : 'bottom'}` });
  }
}
