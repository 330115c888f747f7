/** One column's or box's claim on a length. */
export interface Claim {
  size: number;
  min: number;
  max: number;
  /** Its share of any change. With weight 0 it keeps its size. */
  weight: number;
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** `min` beats `max`. */
export function clamp(value: number, min: number, max: number): number {
  return Math.max(min, Math.min(max, value));
}

/**
 * The solver: grows or shrinks the claims, in proportion to their weights and within their bounds, until they add up to
 * `room` or can move no further. Sizes may be fractions; see `snap`.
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
    // Claims held at the bound that dominates stay there, and the rest share again.
    const direction = Math.sign(sum(corrections));
    free = free.filter((_, at) => (direction === 0 ? corrections[at] === 0 : Math.sign(corrections[at]) !== direction));
  }
  return sizes;
}

/** Whole sizes with the same sum, by rounding the edges between them. */
export function snap(sizes: readonly number[]): number[] {
  let edge = 0;
  return sizes.map((size) => {
    const start = Math.round(edge + 1e-6);
    edge += size;
    return Math.round(edge + 1e-6) - start;
  });
}

/** Rounds down, but not for an error of arithmetic. */
export function wholeCells(size: number): number {
  return Math.floor(size + 1e-6);
}

/** Takes from the widest claims first, by giving all an equal share that stops at what each asked for. */
export function shrinkWidest(claims: readonly { size: number; min: number }[], room: number): number[] {
  const equal = claims.map(({ size, min }) => ({ size: 0, min, max: size, weight: 1 }));
  return snap(share(equal, room));
}

export type Percentage = `${number}%`;

export function resolveLength(length: number | Percentage, whole: number): number {
  return typeof length === 'number' ? length : (Number.parseFloat(length) * whole) / 100;
}

/** Gives each part the rows that it wants, in order of priority, while there are any. */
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
