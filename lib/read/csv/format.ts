// The CSV and TSV format: tries each delimiter on a sample, and scores the best.
//
// `sniff.ts` splits the sample with one delimiter, and `preamble.ts` finds any title rows above the header.
// `csv-reader.ts` then reads the input. Both sniffing and reading find field boundaries with `framer.ts`,
// and headers among the rows with `sections.ts`, which `joined.ts` applies to a sample and `header-watch.ts` to a stream.
import { countLineEnds } from '../../base/ascii.js';
import { findDecimalCommas } from '../../value/number/numerals.js';
import { SCORE } from '../detect/detection.js';
import {
  areOrdinals,
  HEADER_DOUBT,
  hasTextOverTypedColumn,
  isHeader,
  isTyped,
  mayBeData,
  NO_HEADER_DOUBT,
} from '../detect/header.js';
import { type Sample, shareOf } from '../detect/sample.js';
import { type DetectContext, defineFormat } from '../format.js';
import { type CsvDetection, CsvReader } from './csv-reader.js';
import { filledWidth } from './preamble.js';
import { type Split, splitBy } from './sniff.js';

const DELIMITERS = ['\t', ',', ';', '|'];
/** With more title lines than this, the text counts as a table only if it has an unmistakable header. */
const SHORT_PREAMBLE_LINES = 12;
/** Matches Excel's optional first line that declares the delimiter, such as `sep=;`. */
const DECLARATION = /^"?sep=([^\r\n"])"?[,;\t]*(?:\r\n|[\r\n])/i;

/** True if a delimiter falls inside parentheses, as in `proc (rw,relatime)`, where it is only punctuation. */
function splitsParentheses(fields: readonly string[]): boolean {
  const opened = fields.findIndex((field) => field.lastIndexOf('(') > field.lastIndexOf(')'));
  return opened >= 0 && fields.slice(opened + 1).some((field) => /^[^(]*\)/.test(field));
}

function splitsJson(fields: readonly string[]): boolean {
  return fields.some(
    (field, at) => /\{"[^"]*":/.test(field) && !field.includes('}') && /^\s*"?[^"]*"?:/.test(fields[at + 1] ?? ''),
  );
}

function isProse({ dialect, rows }: Split): boolean {
  const wordy = (fields: readonly string[]): boolean =>
    fields.join(' ').split(' ').length >= (endsSentence(fields) ? 2.5 : 3) * fields.length;
  const endsSentence = (fields: readonly string[]): boolean => /\p{L}[.!?]$/u.test(fields[fields.length - 1]);
  return (
    dialect.padded === true &&
    wordy(rows[0]) &&
    (endsSentence(rows[0]) || !rows.flat().some(isTyped)) &&
    shareOf(rows, wordy) > 0.5
  );
}

/** True if text of unknown format is better shown split this way than as plain lines. */
function looksDelimited(split: Split): boolean {
  const { rows, agreement, width, title } = split;
  const [header = [], ...body] = rows;
  if (
    width < 2 ||
    header.length < 2 ||
    splitsParentheses(header) ||
    rows.slice(0, 3).some(splitsJson) ||
    isProse(split)
  )
    return false;
  // Reject source code whose statements end in `;`, and a Markdown table (its second row is `---|---`).
  if (
    rows.every((fields) => fields.length < 3 && !fields[1]) ||
    body[0]?.every((field) => /^[\s:]*(?:---+)?[\s:]*$/.test(field))
  )
    return false;
  // Reject a command's option list: `-a, --all`.
  if (/^\s*-[a-z]$/i.test(header[0])) return false;
  // Reject a log whose timestamps have a comma before the milliseconds: `12:00:00,123 INFO started`.
  if (/\d:\d\d$/.test(header[0]) && /^\d{3}\b/.test(header[1])) return false;
  // Reject a lone line that is punctuated like a sentence: `Done, 3 hosts updated`.
  if (body.length === 0 && split.dialect.padded && split.dialect.delimiter !== '\t') return false;
  const namesColumns = header.every((name) => name.length <= 40 && !/^\s|\s\s/.test(name));
  if (title.length > 0) {
    const isConsistent = body.length > 0 && shareOf(rows, (fields) => fields.length === width) >= 0.75;
    return (
      isConsistent &&
      (title.length <= SHORT_PREAMBLE_LINES ||
        (namesColumns && header[0] !== '' && hasTextOverTypedColumn(header, body)))
    );
  }
  return agreement >= 0.75 || (namesColumns && 2 * body.filter((fields) => fields.length > 1).length >= body.length);
}

/**
 * True if whole rows have cells that would look like another format if the text were not split: quoted cells of several
 * lines, which may hold anything, or JSON in the first column of TSV.
 */
function enclosesOtherFormat({ dialect, rows, agreement }: Split): boolean {
  const hasJsonColumn = dialect.delimiter === '\t' && rows.some(([first]) => /^[[{].*[\]}]$/.test(first));
  const hasLines = rows.length > 1 && rows.some((fields) => fields.some((field) => /[\r\n]/.test(field)));
  return agreement >= 0.75 && (hasLines || (hasJsonColumn && rows.every((fields) => filledWidth({ fields }) > 1)));
}

/** True if the sample ends with a line of names under a title, so that rows may be about to follow. */
function endsWithHeader({ title, rows }: Split): boolean {
  const isName = (field: string): boolean => /^\p{L}[^:.]{0,40}$/u.test(field);
  return title.length > 0 && rows.length === 1 && rows[0].length > 1 && rows[0].every(isName);
}

/** Returns a note about the guess that the first row is, or is not, a header. */
function headerDoubt([first = [], ...body]: Split['rows'], header: boolean, isNamed: boolean): string | false {
  if (!header) return NO_HEADER_DOUBT;
  return (body.length === 0 ? !isNamed : mayBeData(first, body)) && HEADER_DOUBT;
}

/** Orders splits best first: the result is positive if `b` is better than `a`. */
function compare(a: Split, b: Split): number {
  const isSplit = ({ rows }: Split): number => Number(rows[0]?.length > 1);
  // Prefer another delimiter if the commas are all inside values. In `1,5;2,5` they give more fields, but wrong ones.
  const leavesWhole = (own: Split, other: Split): number =>
    Number(
      other.dialect.delimiter === ',' &&
        own.agreement === 1 &&
        own.rows[0].every((cell) => !cell.includes(',') || isTyped(cell)),
    );
  return (
    isSplit(b) - isSplit(a) || b.agreement - a.agreement || leavesWhole(b, a) - leavesWhole(a, b) || b.width - a.width
  );
}

function describeDelimiter(delimiter: string): string {
  return delimiter === '\t' ? 'a tab' : `"${delimiter}"`;
}

/**
 * Returns the plausible splits of a sample, best first. `stated` is true if a flag or a `sep=` line gave the delimiter.
 */
function splitsOf(sample: Sample, { options, wanted, extension }: DetectContext): { splits: Split[]; stated: boolean } {
  const declaration = DECLARATION.exec(sample.bytes.toString('latin1', 0, 256));
  const given = options.delimiter ?? (options.from === 'tsv' ? '\t' : declaration?.[1]);
  const findsTitle = options.inputHeader !== false && options.skip === undefined;
  const by = (delimiter: string, mayHaveTitle = findsTitle): Split =>
    splitBy(sample, declaration?.[0].length ?? 0, delimiter, mayHaveTitle ? wanted : undefined);
  if (given !== undefined) return { splits: [by(given)], stated: true };
  const splits = DELIMITERS.filter((delimiter) => sample.bytes.includes(delimiter))
    .map((delimiter) => by(delimiter))
    .filter(({ rows }) => rows[0]?.length > 1 && !splitsParentheses(rows[0]));
  const own = { csv: ',', tsv: '\t' }[extension];
  const isOwn = ({ dialect }: Split): number => Number(dialect.delimiter === own);
  const byName =
    own === '\t'
      ? splits.filter((split) => isOwn(split) || (looksDelimited(split) && !sample.nonBlank[0].includes('\t')))
      : splits;
  byName.sort((a, b) => compare(a, b) || isOwn(b) - isOwn(a));
  return { splits: byName.length > 0 ? byName : [by(own ?? ',', false)], stated: false };
}

export const csvFormat = defineFormat({
  names: ['csv', 'tsv'],
  extensions: ['csv', 'tsv'],
  guess(sample, context): CsvDetection | undefined {
    const { splits, stated } = splitsOf(sample, context);
    const [best, second] = splits;
    const awaitsRows = sample.paused && endsWithHeader(best) && !best.dialect.padded;
    if (!stated && !context.isNamed && !awaitsRows && !looksDelimited(best)) return undefined;
    const { dialect, rows, title, bodyStart, agreement } = best;
    const { delimiter } = dialect;
    const [first = [], ...body] = rows;
    const isLoneRow = body.length === 0 && first.some(isTyped) && !areOrdinals(first.filter(isTyped)) && !sample.paused;
    const header = context.options.inputHeader ?? (!isLoneRow && isHeader(first, body));
    const plainScore = stated || agreement === 1 ? SCORE.delimited : header ? SCORE.ragged : SCORE.faint;
    const isRival =
      second?.agreement === 1 && delimiter !== '\t' && !(context.extension === 'csv' && delimiter === ',');
    const isTie = isRival && compare(best, second) === 0;
    const both =
      second &&
      `both ${describeDelimiter(delimiter)} and ${describeDelimiter(second.dialect.delimiter)} could be the delimiter`;
    return {
      format: delimiter === '\t' ? 'tsv' : 'csv',
      score: enclosesOtherFormat(best) ? SCORE.marked : plainScore,
      delimiter,
      header,
      skip: countLineEnds(sample.bytes, 0, bodyStart),
      refusal: isTie ? `${both}; name one with --delimiter, or use --from lines` : undefined,
      doubts: [
        isRival && body.length > 0 && `${both}; the first is used, so name the other with --delimiter if that is wrong`,
        context.options.inputHeader === undefined && headerDoubt(rows, header, stated || context.isNamed),
      ].filter((doubt) => typeof doubt === 'string'),
      onlyHeader: header && body.length === 0,
      dialect,
      title,
      bodyStart,
      laterHeaders: header ? best.laterHeaders : [],
      decimalCommas: findDecimalCommas(rows, delimiter === ';'),
    };
  },
  open: (detection, context) => new CsvReader(context, detection),
});
