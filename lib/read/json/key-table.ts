import { BACKSLASH, COLON, QUOTE } from '../../base/ascii.js';
import type { Fields } from '../../batch/fields.js';
import { createWorkspace, reserve } from '../../batch/workspace.js';
import { input } from './value-scanner.js';

/**
 * A cache of the keys seen so far, each with the key that followed it last time. Most records repeat the one before, so
 * most keys are recognised by one comparison and never decoded.
 *
 * A key is the index of its entry: four integers, then its bytes from the opening quote through the colon.
 */
const table = createWorkspace(1 << 20);
const RANK = 0;
const LENGTH = 1;
const FOLLOWER = 2;
const NEXT_IN_BUCKET = 3;
const BYTES = 4;

/** The key before a record's first key. It has no bytes, and never matches. */
export const NO_KEY = 0;

const buckets = new Int32Array(1 << 12);
const cache: { owner: Fields | undefined; used: number } = { owner: undefined, used: BYTES };

/** Empties the cache unless it is of these fields. */
export function useKeysOf(fields: Fields | undefined): void {
  if (cache.owner === fields) return;
  cache.owner = fields;
  cache.used = BYTES;
  buckets.fill(NO_KEY);
  setFollower(NO_KEY, NO_KEY);
}

export function rankOf(key: number): number {
  return table.ints[key + RANK];
}

export function lengthOf(key: number): number {
  return table.ints[key + LENGTH];
}

export function followerOf(key: number): number {
  return table.ints[key + FOLLOWER];
}

export function setFollower(key: number, follower: number): void {
  table.ints[key + FOLLOWER] = follower;
}

/** Whether the input holds `key` at `at`. It stops at the first difference, so never reads past the padding. */
export function isKeyAt(key: number, at: number): boolean {
  const last = lengthOf(key) - 4;
  if (last < 0) return false;
  const known = (key + BYTES) << 2;
  for (let i = 0; i < last; i += 4) {
    if (input.view.getInt32(at + i, true) !== table.view.getInt32(known + i, true)) return false;
  }
  return input.view.getInt32(at + last, true) === table.view.getInt32(known + last, true);
}

/** The key that a valid `"name":` at `start` spells, added if it is new. */
export function findKey(fields: Fields, start: number): number {
  // Blanks before the colon are left out: they would make endless spellings of one key, and could hide a line end.
  let nameEnd = start + 1;
  while (input.bytes[nameEnd] !== QUOTE) nameEnd += input.bytes[nameEnd] === BACKSLASH ? 2 : 1;
  nameEnd++;
  let hash = 0;
  for (let at = start; at < nameEnd; at++) hash = Math.imul(hash ^ input.bytes[at], 0x01000193);
  const bucket = (hash ^ (hash >>> 15)) & (buckets.length - 1);
  const length = nameEnd - start;
  for (let key = buckets[bucket]; key !== NO_KEY; key = table.ints[key + NEXT_IN_BUCKET]) {
    if (lengthOf(key) !== length + 1) continue;
    const known = (key + BYTES) << 2;
    if (isKeyAt(key, start) || table.bytes.compare(input.bytes, start, nameEnd, known, known + length) === 0)
      return key;
  }

  const rank = fields.named(JSON.parse(input.bytes.toString('utf8', start, nameEnd))).rank;
  const key = cache.used;
  cache.used += BYTES + (length >> 2) + 1;
  reserve(table, 4 * cache.used);
  table.ints.set([rank, length + 1, NO_KEY, buckets[bucket]], key);
  input.bytes.copy(table.bytes, 4 * (key + BYTES), start, nameEnd);
  table.bytes[4 * (key + BYTES) + length] = COLON;
  buckets[bucket] = key;
  return key;
}
