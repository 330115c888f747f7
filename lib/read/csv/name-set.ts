import { NAME_HASH_FACTOR, NAME_SLOT_FACTOR, NAME_SLOTS } from '../../kernel/constants/names.js';

function slotOf(bytes: Buffer, start: number, end: number): number {
  return (bytes[start] * NAME_SLOT_FACTOR + bytes[end - 1]) % NAME_SLOTS;
}

function extendHash(hash: number, byte: number): number {
  return (Math.imul(hash, NAME_HASH_FACTOR) + byte) | 0;
}

/**
 * A set of column names that can be searched by the bytes of a cell, without decoding them. It compares hashes, so a
 * match must be confirmed. The kernel searches the same two arrays, which are never modified.
 */
export class NameSet {
  /** For each slot, a bit mask of the lengths of its names, modulo 32. Most cells stop at this test. */
  readonly lengths = new Int32Array(NAME_SLOTS);
  /** The hashes of the names, in ascending order. */
  readonly hashes: Int32Array;
  private readonly lookup = new Set<number>();

  constructor(names: Iterable<string>) {
    for (const name of names) {
      const bytes = Buffer.from(name);
      if (bytes.length === 0) continue;
      this.lengths[slotOf(bytes, 0, bytes.length)] |= 1 << bytes.length;
      this.lookup.add(bytes.reduce(extendHash, 0));
    }
    this.hashes = Int32Array.from(this.lookup).sort();
  }

  mayHave(bytes: Buffer, start: number, end: number): boolean {
    if (start === end || !(this.lengths[slotOf(bytes, start, end)] & (1 << (end - start)))) return false;
    let hash = 0;
    for (let at = start; at < end; at++) hash = extendHash(hash, bytes[at]);
    return this.lookup.has(hash);
  }
}
