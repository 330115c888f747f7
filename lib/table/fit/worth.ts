// Gives each column a role and a priority, which decide what `--fit auto` keeps when not all columns fit.
import type { Profile } from './profile.js';

/** The properties of a column that the rules test. */
export interface Facts {
  /** The last word of the column's name, in lower case: `id` for `user.requestId`. */
  word: string;
  /** True if `word` is all of the name after its last dot: true for `user.id`, false for `user.requestId`. */
  isWholeName: boolean;
  /** The number of steps in the column's path: 2 for `user.id`. */
  depth: number;
  isNamedByFlag: boolean;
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
  worth: number;
  test(facts: Facts): boolean;
  /** True if only one column may have this role: the match with the lowest `penaltyOf`. */
  isSingle?: boolean;
}

const named = (words: string) => {
  const known = new Set(words.split(' '));
  return ({ word }: Facts): boolean => known.has(word);
};
const calledJust = (words: string) => {
  const isNamed = named(words);
  return (facts: Facts): boolean => facts.isWholeName && isNamed(facts);
};
/** Names that matter even when another column took their role, as `status` does in a log that also has `level`. */
const isTelling = calledJust('name title id key number level severity priority status state phase message msg');
const isOwnId = ({ word, isWholeName, depth }: Facts): boolean => word === 'id' && isWholeName && depth === 1;
const isSubject = calledJust('error err request path image');
const isName = calledJust('name names title label');
const isTimeName = named('time timestamp ts date datetime at created age');

/** A column gets the role and priority of the first rule that it matches. Higher priorities are kept first. */
// biome-ignore format: a table
const RULES: readonly Rule[] = [
  { role: 'message', worth: 9, isSingle: true, test: calledJust('message msg text description summary subject command cmd args log') },
  { role: 'name',    worth: 8, isSingle: true, test: (facts) => facts.depth <= 2 && isName(facts) },
  { role: 'opaque',  worth: 0,                 test: (facts) => facts.profile.isMostly('opaque') && !isOwnId(facts) },
  { role: 'state',   worth: 7, isSingle: true, test: named('level lvl severity status state stat phase') },
  { role: 'time',    worth: 6, isSingle: true, test: (facts) => facts.profile.isMostly('time') || isTimeName(facts) },
  { role: 'id',      worth: 5, isSingle: true, test: calledJust('id key pid number') },
  { role: 'telling', worth: 5,                 test: (facts) => facts.depth === 1 && !facts.isSparse && isTelling(facts) },
  { role: 'first',   worth: 5,                 test: ({ isFirst, isSparse, depth }) => isFirst && !isSparse && depth <= 2 },
  { role: 'subject', worth: 4,                 test: (facts) => facts.depth === 1 && facts.profile.filled > 0 && isSubject(facts) },
  { role: 'detail',  worth: 1,                 test: named('agent caller') },
  { role: 'last',    worth: 4,                 test: ({ isLast, isSparse, depth }) => isLast && !isSparse && depth === 1 },
  { role: 'range',   worth: 3,                 test: calledJust('min max mean') },
  { role: 'sparse',  worth: 1,                 test: ({ isSparse }) => isSparse },
  { role: 'detail',  worth: 1,                 test: ({ depth, profile }) => depth > 2 || profile.isMostly('time') || profile.isMostly('serial') },
  { role: 'plain',   worth: 2,                 test: () => true },
];

/** Columns with at least this priority are given their minimum width before any column is widened. */
export const ESSENTIAL = 4;
const NAMED_BY_FLAG = 20;
const HAS_CHANGED = 5.5;

/**
 * Ranks the columns that match a single-column rule. The lowest penalty wins, and the first column wins a tie. A
 * shallow, one-word name scores best, since it most likely describes the row itself: `level` beats `http.logLevel`.
 */
function distanceOf({ depth, isWholeName, isSparse, profile }: Facts): number {
  return 4 * Number(isSparse) + depth + 1.5 * Number(!isWholeName) + 3 * Number(profile.isMostly('opaque'));
}

/** Returns the role and priority of each column, in the order given. */
export function appraise(columns: readonly Facts[]): { role: string; worth: number }[] {
  const rules = new Map<Facts, Rule>();
  for (const rule of RULES) {
    const passing = columns.filter((facts) => !rules.has(facts) && rule.test(facts));
    const best = passing.reduce((a, b) => (distanceOf(b) < distanceOf(a) ? b : a), passing[0]);
    for (const facts of rule.isSingle ? passing.filter((own) => own === best) : passing) rules.set(facts, rule);
  }
  return columns.map((facts) => {
    const { role, worth: priority } = rules.get(facts) as Rule;
    return {
      role,
      worth: facts.isNamedByFlag ? NAMED_BY_FLAG + priority : Math.max(priority, facts.hasChanged ? HAS_CHANGED : 0),
    };
  });
}
