// What decides between matches of one score, as fzf's --tiebreak names it.
import { Failure } from '../../base/failure.js';

const MOST = 0xffff;
const MAX_CRITERIA = 3;

/** An item's text as it is shown, and for each term the offsets of its letters there. */
export interface Placed {
  text: string;
  places: readonly (readonly number[])[];
}

/** Where the terms start and end, from the first character that is not blank. */
interface Found {
  text: string;
  start: number;
  firstEnd: number;
  end: number;
}

/** Lower is better. */
const CRITERIA = {
  length: ({ text }: Found) => text.length,
  chunk: ({ text, start, end }: Found) =>
    end +
    text.slice(end).search(/\s|$/) -
    Math.max(text.lastIndexOf(' ', start - 1), text.lastIndexOf('\t', start - 1)),
  pathname: ({ text, start }: Found) => (start > text.lastIndexOf('/') ? start - text.lastIndexOf('/') : MOST),
  begin: ({ firstEnd }: Found) => firstEnd,
  end: ({ text, end }: Found) => MOST - Math.floor((MOST * end) / Math.max(1, text.length)),
};
export type Criterion = keyof typeof CRITERIA;

/** The order of the input always decides last, so `index` adds nothing. */
export function parseTiebreak(source: string): Criterion[] {
  const names = source.toLowerCase().split(',');
  const criteria = names.at(-1) === 'index' ? names.slice(0, -1) : names;
  const isRight = criteria.every((name, at) => Object.hasOwn(CRITERIA, name) && criteria.indexOf(name) === at);
  if (!isRight || criteria.length > MAX_CRITERIA)
    throw new Failure(`expected up to three of ${Object.keys(CRITERIA).join(', ')}, and then perhaps index`);
  return criteria as Criterion[];
}

/** Lower is better. */
export function tieKey(criteria: readonly Criterion[], { text, places }: Placed): number {
  const lead = text.search(/\S|$/);
  const ends = places.map((own) => Math.max(...own) + 1 - lead);
  const found = {
    text: text.trim(),
    start: Math.min(...places.flat()) - lead,
    firstEnd: Math.min(...ends),
    end: Math.max(...ends),
  };
  const rankBy = (name: Criterion): number =>
    name === 'length' || places.length > 0 ? Math.max(0, Math.min(MOST, CRITERIA[name](found))) : MOST;
  return criteria.reduce((key, name) => key * (MOST + 1) + rankBy(name), 0);
}
