// What an input format must provide: a way to detect it and a way to open a reader. The list of formats is in
// formats.ts.
import type { FormatReader, ReadContext, ReadOptions, WrapperHandling } from './contract.js';
import type { Detection } from './detect/detection.js';
import type { Head, Sample } from './detect/sample.js';

/** What a format's `recognise` and `guess` get besides the input itself. */
export interface DetectContext {
  options: ReadOptions;
  /** True if a flag or the file name chose this format, so it should return a detection whenever it can. */
  isNamed: boolean;
  /** True if a different format is expected, so resemblance is not enough: the first record must parse. */
  wantsProof: boolean;
  /**
   * The file's extension in lower case, ignoring a compression suffix: `csv` for `a.CSV.gz`. Empty if there is none.
   */
  extension: string;
  /** The column names that the user's options refer to. */
  wanted: readonly string[];
  wrappers: WrapperHandling;
}

/** Returned by `recognise` when it needs more of the input before it can decide. */
export const WAIT = Symbol('wait');

export interface Format<Name extends string = string, Own extends Detection = Detection> {
  /** The values of `--from` that select this format. */
  names: readonly Name[];
  extensions?: readonly string[];
  /** True if the format is detected from the raw bytes, before they are decoded as text. */
  isBinary?: boolean;
  /** True if each line is a self-contained record, so reading can start at any line. */
  isLog?: boolean;
  /**
   * Detects the format from the first bytes, so that the first row need not wait for a sample of lines. A detection
   * returned here is final. Returns undefined if it does not recognise the input.
   */
  recognise?(head: Head, context: DetectContext): Own | typeof WAIT | undefined;
  /**
   * The highest score that `guess` can return. Default: `SCORE.marked`. `guess` is not called once another format has
   * scored well above this.
   */
  maxScore?: number;
  /** Scores how well a sample of the first lines fits this format, or returns undefined. Must run in linear time. */
  guess?(sample: Sample, context: DetectContext): Own | undefined;
  /** Creates the reader, given the detection that this format's `recognise` or `guess` returned. */
  open(detection: Own, context: ReadContext): FormatReader;
}

/** Returns its argument. It exists so that the compiler infers the format's names and its detection type. */
export function defineFormat<const Name extends string, Own extends Detection>(
  format: Format<Name, Own>,
): Format<Name> {
  return format;
}
