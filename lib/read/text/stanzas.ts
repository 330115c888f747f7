// Records printed vertically, one name and value per line, as by psql's `\x`, mysql's `\G` and sqlite's `.mode line`.

import { SCORE } from '../detect/detection.js';
import { isBlankLine, shareOf } from '../detect/sample.js';
import { defineFormat } from '../format.js';
import { LineReader } from './line-reader.js';
import type { Parser, Survey } from './parser.js';
import { isMostlyTables, readingOf, survey } from './parser.js';

interface Dialect {
  /** Matches the line that comes before each record, or between two records. */
  boundary: RegExp;
  /** Matches a field's line, and captures its name and its value. */
  pair: RegExp;
  /** Matches a continuation line of the value above, and captures its text without any borders. */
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

/**
 * Returns the position, in characters, at which a field's name ends. mysql and sqlite right-align the names, so a line
 * whose name ends elsewhere is really part of a multi-line value.
 */
function markOf(line: string, [, name]: RegExpExecArray): number {
  return [...line.slice(0, line.indexOf(name) + name.length)].length;
}

function stanzaParser(name: DialectName): Parser {
  const { boundary, pair, goesOn }: Dialect = DIALECTS[name];
  const isRightAligned = name === 'mysql' || name === 'sqlite';
  return (lines, at, inputState, sink) => {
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
      if (match && (!isRightAligned || markOf(lines[end], match) === markOf(lines[at], first))) {
        names.push(match[1]);
        cells.push(match[2] ?? '');
        continue;
      }
      const more = lines[end] === '' ? undefined : goesOn.exec(lines[end])?.[1];
      if (more === undefined) break;
      cells[cells.length - 1] += `\n${more}`;
    }
    if (end === lines.length && inputState === 'more') return 0;
    sink.columns(names, false);
    sink.row(cells);
    return end - at;
  };
}

/**
 * True if the sample clearly consists of records. The boundary lines of psql and mysql are proof enough. For the other
 * dialects, the first record needs two or more fields, and most records must start with the same name.
 */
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
