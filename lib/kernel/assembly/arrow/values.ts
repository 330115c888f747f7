// Turns Arrow values into cells. A row has a key, which is the index of its value, so that the same loops serve plain
// arrays and dictionaries. The fallback is `convert`, in lib/read/arrow/columns.ts.
import { LOWER_E } from '../../../base/ascii';
import { BOOLEAN, NULL, NUMBER, TEXT, UNICODE } from '../../constants/tags';
import {
  BOOLEAN_FORM,
  DATE_FORM,
  FLOAT_FORM,
  SIGNED_FORM,
  STRING_FORM,
  UNSIGNED_FORM,
  UTC_TIMESTAMP_FORM,
} from '../../constants/value-forms';
import { ask } from '../host';
import {
  byteAt,
  copy,
  DECLINED,
  endOfPrintable,
  FALS_WORD,
  intAt,
  NULL_WORD,
  setInt,
  setResult,
  TRUE_WORD,
} from '../vector';
import { writeDate, writeDecimal, writeFloat32, writeFloat64, writeTimestamp, writeUnsigned } from './digits';

const UPPER_Z = 0x5a;
/** The key of a row that is null. */
const NO_KEY = -1;

function bitAt(bits: i32, index: i32): i32 {
  return (byteAt(bits + (index >> 3)) >> (index & 7)) & 1;
}

/**
 * Writes each row's key at `keys`: a copy of `given`, or if that is 0, the numbers from `first`. A row whose bit in
 * `validity` is clear, counting from `firstBit`, gets `NO_KEY`. Returns false if a key is negative or not below `count`.
 */
export function loadKeys(given: i32, first: i32, validity: i32, firstBit: i32, rows: i32, count: i32, keys: i32): bool {
  let areValid = true;
  for (let row = 0; row < rows; row++) {
    const key = given ? intAt(given, row) : first + row;
    const isNull = validity && !bitAt(validity, firstBit + row);
    if (!isNull && <u32>key >= <u32>count) areValid = false;
    setInt(keys, row, isNull ? NO_KEY : key);
  }
  return areValid;
}

/** Sets the extra results to the lowest of the keys that lie from `first` up to `end`, and to one more than the highest. */
export function findKeyRange(keys: i32, rows: i32, first: i32, end: i32): void {
  let lowest = end;
  let highest = first - 1;
  for (let row = 0; row < rows; row++) {
    const key = intAt(keys, row);
    if (key < first || key >= end) continue;
    lowest = min(lowest, key);
    highest = max(highest, key);
  }
  setResult(0, lowest);
  setResult(1, highest + 1);
}

/**
 * Returns the total length of the strings whose keys lie from `first` up to `end`. `offsets` starts with that of
 * `first`. Returns -1 if one of them lies outside the bytes from the first offset to the last.
 */
export function measureStrings(keys: i32, rows: i32, first: i32, end: i32, offsets: i32): i32 {
  let total: i64 = 0;
  for (let row = 0; row < rows; row++) {
    const key = intAt(keys, row);
    if (key < first || key >= end) continue;
    const start = intAt(offsets, key - first);
    const stop = intAt(offsets, key - first + 1);
    if (start < intAt(offsets, 0) || stop < start || stop > intAt(offsets, end - first)) return -1;
    total += stop - start;
  }
  return <i32>min<i64>(total, i32.MAX_VALUE);
}

function signedAt(at: i32, size: i32): i64 {
  return (load<i64>(at) << (64 - 8 * size)) >> (64 - 8 * size);
}

function writeScalar(form: i32, at: i32, size: i32, places: i32, to: i32): i32 {
  if (form === SIGNED_FORM) return writeDecimal(signedAt(at, size), places, to);
  if (form === UNSIGNED_FORM) return writeUnsigned((load<u64>(at) << (64 - 8 * size)) >> (64 - 8 * size), 1, to);
  if (form === FLOAT_FORM) return size === 8 ? writeFloat64(load<f64>(at), to) : writeFloat32(load<f32>(at), to);
  if (form === DATE_FORM) return writeDate(signedAt(at, size), to);
  const end = writeTimestamp(load<i64>(at), places, to);
  if (end === DECLINED || form !== UTC_TIMESTAMP_FORM) return end;
  store<u8>(end, UPPER_Z);
  return end + 1;
}

/**
 * Writes the cells of the rows whose keys lie from `first` up to `end`, and if `writesNulls`, of those that are null.
 * `values` is the address that the first of those values has, or that the offsets of strings count from.
 * The text goes to `target`, with spans relative to `base`. Returns the address after it, or `DECLINED`.
 * A value that it cannot write is left to the TypeScript side, which is given the key and the address, and returns the
 * text's length times 256 plus its tag.
 */
export function writeValues(
  form: i32,
  size: i32,
  places: i32,
  values: i32,
  offsets: i32,
  keys: i32,
  rows: i32,
  first: i32,
  end: i32,
  writesNulls: bool,
  spans: i32,
  tags: i32,
  base: i32,
  target: i32,
): i32 {
  let to = target;
  for (let row = 0; row < rows; row++) {
    const key = intAt(keys, row);
    const cell = to;
    let tag = form <= FLOAT_FORM ? NUMBER : TEXT;
    if (key < first || key >= end) {
      if (key !== NO_KEY || !writesNulls) continue;
      store<i32>(to, NULL_WORD);
      to += 4;
      tag = NULL;
    } else if (form === STRING_FORM) {
      const start = values + intAt(offsets, key - first);
      const stop = values + intAt(offsets, key - first + 1);
      to = copy(start, stop - start, to);
      if (endOfPrintable(start, stop) < stop) {
        // The caller checks the UTF-8 of all the cells together, which would miss a character split between two.
        if ((byteAt(start) & 0xc0) === 0x80) return DECLINED;
        tag = TEXT | UNICODE;
      }
    } else if (form === BOOLEAN_FORM) {
      const isTrue = bitAt(values, places + key - first);
      store<i32>(to, isTrue ? TRUE_WORD : FALS_WORD);
      store<u8>(to + 4, LOWER_E);
      to += 5 - isTrue;
      tag = BOOLEAN;
    } else {
      to = writeScalar(form, values + size * (key - first), size, places, cell);
      if (to === DECLINED) {
        const answer = ask(key, cell, 0);
        to = cell + (answer >> 8);
        tag = answer & 0xff;
      }
    }
    setInt(spans, 2 * row, cell - base);
    setInt(spans, 2 * row + 1, to - base);
    store<u8>(tags + row, tag);
  }
  return to;
}
