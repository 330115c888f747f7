// The scroll pane widget, and the scrolling and scrollbar helpers that other widgets share.
import { drawNode } from '../layout/draw.js';
import { linesNode, sizedNode, textNode, type UiNode } from '../layout/nodes.js';
import { clamp } from '../layout/share.js';
import type { Key } from '../screen/keys.js';
import type { ColorDepth } from '../text/color.js';
import { pad } from '../text/cut.js';
import { makeSafe } from '../text/safe.js';
import { type Style, styled } from '../text/style.js';
import { ACCENT, MUTED, recordMeasurements, type ViewOptions, withMeasurements } from './common.js';

/** The visible part of a longer run of rows. */
export interface Viewport {
  /** The first row in view, from 0. */
  readonly top: number;
  /** The number of rows in view. */
  readonly rows: number;
  /** The number of rows in the whole content. */
  readonly total: number;
}

/** Returns the pane scrolled to `top`, clamped to its content. */
export function scrolledTo<Pane extends Viewport>(pane: Pane, top: number): Pane {
  return { ...pane, top: clamp(top, 0, pane.total - pane.rows) };
}

/** Returns the new first row in view: `top`, moved just enough to make the row `cursor` visible. */
export function topToReveal(top: number, cursor: number, visible: number, total: number): number {
  return clamp(clamp(top, cursor - visible + 1, cursor), 0, total - visible);
}

/** Returns a flag for each visible row: true where the scrollbar's thumb is. Empty if all rows are in view. */
export function scrollbar(top: number, visible: number, total: number): boolean[] {
  if (total <= visible) return [];
  const length = Math.max(1, Math.round((visible * visible) / total));
  const start = Math.round((top * (visible - length)) / (total - visible));
  return Array.from({ length: visible }, (_, row) => row >= start && row < start + length);
}

/** Adds a scrollbar to the visible lines, in the last of `width` cells. Adds nothing if all rows are in view. */
export function withScrollbar(
  lines: readonly string[],
  { top, rows, total }: Viewport,
  width: number,
  style: Style,
  depth: ColorDepth,
): string[] {
  const thumb = scrollbar(top, rows, total);
  if (thumb.length === 0) return [...lines];
  return lines.map((line, row) => pad(line, width - 1) + styled(thumb[row] ? '█' : '│', style, depth));
}

/**
 * Returns how many rows a key moves by (negative is up), or undefined if it is not a movement key. `rows` is the height
 * of a page.
 */
export function scrollDistance({ name }: Key, rows: number): number | undefined {
  // biome-ignore format: a table
  const distances: Record<string, number> = {
    up: -1, 'ctrl-p': -1, down: 1, 'ctrl-n': 1, 'page-up': -rows, 'page-down': rows, home: -Infinity, end: Infinity,
  };
  return Object.hasOwn(distances, name) ? distances[name] : undefined;
}

export interface ScrollState extends Viewport {
  readonly kind: 'scroll';
  /** True if the pane keeps the end in view as the content grows, unless the user has scrolled away from the end. */
  readonly follow: boolean;
  /** True while the pane is following the end of its content. */
  readonly isAtEnd: boolean;
}

export const scroll = {
  create({ follow = false }: { follow?: boolean } = {}): ScrollState {
    return { kind: 'scroll', top: 0, rows: 1, total: 0, follow, isAtEnd: follow };
  },

  update(state: ScrollState, key: Key): ScrollState {
    const pane = withMeasurements(state);
    const distance = scrollDistance(key, pane.rows);
    if (distance === undefined) return state;
    const moved = scrolledTo(pane, pane.top + distance);
    return { ...moved, isAtEnd: state.follow && moved.top >= moved.total - moved.rows };
  },

  view(state: ScrollState, content: UiNode | string, { focused = true }: ViewOptions = {}): UiNode {
    const node =
      typeof content === 'string' ? textNode(makeSafe(content, { escapes: 'keep', newlines: true })) : content;
    const drawn = new Map<number, string[]>();
    const paneOf = (lines: readonly string[], rows: number): Viewport =>
      scrolledTo({ top: 0, rows, total: lines.length }, state.isAtEnd ? Infinity : state.top);
    return sizedNode(
      ({ width, height }, context) => {
        if (context.screenReader) return [node];
        // Reserve one cell for the scrollbar.
        const lines = drawn.get(width) ?? drawNode(node, Math.max(1, width - 1), context);
        drawn.set(width, lines);
        const pane = paneOf(lines, height);
        const shown = lines.slice(pane.top, pane.top + height);
        return [linesNode(withScrollbar(shown, pane, width, focused ? ACCENT : MUTED, context.depth))];
      },
      {},
      ({ width, height }) => recordMeasurements(state, paneOf(drawn.get(width) ?? drawn.get(width - 1) ?? [], height)),
    );
  },
};
