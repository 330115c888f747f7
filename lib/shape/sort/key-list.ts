import { ByteWriter } from '../../batch/bytes.js';
import { IntList } from '../../batch/int-list.js';
import type { Keys } from '../../kernel/jobs/keys.js';

const WORD_BYTES = 4;

/** Sort keys, stored end to end in one buffer. No key is a prefix of another. */
export class KeyList {
  readonly out = new ByteWriter();
  /** An upper bound on the length of the keys. */
  maxLength = 0;
  private readonly ends = new IntList();

  get count(): number {
    return this.ends.length;
  }

  private startOf(index: number): number {
    return index === 0 ? 0 : this.ends.items[index - 1];
  }

  lengthOf(index: number): number {
    return this.ends.items[index] - this.startOf(index);
  }

  /** Ends the current key, which is everything written to `out` since the previous call. */
  close(): void {
    this.ends.push(this.out.length);
    this.maxLength = Math.max(this.maxLength, this.lengthOf(this.count - 1));
    // `wordAt` reads whole words.
    this.out.reserve(WORD_BYTES);
  }

  /** Appends the kernel's keys from row `from` up to the first that is empty, inverted if `descending`. Returns that row. */
  append({ bytes, edges }: Keys, from: number, descending: boolean): number {
    const { out, ends } = this;
    const start = out.length;
    let row = from;
    for (; row + 1 < edges.length && edges[row + 1] > edges[row]; row++) {
      ends.push(start + edges[row + 1] - edges[from]);
      this.maxLength = Math.max(this.maxLength, edges[row + 1] - edges[row]);
    }
    out.copy(bytes, edges[from], edges[row]);
    out.reserve(WORD_BYTES);
    if (descending)
      for (let at = start; at < out.length; at += WORD_BYTES) out.view.setInt32(at, ~out.view.getInt32(at));
    return row;
  }

  clear(): void {
    this.ends.length = this.out.length = 0;
  }

  compare(index: number, other: KeyList, otherIndex: number): number {
    for (let depth = 0, length = this.lengthOf(index); depth < length; depth += WORD_BYTES) {
      const difference = this.wordAt(index, depth) - other.wordAt(otherIndex, depth);
      if (difference !== 0) return difference < 0 ? -1 : 1;
    }
    return 0;
  }

  /** Returns the four bytes from offset `depth` in key `index` as a big-endian number, with zeros past the key's end. */
  wordAt(index: number, depth: number): number {
    const at = this.startOf(index) + depth;
    const left = this.ends.items[index] - at;
    if (left <= 0) return 0;
    const word = this.out.view.getUint32(at);
    return left >= WORD_BYTES ? word : (word & ~(-1 >>> (8 * left))) >>> 0;
  }
}
