// Recognises columns of log levels, and gives each level its colour.

import type { Column } from '../../batch/column.js';
import { rowsWhere } from '../../batch/gather.js';
import { NULL, TEXT } from '../../kernel/constants/tags.js';
import type { Style } from '../../text/style.js';
import { NO_SEVERITY, severityOfWord } from '../../value/levels.js';

const ERROR: Style = { color: 'red', bold: true };

/** The style of each severity, in the order of `LEVEL_NAMES`. */
export const LEVEL_STYLES: readonly Style[] = [
  { dimColor: true },
  { dimColor: true },
  { color: 'green' },
  { color: 'green' },
  { color: 'yellow' },
  ERROR,
  { ...ERROR, inverse: true },
];

const LEVEL_NAME = /(?:^|[._@]|log_?)(?:level(?:name)?|lvl|severity(?:_?text)?)$/i;
const MAX_SAMPLED_CELLS = 20;

/**
 * True if the column holds log levels, judging by its name and its first cells. The numbers of pino and bunyan count
 * only under a name such as `level`. Returns undefined if those cells are all missing or null.
 */
export function holdsLevels(column: Column): boolean | undefined {
  const rows = rowsWhere(Math.min(column.rows, MAX_SAMPLED_CELLS), (row) => column.kind(row) > NULL);
  if (rows.length === 0) return undefined;
  const isNamed = LEVEL_NAME.test(column.field.name);
  const isWord = (row: number): boolean => column.kind(row) === TEXT;
  const isLevel = (row: number): boolean =>
    severityOfWord(column.text(row)) !== NO_SEVERITY || (isNamed && /^[1-6]0$/.test(column.text(row)));
  return (isNamed && rows.some(isWord)) || rows.every(isLevel);
}
