// Records printed vertically, one name and value per line, as by psql's `\x`, mysql's `\G` and sqlite's `.mode line`.

import { SCORE } from '../detect/detection.js';
import { isBlankLine, shareOf } from '../detect/sample.js';
import { defineFormat } from '../format.js';
import { LineReader } from './line-reader.js';
import { detectionOf, isMostlyTables, type Parser, type Survey, survey } from './parser.js';

interface Dialect {
  /** Matches the line that comes before each record, or between two records. */
  boundary: RegExp;
  /** Matches a field's line, and captures its name and its value. */
  pair: RegExp;
  /** Matches a continuation line of the value above, and captures its text without any borders. */
  continuation: RegExp;
}

const DIALECTS = {
  psql: {
    boundary: /^[-─]\[ RECORD \d+ \]/,
    pair: /^(\S.*?) *[|│](?: (.*?)(?: *\+)?)?$/s,
    continuation: /^ +[|│] ?(.*?)(?: *\+)?$/s,
  },
  mysql: {
    boundary: /^\*{5,} \d+\. row \*{5,}$/,
    pair: /^ *([^\s:][^:]*):(?: (.*))?$/s,
    continuation: /^(?!\d+ rows? in set)(.*)$/s,
  },
  ttable: {
    boundary: /^[┌├└╭╰╔╠╚┏┣┗╒╞╘╓╟╙+][-─━═]/,
    pair: /^[│┃║|] (\S.*?) +[│┃║|] (.*?) *[│┃║|]$/s,
    continuation: /^[│┃║|] +[│┃║|] (.*?) *[│┃║|]$/s,
  },
  sqlite: { boundary: /^$/, pair: /^ *(\S.*?) =(?: (.*))?$/s, continuation: /^(.*)$/s },
} satisfies Record<string, Dialect>;
type DialectName = keyof typeof DIALECTS;

const MAX_LINE_CHARS = 10_000;

/**
 * Returns the position, in characters, at which a field's name ends. mysql and sqlite right-align the names, so a line
 * whose name ends elsewhere is really part of a multi-line value.
 */
function nameEndOf(line: string, [, name]: RegExpExecArray): number {
  return [...line.slice(0, line.indexOf(name) + name.length)].length;
}

function stanzaParser(name: DialectName): Parser {
  const { boundary, pair, continuation }: Dialect = DIALECTS[name];
  const isRightAligned = name === 'mysql' || name === 'sqlite';
  let lastFieldCount = Infinity;
  return (lines, at, inputState, sink) => {
    const first = pair.exec(lines[at]);
    if (!first || boundary.test(lines[at])) {
      if (!boundary.test(lines[at]) && !isBlankLine(lines[at])) sink.caption(at);
      return 1;
    }
    const names: string[] = [];
    const cells: string[] = [];
    let end = at;
    for (; end < lines.length && !boundary.test(lines[end]); end++) {
      const match = pair.exec(lines[end]);
      if (match && (!isRightAligned || nameEndOf(lines[end], match) === nameEndOf(lines[at], first))) {
        names.push(match[1]);
        cells.push(match[2] ?? '');
        continue;
      }
      const more = lines[end] === '' ? undefined : continuation.exec(lines[end])?.[1];
      if (more === undefined) break;
      cells[cells.length - 1] += `\n${more}`;
    }
    const mayGoOn = inputState === 'more' || (inputState === 'paused' && names.length < lastFieldCount);
    if (end === lines.length && mayGoOn) return 0;
    lastFieldCount = names.length;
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
    const { nonBlank } = sample;
    if (nonBlank.some((line) => line.length > MAX_LINE_CHARS) && !isNamed) return undefined;
    const marked = (['psql', 'mysql', 'ttable'] as const).find((name) =>
      nonBlank.slice(0, 3).some((line) => DIALECTS[name].boundary.test(line)),
    );
    const dialect: DialectName = marked ?? 'sqlite';
    if (!marked && !isNamed && !nonBlank[0].includes(' =')) return undefined;
    // `Name: value` lines are read by field-blocks.ts, under the same name.
    if (!marked && isNamed && !nonBlank.slice(0, 3).some((line) => /^[^:#]+ =(?: |$)/.test(line))) return undefined;
    const found = survey(stanzaParser(dialect), sample);
    if (!isNamed && !(isMostlyTables(found) && areRecords(dialect, found, nonBlank))) return undefined;
    return { ...detectionOf('stanzas', SCORE.marked, found), header: undefined, dialect };
  },
  open: ({ dialect }, context) => new LineReader(context, stanzaParser(dialect)),
});
