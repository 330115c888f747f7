/** A growable list of 32-bit integers. Only the first `length` elements of `items` are valid. */
export class IntList {
  items: Int32Array;
  length = 0;

  constructor(capacity = 0) {
    this.items = new Int32Array(Math.max(64, capacity));
  }

  push(value: number): void {
    if (this.length === this.items.length) {
      const larger = new Int32Array(2 * this.length);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = value;
  }
}
