// Labeled tab-separated values: `host:192.0.2.1<tab>status:200`.

import { lazy } from '../../base/lazy.js';
import { SCORE } from '../detect/detection.js';
import { defineFormat } from '../format.js';
import { LineReader } from '../text/line-reader.js';
import { type NamedCell, recordParser } from './records.js';

/** The fraction of non-blank lines that must be records for this format to be detected. */
const MIN_RECORD_LINE_SHARE = 0.6;
const labelPattern = lazy(() => /^[\p{L}\p{N}_@.-]+(?=:)/u);

function cellsOf(line: string): NamedCell[] | undefined {
  const cells: NamedCell[] = [];
  for (const field of line.split('\t')) {
    const label = labelPattern().exec(field)?.[0];
    if (label) cells.push([label, field.slice(label.length + 1)]);
    else if (field !== '') return undefined;
  }
  return cells.length > 0 ? cells : undefined;
}

/** Returns the labels of a line, unless its colons may be those of times, URLs, Windows paths or prefixed names. */
function labelsOf(line: string): string[] | undefined {
  const cells = line.includes('\t') ? (cellsOf(line) ?? []) : [];
  const labels = cells.map(([label]) => label);
  const areLabels = cells.every(
    ([label, text]) => !/^\d/.test(label) && !/^(?:https?:\/\/|\w:\\)/.test(`${label}:${text}`),
  );
  return areLabels && new Set(labels).size > 1 ? labels : undefined;
}

export const ltsvFormat = defineFormat({
  names: ['ltsv'],
  extensions: ['ltsv'],
  isLog: true,
  guess({ nonBlank }, { isNamed, options }) {
    if (!isNamed && options.inputHeader !== undefined) return undefined;
    const lines = nonBlank.map(labelsOf);
    const records = lines.filter((labels) => labels !== undefined);
    if (!isNamed && records.length < MIN_RECORD_LINE_SHARE * nonBlank.length) return undefined;
    const mayHaveHeader = !lines[0] && nonBlank[0].split('\t').length === records[0]?.length;
    return {
      format: 'ltsv',
      score: mayHaveHeader ? SCORE.mostly : SCORE.marked,
      columns: [...new Set(records.flat())],
    };
  },
  open: (_, context) =>
    new LineReader(context, recordParser(cellsOf, 'this line is not LTSV (tab-separated label:value fields)')),
});
