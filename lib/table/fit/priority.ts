// Gives each column a role and a priority, which decide what `--fit auto` keeps when not all columns fit.

import type { Role } from '../../shape/log/known-fields.js';
import type { Profile } from './profile.js';

/** The properties of a column that the rules test. */
export interface ColumnFacts {
  /** The last word of the column's name, in lower case: `id` for `user.requestId`. */
  word: string;
  /** True if `word` is all of the name after its last dot: true for `user.id`, false for `user.requestId`. */
  isWholeName: boolean;
  /** The number of steps in the column's path: 2 for `user.id`. */
  depth: number;
  isNamedByUser: boolean;
  logRole?: Role;
  /** True if the column was hidden as empty or constant, and has since had a different value. */
  hasChanged: boolean;
  isFirst: boolean;
  isLast: boolean;
  /** True if the column has a value in fewer than half of the rows. */
  isSparse: boolean;
  profile: Profile;
}

export interface Rule {
  role: string;
  priority: number;
  test(facts: ColumnFacts): boolean;
  /** True if only one column may have this role: the match with the lowest `penaltyOf`. */
  isSingle?: boolean;
}

const lastWordIn = (words: string) => {
  const known = new Set(words.split(' '));
  return ({ word }: ColumnFacts): boolean => known.has(word);
};
const wholeNameIn = (words: string) => {
  const isNamed = lastWordIn(words);
  return (facts: ColumnFacts): boolean => facts.isWholeName && isNamed(facts);
};
/** Names that matter even when another column took their role, as `status` does in a log that also has `level`. */
const isImportantName = wholeNameIn('name title id key number level severity priority status state phase message msg');
const isOwnId = ({ word, isWholeName, depth }: ColumnFacts): boolean => word === 'id' && isWholeName && depth === 1;
const isSubject = wholeNameIn('error err request path image');
const isName = wholeNameIn('name names title label');
const isTimeName = lastWordIn('time timestamp ts date datetime at created age');

/** A column gets the role and priority of the first rule that it matches. Higher priorities are kept first. */
// biome-ignore format: a table
const RULES: readonly Rule[] = [
  { role: 'message', priority: 9, isSingle: true, test: wholeNameIn('message msg text description summary subject command cmd args log') },
  { role: 'name',    priority: 8, isSingle: true, test: (facts) => facts.depth <= 2 && isName(facts) },
  { role: 'opaque',  priority: 0,                 test: (facts) => facts.profile.isMostly('opaque') && !isOwnId(facts) },
  { role: 'state',   priority: 7, isSingle: true, test: lastWordIn('level lvl severity status state stat phase') },
  { role: 'time',    priority: 6, isSingle: true, test: (facts) => facts.profile.isMostly('time') || isTimeName(facts) },
  { role: 'id',      priority: 5, isSingle: true, test: wholeNameIn('id key pid number') },
  { role: 'telling', priority: 5,                 test: (facts) => facts.depth === 1 && !facts.isSparse && isImportantName(facts) },
  { role: 'first',   priority: 5,                 test: ({ isFirst, isSparse, depth }) => isFirst && !isSparse && depth <= 2 },
  { role: 'subject', priority: 4,                 test: (facts) => facts.depth === 1 && facts.profile.filled > 0 && isSubject(facts) },
  { role: 'detail',  priority: 1,                 test: lastWordIn('agent caller') },
  { role: 'last',    priority: 4,                 test: ({ isLast, isSparse, depth }) => isLast && !isSparse && depth === 1 },
  { role: 'range',   priority: 3,                 test: wholeNameIn('min max mean') },
  { role: 'sparse',  priority: 1,                 test: ({ isSparse }) => isSparse },
  { role: 'detail',  priority: 1,                 test: ({ depth, profile }) => depth > 2 || profile.isMostly('time') || profile.isMostly('serial') },
  { role: 'plain',   priority: 2,                 test: () => true },
];

/** Columns with at least this priority are given their minimum width before any column is widened. */
export const ESSENTIAL_PRIORITY = 4;
const NAMED_BY_USER_BONUS = 20;
const CHANGED_PRIORITY = 5.5;
/** A log's time, level and message outrank even the columns that the user has named. */
const LOG_PRIORITY = 2 * NAMED_BY_USER_BONUS;
const ROLES_IN_LOG = { time: 'time', level: 'state', msg: 'message' };

/**
 * Ranks the columns that match a single-column rule. The lowest penalty wins, and the first column wins a tie. A
 * shallow, one-word name scores best, since it most likely describes the row itself: `level` beats `http.logLevel`.
 */
function penaltyOf({ depth, isWholeName, isSparse, profile }: ColumnFacts): number {
  return 4 * Number(isSparse) + depth + 1.5 * Number(!isWholeName) + 3 * Number(profile.isMostly('opaque'));
}

/** Returns the role and priority of each column, in the order given. */
export function prioritize(columns: readonly ColumnFacts[]): { role: string; priority: number }[] {
  const rules = new Map<ColumnFacts, Rule>();
  for (const rule of RULES) {
    const passing = columns.filter((facts) => !rules.has(facts) && rule.test(facts));
    const best = passing.reduce((a, b) => (penaltyOf(b) < penaltyOf(a) ? b : a), passing[0]);
    for (const facts of rule.isSingle ? passing.filter((own) => own === best) : passing) rules.set(facts, rule);
  }
  const hasLogMessage = columns.some(({ logRole }) => logRole === 'msg');
  return columns.map((facts) => {
    if (facts.logRole) return { role: ROLES_IN_LOG[facts.logRole], priority: LOG_PRIORITY };
    const { role, priority } = rules.get(facts) as Rule;
    if (facts.isNamedByUser) return { role, priority: NAMED_BY_USER_BONUS + priority };
    const own = Math.max(priority, facts.hasChanged ? CHANGED_PRIORITY : 0);
    // Beside a log's message no other column is essential, but they keep their order.
    return { role, priority: hasLogMessage ? own / 3 : own };
  });
}
