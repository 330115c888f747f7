import { Failure } from '../base/failure.js';
import type { Batch } from '../batch/batch.js';
import type { Fields } from '../batch/fields.js';
import type { Stage } from '../batch/stage.js';

export const INPUT_FORMATS = ['auto', 'ndjson', 'json', 'arrow', 'csv', 'tsv', 'text', 'lines'] as const;
export const ERROR_MODES = ['warn', 'stop', 'keep'] as const;
export type InputFormat = (typeof INPUT_FORMATS)[number];

export interface ReadOptions {
  /** The input's format. Default: `auto`, by content. */
  from?: InputFormat;
  /** The rows are the array at this dotted path of each JSON document. */
  path?: string;
  /** What separates the fields of CSV. Default: detected. */
  delimiter?: string;
  /** Whether CSV or text starts with a header. Default: true. */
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

const DEFAULT_MAX_RECORD_SIZE = 64 * 1024 * 1024;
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
export class Damage {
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

export interface ReadContext {
  readonly options: ReadOptions;
  /** Shared by all the inputs of a run, so that columns of one name line up. */
  readonly fields: Fields;
  /** JSON records that are a line each carry that line, in a `SOURCE` column. */
  readonly keepsLines: boolean;
  /** The name of the current input. */
  name(): string;
  /** Messages about it. */
  note(message: string): void;
  warn(message: string): void;
  /** The input has a title of its own. */
  setTitle(title: string): void;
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
export type FormatReader = Stage<Buffer, Batch | Damage>;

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
