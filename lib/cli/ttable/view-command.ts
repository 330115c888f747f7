// Builds a ttable command line that reproduces what the viewer currently shows, with its filter, sort and columns.
import { Failure } from '../../base/failure.js';
import type { Settings } from '../../options/settings.js';
import { VALUE_COLUMN } from '../../read/contract.js';
import type { Detection } from '../../read/detect/detection.js';
import { type LogBounds, narrowest } from '../../shape/log/bounds.js';
import { hasLogFilter } from '../../shape/log/log-options.js';
import { isGrouped, isSelected, sortKeys } from '../../shape/shape-options.js';
import type { TableColumn } from '../../table/columns/table-column.js';
import { printableShellWord } from '../../text/shell-word.js';
import { allOf, conditionOf } from '../../view/data/filter.js';
import type { Pane } from '../../view/ui/pane.js';
import { splitArguments } from '../flags/flag.js';
import { LOG_FLAGS } from '../flags/log.js';
import { COLUMN_FLAGS, COUNT_FLAGS, INPUT_FLAGS, OVERVIEW_FLAGS, ROW_FLAGS } from '../flags/table.js';
import { TTABLE } from '../flags/ttable.js';

type FlagArgument = readonly [name: string, value?: string];

/** The flags that concern only the viewer or its window. They are left out of the command. */
const VIEWER_ONLY_FLAGS = ['interactive', 'follow', 'freeze', 'open-term', 'terminal', 'exclude-terminal'];
/**
 * The flags that determine the rows, as opposed to how they are displayed. When the command is a pipeline of two
 * ttables, these go to the first, and all other flags go to the second.
 */
const ROW_PRODUCING_FLAGS = [
  ...[...INPUT_FLAGS, ...OVERVIEW_FLAGS, ...COLUMN_FLAGS, ...ROW_FLAGS, ...COUNT_FLAGS, ...LOG_FLAGS]
    .map(({ name }) => name)
    .filter((name) => name !== 'rename' && name !== 'bar'),
  'page-size',
  'page',
  'merge',
  'key',
  'config',
];
/** The flags that go to both commands of such a pipeline. */
const SHARED_FLAGS = ['type', 'ansi', 'role'];

function quoteWord(word: string): string {
  if (word.includes('\0')) throw new Failure('a command line cannot hold a NUL character; w writes this view');
  return /^[\w./,:-]+$/.test(word) ? word : printableShellWord(word);
}

function formatCommand(flags: readonly FlagArgument[], files: readonly string[] = []): string {
  const paths = files.map((file) => (/^-./.test(file) ? `./${file}` : file));
  const words = flags.flatMap(([name, value]) => (value === undefined ? [`--${name}`] : [`--${name}`, value]));
  return ['ttable', ...words, ...paths].map(quoteWord).join(' ');
}

/** Joins column names with commas, escaping any `,` or `*` in a name. */
function formatColumnList(names: readonly string[]): string {
  return names.map((name) => name.replace(/[,*]/g, '\\$&')).join(',');
}

/** Formats one key of `--sort`. A name that contains a colon always gets a direction, to keep it unambiguous. */
function formatSortKey(name: string, isDescending: boolean): string {
  return name.replaceAll(',', '\\,') + (isDescending ? ':desc' : name.includes(':') ? ':asc' : '');
}

/**
 * Returns the flags for the filter, sort, and added and hidden columns that the user chose in the viewer. Each flag includes the
 * matching option from `config`, so it can replace the original flag. Throws if the flags would have to distinguish
 * columns that have the same name.
 */
function flagsOfView({ sheet, state, shownColumns }: Pane, config: Settings['config']): FlagArgument[] {
  const { ordering, filter } = state;
  const where = conditionOf(filter, sheet.names);
  const added = sheet.computed.list.map(({ text }) => text);
  const hidden = sheet.columns.filter((column) => state.hidden.has(column));
  const namesOf = (columns: typeof hidden): string[] => columns.map((column) => sheet.nameOf(column));
  const isRepeated = (column: TableColumn): boolean =>
    sheet.columns.some((other) => other !== column && other.field.name === column.field.name);
  const isRenamed = (column: TableColumn): boolean => sheet.nameOf(column) !== column.field.name;
  const isFilteredOrSorted = (column: TableColumn): boolean =>
    [where, ...added].some((text) => text.includes(sheet.nameOf(column))) || column === ordering?.column;
  const ambiguous = sheet.columns.find(
    (column) => isRepeated(column) && (hidden.includes(column) || (isRenamed(column) && isFilteredOrSorted(column))),
  );
  if (ambiguous)
    throw new Failure(`no flag can tell the columns named ${ambiguous.field.name} apart; w writes this view`);
  const flags: FlagArgument[] = [];
  const bounds = narrowest<LogBounds>(config, filter);
  for (const name of ['level', 'since', 'until'] as const) if (filter[name]) flags.push([name, `${bounds[name]}`]);
  if (added.length > 0) for (const text of [config.add ?? [], added].flat()) flags.push(['add', text]);
  if (where) flags.push(['where', allOf([...(typeof config.where === 'string' ? [config.where] : []), where])]);
  if (ordering) {
    const earlier = sortKeys(config.sort).map(({ key, order }) => formatSortKey(key, order === 'desc'));
    flags.push(['sort', [formatSortKey(sheet.nameOf(ordering.column), ordering.descending), ...earlier].join(',')]);
  }
  if (sheet.columns.some(({ field }) => field.parent))
    flags.push(['columns', formatColumnList(namesOf(sheet.view.columns.asInInput(shownColumns)))]);
  else {
    const appended = (patterns: readonly string[], names: string[]): string =>
      [...patterns.map((pattern) => pattern.replaceAll(',', '\\,')), formatColumnList(names)].join(',');
    const addedNames = sheet.computed.list.map(({ field }) => field.name);
    if (config.select && added.length > 0) flags.push(['columns', appended(config.select, addedNames)]);
    if (hidden.length > 0) flags.push(['exclude', appended(config.exclude ?? [], namesOf(hidden))]);
  }
  return flags;
}

/**
 * True if the options include a step that runs after filtering, such as `--limit` or `--group`, or a filter function
 * that no flag can express. The viewer filters and sorts the final rows, so its flags then cannot be added to the same
 * command, and need a second ttable.
 */
function needsSecondCommand({ config, host }: Settings): boolean {
  const { rowOffset, rowLimit, tail, page, index, summary, where } = config;
  const isSliced = (rowOffset ?? rowLimit ?? tail ?? host.combined?.tail ?? page) !== undefined;
  return isSliced || !!index || !!summary || !!config.schema || isGrouped(config) || typeof where === 'function';
}

/**
 * True if appending the view's log filter or added columns to the original command would give a different result. In a
 * command, the log filters run before every other step, a line of a text log takes its level from the lines before it,
 * and `--exclude` runs last.
 */
function dependsOnOrder({ sheet, state }: Pane): boolean {
  const { add, explode, where, grep, sort, exclude, flatten } = sheet.view.settings.config;
  const isText = [...sheet.fields].some(({ name }) => name === VALUE_COLUMN);
  const changesRoles = (add ?? explode ?? (isText ? (where ?? grep ?? sort) : undefined)) !== undefined;
  const isExcluded = sheet.computed.list.some(({ field }) => !isSelected(field.name, { exclude, flatten }));
  return isExcluded || (changesRoles && hasLogFilter(state.filter));
}

/**
 * Returns the `--path` or `--unwrap` flag for rows that were detected inside a document, as in `{"items":[…]}`. That
 * detection is automatic only on a terminal, and the command's output may be piped.
 */
function unwrapFlags({ config }: Settings, detection: Detection | undefined): FlagArgument[] {
  if (config.path !== undefined || config.unwrap) return [];
  if (detection?.path !== undefined) return [['path', detection.path]];
  return detection?.unwrap ? [['unwrap']] : [];
}

/** Returns the command line that reproduces `pane`. `args` are the arguments that ttable was started with. */
export function commandFor(pane: Pane, args: readonly string[]): string {
  const { settings, run } = pane.sheet.view;
  const { detection } = run.findings;
  const { flags, files } = splitArguments(TTABLE, args);
  const given: FlagArgument[] = [
    ...unwrapFlags(settings, detection),
    ...[...flags]
      .map(({ flag, value }): FlagArgument => [flag.name, value])
      .filter(([name]) => !VIEWER_ONLY_FLAGS.includes(name)),
  ];
  const isPiped = needsSecondCommand(settings) || dependsOnOrder(pane);
  const viewFlags = flagsOfView(pane, isPiped ? {} : settings.config);
  const keptFlags = given.filter(([name]) => viewFlags.every(([other]) => other !== name));
  if (!isPiped || viewFlags.length === 0) return formatCommand([...keptFlags, ...viewFlags], files);

  // Build a pipeline of two commands. The rows pass between them as NDJSON if the input's format distinguishes numbers
  // from text, and otherwise as CSV.
  const rowFlags = given.filter(([name]) => ROW_PRODUCING_FLAGS.includes(name));
  const displayFlags = given.filter(([name]) => !ROW_PRODUCING_FLAGS.includes(name) || SHARED_FLAGS.includes(name));
  const isTyped = detection?.isTyped;
  const writeFlags: FlagArgument[] = isTyped ? [['to', 'ndjson']] : [['to', 'csv'], ['no-formula-guard']];
  const readFlags: FlagArgument[] = isTyped ? [] : [['from', 'csv'], ['delimiter', ','], ['input-header']];
  return `${formatCommand([...rowFlags, ...writeFlags], files)} | ${formatCommand([...readFlags, ...displayFlags, ...viewFlags])}`;
}
