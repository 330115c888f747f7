// What an output format must provide. The list of formats is in formats.ts.

import type { Stage } from '../batch/stage.js';
import type { FitSwitches } from '../table/fit/fit.js';
import type { LookAheadSwitches } from '../table/paginate/look-ahead.js';
import type { LineSwitches, TableRun, TableSettings } from '../table/table-settings.js';

export interface WriteOptions<FormatName extends string = string> {
  /** The output format. Default: `table`. */
  to?: FormatName;
  /** Whether CSV and TSV put `'` before text that a spreadsheet would run as a formula. Default: true. */
  formulaGuard?: boolean;
  /** Print a labelled line for each cell, with no box drawing. */
  screenReader?: boolean;
}

/** The settings that any output format may use. Each stage narrows this type to the part that it reads. */
export type WriterSettings = TableSettings & { readonly config: Readonly<WriteOptions> } & WriterSwitches;

/** Internal switches, set by the library's adapters and the interactive screens. No user option controls them. */
export type WriterSwitches = LookAheadSwitches & FitSwitches & LineSwitches;

export interface WriteFormat<Name extends string = string> {
  /** The value of `--to`. */
  name: Name;
  /** The file extensions that make the viewer save in this format. */
  extensions: readonly string[];
  /** True if programs read the format, so it has no place for a title, a footer or other text that is not a row. */
  isData?: boolean;
  /** True if the format distinguishes numbers from strings, as JSON does, so that `--type` changes what is written. */
  isTyped?: boolean;
  /** True if the output is not text, so it can neither go to a terminal nor be returned as a string. */
  isBinary?: boolean;
  /** True if a missing cell takes no room, so that rows with keys of their own cost nothing extra. */
  omitsMissing?: boolean;
  /** Makes the stages, in order. The first takes batches and the last gives bytes. */
  stages(settings: WriterSettings, run: TableRun): Stage<unknown, unknown>[];
}
