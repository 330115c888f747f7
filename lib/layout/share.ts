// Divides a width or height among columns or boxes.
import { sum } from '../base/sum.js';

/** The size that one column or box asks for, and the limits within which it can be resized. */
export interface Claim {
  size: number;
  min: number;
  max: number;
  /** The relative share of any growth or shrinkage that this claim takes. A weight of 0 keeps the size fixed. */
  weight: number;
}

/** Limits `value` to the range from `min` to `max`. If `min` is greater than `max`, returns `min`. */
export function clamp(value: number, min: number, max: number): number {
  return Math.max(min, Math.min(max, value));
}

/**
 * Grows or shrinks the claims, in proportion to their weights and within their bounds, until their sizes add up to
 * `room` or none can change further. Returns the sizes, which may be fractional; `roundSizes` makes them integers.
 */
export function share(claims: readonly Claim[], room: number): number[] {
  const sizes = claims.map(({ size, min, max }) => clamp(size, min, max));
  let free = claims.flatMap(({ weight }, index) => (weight > 0 ? [index] : []));
  while (free.length > 0) {
    for (const index of free) sizes[index] = claims[index].size;
    const unit = (room - sum(sizes)) / sum(free.map((index) => claims[index].weight));
    const corrections = free.map((index) => {
      const { size, min, max, weight } = claims[index];
      sizes[index] = clamp(size + unit * weight, min, max);
      return sizes[index] - (size + unit * weight);
    });
    if (corrections.every((correction) => correction === 0)) break;
    // As in CSS flexbox: if clamping added space overall, freeze the claims at their minimum, and if it removed space,
    // freeze those at their maximum. The others are resized again in the next pass.
    const direction = Math.sign(sum(corrections));
    free = free.filter((_, at) => (direction === 0 ? corrections[at] === 0 : Math.sign(corrections[at]) !== direction));
  }
  return sizes;
}

/**
 * Rounds sizes to integers while preserving their total, by rounding the boundaries between them: `[1.5, 1.5]` gives
 * `[2, 1]`.
 */
export function roundSizes(sizes: readonly number[]): number[] {
  let edge = 0;
  return sizes.map((size) => {
    const start = Math.round(edge + 1e-6);
    edge += size;
    return Math.round(edge + 1e-6) - start;
  });
}

/** Rounds down, allowing for floating-point error: 2.9999999 gives 3. */
export function floorCells(size: number): number {
  return Math.floor(size + 1e-6);
}

/**
 * Fits the claims into `room` by shrinking the widest first, but none below its `min`. Sizes of 5, 20 and 30 in a room
 * of 35 become 5, 15 and 15.
 */
export function shrinkWidest(claims: readonly { size: number; min: number }[], room: number): number[] {
  const equal = claims.map(({ size, min }) => ({ size: 0, min, max: size, weight: 1 }));
  return roundSizes(share(equal, room));
}

export type Percentage = `${number}%`;

export function resolveLength(length: number | Percentage, whole: number): number {
  return typeof length === 'number' ? length : (Number.parseFloat(length) * whole) / 100;
}

/**
 * Hands out `rows` screen rows to the requests in `wants`, in order, until none are left, and returns each part's
 * total. A part may be listed more than once.
 */
export function allot<Part extends string>(
  rows: number,
  wants: readonly (readonly [Part, number])[],
): Record<Part, number> {
  const given = {} as Record<Part, number>;
  let left = rows;
  for (const [part, wanted] of wants) {
    const share = Math.min(left, wanted);
    given[part] = (given[part] ?? 0) + share;
    left -= share;
  }
  return given;
}
