// The flags for reading logs. ttable has all of them, and tpick reuses those that set a table's options.
import type { TableConfig } from '../../options/config.js';
import { parsePattern } from '../../read/log/pattern.js';
import { parseBound, parseLevel } from '../../shape/log/bounds.js';
import { LOG_ROLES } from '../../shape/log/known-fields.js';
import type { RolePaths } from '../../shape/log/roles.js';
import { LEVEL_NAMES } from '../../value/levels.js';
import { defineFlag, InvalidValue } from './flag.js';
import type { TableFlag } from './table.js';
import { option, switchOn } from './table-effects.js';
import { checkedBy } from './values.js';

const texts = (text: string, before: TableConfig['grep'] = []): string[] => [before, text].flat();

function roles(text: string, before: RolePaths = {}): RolePaths {
  const [, name, path] = /^(\w+)=(.+)$/s.exec(text) ?? [];
  if (!LOG_ROLES.some((role) => role === name))
    throw new InvalidValue('time, level or msg, and a path, as in time=meta.at');
  return { ...before, [name]: path };
}

/** The flags for files, which tpick does not take. */
export const LOG_FILE_FLAGS: TableFlag[] = [
  defineFlag('--merge', switchOn({ merge: true }), {
    help: 'Interleave the rows of several files in time order',
    more: 'See MERGING AND FOLLOWING.',
  }),
  defineFlag('--follow -F', switchOn({ follow: true }), {
    help: 'Keep reading the files as they grow, as tail -F does',
    more: 'With `--tail N`, it starts at the last N rows.',
  }),
];

export const LOG_FLAGS: TableFlag[] = [
  defineFlag(
    '--level',
    { ...option('level', 'NAME', checkedBy(parseLevel)), choices: LEVEL_NAMES },
    {
      help: 'Keep the log entries of this level and above',
      more: 'See LOGS in ttable-formats(7).',
      brief: 'Keep log entries of this level and above: warn',
    },
  ),
  defineFlag('--since', option('since', 'TIME', checkedBy(parseBound)), {
    help: 'Keep the log entries from this time on: a date or time, today, yesterday, or an age such as 10m',
    more: 'A time without a zone is local time.',
    brief:
      'Keep log entries from this time on: 2025-03-01T09:00,\ntoday, or 10m (ten minutes ago). --until sets the end',
  }),
  defineFlag('--until', option('until', 'TIME', checkedBy(parseBound)), {
    help: 'Keep the log entries before this time, written as for --since',
  }),
  defineFlag('--grep', option('grep', 'TEXT', texts), {
    help: 'Keep the rows that contain this text in any value',
    more: 'Keys are not searched. Case is ignored unless the text has a capital letter. If it is repeated, a row must contain every text. For speed, after the first 10,000 lines of NDJSON, lines that cannot match may be skipped without being parsed. A bad record among them is then not reported, and columns that first appear after that point are ordered as in the matching lines.',
    brief: 'Keep the rows that contain this text in any value',
  }),
  defineFlag('--pattern', option('pattern', 'REGEX', checkedBy(parsePattern)), {
    help: "Parse each line with a regular expression whose named groups become columns, as in '(?<ip>\\S+) (?<msg>.*)'",
    more: 'A line that does not match is a bad record. See INPUT in ttable-formats(7).',
  }),
  defineFlag('--role', option('role', 'ROLE=PATH', roles), {
    help: "Name the field that holds a log's time, level or msg, as in time=meta.at",
  }),
];
