// The W3C extended log format, as IIS and CloudFront write it. A `#Fields:` line names the columns of the lines after it.
import { plural } from '../../base/failure.js';
import { SCORE } from '../detect/detection.js';
import { isBlankLine } from '../detect/sample.js';
import { defineFormat } from '../format.js';
import { LineReader } from '../text/line-reader.js';
import { detectionOf, type Parser, survey } from '../text/parser.js';

/** Matches the directive that names the columns. A byte-order mark comes before it if files were concatenated. */
const FIELDS = /^\ufeff?#Fields:\s*(\S.*)/i;
const DIRECTIVE = /^\ufeff?#/;
/** Matches a value between spaces. In a quoted one, `""` is a quote. */
const VALUE = /"[^"]*(?:""[^"]*)*"(?= |$)|[^ ]+/g;

function unquoted(value: string): string {
  return /^".*"$/s.test(value) ? value.slice(1, -1).replaceAll('""', '"') : value;
}

function valuesOf(line: string, count: number): string[] {
  const tabbed = line.split('\t');
  if (tabbed.length === count + 1 && tabbed[count] === '') tabbed.pop();
  return (tabbed.length === count && count > 1 ? tabbed : (line.replaceAll('\t', ' ').match(VALUE) ?? [])).map(
    unquoted,
  );
}

function w3cParser(): Parser {
  let names: string[] = [];
  return (lines, at, _, sink) => {
    const line = lines[at];
    const declared = FIELDS.exec(line)?.[1].trim().split(/\s+/);
    if (declared) {
      if (declared.join(' ') !== names.join(' ')) sink.columns(declared, true);
      names = declared;
    } else if (DIRECTIVE.test(line)) {
      sink.caption(at);
    } else if (!isBlankLine(line)) {
      const values = valuesOf(line, names.length);
      if (values.length === names.length) sink.row(values);
      else if (names.length === 0)
        sink.badRecord(at, 'this line comes before any #Fields line, so its columns are unknown');
      else sink.badRecord(at, `this line has ${plural(values.length, 'value')}, but #Fields names ${names.length}`);
    }
    return 1;
  };
}

export const w3cFormat = defineFormat({
  names: ['w3c'],
  guess(sample, { isNamed }) {
    // Names with commas between them head CSV, as in Exchange's logs.
    const hasFields = sample.nonBlank.some((line) => FIELDS.test(line) && !line.includes(','));
    if (!isNamed && !hasFields) return undefined;
    const found = survey(w3cParser(), sample);
    const others = sample.nonBlank.filter((line) => !DIRECTIVE.test(line)).length;
    if (!isNamed && 2 * found.rows < others) return undefined;
    return { ...detectionOf('w3c', SCORE.marked, found), header: undefined, onlyHeader: others === 0 };
  },
  open: ({ headers }, context) => new LineReader(context, w3cParser(), headers),
});
