// Reads any text log with the user's regular expression (`--pattern`), whose named groups are the columns.
import { Failure } from '../../base/failure.js';
import { mayBeSlow, withRegexLimit } from '../../base/regex-limit.js';
import { compileRegex } from '../../base/user-regex.js';
import { SCORE } from '../detect/detection.js';
import { isBlankLine } from '../detect/sample.js';
import { defineFormat } from '../format.js';
import { LineReader } from '../text/line-reader.js';
import type { Parser } from '../text/parser.js';

/** How many lines are matched under one time limit. */
const LINES_PER_LIMIT = 256;

/** Compiles a pattern, which may name its groups as Python does, and returns it with the names of its groups in order. */
export function parsePattern(text: string): { regex: RegExp; names: string[] } {
  const source = text.replace(/\\.|\[(?:\\.|[^\]\\])*\]|\(\?P<|\(\?P=(\w+)\)/gs, (found, name?: string) =>
    name ? `\\k<${name}>` : found === '(?P<' ? '(?<' : found,
  );
  const regex = compileRegex(source, String.raw`(?<level>\w+) (?<msg>.*)`);
  // The empty alternative matches at once, and the match lists every group.
  const names = Object.keys(new RegExp(`|${regex.source}`, regex.flags).exec('')?.groups ?? {});
  if (names.length === 0)
    throw new Failure(String.raw`the pattern has no named group; add one for each column, as in (?<level>\w+)`);
  return { regex, names };
}

function patternParser(pattern: string): Parser {
  const { regex, names } = parsePattern(pattern);
  let hasBegun = false;
  /** The matches of `lines`, starting at the index `from`. */
  let ahead: { lines: readonly string[]; from: number; matches: (RegExpExecArray | null)[] } | undefined;
  return (lines, at, _, sink) => {
    if (!hasBegun) sink.columns(names, true);
    hasBegun = true;
    if (ahead?.lines !== lines || at >= ahead.from + ahead.matches.length) {
      const next = lines.slice(at, at + LINES_PER_LIMIT);
      const risky = mayBeSlow(regex.source, Math.max(...next.map(({ length }) => length))) ? pattern : undefined;
      ahead = { lines, from: at, matches: withRegexLimit(risky, () => next.map((line) => regex.exec(line))) };
    }
    if (isBlankLine(lines[at])) return 1;
    const groups = ahead.matches[at - ahead.from]?.groups;
    if (groups) sink.row(names.map((name) => groups[name]));
    else sink.badRecord(at, 'this line does not match --pattern');
    return 1;
  };
}

export const patternFormat = defineFormat({
  names: ['pattern'],
  recognise(_, { isNamed, options }) {
    const refusal =
      options.pattern === undefined
        ? "--from pattern needs --pattern, as in --pattern '(?<level>\\w+) (?<msg>.*)'"
        : undefined;
    return isNamed ? { format: 'pattern', score: SCORE.marked, refusal } : undefined;
  },
  open: (_, context) => new LineReader(context, patternParser(context.options.pattern ?? '')),
});
