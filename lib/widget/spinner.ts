import { boxNode, textNode, type UiNode } from '../layout/nodes.js';
import { makeSafe } from '../text/safe.js';
import { ACCENT } from './common.js';

const GLYPHS = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
export const SPINNER_MS = 100;

export function spinnerGlyph(tick: number): string {
  return GLYPHS[tick % GLYPHS.length];
}

export interface SpinnerState {
  readonly kind: 'spinner';
  readonly label: string;
  readonly tick: number;
}

export const spinner = {
  /** How often to call `update`. */
  intervalMs: SPINNER_MS,
  create: (label = ''): SpinnerState => ({ kind: 'spinner', label, tick: 0 }),
  update: (state: SpinnerState): SpinnerState => ({ ...state, tick: state.tick + 1 }),
  view: ({ label, tick }: SpinnerState): UiNode =>
    boxNode(
      { 'aria-state': { busy: true }, 'aria-label': makeSafe(label) },
      textNode([textNode(spinnerGlyph(tick), ACCENT), label && ` ${makeSafe(label)}`]),
    ),
};
