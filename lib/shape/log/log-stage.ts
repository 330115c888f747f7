// The stage for `--level`, `--since`, `--until` and `--grep`, and for the columns `_time`, `_level`, `_msg` and `_file`.

import { Failure, plural } from '../../base/failure.js';
import { Batch } from '../../batch/batch.js';
import type { Column, Field } from '../../batch/column.js';
import { ColumnBuilder } from '../../batch/column-builder.js';
import { pickRows } from '../../batch/gather.js';
import type { Stage } from '../../batch/stage.js';
import { MISSING, TEXT } from '../../kernel/constants/tags.js';
import type { Reporter } from '../../read/contract.js';
import type { Findings } from '../../read/findings.js';
import { LEVEL_NAMES, NO_SEVERITY } from '../../value/levels.js';
import { comparePlain } from '../../value/number/exact.js';
import { isoText } from '../../value/time/epoch.js';
import { isRawRecord } from '../raw-record.js';
import { parseBound, parseLevel } from './bounds.js';
import { Grep } from './grep.js';
import { LOG_ROLES, type Role } from './known-fields.js';
import { type LogOptions, VIRTUAL } from './log-options.js';
import { type BatchRoles, type RoleOptions, type RolePaths, RoleReader } from './roles.js';

const MAX_SILENT_WAIT_MS = 2000;
const ROLE_NOUNS = { time: 'time', level: 'level', msg: 'message' };

export interface LogContext extends Omit<RoleOptions, 'paths'> {
  /** The virtual columns to add. */
  fields: readonly Field[];
  /** True if rows are counted or summed, so that the lines of a stack trace must not count as entries of their own. */
  countsEntries: boolean;
  /** The name of the column that holds bad records, which have no roles and pass a filter on them. */
  rawColumn?: string;
  findings: Readonly<Pick<Findings, 'input' | 'fileName'>>;
  reporter: Reporter;
}

export class LogStage implements Stage<Batch, Batch> {
  readonly keepsNothing = true;
  /** The numbers of the latest batch's rows that passed the filters. */
  keptRows: readonly number[] = [];
  private reader: RoleReader | undefined;
  private input = -1;
  private hasExplainedWait = false;
  private readonly least: number | undefined;
  private readonly bounds: { plain: string; seconds: number; isStart: boolean }[];
  private readonly greps: Grep[];
  /** The virtual columns to add. One is dropped for good when the input has a column of that name. */
  private fields: readonly Field[];
  /** For each role in use, how many rows have it and how many lack it. */
  private readonly counts = new Map<Role, { found: number; lacking: number }>();

  constructor(
    private readonly options: LogOptions,
    private readonly context: LogContext,
  ) {
    const { level, since, until, grep = [] } = options;
    this.least = level === undefined ? undefined : parseLevel(level);
    this.bounds = [since, until].flatMap((bound, at) => {
      const plain = bound === undefined ? undefined : parseBound(bound);
      return plain === undefined ? [] : { plain, seconds: Number(plain), isStart: at === 0 };
    });
    this.greps = [grep].flat().map((text) => new Grep(text));
    this.fields = context.fields;
  }

  /** Returns the first role that a filter needs and that no row has had so far. */
  get absentRole(): Role | undefined {
    return [...this.counts].find(
      ([role, { found, lacking }]) => found === 0 && lacking > 0 && this.filtersBy(role),
    )?.[0];
  }

  /** An endless input never reaches the error in `end`, so after a wait the user is told why nothing is shown. */
  get maxWaitMs(): number | undefined {
    return this.absentRole && !this.hasExplainedWait ? MAX_SILENT_WAIT_MS : undefined;
  }

  flushEarly(): Batch[] {
    const role = this.absentRole;
    if (role)
      this.context.reporter.note(`so far, ${this.filtersBy(role)} needs ${missingRole(role, this.options.role)}`);
    this.hasExplainedWait = true;
    return [];
  }

  push(whole: Batch): Batch[] {
    const { findings, rawColumn, countsEntries, kernel } = this.context;
    if (whole.rows + whole.columns.length === 0) return [whole];
    if (!this.reader || this.input !== findings.input)
      this.reader = new RoleReader({ ...this.context, paths: this.options.role });
    this.input = findings.input;
    this.fields = this.fields.filter(({ name }) => !whole.columns.some(({ field }) => field.name === name));
    const usesRoles =
      this.least !== undefined || this.bounds.length > 0 || this.fields.some((field) => field !== VIRTUAL.file);
    const isRaw = isRawRecord(whole, rawColumn);
    const roles = usesRoles && !isRaw ? this.reader.read(whole) : undefined;
    const keeps = new Uint8Array(whole.rows).fill(1);
    if (roles) this.filter(roles, keeps);
    for (const grep of this.greps) grep.filter(whole, keeps, kernel);
    const rows: number[] = [];
    for (let row = keeps.indexOf(1); row >= 0; row = keeps[row + 1] ? row + 1 : keeps.indexOf(1, row + 1))
      if (!(countsEntries && roles?.lines?.[row]?.isContinuation)) rows.push(row);
    this.keptRows = rows;
    const batch = pickRows(whole, rows, kernel);
    const added = isRaw ? [] : this.fields.map((field) => this.virtualColumn(field, roles, rows));
    return [added.length > 0 ? new Batch(batch.rows, [...batch.columns, ...added]) : batch];
  }

  private filter(roles: BatchRoles, keeps: Uint8Array): void {
    const { least, bounds } = this;
    if (least !== undefined) {
      const severities = roles.severities();
      this.count('level', keeps.length, (row) => severities[row] !== NO_SEVERITY);
      for (let row = 0; row < keeps.length; row++) if (severities[row] < least) keeps[row] = 0;
    }
    if (bounds.length === 0) return;
    const { seconds, exactAt } = roles.times();
    this.count('time', keeps.length, (row) => !Number.isNaN(seconds[row]));
    for (const { plain, seconds: bound, isStart } of bounds) {
      for (let row = 0; row < keeps.length; row++) {
        // A double has about a microsecond's precision here, so a closer call needs all the digits.
        const gap = seconds[row] - bound;
        const order = Math.abs(gap) < 1e-4 ? comparePlain(exactAt(row) ?? plain, plain) : gap;
        if (!(isStart ? order >= 0 : order < 0)) keeps[row] = 0;
      }
    }
  }

  private count(role: Role, rows: number, hasRole: (row: number) => boolean): void {
    const counts = this.counts.get(role) ?? { found: 0, lacking: 0 };
    this.counts.set(role, counts);
    for (let row = 0; row < rows; row++) {
      if (hasRole(row)) counts.found++;
      else counts.lacking++;
    }
  }

  private virtualColumn(field: Field, roles: BatchRoles | undefined, rows: readonly number[]): Column {
    const role = LOG_ROLES.find((name) => VIRTUAL[name] === field);
    const textAt = (row: number): string | undefined => {
      if (!role) return this.context.findings.fileName;
      if (role === 'level') return LEVEL_NAMES[roles?.severities()[row] ?? NO_SEVERITY];
      if (role === 'msg') return roles?.messages()[row];
      const plain = roles?.times().exactAt(row);
      return plain && isoText(plain);
    };
    const builder = new ColumnBuilder(field, rows.length);
    for (const [at, row] of rows.entries()) {
      const text = textAt(row);
      if (text !== undefined) builder.setText(at, TEXT, text);
    }
    const column = builder.finish();
    if (role && !this.filtersBy(role)) this.count(role, rows.length, (row) => column.kind(row) !== MISSING);
    return column;
  }

  /** Returns the flag that filters by a role, if any. */
  private filtersBy(role: Role): string | undefined {
    const { level, since, until } = this.options;
    if (role === 'time') return since !== undefined ? '--since' : until !== undefined ? '--until' : undefined;
    return role === 'level' && level !== undefined ? '--level' : undefined;
  }

  end(): Batch[] {
    const role = this.absentRole;
    if (role) throw new Failure(`${this.filtersBy(role)} needs ${missingRole(role, this.options.role)}`);
    this.abandon();
    return [];
  }

  abandon(): void {
    const { reporter } = this.context;
    for (const [role, { found, lacking }] of this.counts) {
      const flag = this.filtersBy(role);
      if (lacking === 0 || !(flag || this.fields.includes(VIRTUAL[role]))) continue;
      if (found === 0) reporter.warn(`${flag ?? VIRTUAL[role].name} needs ${missingRole(role, this.options.role)}`);
      else if (flag) reporter.note(`${flag} leaves out ${plural(lacking, 'row')} with no ${ROLE_NOUNS[role]}`);
    }
    this.counts.clear();
  }
}

/** Returns the end of a message that says that some flag needs a role which no row has. */
export function missingRole(role: Role, paths: RolePaths | undefined): string {
  const stated = paths?.[role];
  const where = stated === undefined ? 'no row has one in a known field' : `no row has one in "${stated}"`;
  return `a ${ROLE_NOUNS[role]}, and ${where}; name its column with --role ${role}=PATH`;
}
