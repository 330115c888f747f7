// What a column is worth to someone who cannot see them all.
import type { Profile } from './profile.js';

/** What is known of a column. */
export interface Facts {
  /** The last word of its name, in lower case; and whether that is all there is after the last dot. */
  word: string;
  isWholeName: boolean;
  depth: number;
  isNamedByFlag: boolean;
  /** It was left out for having one value, and now has another. */
  hasChanged: boolean;
  isFirst: boolean;
  isLast: boolean;
  /** Most rows have no value in it. */
  isSparse: boolean;
  profile: Profile;
}

export interface Rule {
  role: string;
  worth: number;
  test(facts: Facts): boolean;
  /** Only the column that passes best is given this role. */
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
/** For a row that has two of a kind, such as a level and a status. */
const isTelling = calledJust('name title id key number level severity priority status state phase message msg');
const isOwnId = ({ word, isWholeName, depth }: Facts): boolean => word === 'id' && isWholeName && depth === 1;
const isSubject = calledJust('error err request path image');
const isName = calledJust('name names title label');
const isTimeName = named('time timestamp ts date datetime at created age');

/** A column has the first role whose test it passes. */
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

/** From this worth on, a column is kept before any other gets more than the least room. */
export const ESSENTIAL = 4;
const NAMED_BY_FLAG = 20;
const HAS_CHANGED = 5.5;

/** The shallower and the plainer a name, the likelier it speaks of the row itself. Of two alike, the first is taken. */
function distanceOf({ depth, isWholeName, isSparse, profile }: Facts): number {
  return 4 * Number(isSparse) + depth + 1.5 * Number(!isWholeName) + 3 * Number(profile.isMostly('opaque'));
}

/** The role and the worth of each column. */
export function appraise(columns: readonly Facts[]): { role: string; worth: number }[] {
  const rules = new Map<Facts, Rule>();
  for (const rule of RULES) {
    const passing = columns.filter((facts) => !rules.has(facts) && rule.test(facts));
    const best = passing.reduce((a, b) => (distanceOf(b) < distanceOf(a) ? b : a), passing[0]);
    for (const facts of rule.isSingle ? passing.filter((own) => own === best) : passing) rules.set(facts, rule);
  }
  return columns.map((facts) => {
    const { role, worth } = rules.get(facts) as Rule;
    return {
      role,
      worth: facts.isNamedByFlag ? NAMED_BY_FLAG + worth : Math.max(worth, facts.hasChanged ? HAS_CHANGED : 0),
    };
  });
}
