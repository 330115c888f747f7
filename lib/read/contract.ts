import type { Batch } from '../batch/batch.js';
import type { Fields } from '../batch/fields.js';
import type { Stage } from '../batch/stage.js';
import { Failure } from '../text/failure.js';

export const INPUT_FORMATS = ['auto', 'ndjson', 'json', 'arrow'] as const;
export type InputFormat = (typeof INPUT_FORMATS)[number];

export interface ReadOptions {
  /** The input's format. Default: `auto`, by content. */
  from?: InputFormat;
  /** The rows are the array at this dotted path of each JSON document. */
  path?: string;
  /** The largest record, in bytes. Default: 64 MiB. */
  maxRecordSize?: number;
  /** Default: 16,384. */
  maxColumns?: number;
}

export const DEFAULT_MAX_RECORD_SIZE = 64 * 1024 * 1024;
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
  note(message: string): void;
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
