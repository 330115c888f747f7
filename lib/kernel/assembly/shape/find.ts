// Searches for a piece of text, to rule out the cells and lines that cannot match. `Needle`, in lib/kernel/jobs/find.ts,
// describes it. What passes is tested again by the TypeScript side, so a false hit costs only time.
import { BACKSLASH, CLOSE_BRACE, CR, LF, LOWER_CASE_BIT, OPEN_BRACE, QUOTE } from '../../../base/ascii';
import { KIND_MASK, NESTED, NULL, UNICODE } from '../../constants/tags';
import { byteAt, equal, intAt, splatByte, VECTOR } from '../vector';

let needle = 0;
let needleLength = 0;
/** The bit that is set in every byte before it is compared: that of lower case, or none. */
let foldBit = 0;

export function useNeedle(address: i32, length: i32, ignoresCase: bool): void {
  searchedTo = 0;
  needle = address;
  needleLength = length;
  foldBit = ignoresCase ? LOWER_CASE_BIT : 0;
}

function isNeedleAt(start: i32): bool {
  for (let at = 0; at < needleLength; at++)
    if ((byteAt(start + at) | foldBit) !== (byteAt(needle + at) | foldBit)) return false;
  return true;
}

function lanesEqual(bytes: v128, byte: i32): v128 {
  return equal(v128.or(bytes, splatByte(foldBit)), byte | foldBit);
}

/** Returns a mask of the 16 places from `at` where the needle's first and last bytes both are. */
function candidatesAt(at: i32): v128 {
  const last = needleLength - 1;
  return v128.and(lanesEqual(v128.load(at), byteAt(needle)), lanesEqual(v128.load(at + last), byteAt(needle + last)));
}

/** True if the needle starts at one of the places from `at` whose bit is set. */
function startsAtAny(at: i32, places: i32): bool {
  for (let left = places; left; left &= left - 1) if (isNeedleAt(at + ctz(left))) return true;
  return false;
}

function contains(start: i32, end: i32): bool {
  const stop = end - needleLength + 1;
  for (let at = start; at < stop; at += VECTOR)
    if (startsAtAny(at, i8x16.bitmask(candidatesAt(at)) & ((1 << min(VECTOR, stop - at)) - 1))) return true;
  return false;
}

function hasBackslash(start: i32, end: i32): bool {
  for (let at = start; at < end; at += VECTOR)
    if (ctz(i8x16.bitmask(equal(v128.load(at), BACKSLASH)) | (1 << VECTOR)) < min(VECTOR, end - at)) return true;
  return false;
}

/**
 * Sets to 1 the byte in `marks` of each row whose cell may have the needle. That includes a nested cell with an escape,
 * and if case is ignored, a cell that is not ASCII but has one of the two signs that fold to `k` and `s`.
 */
export function markCandidates(text: i32, spans: i32, tags: i32, rows: i32, marks: i32): void {
  for (let row = 0; row < rows; row++) {
    if (row % 8 === 0 && load<u64>(tags + row) === 0) {
      row += 7;
      continue;
    }
    const tag = byteAt(tags + row);
    if ((tag & KIND_MASK) <= NULL) continue;
    const start = text + intAt(spans, 2 * row);
    const end = text + intAt(spans, 2 * row + 1);
    const isHidden =
      ((tag & KIND_MASK) === NESTED && hasBackslash(start, end)) ||
      (foldBit && tag & UNICODE && hasFoldingSign(start, end));
    if (isHidden || contains(start, end)) store<u8>(marks + row, 1);
  }
}

/** The UTF-8 of the long s, U+017F, and of the Kelvin sign, U+212A, as little-endian integers. */
const LONG_S = 0xbfc5;
const KELVIN_SIGN = 0xaa84e2;

function hasFoldingSign(start: i32, end: i32): bool {
  for (let at = start; at < end; at++)
    if (load<u16>(at) === LONG_S || (load<i32>(at) & 0xffffff) === KELVIN_SIGN) return true;
  return false;
}

/** How far `skipLineWithoutNeedle` last looked. It would find the same again for any record that starts before there. */
let searchedTo = 0;

/**
 * Returns the start of the next line, if the line at `start` is a whole JSON record that cannot have the needle, and
 * otherwise `start`. In valid JSON, a line that ends in `}` and is followed by `{` ends a top-level value. The input
 * must end in a zero byte.
 */
export function skipLineWithoutNeedle(start: i32): i32 {
  if (start < searchedTo || byteAt(start + 1) !== QUOTE) return start;
  const lastOffset = needleLength - 1;
  const fold = splatByte(foldBit);
  const first = v128.or(splatByte(byteAt(needle)), fold);
  const last = v128.or(splatByte(byteAt(needle + lastOffset)), fold);
  const feeds = splatByte(LF);
  const backslashes = splatByte(BACKSLASH);
  for (let at = start; ; at += VECTOR) {
    const bytes = v128.load(at);
    // A tab stops the search too, which lets one comparison find the line feed and the zero.
    const ends = v128.or(i8x16.eq(i8x16.min_u(bytes, feeds), bytes), i8x16.eq(bytes, backslashes));
    const candidates = v128.and(
      i8x16.eq(v128.or(bytes, fold), first),
      i8x16.eq(v128.or(v128.load(at + lastOffset), fold), last),
    );
    if (!v128.any_true(v128.or(ends, candidates))) continue;
    const stops = i8x16.bitmask(ends);
    searchedTo = at;
    if (startsAtAny(at, i8x16.bitmask(candidates) & ~stops & (stops - 1))) return start;
    if (!stops) continue;
    const end = at + ctz(stops);
    const closer = end - 1 - <i32>(byteAt(end - 1) === CR);
    return byteAt(end) === LF && byteAt(closer) === CLOSE_BRACE && byteAt(end + 1) === OPEN_BRACE ? end + 1 : start;
  }
}
