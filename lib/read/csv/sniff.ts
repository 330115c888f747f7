// Splits a sample with one candidate delimiter, and measures how well that delimiter fits.
import { endOfLine, isDigit, startOfNextLine } from '../../base/ascii.js';
import { CODE_FENCE, type Sample } from '../detect/sample.js';
import { afterByteOrderMark, type Dialect, Framer } from './framer.js';
import { findLaterHeaders, firstSection } from './joined.js';
import { countTitleRows, filledWidth, isCaptionLine, type SampleRow } from './preamble.js';

/** Sampling stops after this many rows that look like data: those that have over two cells or start with a digit. */
const MAX_SAMPLED_DATA_ROWS = 200;
/** The limit on all sampled rows. It is higher because rows of one or two cells may be a long preamble. */
const MAX_SAMPLED_ROWS = 2000;
/** The limit on fields per row. It exceeds any practical `--max-columns`, yet keeps a line of only commas cheap. */
const MAX_FIELDS = 200_000;

/** The result of splitting a sample with one delimiter. */
export interface Split {
  dialect: Dialect;
  title: string[];
  /** The byte offset of the header, or of the first row if there is no header. */
  bodyStart: number;
  /** The fields of the header and the rows of its section, excluding comments. */
  rows: string[][];
  /** The headers of the sections after the first, if the first row is a header. */
  laterHeaders: string[][];
  /** The most common number of fields per row. */
  width: number;
  /** The fraction of rows, including title rows, that have exactly `width` fields. */
  agreement: number;
}

function isBlankRow(fields: readonly string[]): boolean {
  return fields.every((field) => field.trim() === '');
}

function sampleRows({ bytes, final }: Sample, from: number, dialect: Dialect): SampleRow[] {
  const framer = new Framer(dialect);
  const rows: SampleRow[] = [];
  let afterBlank = false;
  let wide = 0;
  for (let start = from; start < bytes.length && wide < MAX_SAMPLED_DATA_ROWS && rows.length < MAX_SAMPLED_ROWS; ) {
    start = afterByteOrderMark(bytes, start);
    const outcome = framer.frame(bytes, start, final, MAX_FIELDS);
    if (outcome === 'unfinished') break;
    const end = outcome === 'whole' ? framer.end : endOfLine(bytes, start);
    const fields = outcome === 'whole' ? framer.fields(bytes) : [bytes.toString('utf8', start, end)];
    const row = { start, fields, afterBlank, isQuoted: bytes[start] === framer.quote };
    afterBlank = isBlankRow(fields);
    if (!afterBlank) rows.push(row);
    if (filledWidth(row) > 1) framer.expectedFields = fields.length;
    if (filledWidth(row) > 2 || isDigit(bytes[start])) wide++;
    start = startOfNextLine(bytes, end);
  }
  return rows;
}

function usualWidth(widths: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const width of widths) if (width > 1) counts.set(width, (counts.get(width) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 1;
}

function widthOf(rows: readonly SampleRow[]): number {
  return usualWidth(rows.filter(({ fields }) => !fields[0].startsWith('# ')).map(({ fields }) => fields.length));
}

/** Infers the TSV width, or the use of single quotes, from the raw lines before they are split into fields. */
function dialectOf({ nonBlank }: Sample, delimiter: string): Dialect {
  if (delimiter === '\t') {
    const widths = nonBlank
      .filter((line, at) => at === 0 || !line.includes('"'))
      .map((line) => line.split('\t').length);
    return { delimiter, width: Math.max(widths[0], usualWidth(widths)) };
  }
  const isSingleQuoted =
    delimiter === ',' &&
    /^(?:'(?:[^']|'')*'|[-\d.]+|NULL)(?:,(?:'(?:[^']|'')*'|[-\d.]+|NULL))+$/.test(nonBlank[0].slice(0, 2000));
  return isSingleQuoted && nonBlank[0].includes("'") ? { delimiter, quote: "'" } : { delimiter };
}

/**
 * Splits the sample from byte offset `from`. `wanted` lists the columns named in flags. If `wanted` is undefined, title
 * rows are not looked for.
 */
export function splitBy(sample: Sample, from: number, delimiter: string, wanted?: readonly string[]): Split {
  const dialect = dialectOf(sample, delimiter);
  let sampled = sampleRows(sample, from, dialect);
  let all = firstSection(sampled);
  const usual = widthOf(all);
  const isPadded = ({ fields }: SampleRow): boolean => fields.slice(1).every((field) => /^ +\S/.test(field));
  const firstWide = all.find(({ fields }) => fields.length === usual) ?? all[0];
  dialect.padded = delimiter !== ' ' && firstWide?.fields.length > 1 && isPadded(firstWide) && isPadded(all[0]);
  if (dialect.padded) {
    sampled = sampleRows(sample, from, dialect);
    all = firstSection(sampled);
  }

  const titles = wanted && all.some(({ fields }) => fields.length > 1) ? countTitleRows(all, widthOf(all), wanted) : 0;
  const isFenced = all.slice(0, titles).some(({ fields }) => CODE_FENCE.test(fields[0]));
  const closing = isFenced ? all.findIndex(({ fields }, at) => at > titles && CODE_FENCE.test(fields[0])) : -1;
  const table = all.slice(titles, closing < 0 ? undefined : closing);
  const width = Math.max(widthOf(table), table[0]?.fields[0].startsWith('# ') ? 0 : 1);
  const isCaptionRow = ({ fields, isQuoted }: SampleRow, at: number): boolean =>
    at > 0 && !isQuoted && width > 1 && isCaptionLine(fields[0], fields.length, width);
  const rows = table.filter((row, at) => !isCaptionRow(row, at)).map(({ fields }) => fields);
  const uncommented = sampled.filter((row, at) => row === table[0] || !isCaptionRow(row, at));
  const later = table.length > 0 && !isFenced ? findLaterHeaders(uncommented, uncommented.indexOf(table[0])) : [];
  const between = delimiter === '\t' ? ' ' : delimiter + (dialect.padded ? ' ' : '');
  return {
    dialect,
    title: all.slice(0, titles).map(({ fields }) => fields.filter((field) => field.trim() !== '').join(between)),
    bodyStart: titles > 0 ? table[0].start : from,
    rows,
    laterHeaders: later.filter(({ isRepeat }) => !isRepeat).map(({ at }) => uncommented[at].fields),
    width,
    agreement:
      width > 1
        ? all.slice(0, titles + table.length).filter(({ fields }) => fields.length === width).length /
          (titles + rows.length)
        : 0,
  };
}
