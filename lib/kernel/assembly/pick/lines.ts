// Splits, matches and reorders the picker's lines. The fallbacks are line-list.ts, matcher.ts and drain-lines.ts, under
// lib/pick.
import { NO_MATCH, NOT_ASCII, SEPARATOR_BYTE } from '../../constants/scores';
import { copy, equal, firstSetLane, intAt, setInt, VECTOR } from '../vector';
import { Needle, scoreOf } from './match';

/** Writes to `starts` the offset of each line, and then the offset after the last. Returns the number of lines. */
export function splitLines(text: i32, length: i32, terminator: i32, starts: i32): i32 {
  let count = 0;
  setInt(starts, 0, 0);
  for (let at = 0; at < length; at += 2 * VECTOR) {
    const first = i8x16.bitmask(equal(v128.load(text + at), terminator));
    let ends = first | (i8x16.bitmask(equal(v128.load(text + at, VECTOR), terminator)) << VECTOR);
    if (length - at < 2 * VECTOR) ends &= (1 << (length - at)) - 1;
    // These 32 bytes usually hold at most one terminator. Storing an offset even when there is none avoids a branch
    // that is hard to predict.
    do {
      setInt(starts, count + 1, at + ctz(ends) + 1);
      count += <i32>(ends !== 0);
      ends &= ends - 1;
    } while (ends);
  }
  return count;
}

/** Copies the lines whose indexes are in `lines` to `newText`, in that order. Returns the address after the last. */
export function gatherLines(text: i32, starts: i32, lines: i32, count: i32, newText: i32, newStarts: i32): i32 {
  let to = newText;
  setInt(newStarts, 0, 0);
  for (let index = 0; index < count; index++) {
    const start = intAt(starts, intAt(lines, index));
    to = copy(text + start, intAt(starts, intAt(lines, index) + 1) - start, to);
    setInt(newStarts, index + 1, to - newText);
  }
  return to;
}

function isAscii(start: i32, end: i32): bool {
  let at = start;
  for (let count = VECTOR; count === VECTOR && at < end; at += count) count = firstSetLane(v128.load(at));
  return at >= end;
}

/** Returns a term's best score among the fields of a line that the term applies to. */
function scoreFields(needle: Needle, start: i32, end: i32): i32 {
  let best = NO_MATCH;
  for (let from = start, index = 0; from <= end; index++) {
    let to = from;
    for (let count = VECTOR; count === VECTOR && to < end; to += count)
      count = firstSetLane(equal(v128.load(to), SEPARATOR_BYTE));
    if (needle.field < 0 || needle.field === index) best = max(best, scoreOf(needle, from, min(to, end)));
    from = to + 1;
  }
  return best;
}

/**
 * Scores a line against a whole query. The terms form groups of alternatives, and the score is the sum of each group's
 * best. Returns `NO_MATCH` if any group has no match.
 */
function scoreLine(needles: i32, count: i32, hasFields: bool, start: i32, end: i32): i32 {
  let total = 0;
  let best = NO_MATCH;
  for (let index = 0; index < count; index++) {
    const needle = changetype<Needle>(needles + index * <i32>offsetof<Needle>());
    const score = hasFields ? scoreFields(needle, start, end) : scoreOf(needle, start, end);
    best = max(best, needle.isNegated ? (score === NO_MATCH ? 0 : NO_MATCH) : score);
    if (!needle.endsGroup) continue;
    if (best === NO_MATCH) return NO_MATCH;
    total += best;
    best = NO_MATCH;
  }
  return total;
}

/**
 * Scores the lines whose indexes are in `lines`. Writes a (line index, score) pair to `matches` for each that matches
 * or is `NOT_ASCII`, and returns the number of pairs.
 */
export function matchLines(
  text: i32,
  starts: i32,
  lines: i32,
  count: i32,
  needles: i32,
  needleCount: i32,
  hasFields: bool,
  isOneByteEach: bool,
  matches: i32,
): i32 {
  let found = 0;
  for (let index = 0; index < count; index++) {
    const line = intAt(lines, index);
    const start = text + intAt(starts, line);
    const end = text + intAt(starts, line + 1) - 1;
    const score =
      isOneByteEach || isAscii(start, end) ? scoreLine(needles, needleCount, hasFields, start, end) : NOT_ASCII;
    setInt(matches, 2 * found, line);
    setInt(matches, 2 * found + 1, score);
    found += <i32>(score !== NO_MATCH);
  }
  return found;
}
