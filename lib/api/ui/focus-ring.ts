// Groups several widgets so that one at a time has the keyboard focus.
import { oneOfThese } from '../../base/checks.js';
import type { Key } from '../../screen/keys.js';
import { type ConfirmState, confirm } from '../../widget/confirm.js';
import { type FormState, form } from '../../widget/form.js';
import { type InputState, input } from '../../widget/input.js';
import { type ListState, list } from '../../widget/list.js';
import { type ScrollState, scroll } from '../../widget/scroll.js';
import { type TabsState, tabs } from '../../widget/tabs.js';
import { type GridState, grid } from './grid.js';
import { type SelectState, select } from './select.js';

type Focusable =
  InputState | ListState<unknown> | ScrollState | TabsState | ConfirmState | FormState | GridState | SelectState;

export interface FocusRing<Parts> {
  /**
   * The widgets' states by name, in tab order. A part that is not a built-in widget can take the focus too, but is sent
   * no keys.
   */
  readonly parts: Parts;
  readonly focus: keyof Parts & string;
}

const WIDGETS = { input, list, scroll, tabs, confirm, form, grid, select };

function updatePart(part: unknown, key: Key): unknown {
  const kind = (part as Partial<Focusable> | undefined)?.kind;
  const widget = kind && (WIDGETS[kind] as { update(state: unknown, key: Key): unknown } | undefined);
  return widget ? widget.update(part, key) : part;
}

export const focusRing = {
  create<Parts extends object>(parts: Parts, focus = Object.keys(parts)[0] as keyof Parts & string): FocusRing<Parts> {
    oneOfThese(Object.keys(parts))(focus, 'focus');
    return { parts, focus };
  },

  /** Returns the ring with the states of the given parts replaced. */
  withParts: <Parts>(ring: FocusRing<Parts>, parts: Partial<NoInfer<Parts>>): FocusRing<Parts> => ({
    ...ring,
    parts: { ...ring.parts, ...parts },
  }),

  /** Tab and Shift-Tab move the focus. Any other key goes to the focused part. */
  update<Parts extends object>(ring: FocusRing<Parts>, key: Key): FocusRing<Parts> {
    const { parts, focus } = ring;
    if (key.name === 'tab' || key.name === 'shift-tab') {
      const names = Object.keys(parts) as (keyof Parts & string)[];
      return { parts, focus: names[(names.indexOf(focus) + names.length + (key.shift ? -1 : 1)) % names.length] };
    }
    const part = updatePart(parts[focus], key);
    return part === parts[focus] ? ring : { focus, parts: { ...parts, [focus]: part } };
  },

  /** Returns the options to pass to the named part's `view`. */
  viewOptions: <Parts>({ focus }: FocusRing<Parts>, name: keyof Parts): { focused: boolean } => ({
    focused: focus === name,
  }),
};
