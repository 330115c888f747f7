// Finds the time, level and message of each record of a log. known-fields.ts lists where to look, and text-line.ts parses
// the lines of a plain text log. log-stage.ts makes columns and filters of the results, with bounds.ts and grep.ts.

import { lazy } from '../../base/lazy.js';
import type { Batch } from '../../batch/batch.js';
import type { Column } from '../../batch/column.js';
import { BOOLEAN, NESTED, NULL, NUMBER, TEXT } from '../../kernel/constants/tags.js';
import { parseZonedTimes } from '../../kernel/jobs/keys.js';
import type { Kernel } from '../../kernel/kernel.js';
import { VALUE_COLUMN } from '../../read/contract.js';
import { stripEscapes } from '../../text/escapes.js';
import { LEVEL_NAMES, NO_SEVERITY, severitiesOf } from '../../value/levels.js';
import type { TypeName } from '../../value/meaning/meaning.js';
import { columnNamed, keysInside } from '../../value/nested/nested.js';
import { numberAt } from '../../value/number/numbers.js';
import { epochSeconds, inLocalZone, readEpoch } from '../../value/time/epoch.js';
import { type DateOrder, readInstant } from '../../value/time/instants.js';
import { INNER_RECORDS, KNOWN_FIELDS, type Role, scaleOfField, TEXT_LINES } from './known-fields.js';
import { parseTextLine, type TextEntry } from './text-line.js';

/** The path that the user gave for each role, in place of the known fields. */
export type RolePaths = { readonly [Name in Role]?: string };

export interface RoleOptions {
  paths?: RolePaths;
  /** Returns the type that the user gave a column, which may say whether its dates have the day or the month first. */
  typeOf?(name: string): TypeName | undefined;
  kernel?: Kernel;
}

export interface Times {
  /** The seconds from 1970 of each row, or NaN. */
  seconds: Float64Array;
  /** Returns the same with every digit, as plain decimal text. */
  exactAt(row: number): string | undefined;
}

const NUMBERED_SOURCE = 'the numbered columns';

/** Parses a time in a log to plain seconds. Loggers write local time unless they name a zone. */
export function readLogTime(text: string, order?: DateOrder): string | undefined {
  if (/^[\d.e+]+$/i.test(text) && !/\..*\./.test(text)) return readEpoch(text);
  const instant = readInstant(text, order);
  return instant && inLocalZone(instant);
}

/** Reads the roles in the batches of one input, in order. */
export class RoleReader {
  /** For each role, the paths that have given it a value, in the order in which they first did. */
  readonly sources: Record<Role, Set<string>> = { time: new Set(), level: new Set(), msg: new Set() };
  /** The latest entry of a plain text log, to which the lines that follow it belong. */
  private entry: TextEntry | undefined;

  constructor(readonly options: RoleOptions = {}) {}

  /** Returns the roles of the next batch. Each is worked out when it is first asked for. */
  read(batch: Batch): BatchRoles {
    const shown = batch.columns.filter(({ field }) => !field.hidden && !field.partition && !field.isComputed);
    const lines = shown.length === 1 && shown[0].field.name === VALUE_COLUMN ? shown[0] : undefined;
    if (!lines) return new BatchRoles(batch, this);
    const entries = Array.from({ length: batch.rows }, (_, row): LineRoles | undefined => {
      const text = lines.kind(row) > NULL ? stripEscapes(lines.text(row)) : '';
      const own = parseTextLine(text);
      // In a log whose entries have times, a line such as `ERROR: 3 failed` is more of the entry above.
      if (own && (own.time || !this.entry?.time)) this.entry = own;
      return (
        this.entry && (this.entry === own ? own : { ...this.entry, context: '', message: text, isContinuation: true })
      );
    });
    return new BatchRoles(batch, this, entries);
  }
}

/** The roles of a line of a plain text log. A continuation, such as a line of a stack trace, has those of its entry. */
export type LineRoles = TextEntry & { isContinuation?: boolean };

export class BatchRoles {
  /** `lines` is set if the batch is lines of plain text. */
  constructor(
    private readonly batch: Batch,
    private readonly reader: RoleReader,
    readonly lines?: readonly (LineRoles | undefined)[],
  ) {}

  readonly times = lazy((): Times => {
    const { rows } = this.batch;
    const seconds = new Float64Array(rows).fill(Number.NaN);
    const readers = new Array<((row: number) => string | undefined) | undefined>(rows);
    let missing = rows;
    const take = (path: string, exactAt: (row: number) => string | undefined, column?: Column): void => {
      const before = missing;
      const { kernel } = this.reader.options;
      const parsed = column && kernel && parseZonedTimes(kernel, column);
      for (let row = 0; row < rows; row++) {
        if (readers[row]) continue;
        if (parsed && !Number.isNaN(parsed[row])) seconds[row] = parsed[row];
        else seconds[row] = column?.kind(row) === NUMBER ? epochSeconds(numberAt(column, row)) : Number(exactAt(row));
        if (Number.isNaN(seconds[row])) continue;
        readers[row] = exactAt;
        missing--;
      }
      if (missing < before) this.reader.sources.time.add(path);
    };
    const [day, clock] = ['date', 'time'].map((name) => this.column(name));
    // A W3C log has the date and the time of day in two columns, in UTC.
    if (day && clock && !this.reader.options.paths?.time)
      take('date and time', (row) => readInstant(`${day.text(row)} ${clock.text(row)}`)?.plain);
    for (const [path, column] of this.candidates('time', () => missing > 0)) {
      const type = this.reader.options.typeOf?.(path);
      const order = type === 'date-dmy' ? 'dmy' : type === 'date-mdy' ? 'mdy' : undefined;
      take(path, (row) => (column.kind(row) > BOOLEAN ? readLogTime(column.text(row), order) : undefined), column);
    }
    for (const [path, entryAt] of this.textLines('time', () => missing > 0))
      take(path, (row) => readLogTime(entryAt(row)?.time ?? ''));
    return { seconds, exactAt: (row) => readers[row]?.(row) };
  });

  /** The severity of each row, or `NO_SEVERITY`. */
  readonly severities = lazy((): Int8Array => {
    const all = new Int8Array(this.batch.rows).fill(NO_SEVERITY);
    const isIncomplete = (): boolean => all.includes(NO_SEVERITY);
    const take = (path: string, own: ArrayLike<number>): void => {
      let hasAny = false;
      for (let row = 0; row < all.length; row++) {
        if (all[row] !== NO_SEVERITY || own[row] === NO_SEVERITY) continue;
        all[row] = own[row];
        hasAny = true;
      }
      if (hasAny) this.reader.sources.level.add(path);
    };
    for (const [path, column] of this.candidates('level', isIncomplete))
      take(path, severitiesOf(column, scaleOfField(path), this.reader.options.kernel));
    for (const [path, entryAt] of this.textLines('level', isIncomplete))
      take(
        path,
        all.map((known, row) => (known === NO_SEVERITY ? (entryAt(row)?.severity ?? known) : known)),
      );
    // Serilog's compact format leaves out the level of an information event.
    const serilog = this.reader.options.paths?.level ? undefined : this.column('@t');
    if (serilog)
      take(
        '@l',
        all.map((_, row) => (serilog.kind(row) ? LEVEL_NAMES.indexOf('info') : NO_SEVERITY)),
      );
    return all;
  });

  /** The message of each row, without a line break at its end. */
  readonly messages = lazy((): (string | undefined)[] => {
    const { lines, reader } = this;
    const all = new Array<string | undefined>(this.batch.rows).fill(undefined);
    for (const [path, column] of this.candidates('msg', () => all.includes(undefined))) {
      for (let row = 0; row < all.length; row++) {
        if (all[row] !== undefined || column.kind(row) <= NULL) continue;
        if (column.kind(row) === NESTED && !reader.options.paths?.msg && /^(?:log|event)$/.test(path)) continue;
        all[row] = column.text(row).replace(/\r?\n$/, '');
        reader.sources.msg.add(path);
      }
    }
    if (reader.options.paths?.msg) return all;
    if (this.column('1') && this.numberedEntries().some(Boolean)) {
      reader.sources.msg.add(NUMBERED_SOURCE);
      return all.map((message, row) => message ?? this.numberedEntries()[row]?.message);
    }
    if (!lines?.some(Boolean)) return all;
    reader.sources.msg.add(VALUE_COLUMN);
    return lines.map((line, row) => line?.message ?? this.column(VALUE_COLUMN)?.text(row));
  });

  /** Returns the input's own column of that name, and never a virtual one. */
  private column(name: string): Column | undefined {
    return this.batch.columns.find(({ field }) => field.name === name && !field.isDerived && !field.isComputed);
  }

  /**
   * A text log with tabs or bars between its parts, as zap and loguru write, is read as a table with numbered columns.
   * Joining a row's cells gives its line back.
   */
  private readonly numberedEntries = lazy(() => {
    const columns = this.batch.columns.filter(({ field }) => /^\d+$/.test(field.name));
    const lineAt = (row: number): string =>
      columns
        .map((column) => column.text(row).trim())
        .join(' ')
        .trimEnd();
    return Array.from({ length: this.batch.rows }, (_, row) => parseTextLine(lineAt(row)));
  });

  /** For each of the batch's inner records, the keys that it has. */
  private readonly innerKeys = lazy(() => {
    const keysOf = (name: string): [string, Set<string>][] => {
      const column = this.column(name);
      return column ? [[name, keysInside(column)]] : [];
    };
    return new Map([...INNER_RECORDS.first, ...INNER_RECORDS.last].flatMap(keysOf));
  });

  /** Yields the columns that may hold a role, each with its path, for as long as some row `isWanted` it. */
  private *candidates(role: Role, isWanted: () => boolean): Generator<[path: string, column: Column]> {
    const { paths, kernel } = this.reader.options;
    const known = KNOWN_FIELDS[role];
    const inside = (name: string): string[] =>
      known
        .filter((path) => [path, path.split('.')[0]].some((key) => this.innerKeys().get(name)?.has(key)))
        .map((path) => `${name}.${path}`);
    const stated = paths?.[role];
    const all =
      stated !== undefined
        ? [stated]
        : [...INNER_RECORDS.first.flatMap(inside), ...known, ...INNER_RECORDS.last.flatMap(inside)];
    for (const path of all) {
      const column = /[.[]/.test(path) ? isWanted() && columnNamed(this.batch, path, kernel) : this.column(path);
      if (column && isWanted()) yield [path, column];
    }
  }

  /** Yields the ways to read a row as a line of text: the row itself, or a field such as Docker's `log`. */
  private *textLines(
    role: Role,
    isWanted: () => boolean,
  ): Generator<[path: string, (row: number) => TextEntry | undefined]> {
    const { lines } = this;
    if (this.reader.options.paths?.[role] !== undefined) return;
    if (lines) yield [VALUE_COLUMN, (row) => lines[row]];
    if (this.column('1') && isWanted()) yield [NUMBERED_SOURCE, (row) => this.numberedEntries()[row]];
    for (const name of TEXT_LINES) {
      const column = this.column(name);
      if (column && isWanted())
        yield [name, (row) => (column.kind(row) === TEXT ? parseTextLine(column.text(row)) : undefined)];
    }
  }
}
