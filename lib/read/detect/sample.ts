import { endOfLine, startOfNextLine } from '../../base/ascii.js';
import type { Urgency } from './deferred.js';

/** Text is judged by this much of its start; by more where lines are so long that it would hold too few. */
const SAMPLE_BYTES = 64 * 1024;
const LEAST_SAMPLE_LINES = 3;
export const LARGEST_SAMPLE = 2 * 1024 * 1024;

/** What has come of an input so far. */
export interface Head {
  bytes: Buffer;
  urgency: Urgency;
}

/** The first whole lines of a text. */
export interface Sample {
  bytes: Buffer;
  lines: string[];
  /** Those that are not blank. */
  filled: string[];
  /** The input ends where the sample does, or its last line is to be taken as it stands. */
  final: boolean;
  /** It is short because the producer has paused. */
  paused: boolean;
}

export function isBlankLine(line: string): boolean {
  return line.trim() === '';
}

/** The same sample however the input was chunked, unless the producer pauses first. Nothing while it is incomplete. */
export function sampleOf({ bytes, urgency }: Head): Sample | undefined {
  const start = bytes.subarray(0, LARGEST_SAMPLE);
  const mustDo = urgency === 'ended' || bytes.length > LARGEST_SAMPLE;
  if (urgency === 'more' && bytes.length <= SAMPLE_BYTES) return undefined;
  const lines: string[] = [];
  const filled: string[] = [];
  let at = 0;
  const isEnough = (): boolean => at >= SAMPLE_BYTES && filled.length >= LEAST_SAMPLE_LINES;
  while (at < start.length && !isEnough()) {
    const end = endOfLine(start, at);
    if (end === start.length && !mustDo) break;
    const line = start.toString('utf8', at, end);
    lines.push(line);
    if (!isBlankLine(line)) filled.push(line);
    at = startOfNextLine(start, end);
  }
  const paused = urgency === 'paused' && filled.length > 0;
  if (!mustDo && !isEnough() && !paused) return undefined;
  return { bytes: start.subarray(0, at), lines, filled, final: mustDo && at === start.length, paused };
}

/** The share of some items that pass a test; 0 of none. */
export function shareOf<T>(items: readonly T[], test: (item: T, index: number) => boolean): number {
  return items.filter(test).length / Math.max(1, items.length);
}

/** The line before or after a block of code in Markdown. */
export const CODE_FENCE = /^\s*(?:```+|~~~+) ?[\w-]*\s*$/;

/** What a database's client prints under a result. */
export const ROW_COUNT = /^\(\d+ [^\d,;|()]{1,30}\)$/;
