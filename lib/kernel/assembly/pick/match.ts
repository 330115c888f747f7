// Scores how well one search term matches a line. The fallback is lib/pick/match/score.ts.
import { SPACE } from '../../../base/ascii';
import {
  CLASS_BITS,
  FIRST_WORD_CLASS,
  GAP_EXTENSION_PENALTY,
  GAP_START_PENALTY,
  LETTER_SCORE,
  MAX_NEEDLE_LENGTH,
  MIN_RUN_BONUS,
  NO_MATCH,
  UNDERSCORE,
  UNDERSCORE_AFTER_PENALTY,
  UNDERSCORE_BEFORE_PENALTY,
} from '../../constants/scores';
import { byteAt, intAt, VECTOR } from '../vector';

/** A search term, as `matchLines` in lib/kernel/jobs/lines.ts lays it out in memory. */
export class Needle {
  /** The address of two vectors per letter: 16 copies of the letter, then 16 of its case bit (0x20 to ignore case). */
  letters: i32;
  /** The address of two vectors per group of four letters: the letters, then their case bits, in 32-bit lanes. */
  quads: i32;
  length: i32;
  isFuzzy: i32;
  atStart: i32;
  atEnd: i32;
  isWord: i32;
  isNegated: i32;
  /** The index of the only field that the term may match, or -1 for any field. */
  field: i32;
  /** Non-zero if this term is the last in its group of alternatives. */
  endsGroup: i32;
}

/** The state of a fuzzy match for four of the term's letters, one in each lane. */
class MatchState {
  /** The offset at which the letter last matched. */
  at: v128;
  /** The score of the term up to this letter, if the letter matched the byte that was processed last. */
  score: v128;
  /** The bonus of the run of consecutive letters that the match ends. */
  bonus: v128;
  /** The best `score + offset * GAP_EXTENSION_PENALTY` so far, from which the score after a gap is computed. */
  best: v128;
}

const LETTER_SIZE = 2 * VECTOR;
const MATCH_STATE_SIZE = <i32>offsetof<MatchState>();
const matchStates = <i32>memory.data((MAX_NEEDLE_LENGTH / 4) * MATCH_STATE_SIZE, 16);
let bonusTable = 0;

/** Sets the scoring table: the character class of each of the 256 bytes, then the bonus for each pair of classes. */
export function useBonusTable(table: i32): void {
  bonusTable = table;
}

function matchStateOf(quad: i32): MatchState {
  return changetype<MatchState>(matchStates + quad * MATCH_STATE_SIZE);
}

function bonusAt(at: i32, start: i32): i32 {
  const before = at > start ? byteAt(bonusTable + byteAt(at - 1)) : 0;
  return byteAt(bonusTable + 256 + ((before << CLASS_BITS) | byteAt(bonusTable + byteAt(at))));
}

/** Returns a bit for each of the 32 bytes from `at` that matches a letter. `letter` points into `Needle.letters`. */
function matchBitsOf(letter: i32, at: i32): i32 {
  const wanted = v128.load(letter);
  const caseBit = v128.load(letter, VECTOR);
  const first = i8x16.bitmask(i8x16.eq(v128.or(v128.load(at), caseBit), wanted));
  return first | (i8x16.bitmask(i8x16.eq(v128.or(v128.load(at, VECTOR), caseBit), wanted)) << VECTOR);
}

function isLetter(letter: i32, byte: i32): bool {
  return (byte | byteAt(letter + VECTOR)) === byteAt(letter);
}

/** Returns the address of the letter's first match from `from` on. A result of `end` or more means there is none. */
function find(letter: i32, from: i32, end: i32): i32 {
  let at = from;
  while (true) {
    const found = matchBitsOf(letter, at);
    at += ctz(found);
    if (found || at >= end) return at;
  }
}

/** Returns, in each lane, the value for the previous letter: the last lane of `earlier`, then three of `current`. */
function shifted(earlier: v128, current: v128): v128 {
  return i32x4.shuffle(earlier, current, 3, 4, 5, 6);
}

/**
 * Updates the match state of all the term's letters, four at a time, for the byte of text at `offset`. Returns the
 * scores of the last group of four, with `NO_MATCH` for the letters that do not match this byte.
 */
function extend(needle: Needle, byte: i32, offset: i32, byteBonus: i32): v128 {
  const at = i32x4.splat(offset);
  const bonus = i32x4.splat(byteBonus);
  const gapScore = i32x4.splat(byteBonus - (offset - 2) * GAP_EXTENSION_PENALTY - GAP_START_PENALTY);
  const none = i32x4.splat(NO_MATCH);
  // The first letter has no predecessor. This starting value cancels the gap penalty and makes its bonus count twice.
  let earlierBest = i32x4.sub(i32x4.add(bonus, bonus), gapScore);
  let earlierAt = none;
  let earlierScore = none;
  let earlierBonus = none;
  let result = none;
  for (let quad = 0; 4 * quad < needle.length; quad++) {
    const state = matchStateOf(quad);
    const letters = needle.quads + quad * LETTER_SIZE;
    const isMatch = i32x4.eq(v128.or(i32x4.splat(byte), v128.load(letters, VECTOR)), v128.load(letters));
    const runBonus = i32x4.max_s(i32x4.splat(max(byteBonus, MIN_RUN_BONUS)), shifted(earlierBonus, state.bonus));
    const isNext = i32x4.eq(shifted(earlierAt, state.at), i32x4.splat(offset - 1));
    const inRun = v128.bitselect(i32x4.add(shifted(earlierScore, state.score), runBonus), none, isNext);
    const overGap = i32x4.add(shifted(earlierBest, state.best), gapScore);
    result = v128.bitselect(i32x4.add(i32x4.max_s(inRun, overGap), i32x4.splat(LETTER_SCORE)), none, isMatch);
    earlierAt = state.at;
    earlierScore = state.score;
    earlierBonus = state.bonus;
    earlierBest = state.best;
    state.at = v128.bitselect(at, earlierAt, isMatch);
    state.score = result;
    state.bonus = v128.bitselect(bonus, runBonus, i32x4.gt_s(overGap, inRun));
    state.best = i32x4.max_s(earlierBest, i32x4.add(result, i32x4.splat(offset * GAP_EXTENSION_PENALTY)));
  }
  return result;
}

function fuzzyScore(needle: Needle, start: i32, end: i32): i32 {
  const letters = needle.letters;
  const lettersEnd = letters + needle.length * LETTER_SIZE;
  const first = find(letters, start, end);
  let at = first;
  for (let letter = letters + LETTER_SIZE; letter < lettersEnd && at < end; letter += LETTER_SIZE)
    at = find(letter, at + 1, end);
  if (at >= end) return NO_MATCH;

  let best = i32x4.splat(NO_MATCH);
  for (let quad = 0; 4 * quad < needle.length; quad++) matchStateOf(quad).at = matchStateOf(quad).best = best;
  for (let from = first; from < end; from += 2 * VECTOR) {
    let hits = 0;
    for (let letter = letters; letter < lettersEnd; letter += LETTER_SIZE) hits |= matchBitsOf(letter, from);
    if (end - from < 2 * VECTOR) hits &= (1 << (end - from)) - 1;
    for (; hits; hits &= hits - 1) {
      at = from + ctz(hits);
      best = i32x4.max_s(best, extend(needle, byteAt(at), at - start, bonusAt(at, start)));
    }
  }
  v128.store(matchStates, best);
  return intAt(matchStates, (needle.length - 1) & 3);
}

/** Scores the term as consecutive letters at `at`, where its first letter is already known to match. */
function runScore(needle: Needle, at: i32, start: i32, end: i32): i32 {
  for (let letter = 1; letter < needle.length; letter++)
    if (!isLetter(needle.letters + letter * LETTER_SIZE, byteAt(at + letter))) return NO_MATCH;
  let bonus = bonusAt(at, start);
  let score = LETTER_SCORE + 2 * bonus;
  for (let letter = 1; letter < needle.length; letter++) {
    bonus = max(bonus, max(bonusAt(at + letter, start), MIN_RUN_BONUS));
    score += LETTER_SCORE + bonus;
  }
  if (!needle.isWord) return score;
  const before = at > start ? byteAt(at - 1) : SPACE;
  const after = at + needle.length < end ? byteAt(at + needle.length) : SPACE;
  if (max(byteAt(bonusTable + before), byteAt(bonusTable + after)) >= FIRST_WORD_CLASS) return NO_MATCH;
  return (
    score -
    (before === UNDERSCORE ? UNDERSCORE_BEFORE_PENALTY : 0) -
    (after === UNDERSCORE ? UNDERSCORE_AFTER_PENALTY : 0)
  );
}

function exactScore(needle: Needle, start: i32, end: i32): i32 {
  const letters = needle.letters;
  const final = needle.length - 1;
  let from = start;
  let to = end - needle.length;
  if (needle.atStart && byteAt(letters) > SPACE) while (from < end && byteAt(from) <= SPACE) from++;
  if (needle.atEnd && byteAt(letters + final * LETTER_SIZE) > SPACE)
    while (to >= start && byteAt(to + final) <= SPACE) to--;
  const limit = (needle.atStart ? min(from, to) : to) + 1;
  let best = NO_MATCH;
  for (
    let at = find(letters, needle.atEnd ? max(from, to) : from, limit);
    at < limit;
    at = find(letters, at + 1, limit)
  )
    best = max(best, runScore(needle, at, start, end));
  return best;
}

export function scoreOf(needle: Needle, start: i32, end: i32): i32 {
  return needle.isFuzzy ? fuzzyScore(needle, start, end) : exactScore(needle, start, end);
}
