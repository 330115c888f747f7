import { clamp } from '../layout/share.js';

/** Some rows of a longer text. */
export interface Scrolled {
  /** The first row in view, the rows in view, and all the rows. */
  readonly top: number;
  readonly rows: number;
  readonly total: number;
}

export function scrolledTo<Pane extends Scrolled>(pane: Pane, top: number): Pane {
  return { ...pane, top: clamp(top, 0, pane.total - pane.rows) };
}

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
