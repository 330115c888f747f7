// Numbers the distinct rows of a batch, and adds up numbers by group and by bin. The fallbacks are the row-by-row loops of
// lib/shape/aggregate.
import { KIND_MASK, NULL } from '../../constants/tags';
import { byteAt, bytesEqual, DECLINED, hashBytes, intAt, powerOfTen, setInt } from '../vector';

const GOLDEN_RATIO: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;
const WORD_BYTES = 8;

/** What `numberGroups` knows of a group. */
class Group {
  /** The bytes of a cell that fits a word, and otherwise their hash. */
  word: u64;
  /** The group in the columns before, and the cell's tag and length. */
  rest: u64;
}

/**
 * Gives equal rows the same number, counting from 0 in order of appearance, and returns how many there are. It takes one
 * column per call: `ids` has each row's number by the columns before, and receives that with this column included.
 * `firstRows` and `counts` receive each group's first row and size. `slots` is a hash table of `2 ** bits` integers.
 */
export function numberGroups(
  text: i32,
  spans: i32,
  tags: i32,
  rows: i32,
  ids: i32,
  firstRows: i32,
  counts: i32,
  groups: i32,
  slots: i32,
  bits: i32,
): i32 {
  memory.fill(slots, 0xff, 4 << bits);
  let count = 0;
  for (let row = 0; row < rows; row++) {
    const length = intAt(spans, 2 * row + 1) - intAt(spans, 2 * row);
    const start = select(text + intAt(spans, 2 * row), tags, length);
    const rest = ((<u64>intAt(ids, row)) << 40) | ((<u64>byteAt(tags + row)) << 32) | <u64>length;
    // Two shifts, because one of 64 bits would leave the word as it is.
    const spare = 4 * (WORD_BYTES - length);
    const word = length <= WORD_BYTES ? (load<u64>(start) << spare) << spare : hashBytes(0, start, length);
    let slot = <i32>((((word ^ (word >> 32)) + rest + (rest >> 32)) * GOLDEN_RATIO) >> (64 - bits));
    let id = intAt(slots, slot);
    for (; id >= 0; id = intAt(slots, slot)) {
      const group = changetype<Group>(groups + id * <i32>offsetof<Group>());
      const isAlike = group.word === word && group.rest === rest;
      if (isAlike && (length <= WORD_BYTES || bytesEqual(start, text + intAt(spans, 2 * intAt(firstRows, id)), length)))
        break;
      slot = (slot + 1) & ((1 << bits) - 1);
    }
    if (id < 0) {
      id = count++;
      const group = changetype<Group>(groups + id * <i32>offsetof<Group>());
      group.word = word;
      group.rest = rest;
      setInt(slots, slot, id);
      setInt(firstRows, id, row);
      setInt(counts, id, 0);
    }
    setInt(ids, row, id);
    setInt(counts, id, intAt(counts, id) + 1);
  }
  return count;
}

/** The figures of one group's numbers. lib/kernel/jobs/groups.ts reads them. */
class Subtotal {
  count: f64;
  /** The sum is `units` divided by ten to the power of `places`. */
  units: f64;
  places: f64;
  /** The first rows with the least and the greatest number. */
  leastRow: f64;
  greatestRow: f64;
  least: f64;
  greatest: f64;
}

/** A double holds every integer up to twice this exactly, so the sum of two smaller ones is exact. */
const MAX_UNITS = 4e15;

/**
 * Adds up `numbers` in the zeroed `subtotals` of their groups, or of one group if `ids` is 0. Returns false if a cell that
 * is not null has no number, or a sum is too large to be exact.
 */
export function addUpGroups(numbers: i32, placeCounts: i32, tags: i32, rows: i32, ids: i32, subtotals: i32): bool {
  for (let row = 0; row < rows; row++) {
    const number = load<f64>(numbers + 8 * row);
    if (F64.isNaN(number)) {
      if ((byteAt(tags + row) & KIND_MASK) > NULL) return false;
      continue;
    }
    const own = changetype<Subtotal>(subtotals + (ids ? intAt(ids, row) : 0) * <i32>offsetof<Subtotal>());
    const places = byteAt(placeCounts + row);
    if (<f64>places > own.places) {
      own.units *= powerOfTen(places - <i32>own.places);
      own.places = places;
    }
    const units = nearest(number * powerOfTen(places)) * powerOfTen(<i32>own.places - places);
    if (abs(units) > MAX_UNITS || abs(own.units) > MAX_UNITS) return false;
    own.units += units;
    if (own.count === 0 || number < own.least) {
      own.least = number;
      own.leastRow = row;
    }
    if (own.count === 0 || number > own.greatest) {
      own.greatest = number;
      own.greatestRow = row;
    }
    own.count++;
  }
  return true;
}

const BIN_SLOT_BITS = 10;
const binSlots = <i32>memory.data(4 << BIN_SLOT_BITS, 4);

/**
 * Counts the numbers that are not NaN by bin, which is `floor(number / width)`, or the number itself if `width` is 0.
 * It writes doubles at `target`: the least and the greatest number, and then each bin and its count. Returns the address
 * after them, or `DECLINED` if there are more than `maxBins`, which must be below 512.
 */
export function tallyBins(numbers: i32, rows: i32, width: f64, maxBins: i32, target: i32): i32 {
  memory.fill(binSlots, 0, 4 << BIN_SLOT_BITS);
  let least = f64.POSITIVE_INFINITY;
  let greatest = f64.NEGATIVE_INFINITY;
  let to = target + 16;
  for (let row = 0; row < rows; row++) {
    const number = load<f64>(numbers + 8 * row);
    if (F64.isNaN(number)) continue;
    if (number < least) least = number;
    if (number > greatest) greatest = number;
    const bin = width ? floor(number / width) : number;
    const bits = reinterpret<u64>(bin);
    let slot = <i32>(((bits ^ (bits >> 32)) * GOLDEN_RATIO) >> (64 - BIN_SLOT_BITS));
    while (intAt(binSlots, slot) && load<f64>(intAt(binSlots, slot)) !== bin)
      slot = (slot + 1) & ((1 << BIN_SLOT_BITS) - 1);
    if (!intAt(binSlots, slot)) {
      if (to - target > 16 * maxBins) return DECLINED;
      setInt(binSlots, slot, to);
      store<f64>(to, bin);
      store<f64>(to, 0, 8);
      to += 16;
    }
    store<f64>(intAt(binSlots, slot), load<f64>(intAt(binSlots, slot), 8) + 1, 8);
  }
  store<f64>(target, least);
  store<f64>(target, greatest, 8);
  return to;
}
