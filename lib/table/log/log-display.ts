// How a log looks on a terminal: its time, level and message come first, times are local and short (local-clock.ts), and
// levels are words. interleave.ts puts dates and plain lines between the rows, and grep-hits.ts highlights `--grep`.

import { LF } from '../../base/ascii.js';
import { lazy } from '../../base/lazy.js';
import { Batch } from '../../batch/batch.js';
import { Column, type Field, isUniform, kindsAmong } from '../../batch/column.js';
import { ColumnBuilder, columnOfTexts } from '../../batch/column-builder.js';
import { MEANING_MASK, MISSING, NESTED, NULL, TEXT } from '../../kernel/constants/tags.js';
import { pickCells } from '../../kernel/jobs/cells.js';
import type { Kernel } from '../../kernel/kernel.js';
import { LOG_ROLES, type Role, TEXT_LINES } from '../../shape/log/known-fields.js';
import { isTextLog, MAX_ROWS_TO_RECOGNISE, recogniseLog, textLinesOf } from '../../shape/log/recognise.js';
import { type BatchRoles, type RoleOptions, type RolePaths, RoleReader, readLogTime } from '../../shape/log/roles.js';
import { parseTextLine } from '../../shape/log/text-line.js';
import { selectsColumn } from '../../shape/select.js';
import { isGrouped, type ShapeOptions, sortKeys } from '../../shape/shape-options.js';
import { INDEX } from '../../shape/slice.js';
import { LEVEL_NAMES, NO_SEVERITY } from '../../value/levels.js';
import { withEmbeddedJson } from '../../value/nested/embedded.js';
import { columnNamed } from '../../value/nested/nested.js';
import { isInside, suffixInside } from '../../value/nested/path.js';
import { withoutPaths } from '../../value/nested/without-paths.js';
import { typeOf } from '../columns/column-options.js';
import type { LineSwitches, SettingsPart, TableSettings } from '../table-settings.js';
import { LocalClock } from './local-clock.js';

export type LogSettings = Partial<Pick<TableSettings, 'host'>> &
  SettingsPart<never, keyof ShapeOptions | 'to' | 'verbatim' | 'columns'> & {
    readonly config: { screenReader?: boolean };
  } & Pick<LineSwitches, 'oneLineRows'>;

/** A hidden column whose `originals` are the local date and zone of each row that has a time. */
export const DAY: Field = { name: '', rank: Number.MAX_SAFE_INTEGER, hidden: true, isDerived: true };

/** True if the rows are records, in a table that a person reads, so that a log among them may be restyled. */
export function presentsLogs({ host, config }: LogSettings): boolean {
  const isTable = (config.to ?? 'table') === 'table' && !config.screenReader;
  const describes = config.summary || config.schema || config.peek;
  return !!host?.presents && isTable && !config.verbatim && !describes && !isGrouped(config);
}

/** The column that shows a role. It is the input's own, or else is added, and has the values at `path`. */
interface RoleColumn {
  field: Field;
  path?: string;
  /** The input's column that `path` leads into. */
  parent?: string;
}

/** The roles of a batch's rows, as the display needs them. */
interface RoleValues {
  seconds(): ArrayLike<number>;
  severities(): ArrayLike<number>;
  messages(): readonly (string | undefined)[];
}

function valuesOf(roles: BatchRoles): RoleValues {
  return { seconds: () => roles.times().seconds, severities: roles.severities, messages: roles.messages };
}

/** Splits the lines of a plain text log. A line whose time cannot be read stays whole, so that no text is lost. */
function valuesOfLines(lines: Column): RoleValues {
  const seconds = new Float64Array(lines.rows).fill(Number.NaN);
  const severities = new Int8Array(lines.rows).fill(NO_SEVERITY);
  const messages = Array.from({ length: lines.rows }, (_, row) => {
    const entry = parseTextLine(lines.text(row));
    seconds[row] = Number(entry?.time && readLogTime(entry.time));
    severities[row] = entry?.severity ?? NO_SEVERITY;
    if (!entry || Number.isNaN(seconds[row])) return undefined;
    return entry.context ? `${entry.context} ${entry.message}` : entry.message;
  });
  return { seconds: () => seconds, severities: () => severities, messages: () => messages };
}

/** Returns each row's number from `own` if the column has a value there, and otherwise from `other`. */
function eitherOf(column: Column, own: () => ArrayLike<number>, other: () => ArrayLike<number>): ArrayLike<number> {
  const kinds = kindsAmong(column.tags);
  const lacking = (1 << MISSING) | (1 << NULL);
  if (!(kinds & lacking)) return own();
  if (!(kinds & ~lacking)) return other();
  const [first, second] = [own(), other()];
  return Float64Array.from(column.tags, (_, row) => (column.kind(row) > NULL ? first : second)[row]);
}

/** Returns the column with the cells for which `textAt` gives a text replaced. */
function rewritten(column: Column, textAt: (row: number) => string | undefined): Column {
  const builder = new ColumnBuilder(column.field, column.rows, 16 * column.rows);
  for (let row = 0; row < column.rows; row++) {
    const text = textAt(row);
    if (text === undefined) builder.setFrom(row, column, row);
    else builder.setText(row, TEXT, text);
  }
  return builder.finish();
}

/** Recognises a log from its first rows, and gives the text to show for its roles. The values stay as they are. */
export class LogDisplay {
  /** The date and zone of the first time. */
  firstDay: string | undefined;
  private readonly roles = new Map<Role, RoleColumn>();
  private readonly added = new Set<Field>();
  private readonly options: RoleOptions;
  private readonly clock = new LocalClock();
  private isText = false;
  private rowsTried = 0;
  private showsMillis = false;
  /** True if the rows are printed in their own order, so that a line between them can announce a new day. */
  private readonly announcesDays: boolean;

  constructor(
    private readonly settings: LogSettings,
    private readonly kernel: Kernel,
  ) {
    const { config, oneLineRows } = settings;
    this.options = { paths: config.role, typeOf: (name) => typeOf(config, name), kernel };
    this.announcesDays = !oneLineRows && sortKeys(config.sort).length === 0;
  }

  get isLog(): boolean {
    return this.roles.size > 0;
  }

  roleOf(field: Field): Role | undefined {
    return LOG_ROLES.find((role) => this.roles.get(role)?.field === field);
  }

  /** True if the field is not in the input, but was added to show a role. */
  isAdded(field: Field): boolean {
    return this.added.has(field);
  }

  /** True if an added column already shows this field's values. */
  isRepeated(field: Field): boolean {
    return !this.added.has(field) && [...this.added].some(({ name }) => name === field.name);
  }

  /** Returns a number to sort columns by: the roles come first, after any row numbers, unless the user gave an order. */
  placeOf(field: Field): number {
    const { config, oneLineRows } = this.settings;
    // On a screen, a level and a message without a time are too little reason to move the user's columns.
    const keepsOrder = config.select || (oneLineRows && !this.roles.has('time'));
    const role = keepsOrder ? undefined : this.roleOf(field);
    return field === INDEX ? -1 : role ? LOG_ROLES.indexOf(role) : LOG_ROLES.length;
  }

  /** Looks for a log in the next rows, unless that is settled. */
  recognise(batch: Batch): void {
    if (this.isLog || batch.rows === 0 || this.rowsTried >= MAX_ROWS_TO_RECOGNISE) return;
    this.rowsTried += batch.rows;
    const { config, oneLineRows } = this.settings;
    const lines = textLinesOf(batch);
    if (lines && !oneLineRows && !config.select && isTextLog(lines)) {
      this.isText = true;
      for (const role of ['time', 'level'] as const) this.add(role, role, { path: role });
      this.roles.set('msg', { field: lines.field });
    }
    const paths = recogniseLog(batch, this.options);
    for (const role of LOG_ROLES) if (paths?.[role]) this.assign(role, paths[role], batch);
  }

  private assign(role: Role, path: string, { columns }: Batch): void {
    const { config, oneLineRows } = this.settings;
    const shown = columns.map(({ field }) => field).filter(({ hidden }) => !hidden);
    const isInText = role !== 'msg' && TEXT_LINES.includes(path);
    const own = isInText ? undefined : shown.find(({ name }) => name === path);
    const parent = shown.find(({ name }) => isInside(path, name))?.name;
    if (own) this.roles.set(role, { field: own, path });
    else if (config.select || config.exclude?.some((name) => selectsColumn(name, path))) return;
    else if (parent) this.add(role, path, { path, parent });
    else if (!oneLineRows) this.add(role, isInText ? role : path, { path: isInText ? role : path });
  }

  private add(role: Role, name: string, source: Omit<RoleColumn, 'field'>): void {
    const field = { name, rank: Number.MAX_SAFE_INTEGER, isDerived: true };
    this.added.add(field);
    this.roles.set(role, { field, ...source });
  }

  /** Returns the batch with a column for each role, holding the values as written. */
  withRoles(batch: Batch): Batch {
    const lacking = [...this.roles.values()].filter(({ field, path }) => path && !batch.column(field));
    if (lacking.length === 0) return batch;
    const columns = lacking.map(
      ({ field, path = '' }) =>
        columnNamed(batch, path, this.options.kernel)?.as(field) ?? Column.missing(field, batch.rows),
    );
    return new Batch(batch.rows, [...batch.columns, ...columns]);
  }

  /** Returns the batch without the nested values that have a column of their own. A screen keeps its records whole. */
  withoutRepeats(batch: Batch): Batch {
    const nested = [...this.roles.values()].filter(({ parent }) => parent !== undefined);
    if (nested.length === 0 || this.settings.oneLineRows) return batch;
    const columns = batch.columns.map((column) => {
      const { name } = column.field;
      const suffixes = nested.flatMap(({ path = '', parent }) => (parent === name && suffixInside(path, name)) || []);
      if (suffixes.length === 0) return column;
      const rest = withoutPaths(withEmbeddedJson(column), suffixes);
      const spans = rest.spans.slice();
      const tags = rest.tags.map((tag, row) => {
        if (rest.kind(row) !== NESTED || spans[2 * row + 1] - spans[2 * row] > '{}'.length) return tag;
        spans[2 * row + 1] = spans[2 * row];
        return MISSING;
      });
      return new Column(column.field, rest.bytes, spans, tags);
    });
    return new Batch(batch.rows, columns);
  }

  /**
   * Returns the roles' columns as they are shown, and the column `DAY`. `batch` is `given` after `withRoles`. A row that
   * lacks a role's main field shows that of another known field, and a value that cannot be read stays as written.
   */
  display(given: Batch, batch: Batch): Batch {
    const lines = this.isText ? textLinesOf(given) : undefined;
    const read = (paths?: RolePaths): RoleValues => valuesOf(new RoleReader({ ...this.options, paths }).read(given));
    const anywhere = lazy(() => (lines ? valuesOfLines(lines) : read(this.options.paths)));
    const columns = [...this.roles].flatMap(([role, { field, path }]) => {
      const column = batch.column(field);
      if (!column) return [];
      const own = lazy(() => (path === undefined ? anywhere() : read({ [role]: path })));
      const hasOwn = (row: number): boolean => column.kind(row) > NULL;
      if (role === 'time')
        return this.times(
          column,
          eitherOf(
            column,
            () => own().seconds(),
            () => anywhere().seconds(),
          ),
        );
      if (role === 'level') {
        const severities = eitherOf(
          column,
          () => own().severities(),
          () => anywhere().severities(),
        );
        return this.levelNames(column, severities);
      }
      const isAsWritten = (row: number): boolean =>
        path !== undefined && hasOwn(row) && column.bytes[column.spans[2 * row + 1] - 1] !== LF;
      // Only text that is not plain ASCII can end in a line feed.
      const isPlain = path !== undefined && isUniform(column.tags) && (column.tags[0] & ~MEANING_MASK) === TEXT;
      if ((path === undefined && !lines) || isPlain || column.tags.every((_, row) => isAsWritten(row))) return [];
      return rewritten(column, (row) =>
        isAsWritten(row) ? undefined : (hasOwn(row) ? own : anywhere)().messages()[row],
      );
    });
    return new Batch(batch.rows, columns);
  }

  private levelNames(column: Column, severities: ArrayLike<number>): Column {
    const numbers = new Int32Array(severities);
    const names = columnOfTexts(column.field, TEXT, LEVEL_NAMES);
    const picked = !numbers.includes(NO_SEVERITY) && pickCells(this.kernel, [names], numbers);
    return picked ? Column.of(column.field, picked[0]) : rewritten(column, (row) => LEVEL_NAMES[numbers[row]]);
  }

  private times(column: Column, seconds: ArrayLike<number>): Column[] {
    const { clock, announcesDays } = this;
    const days = new Array<string | undefined>(column.rows);
    const builder = new ColumnBuilder(column.field, column.rows, 12 * column.rows);
    if (this.firstDay === undefined) this.showsMillis = Array.from(seconds).some((each) => each % 1 > 0);
    for (let row = 0; row < column.rows; row++) {
      if (Number.isNaN(seconds[row])) {
        builder.setFrom(row, column, row);
        continue;
      }
      clock.set(seconds[row]);
      this.firstDay ??= clock.day;
      days[row] = announcesDays ? clock.day : this.firstDay;
      const isOtherDay = clock.day !== days[row];
      if (isOtherDay) builder.out.text(`${clock.date} `);
      clock.write(builder.out, this.showsMillis);
      if (isOtherDay && !this.firstDay.endsWith(clock.zone)) builder.out.text(` ${clock.zone}`);
      builder.close(row, TEXT);
    }
    const times = builder.finish();
    return [times, new Column(DAY, times.bytes, times.spans, times.tags, days)];
  }
}
