// Log levels. Loggers write them as words or numbers, and each is mapped to a severity: an index into `LEVEL_NAMES`.
import { lazy } from '../base/lazy.js';
import type { Column } from '../batch/column.js';
import { viewOfRows } from '../batch/gather.js';
import { findDistinctRows } from '../kernel/jobs/groups.js';
import type { Kernel } from '../kernel/kernel.js';

export const LEVEL_NAMES = ['trace', 'debug', 'info', 'notice', 'warn', 'error', 'fatal'] as const;
export type LevelName = (typeof LEVEL_NAMES)[number];
export const NO_SEVERITY = -1;

/** The words for each severity, in the order of `LEVEL_NAMES`. */
const WORDS = [
  'trace trc silly finest finer vrb',
  'debug dbg debu verbose http fine config',
  'info information informational inf log',
  'notice ntc success',
  'warn warning wrn',
  'error err erro eror severe',
  'fatal ftl fata critical crit crt panic dpanic alert emerg emergency',
];
const SEVERITIES = lazy(
  () => new Map(WORDS.flatMap((words, at) => words.split(' ').map((word) => [word, at] as const))),
);

/**
 * How a field writes levels, besides as words. `usual` is syslog's priorities up to 7, pino's and bunyan's numbers from
 * 10 to 60, and Monolog's from 100. `letters` is MongoDB's `I`, `W` and `D2`.
 */
export type LevelScale = 'usual' | 'python' | 'otlp' | 'letters';

/** For each scale, the least number of each severity. NaN marks a severity that the scale lacks. */
const THRESHOLDS = {
  pino: [10, 20, 30, Number.NaN, 40, 50, 60, 100],
  monolog: [Number.NaN, 100, 200, 250, 300, 400, 500, 1000],
  python: [1, 10, 20, Number.NaN, 30, 40, 50, 100],
  otlp: [1, 5, 9, Number.NaN, 13, 17, 21, 25],
};
const SYSLOG_SEVERITIES = [6, 6, 6, 5, 4, 3, 2, 1];

/** Returns the severity of a word such as `WARNING`, or slog's `INFO+2`, or `NO_SEVERITY`. */
export function severityOfWord(word: string): number {
  return (
    SEVERITIES().get(
      word
        .trim()
        .toLowerCase()
        .replace(/(?<=[a-z])[-+]?\d$/, ''),
    ) ?? NO_SEVERITY
  );
}

/** Returns the severity of a level as a logger wrote it, or `NO_SEVERITY` if the text is not a level. */
export function severityOf(text: string, scale: LevelScale = 'usual'): number {
  if (scale === 'letters') return /^[TDIWEF]\d?$/.test(text) ? 'TDI WEF'.indexOf(text[0]) : severityOfWord(text);
  if (!/^\d{1,3}$/.test(text)) return severityOfWord(text);
  const number = Number(text);
  if (scale === 'usual' && number < SYSLOG_SEVERITIES.length) return SYSLOG_SEVERITIES[number];
  const thresholds = THRESHOLDS[scale === 'usual' ? (number < 100 ? 'pino' : 'monolog') : scale];
  const severity = thresholds.findLastIndex((least) => number >= least);
  return severity < LEVEL_NAMES.length ? severity : NO_SEVERITY;
}

const MAX_LEVEL_BYTES = 16;

/** Returns the severity of each cell. A column has few distinct levels, so each is decoded only once. */
export function severitiesOf(column: Column, scale: LevelScale = 'usual', kernel?: Kernel): Int8Array {
  const { bytes, spans, rows } = column;
  const distinct = kernel && findDistinctRows(kernel, [column]);
  if (distinct) {
    const [own, all] = [severitiesOf(viewOfRows(column, distinct.firstRows), scale), new Int8Array(rows)];
    for (let row = 0; row < rows; row++) all[row] = own[distinct.ids[row]];
    return all;
  }
  const severities = new Int8Array(rows).fill(NO_SEVERITY);
  const known: { start: number; length: number; severity: number }[] = [];
  for (let row = 0; row < rows; row++) {
    const start = spans[2 * row];
    const length = spans[2 * row + 1] - start;
    if (length === 0 || length > MAX_LEVEL_BYTES) continue;
    let match: (typeof known)[number] | undefined;
    for (let at = 0; at < known.length && !match; at++) {
      let same = known[at].length === length ? 0 : -1;
      while (same >= 0 && same < length && bytes[start + same] === bytes[known[at].start + same]) same++;
      if (same === length) match = known[at];
    }
    if (!match) {
      match = { start, length, severity: severityOf(column.text(row), scale) };
      if (known.length < 32) known.push(match);
    }
    severities[row] = match.severity;
  }
  return severities;
}
