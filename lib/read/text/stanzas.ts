// Records that are written downwards, with a name and a value on each line.

import { SCORE } from '../detect/detection.js';
import { isBlankLine, shareOf } from '../detect/sample.js';
import { defineFormat } from '../format.js';
import { LineReader } from './line-reader.js';
import type { Parser, Survey } from './parser.js';
import { isMostlyTables, readingOf, survey } from './parser.js';

interface Dialect {
  /** What stands before each record, or between two. */
  boundary: RegExp;
  pair: RegExp;
  /** A further line of the value above it, and what that line has of its own to be taken off. */
  goesOn: RegExp;
}

const DIALECTS = {
  psql: {
    boundary: /^[-─]\[ RECORD \d+ \]/,
    pair: /^(\S.*?) *[|│](?: (.*?)(?: *\+)?)?$/s,
    goesOn: /^ +[|│] ?(.*?)(?: *\+)?$/s,
  },
  mysql: {
    boundary: /^\*{5,} \d+\. row \*{5,}$/,
    pair: /^ *([^\s:][^:]*):(?: (.*))?$/s,
    goesOn: /^(?!\d+ rows? in set)(.*)$/s,
  },
  ttable: {
    boundary: /^[┌├└╭╰╔╠╚┏┣┗╒╞╘╓╟╙+][-─━═]/,
    pair: /^[│┃║|] (\S.*?) +[│┃║|] (.*?) *[│┃║|]$/s,
    goesOn: /^[│┃║|] +[│┃║|] (.*?) *[│┃║|]$/s,
  },
  sqlite: { boundary: /^$/, pair: /^ *(\S.*?) =(?: (.*))?$/s, goesOn: /^(.*)$/s },
} satisfies Record<string, Dialect>;
type DialectName = keyof typeof DIALECTS;

const LONGEST_LINE = 10_000;

/** Where the name ends. mysql and sqlite set names flush right, so a line whose mark is elsewhere is part of a value. */
function markOf(line: string, [, name]: RegExpExecArray): number {
  return [...line.slice(0, line.indexOf(name) + name.length)].length;
}

function stanzaParser(name: DialectName): Parser {
  const { boundary, pair, goesOn }: Dialect = DIALECTS[name];
  const isFlush = name === 'mysql' || name === 'sqlite';
  return (lines, at, coming, sink) => {
    const first = pair.exec(lines[at]);
    if (!first || boundary.test(lines[at])) {
      if (!boundary.test(lines[at]) && !isBlankLine(lines[at])) sink.aside(at);
      return 1;
    }
    const names: string[] = [];
    const cells: string[] = [];
    let end = at;
    for (; end < lines.length && !boundary.test(lines[end]); end++) {
      const match = pair.exec(lines[end]);
      if (match && (!isFlush || markOf(lines[end], match) === markOf(lines[at], first))) {
        names.push(match[1]);
        cells.push(match[2] ?? '');
        continue;
      }
      const more = lines[end] === '' ? undefined : goesOn.exec(lines[end])?.[1];
      if (more === undefined) break;
      cells[cells.length - 1] += `\n${more}`;
    }
    if (end === lines.length && coming === 'more') return 0;
    sink.columns(names, false);
    sink.row(cells);
    return end - at;
  };
}

/** Whether the records are plainly that: each starts with the same name, and has more. */
function areRecords(name: DialectName, { headers, strays }: Survey, lines: readonly string[]): boolean {
  const [first] = headers;
  if (name === 'psql' || name === 'mysql') return true;
  if (first.length < 2 || shareOf(headers, (names) => names[0] === first[0]) < 0.8) return false;
  if (name === 'ttable') return headers.length > 1 && lines.every((line) => line.split(/[│┃║]/).length <= 4);
  const pairs = headers.reduce((total, names) => total + names.length, 0);
  return (
    strays === 0 &&
    2 * pairs > lines.length &&
    (headers.length > 1 || (pairs === lines.length && lines.some((line) => line[0] === ' ')))
  );
}

export const stanzasFormat = defineFormat({
  names: ['stanzas'],
  guess(sample, { isNamed }) {
    const { filled } = sample;
    if (filled.some((line) => line.length > LONGEST_LINE) && !isNamed) return undefined;
    const marked = (['psql', 'mysql', 'ttable'] as const).find((name) =>
      filled.slice(0, 3).some((line) => DIALECTS[name].boundary.test(line)),
    );
    const dialect: DialectName = marked ?? 'sqlite';
    if (!marked && !isNamed && !filled[0].includes(' =')) return undefined;
    const found = survey(stanzaParser(dialect), sample);
    if (!isNamed && !(isMostlyTables(found) && areRecords(dialect, found, filled))) return undefined;
    return { ...readingOf('stanzas', SCORE.marked, found), header: undefined, dialect };
  },
  open: ({ dialect }, context) => new LineReader(context, stanzaParser(dialect)),
});
