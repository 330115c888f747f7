import { clamp } from '../layout/share.js';

/** The first row to show, moved as little as will bring the cursor into view. */
export function scrollTo(top: number, cursor: number, visible: number, total: number): number {
  return clamp(clamp(top, cursor - visible + 1, cursor), 0, total - visible);
}

/** For each visible row, whether the scrollbar's thumb is beside it. Empty when everything is in view. */
export function scrollbar(top: number, visible: number, total: number): boolean[] {
  if (total <= visible) return [];
  const length = Math.max(1, Math.round((visible * visible) / total));
  const start = Math.round((top * (visible - length)) / (total - visible));
  return Array.from({ length: visible }, (_, row) => row >= start && row < start + length);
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

const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
export const SPINNER_MS = 100;

export function spinner(tick: number): string {
  return SPINNER[tick % SPINNER.length];
}
