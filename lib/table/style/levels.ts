// Recognises columns of log levels, and gives each level its colour.

import { lazy } from '../../base/lazy.js';
import { type Column, NULL, TEXT } from '../../batch/column.js';
import { rowsWhere } from '../../batch/gather.js';
import type { Style } from '../../text/style.js';

const ERROR: Style = { color: 'red', bold: true };
const FATAL: Style = { ...ERROR, inverse: true };

/** The numbers are the levels of pino and bunyan. They count only in a column with a name such as `level`. */
// biome-ignore format: a table
const LEVELS: [words: string, style: Style][] = [
  ['trace debug dbg verbose 10 20', { dimColor: true }],
  ['info information inf notice 30', { color: 'green' }],
  ['warn warning wrn 40', { color: 'yellow' }],
  ['error err severe 50', ERROR],
  ['fatal critical crit panic alert emerg emergency 60', FATAL],
];

const STYLES = lazy(
  () => new Map(LEVELS.flatMap(([words, style]) => words.split(' ').map((word) => [word, style] as const))),
);
const LEVEL_NAME = /(?:^|[._@]|log_?)(?:level(?:name)?|lvl|severity(?:_?text)?)$/i;
const MAX_LEVEL_BYTES = 'information'.length;
const MAX_SAMPLED_CELLS = 20;

export function levelStyleAt(column: Column, row: number): Style | undefined {
  const isShort = column.spans[2 * row + 1] - column.spans[2 * row] <= MAX_LEVEL_BYTES;
  return isShort ? STYLES().get(column.text(row).toLowerCase()) : undefined;
}

/**
 * True if the column holds log levels, judging by its name and its first cells. Returns undefined if those cells are
 * all missing or null.
 */
export function holdsLevels(column: Column): boolean | undefined {
  const rows = rowsWhere(Math.min(column.rows, MAX_SAMPLED_CELLS), (row) => column.kind(row) > NULL);
  if (rows.length === 0) return undefined;
  const isNamed = LEVEL_NAME.test(column.field.name);
  const isWord = (row: number): boolean => column.kind(row) === TEXT;
  const isLevel = (row: number): boolean => levelStyleAt(column, row) !== undefined && (isNamed || isWord(row));
  return (isNamed && rows.some(isWord)) || rows.every(isLevel);
}
