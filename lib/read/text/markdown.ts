// GitHub-style Markdown tables: a header, a row of dashes, and then rows, with `|` between the cells.

import { BAR } from '../../base/ascii.js';
import { SCORE } from '../detect/detection.js';
import { isBlankLine } from '../detect/sample.js';
import { defineFormat } from '../format.js';
import { LineReader } from './line-reader.js';
import { detectionOf, isMostlyTables, type Parser, survey, type TextDetection } from './parser.js';
import { isRule } from './rules.js';

const DASHES = /^\s*:?-+:?\s*$/;
/** Matches a code span (in which only `|` can be escaped), a backslash escape, or a `<br>`. */
const MARKUP = /(`+)[^`]*\1|\\([!-/:-@[-`{-~])|<br ?\/?>/gi;

/** Splits a line at each unescaped `|` and returns the raw cells, or undefined if there is no such `|`. */
function cellsOf(line: string | undefined = ''): string[] | undefined {
  const text = line.trim();
  const cells: string[] = [];
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === '|') [cells[cells.length], start] = [text.slice(start, at), at + 1];
  }
  if (cells.length === 0) return undefined;
  return [...cells.slice(Number(text[0] === '|')), ...(start < text.length ? [text.slice(start)] : [])];
}

/** Returns a cell's text, with its escapes resolved and each `<br>` turned into a newline. */
function textOf(cell: string): string {
  const plain = (found: string, ticks?: string, escaped?: string): string =>
    ticks ? found.replaceAll('\\|', '|') : (escaped ?? '\n');
  return cell.trim().replace(MARKUP, plain);
}

function markdownParser(): Parser {
  let isInTable = false;
  return (lines, at, inputState, sink) => {
    const cells = cellsOf(lines[at]);
    if (cells && isInTable) {
      if (!isRule(lines[at])) sink.row(cells.map(textOf));
      return 1;
    }
    if (cells && at + 1 === lines.length && inputState !== 'ended') return 0;
    const dashes = cells && cellsOf(lines[at + 1]);
    isInTable =
      !!cells && dashes?.length === cells.length && cells.length > 0 && dashes.every((cell) => DASHES.test(cell));
    if (cells && isInTable)
      sink.columns(
        cells.map((cell, place) => textOf(cell) || `${place + 1}`),
        true,
      );
    else if (!isBlankLine(lines[at]) && !(cells && isRule(lines[at]))) sink.caption(at);
    return isInTable ? 2 : 1;
  };
}

export const markdownFormat = defineFormat({
  names: ['markdown'],
  extensions: ['md', 'markdown'],
  guess(sample, { isNamed, options }): TextDetection | undefined {
    if (!isNamed && !sample.bytes.includes(BAR)) return undefined;
    const found = survey(markdownParser(), sample);
    const isStated = options.from === 'markdown';
    if (!isStated && !(isNamed ? found.headers.length > 0 : isMostlyTables(found))) return undefined;
    const lacksTable = found.headers.length === 0 && sample.final;
    return {
      ...detectionOf('markdown', SCORE.marked, found),
      refusal: lacksTable
        ? 'there is no Markdown table here: a header, and under it a row such as |---|---|'
        : undefined,
      onlyHeader: found.headers.length === 0,
    };
  },
  open: ({ headers }, context) => new LineReader(context, markdownParser(), headers),
});
