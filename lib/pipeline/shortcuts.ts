// Works out what a reader may leave undone, because it could not change a printed result: columns that nothing uses, rows
// between the two ends, lines without the text of `grep`, and blocks of rows that a condition rules out.
import type { Needle } from '../kernel/jobs/find.js';
import type { Settings } from '../options/settings.js';
import type { RangeFilter } from '../read/contract.js';
import type { ReadTarget } from '../read/read-stage.js';
import type { RowEnds } from '../read/shared/row-ends.js';
import { PEEK_ROWS } from '../shape/describe/peek.js';
import { explodedPaths } from '../shape/explode.js';
import { Grep } from '../shape/log/grep.js';
import { hasLogFilter, VIRTUAL, virtualFieldsIn } from '../shape/log/log-options.js';
import { meaningUsesOf } from '../shape/meaning-uses.js';
import { mayReferTo } from '../shape/select.js';
import { isGrouped, isSelected, namesInResult, namesInSource, sortKeys } from '../shape/shape-options.js';
import { Condition } from '../shape/where/condition.js';
import { rangesIn } from '../shape/where/ranges.js';
import { usesOf } from '../table/columns/column-options.js';
import { namesInStyles } from '../table/style/style-rules.js';

/**
 * Returns the subset of a schema's `columns` whose cells a printed table uses, so that a reader can skip the others.
 */
function columnsNeeded(columns: readonly string[], { config, host }: Settings): readonly string[] {
  const { select, exclude = [], sort, where, rowStyle, flatten } = config;
  const used = [
    ...explodedPaths(config),
    ...namesInSource(config),
    ...(isGrouped(config) ? [] : (select ?? [])),
    ...sortKeys(sort).map(({ key }) => key),
    ...(host.expectedColumns ?? []),
    ...namesInStyles(config),
    // Names are checked against the flattened columns, which can be discovered only from the cells. So under `flatten`
    // the excluded columns must be read too.
    ...(flatten ? exclude : []),
  ];
  const hasUnknownName = flatten && used.some((name) => !columns.some((column) => mayReferTo(name, column)));
  // A log's roles, and the text of `grep`, may be in any column.
  const usesLog = hasLogFilter(config) || virtualFieldsIn(used).some((field) => field !== VIRTUAL.file);
  if (usesLog || hasUnknownName || typeof where === 'function' || typeof rowStyle === 'function') return columns;
  const showsAll = !isGrouped(config) && select === undefined;
  return columns.filter(
    (column) => (showsAll && !exclude.includes(column)) || used.some((name) => mayReferTo(name, column)),
  );
}

/** How many of the first rows are searched for examples, if a stored schema says everything else. */
const EXAMPLE_ROWS = 1000;

/** Returns which rows a printed table uses, if it does nothing with the others but count them. */
function endsUsed(config: Settings['config']): RowEnds | undefined {
  const { select = [], exclude = [], tail, rowOffset, rowLimit } = config;
  if (config.schema)
    return { first: isSelected('example', config) || config.where || config.sort ? EXAMPLE_ROWS : 0, last: 0 };
  const names = [...namesInSource(config), ...explodedPaths(config), ...sortKeys(config.sort)];
  const looksAtRows = names.length > 0 || isGrouped(config) || hasLogFilter(config) || config.where !== undefined;
  // The members of objects, and the meaning of a column, are learned from all the rows.
  const learnsFromRows =
    config.flatten ||
    config.summary ||
    usesOf(config).names.length > 0 ||
    usesOf(config).all ||
    [...select, ...exclude].some((name) => /^_|[.[]/.test(name));
  if (looksAtRows || learnsFromRows) return undefined;
  if (config.peek) return { first: PEEK_ROWS, last: PEEK_ROWS };
  return tail !== undefined && (rowOffset ?? rowLimit) === undefined ? { first: 0, last: tail } : undefined;
}

/** Returns text that every row of the result has, if the rows without it are of no use even to the other log options. */
function needleOf(config: Settings['config']): Needle | undefined {
  const [text] = [config.grep ?? []].flat();
  const usesRoles =
    hasLogFilter({ ...config, grep: undefined }) ||
    virtualFieldsIn([...namesInSource(config), ...namesInResult(config)]).length > 0;
  return text === undefined || usesRoles || config.schema || config.onError === 'stop'
    ? undefined
    : new Grep(text).needle;
}

/** Returns the ranges that the columns of every row of the result lie in, unless rows are changed before they are tested. */
function rangeFilterOf({ config, host }: Settings): RangeFilter | undefined {
  const { where, select = [], exclude = [] } = config;
  if (typeof where !== 'string' || config.schema || config.flatten || config.add || config.explode) return undefined;
  const condition = new Condition(where, config.role?.level);
  const uses = meaningUsesOf(config, condition, { uses: usesOf(config) });
  const named = [...namesInSource(config), ...namesInResult(config), ...namesInStyles(config)];
  if (uses.all || hasLogFilter(config) || virtualFieldsIn(named).length > 0) return undefined;
  const isAsStored = (name: string): boolean =>
    uses.typeOf(name) === undefined && !host.partitions?.table.columns.some(({ field }) => field.name === name);
  const watched = [
    ...uses.names,
    ...namesInStyles(config),
    ...[...named, ...select, ...exclude].filter((name) => /[.[]/.test(name)),
  ];
  return {
    ranges: rangesIn(condition.tree).filter(({ column }) => isAsStored(column)),
    isWatched: (column) => watched.some((name) => mayReferTo(name, column)),
  };
}

/** Returns the shortcuts for a table that is printed once, from inputs that are read one after another. */
export function shortcutsFor(settings: Settings): Pick<ReadTarget, 'needed' | 'ends' | 'needle' | 'rangeFilter'> {
  const { config, host } = settings;
  return {
    needed: (columns) => columnsNeeded(columns, settings),
    ends: endsUsed(config),
    // The text of `grep` may also be in a partition's value.
    needle: host.partitions ? undefined : needleOf(config),
    rangeFilter: rangeFilterOf(settings),
  };
}
