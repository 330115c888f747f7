import { NAME_HASH_FACTOR, NAME_LENGTH_BITS } from '../../kernel/constants/names.js';

function extendHash(hash: number, byte: number): number {
  return (Math.imul(hash, NAME_HASH_FACTOR) + byte) | 0;
}

/**
 * A set of column names that can be searched by the bytes of a cell, without decoding them. It compares hashes, so a
 * match must be confirmed. The kernel searches the same two arrays, which are never modified.
 */
export class NameSet {
  /** For each first byte, a bit mask of the lengths of the names that start with it. Most cells stop at this test. */
  readonly lengths = new Int32Array(256);
  /** The hashes of the names, in ascending order. */
  readonly hashes: Int32Array;
  private readonly lookup = new Set<number>();

  constructor(names: Iterable<string>) {
    for (const name of names) {
      const bytes = Buffer.from(name);
      if (bytes.length === 0) continue;
      this.lengths[bytes[0]] |= 1 << (bytes.length % NAME_LENGTH_BITS);
      this.lookup.add(bytes.reduce(extendHash, 0));
    }
    this.hashes = Int32Array.from(this.lookup).sort();
  }

  mayHave(bytes: Buffer, start: number, end: number): boolean {
    if (start === end || !(this.lengths[bytes[start]] & (1 << ((end - start) % NAME_LENGTH_BITS)))) return false;
    let hash = 0;
    for (let at = start; at < end; at++) hash = extendHash(hash, bytes[at]);
    return this.lookup.has(hash);
  }
}
