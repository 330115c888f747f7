import { ByteWriter } from '../batch/bytes.js';
import { IntList } from '../batch/int-list.js';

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

  /** The indexes in the order of their keys, equal keys staying in their order. Yields between short spells of work. */
  *order(): Generator<undefined, Int32Array> {
    const { count } = this;
    let from = Int32Array.from({ length: count }, (_, index) => index);
    let to = new Int32Array(count);
    let sincePause = 0;
    for (let run = 1; run < count; run *= 2) {
      for (let start = 0; start < count; start += 2 * run) {
        const cursor = {
          left: start,
          right: Math.min(count, start + run),
          middle: Math.min(count, start + run),
          end: Math.min(count, start + 2 * run),
        };
        for (let at = start; at < cursor.end; ) {
          const stop = Math.min(cursor.end, at + STEPS_PER_SPELL - sincePause);
          this.merge(from, to, cursor, at, stop);
          sincePause = (sincePause + stop - at) % STEPS_PER_SPELL;
          at = stop;
          if (sincePause === 0) yield;
        }
      }
      [from, to] = [to, from];
    }
    return from;
  }

  private merge(from: Int32Array, to: Int32Array, cursor: MergeCursor, start: number, stop: number): void {
    let { left, right } = cursor;
    for (let at = start; at < stop; at++) {
      const takesLeft =
        right === cursor.end || (left < cursor.middle && this.compare(from[left], this, from[right]) <= 0);
      to[at] = from[takesLeft ? left++ : right++];
    }
    cursor.left = left;
    cursor.right = right;
  }
}

const STEPS_PER_SPELL = 1 << 15;

/** Two neighbouring runs being merged, and the next item of each. */
interface MergeCursor {
  left: number;
  middle: number;
  right: number;
  end: number;
}
