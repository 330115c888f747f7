// Decides whether rows are a log. A `level` column alone proves little, since games, buildings and alerts have one too.
import type { Batch } from '../../batch/batch.js';
import type { Column } from '../../batch/column.js';
import { rowsWhere } from '../../batch/gather.js';
import { NULL } from '../../kernel/constants/tags.js';
import { VALUE_COLUMN } from '../../read/contract.js';
import { NO_SEVERITY, severityOf } from '../../value/levels.js';
import { columnNamed } from '../../value/nested/nested.js';
import { INDEX } from '../slice.js';
import { type Role, scaleOfField, TEXT_LINES } from './known-fields.js';
import { type RoleOptions, type RolePaths, RoleReader } from './roles.js';
import { parseTextLine } from './text-line.js';

/** The fraction of a level column's values that must be levels. */
const MIN_LEVEL_FRACTION = 0.9;
/** The fraction of the rows that must have a role. Programs mix other records and plain lines into their logs. */
const MIN_ROLE_FRACTION = 0.3;
/** Fields whose name says that any number in them is a level. In others, only pino's 10 to 60 count. */
const NUMBERED_LEVELS = /(?:PRIORITY|severityNumber|levelno)$/;
const ACCESS_LOG_COLUMNS = ['client', 'method', 'status'];
const MAX_SAMPLED_ROWS = 200;

/** Returns the column of a batch that is just lines of text. */
export function textLinesOf({ columns }: Batch): Column | undefined {
  const shown = columns.filter(({ field }) => !field.hidden && !field.partition && field !== INDEX);
  return shown.length === 1 && shown[0].field.name === VALUE_COLUMN ? shown[0] : undefined;
}

function textsOf(column: Column | undefined): string[] {
  return column ? rowsWhere(column.rows, (row) => column.kind(row) > NULL).map((row) => column.text(row)) : [];
}

/** True if most of the lines that are not indented start with a time and a level. */
export function isTextLog(lines: Column): boolean {
  const starts = textsOf(lines.slice(0, Math.min(lines.rows, MAX_SAMPLED_ROWS))).filter((text) => /^\S/.test(text));
  const entries = starts.map(parseTextLine).filter((entry) => entry?.time && entry.severity !== NO_SEVERITY);
  return 2 * entries.length > starts.length;
}

function areLevels(texts: readonly string[], path: string, isGelf: boolean): boolean {
  const takesAnyNumber = isGelf || NUMBERED_LEVELS.test(path);
  const isLevel = (text: string): boolean =>
    severityOf(text, scaleOfField(path)) !== NO_SEVERITY && (takesAnyNumber || /^(?:\D|[1-6]0$)/.test(text));
  return texts.filter(isLevel).length >= MIN_LEVEL_FRACTION * texts.length;
}

/**
 * If the records are a log, returns the main path of each role that they have. A log has a level and a time or message,
 * or is an access log.
 */
export function recogniseLog(whole: Batch, options: RoleOptions): RolePaths | undefined {
  const batch = whole.slice(0, Math.min(whole.rows, MAX_SAMPLED_ROWS));
  if (textLinesOf(batch)) return undefined;
  const reader = new RoleReader(options);
  const roles = reader.read(batch);
  const pathOf = (role: Role, has: (row: number) => boolean): string | undefined =>
    rowsWhere(batch.rows, has).length >= MIN_ROLE_FRACTION * batch.rows ? [...reader.sources[role]][0] : undefined;
  const textsAt = (path: string): string[] => textsOf(columnNamed(batch, path, options.kernel));
  const level = pathOf('level', (row) => roles.severities()[row] !== NO_SEVERITY);
  const isAccessLog = ACCESS_LOG_COLUMNS.every((name) => batch.columns.some(({ field }) => field.name === name));
  if (level === undefined && !isAccessLog) return undefined;

  const msg = pathOf('msg', (row) => roles.messages()[row] !== undefined);
  const dated = pathOf('time', (row) => !Number.isNaN(roles.times().seconds[row]));
  // A date alone would be shown as a midnight that nobody wrote.
  const time = dated && textsAt(dated).some((text) => /\d:\d\d|^[\d.]{9}\d/.test(text)) ? dated : undefined;
  const hasLevels =
    level !== undefined &&
    (options.paths?.level !== undefined ||
      TEXT_LINES.includes(level) ||
      areLevels(textsAt(level), level, msg === 'short_message'));
  if (hasLevels) return (time ?? msg) ? { time, level, msg } : undefined;
  return isAccessLog && time ? { time } : undefined;
}

/** An input that has not proved to be a log within this many rows is not one. */
export const MAX_ROWS_TO_RECOGNISE = 50;
