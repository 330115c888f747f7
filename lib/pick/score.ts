import { findByte, text } from './line-list.js';
import type { Term } from './query.js';

export const NO_MATCH = -(2 ** 29);

const LETTER = 16;
const GAP_START = 3;
const GAP_LETTER = 1;
/** Bonuses for where a letter stands. The letters of a run share the bonus of its first, and the term's first counts twice. */
const AFTER_BLANK = 10;
const AFTER_SLASH = 9;
const WORD_START = 8;
const HUMP = 7;
const IN_RUN = 4;

const [BLANK, SLASH, MARK, LOWER, UPPER, DIGIT] = [0, 1, 2, 3, 4, 5];
const CLASS_BITS = 3;
const classes = new Uint8Array(256).map((_, byte) => {
  if (byte <= 0x20) return BLANK;
  if (byte === 0x2f || byte === 0x5c) return SLASH;
  if (byte >= 0x30 && byte <= 0x39) return DIGIT;
  if (byte >= 0x41 && byte <= 0x5a) return UPPER;
  return (byte >= 0x61 && byte <= 0x7a) || byte >= 0x80 ? LOWER : MARK;
});
const bonuses = new Uint8Array(1 << (2 * CLASS_BITS)).map((_, pair) => {
  const [before, own] = [pair >> CLASS_BITS, pair & ((1 << CLASS_BITS) - 1)];
  if (own <= MARK) return WORD_START;
  if (before <= MARK) return [AFTER_BLANK, AFTER_SLASH, WORD_START][before];
  return (before === LOWER && own === UPPER) || (before !== DIGIT && own === DIGIT) ? HUMP : 0;
});

function bonusAt(at: number, start: number): number {
  return bonuses[((at > start ? classes[text.bytes[(at - 1) | 0]] : BLANK) << CLASS_BITS) | classes[text.bytes[at]]];
}

/** A term as bytes. A byte of text matches letter `j` if, with `caseBits[j]` set, it is `letters[j]`. */
export class Needle {
  /** For each byte, the last letter that it matches; for each letter, the one before that is the same. -1 for none. */
  readonly lastMatching = new Int16Array(256).fill(-1);
  readonly sameBefore: Int16Array;

  constructor(
    readonly term: Term,
    readonly letters: Uint8Array,
    readonly caseBits: Uint8Array,
  ) {
    this.sameBefore = Int16Array.from(letters, (letter, at) => {
      const before = this.lastMatching[letter];
      this.lastMatching[letter] = this.lastMatching[letter ^ caseBits[at]] = at;
      return before;
    });
  }
}

export const LONGEST_NEEDLE = 4096;
/** For each letter: where it last matched, with what score and run bonus, and its best score anywhere, gaps aside. */
const lastAt = new Int32Array(LONGEST_NEEDLE);
const lastScore = new Int32Array(LONGEST_NEEDLE);
const lastBonus = new Int32Array(LONGEST_NEEDLE);
const bestScore = new Int32Array(LONGEST_NEEDLE);

/** The places of a match, last first. */
interface Trail {
  at: number;
  before: Trail | undefined;
}

/** The cheap test: where the first letter is, if all the letters come in order; else -1. */
function firstOfSubsequence({ letters, caseBits }: Needle, start: number, end: number): number {
  const first = findByte(start, end, letters[0], caseBits[0]);
  let at = first;
  for (let letter = 1; letter < letters.length && at < end; letter++)
    at = findByte((at + 1) | 0, end, letters[letter], caseBits[letter]);
  return at < end ? first : -1;
}

/** The best of all the ways to place the letters, found in one pass over the text. */
function fuzzyScore(needle: Needle, start: number, end: number, places: number[] | undefined): number {
  const first = firstOfSubsequence(needle, start, end);
  if (first < 0) return NO_MATCH;
  const { lastMatching, sameBefore } = needle;
  const final = needle.letters.length - 1;
  for (let letter = 0; letter <= final; letter++) lastAt[letter] = bestScore[letter] = NO_MATCH;
  const trails = places && { last: [] as Trail[], best: [] as Trail[], winner: undefined as Trail | undefined };
  let result = NO_MATCH;
  for (let at = first; at < end; at = (at + 1) | 0) {
    for (let letter = lastMatching[text.bytes[at]]; letter >= 0; letter = sameBefore[letter]) {
      const previous = (letter - 1) | 0;
      if (letter > 0 && lastAt[previous] === NO_MATCH) continue;
      let bonus = bonusAt(at, start);
      let score = letter === 0 ? bonus << 1 : (bestScore[previous] - (at - 2) * GAP_LETTER - GAP_START + bonus) | 0;
      let continuesRun = false;
      if (letter > 0 && lastAt[previous] === ((at - 1) | 0)) {
        const runBonus = Math.max(bonus, lastBonus[previous], IN_RUN);
        continuesRun = lastScore[previous] + runBonus >= score;
        if (continuesRun) {
          score = (lastScore[previous] + runBonus) | 0;
          bonus = runBonus;
        }
      }
      score = (score + LETTER) | 0;
      lastAt[letter] = at;
      lastScore[letter] = score;
      lastBonus[letter] = bonus;
      const isBest = score + at * GAP_LETTER > bestScore[letter];
      if (isBest) bestScore[letter] = score + at * GAP_LETTER;
      if (trails) {
        trails.last[letter] = { at, before: (continuesRun ? trails.last : trails.best)[previous] };
        if (isBest) trails.best[letter] = trails.last[letter];
        if (letter === final && score > result) trails.winner = trails.last[letter];
      }
      if (letter === final && score > result) result = score;
    }
  }
  for (let trail = trails?.winner; trail; trail = trail.before) places?.push(trail.at);
  return result;
}

/** The score of the letters as one run at `at`. */
function runScore({ letters, caseBits }: Needle, at: number, start: number): number {
  for (let letter = 0; letter < letters.length; letter++) {
    if ((text.bytes[at + letter] | caseBits[letter]) !== letters[letter]) return NO_MATCH;
  }
  let bonus = bonusAt(at, start);
  let score = LETTER + 2 * bonus;
  for (let letter = 1; letter < letters.length; letter++) {
    bonus = Math.max(bonus, bonusAt(at + letter, start), IN_RUN);
    score += LETTER + bonus;
  }
  return score;
}

function exactScore(needle: Needle, start: number, end: number, places: number[] | undefined): number {
  const { letters, caseBits, term } = needle;
  // The first and last place at which the run may start. Blanks at the ends of the text do not count for anchors.
  let [from, to] = [start, end - letters.length];
  const [atStart, atEnd] = [
    term.kind === 'prefix' || term.kind === 'equal',
    term.kind === 'suffix' || term.kind === 'equal',
  ];
  while (atStart && letters[0] > 0x20 && from < end && text.bytes[from] <= 0x20) from++;
  while (atEnd && letters[letters.length - 1] > 0x20 && to >= start && text.bytes[to + letters.length - 1] <= 0x20)
    to--;
  const [low, high] = [atEnd ? Math.max(from, to) : from, atStart ? Math.min(from, to) : to];
  let best = NO_MATCH;
  let bestAt = 0;
  for (
    let at = findByte(low, high + 1, letters[0], caseBits[0]);
    at <= high;
    at = findByte(at + 1, high + 1, letters[0], caseBits[0])
  ) {
    const score = runScore(needle, at, start);
    if (score > best) [best, bestAt] = [score, at];
  }
  for (let letter = 0; places && best !== NO_MATCH && letter < letters.length; letter++) places.push(bestAt + letter);
  return best;
}

/** How well a needle matches a range of the loaded text. The places of its letters are added to `places`. */
export function scoreOf(needle: Needle, start: number, end: number, places?: number[]): number {
  return needle.term.kind === 'fuzzy' ? fuzzyScore(needle, start, end, places) : exactScore(needle, start, end, places);
}
