// Column statistics for summaries: hashes, and the smallest and largest key.
import { KIND_MASK, NULL, NUMERAL } from '../../constants/tags';
import { byteAt, commonPrefixLength, intAt, setInt, setResult, VECTOR } from '../vector';

const LANES = 4;

function mixBits(hashes: v128): v128 {
  const spread = i32x4.mul(v128.xor(hashes, i32x4.shr_u(hashes, 16)), i32x4.splat(0x85ebca6b));
  const again = i32x4.mul(v128.xor(spread, i32x4.shr_u(spread, 13)), i32x4.splat(0xc2b2ae35));
  return v128.xor(again, i32x4.shr_u(again, 16));
}

/** Returns the address of a cell's four bytes from `offset` on, or of its end if it is shorter. */
function wordAddress(starts: i32, lengths: i32, lane: i32, offset: i32): i32 {
  return intAt(starts, lane) + min(offset, intAt(lengths, lane));
}

/**
 * Hashes four cells side by side, since each step of one hash must wait for the one before. Their addresses and lengths
 * are replaced by the high and low halves of their hashes, which must equal those of the fallback, `hashOf` in
 * lib/shape/aggregate/sketches.ts.
 */
function hashLanes(starts: i32, lengths: i32): void {
  let high = i32x4.splat(0x811c9dc5);
  let low = i32x4.splat(0x9e3779b9);
  let left = v128.load(lengths);
  for (let offset = 0; v128.any_true(i32x4.gt_s(left, i32x4.splat(0))); offset += 4) {
    let words = v128.load32_zero(wordAddress(starts, lengths, 0, offset));
    words = v128.load32_lane(wordAddress(starts, lengths, 1, offset), words, 1);
    words = v128.load32_lane(wordAddress(starts, lengths, 2, offset), words, 2);
    words = v128.load32_lane(wordAddress(starts, lengths, 3, offset), words, 3);
    for (let count = 0; count < 4; count++) {
      const bytes = v128.and(words, i32x4.splat(0xff));
      const isInside = i32x4.gt_s(left, i32x4.splat(0));
      high = v128.bitselect(i32x4.mul(v128.xor(high, bytes), i32x4.splat(0x01000193)), high, isInside);
      const mixed = v128.xor(v128.xor(low, bytes), i32x4.shr_u(low, 15));
      low = v128.bitselect(i32x4.mul(mixed, i32x4.splat(0x5bd1e995)), low, isInside);
      words = i32x4.shr_u(words, 8);
      left = i32x4.add(left, isInside);
    }
  }
  v128.store(starts, mixBits(high));
  v128.store(lengths, i32x4.shr_u(mixBits(low), 12));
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

const seenTags = <i32>memory.data(256);
const RECENT_BITS = 8;
/** A small cache of recent hashes, indexed by their low bits, which filters out most duplicates. */
const recent = <i32>memory.data(8 << RECENT_BITS, 8);

/** Hashes `count` cells, and writes the wanted hashes at `target`. Returns the address after them. */
function writeHashes(starts: i32, lengths: i32, count: i32, threshold: f64, target: i32): i32 {
  // Empty cells fill the last lanes.
  v128.store(starts + 4 * count, i32x4.splat(starts));
  v128.store(lengths + 4 * count, i32x4.splat(0));
  for (let index = 0; index < count; index += LANES) hashLanes(starts + 4 * index, lengths + 4 * index);
  let to = target;
  for (let index = 0; index < count; index++) {
    const hash = ((<i64>load<u32>(starts + 4 * index)) << 20) | intAt(lengths, index);
    const slot = recent + 8 * (<i32>hash & ((1 << RECENT_BITS) - 1));
    store<f64>(to, <f64>hash);
    to += 8 * (<i32>(<f64>hash < threshold) & <i32>(load<i64>(slot) !== hash));
    store<i64>(slot, hash);
  }
  return to;
}

/**
 * Writes at `target` the rows that the TypeScript side must decode: those that are not null and have no key, the first of
 * each tag, and the two given. Returns how many there are. The extra result is the number of rows that have a key.
 */
export function listRowsToDecode(tags: i32, edges: i32, rows: i32, least: i32, greatest: i32, target: i32): i32 {
  memory.fill(seenTags, 0, 256);
  let count = 0;
  let keyed = 0;
  for (let row = 0; row < rows; row++) {
    const tag = byteAt(tags + row);
    const hasKey = intAt(edges, row) < intAt(edges, row + 1);
    keyed += <i32>hasKey;
    if (hasKey ? byteAt(seenTags + tag) && row !== least && row !== greatest : (tag & KIND_MASK) <= NULL) continue;
    if (hasKey) store<u8>(seenTags + tag, 1);
    setInt(target, count++, row);
  }
  setResult(0, keyed);
  return count;
}

/**
 * Hashes each non-empty key (for a numeral, its text instead). Writes to `hashes` those that are below `threshold` and
 * were not seen recently, and returns their count. Extra results 0 and 1 are the first rows with the smallest and the
 * largest key, or -1 if there are no keys. `starts` and `lengths` are work space of an integer for each row.
 */
export function surveyKeys(
  text: i32,
  spans: i32,
  tags: i32,
  rows: i32,
  keys: i32,
  edges: i32,
  threshold: f64,
  starts: i32,
  lengths: i32,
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
    setInt(starts, count, isNumeral ? text + intAt(spans, 2 * row) : key);
    setInt(lengths, count++, isNumeral ? intAt(spans, 2 * row + 1) - intAt(spans, 2 * row) : length);
  }
  setResult(0, least);
  setResult(1, greatest);
  return (writeHashes(starts, lengths, count, threshold, hashes) - hashes) / 8;
}
