// A key that is read in sorted order costs a cache miss, which takes longer than all the other work on it. So the sort
// moves entries that carry the next twelve bytes of their key, and goes back to a key only when those are used up.
import type { KeyList } from './key-list.js';

const ROWS_PER_STEP = 1 << 16;
/** A range of at most this many keys is sorted by insertion. */
const MAX_INSERTION_SORT_KEYS = 24;
const RADIX = 256;
const WORD_BYTES = 4;
/** An entry is three words of a key, and then the key's index. */
const KEY_WORDS = 3;
const ENTRY_WORDS = KEY_WORDS + 1;
const CARRIED_BYTES = KEY_WORDS * WORD_BYTES;

/** A range of entries whose keys share their first `depth` bytes, and are still to be sorted by the rest. */
interface Range {
  start: number;
  end: number;
  depth: number;
  /** True if the entries carry the bytes from `depth` on. */
  isLoaded: boolean;
}

/** A stable most-significant-digit radix sort of byte keys. It runs in short steps, so that the caller can pause. */
export class RadixSort {
  private readonly entries: Uint32Array;
  private readonly scattered: Uint32Array;
  private readonly counts = new Int32Array(RADIX);
  private readonly ranges: Range[];

  constructor(private readonly keys: KeyList) {
    this.entries = new Uint32Array(ENTRY_WORDS * keys.count);
    this.scattered = new Uint32Array(ENTRY_WORDS * keys.count);
    for (let index = 0; index < keys.count; index++) this.entries[ENTRY_WORDS * index + KEY_WORDS] = index;
    this.ranges = [{ start: 0, end: keys.count, depth: 0, isLoaded: false }];
  }

  /** Does a limited amount of sorting. Returns true if there is more to do. */
  step(): boolean {
    const { ranges } = this;
    for (let left = ROWS_PER_STEP; left > 0 && ranges.length > 0; ) {
      const range = ranges.pop() as Range;
      left -= range.end - range.start;
      if (!range.isLoaded) this.load(range);
      if (range.end - range.start <= MAX_INSERTION_SORT_KEYS) this.sortByInsertion(range.start, range.end, range.depth);
      else this.split(range);
    }
    return ranges.length > 0;
  }

  /** Returns the indexes of the keys. They are in sorted order once `step` has returned false. */
  order(): Int32Array {
    const { entries } = this;
    const order = new Int32Array(this.scattered.buffer, 0, entries.length / ENTRY_WORDS);
    for (let at = 0; at < order.length; at++) order[at] = entries[ENTRY_WORDS * at + KEY_WORDS];
    return order;
  }

  private load({ start, end, depth }: Range): void {
    const { entries, keys } = this;
    for (let at = ENTRY_WORDS * start; at < ENTRY_WORDS * end; at += ENTRY_WORDS)
      for (let word = 0; word < KEY_WORDS; word++)
        entries[at + word] = keys.wordAt(entries[at + KEY_WORDS], depth + WORD_BYTES * word);
  }

  /** Returns the offset of the first carried byte in which some entries differ, or `CARRIED_BYTES` if there is none. */
  private firstDifference(start: number, end: number): number {
    const { entries } = this;
    const first = ENTRY_WORDS * start;
    for (let word = 0; word < KEY_WORDS; word++) {
      const own = entries[first + word];
      let differences = 0;
      for (let at = first + word; at < ENTRY_WORDS * end; at += ENTRY_WORDS) differences |= entries[at] ^ own;
      if (differences !== 0) return WORD_BYTES * word + (Math.clz32(differences) >> 3);
    }
    return CARRIED_BYTES;
  }

  private split({ start, end, depth }: Range): void {
    const { counts, entries, ranges } = this;
    const offset = this.firstDifference(start, end);
    if (offset === CARRIED_BYTES) {
      // No key is a prefix of another, so if one ends here, they are all equal.
      const goesOn = this.keys.lengthOf(entries[ENTRY_WORDS * start + KEY_WORDS]) > depth + CARRIED_BYTES;
      if (goesOn) ranges.push({ start, end, depth: depth + CARRIED_BYTES, isLoaded: false });
      return;
    }
    this.distribute(start, end, offset >> 2, 8 * (WORD_BYTES - 1 - (offset & 3)));
    for (let digit = 0, place = start; digit < RADIX; place = counts[digit++]) {
      const size = counts[digit] - place;
      if (size > MAX_INSERTION_SORT_KEYS) ranges.push({ start: place, end: counts[digit], depth, isLoaded: true });
      else if (size > 1) this.sortByInsertion(place, counts[digit], depth);
    }
  }

  /** Orders a range by one byte of one word. Afterwards, `counts` holds the end of each digit's entries. */
  private distribute(start: number, end: number, word: number, shift: number): void {
    const { counts, entries, scattered } = this;
    const [from, to] = [ENTRY_WORDS * start, ENTRY_WORDS * end];
    counts.fill(0);
    for (let at = from; at < to; at += ENTRY_WORDS) counts[(entries[at + word] >>> shift) & 0xff]++;
    for (let digit = 0, place = start; digit < RADIX; digit++) {
      const count = counts[digit];
      counts[digit] = place;
      place += count;
    }
    // The start of `scattered` is used for every range, so that it stays in the cache.
    for (let at = from; at < to; at += ENTRY_WORDS) {
      const place = ENTRY_WORDS * counts[(entries[at + word] >>> shift) & 0xff]++ - from;
      scattered[place] = entries[at];
      scattered[place + 1] = entries[at + 1];
      scattered[place + 2] = entries[at + 2];
      scattered[place + 3] = entries[at + 3];
    }
    entries.set(scattered.subarray(0, to - from), from);
  }

  private sortByInsertion(start: number, end: number, depth: number): void {
    const { entries, keys } = this;
    const areWhole = keys.maxLength <= depth + CARRIED_BYTES;
    for (let next = ENTRY_WORDS * (start + 1); next < ENTRY_WORDS * end; next += ENTRY_WORDS) {
      const first = entries[next];
      const second = entries[next + 1];
      const third = entries[next + 2];
      const index = entries[next + 3];
      let at = next;
      for (; at > ENTRY_WORDS * start; at -= ENTRY_WORDS) {
        const order = entries[at - 4] - first || entries[at - 3] - second || entries[at - 2] - third;
        if (order < 0 || (order === 0 && (areWhole || keys.compare(entries[at - 1], keys, index) <= 0))) break;
        for (let word = 0; word < ENTRY_WORDS; word++) entries[at + word] = entries[at - ENTRY_WORDS + word];
      }
      entries[at] = first;
      entries[at + 1] = second;
      entries[at + 2] = third;
      entries[at + 3] = index;
    }
  }
}
