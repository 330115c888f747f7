import type { ReadOptions } from '../read/contract.js';
import type { Row } from '../value/js-values.js';
import { parseAdditions } from './add.js';
import { parseAggregates } from './aggregate/aggregates.js';
import { parseHist } from './hist/hist-option.js';
import type { LogOptions } from './log/log-options.js';
import { selectsColumn } from './select.js';
import { parseSortKey, type SortKey } from './sort/sort.js';
import { Condition } from './where/condition.js';

export interface ShapeOptions<T = Row> extends LogOptions, Pick<ReadOptions, 'schema' | 'peek'> {
  /** Make a row of each item of the list at this path, or at each of these paths in turn. */
  explode?: string | readonly string[];
  /** Expand nested objects into dotted columns such as `user.id`. */
  flatten?: boolean;
  /** Columns to compute, each as in `'total = price * qty'`. One may use those before it. */
  add?: string | readonly string[];
  /** The columns to show, in this order: names, dotted paths, or patterns with `*`. */
  select?: readonly string[];
  exclude?: readonly string[];
  /** Which rows to keep: an expression, or a function. */
  where?: string | { test(row: T): boolean }['test'];
  /** Group the rows by these columns, giving one row and a count for each distinct value. */
  group?: string | readonly string[];
  /** Group the rows into bins of a column, as in `'ms'`, `'ms=100'` or `'_time=1m'`. */
  hist?: string;
  /** The aggregates to compute for each group, as in `'count,sum(x),p95(x)'`. */
  agg?: string | readonly string[];
  /** The sort keys, as a string such as `'a,b:desc'` or as a list. */
  sort?: string | readonly (string | SortKey)[];
  /** The memory limit in bytes for sorting, which then spills to a temporary file, and for groups. Default: 256 MiB. */
  memory?: number;
  rowOffset?: number;
  rowLimit?: number;
  /** Keep only this many rows from the end. */
  tail?: number;
  /** Split the output into tables of this many rows, each with its own header and footer. */
  pageSize?: number;
  /** Show only this page. The first is 1. */
  page?: number;
  /** Add a first column, `#`, of row numbers. */
  index?: boolean;
  /** Show one row of statistics for each column, instead of the rows. */
  summary?: boolean;
}

export function sortKeys(sort: ShapeOptions['sort'] = []): SortKey[] {
  return (typeof sort === 'string' ? sort.split(',') : sort).map((key) =>
    typeof key === 'string' ? parseSortKey(key) : key,
  );
}

export function isGrouped({ group, hist, agg }: Pick<ShapeOptions, 'group' | 'hist' | 'agg'>): boolean {
  return (group ?? hist ?? agg) !== undefined;
}

export function groupNames({ group = [] }: ShapeOptions): readonly string[] {
  return typeof group === 'string' ? group.split(',').map((name) => name.trim()) : group;
}

/** Returns the column names in `add`, `where`, `hist`, `group` and `agg`, which refer to the rows before any grouping. */
export function namesInSource(options: ShapeOptions): string[] {
  const { where, agg = [] } = options;
  const added = parseAdditions(options.add).flatMap(({ name, formula }) => [...formula.names, name]);
  const tested = typeof where === 'string' ? new Condition(where).names : [];
  const binned = options.hist === undefined ? [] : [parseHist(options.hist).column];
  const aggregated = parseAggregates(agg).flatMap(({ of }) => of ?? []);
  return [...added, ...tested, ...binned, ...groupNames(options), ...aggregated];
}

/** Returns the column names in `select`, `exclude` and `sort`, which refer to the rows after any grouping. */
export function namesInResult({ select = [], exclude = [], sort }: ShapeOptions): string[] {
  return [...select, ...exclude, ...sortKeys(sort).map(({ key }) => key)];
}

/** True if the column passes the `select` and `exclude` options. */
export function isSelected(name: string, { select = ['*'], exclude = [], flatten }: ShapeOptions): boolean {
  return (
    select.some((pattern) => selectsColumn(pattern, name, flatten)) &&
    !exclude.some((pattern) => selectsColumn(pattern, name, flatten))
  );
}
