import { endOfLine, startOfNextLine } from '../../base/ascii.js';
import { readsAsNumeral } from '../../value/numbers.js';
import { ReadFailure } from '../contract.js';
import { type Dialect, Framer } from './framer.js';

const DELIMITERS = ['\t', ',', ';', '|'];
const SAMPLE_ROWS = 200;
const MOST_TITLE_ROWS = 12;
/** Enough to pass any column limit that is in use, while a line of nothing but commas stays cheap. */
const MOST_FIELDS = 200_000;

/** How an input reads with one delimiter. */
export interface Reading extends Dialect {
  title: string[];
  /** Where the header, or the first row, starts. */
  bodyStart: number;
  /** From the header on. */
  rows: string[][];
  /** The usual number of fields, and the share of all the rows that have it. */
  width: number;
  agreement: number;
}

interface SampleRow {
  start: number;
  fields: string[];
  afterBlank: boolean;
}

function isBlankRow(fields: readonly string[]): boolean {
  return fields.every((field) => field.trim() === '');
}

function isNumeral(text: string): boolean {
  const { point, comma } = readsAsNumeral(text.trim().slice(0, 100));
  return point || comma;
}

function sampleRows(head: Buffer, from: number, dialect: Dialect, final: boolean): SampleRow[] {
  const framer = new Framer(dialect);
  const rows: SampleRow[] = [];
  let afterBlank = false;
  for (let start = from; start < head.length && rows.length < SAMPLE_ROWS; ) {
    const outcome = framer.frame(head, start, final, MOST_FIELDS);
    if (outcome === 'unfinished') break;
    const end = outcome === 'whole' ? framer.end : endOfLine(head, start);
    const fields = outcome === 'whole' ? framer.fields(head) : [head.toString('utf8', start, end)];
    if (!isBlankRow(fields)) rows.push({ start, fields, afterBlank });
    afterBlank = isBlankRow(fields);
    start = startOfNextLine(head, end);
  }
  return rows;
}

function usualWidth(rows: readonly SampleRow[]): number {
  const counts = new Map<number, number>();
  for (const { fields } of rows) if (fields.length > 1) counts.set(fields.length, (counts.get(fields.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 1;
}

/** Title rows have one cell; or they are narrow rows, set off from the header by a blank one or being comments. */
function countTitleRows(rows: readonly SampleRow[], width: number): number {
  const filled = ({ fields }: SampleRow): number => fields.findLastIndex((field) => field.trim() !== '') + 1;
  const isLone = (row: SampleRow): boolean =>
    filled(row) === 1 || (row.fields[0].startsWith('#') && row.fields.length !== width);
  const lone = rows.findIndex((row) => !isLone(row));
  const firstWide = rows.findIndex(
    (row) =>
      !isLone(row) &&
      filled(row) >= width - 1 &&
      row.fields.length >= width &&
      (filled(row) > 2 || filled(row) === width),
  );
  const setOff =
    firstWide > lone &&
    !rows[firstWide].fields.some(isNumeral) &&
    (rows[firstWide].afterBlank || rows.slice(0, firstWide).every((row) => 2 * filled(row) <= width));
  const count = setOff ? firstWide : lone;
  if (count <= 0 || count > MOST_TITLE_ROWS || rows[count].fields.every(isNumeral)) return 0;
  // `name,,` over `Ann,42,x` is a header with empty names, but over `Region,2030,2031` it is a title.
  const isData = (field: string): boolean => isNumeral(field) && (width === 2 || !/^(19|20)\d\d$/.test(field));
  const mayBeHeader = rows[0].fields.length === width && (width === 2 || (count === 1 && !rows[1].afterBlank));
  return mayBeHeader && rows[count].fields.some(isData) ? 0 : count;
}

/** Whether the delimiter falls inside parentheses, as in `proc (rw,relatime)`, where it is mere punctuation. */
function splitsParentheses(fields: readonly string[]): boolean {
  const opened = fields.findIndex((field) => field.lastIndexOf('(') > field.lastIndexOf(')'));
  return opened >= 0 && fields.slice(opened + 1).some((field) => /^[^(]*\)/.test(field));
}

function readWith(head: Buffer, from: number, delimiter: string, final: boolean, findTitle: boolean): Reading {
  let rows = sampleRows(head, from, { delimiter }, final);
  const isPadded = ({ fields }: SampleRow): boolean => fields.slice(1).every((field) => /^ +\S/.test(field));
  const firstWide = rows.find(({ fields }) => fields.length === usualWidth(rows)) ?? rows[0];
  const padded =
    delimiter !== ' ' &&
    firstWide?.fields.length > 1 &&
    isPadded(firstWide) &&
    (rows[0].fields.length === 1 || isPadded(rows[0]));
  if (padded) rows = sampleRows(head, from, { delimiter, padded }, final);
  const width = usualWidth(rows);
  const titles = findTitle && width > 1 ? countTitleRows(rows, width) : 0;
  return {
    delimiter,
    padded,
    title: rows
      .slice(0, titles)
      .map(({ fields }) =>
        fields.filter((field) => field.trim() !== '').join(delimiter === '\t' ? ' ' : delimiter + (padded ? ' ' : '')),
      ),
    bodyStart: titles > 0 ? rows[titles].start : from,
    rows: rows.slice(titles).map(({ fields }) => fields),
    width,
    agreement: width > 1 ? rows.filter(({ fields }) => fields.length === width).length / rows.length : 0,
  };
}

/** The best way to read a sample as CSV. `stated` tells that the user or a `sep=` line gave the delimiter. */
export function sniffCsv(
  head: Buffer,
  final: boolean,
  given: string | undefined,
  findTitle: boolean,
): Reading & { stated: boolean } {
  const declaration = /^"?sep=([^\r\n"])"?[,;\t]*(?:\r\n|[\r\n])/i.exec(head.toString('latin1', 0, 256));
  const stated = given ?? declaration?.[1];
  const from = declaration?.[0].length ?? 0;
  const candidates = stated === undefined ? DELIMITERS.filter((delimiter) => head.includes(delimiter)) : [stated];
  const hasHeader = ({ rows }: Reading): number => Number(rows[0]?.length > 1);
  const rank = (a: Reading, b: Reading): number =>
    hasHeader(b) - hasHeader(a) || b.agreement - a.agreement || b.width - a.width;
  const readings = candidates.map((delimiter) => readWith(head, from, delimiter, final, findTitle));
  const isPlausible = (reading: Reading): boolean => hasHeader(reading) > 0 && !splitsParentheses(reading.rows[0]);
  const [best, second] = readings.filter((reading) => stated !== undefined || isPlausible(reading)).sort(rank);
  if (second && best.agreement === 1 && best.delimiter !== '\t' && rank(best, second) === 0) {
    throw new ReadFailure(
      `both "${best.delimiter}" and "${second.delimiter}" could be the delimiter; name one with --delimiter, or use --from lines`,
    );
  }
  return { ...(best ?? readWith(head, from, ',', final, false)), stated: stated !== undefined };
}

/** Whether text of no stated format is better shown this way than as lines. */
export function looksDelimited({ rows, agreement, width, title }: Reading): boolean {
  const [header, ...body] = rows;
  if (width < 2 || header.length < 2 || splitsParentheses(header)) return false;
  // The milliseconds of a log line: `12:00:00,123 INFO started`.
  if (/\d:\d\d$/.test(header[0]) && /^\d{3}\b/.test(header[1])) return false;
  const consistent = rows.filter((fields) => fields.length === width).length / rows.length;
  if (title.length > 0) return body.length > 0 && consistent >= 0.75;
  const namesColumns = header.every((name) => name.length <= 40 && !/^\s|\s\s/.test(name));
  return agreement >= 0.75 || (namesColumns && 2 * body.filter((fields) => fields.length > 1).length >= body.length);
}
