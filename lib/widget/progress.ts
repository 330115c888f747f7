import { aWeight } from '../base/checks.js';
import { boxNode, leafNode, type UiNode } from '../layout/nodes.js';
import { styled } from '../text/style.js';
import { ACCENT, QUIET } from './common.js';

const USUAL_WIDTH = 30;
const LABEL_WIDTH = ' 100%'.length;

export interface ProgressState {
  readonly kind: 'progress';
  readonly value: number;
  readonly total: number;
}

export const progress = {
  create(total = 1): ProgressState {
    aWeight(total, 'total');
    return { kind: 'progress', value: 0, total };
  },

  /** It takes how much is done, in place of a key. */
  update(state: ProgressState, value: number): ProgressState {
    aWeight(value, 'value');
    return { ...state, value };
  },

  /** It is this wide, or as wide as there is room for; and says 100% only at the end. */
  view({ value, total }: ProgressState, { width = USUAL_WIDTH }: { width?: number } = {}): UiNode {
    const partOf = (whole: number): number => (value >= total ? whole : Math.floor((value * whole) / total));
    const label = `${partOf(100)}%`;
    return boxNode(
      { 'aria-role': 'progressbar', 'aria-label': label },
      leafNode((room, { depth }) => {
        const cells = Math.max(0, Math.min(room, width) - LABEL_WIDTH);
        return [
          styled('█'.repeat(partOf(cells)), ACCENT, depth) +
            styled('░'.repeat(cells - partOf(cells)), QUIET, depth) +
            label.padStart(LABEL_WIDTH),
        ];
      }),
    );
  },
};
