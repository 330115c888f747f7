// Computes the display width of UTF-8 text, using the table that lib/kernel/constants/width-steps.ts describes. The
// fallback is lib/text/width.ts.
import { SPACE } from '../../../base/ascii';
import {
  CLASS_BITS,
  FIRST_STATE,
  STARTS_GRAPHEME,
  STATE_SHIFT,
  UNDECIDED,
  UNSAFE,
  UNSAFE_CLASS,
  WIDTH_MASK,
} from '../../constants/width-steps';
import { byteAt, endOfPrintable, intAt } from '../vector';

/**
 * A cache of each code point's class, with 0 for one not yet looked up. Pages that are never touched cost no memory.
 */
const classCache = <i32>memory.data(0x110000);
let ranges = 0;
let rangeCount = 0;
let steps = 0;

export function useWidthTable(rangeTable: i32, count: i32, stepTable: i32): void {
  ranges = rangeTable;
  rangeCount = count;
  steps = stepTable;
}

function lookUp(codePoint: i32): i32 {
  let low = 0;
  for (let high = rangeCount - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (intAt(ranges, middle) >> CLASS_BITS <= codePoint) low = middle;
    else high = middle - 1;
  }
  const found = intAt(ranges, low) & ((1 << CLASS_BITS) - 1);
  store<u8>(classCache + codePoint, found);
  return found;
}

function classOf(codePoint: i32): i32 {
  return byteAt(classCache + codePoint) || lookUp(codePoint);
}

/** Returns the length in bytes of the UTF-8 sequence at `at`. */
function lengthAt(at: i32): i32 {
  return max(1, clz(~(byteAt(at) << 24)));
}

function codePointAt(at: i32, length: i32): i32 {
  const word = load<u32>(at);
  const tails = ((word & 0x3f00) << 4) | ((word >> 10) & 0xfc0) | ((word >> 24) & 0x3f);
  const lead = word & (length === 1 ? 0x7f : 0x7f >> length);
  return ((lead << 18) | tails) >> (24 - 6 * length);
}

function stepFrom(step: i32, charClass: i32): i32 {
  return load<u16>(steps + 2 * (((step >> STATE_SHIFT) << CLASS_BITS) | charClass));
}

/** Returns the display width of some text, or `UNSAFE` or `UNDECIDED`. */
export function widthOf(start: i32, end: i32): i32 {
  let width = 0;
  let step = FIRST_STATE << STATE_SHIFT;
  for (let at = start; at < end; ) {
    const length = lengthAt(at);
    const charClass = classOf(codePointAt(at, length));
    step = stepFrom(step, charClass);
    if (!step) return charClass === UNSAFE_CLASS ? UNSAFE : UNDECIDED;
    width += step & WIDTH_MASK;
    at += length;
    if (length > 1) continue;
    // Skip a run of printable ASCII at once: only its first and last characters can combine with a neighbour.
    const runEnd = endOfPrintable(at, end);
    width += runEnd - at;
    at = runEnd;
    step = stepFrom(FIRST_STATE << STATE_SHIFT, classOf(byteAt(at - 1)));
  }
  return stepFrom(step, classOf(SPACE)) ? width : UNDECIDED;
}

/** The display width of the prefix that `endWithin` last found. */
export let prefixWidth = 0;

/**
 * Returns the end address of the longest prefix of whole graphemes that is at most `maxWidth` wide, or `UNDECIDED`. The
 * whole text must be wider than `maxWidth`.
 */
export function endWithin(start: i32, end: i32, maxWidth: i32): i32 {
  let width = 0;
  let step = FIRST_STATE << STATE_SHIFT;
  let prefixEnd = start;
  for (let at = start, length = 0; at < end; at += length) {
    length = lengthAt(at);
    step = stepFrom(step, classOf(codePointAt(at, length)));
    if (!step) return UNDECIDED;
    if (step & STARTS_GRAPHEME) {
      if (width > maxWidth) break;
      prefixEnd = at;
      prefixWidth = width;
    }
    width += step & WIDTH_MASK;
  }
  return prefixEnd;
}
