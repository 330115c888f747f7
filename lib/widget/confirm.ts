// A yes-or-no question.
import { aString } from '../base/checks.js';
import { boxNode, textNode, type UiNode } from '../layout/nodes.js';
import type { Key } from '../screen/keys.js';
import { makeSafe } from '../text/safe.js';
import type { ViewOptions } from './common.js';
import { choiceNode } from './tabs.js';

export interface ConfirmState {
  readonly kind: 'confirm';
  readonly question: string;
  /** The highlighted option, which Enter accepts: true for Yes. */
  readonly choice: boolean;
  /** The user's answer. Undefined until the question is answered. */
  readonly answer?: boolean;
}

export const confirm = {
  create(question: string, { choice = false }: { choice?: boolean } = {}): ConfirmState {
    aString(question, 'question');
    return { kind: 'confirm', question, choice };
  },

  update(state: ConfirmState, { name }: Key): ConfirmState {
    if (name === 'left' || name === 'right') return { ...state, choice: name === 'left' };
    const key = name.toLowerCase();
    if (!['y', 'n', 'esc', 'enter'].includes(key)) return state;
    const answer = key === 'enter' ? state.choice : key === 'y';
    return { ...state, choice: answer, answer };
  },

  view({ question, choice }: ConfirmState, { focused = true }: ViewOptions = {}): UiNode {
    const buttons = [choiceNode('Yes', choice, focused, 'button'), choiceNode('No', !choice, focused, 'button')];
    const label = textNode(makeSafe(question, { newlines: true }));
    return boxNode({ columnGap: 1 }, label, boxNode({ flexShrink: 0 }, ...buttons));
  },
};
