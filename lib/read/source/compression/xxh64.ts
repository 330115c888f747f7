import { viewOf } from '../../../batch/column.js';

const [P1, P2, P3, P4, P5] = [
  0x9e3779b185ebca87n,
  0xc2b2ae3d27d4eb4fn,
  0x165667b19e3779f9n,
  0x85ebca77c2b2ae63n,
  0x27d4eb2f165667c5n,
];
const STRIPE = 32;

// V8 compiles BigInt arithmetic to 64-bit machine operations if each step is wrapped in `asUintN(64, ...)`.
const { asUintN } = BigInt;

function rotated(value: bigint, by: bigint): bigint {
  return asUintN(64, (asUintN(64, value) << by) | (asUintN(64, value) >> (64n - by)));
}

function round(lane: bigint, word: bigint): bigint {
  const sum = asUintN(64, lane + asUintN(64, word * 0xc2b2ae3d27d4eb4fn));
  return asUintN(64, (asUintN(64, sum << 31n) | (sum >> 33n)) * 0x9e3779b185ebca87n);
}

/**
 * XXH64, the checksum of zstd frames, which fzstd does not verify. The existing packages for it either initialise
 * asynchronously or are far slower.
 */
export class Xxh64 {
  private readonly lanes = BigUint64Array.of(P1 + P2, P2, 0n, -P1);
  private tail: Uint8Array = new Uint8Array(0);
  private length = 0;

  add(bytes: Uint8Array): void {
    const { lanes, tail } = this;
    const all = new Uint8Array(tail.length + bytes.length);
    all.set(tail);
    all.set(bytes, tail.length);
    const words = new BigUint64Array(all.buffer, 0, 4 * Math.floor(all.length / STRIPE));
    for (let at = 0; at < words.length; at++) lanes[at & 3] = round(lanes[at & 3], words[at]);
    this.tail = all.slice(words.byteLength);
    this.length += bytes.length;
  }

  /** Returns the low 32 bits of the hash, which is the part that a zstd frame stores. */
  low(): number {
    const { lanes, tail, length } = this;
    let hash = P5;
    if (length >= STRIPE) {
      hash = [1n, 7n, 12n, 18n].reduce((sum, by, at) => sum + rotated(lanes[at], by), 0n);
      for (const lane of lanes) hash = (hash ^ round(0n, lane)) * P1 + P4;
    }
    hash += BigInt(length);
    const view = viewOf(tail);
    let at = 0;
    for (; at + 8 <= tail.length; at += 8) hash = rotated(hash ^ round(0n, view.getBigUint64(at, true)), 27n) * P1 + P4;
    for (; at + 4 <= tail.length; at += 4)
      hash = rotated(hash ^ (BigInt(view.getUint32(at, true)) * P1), 23n) * P2 + P3;
    for (; at < tail.length; at++) hash = rotated(hash ^ (BigInt(tail[at]) * P5), 11n) * P1;
    const mixed = (value: bigint, by: bigint): bigint => asUintN(64, value) ^ (asUintN(64, value) >> by);
    return Number(asUintN(32, mixed(mixed(mixed(hash, 33n) * P2, 29n) * P3, 32n)));
  }
}
