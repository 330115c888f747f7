import { endOfLine, startOfNextLine } from '../../base/ascii.js';
import type { Urgency } from './deferred.js';

/** The usual size of a sample. It grows, up to `MAX_SAMPLE_BYTES`, until it has `MIN_SAMPLE_LINES` non-blank lines. */
const SAMPLE_BYTES = 64 * 1024;
const MIN_SAMPLE_LINES = 3;
export const MAX_SAMPLE_BYTES = 2 * 1024 * 1024;

/** The bytes of an input received so far, and whether more are coming. */
export interface Head {
  bytes: Buffer;
  urgency: Urgency;
}

/** The first complete lines of a text input, from which formats are guessed. */
export interface Sample {
  bytes: Buffer;
  lines: string[];
  /** The lines that are not blank. */
  nonBlank: string[];
  /**
   * True if the last line counts as complete even without a line break, because the input or the size limit ends there.
   */
  final: boolean;
  /** True if the sample was taken because the producer paused, and so may be short. */
  paused: boolean;
}

export function isBlankLine(line: string): boolean {
  return line.trim() === '';
}

/**
 * Returns the sample, or undefined if more input is needed. The result does not depend on how the input was chunked,
 * unless the producer pauses first.
 */
export function sampleOf({ bytes, urgency }: Head): Sample | undefined {
  const start = bytes.subarray(0, MAX_SAMPLE_BYTES);
  const mustDecide = urgency === 'ended' || bytes.length > MAX_SAMPLE_BYTES;
  if (urgency === 'more' && bytes.length <= SAMPLE_BYTES) return undefined;
  const lines: string[] = [];
  const nonBlank: string[] = [];
  let at = 0;
  const isEnough = (): boolean => at >= SAMPLE_BYTES && nonBlank.length >= MIN_SAMPLE_LINES;
  while (at < start.length && !isEnough()) {
    const end = endOfLine(start, at);
    if (end === start.length && !mustDecide) break;
    const line = start.toString('utf8', at, end);
    lines.push(line);
    if (!isBlankLine(line)) nonBlank.push(line);
    at = startOfNextLine(start, end);
  }
  const paused = urgency === 'paused' && nonBlank.length > 0;
  if (!mustDecide && !isEnough() && !paused) return undefined;
  return { bytes: start.subarray(0, at), lines, nonBlank, final: mustDecide && at === start.length, paused };
}

/** Returns the fraction of `items` that pass `test`, or 0 if there are no items. */
export function shareOf<T>(items: readonly T[], test: (item: T, index: number) => boolean): number {
  return items.filter(test).length / Math.max(1, items.length);
}

/** Matches the line that opens or closes a Markdown code block. */
export const CODE_FENCE = /^\s*(?:```+|~~~+) ?[\w-]*\s*$/;

/** Matches the row count that a database client prints under a result, such as `(3 rows)`. */
export const ROW_COUNT = /^\(\d+ [^\d,;|()]{1,30}\)$/;
