// Orders matches that have the same score, by the criteria of fzf's `--tiebreak`.
import { Failure } from '../../base/failure.js';

const WORST_RANK = 0xffff;
const MAX_CRITERIA = 3;

/** An item's displayed text and, for each term that matches, the offsets of the matched characters in that text. */
export interface MatchedText {
  text: string;
  places: readonly (readonly number[])[];
}

/**
 * An item's trimmed text, and offsets into it: `start` is the first matched character, `firstEnd` is the earliest end
 * of any term's match, and `end` is the latest.
 */
interface MatchBounds {
  text: string;
  start: number;
  firstEnd: number;
  end: number;
}

/** The function that ranks a match by each criterion. A lower rank is better. */
const CRITERIA = {
  length: ({ text }: MatchBounds) => text.length,
  chunk: ({ text, start, end }: MatchBounds) =>
    end +
    text.slice(end).search(/\s|$/) -
    Math.max(text.lastIndexOf(' ', start - 1), text.lastIndexOf('\t', start - 1)),
  pathname: ({ text, start }: MatchBounds) =>
    start > text.lastIndexOf('/') ? start - text.lastIndexOf('/') : WORST_RANK,
  begin: ({ firstEnd }: MatchBounds) => firstEnd,
  end: ({ text, end }: MatchBounds) => WORST_RANK - Math.floor((WORST_RANK * end) / Math.max(1, text.length)),
};
export type Criterion = keyof typeof CRITERIA;

/**
 * Parses a list such as `begin,length`. A final `index` is dropped, because input order is always the last tiebreak.
 */
export function parseTiebreak(source: string): Criterion[] {
  const names = source.toLowerCase().split(',');
  const criteria = names.at(-1) === 'index' ? names.slice(0, -1) : names;
  const isValid = criteria.every((name, at) => Object.hasOwn(CRITERIA, name) && criteria.indexOf(name) === at);
  if (!isValid || criteria.length > MAX_CRITERIA)
    throw new Failure(`expected up to three of ${Object.keys(CRITERIA).join(', ')}, optionally followed by index`);
  return criteria as Criterion[];
}

/**
 * Packs an item's rank by each criterion into one number, 16 bits each, with the first criterion most significant. A
 * lower key is better.
 */
export function tieKey(criteria: readonly Criterion[], { text, places }: MatchedText): number {
  const indent = text.search(/\S|$/);
  const ends = places.map((termOffsets) => Math.max(...termOffsets) + 1 - indent);
  const bounds = {
    text: text.trim(),
    start: Math.min(...places.flat()) - indent,
    firstEnd: Math.min(...ends),
    end: Math.max(...ends),
  };
  const rankBy = (name: Criterion): number =>
    name === 'length' || places.length > 0 ? Math.max(0, Math.min(WORST_RANK, CRITERIA[name](bounds))) : WORST_RANK;
  return criteria.reduce((key, name) => key * (WORST_RANK + 1) + rankBy(name), 0);
}
