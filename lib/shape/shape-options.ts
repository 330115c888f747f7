import type { Row } from '../value/js-values.js';
import { parseAggregates } from './aggregate/aggregates.js';
import { covers } from './select.js';
import type { SortKey } from './sort/sort.js';
import { parseSortKey } from './sort/sort.js';
import { Condition } from './where/condition.js';

export interface ShapeOptions<T = Row> {
  /** Nested objects become dotted columns. */
  flatten?: boolean;
  /** The columns to show, in this order: names, dotted paths, or patterns with `*`. */
  select?: readonly string[];
  exclude?: readonly string[];
  /** Which rows to keep: an expression, or a function. */
  where?: string | { test(row: T): boolean }['test'];
  /** A row for each distinct value of these columns, with its count. */
  group?: string | readonly string[];
  /** The figures of each group, as in `'count,sum(x),p95(x)'`. */
  agg?: string | readonly string[];
  /** As in `'a,b:desc'`, or a list of keys. */
  sort?: string | readonly (string | SortKey)[];
  /** The bytes that sorting may hold before it uses a temporary file, and that groups may take. Default: 256 MiB. */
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

export function sortKeys(sort: ShapeOptions['sort'] = []): SortKey[] {
  return (typeof sort === 'string' ? sort.split(',') : sort).map((key) =>
    typeof key === 'string' ? parseSortKey(key) : key,
  );
}

export function isGrouped({ group, agg }: ShapeOptions): boolean {
  return group !== undefined || agg !== undefined;
}

export function groupNames({ group = [] }: ShapeOptions): readonly string[] {
  return typeof group === 'string' ? group.split(',').map((name) => name.trim()) : group;
}

/** The columns that the options name in the rows as they are read. */
export function namesInSource(options: ShapeOptions): string[] {
  const { where, agg = [] } = options;
  const tested = typeof where === 'string' ? new Condition(where).names : [];
  return [...tested, ...groupNames(options), ...parseAggregates(agg).flatMap(({ of }) => of ?? [])];
}

/** Those that they name once the rows are grouped, if they are. */
export function namesInResult({ select = [], exclude = [], sort }: ShapeOptions): string[] {
  return [...select, ...exclude, ...sortKeys(sort).map(({ key }) => key)];
}

/** Whether the options leave a column in. */
export function isSelected(name: string, { select = ['*'], exclude = [], flatten }: ShapeOptions): boolean {
  return (
    select.some((pattern) => covers(pattern, name, flatten)) &&
    !exclude.some((pattern) => covers(pattern, name, flatten))
  );
}
