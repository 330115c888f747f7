// Heuristics for finding the title rows that come before the header of a CSV file, as in spreadsheet exports.

import { readsAsNumeral } from '../../value/number/numbers.js';
import { hasTextOverTypedColumn, isTyped, kindOfCell } from '../detect/header.js';
import { CODE_FENCE, ROW_COUNT } from '../detect/sample.js';

export interface SampleRow {
  /** The row's byte offset in the sample. */
  start: number;
  fields: string[];
  afterBlank: boolean;
  /** True if the first field is in quotes, which makes a `#` at its start part of a value. */
  isQuoted: boolean;
}

/** An opening code fence is looked for in this many rows. */
const MAX_FENCE_SEARCH_ROWS = 10;

function isEmpty(field: string): boolean {
  return field.trim() === '';
}

function isNumeral(text: string): boolean {
  const { point, comma } = readsAsNumeral(text.trim().slice(0, 100));
  return point || comma;
}

/** Returns the number of fields in a row, not counting empty ones at its end. */
export function filledWidth({ fields }: Pick<SampleRow, 'fields'>): number {
  return fields.findLastIndex((field) => !isEmpty(field)) + 1;
}

/** True if a row starts with a label such as `Date:`. */
export function isLabelled({ fields }: SampleRow): boolean {
  return /:\s*$/.test(fields[0]);
}

function cellsOf(rows: readonly SampleRow[]): string[][] {
  return rows.map(({ fields }) => fields);
}

function caseOf(field = ''): string {
  if (!/\p{Lu}/u.test(field)) return 'lower';
  return /\p{Ll}/u.test(field) ? 'mixed' : 'upper';
}

/** True if each field has the same letter case (lower, upper or mixed) as some field below it in the first ten rows. */
function matchesCaseOfBody({ fields }: SampleRow, body: readonly SampleRow[]): boolean {
  return (
    body.length > 0 &&
    fields.every((field, at) => body.slice(0, 10).some((row) => caseOf(row.fields[at]) === caseOf(field)))
  );
}

/**
 * True if a first row with only one filled cell is the header rather than a title. `name,,` above the data row
 * `Ann,42,x` is a header with empty names, but above `Region,2030,2031` it is a title.
 */
function isSparseHeader(
  [first, next, ...body]: readonly SampleRow[],
  width: number,
  wanted: readonly string[],
): boolean {
  const name = first.fields[0].trim();
  const isData = (field: string): boolean => isTyped(field) && (width === 2 || !/^(19|20)\d\d$/.test(field));
  if (
    hasTextOverTypedColumn(next.fields, cellsOf(body)) &&
    !next.fields.some((field) => isData(field) && isNumeral(field))
  )
    return false;
  if (next.fields.some(isData) || (wanted.includes(name) && !next.fields.includes(name))) return true;
  if (next.fields.some(isNumeral)) return false;
  const cases = new Set(next.fields.map(caseOf));
  return matchesCaseOfBody(next, body) && (cases.size > 1 || (caseOf(name) === 'lower' && !cases.has('lower')));
}

/**
 * Counts the leading rows that are titles because they are narrow: comments, rows with one filled cell, and other short
 * rows if they are clearly separate from the header, for example by a blank line.
 */
function countNarrowRows(rows: readonly SampleRow[], width: number, wanted: readonly string[]): number {
  const isComment = ({ fields, isQuoted }: SampleRow): boolean =>
    !isQuoted && fields[0].startsWith('#') && fields.length !== width;
  const isLone = (row: SampleRow): boolean => filledWidth(row) === 1 || isComment(row);
  const lone = rows.findIndex((row) => !isLone(row));
  const isWide = (row: SampleRow): boolean =>
    !isLone(row) &&
    row.fields.length >= width &&
    (filledWidth(row) === width || filledWidth(row) >= Math.max(3, width - 1));
  const firstWide = rows.findIndex(isWide);
  const setOff =
    firstWide > lone &&
    !rows[firstWide].fields.some(isNumeral) &&
    (rows[firstWide].afterBlank || rows.slice(0, firstWide).every((row) => 2 * filledWidth(row) <= width));
  const count = setOff ? firstWide : lone;
  if (count <= 0) return 0;
  const areMarked = rows.slice(0, count).every((row) => isComment(row) || CODE_FENCE.test(row.fields[0]));
  if (areMarked) return count;
  if (rows[count].fields.every(isNumeral)) return 0;
  const mayBeHeader = rows[0].fields.length === width && (width === 2 || (count === 1 && !rows[1].afterBlank));
  return mayBeHeader && isSparseHeader([rows[0], ...rows.slice(count)], width, wanted) ? 0 : count;
}

/**
 * Counts title rows by working back from the end of the sample. The table is the last run of rows of equal width, and
 * must start with a header. Returns 0 unless every earlier row is narrower or starts with a label such as `Date:`.
 */
function countRowsBeforeTable(all: readonly SampleRow[]): number {
  const rows = all.filter(({ fields, isQuoted }) => isQuoted || !isCaptionLine(fields[0], fields.length, 0));
  if (rows.length === 0) return 0;
  const last = rows[rows.length - 1].fields.length;
  const start = rows.findLastIndex((row) => row.fields.length !== last || isLabelled(row)) + 1;
  const [header, ...body] = rows.slice(start);
  if (!header || header === all[0] || body.length === 0 || last < 2 || header.fields.some(isTyped)) return 0;
  const isAbove = (row: SampleRow): boolean => isLabelled(row) || filledWidth(row) < filledWidth(header);
  const isSetOff = header.afterBlank || hasTextOverTypedColumn(header.fields, cellsOf(body));
  return isSetOff && rows.slice(0, start).every(isAbove) ? all.indexOf(header) : 0;
}

/**
 * True if the first row names groups of columns above the real header, like `Place,,Position,` above
 * `code,name,lat,lon`. Each group name spans the columns up to the next name.
 */
function isRowOfGroups([groups, header, ...body]: readonly SampleRow[]): boolean {
  if (body.length === 0 || header.fields.some(isTyped) || header.fields.slice(1, filledWidth(header)).some(isEmpty))
    return false;
  const spread = header.fields.slice(0, filledWidth(header)).map((_, at) => groups.fields[at]?.trim() ?? '');
  const firstName = spread.findIndex((name) => name !== '');
  const spanned = spread.filter((name, at) => at > firstName && (name === '' || name === spread[at - 1])).length;
  const hasNoValues = header.fields.some((field) => !isEmpty(field) && kindOfCell(field) === 'none');
  if (spanned === 0 || hasNoValues) return false;
  // A header may simply repeat a name, as `name,score,score` does. Groups leave gaps, or there are several of them.
  const repeated = new Set(spread.filter((name, at) => name === spread[at - 1]));
  if (!spread.includes('') && repeated.size < 2 && spread[0] !== header.fields[0].trim()) return false;
  const isNamedTwice = (name: string, at: number): boolean =>
    name !== '' && name === spread[at - 1] && header.fields[at] === header.fields[at - 1];
  if (spread.some(isNamedTwice)) return false;
  return (
    hasTextOverTypedColumn(header.fields, cellsOf(body)) ||
    (2 * spanned >= spread.length && body.length > 1 && !matchesCaseOfBody(header, body))
  );
}

/**
 * Returns the number of rows above the header. `width` is the usual number of fields per row, and `wanted` lists the
 * columns named in flags, which help to identify the header.
 */
export function countTitleRows(rows: readonly SampleRow[], width: number, wanted: readonly string[]): number {
  const fence = rows
    .slice(0, -2)
    .findIndex(({ fields }, at) => at < MAX_FENCE_SEARCH_ROWS && fields.length === 1 && CODE_FENCE.test(fields[0]));
  const count = Math.max(fence + 1, countNarrowRows(rows, width, wanted), countRowsBeforeTable(rows));
  const namesWanted = rows[count].fields.some(
    (name) => wanted.includes(name) && !rows[count + 1]?.fields.includes(name),
  );
  return count + Number(!namesWanted && rows.length > count + 2 && isRowOfGroups(rows.slice(count)));
}

/**
 * True if a line is a caption rather than a row: a `#` comment, a code fence, or a row count such as `(3 rows)`.
 * `fields` is the line's number of fields, and `width` the table's.
 */
export function isCaptionLine(firstField: string, fields: number, width: number): boolean {
  if (fields === 1 && (CODE_FENCE.test(firstField) || ROW_COUNT.test(firstField))) return true;
  return fields !== width && (fields === 1 ? /^#(?:$|#|\D*\s)/ : /^#(?:$|[\s#])/).test(firstField);
}
