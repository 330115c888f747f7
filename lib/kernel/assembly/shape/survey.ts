// Column statistics for summaries and grouping: hashes, the smallest and largest key, and repeated rows.
import { KIND_MASK, NUMERAL } from '../../constants/tags';
import { byteAt, bytesEqual, commonPrefixLength, hashBytes, intAt, setInt, setResult, VECTOR } from '../vector';

function mixBits(hash: u32): u32 {
  const spread = (hash ^ (hash >> 16)) * 0x85ebca6b;
  const again = (spread ^ (spread >> 13)) * 0xc2b2ae35;
  return again ^ (again >> 16);
}

/** Returns a 52-bit hash, which must equal that of the fallback, `hashOf` in lib/shape/aggregate/sketches.ts. */
function hashOf(start: i32, end: i32): i64 {
  let high: u32 = 0x811c9dc5;
  let low: u32 = 0x9e3779b9;
  for (let at = start; at < end; at++) {
    const byte = <u32>byteAt(at);
    high = (high ^ byte) * 0x01000193;
    low = (low ^ byte ^ (low >> 15)) * 0x5bd1e995;
  }
  return ((<i64>mixBits(high)) << 20) | (mixBits(low) >> 12);
}

/**
 * Returns a negative number, zero or a positive number as `key` sorts before, with or after `other`. One length is
 * enough, because no sort key is a prefix of another.
 */
function compareKeys(key: i32, length: i32, other: i32): i32 {
  let at = commonPrefixLength(key, other);
  for (let seen = VECTOR; at === seen && at < length; seen += VECTOR) at += commonPrefixLength(key + at, other + at);
  return at < length ? byteAt(key + at) - byteAt(other + at) : 0;
}

const RECENT_BITS = 8;
/** A small cache of recent hashes, indexed by their low bits, which filters out most duplicates. */
const recent = <i32>memory.data(8 << RECENT_BITS, 8);

/**
 * Hashes each non-empty key (for a numeral, its text instead). Writes to `hashes` those that are below `threshold` and
 * were not seen recently, and returns their count. Extra results 0 and 1 are the first rows with the smallest and the
 * largest key, or -1 if there are no keys.
 */
export function surveyKeys(
  text: i32,
  spans: i32,
  tags: i32,
  rows: i32,
  keys: i32,
  edges: i32,
  threshold: f64,
  hashes: i32,
): i32 {
  memory.fill(recent, 0xff, 8 << RECENT_BITS);
  let least = -1;
  let greatest = -1;
  let count = 0;
  for (let row = 0; row < rows; row++) {
    const key = keys + intAt(edges, row);
    const length = intAt(edges, row + 1) - intAt(edges, row);
    if (length === 0) continue;
    if (least < 0 || compareKeys(key, length, keys + intAt(edges, least)) < 0) least = row;
    if (greatest < 0 || compareKeys(key, length, keys + intAt(edges, greatest)) > 0) greatest = row;
    const isNumeral = (byteAt(tags + row) & KIND_MASK) === NUMERAL;
    const start = isNumeral ? text + intAt(spans, 2 * row) : key;
    const hash = hashOf(start, isNumeral ? text + intAt(spans, 2 * row + 1) : key + length);
    const slot = recent + 8 * (<i32>hash & ((1 << RECENT_BITS) - 1));
    store<f64>(hashes + 8 * count, <f64>hash);
    count += <i32>(<f64>hash < threshold) & <i32>(load<i64>(slot) !== hash);
    store<i64>(slot, hash);
  }
  setResult(0, least);
  setResult(1, greatest);
  return count;
}

/**
 * Finds repeated rows, one column per call. `before` maps each row to a representative row that is equal in the
 * previous columns. `after` receives the same mapping with this column included; a row with no earlier match maps to
 * itself.
 * `slots` is a hash table of `2 ** bits` rows. A collision evicts the older row, so a repeat can be missed, which only
 * costs time.
 */
export function findRepeats(
  text: i32,
  spans: i32,
  tags: i32,
  rows: i32,
  before: i32,
  after: i32,
  slots: i32,
  bits: i32,
): void {
  memory.fill(slots, 0xff, 4 << bits);
  for (let row = 0; row < rows; row++) {
    const start = text + intAt(spans, 2 * row);
    const length = intAt(spans, 2 * row + 1) - intAt(spans, 2 * row);
    const slot = <i32>(hashBytes(((<u64>intAt(before, row)) << 8) | byteAt(tags + row), start, length) >> (64 - bits));
    const other = intAt(slots, slot);
    const isEqual =
      other >= 0 &&
      intAt(before, other) === intAt(before, row) &&
      byteAt(tags + other) === byteAt(tags + row) &&
      intAt(spans, 2 * other + 1) - intAt(spans, 2 * other) === length &&
      (length === 0 || bytesEqual(start, text + intAt(spans, 2 * other), length));
    if (!isEqual) setInt(slots, slot, row);
    setInt(after, row, isEqual ? other : row);
  }
}
