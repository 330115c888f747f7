// The types that every reader shares: its options, its context, its interface, and the errors that it reports.

import { Failure } from '../base/failure.js';
import type { Batch } from '../batch/batch.js';
import type { Fields } from '../batch/fields.js';
import type { Stage } from '../batch/stage.js';
import type { Needle } from '../kernel/jobs/find.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Captions, Findings } from './findings.js';
import type { RowEnds } from './shared/row-ends.js';
import type { RegularFile } from './source/random-access.js';

export const ERROR_MODES = ['warn', 'stop', 'keep'] as const;

export interface ReadOptions<FormatName extends string = string> {
  /** The input's format. Default: `auto`, which detects it from the file name or the content. */
  from?: FormatName;
  /** The path of the array that holds the rows in each JSON or YAML document. */
  path?: string;
  /** Whether to find the rows inside a JSON document that wraps them, such as `{"items":[…]}`. */
  unwrap?: boolean;
  /** A regular expression that reads each line of a text log. Its named groups are the columns. */
  pattern?: string;
  /** The CSV field delimiter. Default: detected. */
  delimiter?: string;
  /** Whether CSV or text starts with a header. Default: guessed. */
  inputHeader?: boolean;
  /** The number of lines to skip at the start of a text input. */
  skip?: number;
  /** The text encoding. Default: detected from the content as UTF-8, UTF-16 or Windows-1252. */
  encoding?: string;
  /**
   * What to do with a bad record. `warn` (the default) reports and skips it, `stop` ends the run, and `keep` shows it
   * in a column named `_raw`.
   */
  onError?: (typeof ERROR_MODES)[number];
  /** The maximum size of a record, in bytes. Default: 64 MiB. */
  maxRecordSize?: number;
  /** The maximum number of columns. Default: 16,384. */
  maxColumns?: number;
  /** Replace the rows by one row for each path in them, with its types, a count and an example. */
  schema?: boolean;
  /** Show only the first and last five rows, with each column's type and the size of the whole table. */
  peek?: boolean;
}

export const DEFAULT_MAX_RECORD_BYTES = 64 * 1024 * 1024;
/** The name of the column for a record that has no field names: a single value, or a plain line of text. */
export const VALUE_COLUMN = 'value';
/** The name of the virtual column that tells which file a row came from. */
export const FILE_COLUMN = '_file';
export const MAX_NESTING_DEPTH = 1000;

/**
 * Receives the messages of a run. They can quote input verbatim, so whatever prints them must escape control
 * characters.
 */
export interface Reporter {
  /** Reports something of interest when no data was lost. */
  note(message: string): void;
  /** Reports that some data was skipped. The run continues. */
  warn(message: string): void;
  /** Reports that an input could not be read to its end. The rows before the error are still shown. */
  fail(message: string): void;
}

export const SILENT_REPORTER: Reporter = { note() {}, warn() {}, fail() {} };

/** A record that could not be parsed. Readers yield one between batches, at its position in the input. */
export class BadRecord {
  constructor(
    readonly reason: string,
    readonly line?: number,
    readonly text = '',
    /** The number of blanks before `text` on its line. */
    readonly indent = 0,
  ) {}
}

/** Takes over the bad records that can be shown between the rows, so that they need not be reported. */
export interface BadRecordSink {
  /** Sees each batch that has rows, and returns it with whatever is needed to place bad records among them. */
  number(batch: Batch): Batch;
  /** Returns false to decline the record. `isLeading` is true if it came before all the rows. */
  take(record: BadRecord, isLeading: boolean): boolean;
}

/** An error that stops all reading. `line` is the line number in the input, if known. */
export class ReadFailure extends Failure {
  constructor(
    reason: string,
    readonly line?: number,
  ) {
    super(reason);
  }
}

/**
 * What to do with a JSON document that wraps its rows, such as `{"items":[…]}`, when no flag says. `unwrap` shows the
 * inner rows. `keep` shows the document as it is. `mention` does the same, with a hint that it could be unwrapped.
 */
export type WrapperHandling = 'unwrap' | 'mention' | 'keep';

/**
 * How soon rows are wanted when the input pauses. `now` is for someone who is watching. `soon` is for a program, which
 * is better served by the right columns than by an early row. `last` is for work that prints nothing until the end.
 */
export type RowsWanted = 'now' | 'soon' | 'last';

/** The numbers, or the times in seconds from 1970, between which a column's value must lie. */
export interface ValueRange {
  column: string;
  isTime: boolean;
  min: number;
  max: number;
}

/** Says that rows outside some ranges will be filtered out, so a reader may leave out their cells. */
export interface RangeFilter {
  ranges: readonly ValueRange[];
  /** True if a column's type or members are learned from all its cells, even those of rows that are filtered out. */
  isWatched(column: string): boolean;
}

export interface ReadContext {
  readonly options: ReadOptions;
  /** The column registry. All the inputs of a run share it, so that columns with the same name line up. */
  readonly fields: Fields;
  readonly kernel: Kernel;
  /**
   * True if a JSON record that is on a line of its own should carry that line's text, in the hidden `SOURCE` column.
   */
  readonly keepsLines: boolean;
  /** The name of the current input. */
  name(): string;
  /** The current input, if it is a regular file. */
  file(): RegularFile | undefined;
  /** `note` and `warn` report a message, prefixed with the name of the current input. */
  note(message: string): void;
  warn(message: string): void;
  /** The line number, from 1, of the first line that a text reader receives. It is higher if lines were skipped. */
  readonly firstLine: number;
  /** The column names that the user's options refer to. */
  readonly wanted: readonly string[];
  /** Given a schema's column names, returns those whose cells will be used. A reader may skip the others' cells. */
  needed(columns: readonly string[]): readonly string[];
  /** Set if only the first and last rows are used. A reader may yield `skippedRows` in place of the others. */
  readonly ends?: RowEnds;
  /** Set if a row is of no use unless its text has this needle. A reader may give such a row no cells. */
  readonly needle?: Needle;
  readonly rangeFilter?: RangeFilter;
  /** True if the user gave this column the type `text`, so that its binary values are to be decoded as UTF-8. */
  isText(column: string): boolean;
  readonly wrappers: WrapperHandling;
  readonly rowsWanted: RowsWanted;
  readonly findings: Findings;
  readonly captions: Captions;
}

/** Converts a `Failure` into a `ReadFailure` with a line number. Returns any other error unchanged. */
export function atLine(error: unknown, line: number): unknown {
  return error instanceof Failure ? new ReadFailure(error.message, line) : error;
}

/** Validates a CSV delimiter and returns its character. `tab` and a literal `\t` both mean a tab. */
export function checkedDelimiter(text: string): string {
  const delimiter = text === '\\t' || text === 'tab' ? '\t' : text;
  if (!/^[^"\r\n\ufeff]$/u.test(delimiter))
    throw new Failure(String.raw`expected one character other than a quote, as in ';' or '\t'`);
  return delimiter;
}

/** Reads one input in one format. On an error, it must yield the rows that came before and only then throw. */
export interface FormatReader extends Stage<Buffer, Batch | BadRecord> {
  /** The line number of the first unread byte. Undefined if the format has no lines. */
  readonly line?: number;
}

export function recordSizeLimit(options: ReadOptions): number {
  return options.maxRecordSize ?? DEFAULT_MAX_RECORD_BYTES;
}

export function recordTooLarge(limit: number, line?: number): ReadFailure {
  const size = limit % 2 ** 20 === 0 ? `${limit / 2 ** 20} MiB` : `${limit} bytes`;
  return new ReadFailure(`a record is larger than ${size}; raise the limit with --max-record-size`, line);
}

export function nestedTooDeep(line?: number): ReadFailure {
  return new ReadFailure(`values are nested more than ${MAX_NESTING_DEPTH} levels deep, which is the limit`, line);
}
