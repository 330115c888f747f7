import { ByteWriter } from '../../batch/bytes.js';
import { IntList } from '../../batch/int-list.js';

const WORD = 4;

/** Sort keys, one after another in one buffer, each padded to whole words so that they compare a word at a time. */
export class KeyList {
  readonly out = new ByteWriter();
  private readonly ends = new IntList();

  get count(): number {
    return this.ends.length;
  }

  private startOf(index: number): number {
    return index === 0 ? 0 : this.ends.items[index - 1];
  }

  /** What was written to `out` since the last key becomes the next key. */
  close(): void {
    while (this.out.length % WORD !== 0) this.out.byte(0);
    this.ends.push(this.out.length);
  }

  clear(): void {
    this.ends.length = this.out.length = 0;
  }

  compare(index: number, other: KeyList, otherIndex: number): number {
    const { view } = this.out;
    const otherView = other.out.view;
    const end = this.ends.items[index];
    for (let at = this.startOf(index), otherAt = other.startOf(otherIndex); at < end; at += WORD, otherAt += WORD) {
      const difference = view.getUint32(at) - otherView.getUint32(otherAt);
      if (difference !== 0) return difference < 0 ? -1 : 1;
    }
    return 0;
  }

  /** A key's byte at some depth, or -1 past its end. */
  byteAt(index: number, depth: number): number {
    const at = this.startOf(index) + depth;
    return at < this.ends.items[index] ? this.out.bytes[at] : -1;
  }
}
