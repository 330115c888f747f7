import { calling } from '../base/failure.js';
import type { Batch } from '../batch/batch.js';
import { pickRows, rowsWhere } from '../batch/gather.js';
import { chain, mapStage, type Stage } from '../batch/stage.js';
import type { Reporter } from '../read/contract.js';
import { type Row, rowAt } from '../value/js-values.js';
import { columnNamed } from '../value/nested.js';
import { NameCheck } from './check-names.js';
import { Condition } from './expression.js';
import { Flatten } from './flatten.js';
import { KindHint, UnshownPathHint } from './hints.js';
import { selecting } from './select.js';
import { DropEmpty, INDEX, numberRows, Tail, type Tally, Window } from './slice.js';
import { parseSortKey, Sort, type SortKey } from './sort.js';
import { SUMMARY_COLUMNS, Summary } from './summary.js';

export interface ShapeOptions<T = Row> {
  /** Nested objects become dotted columns. */
  flatten?: boolean;
  /** The columns to show, in this order: names, dotted paths, or patterns with `*`. */
  select?: readonly string[];
  exclude?: readonly string[];
  /** Which rows to keep: an expression, or a function. */
  where?: string | { test(row: T): boolean }['test'];
  /** As in `'a,b:desc'`, or a list of keys. */
  sort?: string | readonly (string | SortKey)[];
  /** The bytes that sorting may hold before it uses a temporary file. Default: 256 MiB. */
  memory?: number;
  rowOffset?: number;
  rowLimit?: number;
  /** Keep only the last rows. */
  tail?: number;
  /** A table with its own header and footer for every so many rows. */
  pageSize?: number;
  /** Only this page, from 1. */
  page?: number;
  /** A first column `#` of row numbers. */
  index?: boolean;
  /** One row of statistics for each column. */
  summary?: boolean;
}

/** What the stages after these need of them. */
export interface ShapeNeeds {
  /** Further columns that the user has named. */
  names: readonly string[];
  /** Those of them that have options of their own. */
  optionNames?: readonly string[];
  /** The column in which bad records are kept, if they are. */
  rawColumn?: string;
  keepHidden: boolean;
  /** A screen is open, so long work passes on empty batches, at which the screen can have its turn. */
  interactive: boolean;
  /** Every row must be counted, even past the limit. */
  total: boolean;
  /** Whether a header or schema names every column there will be. */
  oneSchema(): boolean;
  maxColumns?: number;
  tally: Tally;
  reporter: Reporter;
}

export function sortKeys(sort: ShapeOptions['sort'] = []): SortKey[] {
  return (typeof sort === 'string' ? sort.split(',') : sort).map((key) =>
    typeof key === 'string' ? parseSortKey(key) : key,
  );
}

/** The columns that these options name. */
export function namesInShape({ select = [], exclude = [], where, sort }: ShapeOptions): string[] {
  const tested = typeof where === 'string' ? new Condition(where).names : [];
  return [...select, ...exclude, ...tested, ...sortKeys(sort).map(({ key }) => key)];
}

/** A bad record that is kept has no values to judge, so it passes unless the condition is about it. */
function filterRows(condition: Condition, rawColumn: string | undefined): Stage<Batch, Batch> {
  const isKeptRaw = ({ columns }: Batch): boolean =>
    columns.length === 1 && columns[0].field.name === rawColumn && !condition.names.includes(rawColumn);
  return mapStage((batch) => {
    if (isKeptRaw(batch)) return batch;
    const test = condition.bind((name) => columnNamed(batch, name));
    return pickRows(batch, rowsWhere(batch.rows, test));
  });
}

function filterByFunction(keep: (row: Row) => boolean, tally: Tally): Stage<Batch, Batch> {
  return mapStage((batch) => {
    const test = (row: number): boolean =>
      calling(
        () => `the filter, at row ${tally.read - batch.rows + row + 1},`,
        () => keep(rowAt(batch, row)),
      );
    return pickRows(batch, rowsWhere(batch.rows, test));
  });
}

function count(tally: Tally, key: 'read' | 'total'): Stage<Batch, Batch> {
  return mapStage((batch) => {
    tally[key] += batch.rows;
    return batch;
  });
}

/** The batch-to-batch stages that the options ask for, as one. A stage that is not asked for is not there. */
export function shapeStage(options: ShapeOptions, needs: ShapeNeeds): Stage<Batch, Batch> {
  const { select, exclude, where, rowOffset = 0, rowLimit = Infinity, tail, page, pageSize = Infinity } = options;
  const { tally } = needs;
  const condition = typeof where === 'string' ? new Condition(where) : undefined;
  const keys = sortKeys(options.sort);
  const made = [...(options.index ? [INDEX.name] : []), ...(options.summary ? SUMMARY_COLUMNS : [])];
  const names = [...namesInShape(options), ...needs.names.filter((name) => !made.includes(name))];
  const { flatten: flattened } = options;
  const parents = flattened ? [...(select ?? []), ...(exclude ?? [])] : [];
  const notes = { oneSchema: needs.oneSchema, bareWords: condition?.bareWords ?? [], parents };
  const selector =
    (select || exclude) &&
    selecting({ select, exclude, keepHidden: needs.keepHidden, flattened, always: needs.rawColumn });
  const optionPaths = needs.optionNames?.filter((name) => /[.[]/.test(name)) ?? [];
  const lastWanted = rowOffset + Math.min(rowLimit, page && tail === undefined ? page * pageSize : Infinity);

  const stages = [
    count(tally, 'read'),
    options.flatten && new Flatten(needs.maxColumns),
    names.length > 0 && new NameCheck(names, notes, needs.reporter),
    condition && new KindHint(condition.comparisons, needs.reporter),
    condition && filterRows(condition, needs.rawColumn),
    typeof where === 'function' && filterByFunction(where, tally),
    count(tally, 'total'),
    keys.length > 0 && new Sort(keys, Math.max(1, lastWanted), options.memory),
    (rowOffset > 0 || rowLimit < Infinity) && new Window(rowOffset, rowLimit, needs.total, tally),
    tail !== undefined && new Tail(tail, tally),
    page !== undefined && new Window((page - 1) * pageSize, pageSize, needs.total, tally),
    selector &&
      mapStage((batch: Batch) =>
        needs.interactive && batch.rows + batch.columns.length === 0 ? batch : selector(batch),
      ),
    optionPaths.length > 0 && new UnshownPathHint(optionPaths, needs.reporter),
    new DropEmpty(needs.interactive),
    options.summary && new Summary(),
    options.index && numberRows(options.summary ? { ...tally } : tally),
  ];
  return stages
    .filter((stage) => typeof stage === 'object')
    .reduce<Stage<Batch, Batch>>(
      chain,
      mapStage((batch) => batch),
    );
}
