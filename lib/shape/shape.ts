import { Failure } from '../base/failure.js';
import type { Batch } from '../batch/batch.js';
import type { Stage } from '../batch/stage.js';
import { chain, mapStage } from '../batch/stage.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Reporter } from '../read/contract.js';
import { isInside } from '../value/nested/path.js';
import { Grouper } from './aggregate/group.js';
import { SUMMARY_COLUMNS, Summary } from './aggregate/summary.js';
import { NameCheck } from './check-names.js';
import { Flatten } from './flatten.js';
import { UnshownPathHint } from './hints.js';
import type { Interpretation, Uses } from './interpret.js';
import { Interpreter } from './interpret.js';
import { covers, isPattern, selecting } from './select.js';
import type { ShapeOptions } from './shape-options.js';
import { groupNames, isGrouped, isSelected, namesInResult, namesInSource, sortKeys } from './shape-options.js';
import type { RowCounts } from './slice.js';
import { DropEmpty, INDEX, numberRows, Tail, Window } from './slice.js';
import { Sort } from './sort/sort.js';
import { Condition } from './where/condition.js';
import { countMisses, filterByFunction, filterRows } from './where/filter.js';

/** What the stages after these need of them. */
export interface ShapeNeeds extends Interpretation {
  /** Further columns that the user has named. */
  names: readonly string[];
  /** Those of them that have options of their own. */
  optionNames?: readonly string[];
  /** The conditions of styles, and the other columns whose meanings matter. */
  conditions?: readonly Condition[];
  uses?: Pick<Uses, 'names' | 'all' | 'typeOf'>;

  /** The column in which bad records are kept, if they are. */
  rawColumn?: string;
  /** Objects are to be opened, though no option asks for it. */
  flattensSparingly?: boolean;
  keepHidden: boolean;
  /** A screen is open, so long work passes on empty batches, at which the screen can have its turn. */
  passesPauses: boolean;
  /** Rows are shown again and again as they come, so even a sort cannot wait for the end. */
  isRedrawn?: boolean;
  /** The column by which a record replaces a row. */
  key?: string;
  /** Every row must be counted, even past the limit. */
  total: boolean;
  /** Whether a header or schema names every column there will be. */
  oneSchema(): boolean;
  mayHaveMoreSchemas(): boolean;
  maxColumns?: number;
  counts: RowCounts;
  kernel: Kernel;
  reporter: Reporter;
}

type Step = Stage<Batch, Batch> | false | undefined;

/** A stage that is not asked for is not there. */
export function joined(...steps: readonly Step[]): Stage<Batch, Batch> {
  return steps
    .filter((step) => typeof step === 'object')
    .reduce<Stage<Batch, Batch>>(
      chain,
      mapStage((batch) => batch),
    );
}

function count(counts: RowCounts, key: 'read' | 'total'): Stage<Batch, Batch> {
  return mapStage((batch) => {
    counts[key] += batch.rows;
    return batch;
  });
}

/** The steps that the options ask for, in their order. A live table runs the first once, and the rest for each frame. */
export class Shaping {
  private readonly condition: Condition | undefined;
  private readonly select: ((batch: Batch) => Batch) | undefined;
  readonly grouper: Grouper | undefined;

  constructor(
    private readonly options: ShapeOptions,
    private readonly needs: ShapeNeeds,
  ) {
    const { where, select, exclude, agg, memory } = options;
    const { keepHidden, rawColumn: always, kernel } = needs;
    this.condition = typeof where === 'string' ? new Condition(where) : undefined;
    this.grouper = isGrouped(options) ? new Grouper(groupNames(options), agg, needs, memory) : undefined;
    this.select =
      (select || exclude) && selecting({ select, exclude, keepHidden, flattened: options.flatten, always, kernel });
  }

  /** Flattens the rows, checks the names that the options use, and gives the columns their meanings. */
  preparing(): Stage<Batch, Batch> {
    const { options, needs, condition, grouper } = this;
    const { select = [], exclude = [], flatten, summary } = options;
    const made = [...(options.index ? [INDEX.name] : []), ...(summary ? SUMMARY_COLUMNS : [])];
    const shown = [...namesInResult(options), ...needs.names.filter((name) => !made.includes(name))];
    const notes = {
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

    const sorted = sortKeys(options.sort).flatMap(({ key, order }) => (typeof order === 'function' ? [] : key));
    const counted = grouper ? namesInSource({ ...options, where: undefined }) : sorted;
    const tested = [condition ?? [], grouper ? [] : (needs.conditions ?? [])]
      .flat()
      .flatMap(({ namesWithMeaning }) => namesWithMeaning);
    const all = summary && !grouper ? 'used' : needs.uses?.all;
    const uses: Uses = {
      names: [
        ...new Set([
          ...counted,
          ...tested,
          ...(needs.uses?.names ?? []),
          ...(summary ? select.filter((name) => !isPattern(name)) : []),
        ]),
      ],
      sorted,
      all,
      typeOf: needs.uses?.typeOf ?? (() => undefined),
      isShown: summary && (options.select || options.exclude) ? (name) => isSelected(name, options) : undefined,
      canWait: (counted.length > 0 || !!summary) && !needs.isRedrawn,
      areTests: counted.length === 0 && !all,
    };
    return joined(
      count(needs.counts, 'read'),
      (flatten || needs.flattensSparingly) && new Flatten(needs.kernel, needs.maxColumns, !flatten),
      names.length > 0 && new NameCheck(names, notes, needs.reporter),
      (uses.names.length > 0 || !!all) && new Interpreter(uses, needs, needs.reporter, needs.kernel),
    );
  }

  /** A type may be of a column that the groups are made from, and all else must be one that they have. */
  private checkGroupedNames(names: readonly string[], { fields }: Grouper): void {
    const known = fields.map(({ name }) => name);
    const isKnown = (name: string): boolean =>
      known.some((own) => covers(name.replace(/^\./, ''), own) || isInside(name, own));
    const absent = names.find((name) => !isKnown(name) && !this.needs.uses?.typeOf(name));
    if (absent !== undefined) throw new Failure(`the groups have no column "${absent}", only ${known.join(', ')}`);
  }

  filtering(isQuiet = false): Step {
    const { condition, needs } = this;
    const { where } = this.options;
    if (typeof where === 'function') return filterByFunction(where, needs.counts);
    return condition && filterRows(condition, needs.kernel, needs.rawColumn, isQuiet ? undefined : needs.reporter);
  }

  /** Sorts and slices the rows, counting from the start. `dropped` is how many rows a live table no longer holds. */
  arranging(options: ShapeOptions = this.options, dropped = 0): Stage<Batch, Batch> {
    const { rowOffset = 0, rowLimit = Infinity, tail, page, pageSize = Infinity } = options;
    const { counts, total } = this.needs;
    counts.total = dropped;
    counts.skipped = options.sort ? 0 : dropped;
    const onSkip = (rows: number): void => {
      counts.skipped += rows;
    };
    const keys = sortKeys(options.sort);
    const lastWanted = rowOffset + Math.min(rowLimit, page && tail === undefined ? page * pageSize : Infinity);
    return joined(
      count(counts, 'total'),
      keys.length > 0 && new Sort(keys, this.needs.kernel, Math.max(1, lastWanted), options.memory),
      (rowOffset > 0 || rowLimit < Infinity) && new Window(rowOffset, rowLimit, total, onSkip),
      tail !== undefined && new Tail(tail, onSkip),
      page !== undefined && new Window((page - 1) * pageSize, pageSize, total, onSkip),
    );
  }

  /** Chooses the columns, and adds those that are made here. */
  choosing(): Stage<Batch, Batch> {
    const { options, needs, select } = this;
    const { counts, passesPauses, reporter, conditions = [] } = needs;
    const optionPaths = needs.optionNames?.filter((name) => /[.[]/.test(name)) ?? [];
    const isPause = (batch: Batch): boolean => passesPauses && batch.rows + batch.columns.length === 0;
    return joined(
      select && mapStage((batch: Batch) => (isPause(batch) ? batch : select(batch))),
      optionPaths.length > 0 && !needs.isRedrawn && new UnshownPathHint(optionPaths, reporter),
      !needs.isRedrawn && new DropEmpty(passesPauses),
      options.summary && new Summary(needs.kernel),
      options.index && numberRows(options.summary ? { ...counts } : counts),
      conditions.length > 0 && !needs.isRedrawn && countMisses(conditions, reporter),
    );
  }

  whole(): Stage<Batch, Batch> {
    return joined(this.preparing(), this.filtering(), this.grouper, this.arranging(), this.choosing());
  }
}
