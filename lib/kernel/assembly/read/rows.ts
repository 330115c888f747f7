// Collects the cells that the scanners find, column by column. A scanner calls `beginRows`, then `addCell` and `endRow`
// for each record, then `finishRows`. The TypeScript side fetches the output with `listKeys` and `takeCells`.
import { LF } from '../../../base/ascii';
import { BATCH_CELLS } from '../../constants/tags';
import { byteAt, bytesEqual, copy, hashBytes, intAt, setInt, setResult, VECTOR } from '../vector';

const MAX_KEYS = 1 << 14;
const BUCKET_BITS = 12;
const BUCKETS = 1 << BUCKET_BITS;

/** A column and its key. */
export class Key {
  /** The address of the key's first occurrence in the input, or `NO_NAME` for a positional column, as in CSV. */
  name: i32;
  length: i32;
  /**
   * The key that followed this one last time. Most records have the same keys as the previous record, so one comparison
   * finds most keys.
   */
  follower: Key;
  /** For JSON, the address of the bytes last seen between this key's value and the next value, such as `,"age":`. */
  gap: i32;
  gapLength: i32;
  lineEndsInGap: i32;
  nextInBucket: i32;
  /**
   * The first row that has not been written. `UNUSED` until the first cell is added, which allocates `spans` and
   * `tags`.
   */
  nextRow: i32;
  spans: i32;
  tags: i32;
}

const KEY_SIZE = <i32>offsetof<Key>();
/** A cell takes 8 bytes for its span and 1 for its tag. */
const CELL_SIZE = 9;
/**
 * A batch with n columns has about `BATCH_CELLS / n` rows at most, so the nth column needs room for only that many. The
 * total is a harmonic series, which the factor of 8 allows for.
 */
const STORE_SIZE = 8 * BATCH_CELLS * CELL_SIZE;
const cellStore = <i32>memory.data(STORE_SIZE, 16);
const keys = <i32>memory.data((MAX_KEYS + 1) * KEY_SIZE, 16);
const buckets = <i32>memory.data(4 * BUCKETS, 4);
/** The name of a key that must match nothing. The byte 0xff never occurs in UTF-8. */
const NO_NAME = <i32>memory.data<u8>([0xff]);
const UNUSED = -1;

let rows = 0;
let maxRows = 0;
let storeEnd = 0;
let keyCount = 0;
/** The number of keys that have been given a cell. */
let keysInUse = 0;
let textStart = 0;
/** The number of keys at the end of the last complete row. Keys that only an unfinished row has are dropped. */
let committedKeyCount = 0;
let limit = 0;
let byteAtLimit = 0;

export function keyAt(index: i32): Key {
  return changetype<Key>(keys + (index + 1) * KEY_SIZE);
}

/** Returns a dummy key whose `follower` is the first key of a row. */
export function rowStart(): Key {
  return keyAt(-1);
}

function addKey(name: i32, length: i32): Key {
  const key = keyAt(keyCount++);
  key.name = name;
  key.length = length;
  key.follower = rowStart();
  key.gap = NO_NAME;
  key.gapLength = 1;
  key.nextRow = UNUSED;
  return key;
}

/**
 * Starts a run of at most `rowLimit` rows, whose first `positionalKeys` columns have no names. The byte at `end` is
 * replaced by a zero until `finishRows`. Every scanner stops at a zero, so none needs a bounds check.
 */
export function beginRows(end: i32, rowLimit: i32, positionalKeys: i32): void {
  rows = keysInUse = committedKeyCount = 0;
  maxRows = positionalKeys > MAX_KEYS ? 0 : rowLimit;
  storeEnd = cellStore;
  memory.fill(buckets, 0, 4 * BUCKETS);
  keyCount = -1;
  while (keyCount < min(positionalKeys, MAX_KEYS)) addKey(NO_NAME, 1);
  limit = end;
  byteAtLimit = byteAt(end);
  store<u8>(end, 0);
}

export function hasRoomForRow(): bool {
  return rows < maxRows && rows * keysInUse < BATCH_CELLS;
}

export function isKeyAt(key: Key, at: i32): bool {
  return bytesEqual(key.name, at, key.length);
}

/** Finds or adds the key with this name, and makes it `previous.follower`. Returns false if there are too many keys. */
export function setFollower(previous: Key, name: i32, length: i32): bool {
  const bucket = <i32>(hashBytes(0, name, length) >> (64 - BUCKET_BITS));
  for (let at = intAt(buckets, bucket); at; at = previous.follower.nextInBucket) {
    previous.follower = changetype<Key>(at);
    if (previous.follower.length === length && isKeyAt(previous.follower, name)) return true;
  }
  if (keyCount === MAX_KEYS) return false;
  const key = addKey(name, length);
  key.nextInBucket = intAt(buckets, bucket);
  setInt(buckets, bucket, changetype<i32>(key));
  previous.follower = key;
  return true;
}

function fillWithMissing(key: Key, endRow: i32): void {
  for (let row = key.nextRow; row < endRow; row++) {
    store<u64>(key.spans + 8 * row, 0);
    store<u8>(key.tags + row, 0);
  }
}

/**
 * Prepares a column for a cell in the current row: allocates its storage on first use, and marks the rows that it
 * skipped as missing. Returns false if the store is full, or if the column already has a cell in this row.
 */
function catchUp(key: Key, start: i32): bool {
  if (key.nextRow === UNUSED) {
    if (keysInUse++ === 0) textStart = start;
    const capacity = min(maxRows, max(rows, BATCH_CELLS / keysInUse) + 1);
    key.nextRow = 0;
    key.spans = storeEnd;
    key.tags = storeEnd + 8 * capacity;
    storeEnd += (CELL_SIZE * capacity + 7) & ~7;
    if (storeEnd > cellStore + STORE_SIZE) {
      key.nextRow = UNUSED;
      return false;
    }
  }
  fillWithMissing(key, rows);
  return key.nextRow <= rows;
}

/**
 * Adds a cell to the current row. Returns false if the row already has a cell for this key, or if the store is full.
 */
export function addCell(key: Key, tag: i32, start: i32, end: i32): bool {
  const row = rows;
  if (key.nextRow !== row && !catchUp(key, start)) return false;
  const span = key.spans + 8 * row;
  store<u8>(key.tags + row, tag);
  store<i32>(span, start);
  store<i32>(span, end, 4);
  key.nextRow = row + 1;
  return true;
}

export function endRow(): void {
  rows++;
  committedKeyCount = keyCount;
}

/**
 * Ends the run, dropping any unfinished row, and returns `end`. The extra results are the numbers of rows, keys and
 * line ends, and then the start and end addresses of the text that contains the cells.
 */
export function finishRows(end: i32, lineEnds: i32): i32 {
  store<u8>(limit, byteAtLimit);
  let textEnd = 0;
  for (let index = 0; index < committedKeyCount; index++) {
    const key = keyAt(index);
    key.nextRow = max(0, min(key.nextRow, rows));
    let row = key.nextRow - 1;
    while (row >= 0 && byteAt(key.tags + row) === 0) row--;
    if (row >= 0) textEnd = max(textEnd, intAt(key.spans, 2 * row + 1));
  }
  setResult(0, rows);
  setResult(1, committedKeyCount);
  setResult(2, lineEnds);
  setResult(3, textEnd ? textStart : end);
  setResult(4, textEnd || end);
  return end;
}

function allBitsOf(tags: i32, count: i32): i32 {
  let words: u64 = 0;
  let at = 0;
  for (; at + 8 <= count; at += 8) words |= load<u64>(tags + at);
  for (; at < count; at++) words |= byteAt(tags + at);
  for (let shift = 32; shift >= 8; shift >>= 1) words |= words >> shift;
  return <i32>words & 0xff;
}

/**
 * Writes the run at `target`: every column's spans, relative to `base`; then every column's tags; then one byte per
 * column with the bitwise OR of its tags.
 */
export function takeCells(base: i32, target: i32): void {
  const tags = target + 8 * rows * committedKeyCount;
  const bases = i32x4.splat(base);
  for (let index = 0; index < committedKeyCount; index++) {
    const spans = keyAt(index).spans;
    const nextRow = keyAt(index).nextRow;
    const to = target + 8 * rows * index;
    for (let offset = 0; offset < 8 * nextRow; offset += VECTOR)
      v128.store(to + offset, i32x4.sub(i32x4.max_s(v128.load(spans + offset), bases), bases));
    if (nextRow < rows) memory.fill(to + 8 * nextRow, 0, 8 * (rows - nextRow));
  }
  for (let index = 0; index < committedKeyCount; index++) {
    const key = keyAt(index);
    const to = copy(key.tags, key.nextRow, tags + rows * index);
    if (key.nextRow < rows) memory.fill(to, 0, rows - key.nextRow);
  }
  for (let index = 0; index < committedKeyCount; index++)
    store<u8>(tags + rows * committedKeyCount + index, allBitsOf(tags + rows * index, rows));
}

/**
 * Writes the key names at `target`, one per line, and returns the address after the last. The names are copied from the
 * scanned input, so their total length is at most the input's.
 */
export function listKeys(target: i32): i32 {
  let to = target;
  for (let index = 0; index < committedKeyCount; index++) {
    const key = keyAt(index);
    if (key.name === NO_NAME) continue;
    to = copy(key.name, key.length, to);
    store<u8>(to++, LF);
  }
  return to;
}
