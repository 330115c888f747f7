import type { Items } from '../items/items.js';
import type { Plan } from '../menu/plan.js';
import { currentItem, type MenuState, queryOf, withPreview } from '../menu/state.js';
import { scriptFor } from '../placeholders.js';
import type { Preview } from './preview.js';
import { startingLine } from './window.js';

/** Has the preview run for the current item, if it does not already, and tells the state how long its output is. */
export function followPreview(preview: Preview, state: MenuState, items: Items, shown: Plan['preview']): MenuState {
  if (!shown) {
    preview.hide();
    return state;
  }
  const { window, size } = shown;
  const { preview: usual = '' } = state.options;
  const { once, runs } = state.preview;
  const item = currentItem(state);
  const causes = [
    ...[usual, runs, items, item, size.columns, size.rows],
    /\{\w*[+*]/.test(usual) && state.marked,
    /\{\w*\*|\{q[:}]|fzf:query|FZF_QUERY/.test(usual) && queryOf(state),
  ];
  const command = once ?? usual;
  const isNew = preview.show(causes, size, () =>
    item !== undefined || command.includes('{q}') || once ? scriptFor(command, state, items, false) : undefined,
  );
  const fieldOf = (name: string): string => (item === undefined ? '' : `${items.part(item, name) ?? ''}`);
  const fixed = (window.fixedLines ?? 0) < size.rows ? (window.fixedLines ?? 0) : 0;
  const start = window.follow ? Infinity : startingLine(window, size.rows, fieldOf);
  const top = isNew ? start : state.preview.top;
  const rows = size.rows - fixed;
  preview.want(top + size.rows);
  // A wrapped line may fill the window by itself, so the last can come to the top.
  const total = preview.lines.length + (window.wrap && top !== Infinity ? rows - 1 : 0);
  return withPreview(state, { top, rows, total, once: undefined });
}
