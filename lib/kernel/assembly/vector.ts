// Helpers for memory access and for working on 16-byte vectors. A loop may read or write up to two vectors past the end
// of its data, because `Kernel` pads every allocation.
import { CR, LF, SPACE, TAB, ZERO } from '../../base/ascii';

export const VECTOR = 16;
/** Returned instead of an address when the kernel cannot handle the input, so that the fallback must. */
export const DECLINED = 0;

/** The bytes of `true`, `fals` and `null`, each read as a little-endian 32-bit integer. */
export const TRUE_WORD = 0x65757274;
export const FALS_WORD = 0x736c6166;
export const NULL_WORD = 0x6c6c756e;

/** Eight `i32` slots for a loop's results other than its return value. `Kernel.extraResult` reads them. */
export const results = <i32>memory.data(8 * 4, 4);

export function setResult(index: i32, value: i32): void {
  store<i32>(results + 4 * index, value);
}

export function byteAt(at: i32): i32 {
  return load<u8>(at);
}

export function intAt(array: i32, index: i32): i32 {
  return load<i32>(array + 4 * index);
}

export function setInt(array: i32, index: i32, value: i32): void {
  store<i32>(array + 4 * index, value);
}

// biome-ignore format: a table
const POWERS_OF_TEN = <i32>memory.data<f64>([1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15]);

/** Returns ten to a power from 0 to 15. */
export function powerOfTen(power: i32): f64 {
  return load<f64>(POWERS_OF_TEN + 8 * power);
}

export function isDigit(byte: i32): bool {
  return <u32>(byte - ZERO) <= 9;
}

export function isBlank(byte: i32): bool {
  return byte === SPACE || byte === TAB;
}

export function splatByte(byte: i32): v128 {
  return i8x16.splat(<i8>byte);
}

/** Returns a mask of the lanes that equal `byte`. */
export function equal(bytes: v128, byte: i32): v128 {
  return i8x16.eq(bytes, splatByte(byte));
}

/**
 * Returns a mask of the lanes that are not printable ASCII. Adding 1 makes DEL and every higher byte negative or zero,
 * so one signed comparison finds those and the control characters.
 */
export function unprintable(bytes: v128): v128 {
  return i8x16.lt_s(i8x16.add(bytes, splatByte(1)), splatByte(SPACE + 1));
}

/** Returns a mask of the lanes that are at most `byte`, compared as unsigned. */
export function atMost(bytes: v128, byte: i32): v128 {
  return i8x16.eq(i8x16.min_u(bytes, splatByte(byte)), bytes);
}

/** Returns the index of the first lane whose top bit is set, or `VECTOR` if there is none. */
export function firstSetLane(lanes: v128): i32 {
  return ctz(i8x16.bitmask(lanes) | (1 << VECTOR));
}

export function firstClearLane(lanes: v128): i32 {
  return ctz(~i8x16.bitmask(lanes));
}

export function endOfDigits(start: i32): i32 {
  let at = start;
  let count = VECTOR;
  while (count === VECTOR) {
    count = firstClearLane(atMost(i8x16.sub(v128.load(at), splatByte(ZERO)), 9));
    at += count;
  }
  return at;
}

/** Returns the address of the first byte that is not printable ASCII, or `end` if there is none before it. */
export function endOfPrintable(start: i32, end: i32): i32 {
  let at = start;
  for (let count = VECTOR; count === VECTOR && at < end; at += count) count = firstSetLane(unprintable(v128.load(at)));
  return min(at, end);
}

/** Returns the address after the LF or CRLF at `at`, or `DECLINED` if no line ends there. */
export function afterLineEnd(at: i32): i32 {
  const feed = at + <i32>(byteAt(at) === CR);
  return byteAt(feed) === LF ? feed + 1 : DECLINED;
}

/** Returns how many leading bytes are equal at two addresses, up to `VECTOR`. */
export function commonPrefixLength(first: i32, second: i32): i32 {
  return firstClearLane(i8x16.eq(v128.load(first), v128.load(second)));
}

export function bytesEqual(first: i32, second: i32, length: i32): bool {
  let matched = commonPrefixLength(first, second);
  if (matched >= length) return true;
  for (let seen = VECTOR; matched === seen && matched < length; seen += VECTOR)
    matched += commonPrefixLength(first + seen, second + seen);
  return matched >= length;
}

/** Copies `length` bytes and returns `to + length`. Up to two vectors past that address may be overwritten too. */
export function copy(from: i32, length: i32, to: i32): i32 {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, VECTOR), VECTOR);
  for (let offset = 2 * VECTOR; offset < length; offset += 2 * VECTOR) {
    v128.store(to + offset, v128.load(from + offset));
    v128.store(to + offset, v128.load(from + offset, VECTOR), VECTOR);
  }
  return to + length;
}

const HASH_MULTIPLIER: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;

/** Hashes `length` bytes together with a seed. Callers should use the high bits, which are the best mixed. */
export function hashBytes(seed: u64, start: i32, length: i32): u64 {
  let hash = seed * HASH_MULTIPLIER;
  for (let at = 0; at < length; at += 8) {
    const word = load<u64>(start + at) << (8 * max(0, at + 8 - length));
    hash = (rotl<u64>(hash, 29) ^ word ^ (word >> 32)) * HASH_MULTIPLIER;
  }
  return hash;
}
