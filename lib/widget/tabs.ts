import { aListOf, aString } from '../base/checks.js';
import { boxNode, textNode, type UiNode } from '../layout/nodes.js';
import { clamp } from '../layout/share.js';
import type { Key } from '../screen/keys.js';
import { makeSafe } from '../text/safe.js';
import { CURRENT, type ViewOptions } from './common.js';

export interface TabsState {
  readonly kind: 'tabs';
  readonly labels: readonly string[];
  readonly index: number;
}

/** Draws one tab or button in a row of them. The current one has brackets, so that it stands out without colour too. */
export function choiceNode(label: string, isCurrent: boolean, focused: boolean, role: 'tab' | 'button'): UiNode {
  const safe = makeSafe(label);
  const style = isCurrent ? (focused ? CURRENT : { bold: true }) : {};
  return boxNode(
    { flexShrink: isCurrent ? 0 : 1, 'aria-role': role, 'aria-state': { selected: isCurrent }, 'aria-label': safe },
    textNode(isCurrent ? `[${safe}]` : ` ${safe} `, { ...style, wrap: 'truncate' }),
  );
}

export const tabs = {
  create(labels: readonly string[], { index = 0 }: { index?: number } = {}): TabsState {
    aListOf(aString)(labels, 'labels');
    return { kind: 'tabs', labels, index: clamp(index, 0, labels.length - 1) };
  },

  current: ({ labels, index }: TabsState): string => labels[index],

  update(state: TabsState, { name }: Key): TabsState {
    const count = state.labels.length;
    const targets = new Map([
      ['left', (state.index + count - 1) % count],
      ['right', (state.index + 1) % count],
      ['home', 0],
      ['end', count - 1],
    ]);
    const index = targets.get(name) ?? (/^[1-9]$/.test(name) ? Number(name) - 1 : -1);
    return index >= 0 && index < count ? { ...state, index } : state;
  },

  view: ({ labels, index }: TabsState, { focused = true }: ViewOptions = {}): UiNode =>
    boxNode(
      { flexShrink: 0, columnGap: 1, 'aria-role': 'tablist' },
      ...labels.map((label, at) => choiceNode(label, at === index, focused, 'tab')),
    ),
};
