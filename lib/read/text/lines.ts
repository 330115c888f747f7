import { VALUE_COLUMN } from '../contract.js';
import { type Detection, SCORE } from '../detect/detection.js';
import { isBlankLine } from '../detect/sample.js';
import { defineFormat } from '../format.js';
import { LineReader } from './line-reader.js';
import type { Parser } from './parser.js';

export const AS_LINES: Detection = { format: 'lines', score: SCORE.lines };

function wholeLines(): Parser {
  let isFirst = true;
  return (lines, at, _, sink) => {
    if (isBlankLine(lines[at])) return 1;
    if (isFirst) sink.columns([VALUE_COLUMN], false);
    isFirst = false;
    sink.row([lines[at]]);
    return 1;
  };
}

/** The format of last resort: a single column, with one row per non-blank line. */
export const linesFormat = defineFormat({
  names: ['lines'],
  recognise: (_, { isNamed }) => (isNamed ? AS_LINES : undefined),
  guess({ nonBlank: [first = ''] }): Detection {
    if (!/^\s*<(?:\?xml|!doctype|html)\b/i.test(first)) return AS_LINES;
    const refusal = 'this is HTML or XML, perhaps an error page; to see it as it is, use --from lines';
    return { format: 'lines', score: SCORE.marked, refusal };
  },
  open: (_, context) => new LineReader(context, wholeLines()),
});
