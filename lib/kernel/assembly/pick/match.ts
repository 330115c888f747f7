// How well a term matches a line. The twin is lib/pick/match/score.ts.
import { SPACE } from '../../../base/ascii';
import {
  CLASS_BITS,
  GAP_LETTER,
  GAP_START,
  IN_RUN,
  IN_WORD,
  JOINED_AFTER,
  JOINED_BEFORE,
  LETTER,
  LONGEST_NEEDLE,
  NO_MATCH,
  UNDERSCORE,
} from '../../constants/scores';
import { byteAt, intAt, VECTOR } from '../vector';

/** See lib/kernel/jobs/lines.ts. */
export class Needle {
  /** For each letter, a vector of it and a vector of its case bit. */
  letters: i32;
  /** For each four letters, a vector of them and a vector of their case bits. */
  quads: i32;
  length: i32;
  isFuzzy: i32;
  atStart: i32;
  atEnd: i32;
  isWord: i32;
  isNegated: i32;
  field: i32;
  endsGroup: i32;
}

/** For four letters: where each last matched, with what score and run bonus, and its best score anywhere, gaps aside. */
class Trails {
  at: v128;
  score: v128;
  bonus: v128;
  best: v128;
}

const LETTER_SIZE = 2 * VECTOR;
const TRAILS_SIZE = <i32>offsetof<Trails>();
const trails = <i32>memory.data((LONGEST_NEEDLE / 4) * TRAILS_SIZE, 16);
let bonusTable = 0;

export function useBonusTable(table: i32): void {
  bonusTable = table;
}

function trailsOf(quad: i32): Trails {
  return changetype<Trails>(trails + quad * TRAILS_SIZE);
}

function bonusAt(at: i32, start: i32): i32 {
  const before = at > start ? byteAt(bonusTable + byteAt(at - 1)) : 0;
  return byteAt(bonusTable + 256 + ((before << CLASS_BITS) | byteAt(bonusTable + byteAt(at))));
}

/** A bit for each of two vectors' bytes that is this letter. */
function placesOf(letter: i32, at: i32): i32 {
  const wanted = v128.load(letter);
  const caseBit = v128.load(letter, VECTOR);
  const first = i8x16.bitmask(i8x16.eq(v128.or(v128.load(at), caseBit), wanted));
  return first | (i8x16.bitmask(i8x16.eq(v128.or(v128.load(at, VECTOR), caseBit), wanted)) << VECTOR);
}

function isLetter(letter: i32, byte: i32): bool {
  return (byte | byteAt(letter + VECTOR)) === byteAt(letter);
}

/** The first place of a letter, or `end` or more. */
function find(letter: i32, from: i32, end: i32): i32 {
  let at = from;
  while (true) {
    const found = placesOf(letter, at);
    at += ctz(found);
    if (found || at >= end) return at;
  }
}

/** The lanes of the letters before these: the last of one vector, and all but the last of the next. */
function shifted(earlier: v128, own: v128): v128 {
  return i32x4.shuffle(earlier, own, 3, 4, 5, 6);
}

/** Extends the trails of all the letters that match one byte, four at a time. Returns the scores of the last four. */
function extend(needle: Needle, byte: i32, place: i32, ownBonus: i32): v128 {
  const at = i32x4.splat(place);
  const bonus = i32x4.splat(ownBonus);
  const leap = i32x4.splat(ownBonus - (place - 2) * GAP_LETTER - GAP_START);
  const none = i32x4.splat(NO_MATCH);
  // The first letter leaps from a trail that makes its bonus count twice.
  let earlierBest = i32x4.sub(i32x4.add(bonus, bonus), leap);
  let earlierAt = none;
  let earlierScore = none;
  let earlierBonus = none;
  let result = none;
  for (let quad = 0; 4 * quad < needle.length; quad++) {
    const own = trailsOf(quad);
    const letters = needle.quads + quad * LETTER_SIZE;
    const isMatch = i32x4.eq(v128.or(i32x4.splat(byte), v128.load(letters, VECTOR)), v128.load(letters));
    const runBonus = i32x4.max_s(i32x4.splat(max(ownBonus, IN_RUN)), shifted(earlierBonus, own.bonus));
    const isNext = i32x4.eq(shifted(earlierAt, own.at), i32x4.splat(place - 1));
    const inRun = v128.bitselect(i32x4.add(shifted(earlierScore, own.score), runBonus), none, isNext);
    const overGap = i32x4.add(shifted(earlierBest, own.best), leap);
    result = v128.bitselect(i32x4.add(i32x4.max_s(inRun, overGap), i32x4.splat(LETTER)), none, isMatch);
    earlierAt = own.at;
    earlierScore = own.score;
    earlierBonus = own.bonus;
    earlierBest = own.best;
    own.at = v128.bitselect(at, earlierAt, isMatch);
    own.score = result;
    own.bonus = v128.bitselect(bonus, runBonus, i32x4.gt_s(overGap, inRun));
    own.best = i32x4.max_s(earlierBest, i32x4.add(result, i32x4.splat(place * GAP_LETTER)));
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
  for (let quad = 0; 4 * quad < needle.length; quad++) trailsOf(quad).at = trailsOf(quad).best = best;
  for (let from = first; from < end; from += 2 * VECTOR) {
    let hits = 0;
    for (let letter = letters; letter < lettersEnd; letter += LETTER_SIZE) hits |= placesOf(letter, from);
    if (end - from < 2 * VECTOR) hits &= (1 << (end - from)) - 1;
    for (; hits; hits &= hits - 1) {
      at = from + ctz(hits);
      best = i32x4.max_s(best, extend(needle, byteAt(at), at - start, bonusAt(at, start)));
    }
  }
  v128.store(trails, best);
  return intAt(trails, (needle.length - 1) & 3);
}

function runScore(needle: Needle, at: i32, start: i32, end: i32): i32 {
  for (let letter = 1; letter < needle.length; letter++)
    if (!isLetter(needle.letters + letter * LETTER_SIZE, byteAt(at + letter))) return NO_MATCH;
  let bonus = bonusAt(at, start);
  let score = LETTER + 2 * bonus;
  for (let letter = 1; letter < needle.length; letter++) {
    bonus = max(bonus, max(bonusAt(at + letter, start), IN_RUN));
    score += LETTER + bonus;
  }
  if (!needle.isWord) return score;
  const before = at > start ? byteAt(at - 1) : SPACE;
  const after = at + needle.length < end ? byteAt(at + needle.length) : SPACE;
  if (max(byteAt(bonusTable + before), byteAt(bonusTable + after)) >= IN_WORD) return NO_MATCH;
  return score - (before === UNDERSCORE ? JOINED_BEFORE : 0) - (after === UNDERSCORE ? JOINED_AFTER : 0);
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
