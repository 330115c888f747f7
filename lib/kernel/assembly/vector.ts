// Sixteen bytes at a time. Any loop may read or write up to two vectors past its data: Kernel leaves room for that.
import { CR, LF, SPACE, TAB, ZERO } from '../../base/ascii';

export const VECTOR = 16;
/** In place of an address: this is for the plain twin to do. */
export const DECLINED = 0;

/** What a loop has to tell besides its return value. */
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

export function isDigit(byte: i32): bool {
  return <u32>(byte - ZERO) <= 9;
}

export function isBlank(byte: i32): bool {
  return byte === SPACE || byte === TAB;
}

export function repeated(byte: i32): v128 {
  return i8x16.splat(<i8>byte);
}

/** The lanes that hold `byte`. */
export function equal(bytes: v128, byte: i32): v128 {
  return i8x16.eq(bytes, repeated(byte));
}

/** The lanes that are not printable ASCII. Adding one turns DEL negative, as the bytes above it are. */
export function unprintable(bytes: v128): v128 {
  return i8x16.lt_s(i8x16.add(bytes, repeated(1)), repeated(SPACE + 1));
}

export function atMost(bytes: v128, byte: i32): v128 {
  return i8x16.eq(i8x16.min_u(bytes, repeated(byte)), bytes);
}

/** The first lane that is set, or `VECTOR`. */
export function firstOf(lanes: v128): i32 {
  return ctz(i8x16.bitmask(lanes) | (1 << VECTOR));
}

export function firstNotOf(lanes: v128): i32 {
  return ctz(~i8x16.bitmask(lanes));
}

export function endOfDigits(start: i32): i32 {
  let at = start;
  let count = VECTOR;
  while (count === VECTOR) {
    count = firstNotOf(atMost(i8x16.sub(v128.load(at), repeated(ZERO)), 9));
    at += count;
  }
  return at;
}

/** The first byte that is not printable ASCII, or `end` if that comes first. */
export function endOfPrintable(start: i32, end: i32): i32 {
  let at = start;
  for (let count = VECTOR; count === VECTOR && at < end; at += count) count = firstOf(unprintable(v128.load(at)));
  return min(at, end);
}

/** The start of the next line, if there is an LF or a CRLF at `at`. */
export function afterLineEnd(at: i32): i32 {
  const feed = at + <i32>(byteAt(at) === CR);
  return byteAt(feed) === LF ? feed + 1 : DECLINED;
}

export function countAlike(first: i32, second: i32): i32 {
  return firstNotOf(i8x16.eq(v128.load(first), v128.load(second)));
}

export function isSame(first: i32, second: i32, length: i32): bool {
  let alike = countAlike(first, second);
  if (alike >= length) return true;
  for (let seen = VECTOR; alike === seen && alike < length; seen += VECTOR)
    alike += countAlike(first + seen, second + seen);
  return alike >= length;
}

/** Copies whole vectors, and returns where the bytes that were asked for end. */
export function copy(from: i32, length: i32, to: i32): i32 {
  v128.store(to, v128.load(from));
  v128.store(to, v128.load(from, VECTOR), VECTOR);
  for (let offset = 2 * VECTOR; offset < length; offset += 2 * VECTOR) {
    v128.store(to + offset, v128.load(from + offset));
    v128.store(to + offset, v128.load(from + offset, VECTOR), VECTOR);
  }
  return to + length;
}

const SCRAMBLER: u64 = ((<u64>0x9e3779b9) << 32) | 0x7f4a7c15;

/** Mixes some bytes into a hash, whose high bits are the best. */
export function scrambled(seed: u64, start: i32, length: i32): u64 {
  let hash = seed * SCRAMBLER;
  for (let at = 0; at < length; at += 8) {
    const word = load<u64>(start + at) << (8 * max(0, at + 8 - length));
    hash = (rotl<u64>(hash, 29) ^ word ^ (word >> 32)) * SCRAMBLER;
  }
  return hash;
}
