import { ByteWriter } from '../../batch/bytes.js';
import { IntList } from '../../batch/int-list.js';

const WORD_BYTES = 4;

/**
 * Sort keys, stored end to end in one buffer. Each is padded to a multiple of 4 bytes, to be compared a word at a time.
 */
export class KeyList {
  readonly out = new ByteWriter();
  private readonly ends = new IntList();

  get count(): number {
    return this.ends.length;
  }

  private startOf(index: number): number {
    return index === 0 ? 0 : this.ends.items[index - 1];
  }

  /** Ends the current key, which is everything written to `out` since the previous call. */
  close(): void {
    while (this.out.length % WORD_BYTES !== 0) this.out.byte(0);
    this.ends.push(this.out.length);
  }

  clear(): void {
    this.ends.length = this.out.length = 0;
  }

  compare(index: number, other: KeyList, otherIndex: number): number {
    const { view } = this.out;
    const otherView = other.out.view;
    const end = this.ends.items[index];
    for (
      let at = this.startOf(index), otherAt = other.startOf(otherIndex);
      at < end;
      at += WORD_BYTES, otherAt += WORD_BYTES
    ) {
      const difference = view.getUint32(at) - otherView.getUint32(otherAt);
      if (difference !== 0) return difference < 0 ? -1 : 1;
    }
    return 0;
  }

  /** Returns the byte at offset `depth` in key `index`, or -1 past the key's end. */
  byteAt(index: number, depth: number): number {
    const at = this.startOf(index) + depth;
    return at < this.ends.items[index] ? this.out.bytes[at] : -1;
  }
}
