import { SPACE } from '../../base/ascii.js';
import {
  CLASS_BITS,
  GAP_LETTER,
  GAP_START,
  IN_RUN,
  IN_WORD,
  JOINED_AFTER,
  JOINED_BEFORE,
  LETTER,
  NO_MATCH,
  UNDERSCORE,
} from '../../kernel/constants/scores.js';
import type { Term } from './query.js';

/** Bonuses for where a letter stands. The letters of a run share the bonus of its first, and the term's first counts twice. */
const WORD_START = 8;
const HUMP = 7;
/** Those for a word at the start of the text, after a blank, and after a slash. */
const SCHEMES = { default: [10, 10, 9], path: [9, 8, 9], history: [8, 8, 8] };
export type Scheme = keyof typeof SCHEMES;
export const SCHEME_NAMES = Object.keys(SCHEMES) as Scheme[];

const [START, BLANK, SLASH, MARK, LOWER, UPPER, DIGIT] = [0, 1, 2, 3, IN_WORD, 5, 6];
const classes = new Uint8Array(256).map((_, byte) => {
  if (byte <= 0x20) return BLANK;
  if (byte === 0x2f || byte === 0x5c) return SLASH;
  if (byte >= 0x30 && byte <= 0x39) return DIGIT;
  if (byte >= 0x41 && byte <= 0x5a) return UPPER;
  return (byte >= 0x61 && byte <= 0x7a) || byte >= 0x80 ? LOWER : MARK;
});

/** The class of each byte, and then the bonus for each pair of classes. */
export function bonusTableOf(scheme: Scheme): Uint8Array {
  const bonuses = new Uint8Array(1 << (2 * CLASS_BITS)).map((_, pair) => {
    const [before, own] = [pair >> CLASS_BITS, pair & ((1 << CLASS_BITS) - 1)];
    if (own <= MARK) return WORD_START;
    if (before <= MARK) return SCHEMES[scheme][before] ?? WORD_START;
    return (before === LOWER && own === UPPER) || (before !== DIGIT && own === DIGIT) ? HUMP : 0;
  });
  return Buffer.concat([classes, bonuses]);
}

/** A term as bytes. A byte of text matches letter `j` if, with `caseBits[j]` set, it is `letters[j]`. */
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
  /** Where its letters stand. */
  places: number[];
}

const NONE: Match = { score: NO_MATCH, places: [] };

function matches({ letters, caseBits }: Needle, letter: number, byte: number): boolean {
  return (byte | caseBits[letter]) === letters[letter];
}

/** A way to place the letters up to some one. */
interface Trail {
  at: number;
  score: number;
  /** That of the run which it ends. */
  bonus: number;
  before?: Trail;
}

/** The better way to come to `at`: over a gap from the `best` trail, or straight on from the `last`. */
function extended(last: Trail, best: Trail, at: number, bonus: number): Trail {
  const overGap = best.score - GAP_START - (at - best.at - 2) * GAP_LETTER + bonus;
  const runBonus = Math.max(bonus, last.bonus, IN_RUN);
  return last.at === at - 1 && last.score + runBonus >= overGap
    ? { at, score: last.score + runBonus + LETTER, bonus: runBonus, before: last }
    : { at, score: overGap + LETTER, bonus, before: best };
}

function isSubsequence(needle: Needle, text: Uint8Array): boolean {
  let letter = 0;
  for (const byte of text) if (matches(needle, letter, byte)) letter++;
  return letter >= needle.letters.length;
}

/** The best of all the ways to place the letters, found in one pass over the text. */
function fuzzyMatch(needle: Needle, text: Uint8Array, lead: number): Match {
  if (!isSubsequence(needle, text)) return NONE;
  const final = needle.letters.length - 1;
  // For each letter, the latest trail that ends in it, and the best one to leap from.
  const last: Trail[] = [];
  const best: Trail[] = [];
  let winner: Trail | undefined;
  for (let at = 0; at < text.length; at++) {
    for (let letter = Math.min(final, last.length); letter >= 0; letter--) {
      if (!matches(needle, letter, text[at])) continue;
      const bonus = bonusAt(needle, text, at);
      const trail =
        letter === 0
          ? { at, score: 2 * bonus + LETTER, bonus }
          : extended(last[letter - 1], best[letter - 1], at, bonus);
      last[letter] = trail;
      if (!best[letter] || trail.score + (at - best[letter].at) * GAP_LETTER > best[letter].score) best[letter] = trail;
      if (letter === final && trail.score + lead > (winner?.score ?? NO_MATCH)) winner = trail;
    }
  }
  const places: number[] = [];
  for (let trail = winner; trail; trail = trail.before) places.push(trail.at);
  return { score: winner?.score ?? NO_MATCH, places };
}

/** The score of the letters as one run at `at`. */
function runScore(needle: Needle, text: Uint8Array, at: number): number {
  const { length } = needle.letters;
  for (let letter = 0; letter < length; letter++) if (!matches(needle, letter, text[at + letter])) return NO_MATCH;
  let bonus = bonusAt(needle, text, at);
  let score = LETTER + 2 * bonus;
  for (let letter = 1; letter < length; letter++) {
    bonus = Math.max(bonus, bonusAt(needle, text, at + letter), IN_RUN);
    score += LETTER + bonus;
  }
  if (needle.term.kind !== 'word') return score;
  const [before, after] = [text[at - 1] ?? SPACE, text[at + length] ?? SPACE];
  if (Math.max(classes[before], classes[after]) >= IN_WORD) return NO_MATCH;
  return score - (before === UNDERSCORE ? JOINED_BEFORE : 0) - (after === UNDERSCORE ? JOINED_AFTER : 0);
}

export function anchorsOf({ kind }: Term): [atStart: boolean, atEnd: boolean] {
  return [kind === 'prefix' || kind === 'equal', kind === 'suffix' || kind === 'equal'];
}

function exactMatch(needle: Needle, text: Uint8Array, lead: number): Match {
  const { letters } = needle;
  const [atStart, atEnd] = anchorsOf(needle.term);
  // The first and last place at which the run may start. Blanks at the ends of the text do not count for anchors.
  let [from, to] = [0, text.length - letters.length];
  while (atStart && letters[0] > SPACE && text[from] <= SPACE) from++;
  while (atEnd && letters[letters.length - 1] > SPACE && to >= 0 && text[to + letters.length - 1] <= SPACE) to--;
  let best = NONE;
  for (let at = atEnd ? Math.max(from, to) : from; at <= (atStart ? Math.min(from, to) : to); at++) {
    const score = runScore(needle, text, at);
    if (score !== NO_MATCH && score + lead > best.score)
      best = { score, places: Array.from(letters, (_, letter) => at + letter) };
  }
  return best;
}

/** How well a needle matches text of one byte a character. Of equal ways it takes the first, or the last. */
export function matchOf(needle: Needle, text: Uint8Array, takesLast = false): Match {
  return (needle.term.kind === 'fuzzy' ? fuzzyMatch : exactMatch)(needle, text, takesLast ? 1 : 0);
}
