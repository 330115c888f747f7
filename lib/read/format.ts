import type { FormatReader, ReadContext, ReadOptions, WrapperHandling } from './contract.js';
import type { Detection } from './detect/detection.js';
import type { Head, Sample } from './detect/sample.js';

/** What a format is told besides the input. */
export interface DetectContext {
  options: ReadOptions;
  /** A flag or the file's name has picked this format, so it answers if it can at all. */
  isNamed: boolean;
  /** Something else is expected, so looks are not enough: the first record must parse. */
  wantsProof: boolean;
  /** The end of the file's name, in lower case and without that of a compression. */
  extension: string;
  /** The columns that flags name. */
  wanted: readonly string[];
  wrappers: WrapperHandling;
}

/** The answer of a format that must see more of the input. */
export const WAIT = Symbol('wait');

export interface Format<Name extends string = string, Own extends Detection = Detection> {
  /** The values of `--from` that include it. */
  names: readonly Name[];
  extensions?: readonly string[];
  /** It is told from the bytes as they came, before they are decoded as text. */
  isBinary?: boolean;
  /** Each line is a record that stands alone, so reading can begin at any of them. */
  isLog?: boolean;
  /** Tells it from the first bytes, so that its first row need not wait. An answer here is final. */
  recognise?(head: Head, question: DetectContext): Own | typeof WAIT | undefined;
  /** The most that `guess` can score, if less than the highest. It is not asked once another is well ahead of that. */
  bestScore?: number;
  /** Scores the first lines, in time linear in them. */
  guess?(sample: Sample, question: DetectContext): Own | undefined;
  open(reading: Own, context: ReadContext): FormatReader;
}

/** Lets the compiler work out a format's names and its kind of reading. */
export function defineFormat<const Name extends string, Own extends Detection>(
  format: Format<Name, Own>,
): Format<Name> {
  return format;
}
