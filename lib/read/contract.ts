import { Failure } from '../base/failure.js';
import type { Batch } from '../batch/batch.js';
import type { Fields } from '../batch/fields.js';
import type { Stage } from '../batch/stage.js';
import type { Kernel } from '../kernel/kernel.js';
import type { Captions, Findings } from './findings.js';
import type { RegularFile } from './source/random-access.js';

export const ERROR_MODES = ['warn', 'stop', 'keep'] as const;

export interface ReadOptions<FormatName extends string = string> {
  /** The input's format. Default: `auto`, by the file's name or else by content. */
  from?: FormatName;
  /** The rows are the array at this path of each JSON document. */
  path?: string;
  /** Whether to find the rows inside a JSON document that wraps them. */
  unwrap?: boolean;
  /** What separates the fields of CSV. Default: detected. */
  delimiter?: string;
  /** Whether CSV or text starts with a header. Default: guessed. */
  inputHeader?: boolean;
  /** Lines to pass over at the start of a text input. */
  skip?: number;
  /** Default: UTF-8, UTF-16 or Windows-1252, by content. */
  encoding?: string;
  /** What a bad record does: is reported and skipped (the default), ends the run, or shows in a column `_raw`. */
  onError?: (typeof ERROR_MODES)[number];
  /** The largest record, in bytes. Default: 64 MiB. */
  maxRecordSize?: number;
  /** Default: 16,384. */
  maxColumns?: number;
}

export const DEFAULT_MAX_RECORD_SIZE = 64 * 1024 * 1024;
/** The column of a record that is a single value, or a plain line. */
export const VALUE_COLUMN = 'value';
export const MAX_NESTING = 1000;

/** Where messages go. They hold users' text as it came, so whoever shows them makes them safe. */
export interface Reporter {
  /** Nothing was lost. */
  note(message: string): void;
  /** Something was skipped, and the run goes on. */
  warn(message: string): void;
  /** An input could not be read to its end. What came before is still shown. */
  fail(message: string): void;
}

/** A record that could not be read. Readers yield it in its place among the batches. */
export class BadRecord {
  constructor(
    readonly reason: string,
    readonly line?: number,
    readonly text = '',
  ) {}
}

/** A fault that ends the reading. */
export class ReadFailure extends Failure {
  constructor(
    reason: string,
    readonly line?: number,
  ) {
    super(reason);
  }
}

/** What becomes of a JSON document that wraps its rows, when no flag says. */
export type WrapperHandling = 'unwrap' | 'mention' | 'keep';

export interface ReadContext {
  readonly options: ReadOptions;
  /** Shared by all the inputs of a run, so that columns of one name line up. */
  readonly fields: Fields;
  readonly kernel: Kernel;
  /** JSON records that are a line each carry that line, in a `SOURCE` column. */
  readonly keepsLines: boolean;
  /** The name of the current input. */
  name(): string;
  /** The current input, if it is a regular file. */
  file(): RegularFile | undefined;
  /** Messages about it. */
  note(message: string): void;
  warn(message: string): void;
  /** The number of the first line that a text reader gets. */
  readonly firstLine: number;
  /** The columns that flags name. */
  readonly wanted: readonly string[];
  /** Those of a schema's columns whose cells something will use. A reader may leave out the cells of the others. */
  needed(columns: readonly string[]): readonly string[];
  readonly wrappers: WrapperHandling;
  readonly findings: Findings;
  readonly captions: Captions;
}

/** Gives a refusal the line that it happened on. Any other error stays as it is. */
export function atLine(error: unknown, line: number): unknown {
  return error instanceof Failure ? new ReadFailure(error.message, line) : error;
}

export function checkedDelimiter(text: string): string {
  const delimiter = text === '\\t' || text === 'tab' ? '\t' : text;
  if (!/^[^"\r\n\ufeff]$/u.test(delimiter))
    throw new Failure(String.raw`expected one character other than a quote, as in ';' or '\t'`);
  return delimiter;
}

/** Reads one input of one format. It yields the rows before a fault ahead of throwing it. */
export interface FormatReader extends Stage<Buffer, Batch | BadRecord> {
  /** The line on which the first unread byte stands, if it reads lines. */
  readonly line?: number;
}

export function recordSizeLimit(options: ReadOptions): number {
  return options.maxRecordSize ?? DEFAULT_MAX_RECORD_SIZE;
}

export function recordTooLarge(limit: number, line?: number): ReadFailure {
  const size = limit % 2 ** 20 === 0 ? `${limit / 2 ** 20} MiB` : `${limit} bytes`;
  return new ReadFailure(`a record is larger than ${size}; raise the limit with --max-record-size`, line);
}

export function nestedTooDeep(line?: number): ReadFailure {
  return new ReadFailure(`values are nested more than ${MAX_NESTING} levels deep, which is the limit`, line);
}
