import type { Column, Field } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { NUMBER, TEXT } from '../../kernel/constants/tags.js';
import { FILE_COLUMN } from '../../read/contract.js';
import { NO_SEVERITY, severitiesOf } from '../../value/levels.js';
import { normalisePath } from '../../value/nested/path.js';
import type { RolePaths } from './roles.js';

export interface LogOptions {
  /** The path of a log's time, level or message, in place of the known fields. */
  role?: RolePaths;
  /** Keep the rows of this level and above, such as `warn`. */
  level?: string;
  /** Keep the rows from this time on: a date or time, `today`, `yesterday`, or an age such as `10m`. */
  since?: string | Date;
  /** Keep the rows before this time. */
  until?: string | Date;
  /** Keep the rows that have this text, or all of these, in some value. Case is ignored unless the text has a capital. */
  grep?: string | readonly string[];
}

const virtual = (name: string): Field => ({ name, rank: Number.MAX_SAFE_INTEGER, hidden: true, isDerived: true });

/** The columns that any option may name, though the input lacks them. They are shown only if `select` names them. */
export const VIRTUAL = {
  time: virtual('_time'),
  level: virtual('_level'),
  msg: virtual('_msg'),
  file: virtual(FILE_COLUMN),
} as const;

/** Returns the virtual columns among some names. */
export function virtualFieldsIn(names: readonly string[]): Field[] {
  return Object.values(VIRTUAL).filter(({ name }) => names.some((given) => normalisePath(given) === name));
}

export function hasLogFilter({ level, since, until, grep }: LogOptions): boolean {
  return (level ?? since ?? until ?? grep) !== undefined;
}

/** Returns a column to sort by in place of the column `name`. That is itself, except that `_level` goes by severity. */
export function inSortOrder(name: string, column: Column | undefined): Column | undefined {
  if (!column || normalisePath(name) !== VIRTUAL.level.name) return column;
  const builder = new ColumnBuilder(column.field, column.rows);
  for (const [row, severity] of severitiesOf(column).entries()) {
    if (severity === NO_SEVERITY || column.kind(row) !== TEXT) builder.setFrom(row, column, row);
    else builder.setText(row, NUMBER, `${severity}`);
  }
  return builder.finish();
}
