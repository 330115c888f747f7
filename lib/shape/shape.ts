// Shaping turns the batches that were read into the batches to show. This file chains the steps, in this order:
//
//   1. prepare   describe/schema.ts, log/, explode.ts, flatten.ts, add.ts, check-names.ts, interpret.ts (with meaning-*.ts)
//   2. filter    where/
//   3. group     aggregate/, hist/
//   4. arrange   sort/, slice.ts
//   5. choose    select.ts, hints.ts, the summary (aggregate/), describe/peek.ts and row numbers (slice.ts)
//
// shape-options.ts defines the options. A step that no option asks for is left out of the chain.
import { Failure } from '../base/failure.js';
import { lazy } from '../base/lazy.js';
import { type Batch, WAKE_UP } from '../batch/batch.js';
import { chain, mapStage, type Stage } from '../batch/stage.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Reporter } from '../read/contract.js';
import type { Findings } from '../read/findings.js';
import { isInside } from '../value/nested/path.js';
import { addColumn, parseAdditions } from './add.js';
import { Grouper } from './aggregate/group.js';
import { AggregateHints, unsortedLimitNote, wholeRowsNote } from './aggregate/hints.js';
import { SUMMARY_COLUMNS, Summary } from './aggregate/summary.js';
import { NameCheck } from './check-names.js';
import { type Overview, Peek } from './describe/peek.js';
import { SchemaStage } from './describe/schema.js';
import { Explode, explodedPaths } from './explode.js';
import { Flatten } from './flatten.js';
import { UnshownPathHint } from './hints.js';
import { BinGrouper } from './hist/bin-grouper.js';
import { parseHist } from './hist/hist-option.js';
import { Interpreter, type InterpreterState } from './interpret.js';
import { hasLogFilter, virtualFieldsIn } from './log/log-options.js';
import { LogStage } from './log/log-stage.js';
import { meaningUsesOf, meaningUsesOfFormula, type OtherUses } from './meaning-uses.js';
import { columnSelector, selectsColumn } from './select.js';
import { groupNames, isGrouped, namesInResult, namesInSource, type ShapeOptions, sortKeys } from './shape-options.js';
import { DropEmpty, INDEX, numberRows, type RowCounts, Tail, Window } from './slice.js';
import { Sort } from './sort/sort.js';
import { SparseCheck } from './sparse-check.js';
import { Condition } from './where/condition.js';
import { countMisses, filterByFunction, filterRows } from './where/filter.js';

/** What shaping needs besides its options: the requirements of later stages, and the shared state of the run. */
export interface ShapeContext extends InterpreterState, OtherUses {
  /** Columns that the user named outside `ShapeOptions`, for example in a style rule. They must exist too. */
  names: readonly string[];
  /** The subset of `names` that have per-column options, such as a width or a format. */
  optionNames?: readonly string[];

  /** The name of the column that holds bad records (`_raw`), if the `onError` option is `keep`. */
  rawColumn?: string;
  /** True to flatten objects even without the `flatten` option, leaving very wide ones whole. */
  flattensAutomatically?: boolean;
  /** True if the output has a cell for every row and column, as a table and CSV do and NDJSON does not. */
  printsEveryCell?: boolean;
  /** True if unselected columns stay in the batches as hidden ones. */
  keepHidden: boolean;
  /**
   * True if an interactive screen is open. The empty batches that long work emits are then passed on, so that the
   * screen can handle keys and redraw.
   */
  passesPauses: boolean;

  /** The `--key` column of a live table. A new record replaces the row that has the same value there. */
  key?: string;
  /** True if each file has had a `logStage` of its own, before their rows were combined. */
  isCombined?: boolean;
  /** True if reading must continue past the row limit in order to count every row. */
  needsTotal: boolean;
  /** True if the input's header or schema, if it has one, lists every column. */
  oneSchema(): boolean;
  /** True if a second schema, with other columns, may follow in the same input. */
  mayHaveMoreSchemas(): boolean;
  maxColumns?: number;
  counts: RowCounts;
  findings: InterpreterState['findings'] & Pick<Findings, 'pathTrees'>;
  overview: Overview;
  /** True if the output can show where `peek` left rows out, as a table can and CSV cannot. */
  showsGap: boolean;
  kernel: Kernel;
  reporter: Reporter;
}

type Step = Stage<Batch, Batch> | false | undefined;

/** Chains the steps into one stage, leaving out any that is `false` or undefined. */
export function chainSteps(...steps: readonly Step[]): Stage<Batch, Batch> {
  return steps
    .filter((step) => typeof step === 'object')
    .reduce<Stage<Batch, Batch>>(
      chain,
      mapStage((batch) => batch),
    );
}

/** Makes `WAKE_UP` go around a stage, which would otherwise drop it. */
export function passingWakeUps(stage: Stage<Batch, Batch>): Stage<Batch, Batch> {
  const push = stage.push.bind(stage);
  return Object.assign(stage, { push: (batch: Batch) => (batch === WAKE_UP ? [batch] : push(batch)) });
}

function count(counts: RowCounts, key: 'read' | 'total'): Stage<Batch, Batch> {
  return mapStage((batch) => {
    counts[key] += batch.rows;
    return batch;
  });
}

/**
 * Builds the shaping stages that the options ask for. `whole` chains them in order. A live table uses them
 * separately: it prepares rows once as they arrive, and reruns the later steps for each frame.
 */
export class Shaping {
  private readonly condition: Condition | undefined;
  private readonly select: ((batch: Batch) => Batch) | undefined;
  readonly grouper: Grouper | undefined;

  constructor(
    private readonly options: ShapeOptions,
    private readonly needs: ShapeContext,
  ) {
    const { where, select, exclude, agg, memory } = options;
    const { keepHidden, rawColumn: always, kernel } = needs;
    this.condition = typeof where === 'string' ? new Condition(where, options.role?.level) : undefined;
    if (options.hist !== undefined) this.grouper = new BinGrouper(parseHist(options.hist), options, needs);
    else if (isGrouped(options)) this.grouper = new Grouper(groupNames(options), agg, needs, memory);
    this.select =
      (select || exclude) &&
      columnSelector({ select, exclude, keepHidden, flattened: options.flatten, always, kernel });
  }

  /** Returns the stage that filters a log and adds the virtual columns, if the options use either. */
  logStage(): LogStage | undefined {
    const { options, needs, grouper } = this;
    const fields = virtualFieldsIn([
      ...namesInSource(options),
      ...namesInResult({ ...options, exclude: [] }),
      ...needs.names,
      needs.key ?? '',
    ]);
    const context = { ...needs, fields, typeOf: needs.uses?.typeOf, countsEntries: !!grouper };
    return fields.length > 0 || hasLogFilter(options) ? new LogStage(options, context) : undefined;
  }

  /** Returns the stage that flattens the rows, checks the column names in the options, and infers meanings. */
  prepareStage(afterExplode?: Step): Stage<Batch, Batch> {
    const { needs, condition, grouper } = this;
    // Each added column has steps of its own. The steps that follow see it as a column of the input.
    const options = { ...this.options, add: undefined };
    const { select = [], exclude = [], flatten, summary } = options;
    const generated = [...(options.index ? [INDEX.name] : []), ...(summary ? SUMMARY_COLUMNS : [])];
    const shown = [...namesInResult(options), ...needs.names.filter((name) => !generated.includes(name))];
    const checkContext = {
      oneSchema: needs.oneSchema,
      mayHaveMoreSchemas: needs.mayHaveMoreSchemas,
      bareWords: condition?.bareWords ?? [],
      parents: flatten ? [...select, ...exclude] : [],
    };
    const names = [
      ...namesInSource(options),
      ...(needs.key === undefined ? [] : [needs.key]),
      ...(grouper ? [] : shown),
    ];
    if (grouper) this.checkGroupedNames(shown, grouper);

    const uses = meaningUsesOf(options, condition, needs);
    const sum = grouper?.aggregates.find(({ name }) => /^(?:sum|mean|avg)/i.test(name))?.name;
    const aggregated = namesInSource({ ...options, where: undefined });
    const note = grouper && condition && wholeRowsNote(condition.names, aggregated);
    if (note) needs.reporter.note(note);
    const explodes = explodedPaths(options).flatMap((path) => [
      new NameCheck([path], checkContext, needs.reporter),
      new Explode(path, needs.rawColumn),
    ]);
    return chainSteps(
      explodes.length === 0 && count(needs.counts, 'read'),
      options.schema && new SchemaStage(needs.findings),
      !needs.isCombined && this.logStage(),
      ...explodes,
      explodes.length > 0 && chainSteps(count(needs.counts, 'read'), afterExplode),
      (flatten || needs.flattensAutomatically) && new Flatten(needs.kernel, needs.maxColumns, !flatten),
      ...this.addingSteps(uses.canWait),
      names.length > 0 && new NameCheck(names, checkContext, needs.reporter),
      grouper &&
        new AggregateHints([...groupNames(options), ...(condition?.names ?? [])], sum, needs.findings, needs.reporter),
      (uses.names.length > 0 || !!uses.all) && new Interpreter(uses, needs, needs.reporter, needs.kernel),
    );
  }

  /** Returns the steps that compute the columns of `add`. `canWait` is true if nothing is shown until the input ends. */
  private addingSteps(canWait: boolean): Step[] {
    const { options, needs } = this;
    const { oneSchema, mayHaveMoreSchemas, reporter } = needs;
    return parseAdditions(options.add, options.role?.level).flatMap((addition, position) => {
      const { names, bareWords } = addition.formula;
      const uses = meaningUsesOfFormula(addition.formula, needs, canWait);
      return [
        names.length > 0 && new NameCheck(names, { oneSchema, mayHaveMoreSchemas, bareWords, parents: [] }, reporter),
        uses.names.length > 0 && new Interpreter(uses, needs, reporter, needs.kernel),
        addColumn(addition, position, needs),
      ];
    });
  }

  /**
   * Throws if a name is not a column of the grouped result. A name that has a type option is exempt, because the type
   * may be for an input column that the groups are computed from.
   */
  private checkGroupedNames(names: readonly string[], { fields }: Grouper): void {
    const known = fields.map(({ name }) => name);
    const isKnown = (name: string): boolean =>
      known.some((own) => selectsColumn(name.replace(/^\./, ''), own) || isInside(name, own));
    const absent = names.find((name) => !isKnown(name) && !this.needs.uses?.typeOf(name));
    if (absent !== undefined) throw new Failure(`the groups have no column "${absent}", only ${known.join(', ')}`);
  }

  /**
   * Returns the stage for `where`, if there is one. `isQuiet` suppresses its messages about cells it cannot compare.
   */
  filterStage(isQuiet = false): Step {
    const { condition, needs } = this;
    const { where } = this.options;
    if (typeof where === 'function') return filterByFunction(where, needs.counts);
    return condition && filterRows(condition, needs.kernel, needs.rawColumn, isQuiet ? undefined : needs.reporter);
  }

  /**
   * Returns the stage that sorts and slices the rows, and resets the total and skipped counts. `dropped` is the number
   * of old rows that a live table has discarded.
   */
  arrangeStage(options: ShapeOptions = this.options, dropped = 0): Stage<Batch, Batch> {
    const { rowOffset = 0, rowLimit = Infinity, tail, page, pageSize = Infinity } = options;
    const { counts, needsTotal } = this.needs;
    counts.total = dropped;
    counts.skipped = options.sort ? 0 : dropped;
    const onSkip = (rows: number): void => {
      counts.skipped += rows;
    };
    const keys = sortKeys(options.sort);
    const lastWanted = rowOffset + Math.min(rowLimit, page && tail === undefined ? page * pageSize : Infinity);
    return chainSteps(
      count(counts, 'total'),
      keys.length > 0 && new Sort(keys, this.needs.kernel, Math.max(1, lastWanted), options.memory),
      (rowOffset > 0 || rowLimit < Infinity) && new Window(rowOffset, rowLimit, needsTotal, onSkip),
      tail !== undefined && new Tail(tail, onSkip),
      page !== undefined && new Window((page - 1) * pageSize, pageSize, needsTotal, onSkip),
    );
  }

  /** Returns the stage that selects the columns and adds the summary or the row numbers. */
  chooseStage(): Stage<Batch, Batch> {
    const { options, needs, select } = this;
    const { counts, passesPauses, reporter, conditions = [] } = needs;
    const optionPaths = needs.optionNames?.filter((name) => /[.[]/.test(name)) ?? [];
    const isPause = (batch: Batch): boolean => passesPauses && batch.rows + batch.columns.length === 0;
    return chainSteps(
      select && mapStage((batch: Batch) => (isPause(batch) ? batch : select(batch))),
      optionPaths.length > 0 && !needs.isRedrawn && new UnshownPathHint(optionPaths, reporter),
      !needs.isRedrawn && new DropEmpty(passesPauses),
      options.summary && new Summary(needs.kernel),
      options.peek && this.peekStage(),
      needs.printsEveryCell && new SparseCheck(),
      options.index && numberRows(options.summary ? { ...counts } : counts),
      conditions.length > 0 && !needs.isRedrawn && countMisses(conditions, reporter),
    );
  }

  private peekStage(): Peek {
    const { options, needs, grouper } = this;
    const added = parseAdditions(options.add).map(({ name }) => name);
    const isComputed = (name: string): boolean =>
      added.includes(name) ||
      explodedPaths(options).includes(name) ||
      (!!grouper && !groupNames(options).includes(name));
    const note = needs.showsGap ? undefined : (message: string) => needs.reporter.note(message);
    return new Peek({ ...needs, isComputed, note });
  }

  /** Returns a stage that writes a note if a limit cuts off groups that are in no particular order. */
  private unsortedLimitHint(): Step {
    const { grouper, needs } = this;
    const { agg, sort, rowLimit = Infinity } = this.options;
    if (!grouper || grouper instanceof BinGrouper || agg === undefined || sort !== undefined || rowLimit === 0)
      return undefined;
    const note = lazy(() => {
      needs.reporter.note(unsortedLimitNote(rowLimit, grouper.count, grouper.aggregates));
      return true;
    });
    return mapStage((batch) => {
      if (grouper.count > rowLimit) note();
      return batch;
    });
  }

  /** `afterExplode` gets the rows that `explode` makes, while they are still whole records. */
  whole(afterExplode?: Step): Stage<Batch, Batch> {
    const groups = [this.grouper, this.unsortedLimitHint()];
    return chainSteps(
      this.prepareStage(afterExplode),
      this.filterStage(),
      ...groups,
      this.arrangeStage(),
      this.chooseStage(),
    );
  }
}
