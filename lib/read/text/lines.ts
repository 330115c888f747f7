import { lazy } from '../../base/lazy.js';
import { VALUE_COLUMN } from '../contract.js';
import { type Detection, SCORE } from '../detect/detection.js';
import { hasTextOverTypedColumn } from '../detect/header.js';
import { isBlankLine } from '../detect/sample.js';
import { type DetectContext, defineFormat } from '../format.js';
import { LineReader } from './line-reader.js';
import type { Parser } from './parser.js';

export const AS_LINES: Detection = { format: 'lines', score: SCORE.lines };

const NAME_DOUBT =
  'the first line is read as data, but could be a header; choose with --input-header or --no-input-header';
/** Matches a line that could be the name of a single column: up to four words, with no sentence punctuation. */
const namePattern = lazy(() => /^[\p{L}_][^\s:,]{0,39}(?: [^\s:,]{1,20}){0,3}$/u);

function wholeLines(hasHeader: boolean): Parser {
  let isFirst = true;
  return (lines, at, _, sink) => {
    if (isBlankLine(lines[at])) return 1;
    const isHeader = isFirst && hasHeader;
    if (isFirst) sink.columns([isHeader ? lines[at].trim() : VALUE_COLUMN], isHeader);
    isFirst = false;
    if (!isHeader) sink.row([lines[at]]);
    return 1;
  };
}

/** The first line is a header if a flag says so, or names it as a column. Above typed values, it gets a note. */
function detectionOf([first = '', ...rest]: readonly string[], { options, wanted }: DetectContext): Detection {
  if (options.inputHeader !== undefined) return options.inputHeader ? { ...AS_LINES, header: true } : AS_LINES;
  const name = first.trim();
  if (wanted.includes(VALUE_COLUMN) && name !== VALUE_COLUMN) return AS_LINES;
  const isOverValues =
    namePattern().test(name) &&
    hasTextOverTypedColumn(
      [name],
      rest.map((line) => [line]),
    );
  if (!isOverValues) return AS_LINES;
  return wanted.includes(name) ? { ...AS_LINES, header: true } : { ...AS_LINES, doubts: [NAME_DOUBT] };
}

/** The format of last resort: a single column, with one row per non-blank line. */
export const linesFormat = defineFormat({
  names: ['lines'],
  recognise: (_, { isNamed }) => (isNamed ? AS_LINES : undefined),
  guess({ nonBlank }, context): Detection {
    if (!/^\s*<(?:\?xml|!doctype|html)\b/i.test(nonBlank[0])) return detectionOf(nonBlank, context);
    const refusal = 'this is HTML or XML, perhaps an error page; to see it as it is, use --from lines';
    return { format: 'lines', score: SCORE.marked, refusal };
  },
  open: ({ header = false }, context) => new LineReader(context, wholeLines(header)),
});
