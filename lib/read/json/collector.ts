// Decides whether a few prefixed JSON records among many plain lines are a program's log, passed on by a collector such as
// docker compose, syslog or CloudWatch. They could also be payloads quoted by a text log, by prose or by source code.
import { SCORE } from '../detect/detection.js';
import { shareOf } from '../detect/sample.js';
import { withoutColours } from '../shared/log-line.js';

export interface PrefixedRecord {
  prefix: string;
  keys: string[];
}

/** These match the usual keys of a log record's time, level and message. */
const ROLE_KEYS = [
  /^(?:@?time(?:stamp)?|ts|@?t|asctime)$/i,
  /^(?:(?:log\.)?level(?:name)?|lvl|severity|@l)$/i,
  /^(?:msg|message|event|@mt?)$/i,
];
/** Matches a level. A line that has one before its JSON belongs to a text log. */
const LEVEL = /\b(?:TRACE|DEBUG|INFO|NOTICE|WARN(?:ING)?|ERROR|FATAL|CRITICAL)\b|\[(?:debug|info|warn(?:ing)?|error)\]/;
const MAX_PREFIX_CHARS = 300;
const MAX_TRIED_RECORDS = 8;

/** Returns the start of a line, with all words that hold a digit made alike: times, ids, and names such as `web-1`. */
function shapeOf(text: string): string {
  return text
    .slice(0, MAX_PREFIX_CHARS)
    .replace(/[\w-]+/g, (word) => (/\d/.test(word) ? '0' : word))
    .replace(/\s+/g, ' ');
}

/**
 * Returns the score for reading `lines` as prefixed JSON, or undefined. A collector puts the same kind of prefix on every
 * line. If the records have a log's keys, it is enough that the lines start alike.
 */
export function scoreOfFewRecords(records: readonly PrefixedRecord[], lines: readonly string[]): number | undefined {
  const unlevelled = records.filter(({ prefix }) => /[\d|\]]/.test(prefix) && !LEVEL.test(prefix));
  if (2 * unlevelled.length <= records.length) return undefined;
  const areEntries =
    shareOf(unlevelled, ({ keys }) => ROLE_KEYS.filter((role) => keys.some((key) => role.test(key))).length > 1) > 0.5;
  if (!areEntries && unlevelled.length < 2) return undefined;
  // The lines of a stack trace may have no prefix.
  const shapes = lines
    .filter((line) => !/^\s/.test(line))
    .map((line) => shapeOf(withoutColours(Buffer.from(line)).toString('latin1')));
  const isShared = ({ prefix }: PrefixedRecord): boolean => {
    const start = areEntries ? shapeOf(prefix).replace(/(?<=\S) .*/, '') : shapeOf(prefix).trimEnd();
    return shareOf(shapes, (shape) => shape.startsWith(start)) > 0.5;
  };
  if (!unlevelled.slice(0, MAX_TRIED_RECORDS).some(isShared)) return undefined;
  return areEntries ? SCORE.mixed : SCORE.mostly;
}
