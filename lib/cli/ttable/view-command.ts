// The command line that gives what the viewer shows.
import { Failure } from '../../base/failure.js';
import type { Settings } from '../../options/settings.js';
import type { Detection } from '../../read/detect/detection.js';
import { isGrouped, sortKeys } from '../../shape/shape-options.js';
import type { TableColumn } from '../../table/columns/table-column.js';
import { isSafe } from '../../text/safe.js';
import { shellWord } from '../../text/shell-word.js';
import { allOf, conditionOf } from '../../view/data/filter.js';
import type { Pane } from '../../view/ui/pane.js';
import { splitArguments } from '../flags/flag.js';
import { INPUT_FLAGS, ROW_FLAGS } from '../flags/table.js';
import { TTABLE } from '../flags/ttable.js';

type Given = readonly [name: string, value?: string];

const OF_THE_VIEWER = ['interactive', 'freeze', 'open-term', 'terminal', 'exclude-terminal'];
/** The flags that make the rows; the rest show them. */
const MAKING_ROWS = [...[...INPUT_FLAGS, ...ROW_FLAGS].map(({ name }) => name), 'key', 'config'];
const IN_BOTH = ['type', 'ansi'];

/** It is printed on a terminal, so a control character is spelt as bash and zsh read it. */
function printedWord(word: string): string {
  if (isSafe(word)) return /^[\w./,:-]+$/.test(word) ? word : shellWord(word);
  const bytesOf = (character: string): string => Buffer.from(character).toString('hex').replace(/../g, '\\x$&');
  return `$'${[...word].map((character) => (isSafe(character) && !"'\\!".includes(character) ? character : bytesOf(character))).join('')}'`;
}

function lineOf(flags: readonly Given[], files: readonly string[] = []): string {
  const paths = files.map((file) => (/^-./.test(file) ? `./${file}` : file));
  const words = flags.flatMap(([name, value]) => (value === undefined ? [`--${name}`] : [`--${name}`, value]));
  return ['ttable', ...words, ...paths].map(printedWord).join(' ');
}

function listOf(names: readonly string[]): string {
  return names.map((name) => name.replace(/[,*]/g, '\\$&')).join(',');
}

function sortWord(name: string, isDescending: boolean): string {
  return name.replaceAll(',', '\\,') + (isDescending ? ':desc' : name.includes(':') ? ':asc' : '');
}

/** The flags for what the user has done in the viewer, each with what the `config` had to say on the same matter. */
function flagsOfView({ sheet, state, shownColumns }: Pane, config: Settings['config']): Given[] {
  const { ordering, filter } = state;
  const where = conditionOf(filter, sheet.names);
  const hidden = sheet.columns.filter((column) => state.hidden.has(column));
  const namesOf = (columns: typeof hidden): string[] => columns.map((column) => sheet.nameOf(column));
  const isRepeated = (column: TableColumn): boolean =>
    sheet.columns.some((other) => other !== column && other.field.name === column.field.name);
  const isFiltered = (column: TableColumn): boolean =>
    sheet.nameOf(column) !== column.field.name && where.includes(sheet.nameOf(column));
  const twin = sheet.columns.find(
    (column) =>
      isRepeated(column) &&
      (hidden.includes(column) ||
        isFiltered(column) ||
        (column === ordering?.column && sheet.nameOf(column) !== column.field.name)),
  );
  if (twin) throw new Failure(`no flag can tell the columns named ${twin.field.name} apart; w writes this view`);
  const flags: Given[] = [];
  if (where) flags.push(['where', allOf([...(typeof config.where === 'string' ? [config.where] : []), where])]);
  if (ordering) {
    const earlier = sortKeys(config.sort).map(({ key, order }) => sortWord(key, order === 'desc'));
    flags.push(['sort', [sortWord(sheet.nameOf(ordering.column), ordering.descending), ...earlier].join(',')]);
  }
  if (sheet.columns.some(({ field }) => field.parent)) flags.push(['columns', listOf(namesOf(shownColumns))]);
  else if (hidden.length > 0)
    flags.push([
      'exclude',
      [...(config.exclude ?? []).map((own) => own.replaceAll(',', '\\,')), listOf(namesOf(hidden))].join(','),
    ]);
  return flags;
}

/** Whether the options do something after they filter and sort, so that flags added to them would not come last. */
function hasLaterSteps({ config }: Settings): boolean {
  const { rowOffset, rowLimit, tail, page, index, summary, where } = config;
  return (
    (rowOffset ?? rowLimit ?? tail ?? page) !== undefined ||
    !!index ||
    !!summary ||
    isGrouped(config) ||
    typeof where === 'function'
  );
}

/** Rows that were found inside a document are found unasked only on a terminal. */
function unwrapping({ config }: Settings, detection: Detection | undefined): Given[] {
  if (config.path !== undefined || config.unwrap) return [];
  if (detection?.path !== undefined) return [['path', detection.path]];
  return detection?.unwrap ? [['unwrap']] : [];
}

export function commandFor(pane: Pane, args: readonly string[]): string {
  const { settings, run } = pane.sheet.view;
  const { detection } = run.findings;
  const { flags, files } = splitArguments(TTABLE, args);
  const given: Given[] = [
    ...unwrapping(settings, detection),
    ...[...flags].map(({ flag, value }): Given => [flag.name, value]).filter(([name]) => !OF_THE_VIEWER.includes(name)),
  ];
  const isPiped = hasLaterSteps(settings);
  const own = flagsOfView(pane, isPiped ? {} : settings.config);
  if (!isPiped || own.length === 0)
    return lineOf([...given.filter(([name]) => own.every(([other]) => other !== name)), ...own], files);

  const making = given.filter(([name]) => MAKING_ROWS.includes(name));
  const showing = given.filter(([name]) => !MAKING_ROWS.includes(name) || IN_BOTH.includes(name));
  const isTyped = detection?.isTyped;
  const writing: Given[] = isTyped ? [['to', 'ndjson']] : [['to', 'csv'], ['no-formula-guard']];
  const reading: Given[] = isTyped ? [] : [['from', 'csv'], ['delimiter', ','], ['input-header']];
  return `${lineOf([...making, ...writing], files)} | ${lineOf([...reading, ...showing, ...own])}`;
}
