/**
 * Binary search over `count` ascending values. Returns the index of the last value that is at most `target`, or 0 if
 * there is none.
 */
export function lastIndexAtMost(count: number, valueAt: (index: number) => number, target: number): number {
  let low = 0;
  for (let high = count - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if (valueAt(middle) <= target) low = middle;
    else high = middle - 1;
  }
  return low;
}
