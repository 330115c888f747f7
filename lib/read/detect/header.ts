// Guesses whether the first row of a table is a header, by comparing the kinds of its cells with those below.
import { shareOf } from './sample.js';

/** Patterns for the kinds of value that are common in data but rare as column names. */
const KINDS = {
  number: /^[-+−(]?[$€£¥]?(?:\d[\d.,' \u00a0\u202f]*|\.\d+)(?:[eE][-+]?\d+)?(?: ?%| ?[KMGTPEk]i?B?|B|Bi)?\)?$/,
  time: /^(?:\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{2,4}|\d\d?:\d\d)(?:[T :][\d:.,]+)?(?: ?(?:Z|UTC|[AP]M|[-+][\d:]+))?$/,
  age: /^(?:\d+(?:\.\d+)?(?:[dhmsy]|[mµun]s))+$/,
  address:
    /^(?:\d{1,3}(?:\.\d{1,3}){3}(?:[:/]\d+)?|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}|[\w.+-]+@[\w-]+\.[\w.-]+|https?:\/\/\S+)$/i,
  boolean: /^(?:true|false)$/i,
};
const NO_VALUE = /^(?:|-|\?|N\/?A|#N\/A|null|nan|<none>)$/i;
const LOG_LEVEL =
  /^\W?(?:trace|debug|dbg|info|inf|notice|warn|warning|wrn|error|err|crit|critical|fatal|severe)\W{0,2}$/i;
/** A longer cell is classed as text without trying the patterns. */
const MAX_TYPED_CELL_CHARS = 200;
const MAX_COMPARED_ROWS = 50;
/** A column has a given kind if at least this fraction of its non-empty values do. */
const MIN_KIND_SHARE = 0.8;

type Kind = keyof typeof KINDS | 'text' | 'none';
export type Rows = readonly (readonly (string | undefined)[])[];

const TYPED = Object.entries(KINDS).reverse() as [Kind, RegExp][];

export function kindOfCell(cell = ''): Kind {
  const text = cell.trim();
  if (text.length > MAX_TYPED_CELL_CHARS) return 'text';
  if (NO_VALUE.test(text)) return 'none';
  if (/^\d+$/.test(text)) return 'number';
  return !/[\d@]|^(?:true$|false$|http)/i.test(text)
    ? 'text'
    : (TYPED.find(([, pattern]) => pattern.test(text))?.[0] ?? 'text');
}

/** True if a cell matches one of `KINDS`, such as a number or a date, rather than being ordinary text or empty. */
export function isTyped(cell: string | undefined): boolean {
  return !['text', 'none'].includes(kindOfCell(cell));
}

/** Returns the kind of each of the first `width` columns. A column of mixed kinds counts as text. */
export function kindsOfColumns(rows: Rows, width: number): Kind[] {
  const compared = rows.slice(0, MAX_COMPARED_ROWS);
  return Array.from({ length: width }, (_, at) => {
    const kinds = compared.map((row) => (row[at] ? kindOfCell(row[at]) : 'none')).filter((kind) => kind !== 'none');
    const usual = kinds.find((kind) => kind !== 'text') ?? kinds[0] ?? 'none';
    return kinds.length === 0 || shareOf(kinds, (kind) => kind === usual) >= MIN_KIND_SHARE ? usual : 'text';
  });
}

function isYear(cell = ''): boolean {
  return /^(?:1[89]|2[01])\d\d$/.test(cell.trim());
}

/** True if these numbers could be column names: either all years, or consecutive integers. */
export function areOrdinals(cells: readonly string[]): boolean {
  const counts =
    cells.length > 1 &&
    cells.every((cell, at) => cell.trim() === `${Number(cells[0]) + at}` && /^\s*\d+\s*$/.test(cell));
  return counts || cells.every(isYear);
}

/** True if `row` has a text cell above a column of numbers, dates or the like, which suggests that it is a header. */
export function hasTextOverTypedColumn(row: readonly string[], body: Rows): boolean {
  const kinds = kindsOfColumns(body, row.length);
  return row.some((cell, at) => kindOfCell(cell) === 'text' && !['text', 'none'].includes(kinds[at]));
}

export function isLogLevel(cell = ''): boolean {
  return LOG_LEVEL.test(cell.trim());
}

/** True if `first` has a log level such as `INFO` above a column of log levels, and so is a line of that log. */
function startsLog(first: readonly string[], body: Rows): boolean {
  const compared = body.slice(0, MAX_COMPARED_ROWS);
  return first.some((cell, at) => isLogLevel(cell) && shareOf(compared, (row) => isLogLevel(row[at])) > 0.5);
}

/**
 * True unless the first row looks like data, with the same kinds as the rows below. An all-text first row gives no
 * evidence either way, and is assumed to be a header.
 */
export function isHeader(first: readonly string[], body: Rows): boolean {
  const typed = [...first.keys()].filter((at) => isTyped(first[at]));
  if (typed.length === 0) return !startsLog(first, body) || hasTextOverTypedColumn(first, body);
  const kinds = kindsOfColumns(body, first.length);
  const differs = (cell: string, at: number): boolean =>
    !['text', 'none'].includes(kinds[at]) &&
    (cell.trim() === '' ? at === 0 : ![kinds[at], 'none'].includes(kindOfCell(cell)));
  if (first.some(differs)) return true;
  // Percentages above plain numbers are percentiles or rates that name the columns: `host,50%,95%`.
  const isPercentage = (cell = ''): boolean => cell.trim().endsWith('%');
  const isOverPlain = (at: number): boolean => kinds[at] === 'number' && !body.some((row) => isPercentage(row[at]));
  if (typed.every((at) => isPercentage(first[at]) && isOverPlain(at))) return true;
  // Years can be column names, but a year above a column of years is data.
  const overYears =
    body.length > 0 && typed.every((at) => body.slice(0, MAX_COMPARED_ROWS).every((row) => isYear(row[at])));
  if (!overYears && areOrdinals(typed.map((at) => first[at]))) return true;
  const steps = (row: Rows[number]): Set<number> =>
    new Set(typed.slice(1).map((at, before) => Number(row[at]) - Number(row[typed[before]])));
  const risesEvenly = (row: Rows[number]): boolean => steps(row).size === 1 && [...steps(row)][0] > 0;
  // Evenly rising numbers, such as sizes or percentiles, are column names if no other row has them: `model,38,40,42`.
  if (
    typed.length > 2 &&
    typed[0] > 0 &&
    body.length > 0 &&
    risesEvenly(first) &&
    !body.slice(0, MAX_COMPARED_ROWS).some(risesEvenly)
  )
    return true;
  return body.length > 0 ? typed.every((at) => kinds[at] === 'text') : typed.length < first.length;
}

/** True if a typed cell could be one of `values`: it has the same kind, and if a number, a similar form and size. */
function resembles(cell: string, values: readonly string[]): boolean {
  const kind = kindOfCell(cell);
  const formOf = (text: string): string => text.replace(/[-+\d\s]/g, '');
  const isAlike = (value: string): boolean =>
    formOf(value) === formOf(cell) && Math.abs(value.trim().length - cell.trim().length) <= 1;
  return values.some((value) => kindOfCell(value) === kind && (kind !== 'number' || isAlike(value)));
}

/** True if a first row that `isHeader` accepts could as well be data, so that the user should be told of the guess. */
export function mayBeData(first: readonly string[], body: Rows): boolean {
  const valuesAt = (at: number): string[] => body.slice(0, MAX_COMPARED_ROWS).map((row) => row[at] ?? '');
  const typed = [...first.keys()].filter((at) => isTyped(first[at]));
  if (typed.length === 0) {
    // A column that holds only its own name, or nothing, is a ticked box in a survey.
    const recurs = (cell: string, at: number): boolean =>
      cell !== '' && valuesAt(at).includes(cell) && new Set(valuesAt(at).map((value) => value === '')).size === 1;
    // A word above values that all have digits, such as `500g`, is a name.
    const isName = (cell: string, at: number): boolean =>
      !/\d/.test(cell) && valuesAt(at).every((value) => /\d/.test(value));
    return first.some(recurs) && !first.some(isName) && !hasTextOverTypedColumn(first, body);
  }
  const cells = typed.map((at) => first[at]);
  const step = Number(cells[1]) - Number(cells[0]);
  const isRunOfYears =
    cells.length > 1 && step !== 0 && cells.every((cell, at) => isYear(cell) && +cell === +cells[0] + at * step);
  return first[0] !== '' && !isRunOfYears && typed.every((at) => resembles(first[at], valuesAt(at)));
}

export const HEADER_DOUBT =
  'the first row is read as a header, but could be data; choose with --input-header or --no-input-header';

export const NO_HEADER_DOUBT =
  'the first row looks like data, so the columns are numbered; if it names them, use --input-header';

export function numberedNames(count: number): string[] {
  return Array.from({ length: count }, (_, at) => `${at + 1}`);
}
