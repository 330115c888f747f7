import { aNonNegativeNumber } from '../base/checks.js';
import { boxNode, leafNode, type UiNode } from '../layout/nodes.js';
import { styled } from '../text/style.js';
import { ACCENT, MUTED } from './common.js';

const DEFAULT_WIDTH = 30;
const LABEL_WIDTH = ' 100%'.length;

export interface ProgressState {
  readonly kind: 'progress';
  readonly value: number;
  readonly total: number;
}

export const progress = {
  create(total = 1): ProgressState {
    aNonNegativeNumber(total, 'total');
    return { kind: 'progress', value: 0, total };
  },

  /** Sets the amount done. Unlike other widgets, this one takes a number instead of a key. */
  update(state: ProgressState, value: number): ProgressState {
    aNonNegativeNumber(value, 'value');
    return { ...state, value };
  },

  /**
   * Draws the bar and its percentage in `width` cells, or fewer if space is short. The percentage rounds down, so 100%
   * means finished.
   */
  view({ value, total }: ProgressState, { width = DEFAULT_WIDTH }: { width?: number } = {}): UiNode {
    const partOf = (whole: number): number => (value >= total ? whole : Math.floor((value * whole) / total));
    const label = `${partOf(100)}%`;
    return boxNode(
      { 'aria-role': 'progressbar', 'aria-label': label },
      leafNode((room, { depth }) => {
        const cells = Math.max(0, Math.min(room, width) - LABEL_WIDTH);
        const [done, left] = ['█'.repeat(partOf(cells)), '░'.repeat(cells - partOf(cells))];
        return [styled(done, ACCENT, depth) + styled(left, MUTED, depth) + label.padStart(LABEL_WIDTH)];
      }),
    );
  },
};
