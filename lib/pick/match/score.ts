// Scores one term against one text. This is the fallback for lib/kernel/assembly/pick/match.ts, and it also finds the
// offsets of the matched characters, for highlighting and tiebreaks.
import { SPACE } from '../../base/ascii.js';
import {
  CLASS_BITS,
  FIRST_WORD_CLASS,
  GAP_EXTENSION_PENALTY,
  GAP_START_PENALTY,
  LETTER_SCORE,
  MIN_RUN_BONUS,
  NO_MATCH,
  UNDERSCORE,
  UNDERSCORE_AFTER_PENALTY,
  UNDERSCORE_BEFORE_PENALTY,
} from '../../kernel/constants/scores.js';
import type { Term } from './query.js';

/**
 * The bonuses for a letter at the start of a word, and at a change of case or to digits (`B` in `fooBar`, `1` in
 * `foo1`). Consecutive matched letters share the bonus of the first, and the bonus of the term's first letter counts
 * twice.
 */
const WORD_START_BONUS = 8;
const CAMEL_CASE_BONUS = 7;
/** For each `--scheme`, the bonuses for a word that starts the text, follows whitespace, and follows a slash. */
const SCHEMES = { default: [10, 10, 9], path: [9, 8, 9], history: [8, 8, 8] };
export type Scheme = keyof typeof SCHEMES;
export const SCHEME_NAMES = Object.keys(SCHEMES) as Scheme[];

const [START, BLANK, SLASH, MARK, LOWER, UPPER, DIGIT] = [0, 1, 2, 3, FIRST_WORD_CLASS, 5, 6];
const classes = new Uint8Array(256).map((_, byte) => {
  if (byte <= 0x20) return BLANK;
  if (byte === 0x2f || byte === 0x5c) return SLASH;
  if (byte >= 0x30 && byte <= 0x39) return DIGIT;
  if (byte >= 0x41 && byte <= 0x5a) return UPPER;
  return (byte >= 0x61 && byte <= 0x7a) || byte >= 0x80 ? LOWER : MARK;
});

/**
 * Returns a lookup table: the character class of each of the 256 bytes, followed by the bonus for each pair of previous
 * and current class.
 */
export function bonusTableOf(scheme: Scheme): Uint8Array {
  const bonuses = new Uint8Array(1 << (2 * CLASS_BITS)).map((_, pair) => {
    const [before, current] = [pair >> CLASS_BITS, pair & ((1 << CLASS_BITS) - 1)];
    if (current <= MARK) return WORD_START_BONUS;
    if (before <= MARK) return SCHEMES[scheme][before] ?? WORD_START_BONUS;
    return (before === LOWER && current === UPPER) || (before !== DIGIT && current === DIGIT) ? CAMEL_CASE_BONUS : 0;
  });
  return Buffer.concat([classes, bonuses]);
}

/** A term prepared for matching. A byte of text matches letter `j` if `(byte | caseBits[j]) === letters[j]`. */
export interface Needle {
  term: Term;
  letters: Uint8Array;
  caseBits: Uint8Array;
  bonusTable: Uint8Array;
}

function bonusAt({ bonusTable }: Needle, text: Uint8Array, at: number): number {
  return bonusTable[classes.length + (((at > 0 ? classes[text[at - 1]] : START) << CLASS_BITS) | classes[text[at]])];
}

export interface Match {
  score: number;
  /** The offsets of the matched letters in the text. A fuzzy match lists them last to first. */
  places: number[];
}

const NONE: Match = { score: NO_MATCH, places: [] };

function matches({ letters, caseBits }: Needle, letter: number, byte: number): boolean {
  return (byte | caseBits[letter]) === letters[letter];
}

/**
 * A partial fuzzy match, as a linked list that starts from the last letter matched. `at` is that letter's offset in the
 * text.
 */
interface PartialMatch {
  at: number;
  score: number;
  /** The bonus of the run of consecutive letters that ends at `at`. */
  bonus: number;
  previous?: PartialMatch;
}

/**
 * Extends a partial match with a letter at offset `at`. Returns the better of two options: skipping a gap after `best`,
 * or continuing directly after `last`.
 */
function extendMatch(last: PartialMatch, best: PartialMatch, at: number, bonus: number): PartialMatch {
  const overGap = best.score - GAP_START_PENALTY - (at - best.at - 2) * GAP_EXTENSION_PENALTY + bonus;
  const runBonus = Math.max(bonus, last.bonus, MIN_RUN_BONUS);
  return last.at === at - 1 && last.score + runBonus >= overGap
    ? { at, score: last.score + runBonus + LETTER_SCORE, bonus: runBonus, previous: last }
    : { at, score: overGap + LETTER_SCORE, bonus, previous: best };
}

function isSubsequence(needle: Needle, text: Uint8Array): boolean {
  let letter = 0;
  for (const byte of text) if (matches(needle, letter, byte)) letter++;
  return letter >= needle.letters.length;
}

/**
 * Finds the highest-scoring fuzzy match in one pass over the text. `tieBonus` is 1 to prefer the last of equal matches,
 * and 0 to prefer the first.
 */
function fuzzyMatch(needle: Needle, text: Uint8Array, tieBonus: number): Match {
  if (!isSubsequence(needle, text)) return NONE;
  const final = needle.letters.length - 1;
  // For each letter of the term: the latest partial match that ends with it, and the best one to continue after a gap.
  const last: PartialMatch[] = [];
  const best: PartialMatch[] = [];
  let winner: PartialMatch | undefined;
  for (let at = 0; at < text.length; at++) {
    for (let letter = Math.min(final, last.length); letter >= 0; letter--) {
      if (!matches(needle, letter, text[at])) continue;
      const bonus = bonusAt(needle, text, at);
      const partial =
        letter === 0
          ? { at, score: 2 * bonus + LETTER_SCORE, bonus }
          : extendMatch(last[letter - 1], best[letter - 1], at, bonus);
      last[letter] = partial;
      if (!best[letter] || partial.score + (at - best[letter].at) * GAP_EXTENSION_PENALTY > best[letter].score)
        best[letter] = partial;
      if (letter === final && partial.score + tieBonus > (winner?.score ?? NO_MATCH)) winner = partial;
    }
  }
  const places: number[] = [];
  for (let partial = winner; partial; partial = partial.previous) places.push(partial.at);
  return { score: winner?.score ?? NO_MATCH, places };
}

/** Returns the score of the whole term matched contiguously at offset `at`, or `NO_MATCH`. */
function runScore(needle: Needle, text: Uint8Array, at: number): number {
  const { length } = needle.letters;
  for (let letter = 0; letter < length; letter++) if (!matches(needle, letter, text[at + letter])) return NO_MATCH;
  let bonus = bonusAt(needle, text, at);
  let score = LETTER_SCORE + 2 * bonus;
  for (let letter = 1; letter < length; letter++) {
    bonus = Math.max(bonus, bonusAt(needle, text, at + letter), MIN_RUN_BONUS);
    score += LETTER_SCORE + bonus;
  }
  if (needle.term.kind !== 'word') return score;
  const [before, after] = [text[at - 1] ?? SPACE, text[at + length] ?? SPACE];
  if (Math.max(classes[before], classes[after]) >= FIRST_WORD_CLASS) return NO_MATCH;
  if (before === UNDERSCORE) score -= UNDERSCORE_BEFORE_PENALTY;
  if (after === UNDERSCORE) score -= UNDERSCORE_AFTER_PENALTY;
  return score;
}

export function anchorsOf({ kind }: Term): [atStart: boolean, atEnd: boolean] {
  return [kind === 'prefix' || kind === 'equal', kind === 'suffix' || kind === 'equal'];
}

function exactMatch(needle: Needle, text: Uint8Array, tieBonus: number): Match {
  const { letters } = needle;
  const [atStart, atEnd] = anchorsOf(needle.term);
  // The first and last offsets at which the match may start. `^` and `$` ignore whitespace at the ends of the text.
  let [from, to] = [0, text.length - letters.length];
  while (atStart && letters[0] > SPACE && text[from] <= SPACE) from++;
  while (atEnd && letters[letters.length - 1] > SPACE && to >= 0 && text[to + letters.length - 1] <= SPACE) to--;
  let best = NONE;
  for (let at = atEnd ? Math.max(from, to) : from; at <= (atStart ? Math.min(from, to) : to); at++) {
    const score = runScore(needle, text, at);
    if (score !== NO_MATCH && score + tieBonus > best.score)
      best = { score, places: Array.from(letters, (_, letter) => at + letter) };
  }
  return best;
}

/**
 * Returns the best match of a term in `text`, which must have one byte per character. The score is `NO_MATCH` if there
 * is none. Of equally good matches the first is returned, or the last if `takesLast` is set.
 */
export function matchOf(needle: Needle, text: Uint8Array, takesLast = false): Match {
  return (needle.term.kind === 'fuzzy' ? fuzzyMatch : exactMatch)(needle, text, takesLast ? 1 : 0);
}
