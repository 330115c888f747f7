// The common and combined access logs of Apache and nginx.
//
// This folder has the text logs whose lines are records. Each file supplies a `Parser` for ../text/line-reader.ts.
import { isUtf8 } from 'node:buffer';
import { SCORE } from '../detect/detection.js';
import { defineFormat } from '../format.js';
import { LineReader } from '../text/line-reader.js';
import { type NamedCell, recordParser } from './records.js';

/** The fraction of non-blank lines that must be requests for this format to be detected. */
const MIN_REQUEST_LINE_SHARE = 0.6;
/** Matches the time, and the quote that opens the request. */
const TIME = / \[(\d\d?\/\w{3}\/\d{4}:[\d:.]{8,18}(?: [-+]\d{4})?|\d{4}-\d\d-\d\dT[\d:.+Z-]{8,26})\] "/;
/**
 * These match what precedes the time: a virtual host, the client, the identity and the user. The client may be a list, as
 * `X-Forwarded-For` is. The identity is nearly always `-`, and only then can a user's name be known to have spaces.
 */
const PARTIES = [
  /^(?:([^\s,]+) )??((?:[^\s,]+, )*[^\s,]+) (-) (?!- )(.+)$/,
  /^(?:([^\s,]+) )?((?:[^\s,]+, )*[^\s,]+) (\S+) (\S+)$/,
];
const MAX_PARTIES_CHARS = 1000;
/** Matches the end of the request, the status and the size. A quote inside the request is escaped. */
const OUTCOME = /" (\d{3}|-) (\d+|-)(?= |$)/g;
const REQUEST = /^([A-Z][A-Z_-]*) (\S.*?)(?: ([A-Z]+\/\d[\d.]*))?$/s;
const COLUMNS = ['client', 'user', 'time', 'method', 'path', 'protocol', 'status', 'bytes', 'referer', 'agent'];

/** Decodes `\"`, `\\` and runs of `\xHH`. Control characters and bytes that are not UTF-8 stay escaped. */
function unescaped(text: string): string {
  if (!text.includes('\\')) return text;
  return text.replace(/\\(["\\])|\\x[2-7][\da-f]|(?:\\x[89a-f][\da-f])+/gi, (found, sign?: string) => {
    if (sign) return sign;
    const bytes = Buffer.from(found.replace(/\\x/gi, ''), 'hex');
    return isUtf8(bytes) && !/\p{Cc}/u.test(bytes.toString()) ? bytes.toString() : found;
  });
}

/** Returns the position of the first quote from `from` on that is not escaped, or -1. */
function closingQuote(line: string, from: number): number {
  for (let at = line.indexOf('"', from); at >= 0; at = line.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (line[at - backslashes - 1] === '\\') backslashes++;
    if (backslashes % 2 === 0) return at;
  }
  return -1;
}

/** Splits what follows the size: the combined format's two quoted fields, and anything that a site has added. */
function trailingCells(rest: string): NamedCell[] | undefined {
  const refererEnd = rest.startsWith(' "') ? closingQuote(rest, 2) : 0;
  const agentEnd = refererEnd > 0 && rest.startsWith('" "', refererEnd) ? closingQuote(rest, refererEnd + 3) : 0;
  if (refererEnd < 0 || agentEnd < 0) return undefined;
  const cells: NamedCell[] = [];
  if (agentEnd > 0) {
    cells.push(['referer', unescaped(rest.slice(2, refererEnd))]);
    cells.push(['agent', unescaped(rest.slice(refererEnd + 3, agentEnd))]);
  }
  const extra = rest.slice(agentEnd > 0 ? agentEnd + 1 : 0).trim();
  if (extra)
    cells.push(['extra', closingQuote(extra, 1) === extra.length - 1 ? extra.replace(/^"(.*)"$/s, '$1') : extra]);
  return cells;
}

function cellsOf(line: string): NamedCell[] | undefined {
  const time = TIME.exec(line);
  if (!time || time.index > MAX_PARTIES_CHARS) return undefined;
  const before = line.slice(0, time.index);
  const parties = PARTIES[0].exec(before) ?? PARTIES[1].exec(before);
  if (!parties) return undefined;
  const requestStart = time.index + time[0].length;
  OUTCOME.lastIndex = Math.max(requestStart, closingQuote(line, requestStart));
  const outcome = OUTCOME.exec(line);
  const trailing = outcome && trailingCells(line.slice(OUTCOME.lastIndex));
  if (!outcome || !trailing) return undefined;
  const [, vhost, client, ident, user] = parties;
  const request = unescaped(line.slice(requestStart, outcome.index));
  const [, method, path = request, protocol] = REQUEST.exec(request) ?? [];
  const cells: NamedCell[] = [
    ['client', client],
    ['user', unescaped(user)],
    ['time', time[1]],
    ['method', method ?? ''],
    ['path', path],
    ['protocol', protocol ?? ''],
    ['status', outcome[1]],
    ['bytes', outcome[2]],
    ...trailing,
  ];
  if (vhost) cells.unshift(['vhost', vhost]);
  if (ident !== '-') cells.push(['ident', ident]);
  return cells;
}

export const accessFormat = defineFormat({
  names: ['access'],
  isLog: true,
  guess({ nonBlank }, { isNamed, options }) {
    if (!isNamed && options.inputHeader !== undefined) return undefined;
    const requests = nonBlank.filter((line) => cellsOf(line));
    if (!isNamed && requests.length < MIN_REQUEST_LINE_SHARE * nonBlank.length) return undefined;
    return { format: 'access', score: SCORE.marked, columns: COLUMNS };
  },
  open: (_, context) => new LineReader(context, recordParser(cellsOf, 'this line is not in access log format')),
});
